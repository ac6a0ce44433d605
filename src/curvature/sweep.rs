//! One operator over Q, modulo many primes, in parallel.

use std::ops::ControlFlow;

use super::Connection;
use super::cyclic::companion_form;
use super::point_invariants::{self, Findings, PointInvariants, Question};
use super::workers::{Consumer, Workers, in_order};
use crate::arith::{Context, Error, Fp, FunctionField, Matrix, Poly, Rationals, Result};
use crate::operator::Operator;

/// The name under which a sweep reports its progress.
const SWEEP_STAGE: &str = "sweeping the primes";

impl Context {
    /// Whether a sweep is running. After [`cancel`](Self::cancel) it still hands back the rows that
    /// it has found, so a host should wait for it longer than for other work.
    ///
    /// ```
    /// assert!(!dfq::Context::default().is_sweeping());
    /// ```
    pub fn is_sweeping(&self) -> bool {
        self.progress()
            .is_some_and(|progress| progress.task == SWEEP_STAGE)
    }
}

/// What the curvature is modulo one prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is a full basis of solutions.
    Zero,
    /// Nilpotent and not zero.
    Nilpotent,
    /// Not nilpotent.
    NotNilpotent,
    /// The order drops modulo this prime, or a system has no reduction.
    BadPrime,
}

impl Verdict {
    pub(crate) const ALL: [Self; 4] = [
        Self::Zero,
        Self::Nilpotent,
        Self::NotNilpotent,
        Self::BadPrime,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Zero => "zero",
            Self::Nilpotent => "nilpotent",
            Self::NotNilpotent => "not nilpotent",
            Self::BadPrime => "bad prime",
        }
    }
}

/// The result for one prime.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepRow {
    /// The prime.
    pub p: u64,
    /// What the curvature is.
    pub verdict: Verdict,
    /// The dimension of the solutions over F_p(x^p), unless the prime is bad.
    pub solutions: Option<usize>,
    /// As from [`curvature_charpoly`](crate::curvature_charpoly), if it was asked for and the prime is not bad.
    pub charpoly: Option<Poly<FunctionField<Fp>>>,
}

/// Classifies the curvature of the primitive operator modulo each prime, in their order.
///
/// A sweep that is cancelled returns the rows of the first primes, with no gap.
/// Called from outside the thread pool, it does not wait for the primes that are under way.
///
/// ```
/// use dfq::{Context, Operator, Poly, Rationals, Verdict};
///
/// // x²·D² + x·D − 2 has the solutions x^±√2.
/// let coeffs: [&[i64]; 3] = [&[-2], &[0, 1], &[0, 0, 1]];
/// let polys = coeffs.map(|l| Poly::from_integers(&Rationals, l));
/// let operator = Operator::from_polys(&Rationals, polys.into());
/// let rows = dfq::sweep(&operator, &[5, 7], false, &Context::default())?;
/// assert_eq!([rows[0].verdict, rows[1].verdict], [Verdict::NotNilpotent, Verdict::Zero]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn sweep(
    operator: &Operator<Rationals>,
    primes: &[u64],
    charpoly: bool,
    context: &Context,
) -> Result<Vec<SweepRow>> {
    let mut rows = Vec::new();
    operator_sweep(operator, primes, charpoly, context, &mut |found| {
        rows.extend(found);
        ControlFlow::Continue(())
    })?;
    Ok(rows)
}

/// As [`sweep`], and `consumer` gets the rows while the sweep runs.
pub(crate) fn operator_sweep(
    operator: &Operator<Rationals>,
    primes: &[u64],
    charpoly: bool,
    context: &Context,
    consumer: Consumer<SweepRow>,
) -> Result<()> {
    operator.nonzero_order()?;
    let coeffs = operator.primitive_coeffs();
    let reduction = move |field: &Fp| {
        let coeffs = coeffs
            .iter()
            .map(|l| l.reduce(field))
            .collect::<Result<Vec<_>>>()?;
        let lead = coeffs.last().filter(|lead| !lead.is_zero());
        Ok(lead.map(|_| Connection::of_coeffs(&coeffs)))
    };
    classify(Box::new(reduction), primes, charpoly, context, consumer)
}

