//! The p-curvature and its invariants.

use super::Subject;
use crate::arith::{Context, Fp};
use crate::lang::Value;
use crate::lang::error::Result;
use crate::lang::value::{Algebraic, Shape};

pub const SUBJECT: Subject = Subject {
    name: "curvature",
    summary: "The p-curvature and its invariants",
    builtins: &[],
};

pub fn curvature_of(operator: &Algebraic<Fp>, context: &Context) -> Result<Value> {
    let matrix = crate::curvature::division::of_operator(&operator.to_operator()?, context)?;
    Ok(operator.with(Shape::Matrix(matrix)).into())
}
