//! An operator at one place at a time: its exponents, its formal solutions, and the kind of the place.

#[cfg(test)]
mod campaign;
mod changes;
mod desingularize;
mod expansion;
mod exponents;
mod frobenius;
mod newton;
mod place;
mod singularities;
mod solutions;
#[cfg(test)]
mod tests;

pub use crate::arith::Extension;
pub(crate) use changes::twisted;
pub(crate) use exponents::{
    Exponent, exponents, ground_exponents, indicial_norm, least_integer_exponent, small_fraction,
    unramified_exponents,
};
pub(crate) use newton::slopes;
pub use place::Place;
pub(crate) use place::singular_places;
pub use singularities::{Singularity, SingularityKind, singularities};
pub(crate) use singularities::{has_logarithm, small_singularities};
pub use solutions::{LocalSolution, local_solutions};
