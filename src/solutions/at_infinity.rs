//! The recurrence on the coefficients of a polynomial solution, run from the top degree down.
//!
//! It has period p. Its leading coefficient is the indicial polynomial at infinity, whose roots are
//! the degrees modulo p that a solution can have. At a root the coefficient is a free parameter, and
//! the equation is a condition on those above. No point needs to be ordinary.

use super::{band, staircase};
use crate::arith::fp::roots;
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};
use crate::operator::{FallingFactorials, Recurrence};

/// The recurrence Σ q_j(k)·v_(k+j) = 0 over j ≤ m, where v_(k+m) is the coefficient of x^(p−1−k).
pub(super) struct RecurrenceAtInfinity {
    pub field: Fp,
    /// The coefficients l_0, …, l_r of the operator, without those of D^p and above.
    pub coeffs: Vec<Poly<Fp>>,
    /// The coefficients q_0, …, q_m of the recurrence.
    pub terms: Vec<Poly<Fp>>,
    /// The k in 0..p with q_m(k) = 0, rising, and so by falling degree.
    pub free: Vec<u64>,
    /// The most by which the operator raises the degree of a polynomial.
    rise: i64,
}

/// The initial values from which the recurrence unrolls one monic solution.
pub(super) struct Seed {
    /// The k of the leading coefficient, in the first period.
    pub start: u64,
    /// For each period from the top, the m coefficients above it and then its parameters.
    pub periods: Vec<Vec<u64>>,
}

impl Seed {
    pub fn degree(&self, p: u64) -> u128 {
        self.periods.len() as u128 * p as u128 - 1 - self.start as u128
    }
}

impl RecurrenceAtInfinity {
    /// The recurrence of the operator with the polynomial coefficients l_0, …, l_r.
    pub fn new(mut coeffs: Vec<Poly<Fp>>, context: &Context) -> Result<Self> {
        let field = *coeffs[0].field();
        // D^p is zero on F_p(x).
        coeffs.truncate(field.p().min(coeffs.len() as u64) as usize);
        coeffs.truncate(coeffs.iter().rposition(|l| !l.is_zero()).unwrap_or(0) + 1);
        let shifts = |end: fn(&Poly<Fp>) -> Option<usize>| {
            let terms = coeffs.iter().zip(0..);
            terms.filter_map(move |(l, i)| Some(end(l)? as i64 - i))
        };
        let rise = shifts(Poly::degree).max().unwrap_or(0);
        let width = rise - shifts(Poly::valuation).min().unwrap_or(0);
        let words = (width + 1) as f64 * (coeffs.len() + 8) as f64;
        context.reserve(8.0 * words, "the recurrence of this operator", None)?;
        let basis = FallingFactorials::new(&field, coeffs.len(), context)?;
        // The terms x^(i+shift)·D^i take x^n to a multiple of x^(n+shift), here for n = gap − 1 − k.
        let term = |gap: i64| {
            context.check()?;
            let weight = |(l, i): (&Poly<Fp>, i64)| {
                usize::try_from(rise - gap + i).map_or(0, |k| l.coeff(k))
            };
            let weights = Poly::new(&field, coeffs.iter().zip(0..).map(weight).collect());
            let in_n = basis.expand(weights.coeffs());
            Ok(in_n.translate(&field.integer(gap - 1)).reflected())
        };
        let terms = (0..=width).rev().map(term).collect::<Result<Vec<_>>>()?;
        let free = match &terms[width as usize] {
            lead if lead.is_zero() => (0..field.p()).collect(),
            lead => roots(lead, context)?,
        };
        Ok(Self {
            field,
            coeffs,
            terms,
            free,
            rise,
        })
    }

    /// The order m of the recurrence, which is the length of a state.
    pub fn width(&self) -> usize {
        self.terms.len() - 1
    }

    /// The degrees modulo p that a solution can have, rising.
    pub fn degrees(&self) -> impl Iterator<Item = u64> {
        self.free.iter().rev().map(|k| self.field.p() - 1 - k)
    }

