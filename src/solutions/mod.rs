//! Polynomial and series solutions.

mod band;
mod basis;
pub(crate) mod cartier;
pub(crate) mod common_denominator;
mod descent;
mod expansion;
mod factorial;
mod search;
mod series;
pub(crate) mod staircase;
mod taylor;
#[cfg(test)]
pub(crate) mod tests;
mod wronskian;

pub use basis::{polynomial_solutions, solutions};
pub(crate) use search::{Search, solution_bounds};
pub use series::series_solutions;
pub(crate) use taylor::{Taylor, taylor_recurrence};
pub use wronskian::wronskian;
