//! Linear differential operators in characteristic p.

mod arith;
mod curvature;
#[cfg(fuzzing)]
pub mod fuzzing;
mod lang;
mod operator;
mod render;
mod shell;
mod solutions;

pub use arith::{
    Context, Error, Field, Fp, Fraction, Functions, Matrix, Poly, Progress, Rationals, Result,
};
pub use curvature::{
    Curvature, Method, SweepRow, Verdict, curvature, curvature_at, curvature_charpoly,
    curvature_rank, has_zero_curvature, is_nilpotent, sweep, system_curvature,
};
pub use operator::Operator;
pub use shell::run_command;
pub use solutions::{has_solutions, polynomial_solutions, solution_dim, solutions};
