//! The operators that products of solutions satisfy.

use super::Operator;
use super::module::Module;
use crate::arith::{Context, Field, Result};

impl<F: Field> Operator<F> {
    /// The monic operator of least order that y·z solves, for all solutions y of `self` and z of `other`.
    pub(crate) fn symmetric_product(&self, other: &Self, context: &Context) -> Result<Self> {
        self.nonzero_order()?;
        other.nonzero_order()?;
        Module::product(self, other).annihilator(context)
    }

    /// The monic operator of least order that every product of k solutions solves: D for k = 0.
    pub(crate) fn symmetric_power(&self, k: u64, context: &Context) -> Result<Self> {
        let order = self.nonzero_order()?;
        if k == 0 || order == 0 {
            return Ok(Self::derivation(self.field(), usize::from(k == 0)));
        }
        let size: f64 = (1..order).map(|i| 1.0 + k as f64 / i as f64).product();
        context.reserve(
            size.powi(3) * self.bytes() as f64,
            "this symmetric power",
            None,
        )?;
        Module::power(self, k, context)?.annihilator(context)
    }
}
