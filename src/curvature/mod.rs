//! The p-curvature: one file per algorithm, one that chooses, and the invariants.

mod answer;
mod connection;
pub(crate) mod division;
pub(crate) mod eigenring;
pub(crate) mod first_order;
pub(crate) mod second_order;
mod subquadratic;

pub use answer::Curvature;
pub(crate) use connection::Connection;
