//! Greatest common right divisors and least common left multiples.

use super::Operator;
use super::module::Module;
use crate::arith::{Context, Field, Result};

impl<F: Field> Operator<F> {
    /// The monic greatest common right divisor, which is zero only for two zeros.
    pub fn gcrd(&self, other: &Self, context: &Context) -> Result<Self> {
        let (mut a, mut b) = (self.primitive(), other.primitive());
        while !b.is_zero() {
            let rest = a.right_rem(&b, context)?.primitive();
            (a, b) = (b, rest);
        }
        Ok(a.monic())
    }

    /// The monic least common left multiple, which is zero if either operator is.
    pub fn lclm(&self, other: &Self, context: &Context) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(Self::zero(self.field()));
        }
        Module::sum(self, other).annihilator(context)
    }
}
