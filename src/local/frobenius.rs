//! Frobenius's method, with logarithms, for one class of exponents that differ by integers.
//!
//! Let L = Σ t^j·P_j(θ) with θ = t·d/dt, and y = Σ t^n·y_n with y_n = Σ y_(n,k)·log(t)^k/k!. On the
//! coefficients of t^n, θ acts as n + S, where (S·y_n)_k = y_(n,k+1). So L(y) = 0 means that
//! P_0(n + S)·y_n = −Σ P_j(n − j + S)·y_(n−j) for every n, with the sum over j > 0. If n is a root of
//! P_0 of multiplicity μ, then P_0(n + S) is S^μ times a unit. The equation then gives y_(n,k) for
//! k ≥ μ, and leaves the first μ free. Those are the leading monomials of the basis.
//!
//! S commutes with L. So the recurrence is run only for the highest leading monomial at each
//! exponent, and the other solutions come from those by S.

use std::collections::VecDeque;

use super::expansion::transposed;
use crate::arith::poly::max_len;
use crate::arith::{Context, Error, Extension, Field, Poly, Result, parallel};

/// From this index on, the growth of the terms so far is used to foretell the memory of all.
const FORECAST_INDEX: u64 = 128;

/// A root of the indicial polynomial P_0 among the natural numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub index: u64,
    pub multiplicity: usize,
}

/// For each start and then each k below its multiplicity, the solution with the leading monomial
/// t^index·log(t)^k/k!. It is given by the series that multiply the powers log(t)^k/k! that it has,
/// each divided by t^index and cut after `len` terms. The starts are rising, and the first is 0.
pub(super) fn solutions<K: Field>(
    form: &[Poly<Extension<K>>],
    starts: &[Start],
    len: usize,
    context: &Context,
) -> Result<Vec<Vec<Poly<Extension<K>>>>> {
    let field = form[0].field();
    if field.degree() > 1 {
        return Equations::new(form, starts, &extension_denominator, context)?.basis(len, context);
    }
    let in_base: Vec<_> = form.iter().map(|row| field.component(row, 0)).collect();
    let basis = Equations::new(&in_base, starts, &denominator, context)?.basis(len, context)?;
    let embedded =
        |series: Vec<Poly<K>>| series.into_iter().map(|f| field.embed_poly(&f)).collect();
    Ok(basis.into_iter().map(embedded).collect())
}

/// Whether one of the [`solutions`] has a logarithm. The search stops at the first.
pub(super) fn has_logarithm<K: Field>(
    form: &[Poly<Extension<K>>],
    starts: &[Start],
    context: &Context,
) -> Result<bool> {
    let field = form[0].field();
    if field.degree() > 1 {
        return Equations::new(form, starts, &extension_denominator, context)?
            .has_logarithm(context);
    }
    let in_base: Vec<_> = form.iter().map(|row| field.component(row, 0)).collect();
    Equations::new(&in_base, starts, &denominator, context)?.has_logarithm(context)
}

/// Over Q, the least common denominator. Modulo p it is 1.
fn denominator<K: Field>(field: &K, values: &[K::Elem]) -> K::Elem {
    if field.characteristic() != 0 {
        return field.one();
    }
    let with_one = Poly::new(field, [values, &[field.one()]].concat());
    field.inv(&field.content(&[with_one])).expect("1 is not 0")
}

/// The common denominator of all coordinates.
fn extension_denominator<K: Field>(field: &Extension<K>, values: &[Poly<K>]) -> Poly<K> {
    let coordinates: Vec<_> = values.iter().flat_map(Poly::coeffs).cloned().collect();
    field.embed(denominator(field.base(), &coordinates))
}

type Denominator<'a, F> = &'a dyn Fn(&F, &[<F as Field>::Elem]) -> <F as Field>::Elem;

/// The equations on the y_n. Over Q their coefficients are integers.
struct Equations<'a, F: Field> {
    field: F,
    starts: &'a [Start],
    /// The j such that P_j is not zero, rising from 0.
    lags: Vec<usize>,
    /// Item d lists the coefficients of n^d·S^i in P_j(n − j + S), by i and then by j.
    table: Vec<Vec<F::Elem>>,
    denominator: Denominator<'a, F>,
}

