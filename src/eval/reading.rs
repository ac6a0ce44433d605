//! `commutative`: which symbol commutes with x depends on what the names are bound to.

use super::Evaluator;
use crate::import::is_made_of_theta;
pub use crate::import::{Reading, mixed_symbols};
use crate::syntax::Result;
use crate::syntax::tree::{Expr, Kind};
use crate::value::Value;

impl Evaluator<'_> {
    /// Evaluates with every coefficient moved to the left of `D`, or of `theta` if that occurs.
    pub fn commutative(&mut self, expr: &Expr) -> Result<Value> {
        let has_theta = self.mentions(expr, |name, value| {
            value.map_or(name == "theta", |value| value.any_leaf(&is_made_of_theta))
        });
        let has_d = self.mentions(expr, |name, value| {
            value.is_none() && (name == "D" || self.derived_variable(name).is_some())
        });
        if let (Kind::Sum(terms), true) = (
            &expr.ungrouped().kind,
            has_theta && has_d && self.reading == Reading::Composed,
        ) {
            return self.sum_by(
                terms.iter().map(|(sign, term)| (*sign, term)),
                Self::commutative,
            );
        }
        if has_theta {
            return self.read_as(Reading::CommutingTheta, expr);
        }
        let value = self.read_as(Reading::CommutingD, expr)?;
        // A name for x*D, or for an operator made of it, could stand for either symbol.
        let may_be_theta =
            |value: &Value| value.order() > Some(0) && !value.has_constant_coefficients();
        if !has_d
            && self.mentions(expr, |_, value| value.is_some_and(may_be_theta))
            && let Ok(other) = self.read_as(Reading::CommutingTheta, expr)
            && !self.calculator().equal(&value, &other)?
        {
            self.note_once(expr.span, &|_| {
                "x is taken to commute with D, in the named operators too; build them from `theta` alone if it commutes with that".into()
            });
        }
        Ok(value)
    }

    /// Whether some name of a tree, with its value if it is bound, passes a test.
    fn mentions(&self, expr: &Expr, test: impl Fn(&str, Option<&Value>) -> bool) -> bool {
        let mut found = false;
        expr.for_each_name(&mut |name| found = found || test(name, self.bound(name)));
        found
    }

    fn read_as(&mut self, reading: Reading, expr: &Expr) -> Result<Value> {
        let before = std::mem::replace(&mut self.reading, reading);
        let value = self.eval(expr);
        self.reading = before;
        before.admit(reading.conclude(value?, &self.context)?, &self.context)
    }
}
