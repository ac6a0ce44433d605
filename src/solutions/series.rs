//! The power series solutions at 0.

use super::taylor::Taylor;
use crate::arith::{Context, Error, Field, Poly, Result};
use crate::operator::Operator;

/// The reduced echelon basis of the power series solutions at 0, over F_p or Q, cut before x^`len`.
///
/// At an ordinary origin these are the r series x^i + O(x^r), and at a singular one there may be
/// fewer. Modulo p, `len` is at most p, and only the equations on the first `len` coefficients count.
/// It takes O(r·(r + d)·`len`) operations on numbers.
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// // Legendre's operator has one series at its singular point 0. The other solution has a logarithm.
/// let field = Fp::new(7)?;
/// let coeffs: [&[i64]; 3] = [&[-1], &[4, -8], &[0, 4, -4]];
/// let legendre = Operator::from_polys(&field, coeffs.map(|l| Poly::from_integers(&field, l)).into());
/// let basis = dfq::series_solutions(&legendre, 4, &Context::default())?;
/// assert_eq!(basis, [Poly::from_integers(&field, &[1, 2, 2, 1])]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn series_solutions<F: Field>(
    operator: &Operator<F>,
    len: u64,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let (field, order) = (operator.field(), operator.nonzero_order()?);
    let p = field.characteristic();
    if p != 0 && len > p {
        return Err(Error::Domain(format!(
            "modulo {p} a series is determined only before the power {p}, so it has at most {p} terms; \
             solutions(L) gives those that go on"
        )));
    }
    let is_ordinary = operator.primitive_coeffs()[order].valuation() == Some(0);
    if is_ordinary {
        let bytes = order as f64 * len as f64 * size_of::<F::Elem>() as f64;
        context.reserve(bytes, "a series of this length", None)?;
        context.algorithm("undetermined coefficients", "Cauchy's method", || {
            "0 is an ordinary point, so each coefficient follows from those before it".into()
        });
    } else {
        context.algorithm("undetermined coefficients", "Frobenius's method", || {
            "0 is a singular point, so a series starts at a root of the indicial polynomial, and must meet a condition at each later one".into()
        });
    }
    let taylor = Taylor::of(operator, context)?;
    let horizon = taylor.horizon(if is_ordinary {
        len.max(order as u64)
    } else {
        len
    });
    let seeds: Vec<_> = taylor
        .free(0, horizon)
        .map(|k| vec![(k, field.one())])
        .collect();
    if seeds.is_empty() {
        // A lone exponent past the cut starts a solution, since nothing can obstruct it.
        let count = if p == 0 { taylor.exponents.len() } else { 0 };
        return Ok(vec![Poly::zero(field); count]);
    }
    let mut unrolled = taylor.unroll(&seeds, horizon, context)?;
    let basis = unrolled.solutions(field, unrolled.obstructions.len(), context)?;
    let series = |weights: &Vec<_>| {
        Ok(Poly::new(
            field,
            unrolled.combine(field, weights, len as usize, context)?,
        ))
    };
    basis.iter().map(series).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rationals;
    use crate::arith::testing::{Random, fp};
    use crate::solutions::band;

    /// The basis from the dense system on `len` coefficients.
    fn plain<F: Field>(operator: &Operator<F>, len: usize) -> Vec<Poly<F>> {
        let (coeffs, context) = (operator.primitive_coeffs(), Context::default());
        let lowerings = coeffs
            .iter()
            .zip(0..)
            .filter_map(|(l, i)| Some(l.valuation()? as i64 - i));
        let low = lowerings.min().unwrap();
        let matrix = band::block(
            &coeffs,
            low..low + len as i64,
            (0..len).rev().map(|n| n as i64),
        );
        let kernel = matrix.kernel(&context).unwrap().into_iter().rev();
        kernel
            .map(|v| Poly::new(operator.field(), v.into_iter().rev().collect()))
            .collect()
    }

    fn check<F: Field>(field: &F, len: usize) {
        let (mut random, context) = (Random::new(1), Context::default());
        for round in 0..30 {
            let (order, operator) = (round % 5, random.operator(field, round % 3, round % 5));
            let found = series_solutions(&operator, len as u64, &context).unwrap();
            if operator.primitive_coeffs()[order].valuation() == Some(0) {
                let expected = plain(&operator, len.max(order));
                assert_eq!(
                    found,
                    Vec::from_iter(expected.iter().map(|y| y.truncate(len)))
                );
                assert_eq!(found.len(), order);
            }
        }
    }

    #[test]
    fn series_at_an_ordinary_origin_agree_with_a_dense_kernel() {
        for (p, len) in [(2, 2), (3, 3), (13, 13), (101, 0), (101, 40)] {
            check(&fp(p), len);
        }
        check(&Rationals, 12);
        check(&Rationals, 1);
    }

    fn check_singular<F: Field>(field: &F, len: usize) {
        let (mut random, context) = (Random::new(2), Context::default());
        let mut counts = [0; 4];
        for _ in 0..60 {
            let bottoms = [0; 2].map(|_| field.integer(1 - random.below(7) as i64));
            let tops = [0; 3].map(|_| field.integer(1 - random.below(7) as i64));
            let operator =
                Operator::hypergeometric(field, &tops[..random.below(4)], &bottoms, &context);
            let operator = operator.unwrap()
                + Operator::from_polys(
                    field,
                    vec![Poly::monomial(
                        field,
                        field.integer(random.below(2) as i64),
                        2,
                    )],
                );
            let found = series_solutions(&operator, len as u64, &context).unwrap();
            assert_eq!(found, plain(&operator, len));
            counts[found.len()] += 1;
            if field.characteristic() == 0 {
                let cut: Vec<_> = found.iter().map(|y| y.truncate(2)).collect();
                assert_eq!(series_solutions(&operator, 2, &context).unwrap(), cut);
            }
        }
        assert!(counts[1] > 0 && counts[2] > 0);
    }

    #[test]
    fn series_at_a_singular_origin_agree_with_a_dense_kernel() {
        check_singular(&Rationals, 12);
        check_singular(&fp(7), 7);
        check_singular(&fp(101), 20);
    }

    /// The series that starts with 1 is stopped at the second exponent, however large that is.
    #[test]
    fn an_exponent_above_the_word_sized_primes_is_not_overlooked() {
        let context = Context::with_max_memory(1 << 30);
        for bits in [62, 63, 64, 200] {
            let exponent = dashu_ratio::RBig::from(2).pow(bits);
            let middle = Poly::constant(&Rationals, Rationals.one() - exponent);
            let coeffs = vec![-&Poly::one(&Rationals), middle, Poly::x(&Rationals)];
            let found = series_solutions(&Operator::from_polys(&Rationals, coeffs), 2, &context);
            assert!(matches!(found, Err(Error::Memory { .. })), "{found:?}");
        }
    }

    #[test]
    fn a_series_stops_before_the_power_p() {
        let found = series_solutions(&Operator::derivation(&fp(5), 1), 6, &Context::default());
        assert!(matches!(found, Err(Error::Domain(_))));
    }
}
