//! One operator over Q, modulo many primes, in parallel.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Connection;
use super::point_values::PointValues;
use super::survey::{Question, Survey};
use crate::arith::{Context, Error, Fp, FunctionField, Poly, Rationals, Result};
use crate::operator::Operator;

/// The name under which a sweep reports its progress.
pub(crate) const SWEEP_STAGE: &str = "sweeping the primes";

/// What the curvature is modulo one prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is a full basis of solutions.
    Zero,
    /// Nilpotent and not zero.
    Nilpotent,
    /// Not nilpotent.
    NotNilpotent,
    /// The order drops modulo this prime.
    BadPrime,
}

impl Verdict {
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
/// A sweep that is cancelled returns the rows that it finished, so fewer than there are primes.
pub fn sweep(
    operator: &Operator<Rationals>,
    primes: &[u64],
    charpoly: bool,
    context: &Context,
) -> Result<Vec<SweepRow>> {
    operator.nonzero_order()?;
    let fields = primes
        .iter()
        .map(|&p| Fp::new(p))
        .collect::<Result<Vec<_>>>()?;
    let coeffs = operator.primitive_coeffs();
    let question = if charpoly {
        Question::Charpoly
    } else {
        Question::Rank
    };
    let (workers, crossover) = plan(&coeffs, &fields, context)?;
    // A prime costs p steps up to the crossover, and about √p from there on.
    let weight = |p: u64| 100 + p.min((p as f64 * crossover).sqrt() as u64);
    context.algorithm(
        "a survey of d + 1 points modulo each prime",
        "Cartier's and Katz's theorem: Bostan and Schost (2009), Lemma 2",
        || format!("{} primes, {workers} at a time", primes.len()),
    );

    let (next, inner) = (AtomicUsize::new(0), context.quiet());
    let work = |_| {
        let mut rows = Vec::new();
        loop {
            let index = next.fetch_add(1, Relaxed);
            let Some(field) = fields.get(index) else {
                return Ok(rows);
            };
            match inner
                .check()
                .and_then(|()| row(&coeffs, field, question, &inner))
            {
                Ok(row) => rows.push((index, row)),
                Err(Error::Cancelled) => return Ok(rows),
                Err(error) => {
                    next.store(fields.len(), Relaxed);
                    return Err(error);
                }
            }
            if context.advance(weight(field.p())).is_err() {
                return Ok(rows);
            }
        }
    };
    let total = primes
        .iter()
        .fold(0, |total: u64, &p| total.saturating_add(weight(p)));
    let finished = context.stage(SWEEP_STAGE, total, || {
        (0..workers)
            .into_par_iter()
            .with_max_len(1)
            .map(work)
            .collect::<Result<Vec<_>>>()
    })?;
    let mut rows: Vec<_> = finished.into_iter().flatten().collect();
    rows.sort_unstable_by_key(|(index, _)| *index);
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}

/// `None` for a bad prime.
fn reduce(coeffs: &[Poly<Rationals>], field: &Fp) -> Result<Option<Connection>> {
    let coeffs = coeffs
        .iter()
        .map(|l| l.reduce(field))
        .collect::<Result<Vec<_>>>()?;
    Ok(coeffs
        .last()
        .filter(|lead| !lead.is_zero())
        .map(|_| Connection::of_coeffs(&coeffs)))
}

/// From the largest prime: how many primes fit in memory at once, and where giant steps begin to pay.
fn plan(coeffs: &[Poly<Rationals>], fields: &[Fp], context: &Context) -> Result<(usize, f64)> {
    let threads = rayon::current_num_threads();
    let largest = fields
        .iter()
        .max_by_key(|field| field.p())
        .map(|field| reduce(coeffs, field))
        .transpose()?
        .flatten();
    let Some(connection) =
        largest.filter(|connection| connection.size() > 1 && connection.degree() > 0)
    else {
        return Ok((threads, 0.0));
    };
    let points: Vec<_> = connection
        .ordinary_points()
        .take(connection.degree() + 1)
        .collect();
    if points.is_empty() {
        return Ok((threads, f64::INFINITY));
    }
    let route = PointValues::new(&connection, &points, &context.quiet())?.route;
    let fitting = (context.max_memory() as f64 / route.bytes()) as usize;
    Ok((
        fitting.clamp(1, threads),
        connection.field().p() as f64 * route.saving.powi(-2),
    ))
}

fn row(
    coeffs: &[Poly<Rationals>],
    field: &Fp,
    question: Question,
    context: &Context,
) -> Result<SweepRow> {
    let p = field.p();
    let Some(connection) = reduce(coeffs, field)? else {
        return Ok(SweepRow {
            p,
            verdict: Verdict::BadPrime,
            solutions: None,
            charpoly: None,
        });
    };
    let survey = Survey::of(&connection, question, context)?;
    let verdict = match survey {
        Survey { rank: 0, .. } => Verdict::Zero,
        Survey {
            is_nilpotent: true, ..
        } => Verdict::Nilpotent,
        _ => Verdict::NotNilpotent,
    };
    let charpoly = survey.charpoly.filter(|_| question == Question::Charpoly);
    Ok(SweepRow {
        p,
        verdict,
        solutions: Some(connection.size() - survey.rank),
        charpoly,
    })
}
