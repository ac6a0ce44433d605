//! Factors of operators, and the invariant factors of the curvature.

mod operators;

pub use operators::{
    curvature_invariants, factor_operator, is_equivalent, is_irreducible, right_factor,
};
