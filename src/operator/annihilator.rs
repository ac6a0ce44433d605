//! The operator of least order that annihilates a vector of a connection.

use super::modular::{Unlucky, lift_operator};
use super::{Connection, Operator};
use crate::arith::{Context, Field, PointCount, Poly, Result};

impl<F: Field> Connection<F> {
    /// The monic annihilator of v. A refusal for its size calls it `what`.
    pub fn annihilator(&self, v: &[Poly<F>], what: &str, context: &Context) -> Result<Operator<F>> {
        context.algorithm("first relation among derivatives", "Stanley 1980", || {
            format!(
                "the derivatives lie in a space of dimension {}",
                self.size()
            )
        });
        let count = PointCount::default();
        let Some(same) = self.field().as_rationals() else {
            let coeffs = self.first_relation(v, &count, what, context)?;
            return Operator::monic_from(coeffs, context);
        };
        let lead = std::slice::from_ref(&self.lead);
        let inputs = [lead, v].into_iter();
        let inputs: Vec<_> = inputs
            .chain(self.columns.iter().map(Vec::as_slice))
            .collect();
        lift_operator(
            &same,
            &inputs,
            Unlucky::Lower,
            context,
            &|mut images, context| {
                let columns = images.split_off(2);
                let connection = Connection {
                    lead: images[0][0].clone(),
                    columns,
                    is_companion: self.is_companion,
                };
                if connection.lead.is_zero() {
                    return Ok(None);
                }
                let relation = connection.first_relation(&images[1], &count, what, context);
                relation.map(Some)
            },
            &|coeffs, context| self.annihilates(coeffs, v, context),
        )
    }
}
