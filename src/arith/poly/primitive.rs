//! Lists of polynomials up to a common factor.

use super::Poly;
use crate::arith::{Field, parallel};

/// From this length of divisor and quotient on, divisions modulo p share one series inverse.
const SHARED_INVERSE_LEN: usize = 200;

/// Divides by the scalar that [`Field::content`] gives.
pub(crate) fn normalize<F: Field>(polys: &mut [Poly<F>]) {
    let Some(last) = polys.iter().rposition(|f| !f.is_zero()) else {
        return;
    };
    let field = polys[last].field().clone();
    let scale = field.inv(&field.content(&polys[..=last]));
    if let Some(scale) = scale.filter(|scale| *scale != field.one()) {
        polys.iter_mut().for_each(|f| *f = f.scale(&scale));
    }
}

fn primitive<F: Field>(poly: Poly<F>) -> Poly<F> {
    let mut list = [poly];
    normalize(&mut list);
    let [poly] = list;
    poly
}

/// Divides by the gcd of all, and normalizes. Mostly that takes one gcd and a division each.
pub(crate) fn make_primitive<F: Field>(polys: &mut [Poly<F>]) {
    let nonzero = polys.iter().filter(|f| !f.is_zero());
    if let Some(shortest) = nonzero.min_by_key(|f| f.len()).cloned() {
        make_primitive_within(polys, shortest);
    }
}

/// The same, given a multiple of their gcd that is not zero.
pub(crate) fn make_primitive_within<F: Field>(polys: &mut [Poly<F>], mut common: Poly<F>) {
    if !common.is_constant() {
        // A sum seldom has a factor that not all of its terms have.
        let mut witness = polys
            .iter()
            .fold(Poly::zero(&common.field), |sum, f| sum + f);
        loop {
            common = primitive(common.gcd(&witness));
            if common.is_constant() {
                break;
            }
            match quotients(polys, &common) {
                Ok(mut quotients) => break polys.swap_with_slice(&mut quotients),
                Err(index) => witness = polys[index].clone(),
            }
        }
    }
    normalize(polys);
}

/// The exact quotients, or the index of a polynomial that leaves a remainder.
fn quotients<F: Field>(polys: &[Poly<F>], divisor: &Poly<F>) -> Result<Vec<Poly<F>>, usize> {
    let degree = divisor.len() - 1;
    let longest = max_len(polys).saturating_sub(degree);
    let exact = |(index, (quotient, rest)): (usize, (Poly<F>, Poly<F>))| {
        rest.is_zero().then_some(quotient).ok_or(index)
    };
    if divisor.field.characteristic() == 0 || degree.min(longest) < SHARED_INVERSE_LEN {
        let divided = polys.iter().map(|f| f.div_rem(divisor));
        return divided.enumerate().map(exact).collect();
    }
    let inverse = divisor.reverse(degree + 1).inverse_series(longest);
    let inverse = inverse.expect("the leading coefficient is not zero");
    let divided = parallel::map(polys, |f| {
        let len = f.len().saturating_sub(degree);
        let top = f.shift_down(degree).reverse(len);
        let quotient = top.mul_trunc(&inverse, len).reverse(len);
        let rest = f.truncate(degree) - quotient.mul_trunc(divisor, degree);
        (quotient, rest)
    });
    divided.into_iter().enumerate().map(exact).collect()
}

/// a and b divided by their gcd.
pub(crate) fn cofactors<F: Field>(a: &Poly<F>, b: &Poly<F>) -> [Poly<F>; 2] {
    let common = primitive(a.gcd(b));
    [a.div_exact(&common), b.div_exact(&common)]
}

/// The largest degree plus one.
pub(crate) fn max_len<F: Field>(polys: &[Poly<F>]) -> usize {
    polys.iter().map(Poly::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, fp};

    #[test]
    fn the_gcd_of_all_leaves_on_both_sides_of_the_cutoff() {
        let mut random = Random::new(1);
        for field in [2, 3, 10007, 4611686018427387847].map(fp) {
            for degree in [0, 3, SHARED_INVERSE_LEN - 1, SHARED_INVERSE_LEN] {
                let common = random.poly_of_degree(&field, degree);
                let extra = random.poly_of_degree(&field, 1);
                let [a, b] = [5, 260].map(|degree| random.poly_of_degree(&field, degree));
                // The shortest and the sum share a factor that the others lack.
                let cofactors = [&a * &extra, Poly::zero(&field), b.clone(), -&b];
                let mut polys = cofactors.map(|f| f * &common);
                let gcd = polys.iter().fold(Poly::zero(&field), |gcd, f| gcd.gcd(f));
                let mut expected = polys.each_ref().map(|f| f.div_exact(&gcd));
                normalize(&mut expected);
                make_primitive(&mut polys);
                assert_eq!(polys, expected);
            }
        }
    }
}
