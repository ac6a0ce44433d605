//! Reading products with x and D commuting, as Maple prints operators.

use super::Evaluator;
use crate::arith::{Fraction, Poly};
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::Expr;
use crate::value::Value;
use crate::value::{Ground, Shape, over_field};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Composed,
    CommutingD,
    /// `theta` commutes with x. Until the end, `D` stands in for it.
    CommutingTheta,
}

pub fn mixed_symbols() -> Error {
    Error::new("a commutative reading takes `D` or `theta`, not both at once")
        .with_hint("x commutes either with D or with theta; write the operator in one of them")
}

impl Reading {
    pub fn admit_derivation(self) -> Result<()> {
        if self == Reading::CommutingTheta {
            Err(mixed_symbols())
        } else {
            Ok(())
        }
    }
}

pub fn mentions(expr: &Expr, wanted: &str) -> bool {
    let mut found = false;
    expr.for_each_name(&mut |name| found |= **name == *wanted);
    found
}

impl Evaluator<'_> {
    /// Evaluates with every coefficient moved to the left of `D`, or of `theta` if that occurs.
    pub fn commutative(&mut self, expr: &Expr) -> Result<Value> {
        let in_theta = mentions(expr, "theta");
        let reading = if in_theta {
            Reading::CommutingTheta
        } else {
            Reading::CommutingD
        };
        let before = std::mem::replace(&mut self.reading, reading);
        let value = self.eval(expr);
        self.reading = before;
        if !in_theta || before == Reading::CommutingTheta {
            return value;
        }
        value?.map_leaves(&mut |leaf| {
            if leaf.is_operator() {
                self.with_theta_for_d(leaf)
            } else {
                Ok(leaf.clone())
            }
        })
    }

    fn with_theta_for_d(&self, value: &Value) -> Result<Value> {
        over_field!([value], |field| {
            let symbolic = field.import(value)?;
            let x = Fraction::from(Poly::x(field));
            let (mut sum, mut power) = (Operator::zero(field), Operator::derivation(field, 0));
            for coefficient in symbolic.shape.parts() {
                self.context.check()?;
                sum = sum + power.scale(coefficient);
                power = power.derive().scale(&x);
            }
            Ok(symbolic.with(Shape::Operator(sum)).into())
        })
    }
}
