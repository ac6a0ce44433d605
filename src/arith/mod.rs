//! Fields, polynomials, fractions and matrices.

#[cfg(test)]
pub(crate) mod axioms;
mod context;
mod display;
mod error;
mod extension;
pub(crate) mod factor;
pub(crate) mod field;
pub(crate) mod fp;
mod fraction;
pub(crate) mod kernel;
mod matrix;
pub(crate) mod modular;
mod packed;
pub(crate) mod parallel;
pub(crate) mod poly;
mod poly_matrix;
mod rationals;
mod ring;
mod same;
pub(crate) mod series;
mod shown;
#[cfg(test)]
pub(crate) mod testing;

pub use context::Clock;
pub use context::{Context, Progress};
pub(crate) use context::{Step, system_clock};
pub(crate) use display::{Written, WrittenFraction};
pub(crate) use error::byte_size;
pub use error::{Error, Result};
pub(crate) use extension::Adjoined;
pub use extension::Extension;
pub use factor::{Factorable, factor_polynomial, roots};
pub use field::Field;
pub use fp::Fp;
pub(crate) use fp::Points;
pub(crate) use fp::{Convolver, Extrapolation, LowProduct, Spectrum, is_prime};
pub(crate) use fraction::Denominator;
pub use fraction::{Fraction, FunctionField};
pub use matrix::Matrix;
pub(crate) use matrix::{Echelon, Inserted};
pub(crate) use modular::{lift_integers, lift_until_proved, lifting_fields};
pub(crate) use packed::Packed;
pub use poly::Poly;
pub(crate) use poly_matrix::{PointCount, PolyMatrix, Rows, approximants};
pub use rationals::Rationals;
pub(crate) use ring::Ring;
pub(crate) use same::Same;
pub(crate) use shown::{Intermediate, Show, Shown};
