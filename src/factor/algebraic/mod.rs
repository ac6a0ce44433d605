//! Whether a series, or every solution of an operator over Q, is algebraic.
//!
//! All solutions are algebraic exactly when the differential Galois group is finite. The algebraic
//! solutions are those of a right factor over Q(x), since both that group and the conjugations of
//! algebraic numbers keep their space. So a series is algebraic exactly when all solutions of its
//! minimal operator are. Every verdict rests on a proof, which stands beside the code that uses it.

mod hypergeometric;
mod obstruction;
mod polynomial;
mod structure;
#[cfg(test)]
mod tests;

use dashu_ratio::RBig;

use self::hypergeometric::Hypergeometric;
use self::obstruction::obstruction;
use self::polynomial::{LONG_SEARCH, LONGEST_SEARCH, SHORT_SEARCH, SeriesSolution};
use super::minimal_operator;
use crate::arith::{Context, Error, FunctionField, Poly, Rationals, Result};
use crate::operator::Operator;

/// The answer to a question of algebraicity, with its proof.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Algebraicity {
    /// Whether the series, or every solution, is algebraic; `None` if that is undecided.
    pub verdict: Option<bool>,
    /// The proof, or what was tried, in words.
    pub reason: String,
    /// The minimal polynomial of the series, if it was found. It is then proved, and its
    /// coefficients are coprime polynomials.
    pub polynomial: Option<Poly<FunctionField<Rationals>>>,
}

impl Algebraicity {
    fn new(verdict: impl Into<Option<bool>>, reason: impl Into<String>) -> Self {
        Self {
            verdict: verdict.into(),
            reason: reason.into(),
            polynomial: None,
        }
    }

    fn by_polynomial(polynomial: Poly<FunctionField<Rationals>>) -> Self {
        let degree = polynomial.len() - 1;
        let reason = format!("it is proved to be a root of a polynomial of degree {degree} in T");
        Self {
            polynomial: Some(polynomial),
            ..Self::new(true, reason)
        }
    }

    /// The same verdict, reached through another operator. Reasons call their operator "it".
    fn after(self, step: &str) -> Self {
        Self {
            reason: format!("{step}, and {}", self.reason),
            ..self
        }
    }
}

/// Whether every solution is algebraic. This is always decided for order 1, for hypergeometric
/// operators, and for order 2 unless the Galois group is dihedral or a torus.
///
/// ```
/// # use dfq::{Context, Operator, Rationals};
/// let legendre = Operator::from_integers(&Rationals, &[&[-1], &[4, -8], &[0, 4, -4]]);
/// let answer = dfq::factor::is_algebraic(&legendre, &Context::default())?;
/// assert_eq!(answer.verdict, Some(false));
/// assert!(answer.reason.contains("logarithm"));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_algebraic(operator: &Operator<Rationals>, context: &Context) -> Result<Algebraicity> {
    if operator.nonzero_order()? == 0 {
        return Ok(Algebraicity::new(true, "it has order 0"));
    }
    let operator = operator.primitive();
    if let Some(answer) = obstruction(&operator, context)? {
        return Ok(answer);
    }
    let hypergeometric = Hypergeometric::of(&operator, context)?;
    structure::decide(&operator, hypergeometric.as_ref(), context)
}

/// Whether the power series solution that begins with `start` is algebraic.
///
/// ```
/// # use dfq::{Context, Field, Operator, Rationals};
/// // (x − 1)·D² − x·D + 1 has the solutions x and exp(x).
/// let operator = Operator::from_integers(&Rationals, &[&[1], &[0, -1], &[-1, 1]]);
/// for (start, verdict) in [([0, 1], true), ([1, 1], false)] {
///     let start = start.map(|n| Rationals.integer(n));
///     let answer = dfq::factor::is_algebraic_series(&operator, &start, &Context::default())?;
///     assert_eq!(answer.verdict, Some(verdict));
/// }
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_algebraic_series(
    operator: &Operator<Rationals>,
    start: &[RBig],
    context: &Context,
) -> Result<Algebraicity> {
    decide_series(&mut SeriesSolution::new(operator, start, context)?, context)
}

/// As [`is_algebraic_series`], with a longer search for the minimal polynomial where another proof
/// shows that there is one.
///
/// ```
/// # use dfq::{Context, Field, Operator, Rationals};
/// let operator = Operator::from_integers(&Rationals, &[&[-2], &[1, -4]]);
/// let answer = dfq::factor::minimal_polynomial(&operator, &[Rationals.one()], &Context::default())?;
/// assert_eq!(answer.polynomial.unwrap().to_string(), "(4*x - 1)*T^2 + 1");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn minimal_polynomial(
    operator: &Operator<Rationals>,
    start: &[RBig],
    context: &Context,
) -> Result<Algebraicity> {
    let mut series = SeriesSolution::new(operator, start, context)?;
    let answer = decide_series(&mut series, context)?;
    if answer.verdict != Some(true) || answer.polynomial.is_some() {
        return Ok(answer);
    }
    let found = match series.radical_polynomial(context)? {
        None => series.search(LONGEST_SEARCH, context)?,
        found => found,
    };
    Ok(found.map_or(answer, Algebraicity::by_polynomial))
}

fn decide_series(series: &mut SeriesSolution, context: &Context) -> Result<Algebraicity> {
    if series.is_zero() {
        return Ok(Algebraicity::by_polynomial(Poly::x(&FunctionField(
            Rationals,
        ))));
    }
    let operator = series.operator().clone();
    let hypergeometric = Hypergeometric::of(&operator, context)?;
    if hypergeometric
        .as_ref()
        .is_some_and(Hypergeometric::is_irreducible)
    {
        let step = "its operator has only algebraic solutions or none";
        return Ok(is_algebraic(&operator, context)?.after(step));
    }
    let answer = match minimal_operator(&operator, series.start(), context) {
        Ok(minimal) => {
            let order = minimal.nonzero_order()?;
            let step = format!("its minimal operator has order {order}");
            if let Some(answer) = obstruction(&minimal, context)? {
                return Ok(answer.after(&step));
            }
            series.is_killed_by(minimal.clone());
            if order > 1
                && let Some(polynomial) = series.search(SHORT_SEARCH, context)?
            {
                return Ok(Algebraicity::by_polynomial(polynomial));
            }
            let hypergeometric = match hypergeometric {
                None => Hypergeometric::of(&minimal, context)?,
                known => known,
            };
            structure::decide(&minimal, hypergeometric.as_ref(), context)?.after(&step)
        }
        Err(Error::Domain(why)) => {
            Algebraicity::new(None, format!("its minimal operator is not known ({why})"))
        }
        Err(error) => return Err(error),
    };
    if answer.verdict.is_some() {
        return Ok(answer);
    }
    let found = series.search(LONG_SEARCH, context)?;
    Ok(found.map_or(answer, Algebraicity::by_polynomial))
}
