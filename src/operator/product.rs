//! Composition and application, by Leibniz's rule.

use super::Operator;
use crate::arith::{Context, Field, Fraction, Result};

impl<F: Field> Operator<F> {
    /// D·L.
    pub(crate) fn derive(&self) -> Self {
        self.map_coeffs(Fraction::derivative) + Self::from_symbol(self.symbol.shift_up(1))
    }

    /// The product `self`·`other`: apply `other` first.
    pub fn compose(&self, other: &Self, context: &Context) -> Result<Self> {
        let (mut product, mut derived) = (Self::zero(self.field()), other.clone());
        for (i, l) in self.coeffs().iter().enumerate() {
            context.check()?;
            if i > 0 {
                derived = derived.derive();
            }
            product = product + derived.scale(l);
        }
        Ok(product)
    }

    /// Σ (−D)^i·l_i.
    pub(crate) fn adjoint(&self, context: &Context) -> Result<Self> {
        self.coeffs()
            .iter()
            .rev()
            .try_fold(Self::zero(self.field()), |sum, l| {
                context.check()?;
                Ok(Self::from(l.clone()) - sum.derive())
            })
    }

    /// The n-th power.
    pub fn pow(&self, n: u64, context: &Context) -> Result<Self> {
        (0..n).try_fold(Self::derivation(self.field(), 0), |power, _| {
            self.compose(&power, context)
        })
    }

    /// L(f).
    pub fn apply(&self, f: &Fraction<F>, context: &Context) -> Result<Fraction<F>> {
        let (mut sum, mut derived) = (Fraction::zero(self.field()), f.clone());
        for (i, l) in self.coeffs().iter().enumerate() {
            context.check()?;
            if i > 0 {
                derived = derived.derivative();
            }
            sum = sum + l * &derived;
        }
        Ok(sum)
    }
}
