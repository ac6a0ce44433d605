//! Hyperexponential solutions: which combinations of exponents to try.
//!
//! There are exponentially many combinations, and at most r of them have a solution. The curvature
//! cannot tell them apart, since it does not see a rational exponent. A factorization can. A right
//! factor D − u of L = F_1·…·F_k is a simple quotient of the module of L. The map onto it is not
//! zero on some step of the filtration that the F_i give, so it is a quotient of the module of some
//! F_i. Hence exp(∫u) is a fraction times a hyperexponential solution of that F_i, and has its type.

use super::irreducible_factors;
use crate::arith::{Context, Error, Factorable, Fraction, Result};
use crate::operator::Operator;
use crate::solutions::{LocalTypes, Type};

/// Up to this many combinations are listed, to see which of them meet Fuchs's relation.
const LISTED_TYPES: f64 = 4096.0;

/// Up to this many are tried without factoring. A trial takes about a millisecond.
const TRIED_TYPES: usize = 128;

/// Fractions u such that the exp(∫u) are a basis of the span of all such solutions. Each D − u is a
/// right factor. Modulo p, only those are sought whose degrees the exponents allow.
///
/// ```
/// # use dfq::{Context, Operator, Rationals};
/// // (x − 1)·D² − x·D + 1 has the solutions x and exp(x).
/// let operator = Operator::from_integers(&Rationals, &[&[1], &[0, -1], &[-1, 1]]);
/// let found = dfq::factor::hyperexponential_solutions(&operator, &Context::default())?;
/// let mut written: Vec<_> = found.iter().map(|u| u.to_string()).collect();
/// written.sort();
/// assert_eq!(written, ["1", "1/x"]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn hyperexponential_solutions<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Fraction<F>>> {
    if operator.nonzero_order()? == 0 {
        return Ok(Vec::new());
    }
    let local = LocalTypes::of(operator, context)?;
    let count = local.count();
    let listed = (count <= LISTED_TYPES).then(|| local.admissible(context));
    let types = match listed.transpose()? {
        Some(types) if types.len() <= TRIED_TYPES => {
            context.algorithm(
                "combinations of exponents",
                "Beke 1894; van Hoeij 1997",
                || {
                    format!(
                        "Fuchs's relation leaves {} of the {count:.0} combinations",
                        types.len()
                    )
                },
            );
            types
        }
        _ => types_of_factors(operator, &local, context)?,
    };
    local.solutions(&types, context)
}

