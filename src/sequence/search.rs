//! Which orders and degrees a guess modulo p tries, and in what sequence.
//!
//! One approximant basis covers every degree that the terms allow at an order. A coarse ladder of
//! orders finds most equations, since a higher order shows their multiples. The orders between its
//! rungs come last: they find an equation that needs nearly all the terms.

use super::ansatz::{Evidence, Form, SURPLUS, Series};
use super::equation::Kind;
use super::guess::{Fit, Guess, Limits, Size};
use crate::arith::{Context, Fp, Poly, Result};

/// Unless it is told how far, the search goes to the square root of the number of terms, and at
/// least to this order.
const DEFAULT_ORDER: usize = 40;

/// Between the rungs, the order r is followed by r + 1 + r·N/this, for N terms. So up to about
/// 3000 terms no order is left out.
const THINNING_TERMS: u64 = 160_000;

/// Powers of θ reach operators whose degree is higher by their order. A lower order than the one
/// found is sought in them only if the degree is within this many times the order.
const EULER_DEGREES_PER_ORDER: usize = 8;

/// One linear system.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    form: Form,
    order: usize,
    /// In x^stride.
    degree: usize,
}

/// An equation that fits, and the system that it came from.
pub(super) struct Found {
    pub coeffs: Vec<Poly<Fp>>,
    pub trial: Trial,
    evidence: Evidence,
    solutions: usize,
}

/// An equation that fits only the terms before some index, and the system that it came from.
pub(super) struct NearFit {
    pub coeffs: Vec<Poly<Fp>>,
    pub trial: Trial,
    /// The index of the first term that it does not fit.
    pub misfit: usize,
}

pub(super) struct Search<'a> {
    kind: Kind,
    terms: &'a [u64],
    series: Series,
    limits: Limits,
    context: &'a Context,
    /// The orders that were tried, each with a group of forms.
    tried: Vec<(usize, usize)>,
    ruled_out: Vec<Size>,
    /// Among the equations that did not fit all terms, the one that fitted the most.
    pub near_fit: Option<NearFit>,
    /// The smallest polynomial so far that fits all terms, or nearly all. Only a smaller one counts.
    rival: Option<Size>,
}

/// The highest order to try on so many terms, unless the caller names one.
pub(super) fn default_order(len: usize) -> usize {
    DEFAULT_ORDER.max(len.isqrt())
}

/// The ladder of orders 1, 2, 3, 4, 6, 8, 12, …, which ends at `top`.
pub(super) fn rungs(top: usize) -> Vec<usize> {
    let all = (0..usize::BITS - 2).flat_map(|k| [1 << k, 3 << k >> 1]);
    all.skip(1).take_while(|r| *r < top).chain([top]).collect()
}

fn unknowns(size: Size) -> usize {
    (size.order + 1) * (size.degree + 1)
}

fn degree(coeffs: &[Poly<Fp>]) -> usize {
    coeffs.iter().filter_map(Poly::degree).max().unwrap_or(0)
}

impl<'a> Search<'a> {
    /// `None` if all terms are zero.
    pub fn new(
        kind: Kind,
        field: &Fp,
        terms: &'a [u64],
        limits: Limits,
        context: &'a Context,
    ) -> Option<Self> {
        Some(Self {
            kind,
            terms,
            series: Series::new(field, terms)?,
            limits,
            context,
            tried: Vec::new(),
            ruled_out: Vec::new(),
            near_fit: None,
            rival: None,
        })
    }

