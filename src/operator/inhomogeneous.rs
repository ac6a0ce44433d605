//! Equations with a right side.

use super::Operator;
use crate::arith::{Field, Fraction};

impl<F: Field> Operator<F> {
    /// The primitive operator of the next order that kills every y with L(y) = f, for f ≠ 0.
    /// It is (f·D − f′)·L, since the left factor kills f.
    pub(crate) fn homogenized(&self, f: &Fraction<F>) -> Self {
        (self.derive().scale(f) - self.scale(&f.derivative())).primitive()
    }
}
