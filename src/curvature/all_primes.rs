//! The values of the curvature at a few integer points, modulo all primes at once.
//!
//! At an integer point a with l(a) ≠ 0, the derivatives w_n = y^(n)(a) of a solution satisfy a
//! recurrence over Z[n] whose leading coefficient is the constant l(a). Modulo p, the entry (i, j)
//! of A_p(a) is w_(p+j) for the i-th solution. So one remainder forest gives A_p(a) for every p.
//!
//! Nothing about Q is assumed of a prime. Its own bounds say whether these values decide it.

use std::ops::Range;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::Connection;
use super::findings::{Findings, Question};
use super::point_invariants::PointInvariants;
use super::point_values::PointValues;
use super::sweep::reduced;
use crate::arith::{Context, Field, Fp, Matrix, Poly, Rationals, Result};
use crate::operator::forest::{self, Forest, IntegerRecurrence, Solutions, Stop};

/// These primes are done singly, to see how many points a typical prime needs. The forest never
/// pays for smaller ones.
const TRIAL_PRIMES: [u64; 6] = [1009, 1013, 1019, 1021, 1031, 1039];

/// The growth that is assumed before the recurrences are built, in bits for each step. It is low,
/// so that an operator is turned away only if the forest cannot pay.
const LEAST_BITS_PER_STEP: f64 = 4.0;

/// The recurrences of an operator at some integer points.
pub(super) struct IntegerPoints {
    order: usize,
    points: Vec<i64>,
    recurrences: Vec<IntegerRecurrence>,
}

/// The values at the points, for the primes of one block of the forest.
pub(super) struct Block<'a> {
    points: &'a IntegerPoints,
    /// The positions of those primes.
    pub positions: Range<usize>,
    /// For each point, the state at each prime.
    states: Vec<Vec<Vec<IBig>>>,
}

/// How many derivatives below w_n the recurrence reaches.
fn lag(coeffs: &[Poly<Rationals>]) -> usize {
    let excess = |(i, l): (usize, &Poly<Rationals>)| l.len().saturating_sub(i + 1);
    coeffs.iter().enumerate().map(excess).fold(0, usize::max)
}

/// Σ l_{i,k}·n(n − 1)…(n − k + 1)·w_(n+i−k) = 0, where l_i = Σ l_{i,k}·(x − a)^k.
fn recurrence_at(coeffs: &[Poly<Rationals>], a: i64) -> IntegerRecurrence {
    let lag = lag(coeffs);
    let mut terms = vec![Poly::zero(&Rationals); lag + coeffs.len()];
    for (i, l) in coeffs.iter().enumerate() {
        let mut falling = Poly::one(&Rationals);
        for (k, c) in l.translate(&a.into()).coeffs().iter().enumerate() {
            terms[lag + i - k] = falling.scale(c) + &terms[lag + i - k];
            falling = falling * Poly::from_integers(&Rationals, &[-(k as i64), 1]);
        }
    }
    IntegerRecurrence::new(&terms)
}

impl IntegerPoints {
    /// For primitive coefficients. It takes the ordinary points near 0 where l is least, since the
    /// integers of the forest grow by the length of l(a) at each step.
    pub fn new(coeffs: &[Poly<Rationals>], count: usize) -> Self {
        let order = coeffs.len() - 1;
        let lead = |a: &i64| coeffs[order].eval(&(*a).into()).numerator().unsigned_abs();
        let near_zero = (1..).map(|k| if k % 2 == 0 { k / 2 } else { -(k / 2) });
        let ordinary = near_zero.filter(|a| !lead(a).is_zero());
        let mut points: Vec<_> = ordinary.take(2 * count).collect();
        points.sort_by_cached_key(lead);
        points.truncate(count);
        Self {
            order,
            recurrences: points.iter().map(|a| recurrence_at(coeffs, *a)).collect(),
            points,
        }
    }

    /// The points for a sweep, and how many of its first primes they serve, if that is faster than
    /// one prime at a time. The primes must rise, so that a block of them is a prefix of the rest.
    pub fn for_sweep(
        coeffs: &[Poly<Rationals>],
        fields: &[Fp],
        question: Question,
        context: &Context,
    ) -> Result<Option<(Self, usize)>> {
        let size = coeffs.len() - 1 + lag(coeffs);
        let served = |points, bits| primes_served(coeffs, fields, points, size, bits, context);
        if !fields.is_sorted_by_key(Fp::p) || served(1, LEAST_BITS_PER_STEP)? == 0 {
            return Ok(None);
        }
        let mut count = 1;
        for field in TRIAL_PRIMES.map(Fp::of_prime) {
            if let Some(connection) = reduced(coeffs, &field)?.filter(Findings::takes_points) {
                let found = Findings::of(&connection, question, 1, context)?;
                let invariants = PointInvariants::new(&connection, question, context)?;
                count = count.max(invariants.needed(found.rank, found.is_nilpotent));
            }
        }
        let points = Self::new(coeffs, count);
        let middle = fields[fields.len() / 2].p();
        let bits = points
            .recurrences
            .iter()
            .map(|one| one.bits_per_step(middle));
        let served = served(count, bits.sum::<f64>() / count as f64)?;
        Ok((served > 0).then_some((points, served)))
    }

