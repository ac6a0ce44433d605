//! Evaluation and interpolation on a geometric progression (Bluestein; Bostan and Schost 2005).

use crate::arith::kernel::Kernel;
use crate::arith::{Convolver, Field, Fp, Poly, Spectrum};

/// The points 1, q, q², … of F_p, all different.
pub(crate) struct Points {
    field: Fp,
    abscissas: Vec<u64>,
    /// The polynomial M = ∏ (x − q^i), which vanishes at the points.
    vanishing: Poly<Fp>,
    convolver: Convolver,
    forward: Chirp,
    backward: Chirp,
    /// The transform of M modulo x^count.
    low_vanishing: Spectrum,
    /// The factors −1/(q^i·M′(q^i)) of Lagrange's formula, multiplied by the weights of `backward`.
    weights: Vec<u64>,
}

/// Bluestein's chirp transform. It evaluates a polynomial at the powers of a ratio q by one
/// product, using the identity i·j = C(i + j, 2) − C(i, 2) − C(j, 2) in the exponent of q.
struct Chirp {
    /// The transform of the sequence q^C(i, 2), for i below twice the number of points.
    powers: Spectrum,
    /// The inverses q^(−C(i, 2)), for i below the number of points.
    weights: Vec<u64>,
}

fn powers(field: &Fp, ratio: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1), move |power| Some(field.mul(power, &ratio)))
}

impl Chirp {
    fn new(field: &Fp, convolver: &Convolver, ratio: u64, count: usize) -> Self {
        let mut terms = vec![1];
        for (i, power) in powers(field, ratio).take(2 * count - 1).enumerate() {
            terms.push(field.mul(&terms[i], &power));
        }
        let powers = convolver.forward(terms[..].into());
        terms.truncate(count);
        field.invert_all(&mut terms);
        Self {
            powers,
            weights: terms,
        }
    }
}

impl Points {
    /// A progression of `count` points, or `None` if F_p has fewer units than that.
    pub fn new(field: &Fp, count: usize) -> Option<Self> {
        if count as u64 >= field.p() {
            return None;
        }
        let distinct = |&q: &u64| powers(field, q).take(count).skip(1).all(|power| power != 1);
        let ratio = (1..field.p()).find(distinct)?;
        let abscissas: Vec<_> = powers(field, ratio).take(count).collect();
        let convolver = Convolver::new(
            Kernel::current(),
            field,
            Convolver::len_for(2 * count),
            count,
        );
        let vanishing = vanishing(field, &abscissas);
        let mut points = Self {
            field: *field,
            forward: Chirp::new(field, &convolver, ratio, count),
            backward: Chirp::new(field, &convolver, field.inv(&ratio)?, count),
            low_vanishing: convolver.forward(vanishing.coeffs()[..count].into()),
            weights: Vec::new(),
            convolver,
            abscissas,
            vanishing,
        };
        let mut weights = points.evaluate(points.vanishing.derivative().coeffs());
        points.weigh(&mut weights, &points.abscissas);
        weights.iter_mut().for_each(|w| *w = field.neg(w));
        field.invert_all(&mut weights);
        points.weigh(&mut weights, &points.backward.weights);
        points.weights = weights;
        Some(points)
    }

    pub fn count(&self) -> usize {
        self.abscissas.len()
    }

    pub fn abscissas(&self) -> &[u64] {
        &self.abscissas
    }

    /// The monic polynomial whose roots are the points.
    pub fn vanishing(&self) -> &Poly<Fp> {
        &self.vanishing
    }

    fn weigh(&self, terms: &mut [u64], weights: &[u64]) {
        for (term, weight) in terms.iter_mut().zip(weights) {
            *term = self.field.mul(term, weight);
        }
    }

    /// The coefficients of `terms`·`factor` from index `start` on, as many as there are points.
    fn product(&self, terms: &[u64], factor: &Spectrum, start: usize) -> Vec<u64> {
        let mut work = self.convolver.forward(terms.into());
        let mut out = vec![0; self.count()];
        self.convolver
            .write_products((&mut work, Some(factor)), &[], start, (&mut out[..]).into());
        out
    }

    fn transform(&self, chirp: &Chirp, mut terms: Vec<u64>, weights: &[u64]) -> Vec<u64> {
        let Some(degree) = terms.len().checked_sub(1) else {
            return vec![0; self.count()];
        };
        self.weigh(&mut terms, weights);
        terms.reverse();
        let mut values = self.product(&terms, &chirp.powers, degree);
        self.weigh(&mut values, &chirp.weights);
        values
    }

    /// The values of a polynomial at the points. It has no more coefficients than there are points.
    pub fn evaluate(&self, coeffs: &[u64]) -> Vec<u64> {
        self.transform(&self.forward, coeffs.to_vec(), &self.forward.weights)
    }

    /// The coefficients of the polynomial f with these values. By Lagrange's formula, f/M = Σ
    /// c_i/(1 − x/q^i). So the n-th term of that series is the value of Σ c_i·x^i at q^(−n), which
    /// is a chirp transform.
    pub fn interpolate(&self, values: Vec<u64>) -> Vec<u64> {
        let series = self.transform(&self.backward, values, &self.weights);
        self.product(&series, &self.low_vanishing, 0)
    }
}

/// ∏ (x − q^i) for the points q^i. The roots in the upper half are q^half times those in the lower.
fn vanishing(field: &Fp, points: &[u64]) -> Poly<Fp> {
    let half = points.len() / 2;
    let mut product = Poly::one(field);
    if half > 0 {
        let low = vanishing(field, &points[..half]);
        let mut high = low.coeffs().to_vec();
        for (c, power) in high.iter_mut().rev().zip(powers(field, points[half])) {
            *c = field.mul(c, &power);
        }
        product = low * Poly::new(field, high);
    }
    match points.get(2 * half) {
        Some(last) => product * Poly::new(field, vec![field.neg(last), 1]),
        None => product,
    }
}
