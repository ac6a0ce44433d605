//! Factors of operators, and the invariant factors of the curvature.

mod hyperexponential;
mod operators;

pub use hyperexponential::hyperexponential_solutions;
pub use operators::{
    curvature_invariants, factor_operator, is_equivalent, is_irreducible, right_factor,
};