/// A solution that is being unrolled. Its last terms share one denominator, so that a step over Q
/// multiplies long integers only by short ones, and takes no gcd of two long ones.
struct Run<F: Field> {
    start: u64,
    /// The first index whose term is not needed.
    end: u64,
    /// For each power of the logarithm, the numerators of the last terms, with the latest first.
    window: Vec<VecDeque<F::Elem>>,
    bottom: F::Elem,
    /// The numerators and the denominator of each term that is wanted.
    terms: Vec<(Vec<F::Elem>, F::Elem)>,
    /// The term at each start, as a polynomial whose coefficient k is y_(n,k).
    at_starts: Vec<Poly<F>>,
}

/// A solution, as far as it is wanted.
#[derive(Clone)]
struct Solution<F: Field> {
    series: Vec<Poly<F>>,
    /// As in [`Run`]. A new power of the logarithm can only appear in these terms.
    at_starts: Vec<Poly<F>>,
}

impl<'a, F: Field> Equations<'a, F> {
    fn new(
        form: &[Poly<F>],
        starts: &'a [Start],
        denominator: Denominator<'a, F>,
        context: &Context,
    ) -> Result<Self> {
        let field = form[0].field();
        let lags: Vec<_> = (0..form.len()).filter(|&j| !form[j].is_zero()).collect();
        let coeffs: Vec<_> = form.iter().flat_map(Poly::coeffs).cloned().collect();
        let scale = denominator(field, &coeffs);
        let shifted = |&j: &usize| {
            context.check()?;
            Ok(form[j].scale(&scale).translate(&field.integer(-(j as i64))))
        };
        let rows = lags.iter().map(shifted).collect::<Result<Vec<_>>>()?;
        let len = max_len(&rows);
        let logarithms: usize = starts.iter().map(|start| start.multiplicity).sum();
        let bytes: usize = rows.iter().map(Poly::bytes).sum();
        context.reserve(bytes as f64 * logarithms as f64, "this recurrence", None)?;
        // In round d, item i is binomial(d + i, i).
        let mut binomials = vec![field.one(); logarithms + 1];
        let mut table = Vec::new();
        for d in 0..len {
            context.check()?;
            let mut entries = Vec::new();
            for (i, binomial) in binomials.iter().enumerate().take(len - d) {
                entries.extend(
                    rows.iter()
                        .map(|row| field.mul(&row.coeff(d + i), binomial)),
                );
            }
            table.push(entries);
            for i in 1..binomials.len() {
                binomials[i] = field.add(&binomials[i], &binomials[i - 1]);
            }
        }
        Ok(Self {
            field: field.clone(),
            starts,
            lags,
            table,
            denominator,
        })
    }

    /// The coefficients of S^i in the P_j(n − j + S), by i < `count` and then by j.
    fn weights(&self, n: u64, count: usize) -> Vec<F::Elem> {
        let field = &self.field;
        let mut weights = vec![field.zero(); count * self.lags.len()];
        let n = field.integer(n as i64);
        let mut power = field.one();
        for entries in &self.table {
            let len = entries.len().min(weights.len());
            field.add_scaled(&mut weights, &entries[..len], &power);
            power = field.mul(&power, &n);
        }
        weights
    }

    fn has_logarithm(&self, context: &Context) -> Result<bool> {
        let has_one = |runs: &[Run<F>]| runs.iter().any(|run| run.window.len() > 1);
        Ok(has_one(&self.unroll(0, has_one, context)?))
    }

    fn basis(&self, len: usize, context: &Context) -> Result<Vec<Vec<Poly<F>>>> {
        let runs = self.unroll(len, |_| false, context)?;
        context.stage("reducing the terms", 0, || {
            let highest = runs.into_iter().map(|run| self.reduced(run, context));
            let highest = highest.collect::<Result<Vec<_>>>()?;
            let mut basis = Vec::new();
            for (own, start) in self.starts.iter().enumerate() {
                let mut chain = vec![highest[own].clone()];
                for k in 1..start.multiplicity {
                    chain.push(self.lowered(&chain[k - 1], own, &highest, len, context)?);
                }
                basis.extend(chain.into_iter().rev().map(|solution| solution.series));
            }
            Ok(basis)
        })
    }