    /// The reduced echelon basis of the solutions of degree at most `bound`, which is below p.
    /// Only the parameters are carried, and only from the largest possible degree down.
    pub fn seeds_up_to(&self, bound: u64, context: &Context) -> Result<Vec<Seed>> {
        let (count, width) = (self.degrees().filter(|&n| n <= bound).count(), self.width());
        let free = &self.free[self.free.len() - count..];
        let Some(&start) = free.first() else {
            return Ok(Vec::new());
        };
        let reached = (self.field.p() - start).min(width as u64) as usize;
        let words = (width + count) as f64 * (reached + 6 * count) as f64;
        context.reserve(8.0 * words, "the search for solutions", None)?;
        let run = self.run(start, free, 0, context)?;
        let low = Matrix::from_fn(&self.field, reached, count, |i, j| {
            run[(width - reached + i, j)]
        });
        let left = &self.end(reached) * &low;
        // With the columns by rising degree, the kernel comes out in reduced echelon form.
        let system = Matrix::from_fn(&self.field, count + left.rows(), count, |i, j| {
            let j = count - 1 - j;
            i.checked_sub(count)
                .map_or_else(|| run[(width + i, j)], |i| left[(i, j)])
        });
        let seed = |mut parameters: Vec<u64>| {
            parameters.resize(width + self.free.len(), 0);
            parameters.reverse();
            self.seed(vec![parameters])
        };
        Ok(system.kernel(context)?.into_iter().map(seed).collect())
    }

    /// A basis over F_p[x^p] by rising degree, each of least degree in its class modulo p.
    pub fn seeds(&self, context: &Context) -> Result<Vec<Seed>> {
        let width = self.width();
        let bytes = staircase::bytes(width, self.free.len());
        context.reserve(bytes, "the search for solutions", None)?;
        let period = self.run(0, &self.free, width, context)?;
        let basis = staircase::kernel(&period, &self.end(width), context)?;
        let seed = |parameters: &Vec<u64>| self.seed(staircase::inputs(&period, width, parameters));
        let mut seeds: Vec<_> = basis.iter().map(seed).collect();
        seeds.sort_by_key(|seed| seed.degree(self.field.p()));
        Ok(seeds)
    }

    fn seed(&self, periods: Vec<Vec<u64>>) -> Seed {
        let lead = periods[0][self.width()..].iter().position(|&c| c != 0);
        Seed {
            start: self.free[lead.expect("a solution is not zero")],
            periods,
        }
    }

    /// The equations that remain once the constant term is known. Their unknowns are the lowest
    /// `len` coefficients, by falling degree.
    fn end(&self, len: usize) -> Matrix<Fp> {
        let degrees = (0..len).rev().map(|n| n as i64);
        let lowest = (self.rise - self.width() as i64).max(0);
        band::block(&self.coeffs, lowest..self.rise, degrees)
    }

    /// Runs from k = `start` to p, through the roots `free`. The columns are the first `states`
    /// entries of the first state, then the parameters; the rows the last state, then the conditions.
    fn run(
        &self,
        start: u64,
        free: &[u64],
        states: usize,
        context: &Context,
    ) -> Result<Matrix<Fp>> {
        let field = &self.field;
        let width = self.width();
        let cols = states + free.len();
        let recurrence = Recurrence::new(self.terms.clone());
        let stepping = |steps| recurrence.stepping(cols, steps, 1);
        let starts = [start].into_iter().chain(free.iter().map(|k| k + 1));
        let stretches: Vec<_> = starts
            .zip(free.iter().copied().chain([field.p()]))
            .collect();
        if width > 0 {
            let longest = stretches
                .iter()
                .map(|(from, to)| to - from)
                .fold(0, u64::max);
            stepping(longest).reserve(None, context)?;
            stepping(longest).announce(longest, context);
        }
        let mut state = Matrix::from_fn(field, width, cols, |i, j| u64::from(i == j && j < states));
        let mut conditions = Vec::new();
        context.stage("running the recurrence", field.p() - start, || {
            for (j, &(from, k)) in stretches.iter().enumerate() {
                if width > 0 && from < k {
                    let all = [(&recurrence, &state)];
                    state =
                        Recurrence::advance_all(&all, from, k - from, stepping(k - from), context)?
                            .swap_remove(0);
                }
                if k == field.p() {
                    break;
                }
                let weights = Matrix::from_fn(field, 1, width, |_, i| self.terms[i].eval(&k));
                conditions.extend_from_slice((&weights * &state).entries());
                state = Matrix::from_fn(field, width, cols, |i, col| match i + 1 {
                    next if next < width => state[(next, col)],
                    _ => u64::from(col == states + j),
                });
                context.advance(1)?;
            }
            Ok(())
        })?;
        let entries = [state.entries(), &conditions].concat();
        Ok(Matrix::from_entries(
            field,
            width + free.len(),
            cols,
            entries,
        ))
    }

    /// Records the recurrence for `explain`, if it is short.
    pub fn show(&self, context: &Context) {
        if self.width() > 0 && self.width().max(self.coeffs.len()) <= band::SHOWN_WIDTH {
            context.show(|| {
                let label = format!(
                    "the recurrence, whose term n + {} is the coefficient of degree p - 1 - n",
                    self.width()
                );
                (label, Recurrence::new(self.terms.clone()))
            });
        }
    }
}
