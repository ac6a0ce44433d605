//! Euclidean division on either side.

use super::Operator;
use crate::arith::{Context, Error, Field, Result};

impl<F: Field> Operator<F> {
    /// `(Q, R)` with `self` = Q·`divisor` + R, and R of lower order than the divisor.
    pub fn right_div(&self, divisor: &Self, context: &Context) -> Result<(Self, Self)> {
        self.divide(divisor, context, |term| term.compose(divisor, context))
    }

    /// The remainder of [`Self::right_div`].
    pub(crate) fn right_rem(&self, divisor: &Self, context: &Context) -> Result<Self> {
        Ok(self.right_div(divisor, context)?.1)
    }

    /// `(Q, R)` with `self` = `divisor`·Q + R, and R of lower order than the divisor.
    pub fn left_div(&self, divisor: &Self, context: &Context) -> Result<(Self, Self)> {
        self.divide(divisor, context, |term| divisor.compose(term, context))
    }

    fn divide(
        &self,
        divisor: &Self,
        context: &Context,
        multiple: impl Fn(&Self) -> Result<Self>,
    ) -> Result<(Self, Self)> {
        let inverse = divisor.leading().inverse().ok_or(Error::DivisionByZero)?;
        let (mut quotient, mut rest) = (Self::zero(self.field()), self.clone());
        while let Some(gap) = rest.coeffs().len().checked_sub(divisor.coeffs().len()) {
            context.check()?;
            let term = Self::monomial(rest.leading() * &inverse, gap);
            rest = rest - multiple(&term)?;
            quotient = quotient + term;
        }
        Ok((quotient, rest))
    }
}
