//! Factors over Q, and factors of small degree modulo p.
//!
//! The operators of the field split modulo every prime, so the curvature alone does not factor
//! them. Degrees do: a factor over Q is small modulo a large prime. Fuchs's relation bounds the
//! degree of a factor (`bound`). The factor then shows as a relation among series solutions at an
//! ordinary point (`relations`), which is lifted from several primes and proved by division. If there
//! is no relation within the bound, the operator is irreducible (`search`, `norton`).

mod bound;
mod decompose;
mod endomorphisms;
mod family;
mod homomorphisms;
mod image;
mod local_factor;
mod minimal;
mod norton;
mod piece;
mod primes;
mod relations;
mod schedule;
mod search;
mod spaces;
#[cfg(test)]
mod tests;

pub use decompose::decompose;
pub use homomorphisms::{are_gauge_equivalent, homomorphisms};
pub use minimal::minimal_operator;
pub(crate) use search::small_right_factor;

use super::constant::constant_factors;
use crate::arith::{Context, Error, Factorable, Field, Fraction, Poly, Result};
use crate::operator::Operator;
use piece::Piece;
use search::{Outcome, split};

/// One factor of an operator.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Factor<F: Field> {
    /// The factor is monic.
    pub operator: Operator<F>,
    /// How many times in a row it occurs.
    pub power: u64,
    /// It is `None` if the factor is proved irreducible. Otherwise it says what has been ruled out,
    /// and what stands in the way of a proof.
    pub doubt: Option<String>,
}

impl<F: Field> Factor<F> {
    /// Whether the factor is proved irreducible. See [`irreducible_factors`] for an example.
    pub fn is_proved(&self) -> bool {
        self.doubt.is_none()
    }
}

/// Monic factors over Q(x) that multiply, from left to right, to the monic operator. They are the
/// same on every run. Modulo p the operator is read as the image of one over Q: only the degrees are
/// sought that the exponents allow when they are read as small fractions.
///
/// ```
/// use dfq::{Context, Operator, Rationals};
///
/// // Legendre's operator splits modulo every odd prime, and is irreducible over Q.
/// let context = Context::default();
/// let legendre = Operator::from_integers(&Rationals, &[&[-1], &[4, -8], &[0, 4, -4]]);
/// let product = Operator::from_integers(&Rationals, &[&[0, 1], &[1]]).compose(&legendre, &context)?;
/// let factors = dfq::factor::irreducible_factors(&product, &context)?;
/// assert_eq!(factors[1].operator, legendre.monic());
/// assert!(factors.iter().all(|factor| factor.is_proved()));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn irreducible_factors<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Factor<F>>> {
    if let Some(factors) = constant_factors(operator, context)? {
        let proved = |(operator, power)| Factor {
            operator,
            power,
            doubt: None,
        };
        return Ok(factors.into_iter().map(proved).collect());
    }
    // The solutions of each piece are those of its monic factor, times a polynomial.
    let mut pending = vec![(first_piece(operator, context)?, Poly::one(operator.field()))];
    let mut factors: Vec<Factor<F>> = Vec::new();
    while let Some((piece, multiplier)) = pending.pop() {
        let doubt = match split(&piece, context)? {
            Outcome::Split(split) => {
                let above = &multiplier * split.right.leading();
                pending.extend([(split.right, multiplier), (split.left, above)]);
                continue;
            }
            Outcome::Irreducible => None,
            Outcome::Undecided(reason) => Some(reason),
        };
        let multiplier = Operator::from(Fraction::from(multiplier));
        let operator = piece
            .operator
            .compose(&multiplier, &context.quiet())?
            .monic();
        match factors.last_mut().filter(|last| last.operator == operator) {
            Some(last) => last.power += 1,
            None => factors.push(Factor {
                operator,
                power: 1,
                doubt,
            }),
        }
    }
    Ok(factors)
}

/// A proper monic right factor over Q(x), or `None` if it is proved that there is none. The factor
/// need not be irreducible. Where neither is found, the error says what has been ruled out. Modulo p
/// the degrees are those of [`irreducible_factors`].
///
/// ```
/// use dfq::{Context, Operator, Rationals};
///
/// let legendre = Operator::from_integers(&Rationals, &[&[-1], &[4, -8], &[0, 4, -4]]);
/// assert_eq!(dfq::factor::proper_right_factor(&legendre, &Context::default())?, None);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn proper_right_factor<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Option<Operator<F>>> {
    if let Some(mut factors) = constant_factors(operator, context)? {
        let last = factors.pop().map(|(last, _)| last);
        return Ok(last.filter(|last| last.order() < operator.order()));
    }
    match split(&first_piece(operator, context)?, context)? {
        Outcome::Split(split) => Ok(Some(split.right.operator.monic())),
        Outcome::Irreducible => Ok(None),
        Outcome::Undecided(reason) => Err(Error::Domain(format!(
            "it is not known whether this operator is irreducible: {reason}"
        ))),
    }
}

fn first_piece<F: Factorable>(operator: &Operator<F>, context: &Context) -> Result<Piece<F>> {
    context.algorithm(
        "relations within a degree bound",
        "van Hoeij 1997, Bostan, Rivoal and Salvy 2022",
        || {
            "a right factor is a relation among the solutions, and the exponents bound its degree"
                .into()
        },
    );
    Piece::whole(operator, context)
}
