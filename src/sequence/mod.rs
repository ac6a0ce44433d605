//! Sequences: the terms of a series solution, their recurrence, and equations guessed from terms.

mod algebraic;
mod ansatz;
pub(crate) mod congruences;
mod equation;
pub(crate) mod factorials;
mod guess;
mod guess_recurrence;
mod hadamard;
mod interpolant;
mod recurrence;
mod search;
mod splitting;
mod stated;
mod terms;
#[cfg(test)]
mod tests;

pub use algebraic::annihilator;
pub use ansatz::Evidence;
pub(crate) use ansatz::{SURPLUS, fitting_operator};
pub use guess::{Fit, Guess, Limits, Size, guess, guess_algebraic};
pub use guess_recurrence::guess_recurrence;
pub use recurrence::{from_recurrence, recurrence};
pub(crate) use stated::{InitialValues, StatedRecurrence};
pub use terms::{term, terms};
