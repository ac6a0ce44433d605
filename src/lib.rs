//! Linear differential operators in characteristic p.

mod arith;
mod operator;

pub use arith::{
    Context, Error, Field, Fp, Fraction, Functions, Matrix, Poly, Progress, Rationals, Result,
};
pub use operator::Operator;