    /// Runs the solution with the highest leading monomial at each start, until `is_enough` holds
    /// or it has `len` terms and has passed the last start.
    fn unroll(
        &self,
        len: usize,
        is_enough: impl Fn(&[Run<F>]) -> bool,
        context: &Context,
    ) -> Result<Vec<Run<F>>> {
        let field = &self.field;
        let last = self.starts[self.starts.len() - 1].index;
        let mut runs: Vec<_> = self.starts.iter().map(|s| self.run(s.index, len)).collect();
        if self.lags.len() == 1 {
            // For Euler's equation each solution is its leading monomial, however far they are apart.
            for (own, (run, start)) in runs.iter_mut().zip(self.starts).enumerate() {
                self.push(run, self.leading_term(start), Some(own), len);
            }
            return Ok(runs);
        }
        let horizon = runs[runs.len() - 1].end;
        let what = match last > len as u64 {
            true => format!("a series from one exponent to another that is {last} terms further"),
            false => "a series of this length".into(),
        };
        let mut forecast = Forecast::default();
        let least = horizon as f64 * field.bytes(&field.one()) as f64;
        context.reserve(least * runs.len() as f64, &what, None)?;
        context.stage("Frobenius's recurrence", horizon, || {
            for n in 0..horizon {
                let at = self.starts.iter().position(|start| start.index == n);
                let free = at.map_or(0, |at| self.starts[at].multiplicity);
                let count = runs.iter().map(|run| run.window.len()).fold(1, usize::max);
                let weights = self.weights(n, free + count);
                let unit = weights.iter().step_by(self.lags.len()).skip(free);
                let unit = Poly::new(field, unit.map(|c| field.neg(c)).collect());
                let inverse = unit.inverse_series(count).ok_or_else(|| {
                    Error::Domain(format!(
                        "modulo {}, the term of index {n} of a local solution divides by zero",
                        field.characteristic()
                    ))
                })?;
                for run in runs
                    .iter_mut()
                    .filter(|run| (run.start..run.end).contains(&n))
                {
                    let term = match at.filter(|_| run.start == n) {
                        Some(own) => self.leading_term(&self.starts[own]),
                        None => self.next_term(run, &weights, &inverse, free),
                    };
                    let bytes = term
                        .iter()
                        .map(|c| field.bytes(c) + field.bytes(&run.bottom));
                    forecast.bytes += bytes.sum::<usize>() as f64;
                    self.push(run, term, at, len);
                }
                if is_enough(&runs) {
                    break;
                }
                if n >= FORECAST_INDEX && n.is_power_of_two() {
                    context.reserve(forecast.at_ratio(horizon as f64 / n as f64), &what, None)?;
                }
                context.advance(1)?;
            }
            Ok(runs)
        })
    }

    fn run(&self, start: u64, len: usize) -> Run<F> {
        let last = self.starts[self.starts.len() - 1].index;
        Run {
            start,
            end: start.saturating_add(len as u64).max(last + 1),
            window: Vec::new(),
            bottom: self.field.one(),
            terms: Vec::new(),
            at_starts: vec![Poly::zero(&self.field); self.starts.len()],
        }
    }

    fn leading_term(&self, start: &Start) -> Vec<F::Elem> {
        Poly::monomial(&self.field, self.field.one(), start.multiplicity - 1).into_coeffs()
    }

    /// The next y_n times the denominator of the run. `inverse` is that of −P_0(n + S)/S^`free`.
    fn next_term(
        &self,
        run: &Run<F>,
        weights: &[F::Elem],
        inverse: &Poly<F>,
        free: usize,
    ) -> Vec<F::Elem> {
        let field = &self.field;
        let count = run.window.len();
        let sum = |k: usize| {
            let by_power = weights.chunks(self.lags.len()).zip(&run.window[k..]);
            field.dot_product(by_power.flat_map(|(weights, terms)| {
                let earlier = self.lags[1..].iter().map(|lag| &terms[lag - 1]);
                weights[1..].iter().zip(earlier)
            }))
        };
        let sums: Vec<_> = (0..count).map(sum).collect();
        let solved = (0..count).map(|k| field.dot_product(inverse.coeffs().iter().zip(&sums[k..])));
        let term = std::iter::repeat_n(field.zero(), free).chain(solved);
        Poly::new(field, term.collect()).into_coeffs()
    }

