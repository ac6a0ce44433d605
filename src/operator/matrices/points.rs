//! Evaluation and interpolation on a geometric progression (Bluestein; Bostan and Schost 2005).

use crate::arith::{Field, Fp, Poly};

/// The points 1, q, q², … of F_p, all different.
pub(super) struct Points {
    forward: Chirp,
    backward: Chirp,
    /// M = ∏ (x − q^i).
    vanishing: Poly<Fp>,
    /// −1/(q^i·M'(q^i)).
    weights: Vec<u64>,
}

/// Values at the powers of a ratio by one product, since i·j = C(i + j, 2) − C(i, 2) − C(j, 2).
struct Chirp {
    /// q^C(i, 2), for i below twice the number of points.
    kernel: Poly<Fp>,
    /// Their inverses, for i below the number of points.
    inverses: Vec<u64>,
}

fn powers(field: &Fp, ratio: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1), move |power| Some(field.mul(power, &ratio)))
}

impl Chirp {
    fn new(field: &Fp, ratio: u64, count: usize) -> Self {
        let mut kernel = vec![1];
        for (i, power) in powers(field, ratio).take(2 * count).enumerate() {
            kernel.push(field.mul(&kernel[i], &power));
        }
        let mut inverses = kernel[..count].to_vec();
        field.invert_all(&mut inverses);
        Self {
            kernel: Poly::new(field, kernel),
            inverses,
        }
    }

    /// For no more coefficients than points.
    fn evaluate(&self, coeffs: &[u64]) -> Vec<u64> {
        let (field, count) = (self.kernel.field(), self.inverses.len());
        let Some(degree) = coeffs.len().checked_sub(1) else {
            return vec![0; count];
        };
        let weighted = coeffs
            .iter()
            .zip(&self.inverses)
            .rev()
            .map(|(c, w)| field.mul(c, w));
        let sums = Poly::new(field, weighted.collect()) * self.kernel.truncate(degree + count);
        let values = self.inverses.iter().zip(degree..);
        values.map(|(w, k)| field.mul(w, &sums.coeff(k))).collect()
    }
}

impl Points {
    /// `None` if F_p has fewer than `count` units.
    pub fn new(field: &Fp, count: usize) -> Option<Self> {
        if count as u64 >= field.p() {
            return None;
        }
        let distinct = |&q: &u64| powers(field, q).take(count).skip(1).all(|power| power != 1);
        let ratio = (1..field.p()).find(distinct)?;
        let points: Vec<_> = powers(field, ratio).take(count).collect();
        let (forward, vanishing) = (Chirp::new(field, ratio, count), vanishing(field, &points));
        let slopes = forward.evaluate(vanishing.derivative().coeffs());
        let weight = |(slope, a)| field.neg(&field.mul(slope, a));
        let mut weights: Vec<_> = slopes.iter().zip(&points).map(weight).collect();
        field.invert_all(&mut weights);
        let backward = Chirp::new(field, field.inv(&ratio)?, count);
        Some(Self {
            forward,
            backward,
            vanishing,
            weights,
        })
    }

    pub fn count(&self) -> usize {
        self.weights.len()
    }

    /// For no more coefficients than points.
    pub fn evaluate(&self, coeffs: &[u64]) -> Vec<u64> {
        self.forward.evaluate(coeffs)
    }

    /// By Lagrange's formula: the series of f/M is a list of values at the powers of 1/q.
    pub fn interpolate(&self, values: impl Iterator<Item = u64>) -> Poly<Fp> {
        let field = self.vanishing.field();
        let weighted: Vec<_> = values
            .zip(&self.weights)
            .map(|(v, w)| field.mul(&v, w))
            .collect();
        Poly::new(field, self.backward.evaluate(&weighted)).mul_trunc(&self.vanishing, self.count())
    }
}

fn vanishing(field: &Fp, points: &[u64]) -> Poly<Fp> {
    match points {
        [] => Poly::one(field),
        [a] => Poly::new(field, vec![field.neg(a), 1]),
        _ => {
            let (low, high) = points.split_at(points.len() / 2);
            vanishing(field, low) * vanishing(field, high)
        }
    }
}