/// [`operator_sweep`] for D + A. A prime is bad where an entry of A has no reduction.
pub(crate) fn system_sweep(
    system: &Matrix<FunctionField<Rationals>>,
    primes: &[u64],
    charpoly: bool,
    context: &Context,
    consumer: Consumer<SweepRow>,
) -> Result<()> {
    system.require_square()?;
    let system = system.clone();
    let inner = context.quiet();
    let reduction =
        move |field: &Fp| match system.try_map(&FunctionField(*field), |f| f.reduce(field)) {
            Err(Error::DenominatorVanishes(_)) => Ok(None),
            reduced => companion_form(Connection::of_system(&reduced?)?, &inner).map(Some),
        };
    classify(Box::new(reduction), primes, charpoly, context, consumer)
}

/// The connection modulo a prime, or `None` for a bad one.
type Reduction = dyn Fn(&Fp) -> Result<Option<Connection>> + Send + Sync;

fn classify(
    reduction: Box<Reduction>,
    primes: &[u64],
    charpoly: bool,
    context: &Context,
    consumer: Consumer<SweepRow>,
) -> Result<()> {
    let fields = primes
        .iter()
        .map(|&p| Fp::new(p))
        .collect::<Result<Vec<_>>>()?;
    let question = if charpoly {
        Question::Everything
    } else {
        Question::Verdict
    };
    let (workers, crossover) = plan(&reduction, &fields, question, context)?;
    let threads = rayon::current_num_threads() / workers.min(primes.len()).max(1);
    // A prime costs p steps up to the crossover, and about √p from there on.
    let weight = move |p: u64| 100 + p.min((p as f64 * crossover).sqrt() as u64);
    context.algorithm(
        "the invariants modulo each prime",
        point_invariants::SOURCE,
        || format!("{} primes, {workers} at a time", primes.len()),
    );

    let total = primes
        .iter()
        .fold(0, |total: u64, &p| total.saturating_add(weight(p)));
    let inner = context.quiet();
    let outer = context.clone();
    let task = move |index: usize| {
        inner.check()?;
        let field: &Fp = &fields[index];
        let row = row(field.p(), reduction(field)?, question, threads, &inner)?;
        // A finished row is kept, even if the sweep has been cancelled since.
        outer.advance(weight(field.p())).ok();
        Ok(row)
    };
    let count = primes.len();
    let schedule = move |pool: &mut Workers<_>| pool.run(0..count, workers, &task);
    context.stage(SWEEP_STAGE, total, || in_order(context, schedule, consumer))
}

/// From the largest prime: how many primes fit in memory at once, and where giant steps begin to pay.
fn plan(
    reduction: &Reduction,
    fields: &[Fp],
    question: Question,
    context: &Context,
) -> Result<(usize, f64)> {
    let threads = rayon::current_num_threads();
    let largest = fields.iter().max_by_key(|field| field.p());
    let Some(connection) = largest
        .map(reduction)
        .transpose()?
        .flatten()
        .filter(Findings::takes_points)
    else {
        return Ok((threads, 0.0));
    };
    let Some(stepping) = PointInvariants::new(&connection, question, &context.quiet())?.stepping()
    else {
        return Ok((threads, f64::INFINITY));
    };
    stepping.reserve(Some("curvature_trace"), context)?;
    let fitting = (context.max_memory() as f64 / stepping.bytes) as usize;
    let crossover = connection.field().p() as f64 * stepping.saving.powi(-2);
    Ok((fitting.clamp(1, threads), crossover))
}

fn row(
    p: u64,
    connection: Option<Connection>,
    question: Question,
    threads: usize,
    context: &Context,
) -> Result<SweepRow> {
    let Some(connection) = connection else {
        return Ok(SweepRow {
            p,
            verdict: Verdict::BadPrime,
            solutions: None,
            charpoly: None,
        });
    };
    let findings = Findings::of(&connection, question, threads, context)?;
    let verdict = match findings {
        Findings { rank: 0, .. } => Verdict::Zero,
        Findings {
            is_nilpotent: true, ..
        } => Verdict::Nilpotent,
        _ => Verdict::NotNilpotent,
    };
    let charpoly = findings
        .charpoly
        .filter(|_| question == Question::Everything);
    Ok(SweepRow {
        p,
        verdict,
        solutions: Some(connection.size() - findings.rank),
        charpoly,
    })
}
