//! Solutions in closed form: polynomial and rational ones, over Q and modulo p.
//!
//! Over Q a basis is complete, so an empty one proves that there is no solution. Modulo p,
//! [`solutions`] and [`polynomial_solutions`] find all solutions, most of which have a degree near p.
//! The other functions read an operator modulo p as the image of one over Q. They take its exponents
//! for the fractions of least height with those residues, and seek only the degrees that these allow.
//!
//! ```
//! use dfq::solutions::rational_solutions;
//! use dfq::{Context, Operator, Rationals};
//!
//! let operator = Operator::from_integers(&Rationals, &[&[], &[2], &[0, 1]]); // x·D² + 2·D
//! let basis = rational_solutions(&operator, &Context::default())?;
//! assert_eq!(Vec::from_iter(basis.iter().map(|y| y.to_string())), ["1/x", "1"]);
//! # Ok::<(), dfq::Error>(())
//! ```

mod at_infinity;
mod band;
mod basis;
pub(crate) mod cartier;
pub(crate) mod common_denominator;
mod expansion;
mod factorial;
mod hyperexponential;
mod polynomial_part;
mod rational;
mod search;
mod series;
pub(crate) mod staircase;
mod system;
mod taylor;
#[cfg(test)]
pub(crate) mod tests;
mod wronskian;

pub use basis::{polynomial_solutions, solutions};
pub(crate) use hyperexponential::{LocalTypes, Type};
pub use rational::{particular_solution, rational_solutions, small_polynomial_solutions};
pub(crate) use search::{Search, solution_bounds};
pub use series::series_solutions;
pub use system::system_rational_solutions;
pub(crate) use taylor::{Taylor, taylor_recurrence};
pub use wronskian::wronskian;
