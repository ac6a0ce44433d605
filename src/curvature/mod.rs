//! The p-curvature: one file per algorithm, one that chooses, and the invariants.

mod answer;
mod connection;
mod division;

pub use answer::Curvature;
pub(crate) use connection::Connection;