    /// Appends a term that is given times the denominator of the run, which grows if it must.
    fn push(&self, run: &mut Run<F>, mut term: Vec<F::Elem>, at_start: Option<usize>, len: usize) {
        let field = &self.field;
        let factor = (self.denominator)(field, &term);
        if factor != field.one() {
            let numerators = run.window.iter_mut().flatten().chain(&mut term);
            for value in numerators.chain([&mut run.bottom]) {
                *value = field.mul(value, &factor);
            }
        }
        if let Some(at) = at_start {
            let scale = field.inv(&run.bottom).expect("a denominator is not zero");
            run.at_starts[at] = Poly::new(field, term.clone()).scale(&scale);
        }
        if run.terms.len() < len {
            run.terms.push((term.clone(), run.bottom.clone()));
        }
        let width = self.lags[self.lags.len() - 1];
        let count = run.window.len().max(term.len());
        run.window
            .resize_with(count, || vec![field.zero(); width].into());
        term.resize(count, field.zero());
        for (terms, value) in run.window.iter_mut().zip(term) {
            terms.pop_back();
            terms.push_front(value);
        }
    }

    /// The terms of a run in lowest terms.
    fn reduced(&self, run: Run<F>, context: &Context) -> Result<Solution<F>> {
        let field = &self.field;
        let terms = parallel::try_map(run.terms, |(numerators, bottom)| {
            context.check()?;
            let term = Poly::new(field, numerators);
            Ok(match bottom == field.one() {
                true => term,
                false => term.scale(&field.inv(&bottom).expect("a denominator is not zero")),
            })
        })?;
        let mut series = transposed(field, &terms);
        series.resize(max_len(&run.at_starts), Poly::zero(field));
        Ok(Solution {
            series,
            at_starts: run.at_starts,
        })
    }

    /// The solution whose leading monomial has one logarithm less than that of `solution`, which
    /// begins at the start of position `own`. It is S·`solution`, less the multiples of the
    /// `highest` solutions at the later starts that take their leading monomials out of it.
    fn lowered(
        &self,
        solution: &Solution<F>,
        own: usize,
        highest: &[Solution<F>],
        len: usize,
        context: &Context,
    ) -> Result<Solution<F>> {
        let bytes: usize = solution.series.iter().map(Poly::bytes).sum();
        let copies = solution.series.len() as f64;
        context.reserve(copies * bytes as f64, "a series of this length", None)?;
        let mut series = solution.series[1..].to_vec();
        let mut at_starts: Vec<_> = solution.at_starts.iter().map(|y| y.shift_down(1)).collect();
        for (later, start) in self.starts.iter().enumerate().skip(own + 1) {
            let weight = at_starts[later].coeff(start.multiplicity - 1);
            if self.field.is_zero(&weight) {
                continue;
            }
            let other = &highest[later];
            for (term, theirs) in at_starts.iter_mut().zip(&other.at_starts) {
                *term = &*term - &theirs.scale(&weight);
            }
            let gap = (start.index - self.starts[own].index).min(len as u64) as usize;
            series.resize(
                series.len().max(other.series.len()),
                Poly::zero(&self.field),
            );
            parallel::try_map(series.iter_mut().zip(&other.series), |(ours, theirs)| {
                *ours = &*ours - &theirs.truncate(len - gap).scale(&weight).shift_up(gap);
                context.check()
            })?;
        }
        series.truncate(max_len(&at_starts));
        Ok(Solution { series, at_starts })
    }
}

/// The memory of the terms so far, and what it was at half of the index.
#[derive(Default)]
struct Forecast {
    bytes: f64,
    at_half: f64,
}

impl Forecast {
    /// The memory at `ratio` times the index, if it goes on growing as it did since the last call,
    /// which was at half of the index. The growth is at least linear and about quadratic at most.
    fn at_ratio(&mut self, ratio: f64) -> f64 {
        let growth = match std::mem::replace(&mut self.at_half, self.bytes) {
            0.0 => 1.0,
            at_half => (self.bytes / at_half).log2().clamp(1.0, 2.0),
        };
        self.bytes * ratio.powf(growth)
    }
}
