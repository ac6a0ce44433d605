//! The p-curvature of a system D + A, and its invariants. For the equation Y′ = M·Y, pass A = −M.
//!
//! Each function is the twin of the one of the same name for operators, and it is an error if the
//! matrix is not square. Apart from the trace, the invariants are those of an operator that a cyclic
//! vector gives, so they take about √p operations and never build the whole curvature unless p is small.

use std::ops::ControlFlow;

pub use super::method::system_curvature as curvature;
use super::{Connection, Invariants, SweepRow, first_order, system_sweep};
use crate::arith::{Context, Fp, Fraction, FunctionField, Matrix, Poly, Rationals, Result};

fn invariants<'a>(
    system: &Matrix<FunctionField<Fp>>,
    context: &'a Context,
) -> Result<Invariants<'a>> {
    Ok(Invariants {
        connection: Connection::of_system(system)?,
        context,
    })
}

/// The trace of the p-curvature, with x in place of x^p. It takes time logarithmic in p.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// # let context = Context::default();
/// let system = Operator::from_integers(&Fp::new(101)?, &[&[], &[0, -1], &[1]]).companion()?; // D² − x·D
/// assert_eq!(dfq::systems::curvature_trace(&system, &context)?.to_string(), "x mod 101");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_trace(
    system: &Matrix<FunctionField<Fp>>,
    context: &Context,
) -> Result<Fraction<Fp>> {
    first_order::system_trace_root(&Connection::of_system(system)?, context)
}

/// The characteristic polynomial of the p-curvature, with x in place of x^p in its coefficients.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// # let context = Context::default();
/// let system = Operator::from_integers(&Fp::new(101)?, &[&[0, -1], &[], &[1]]).companion()?; // D² − x
/// let charpoly = dfq::systems::curvature_charpoly(&system, &context)?; // T² − x^p
/// assert_eq!(charpoly.coeff(0).to_string(), "100*x mod 101");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_charpoly(
    system: &Matrix<FunctionField<Fp>>,
    context: &Context,
) -> Result<Poly<FunctionField<Fp>>> {
    invariants(system, context)?.charpoly()
}

/// The rank of the p-curvature: the size of the system less the dimension of its solutions.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// # let context = Context::default();
/// let system = Operator::from_integers(&Fp::new(101)?, &[&[], &[1], &[0, 1]]).companion()?; // x·D² + D
/// assert_eq!(dfq::systems::curvature_rank(&system, &context)?, 1);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_rank(system: &Matrix<FunctionField<Fp>>, context: &Context) -> Result<usize> {
    invariants(system, context)?.rank()
}

/// Whether the p-curvature is nilpotent.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// # let context = Context::default();
/// let system = Operator::from_integers(&Fp::new(101)?, &[&[], &[1], &[0, 1]]).companion()?; // x·D² + D
/// assert!(dfq::systems::is_nilpotent(&system, &context)?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_nilpotent(system: &Matrix<FunctionField<Fp>>, context: &Context) -> Result<bool> {
    invariants(system, context)?.is_nilpotent()
}

/// Whether the p-curvature is zero, so that the system has a full basis of solutions in F_p(x).
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// # let context = Context::default();
/// let system = Operator::from_integers(&Fp::new(101)?, &[&[], &[1], &[0, 2]]).companion()?; // 2x·D² + D
/// assert!(dfq::systems::has_zero_curvature(&system, &context)?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn has_zero_curvature(system: &Matrix<FunctionField<Fp>>, context: &Context) -> Result<bool> {
    invariants(system, context)?.is_zero()
}

/// Classifies the curvature modulo each prime, as [`sweep`](crate::sweep) does for an operator.
/// A prime is bad if an entry of the matrix has no reduction modulo it.
///
/// ```
/// use dfq::{Context, Operator, Rationals, Verdict};
///
/// // x²·D² + x·D − 2 has the solutions x^±√2.
/// let system = Operator::from_integers(&Rationals, &[&[-2], &[0, 1], &[0, 0, 1]]).companion()?;
/// let rows = dfq::systems::sweep(&system, &[5, 7], false, &Context::default())?;
/// assert_eq!([rows[0].verdict, rows[1].verdict], [Verdict::NotNilpotent, Verdict::Zero]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn sweep(
    system: &Matrix<FunctionField<Rationals>>,
    primes: &[u64],
    charpoly: bool,
    context: &Context,
) -> Result<Vec<SweepRow>> {
    let mut rows = Vec::new();
    system_sweep(system, primes, charpoly, context, &mut |found| {
        rows.extend(found);
        ControlFlow::Continue(())
    })?;
    Ok(rows)
}
