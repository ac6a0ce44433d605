//! An operator at one place at a time.

mod changes;
mod singularities;

pub(crate) use changes::{indicial_at_infinity, inverted, twisted};
pub use singularities::{Singularity, SingularityKind, singularities};