/// The types of the hyperexponential solutions of the factors.
fn types_of_factors<F: Factorable>(
    operator: &Operator<F>,
    local: &LocalTypes<F>,
    context: &Context,
) -> Result<Vec<Type>> {
    context.algorithm("exponents of the factors", "Jordan and Hölder", || {
        let count = local.count();
        format!("of the {count:.0} combinations of exponents, only those of a factor of order 1 can occur")
    });
    let factors = match irreducible_factors(operator, &context.unexplained()) {
        Err(Error::Domain(_)) => return local.admissible(context),
        other => other?,
    };
    let mut types = Vec::new();
    for factor in factors {
        let solutions = if factor.operator.order() == Some(1) {
            vec![-&factor.operator.coeff(0)]
        } else if factor.is_proved() {
            continue;
        } else {
            let own = LocalTypes::of(&factor.operator, context)?;
            own.solutions(&own.admissible(context)?, context)?
        };
        for u in &solutions {
            types.extend(local.type_of(u, context)?);
        }
    }
    types.sort();
    types.dedup();
    context.note(|| format!("the factors leave {} combinations", types.len()));
    Ok(types)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, campaign, fp};
    use crate::arith::{Field, Matrix, Poly, Rationals};
    use crate::solutions::{
        particular_solution, rational_solutions, small_polynomial_solutions,
        system_rational_solutions,
    };

    /// The operator of least order that kills each exp(∫u).
    fn killing<F: Field>(field: &F, us: &[Fraction<F>]) -> Operator<F> {
        us.iter().fold(Operator::derivation(field, 0), |all, u| {
            let first_order = Operator::new(field, vec![-u, Fraction::one(field)]);
            all.lclm(&first_order, &Context::default()).unwrap()
        })
    }

    /// The logarithmic derivative of a polynomial, of a fraction, or of a function that is not
    /// rational, for the kinds 0, 1, and from 2 to 5.
    fn planted<F: Field>(field: &F, random: &mut Random, kind: usize) -> Fraction<F> {
        let poly = |coeffs: &[i64]| Poly::from_integers(field, coeffs);
        let log_derivative = |f: &Poly<F>| Fraction::reduced(&f.derivative(), f);
        let q = poly(random.pick(&[&[0, 1][..], &[-1, 2], &[1, 0, 1], &[-2, 0, 0, 1]]));
        // The constant term 7 keeps this polynomial prime to q.
        let top = poly(&[7, random.below(3) as i64, random.below(2) as i64]);
        let extra = match kind {
            0 => Fraction::zero(field),
            1 => log_derivative(&q).scale(&field.integer(-1 - random.below(3) as i64)),
            2 => {
                log_derivative(&q).scale(&field.inv(&field.integer(random.pick(&[-3, 2]))).unwrap())
            }
            3 => Fraction::reduced(&poly(&[1]), &poly(&[-2, 0, 1])),
            4 => Fraction::reduced(&poly(&[1]), &q.pow(2 + random.below(2) as u64)),
            _ => poly(&[1, random.below(2) as i64]).into(),
        };
        log_derivative(&top) + extra
    }

    fn finds_what_is_planted<F: Factorable>(field: &F, seed: u64) {
        let mut random = Random::new(seed);
        let context = Context::default();
        let kinds: Vec<_> = (0..1 + random.below(3)).map(|_| random.below(6)).collect();
        let us: Vec<_> = kinds
            .iter()
            .map(|&kind| planted(field, &mut random, kind))
            .collect();
        let count_up_to = |most: usize| {
            let chosen = us.iter().zip(&kinds).filter(|(_, kind)| **kind <= most);
            let chosen: Vec<_> = chosen.map(|(u, _)| u.clone()).collect();
            killing(field, &chosen).order().unwrap()
        };
        let right = killing(field, &us);
        // Airy's operator on the left adds no hyperexponential solution.
        let left = match us.len() {
            1 => Operator::from_integers(field, &[&[0, -1], &[], &[1]]),
            _ => Operator::derivation(field, 0),
        };
        let operator = left.compose(&right, &context).unwrap();
        let kills = |y: &Fraction<F>| operator.apply(y, &context).unwrap().is_zero();

        let found = hyperexponential_solutions(&operator, &context).unwrap();
        assert_eq!(Some(found.len()), right.order());
        assert_eq!(killing(field, &found), right);
        let local = LocalTypes::of(&operator, &context).unwrap();
        let types = types_of_factors(&operator, &local, &context).unwrap();
        assert_eq!(local.solutions(&types, &context), Ok(found));
        let rational = rational_solutions(&operator, &context).unwrap();
        assert_eq!(rational.len(), count_up_to(1));
        assert!(rational.iter().all(kills));
        let polynomials = small_polynomial_solutions(&operator, None, &context).unwrap();
        assert!((count_up_to(0)..=rational.len()).contains(&polynomials.len()));
        assert!(polynomials.into_iter().all(|y| kills(&y.into())));

        let y = Fraction::reduced(
            &random.poly(field, 3),
            &Poly::from_integers(field, &[3, 1, 1]),
        );
        let f = operator.apply(&y, &context).unwrap();
        let particular = particular_solution(&operator, &f, &context)
            .unwrap()
            .unwrap();
        assert_eq!(operator.apply(&particular, &context), Ok(f));

        // In the system of two copies of the operator, no coordinate is a cyclic vector.
        let block = -&right.companion().unwrap().transpose();
        let order = block.rows();
        let matrix = Matrix::from_fn(block.field(), 2 * order, 2 * order, |i, j| {
            match i / order == j / order {
                true => block[(i % order, j % order)].clone(),
                false => Fraction::zero(field),
            }
        });
        let vectors = system_rational_solutions(&matrix, &context).unwrap();
        assert_eq!(vectors.len(), 2 * rational.len());
        for vector in vectors {
            let column = Matrix::from_entries(matrix.field(), 2 * order, 1, vector);
            let derivative = column.map(matrix.field(), Fraction::derivative);
            assert!(!column.is_zero() && (&derivative + &(&matrix * &column)).is_zero());
        }
    }

    #[test]
    fn campaign_of_planted_solutions_in_closed_form() {
        campaign("solutions in closed form", 24, |seed| match seed % 3 {
            0 => finds_what_is_planted(&fp(1099511627689), seed),
            _ => finds_what_is_planted(&Rationals, seed),
        });
    }
}