    /// The equation of least order that the search comes upon.
    pub fn run(&mut self) -> Result<Option<Found>> {
        let top = self.max_order()?;
        let rungs = rungs(top);
        let len = self.series.terms.len() as u64;
        let next = |r: &usize| Some(r + 1 + (*r as u64 * len / THINNING_TERMS) as usize);
        let between = std::iter::successors(Some(1), next).take_while(|r| *r < top);
        let coarse = [0, 1]
            .into_iter()
            .flat_map(|group| rungs.iter().map(move |r| (*r, group, true)));
        let fine = between.flat_map(|r| [(r, 0, false), (r, 1, false)]);
        let mut smallest = None;
        for (order, group, is_rung) in coarse.chain(fine).filter(|_| top > 0) {
            // A higher order with the same degree covers this one.
            if !self.may_beat_rival(order)
                || !is_rung
                    && self.max_degree(order, group)? == self.max_degree(order + 1, group)?
            {
                continue;
            }
            match self.attempt(order, group)? {
                Some(found) if self.has_rivals() => smallest = Some(found),
                Some(found) => return self.lowered(found, top).map(Some),
                // Whatever fits these last few terms is made for them, and nothing confirms it.
                None if !self.has_rivals() && self.misfit().is_some_and(|n| self.is_late(n)) => {
                    break;
                }
                None => {}
            }
        }
        Ok(smallest)
    }

    fn misfit(&self) -> Option<usize> {
        self.near_fit.as_ref().map(|near| near.misfit)
    }

    fn is_late(&self, index: usize) -> bool {
        self.terms.len() - index <= SURPLUS * self.series.stride
    }

    /// Past p terms, a series such as y = A(x)·y(x^p) is very close to roots of polynomials of low
    /// degree in T. So the search goes on after a find, for one with fewer coefficients.
    fn has_rivals(&self) -> bool {
        self.kind == Kind::Algebraic && self.terms.len() as u64 > self.series.field.p()
    }

    /// The largest degree in x of an equation of this order that is smaller than the rival.
    fn degree_below_rival(&self, order: usize) -> Option<usize> {
        self.rival.map_or(Some(usize::MAX), |rival| {
            ((unknowns(rival) - 1) / (order + 1)).checked_sub(1)
        })
    }

    /// Two coprime polynomials share a root only as far as the degree of their resultant.
    fn may_beat_rival(&self, order: usize) -> bool {
        self.rival.is_none_or(|rival| {
            self.degree_below_rival(order).is_some_and(|degree| {
                let resultant = rival.order * degree + order * rival.degree;
                self.is_late(resultant.min(self.terms.len()))
            })
        })
    }

    /// The outcome, with this equation for the one found.
    pub fn outcome<T>(self, found: Option<(Found, T)>) -> Result<Guess<T>> {
        let fit = match found {
            Some((found, equation)) => Some(Fit {
                equation,
                evidence: self.own_evidence(&found.coeffs)?.unwrap_or(found.evidence),
            }),
            None => None,
        };
        let covers = |a: &Size, b: &Size| a != b && a.order >= b.order && a.degree >= b.degree;
        let is_corner = |size: &Size| !self.ruled_out.iter().any(|other| covers(other, size));
        let mut ruled_out: Vec<_> = self.ruled_out.iter().copied().filter(is_corner).collect();
        ruled_out.sort_by_key(|size| size.order);
        Ok(Guess {
            misfit: self.misfit().filter(|_| fit.is_none()),
            fit,
            ruled_out,
        })
    }

    /// The highest order to try, or 0 if the terms allow none.
    fn max_order(&self) -> Result<usize> {
        let len = self.series.terms.len();
        let wanted = self.limits.order.unwrap_or(default_order(len));
        let mut top = wanted.min(self.terms.len().saturating_sub(SURPLUS + 1));
        if self.kind == Kind::Differential {
            // D^p kills every series.
            top = (top as u64).min(self.series.field.p() - 1) as usize;
            top = top.min(len.saturating_sub(SURPLUS + 1));
        }
        self.context.check()?;
        Ok(top)
    }

    /// The largest degree that the first form of a group allows at an order.
    fn max_degree(&self, order: usize, group: usize) -> Result<Option<usize>> {
        let Some(&form) = self.kind.forms(&self.series, order)[group].first() else {
            return Ok(None);
        };
        Ok(self.trial(form, order)?.map(|trial| trial.degree))
    }

