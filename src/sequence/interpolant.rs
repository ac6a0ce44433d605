//! The linear systems behind a guessed recurrence, modulo p.
//!
//! A recurrence Σ c_i(n)·a(n + i) = 0 is a vector of polynomials with one linear condition at each
//! point n. One interpolant basis (Van Barel and Bultheel 1992) gives all those of an order, for
//! every degree that the terms allow.

use super::ansatz::{Evidence, SURPLUS, gcd};
use crate::arith::poly::{make_primitive, max_len};
use crate::arith::{Context, Field, Fp, Poly, Result};

/// The divisor of this many solutions is as a rule that of them all.
const DIVIDED_SOLUTIONS: usize = 4;

/// The terms a(first), a(first + stride), …, between which all terms are zero. Here a recurrence
/// has one coefficient for each step of `stride`.
pub(super) struct Progression {
    field: Fp,
    first: usize,
    pub stride: usize,
    pub terms: Vec<u64>,
}

/// One linear system: the order in strides, the degree in n, and the number of terms that it uses.
#[derive(Clone, Copy)]
pub(super) struct System {
    pub order: usize,
    pub degree: usize,
    pub len: usize,
}

/// A recurrence that holds at every n ≥ 0 that the terms reach, and the system that it came from.
pub(super) struct FoundRecurrence {
    pub coeffs: Vec<Poly<Fp>>,
    pub system: System,
    pub evidence: Evidence,
}

/// A row of the basis. Its entries go by rising powers of n, with all shifts of a power together.
struct Row {
    entries: Vec<u64>,
    degree: usize,
}

impl Progression {
    /// `None` if all terms are zero.
    pub fn new(field: &Fp, terms: &[u64]) -> Option<Self> {
        let valuation = terms.iter().position(|c| *c != 0)?;
        let places = (0..terms.len() - valuation).filter(|k| terms[valuation + k] != 0);
        let stride = places.fold(0, gcd).max(1);
        let first = valuation % stride;
        Some(Self {
            field: *field,
            first,
            stride,
            terms: terms[first..].iter().step_by(stride).copied().collect(),
        })
    }

    /// Each n that the first `len` terms reach, with the terms that a recurrence of this order joins there.
    fn equations(&self, order: usize, len: usize) -> impl Iterator<Item = (u64, &[u64])> {
        let points = (self.first..).step_by(self.stride);
        let points = points.map(|n| self.field.reduce(n as u64));
        let all = points.zip(self.terms[..len].windows(order + 1));
        all.filter(|(_, window)| window.iter().any(|term| *term != 0))
    }

    /// The largest system of this order that leaves the surplus, if any does.
    pub fn system(&self, order: usize, len: usize, limit: Option<usize>) -> Option<System> {
        let unknowns = self.equations(order, len).count().checked_sub(SURPLUS)?;
        let degree = (unknowns / (order + 1)).checked_sub(1)?;
        // The polynomial n^p − n vanishes at every n.
        let degree = (degree as u64).min(self.field.p() - 1) as usize;
        Some(System {
            order,
            degree: degree.min(limit.unwrap_or(usize::MAX)),
            len,
        })
    }

    /// Generators of the solutions, by rising degree. At each point, the row of least degree that
    /// fails there clears the others, and is then multiplied by the factor that vanishes there.
    fn solutions(&self, system: System, context: &Context) -> Result<Vec<Vec<Poly<Fp>>>> {
        let field = &self.field;
        let size = system.order + 1;
        let words = (size as f64 + 1.0) * size as f64 * (system.degree as f64 + 1.0);
        context.reserve(16.0 * words, "this guess", None)?;
        let unit = |i| Row {
            entries: (0..size).map(|j| u64::from(i == j)).collect(),
            degree: 0,
        };
        let mut rows: Vec<_> = (0..size).map(unit).collect();
        for (point, window) in self.equations(system.order, system.len) {
            context.advance(1)?;
            let Some(longest) = rows.iter().map(|row| row.entries.len()).max() else {
                break;
            };
            let mut weights = window.to_vec();
            for k in 0..longest - size {
                weights.push(field.mul(&weights[k], &point));
            }
            let residual = |row: &Row| field.dot_product(row.entries.iter().zip(&weights));
            let mut residuals: Vec<_> = rows.iter().map(residual).collect();
            let failing = (0..rows.len()).filter(|&i| residuals[i] != 0);
            let Some(place) = failing.min_by_key(|&i| rows[i].degree) else {
                continue;
            };
            let pivot = rows.remove(place);
            let inverse = field.inv(&field.neg(&residuals.remove(place)));
            let inverse = inverse.expect("the pivot fails at this point");
            for (row, residual) in rows.iter_mut().zip(residuals).filter(|(_, r)| *r != 0) {
                row.entries
                    .resize(row.entries.len().max(pivot.entries.len()), 0);
                let scale = field.mul(&residual, &inverse);
                field.add_scaled(&mut row.entries, &pivot.entries, &scale);
            }
            if pivot.degree < system.degree {
                let mut entries = [&vec![0; size][..], &pivot.entries].concat();
                field.add_scaled(&mut entries, &pivot.entries, &field.neg(&point));
                let degree = pivot.degree + 1;
                rows.insert(place, Row { entries, degree });
            }
        }
        rows.sort_by_key(|row| row.degree);
        let polys = |row: &Row| {
            let coeffs = |i: usize| row.entries[i..].iter().step_by(size).copied().collect();
            trimmed((0..size).map(|i| Poly::new(field, coeffs(i))).collect())
        };
        Ok(rows.iter().map(polys).collect())
    }