    /// Records the choice for `explain`.
    pub fn announce(&self, primes: usize, context: &Context) {
        context.algorithm(forest::NAME, forest::SOURCE, || {
            format!(
                "products of integer matrices of size {} give the values at the points {:?} for \
                 {primes} primes at once; a prime that these do not decide is done singly",
                self.recurrences[0].order(),
                self.points
            )
        });
    }

    /// Visits rising primes a block at a time, in a stage with this name.
    pub fn run(
        &self,
        fields: &[Fp],
        stage: &'static str,
        context: &Context,
        visit: &mut dyn FnMut(&Block) -> Result<()>,
    ) -> Result<()> {
        let size = self.recurrences[0].order();
        let is_one = |k: usize| k / self.order == size - self.order + k % self.order;
        let units: Vec<_> = (0..size * self.order)
            .map(|k| u8::from(is_one(k)).into())
            .collect();
        let solutions = self.recurrences.iter().map(|recurrence| Solutions {
            recurrence,
            state: units.clone(),
        });
        let solutions: Vec<_> = solutions.collect();
        let stops = fields.iter().map(|field| Stop {
            index: field.p(),
            modulus: field.p().into(),
        });
        let stops: Vec<_> = stops.collect();
        let forest = Forest::new(&solutions, 0, &stops, context)?;
        context.stage(stage, forest.steps(), || {
            forest.run(context, &mut |positions, states| {
                visit(&Block {
                    points: self,
                    positions,
                    states,
                })
            })
        })
    }
}

impl Block<'_> {
    /// Each a with A_p(a), for the points that stay ordinary and distinct modulo the prime at this
    /// position.
    pub fn values(&self, position: usize, field: &Fp) -> Vec<(u64, Matrix<Fp>)> {
        let IntegerPoints {
            order,
            points,
            recurrences,
        } = self.points;
        let mut values: Vec<(u64, _)> = Vec::new();
        for ((a, recurrence), states) in points.iter().zip(recurrences).zip(&self.states) {
            let a = field.integer(*a);
            // The p steps have multiplied the state by l(a)^p, which is l(a) modulo p.
            let scale = field.inv(&field.reduce_integer(&recurrence.lead(0)));
            let Some(scale) = scale.filter(|_| values.iter().all(|(b, _)| a != *b)) else {
                continue;
            };
            let state = &states[position - self.positions.start];
            let last_rows = &state[state.len() - order * order..];
            let entry = |i, j| field.mul(&field.reduce_integer(&last_rows[j * order + i]), &scale);
            values.push((a, Matrix::from_fn(field, *order, *order, entry)));
        }
        values
    }
}

/// The number of first primes for which the forest saves most, with recurrences of this `size`.
/// The primes of one length in bits are costed together, by the one in their middle.
fn primes_served(
    coeffs: &[Poly<Rationals>],
    fields: &[Fp],
    points: usize,
    size: usize,
    bits_per_step: f64,
    context: &Context,
) -> Result<usize> {
    let affordable = forest::affordable_bits(points * size * size, context);
    let mut best = (0.0, 0);
    let mut singly = 0.0;
    let mut modulus_bits = 0.0;
    let mut count = 0;
    for group in fields.chunk_by(|a, b| a.p().ilog2() == b.p().ilog2()) {
        context.check()?;
        let middle = &group[group.len() / 2];
        count += group.len();
        modulus_bits += group.len() as f64 * (middle.p() as f64).log2();
        if middle.p() < TRIAL_PRIMES[0] || affordable < u64::BITS.into() {
            continue;
        }
        let Some(connection) = reduced(coeffs, middle)?.filter(Findings::takes_points) else {
            continue;
        };
        singly += group.len() as f64 * single_cost(&connection, points);
        let passes = (modulus_bits / affordable).ceil();
        let steps = group[group.len() - 1].p() as f64 * (passes + 1.0) / 2.0;
        let step = forest::cost_of_step(size, bits_per_step, modulus_bits / passes);
        let saving = singly - points as f64 * steps * step;
        if saving > best.0 {
            best = (saving, count);
        }
    }
    Ok(best.1)
}

/// The cycles that the values at so many points take for one prime.
fn single_cost(connection: &Connection, points: usize) -> f64 {
    let points: Vec<_> = connection.ordinary_points().take(points).collect();
    match points.is_empty() {
        true => 0.0,
        false => PointValues::plan(connection, &points).stepping.cost,
    }
}
