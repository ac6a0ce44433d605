//! The p-curvature: one file per algorithm, one that chooses, and the invariants.

mod all_primes;
mod answer;
mod bounds;
mod connection;
mod cyclic;
mod division;
pub(crate) mod eigenring;
mod expansion;
mod findings;
pub(crate) mod first_order;
mod invariants;
mod katz;
mod lowest_terms;
mod method;
mod numerators;
mod point_invariants;
mod point_values;
mod quadratic_points;
pub(crate) mod second_order;
mod series;
mod subquadratic;
mod sweep;
pub mod systems;
#[cfg(test)]
mod tests;
mod workers;

pub(crate) use crate::operator::Connection;
pub use answer::Curvature;
pub(crate) use invariants::Invariants;
pub use invariants::{
    curvature_at, curvature_charpoly, curvature_rank, has_solutions, has_zero_curvature,
    is_nilpotent, solution_dim,
};
pub use method::{Method, curvature, system_curvature};
use numerators::Numerators;
pub(crate) use point_values::PointValues;
pub(crate) use sweep::{SWEEP_STAGE, operator_sweep, system_sweep};
pub use sweep::{SweepRow, Verdict, sweep};