    /// The size of the system of this recurrence, if it has the surplus on the first `len` terms.
    /// Only the coefficients that are not zero count, and only the equations that they enter.
    fn evidence(&self, coeffs: &[Poly<Fp>], len: usize) -> Option<Evidence> {
        let order = coeffs.len() - 1;
        let used: Vec<_> = (0..=order).filter(|&i| !coeffs[i].is_zero()).collect();
        let is_entered = |(_, window): &(u64, &[u64])| used.iter().any(|&i| window[i] != 0);
        let equations = self.equations(order, len).filter(is_entered).count();
        let unknowns = used.len() * max_len(coeffs);
        (used.len() > 1 && equations >= unknowns + SURPLUS).then_some(Evidence {
            order: order * self.stride,
            equations,
            unknowns,
        })
    }

    /// How many independent solutions a system has, and the recurrence that they yield.
    pub fn solve(
        &self,
        system: System,
        context: &Context,
    ) -> Result<(usize, Option<FoundRecurrence>)> {
        let solutions = context.stage("interpolant basis", system.len as u64, || {
            self.solutions(system, context)
        })?;
        let credible = solutions
            .iter()
            .filter_map(|c| Some((c, self.evidence(c, system.len)?)));
        let credible: Vec<_> = credible.take(DIVIDED_SOLUTIONS).collect();
        let Some(&(first, evidence)) = credible.first() else {
            return Ok((solutions.len(), None));
        };
        let mut divisor = first.clone();
        for (other, _) in &credible[1..] {
            divisor = self.gcrd(divisor, other.to_vec(), context)?;
        }
        // A solution by chance spoils the divisor, and then the first one stands alone.
        let mut fitting = [divisor, first.clone()].into_iter();
        let found = fitting.find_map(|coeffs| self.fitted(coeffs, system));
        let degree = solutions.iter().map(|c| max_len(c) - 1).fold(0, usize::max);
        let found = found.map(|coeffs| FoundRecurrence {
            evidence: self.evidence(&coeffs, self.terms.len()).unwrap_or(evidence),
            system: System { degree, ..system },
            coeffs,
        });
        Ok((solutions.len(), found))
    }

    /// The coefficients at n + `steps`·stride.
    fn shifted(&self, coeffs: &[Poly<Fp>], steps: i64) -> Vec<Poly<Fp>> {
        let distance = self.field.integer(steps * self.stride as i64);
        coeffs.iter().map(|c| c.translate(&distance)).collect()
    }

    /// The greatest common right divisor of two recurrences, by Euclid's algorithm.
    fn gcrd(
        &self,
        mut a: Vec<Poly<Fp>>,
        mut b: Vec<Poly<Fp>>,
        context: &Context,
    ) -> Result<Vec<Poly<Fp>>> {
        while !b.is_empty() {
            while let Some(gap) = a.len().checked_sub(b.len()) {
                context.check()?;
                let multiple = self.shifted(&b, gap as i64);
                let top = a[a.len() - 1].clone();
                a.iter_mut().for_each(|c| *c = &*c * &multiple[b.len() - 1]);
                for (c, term) in a[gap..].iter_mut().zip(&multiple) {
                    *c = &*c - &(term * &top);
                }
                a = trimmed(a);
                make_primitive(&mut a);
            }
            (a, b) = (b, a);
        }
        Ok(a)
    }

    /// The recurrence with c_0 ≠ 0 and coprime coefficients, times n − m for each m at which that
    /// fails. `None` if it fails more often than a divisor of the system's solutions can.
    fn fitted(&self, coeffs: Vec<Poly<Fp>>, system: System) -> Option<Vec<Poly<Fp>>> {
        let field = &self.field;
        let zeros = coeffs.iter().position(|c| !c.is_zero())?;
        let mut coeffs = self.shifted(&coeffs[zeros..], -(zeros as i64));
        make_primitive(&mut coeffs);
        let most = ((system.degree + system.order) as u64).min(field.p() - 1) as usize;
        let mut factor = Poly::one(field);
        for (point, window) in self.equations(coeffs.len() - 1, self.terms.len()) {
            let values = coeffs.iter().map(|c| c.eval(&point));
            if field.dot(values.zip(window.iter().copied())) != 0 && factor.eval(&point) != 0 {
                if factor.len() > most {
                    return None;
                }
                factor = factor * Poly::new(field, vec![field.neg(&point), 1]);
            }
        }
        (coeffs.len() > 1).then(|| coeffs.iter().map(|c| c * &factor).collect())
    }

    /// The same recurrence with a coefficient for every shift.
    pub fn spread(&self, coeffs: &[Poly<Fp>]) -> Vec<Poly<Fp>> {
        let mut all = vec![Poly::zero(&self.field); (coeffs.len() - 1) * self.stride + 1];
        for (target, c) in all.iter_mut().step_by(self.stride).zip(coeffs) {
            *target = c.clone();
        }
        all
    }
}

/// Without the zeros at the end.
fn trimmed(mut coeffs: Vec<Poly<Fp>>) -> Vec<Poly<Fp>> {
    while coeffs.last().is_some_and(Poly::is_zero) {
        coeffs.pop();
    }
    coeffs
}
