//! Factors, sums and equivalence of operators, over Q and modulo p.

mod algebraic;
mod bounded;
mod constant;
mod hyperexponential;
mod operators;

pub use algebraic::{Algebraicity, is_algebraic, is_algebraic_series, minimal_polynomial};
pub use bounded::{
    Factor, are_gauge_equivalent, decompose, homomorphisms, irreducible_factors, minimal_operator,
    proper_right_factor,
};
pub use hyperexponential::hyperexponential_solutions;
pub(crate) use operators::grows_with_the_prime;
pub use operators::{
    curvature_invariants, factor_operator, is_equivalent, is_irreducible, right_factor,
};
