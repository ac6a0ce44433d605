//! Lists of polynomials up to a common factor.

use super::Poly;
use crate::arith::Field;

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
    let Some(mut common) = nonzero.min_by_key(|f| f.len()).cloned() else {
        return;
    };
    let mut quotients: Vec<Poly<F>> = Vec::new();
    while !common.is_constant() && quotients.len() < polys.len() {
        let poly = &polys[quotients.len()];
        if quotients.is_empty() && !poly.is_zero() {
            common = primitive(common.gcd(poly));
        }
        match poly.div_rem(&common) {
            (quotient, rest) if rest.is_zero() => quotients.push(quotient),
            _ => (common, quotients) = (primitive(common.gcd(poly)), Vec::new()),
        }
    }
    if !common.is_constant() {
        polys.swap_with_slice(&mut quotients);
    }
    normalize(polys);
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
