//! Products with x and a derivation commuting, as Maple prints operators.

use crate::arith::{Context, Fraction, Poly};
use crate::operator::Operator;
use crate::syntax::{Error, Result};
use crate::value::{Ground, Shape, Value, over_field};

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

/// Whether an operator has a coefficient that varies, though it has met no variable: only `theta`
/// can have brought that in.
pub fn is_made_of_theta(value: &Value) -> bool {
    value.order() > Some(0) && value.variable().is_none() && !value.has_constant_coefficients()
}

impl Reading {
    /// Refuses `D` where it stands in for `theta`.
    pub fn admit_derivation(self) -> Result<()> {
        if self == Reading::CommutingTheta {
            Err(mixed_symbols())
        } else {
            Ok(())
        }
    }

    /// A named value, as this reading holds it.
    pub fn admit(self, value: Value, context: &Context) -> Result<Value> {
        match self {
            Reading::CommutingD if is_made_of_theta(&value) => Err(mixed_symbols()),
            Reading::CommutingTheta if value.order() > Some(0) => {
                in_powers_of_theta(&value, context)
            }
            _ => Ok(value),
        }
    }

    /// The value that a result of this reading stands for.
    pub fn conclude(self, value: Value, context: &Context) -> Result<Value> {
        if self != Reading::CommutingTheta {
            return Ok(value);
        }
        value.map_leaves(&mut |leaf| {
            if leaf.is_operator() {
                with_theta_for_d(leaf, context)
            } else {
                Ok(leaf.clone())
            }
        })
    }
}

fn with_theta_for_d(value: &Value, context: &Context) -> Result<Value> {
    over_field!([value], |field| {
        let symbolic = field.import(value)?;
        let x = Fraction::from(Poly::x(field));
        let mut sum = Operator::zero(field);
        let mut power = Operator::derivation(field, 0);
        for coefficient in symbolic.shape.parts() {
            context.check()?;
            sum = sum + power.scale(coefficient);
            power = power.derive().scale(&x);
        }
        Ok(symbolic.with(Shape::Operator(sum)).into())
    })
}

/// The inverse of [`with_theta_for_d`]: D^k is θ(θ − 1)…(θ − k + 1)/x^k.
fn in_powers_of_theta(value: &Value, context: &Context) -> Result<Value> {
    over_field!([value], |field| {
        let whole = field.import(value)?;
        let over_x = Fraction::new(Poly::one(field), Poly::x(field))?;
        let mut sum = Operator::zero(field);
        let mut power = Operator::derivation(field, 0);
        for (k, coefficient) in whole.shape.parts().iter().enumerate() {
            context.check()?;
            sum = sum + power.scale(coefficient);
            let shifted = Operator::from_polys(
                field,
                vec![Poly::from_integers(field, &[-(k as i64)]), Poly::one(field)],
            );
            power = Operator::from_symbol(power.symbol() * shifted.symbol()).scale(&over_x);
        }
        Ok(whole.with(Shape::Operator(sum)).into())
    })
}
