//! Why the engine declines to answer.

/// The result of an engine call.
pub type Result<T> = std::result::Result<T, Error>;

/// A refusal by the engine. No variant stands for a partial or approximate answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// [`Context::cancel`](crate::Context::cancel) was called.
    #[error("interrupted")]
    Cancelled,
    /// The request would exceed the memory budget.
    #[error("{what} needs about {} of memory, and the budget is {}", byte_size(*.needed), byte_size(*.budget as f64))]
    #[non_exhaustive]
    Memory {
        /// What was asked for.
        what: String,
        /// The estimate, in bytes.
        needed: f64,
        /// The budget, in bytes.
        budget: u64,
        /// A related function that takes less.
        instead: Option<&'static str>,
    },
    /// The modulus is composite, 0 or 1.
    #[error("the modulus {0} is not prime")]
    NotPrime(u64),
    /// The modulus is 2^62 or more.
    #[error("the modulus must be a prime below 2^62")]
    ModulusTooLarge,
    /// A denominator vanishes modulo the prime.
    #[error("a denominator is divisible by {0}, so it is zero modulo {0}")]
    DenominatorVanishes(u64),
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The question has no meaning for the zero operator.
    #[error("the operator is zero")]
    ZeroOperator,
    /// The input is outside the domain of the function or method; the text says why.
    #[error("{0}")]
    Domain(String),
}

/// A size such as `3.2 GiB`.
pub(crate) fn byte_size(bytes: f64) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    if !bytes.is_finite() {
        return "10^308 bytes or more".into();
    }
    let unit = (bytes.max(1.0).log2() / 10.0) as usize;
    match UNITS.get(unit) {
        Some(name) if unit == 0 => format!("{bytes:.0} {name}"),
        Some(name) => format!("{:.1} {name}", bytes / 1024f64.powi(unit as i32)),
        None => format!("10^{:.0} bytes", bytes.log10()),
    }
}
