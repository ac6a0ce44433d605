//! The roots of a polynomial in F_p.

use crate::arith::{Context, Field, Fp, Poly, Result};

/// The distinct roots of a polynomial that is not zero, rising, in time logarithmic in p.
pub(crate) fn roots(f: &Poly<Fp>, context: &Context) -> Result<Vec<u64>> {
    let factors = f.linear_factors(context)?;
    let mut found: Vec<_> = factors.iter().map(|q| f.field().neg(&q.coeff(0))).collect();
    found.sort_unstable();
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{EDGE_PRIMES, Random, fp};

    #[test]
    fn planted_roots_are_found_once_each() {
        let mut random = Random::new(1);
        for field in EDGE_PRIMES.map(fp) {
            let is_square = |c: &u64| field.pow(c, field.p() / 2) == 1;
            let rootless = match (1..field.p()).find(|c| !is_square(c)) {
                Some(c) => vec![field.neg(&c), 0, 1],
                None => vec![1, 1, 1],
            };
            for count in 0..8 {
                let mut planted: Vec<_> = (0..count).map(|_| random.elem(&field)).collect();
                let linear = |a| Poly::new(&field, vec![field.neg(a), 1]);
                let start = Poly::new(&field, rootless.clone());
                let f = planted.iter().fold(start, |f, a| f * linear(a));
                planted.sort_unstable();
                planted.dedup();
                assert_eq!(roots(&f, &Context::default()).unwrap(), planted);
            }
        }
    }
}
