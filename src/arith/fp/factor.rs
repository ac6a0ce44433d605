//! Irreducible polynomials over F_p. Chance decides the time, never the result.
//!
//! The degrees are separated by the baby and giant steps of Kaltofen and Shoup (1998), and factors
//! of one degree by the traces of von zur Gathen and Shoup (1992).

use super::Fp;
use super::quotient::{Quotient, Substitution};
use crate::arith::{Context, Poly, Result};

/// From this degree on, factoring takes long enough to report its progress.
const WATCHED_DEGREE: usize = 1000;

/// The same polynomials on every run, so that times repeat too.
struct Trials(fastrand::Rng);

impl Trials {
    fn new() -> Self {
        Self(fastrand::Rng::with_seed(0))
    }

    fn poly(&mut self, field: &Fp, len: usize) -> Poly<Fp> {
        Poly::new(field, (0..len).map(|_| self.0.u64(..field.p())).collect())
    }
}

impl Poly<Fp> {
    /// The monic irreducible factors and their multiplicities. For degree n it takes about n + log p
    /// products modulo the polynomial.
    pub(crate) fn irreducible_factors(&self, context: &Context) -> Result<Vec<(Self, u64)>> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.squarefree_factors() {
            if part.len() == 2 {
                factors.push((part, multiplicity));
                continue;
            }
            let stored = 3.0 * Substitution::bytes(part.len());
            let steps = 8.0 * part.len() as f64 * (part.len().isqrt() + 64) as f64;
            context.reserve(stored + steps, "factoring this polynomial", Some("roots"))?;
            let ring = Quotient::new(&part);
            let frobenius = ring.pow(&Self::x(self.field()), self.field().p(), context)?;
            for (product, degree) in distinct_degrees(ring, &frobenius, context)? {
                let found = equal_degree(product, degree, &frobenius, context)?;
                factors.extend(found.into_iter().map(|q| (q, multiplicity)));
            }
        }
        Ok(factors)
    }

    /// The distinct monic factors of degree 1 of a polynomial that is not zero, in time logarithmic in p.
    pub(crate) fn linear_factors(&self, context: &Context) -> Result<Vec<Self>> {
        if self.is_constant() {
            return Ok(Vec::new());
        }
        let x = Self::x(self.field());
        let frobenius = Quotient::new(&self.monic()).pow(&x, self.field().p(), context)?;
        equal_degree(self.gcd(&(frobenius - &x)), 1, &x, context)
    }

    /// A monic irreducible polynomial of a positive degree, by Ben-Or's test.
    pub(crate) fn irreducible(field: &Fp, degree: usize, context: &Context) -> Result<Self> {
        let mut trials = Trials::new();
        let x = Self::x(field);
        'candidates: loop {
            let candidate = Self::monomial(field, 1, degree) + trials.poly(field, degree);
            let ring = Quotient::new(&candidate);
            let mut frobenius = x.clone();
            for _ in 0..degree / 2 {
                frobenius = ring.pow(&frobenius, field.p(), context)?;
                if !candidate.gcd(&(&frobenius - &x)).is_constant() {
                    continue 'candidates;
                }
            }
            return Ok(candidate);
        }
    }
}