    /// The largest system of this form and order.
    fn trial(&self, form: Form, order: usize) -> Result<Option<Trial>> {
        let degree = self.series.ansatz(form, order, self.context)?.max_degree();
        let limit = self.degree_limit(order);
        Ok(degree.zip(limit).map(|(degree, limit)| Trial {
            form,
            order,
            degree: degree.min(limit / self.series.stride),
        }))
    }

    fn degree_limit(&self, order: usize) -> Option<usize> {
        let asked = self.limits.degree.unwrap_or(usize::MAX);
        self.degree_below_rival(order).min(Some(asked))
    }

    /// Tries a group of forms at an order, unless that was done.
    fn attempt(&mut self, order: usize, group: usize) -> Result<Option<Found>> {
        if self.tried.contains(&(order, group)) {
            return Ok(None);
        }
        self.tried.push((order, group));
        let (stride, valuation) = (self.series.stride, self.series.valuation);
        let mut excluded = Some(self.limits.degree.unwrap_or(usize::MAX)).filter(|_| group == 0);
        for &form in &self.kind.forms(&self.series, order)[group] {
            let Some(trial) = self.trial(form, order)? else {
                excluded = None;
                continue;
            };
            let (solutions, found) = self.solve(trial)?;
            if found.is_some() {
                return Ok(found);
            }
            // The equation of g has a higher degree than that of y, by this much at most.
            let lost = if form == Form::Powers {
                order * valuation
            } else {
                0
            };
            // A part of it in one class modulo the stride may hold for one term of g less.
            let lost = match self.kind {
                Kind::Algebraic if stride > 1 => lost + stride,
                _ => lost,
            };
            let reached = (stride * trial.degree + stride - 1).checked_sub(lost);
            excluded = excluded.min(reached).filter(|_| solutions == 0);
        }
        self.ruled_out
            .extend(excluded.map(|degree| Size { order, degree }));
        Ok(None)
    }

    /// How many independent solutions a system has, and the equation that they yield.
    pub fn solve(&mut self, trial: Trial) -> Result<(usize, Option<Found>)> {
        let context = self.context;
        let ansatz = self.series.ansatz(trial.form, trial.order, context)?;
        let solutions = ansatz.solve(trial.degree, context)?;
        let (mut credible, mut doubtful, mut witness) = (Vec::new(), Vec::new(), None);
        for solution in &solutions {
            context.check()?;
            let coeffs = ansatz.equation(solution);
            let is_within = self
                .limits
                .degree
                .is_none_or(|limit| degree(&coeffs) <= limit);
            match ansatz.evidence(solution).filter(|_| is_within) {
                Some(evidence) => {
                    witness.get_or_insert(evidence);
                    credible.push((coeffs, evidence));
                }
                None => doubtful.push(coeffs),
            }
        }
        context.note(|| self.describe(trial, solutions.len(), credible.len()));
        let Some(evidence) = witness else {
            return Ok((solutions.len(), None));
        };
        let mut all: Vec<_> = credible.iter().map(|(coeffs, _)| coeffs.clone()).collect();
        let mut candidates = Vec::new();
        match self.kind {
            // A solution by chance spoils the divisor, and then each solution stands for itself.
            Kind::Differential if all.len() > 1 => {
                candidates.extend(
                    credible
                        .into_iter()
                        .map(|(coeffs, own)| (vec![coeffs], own)),
                );
            }
            Kind::Differential => {}
            // An irreducible factor that fits is a solution too, so the divisor of all is irreducible.
            Kind::Algebraic => {
                all.extend(doubtful);
                // If two polynomials fit, it is 1, and the solutions of least degree tell the smaller.
                let least = all.iter().map(|coeffs| degree(coeffs)).min();
                let mut lowest = all.clone();
                lowest.retain(|coeffs| Some(degree(coeffs)) == least);
                let is_credible = credible.iter().find(|(coeffs, _)| lowest.contains(coeffs));
                let own = is_credible.filter(|_| self.has_rivals() && lowest.len() < all.len());
                candidates.extend(own.map(|(_, own)| (lowest, *own)));
            }
        }
        for (equations, evidence) in [(all, evidence)].into_iter().chain(candidates) {
            let coeffs = context.stage("common divisor of the solutions", 0, || {
                self.kind.divisor(equations, &context.quiet())
            })?;
            if coeffs.len() < 2 {
                continue;
            }
            let size = Size {
                order: coeffs.len() - 1,
                degree: degree(&coeffs),
            };
            if self
                .rival
                .is_some_and(|rival| unknowns(rival) <= unknowns(size))
            {
                continue;
            }
            let misfit = self.kind.misfit(&coeffs, self.terms, context)?;
            if self.has_rivals() && misfit.is_none_or(|index| self.is_late(index)) {
                self.rival = Some(size);
            }
            let Some(index) = misfit else {
                let degree = solutions
                    .iter()
                    .map(|solution| degree(solution))
                    .fold(0, usize::max);
                let found = Found {
                    coeffs,
                    trial: Trial { degree, ..trial },
                    evidence,
                    solutions: solutions.len(),
                };
                return Ok((solutions.len(), Some(found)));
            };
            context.note(|| format!("their divisor does not fit the term of index {index}"));
            if index > self.misfit().unwrap_or(0) {
                self.near_fit = Some(NearFit {
                    coeffs,
                    trial,
                    misfit: index,
                });
            }
            if self.is_late(index) {
                break;
            }
        }
        Ok((solutions.len(), None))
    }

