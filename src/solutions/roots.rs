//! The roots of a polynomial in F_p.

use crate::arith::{Context, Field, Fp, Poly, Result};

/// The distinct roots of a polynomial that is not zero, rising. It takes log p products modulo
/// the polynomial for each split, by Cantor and Zassenhaus's method with the shifts 0, 1, 2, …
pub(crate) fn roots(f: &Poly<Fp>, context: &Context) -> Result<Vec<u64>> {
    let (field, p) = (f.field(), f.field().p());
    // Trying every point then takes no more products than one powering.
    if p <= 64 * f.len() as u64 {
        let mut found = Vec::new();
        for a in 0..p {
            context.check()?;
            found.extend((f.eval(&a) == 0).then_some(a));
        }
        return Ok(found);
    }
    let x = Poly::x(field);
    let (mut found, mut shift) = (Vec::new(), 0);
    let mut pending = vec![(x.pow_mod(p, f) - &x).gcd(f)];
    while let Some(part) = pending.pop() {
        context.check()?;
        match part.coeffs() {
            [_] => {}
            [constant, _] => found.push(field.neg(constant)),
            _ => {
                let signs = Poly::new(field, vec![shift, 1]).pow_mod(p / 2, &part);
                let squares = (signs - Poly::one(field)).gcd(&part);
                pending.extend([part.div_exact(&squares), squares]);
                shift = field.add(&shift, &1);
            }
        }
    }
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