/// For each degree, rising, the product of the factors of that degree of a squarefree modulus.
///
/// x^(p^a) − x^(p^b) is the product of the irreducibles whose degree divides a − b.
fn distinct_degrees(
    mut ring: Quotient,
    frobenius: &Poly<Fp>,
    context: &Context,
) -> Result<Vec<(Poly<Fp>, usize)>> {
    let field = *frobenius.field();
    let half = ring.degree() / 2;
    let stride = half.isqrt();
    let mut rest = ring.modulus().clone();
    let mut parts = Vec::new();
    let search = |context: &Context| {
        let mut babies = vec![Poly::x(&field)];
        let mut leap = frobenius.clone();
        let step = Substitution::new(&ring, frobenius, stride - 1, context)?;
        while babies.len() < stride {
            let next = step.apply(&leap, context)?;
            babies.push(std::mem::replace(&mut leap, next));
            context.advance(stride as u64 / 2)?;
        }
        drop(step);
        let mut giant = leap.clone();
        // No factor of `rest` has a degree up to this.
        let mut excluded = 0;
        let is_open = |rest: &Poly<Fp>, excluded: usize| rest.len() > 2 * (excluded + 1);
        while is_open(&rest, excluded) {
            if rest.len() < ring.modulus().len() {
                ring = Quotient::new(&rest);
                for power in babies.iter_mut().chain([&mut leap, &mut giant]) {
                    context.check()?;
                    *power = power.rem(&rest);
                }
            }
            let uses = (rest.len() / 2 - excluded) / stride;
            let step = Substitution::new(&ring, &leap, uses, context)?;
            // A smaller ring pays for its set-up once a quarter of the degree is gone.
            while is_open(&rest, excluded) && rest.len() > ring.degree() - ring.degree() / 4 {
                if excluded > 0 {
                    giant = step.apply(&giant, context)?;
                }
                let mut product = Poly::one(&field);
                for baby in &babies {
                    context.advance(1)?;
                    product = ring.mul(&product, &(&giant - baby));
                }
                let mut found = rest.gcd(&product);
                rest = rest.div_exact(&found);
                for (baby, degree) in babies.iter().rev().zip(excluded + 1..) {
                    context.check()?;
                    let part = match found.len() - 1 {
                        0 => break,
                        left if left < 2 * degree && left != degree => continue,
                        _ => found.gcd(&(&giant - baby)),
                    };
                    if !part.is_constant() {
                        found = found.div_exact(&part);
                        parts.push((part, degree));
                    }
                }
                excluded += stride;
            }
        }
        Ok(())
    };
    watched(
        2 * half,
        "separating the degrees",
        half + half / 2,
        context,
        search,
    )?;
    if let Some(degree @ 1..) = rest.degree() {
        parts.push((rest, degree));
    }
    Ok(parts)
}

/// Runs `work` as a stage if the degree is high, and else in silence.
fn watched<T>(
    degree: usize,
    name: &'static str,
    total: usize,
    context: &Context,
    work: impl FnOnce(&Context) -> Result<T>,
) -> Result<T> {
    if degree < WATCHED_DEGREE {
        return work(&context.quiet());
    }
    context.stage(name, total as u64, || work(context))
}

/// The factors of a monic product of distinct irreducibles of one degree. `frobenius` is x^p modulo it.
fn equal_degree(
    product: Poly<Fp>,
    degree: usize,
    frobenius: &Poly<Fp>,
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let field = *product.field();
    let total = product.len() - 1;
    let mut trials = Trials::new();
    let mut factors = Vec::new();
    let mut pending = vec![(product, frobenius.clone())];
    watched(
        total,
        "splitting equal degrees",
        total,
        context,
        |context| {
            while let Some((part, frobenius)) = pending.pop() {
                if part.len() <= degree + 1 {
                    context.advance(part.len() as u64 - 1)?;
                    factors.extend((!part.is_constant()).then_some(part));
                    continue;
                }
                // The trace lies in F_p modulo each factor; whether it is a square tells them apart.
                let ring = Quotient::new(&part);
                let frobenius = frobenius.rem(&part);
                let trial = trials.poly(&field, ring.degree());
                let trace = trace(&ring, &trial, degree, &frobenius, context)?;
                let squares =
                    part.gcd(&(ring.pow(&trace, field.p() / 2, context)? - Poly::one(&field)));
                pending.push((part.div_exact(&squares), frobenius.clone()));
                pending.push((squares, frobenius));
            }
            Ok(factors)
        },
    )
}

/// a + a^p + … with `terms` terms, by doubling their number.
fn trace(
    ring: &Quotient,
    a: &Poly<Fp>,
    terms: usize,
    frobenius: &Poly<Fp>,
    context: &Context,
) -> Result<Poly<Fp>> {
    if terms == 1 {
        return Ok(a.clone());
    }
    let step = Substitution::new(ring, frobenius, terms.count_ones() as usize, context)?;
    let mut sum = a.clone();
    let mut power = frobenius.clone();
    for bit in (0..terms.ilog2()).rev() {
        let leap = Substitution::new(ring, &power, 2, context)?;
        sum = leap.apply(&sum, context)? + sum;
        power = leap.apply(&power, context)?;
        if terms >> bit & 1 == 1 {
            sum = step.apply(&sum, context)? + a;
            power = step.apply(&power, context)?;
        }
    }
    Ok(sum)
}
