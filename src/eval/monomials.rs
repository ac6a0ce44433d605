//! The short way from a product of literals to a monomial.

use dashu_ratio::RBig;

use super::Evaluator;
use super::terms::Term;
use crate::syntax::tree::{Expr, Join, Kind};
pub(super) use crate::value::Monomial;

impl Evaluator<'_> {
    /// A product of small literals and of powers of x and then of D, in one pass on words.
    /// `None` leaves anything else, and every error, to the general product.
    #[inline(never)]
    pub(super) fn literal_monomial(&mut self, factors: &[(Join, Expr)]) -> Option<Monomial> {
        let mut top = 1i64;
        let mut bottom = 1u64;
        let mut powers = None::<Monomial>;
        for (join, factor) in factors {
            let (name, n) = match (&factor.kind, join) {
                (Kind::Name(name), Join::Times | Join::Beside) => (name, 1),
                (Kind::Power(pair), Join::Times | Join::Beside) => (
                    pair[0].name()?,
                    u64::try_from(small_literal(&pair[1])?).ok()?,
                ),
                (Kind::Number(n), Join::Over) => {
                    bottom = bottom.checked_mul(n.try_into().ok()?)?;
                    continue;
                }
                (_, Join::Times) => {
                    top = top.checked_mul(small_literal(factor)?)?;
                    continue;
                }
                _ => return None,
            };
            let Ok(Term::Monomial(base)) = self.bound(name).is_none().then(|| self.name(name))?
            else {
                return None;
            };
            let power = base.unit_power(n)?;
            powers = Some(match powers {
                Some(before) if before.order > 0 && power.degree > 0 => return None,
                Some(before) => before.times(&power).ok()??,
                None => power,
            });
        }
        if bottom == 0
            || self
                .modulus
                .is_some_and(|field| bottom.is_multiple_of(field.p()))
        {
            return None;
        }
        let coefficient = if bottom == 1 {
            top.into()
        } else {
            RBig::from_parts(top.into(), bottom.into())
        };
        Some(Monomial {
            coefficient,
            ..powers?
        })
    }
}

fn small_literal(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        Kind::Number(n) => n.try_into().ok(),
        Kind::Negate(inner) => small_literal(inner).map(|n| -n),
        _ => None,
    }
}