    /// Looks for a lower order than that of an operator, until there is none to see.
    fn lowered(&mut self, mut found: Found, top: usize) -> Result<Found> {
        while self.kind == Kind::Differential && found.coeffs.len() > 2 {
            let order = found.coeffs.len() - 1;
            let is_short = self.series.terms.len() <= EULER_DEGREES_PER_ORDER * order * order;
            let was_euler = found.trial.form == Form::Euler;
            let mut attempts = vec![(order - 1, 0)];
            attempts.extend((is_short || was_euler).then_some((order - 1, 1)));
            // A lone solution may be a multiple, which a second one would show.
            if found.solutions == 1 {
                attempts.push((top.min(order + 1 + order / 8), usize::from(was_euler)));
            }
            let mut lower = None;
            for (other, group) in attempts {
                if lower.is_none() {
                    lower = self
                        .attempt(other, group)?
                        .filter(|new| new.coeffs.len() <= order);
                }
            }
            match lower {
                Some(lower) => found = lower,
                None => break,
            }
        }
        Ok(found)
    }

    /// The best surplus of an equation in a system of its own size, if that has enough.
    fn own_evidence(&self, coeffs: &[Poly<Fp>]) -> Result<Option<Evidence>> {
        let (order, mut all) = (coeffs.len() - 1, Vec::new());
        for form in self.kind.forms(&self.series, order).concat() {
            let ansatz = self.series.ansatz(form, order, self.context)?;
            all.extend(
                ansatz
                    .solution(coeffs)
                    .and_then(|solution| ansatz.evidence(&solution)),
            );
        }
        Ok(all.into_iter().max_by_key(Evidence::surplus))
    }

    /// A line for `explain`.
    fn describe(&self, trial: Trial, solutions: usize, credible: usize) -> String {
        let Trial { order, degree, .. } = trial;
        let size = match trial.form {
            Form::Derivatives { .. } => format!("order {order}, degree {degree}"),
            Form::Euler => format!("order {order} in theta, degree {degree}"),
            Form::Powers | Form::WholePowers => format!("degree {order} in T, degree {degree}"),
        };
        let variable = match self.series.stride {
            1 => String::new(),
            stride => format!(" in x^{stride}"),
        };
        let outcome = match (solutions, credible) {
            (0, _) => "no solution".into(),
            (_, 0) => "no solution that the terms confirm".into(),
            (_, 1) => "1 solution".into(),
            _ => format!("{credible} solutions"),
        };
        format!("{size}{variable}: {outcome}")
    }
}
