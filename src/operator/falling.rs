//! The changes of basis between the powers of θ and the falling factorials θ(θ − 1)…(θ − i + 1),
//! which are the operators x^i·D^i.

use crate::arith::{Context, Field, Poly, Result};

/// Up to this many falling factorials are expanded by Horner's rule, and more by halves.
/// In the Euler form of order 300, the time is about level from 16 to 64.
const HORNER_LEN: usize = 32;

/// The change from falling factorials to powers. Quasi-linear over F_p, for every p.
pub(crate) struct FallingFactorials<F: Field> {
    field: F,
    /// For each level of halving, the product of the θ − i over the lower half of each pair of blocks.
    products: Vec<Vec<Poly<F>>>,
}

impl<F: Field> FallingFactorials<F> {
    /// For up to `len` coefficients.
    pub fn new(field: &F, len: usize, context: &Context) -> Result<Self> {
        let digits = if field.characteristic() == 0 {
            len as f64
        } else {
            0.0
        };
        let bytes = (len as f64 + 1.0).log2() * len as f64 * (size_of::<F::Elem>() as f64 + digits);
        context.reserve(bytes, "this change to powers of theta", None)?;
        let mut whole_block = vec![field.zero(); HORNER_LEN];
        whole_block.push(field.one());
        let blocks = 0..len.saturating_sub(1) / HORNER_LEN;
        let mut level: Vec<_> = blocks
            .map(|b| horner(field, &whole_block, b * HORNER_LEN))
            .collect();
        let mut products = Vec::new();
        while !level.is_empty() {
            context.check()?;
            let next = level
                .chunks_exact(2)
                .map(|pair| &pair[0] * &pair[1])
                .collect();
            products.push(level.into_iter().step_by(2).collect());
            level = next;
        }
        Ok(Self {
            field: field.clone(),
            products,
        })
    }

    /// Σ c_i·θ(θ − 1)…(θ − i + 1).
    pub fn expand(&self, coeffs: &[F::Elem]) -> Poly<F> {
        let blocks = coeffs.chunks(HORNER_LEN).zip((0..).step_by(HORNER_LEN));
        let mut level: Vec<_> = blocks
            .map(|(block, start)| horner(&self.field, block, start))
            .collect();
        for products in &self.products {
            let join = |(i, pair): (usize, &[Poly<F>])| match pair {
                [low, high] => high * &products[i] + low,
                _ => pair[0].clone(),
            };
            level = level.chunks(2).enumerate().map(join).collect();
        }
        level.pop().unwrap_or_else(|| Poly::zero(&self.field))
    }
}

/// Σ c_i·(θ − start)…(θ − start − i + 1).
fn horner<F: Field>(field: &F, coeffs: &[F::Elem], start: usize) -> Poly<F> {
    let mut sum = coeffs.to_vec();
    for i in (0..sum.len().saturating_sub(1)).rev() {
        let higher = sum[i + 1..].to_vec();
        let root = field.integer(-((start + i) as i64));
        field.add_scaled(&mut sum[i..], &higher, &root);
    }
    Poly::new(field, sum)
}

/// Σ c_i·θ(θ − 1)…(θ − i + 1), in quadratic time and with no tables.
pub(super) fn from_falling<F: Field>(field: &F, coeffs: &[F::Elem]) -> Poly<F> {
    horner(field, coeffs, 0)
}

/// The coefficients of f(θ) on the falling factorials.
pub(super) fn to_falling<F: Field>(f: &Poly<F>) -> Vec<F::Elem> {
    let field = f.field();
    f.coeffs().iter().rfold(Vec::new(), |higher, c| {
        let mut coeffs = times_linear(field, higher, &field.zero());
        coeffs[0] = c.clone();
        coeffs
    })
}

/// The product by θ + a of a sum of falling factorials. It follows from
/// x^i·D^i·(θ + a) = x^(i+1)·D^(i+1) + (i + a)·x^i·D^i.
pub(crate) fn times_linear<F: Field>(
    field: &F,
    mut coeffs: Vec<F::Elem>,
    a: &F::Elem,
) -> Vec<F::Elem> {
    coeffs.insert(0, field.zero());
    for i in 0..coeffs.len() - 1 {
        let weight = field.add(a, &field.integer(i as i64));
        coeffs[i] = field.add(&coeffs[i], &field.mul(&weight, &coeffs[i + 1]));
    }
    coeffs
}
