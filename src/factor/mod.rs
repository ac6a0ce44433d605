//! Factors of polynomials and of operators, the invariant factors of the curvature, and singular points.

mod integers;
mod local;
mod operators;
mod polynomials;
mod singularities;

pub(crate) use integers::factor_integer;
pub(crate) use local::indicial_at_infinity;
pub use operators::{
    curvature_invariants, factor_operator, is_equivalent, is_irreducible, right_factor,
};
pub use polynomials::{Factorable, factor_polynomial, roots};
pub use singularities::{Singularity, SingularityKind, singularities};
