//! Power series solutions at an ordinary origin.

use super::band;
use crate::arith::{Context, Error, Field, Poly, Result};
use crate::operator::Operator;

/// The r solutions x^i + O(x^r), cut before x^`len`. Modulo p, `len` is at most p.
///
/// It takes O(r·(r + d)·`len`) operations in the field.
pub(crate) fn series_solutions<F: Field>(
    operator: &Operator<F>,
    len: u64,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let (field, order) = (operator.field(), operator.nonzero_order()?);
    let (coeffs, p) = (operator.primitive_coeffs(), field.characteristic());
    if field.is_zero(&coeffs[order].coeff(0)) {
        return Err(Error::Domain(
            "0 is a singular point of the operator; move an ordinary point there with translate(L, a)"
                .into(),
        ));
    }
    if p != 0 && len > p {
        return Err(Error::Domain(format!(
            "modulo {p} a series is determined only before the power {p}, so it has at most {p} terms; \
             solutions(L) gives those that go on"
        )));
    }
    if order == 0 {
        return Ok(Vec::new());
    }
    let width = order + band::degree(&coeffs) + 1;
    let mut bytes = order as f64 * (len as f64 + width as f64) * size_of::<F::Elem>() as f64;
    let reserve = |bytes| context.reserve(bytes, "a series of this length", None);
    reserve(bytes)?;
    context.algorithm("undetermined coefficients", "Cauchy's method", || {
        "0 is an ordinary point, so each coefficient follows from those before it".into()
    });
    let len = len as usize;
    // At step n a list holds n coefficients of y, then those of L(y) from x^(n−r) on.
    let mut lists = vec![vec![field.zero(); len + width]; order];
    context.stage("unrolling the recurrence", len as u64, || {
        for n in 0..len {
            let image = band::column(&coeffs, n as i64);
            let scale = field.inv(&field.neg(&image[0]));
            for (i, list) in lists.iter_mut().enumerate() {
                list[n] = match &scale {
                    Some(scale) => field.mul(&list[n], scale),
                    None => field.integer((i == n).into()),
                };
                let (known, rest) = list.split_at_mut(n + 1);
                if !field.is_zero(&known[n]) {
                    field.add_scaled(rest, &image[1..], &known[n]);
                }
                // Over Q the growth of the coefficients shows only on the way.
                bytes += field.bytes(&known[n]).saturating_sub(size_of::<F::Elem>()) as f64;
            }
            reserve(bytes)?;
            context.advance(1)?;
        }
        Ok(())
    })?;
    let cut = |mut list: Vec<_>| {
        list.truncate(len);
        Poly::new(field, list)
    };
    Ok(lists.into_iter().map(cut).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rationals;
    use crate::arith::testing::{Random, fp};

    fn check<F: Field>(field: &F, len: usize) {
        let (mut random, context) = (Random::new(1), Context::default());
        for round in 0..30 {
            let (order, operator) = (round % 5, random.operator(field, round % 3, round % 5));
            let found = series_solutions(&operator, len as u64, &context);
            let primitive = operator.primitive();
            if field.is_zero(&primitive.leading().numerator().coeff(0)) {
                assert!(matches!(found, Err(Error::Domain(_))));
                continue;
            }
            assert_eq!(found.as_ref().unwrap().len(), order);
            for (i, y) in found.unwrap().into_iter().enumerate() {
                let start = Poly::monomial(field, field.one(), i).truncate(len);
                assert!(y.len() <= len && y.truncate(order) == start);
                let image = primitive.apply(&y.into(), &context).unwrap();
                assert!(
                    image
                        .numerator()
                        .truncate(len.saturating_sub(order))
                        .is_zero()
                );
            }
        }
    }

    #[test]
    fn series_solve_the_equation_up_to_their_length() {
        for (p, len) in [(2, 2), (3, 3), (13, 13), (101, 0), (101, 40)] {
            check(&fp(p), len);
        }
        check(&Rationals, 12);
    }

    #[test]
    fn a_series_stops_before_the_power_p() {
        let found = series_solutions(&Operator::derivation(&fp(5), 1), 6, &Context::default());
        assert!(matches!(found, Err(Error::Domain(_))));
    }
}
