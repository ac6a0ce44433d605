//! The operators that products of solutions satisfy.

use super::Operator;
use super::modular::{Unlucky, from_images, is_rational};
use super::module::Module;
use crate::arith::{Context, Field, Fp, Poly, Result};

impl<F: Field> Operator<F> {
    /// The monic operator of least order that y·z solves, for all solutions y of `self` and z of `other`.
    pub(crate) fn symmetric_product(&self, other: &Self, context: &Context) -> Result<Self> {
        let size = self.nonzero_order()? as f64 * other.nonzero_order()? as f64;
        let degree = self.max_degree() + other.max_degree();
        context.reserve(system_bytes(size, degree), "this symmetric product", None)?;
        Self::annihilator_of(
            &Module::product(self, other),
            &[self, other],
            context,
            |inputs, _| Ok(Module::product(&inputs[0], &inputs[1])),
        )
    }

    /// The monic operator of least order that every product of k solutions solves: D for k = 0.
    pub(crate) fn symmetric_power(&self, k: u64, context: &Context) -> Result<Self> {
        let order = self.nonzero_order()?;
        if k == 0 || order == 0 {
            return Ok(Self::derivation(self.field(), usize::from(k == 0)));
        }
        if k == 1 {
            return Ok(self.monic());
        }
        let mut size: f64 = (1..order).map(|i| 1.0 + k as f64 / i as f64).product();
        // No derivative of a solution reaches the exponent p.
        if let p @ 1.. = self.field().characteristic() {
            size = size.min((p as f64).powf(order as f64 - 1.0));
        }
        context.reserve(
            system_bytes(size, self.max_degree()),
            "this symmetric power",
            None,
        )?;
        Self::annihilator_of(
            &Module::power(self, k, context)?,
            &[self],
            context,
            |inputs, context| Module::power(&inputs[0], k, context),
        )
    }

    /// `reduced` builds the same module from the inputs modulo a prime.
    fn annihilator_of(
        module: &Module<F>,
        inputs: &[&Self],
        context: &Context,
        reduced: impl Fn(&[Operator<Fp>], &Context) -> Result<Module<Fp>>,
    ) -> Result<Self> {
        let field = module.lead.field();
        context.algorithm("first relation among derivatives", "Stanley 1980", || {
            format!(
                "the derivatives of the product lie in a space of dimension {}",
                module.size()
            )
        });
        if !is_rational(field) {
            return Ok(Self::from_polys(field, module.annihilator(context)?).monic());
        }
        from_images(
            inputs,
            Unlucky::Lower,
            context,
            |inputs, context| reduced(inputs, context)?.annihilator(context),
            |coeffs, context| module.is_annihilated_by(coeffs, context),
        )
    }
}

/// Two copies of a square matrix whose k-th column has degree k·`degree`.
fn system_bytes(size: f64, degree: usize) -> f64 {
    size * size * (2.0 * size_of::<Poly<Fp>>() as f64 + 8.0 * size * degree as f64)
}
