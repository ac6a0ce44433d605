//! Linear differential operators in characteristic p: their arithmetic, p-curvature and polynomial
//! solutions. This is the engine of the `dfq` shell. Every result is exact.
//!
//! ```
//! use dfq::{Context, Fp, Method, Operator};
//!
//! // Legendre's operator, times 4: (4x − 4x²)·D² + (4 − 8x)·D − 1.
//! let legendre = Operator::from_integers(&Fp::new(10007)?, &[&[-1], &[4, -8], &[0, 4, -4]]);
//! let context = Context::with_max_memory(1 << 30);
//!
//! // Its curvature is not zero, but the square is.
//! let matrix = dfq::curvature(&legendre, Method::Auto, &context)?.into_matrix(&context)?;
//! assert!(!matrix.is_zero());
//! assert!(dfq::is_nilpotent(&legendre, &context)?);
//!
//! // Its one solution is the Hasse polynomial, of degree (p − 1)/2.
//! let basis = dfq::solutions(&legendre, &context)?;
//! assert_eq!(basis.len(), 1);
//! assert_eq!(basis[0].degree(), Some(5003));
//! # Ok::<(), dfq::Error>(())
//! ```
//!
//! A [`Context`] carries the memory budget, and lets another thread cancel the work or watch its
//! progress. The work runs on the current thread pool of rayon.
//!
//! Values print in the plain format of the shell, and with the feature `lang` they parse from it.
//! Combining values over different fields panics.

// A build with fewer features leaves parts of the lower layers unused. The full build finds dead code.
#![cfg_attr(not(feature = "shell"), allow(dead_code, unused_imports))]

mod arith;
#[cfg(feature = "lang")]
mod builtins;
mod curvature;
#[cfg(feature = "lang")]
mod embed;
#[cfg(feature = "lang")]
mod eval;
pub mod factor;
#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(feature = "lang")]
mod import;
pub mod local;
mod operator;
#[cfg(feature = "lang")]
mod render;
pub mod sequence;
#[cfg(feature = "shell")]
mod shell;
pub mod solutions;
#[cfg(feature = "lang")]
mod syntax;
#[cfg(feature = "lang")]
mod value;

pub use arith::{
    Context, Error, Field, Fp, Fraction, FunctionField, Matrix, Poly, Progress, Rationals, Result,
};
pub use arith::{Factorable, factor_polynomial, roots};
pub use curvature::{
    Curvature, Method, SweepRow, Verdict, curvature, curvature_at, curvature_charpoly,
    curvature_rank, has_solutions, has_zero_curvature, is_nilpotent, solution_dim, sweep,
    system_curvature,
};
pub use curvature::{
    eigenring::{eigenring, eigenring_dim},
    first_order::trace_root as curvature_trace,
    second_order::{SecondOrder, Status, second_order},
};
pub use factor::{
    curvature_invariants, factor_operator, is_equivalent, is_irreducible, right_factor,
};
pub use local::{Singularity, SingularityKind, singularities};
pub use operator::Operator;
pub use sequence::{
    Evidence, Fit, Guess, Limits, Size, annihilator, from_recurrence, guess, guess_algebraic,
    recurrence, term, terms,
};
#[cfg(feature = "shell")]
pub use shell::{
    run_command, run_command_with,
    services::{append_file, default_memory_budget, replace_file, spare_memory},
};
pub use solutions::{polynomial_solutions, series_solutions, solutions, wronskian};
#[cfg(feature = "lang")]
pub use {
    arith::Clock,
    builtins::{Builtin, Parameter, Presence, lessons::Lesson},
    embed::{
        Completion, Contents, Host, Location, Object, Script, ScriptError, Statement, Transcript,
        builtins, help, lessons,
    },
    eval::Session,
    render::Typeset,
};

/// From images modulo primes back to Q. For operators, see [`Operator::reconstruct`].
pub mod modular {
    pub use crate::arith::modular::{
        Reconstruction, SPARE_BITS, reconstruct_fraction, reconstruct_polynomial,
    };
}

/// Laurent series that are known up to a power of x.
pub mod series {
    pub use crate::arith::series::LaurentSeries;
}

pub use curvature::systems;

/// Equations of order 1 modulo p.
pub mod first_order {
    pub use crate::curvature::first_order::is_log_derivative;
}

/// The integers and rationals of the crate dashu, in the version that dfq uses. An element of
/// [`Rationals`] is an [`RBig`](numbers::RBig).
///
/// ```
/// use dfq::numbers::RBig;
/// use dfq::{Poly, Rationals};
///
/// let half = RBig::from_parts(1.into(), 2u8.into());
/// assert_eq!(Poly::x(&Rationals).pow(2).eval(&half).to_string(), "1/4");
/// ```
pub mod numbers {
    pub use dashu_int::{IBig, UBig};
    pub use dashu_ratio::RBig;
}

/// The former name of [`FunctionField`].
pub use arith::FunctionField as Functions;

/// Runs the example of the manual.
#[cfg(all(doctest, feature = "lang"))]
#[doc = include_str!("../docs/library.md")]
struct Manual;
