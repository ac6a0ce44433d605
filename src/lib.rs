//! Linear differential operators in characteristic p.

mod arith;
mod curvature;
mod lang;
mod operator;
mod render;
mod shell;
mod solutions;

pub use arith::{
    Context, Error, Field, Fp, Fraction, Functions, Matrix, Poly, Progress, Rationals, Result,
};
pub use curvature::Curvature;
pub use operator::Operator;
pub use shell::run_command;
pub use solutions::{has_solutions, polynomial_solutions, solution_dim, solutions};
