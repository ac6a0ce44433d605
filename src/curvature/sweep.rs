//! One operator over Q modulo many primes: singly and in parallel, or all at once.

use std::ops::ControlFlow;

use super::Connection;
use super::all_primes::IntegerPoints;
use super::cyclic::companion_form;
use super::findings::{Findings, Question};
use super::point_invariants::{self, PointInvariants};
use super::workers::{Consumer, Workers, in_order};
use crate::arith::{Context, Error, Fp, FunctionField, Matrix, Poly, Rationals, Result};
use crate::operator::Operator;

/// The name under which a sweep reports its progress.
pub(crate) const SWEEP_STAGE: &str = "sweeping the primes";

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
/// Many rising primes take quasi-linear time together, by a remainder forest, where that is faster.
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
    let sweep = Sweep::of_operator(coeffs.clone(), primes, charpoly)?;
    let forest =
        IntegerPoints::for_sweep(&coeffs, &sweep.fields, sweep.question, &context.quiet())?;
    sweep.run(forest, context, consumer)
}

/// The operator with these coefficients modulo a prime, unless its order drops.
pub(super) fn reduced(coeffs: &[Poly<Rationals>], field: &Fp) -> Result<Option<Connection>> {
    let coeffs = coeffs
        .iter()
        .map(|l| l.reduce(field))
        .collect::<Result<Vec<_>>>()?;
    let lead = coeffs.last().filter(|lead| !lead.is_zero());
    Ok(lead.map(|_| Connection::of_coeffs(&coeffs)))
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
    Sweep::new(Box::new(reduction), primes, charpoly)?.run(None, context, consumer)
}

/// The connection modulo a prime, or `None` for a bad one.
type Reduction = dyn Fn(&Fp) -> Result<Option<Connection>> + Send + Sync;

/// A question about an operator or a system, and the primes to ask it for.
pub(super) struct Sweep {
    reduction: Box<Reduction>,
    fields: Vec<Fp>,
    question: Question,
}

impl Sweep {
    fn new(reduction: Box<Reduction>, primes: &[u64], charpoly: bool) -> Result<Self> {
        Ok(Self {
            reduction,
            fields: primes.iter().map(|&p| Fp::new(p)).collect::<Result<_>>()?,
            question: if charpoly {
                Question::Everything
            } else {
                Question::Verdict
            },
        })
    }

    pub fn of_operator(
        coeffs: Vec<Poly<Rationals>>,
        primes: &[u64],
        charpoly: bool,
    ) -> Result<Self> {
        Self::new(
            Box::new(move |field| reduced(&coeffs, field)),
            primes,
            charpoly,
        )
    }

    /// `forest` has the points of a remainder forest, and the number of first primes that it serves.
    pub fn run(
        self,
        forest: Option<(IntegerPoints, usize)>,
        context: &Context,
        consumer: Consumer<SweepRow>,
    ) -> Result<()> {
        context.check()?;
        let (at_once, crossover) = self.plan(context)?;
        let outer = context.clone();
        let schedule = move |workers: &mut Workers<_>| {
            let inner = outer.quiet();
            let mut rest = 0..self.fields.len();
            if let Some((points, count)) = forest {
                rest.start = count;
                points.announce(count, &outer);
                points.run(&self.fields[..count], SWEEP_STAGE, &outer, &mut |block| {
                    workers.run(block.positions.clone(), at_once, &|position| {
                        let field = &self.fields[position];
                        self.row(field, block.values(position, field), 1, &inner)
                    })
                })?;
            }
            if rest.is_empty() {
                return Ok(());
            }
            outer.algorithm(
                "the invariants modulo each prime",
                point_invariants::SOURCE,
                || format!("{} primes, {at_once} at a time", rest.len()),
            );
            let threads = rayon::current_num_threads() / at_once.min(rest.len());
            // A prime costs p steps up to the crossover, and about √p from there on.
            let weight =
                |field: &Fp| 100 + field.p().min((field.p() as f64 * crossover).sqrt() as u64);
            let weights = self.fields[rest.clone()].iter().map(weight);
            outer.stage(SWEEP_STAGE, weights.fold(0, u64::saturating_add), || {
                workers.run(rest, at_once, &|position| {
                    let field = &self.fields[position];
                    let row = self.row(field, Vec::new(), threads, &inner)?;
                    // A finished row is kept, even if the sweep has been cancelled since.
                    outer.advance(weight(field)).ok();
                    Ok(row)
                })
            })
        };
        in_order(context, schedule, consumer)
    }

    /// How many primes fit in memory at once, and the prime from which giant steps pay. The largest
    /// prime tells both.
    fn plan(&self, context: &Context) -> Result<(usize, f64)> {
        let threads = rayon::current_num_threads();
        let largest = self.fields.iter().max_by_key(|field| field.p());
        let connection = largest.map(&self.reduction).transpose()?.flatten();
        let Some(connection) = connection.filter(Findings::takes_points) else {
            return Ok((threads, 0.0));
        };
        let invariants = PointInvariants::new(&connection, self.question, &context.quiet())?;
        let Some(stepping) = invariants.stepping() else {
            return Ok((threads, f64::INFINITY));
        };
        stepping.reserve(Some("curvature_trace"), context)?;
        let fitting = (context.max_memory() as f64 / stepping.bytes) as usize;
        let crossover = connection.field().p() as f64 * stepping.saving.powi(-2);
        Ok((fitting.clamp(1, threads), crossover))
    }

    /// If the given `values` of the curvature at points do not settle the row, it computes its own.
    fn row(
        &self,
        field: &Fp,
        values: Vec<(u64, Matrix<Fp>)>,
        threads: usize,
        context: &Context,
    ) -> Result<SweepRow> {
        context.check()?;
        let Some(connection) = (self.reduction)(field)? else {
            return Ok(SweepRow {
                p: field.p(),
                verdict: Verdict::BadPrime,
                solutions: None,
                charpoly: None,
            });
        };
        let mut settled = None;
        if !values.is_empty() && Findings::takes_points(&connection) {
            let invariants = PointInvariants::new(&connection, self.question, context)?;
            settled = invariants.settled_by(values, context)?;
        }
        let findings = match settled {
            Some(findings) => findings,
            None => Findings::of(&connection, self.question, threads, context)?,
        };
        let verdict = match findings {
            Findings { rank: 0, .. } => Verdict::Zero,
            Findings {
                is_nilpotent: true, ..
            } => Verdict::Nilpotent,
            _ => Verdict::NotNilpotent,
        };
        Ok(SweepRow {
            p: field.p(),
            verdict,
            solutions: Some(connection.size() - findings.rank),
            charpoly: findings
                .charpoly
                .filter(|_| self.question == Question::Everything),
        })
    }
}
