//! Operators in powers of θ = x·D, through x^i·D^i = θ(θ − 1)…(θ − i + 1).

use std::collections::BTreeSet;

use super::Operator;
use crate::arith::field::adopted;
use crate::arith::{Context, Field, Fraction, Poly, Result};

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

    /// The P with x^r·Σ l_i·D^i = … + x^m·P(θ) + …, where r is the last index.
    pub fn diagonal(&self, polys: &[Poly<F>], m: usize) -> Poly<F> {
        self.expand(diagonal(polys, m).coeffs())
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

/// Σ c_i·T^i, for the c_i with x^r·Σ l_i·D^i = … + x^m·Σ c_i·x^i·D^i + …, where r is the last index.
pub(super) fn diagonal<F: Field>(polys: &[Poly<F>], m: usize) -> Poly<F> {
    let field = polys[0].field();
    let order = polys.len() - 1;
    let coeff = |(i, l): (usize, &Poly<F>)| {
        (m + i)
            .checked_sub(order)
            .map_or_else(|| field.zero(), |k| l.coeff(k))
    };
    Poly::new(field, polys.iter().enumerate().map(coeff).collect())
}

/// The m whose [`diagonal`] is not zero, rising.
fn occupied_diagonals<F: Field>(polys: &[Poly<F>]) -> BTreeSet<usize> {
    let mut occupied = BTreeSet::new();
    for (lift, l) in polys.iter().rev().enumerate() {
        let powers = l.coeffs().iter().zip(lift..);
        occupied.extend(
            powers
                .filter(|(c, _)| !l.field().is_zero(c))
                .map(|(_, m)| m),
        );
    }
    occupied
}

impl<F: Field> Operator<F> {
    /// The Euler form: the coefficients of x^r·L in powers of θ = x·D, lowest first, where r is the
    /// order. The zero operator has none.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// let form = airy.euler(&Context::default())?; // θ² − θ − x³
    /// assert_eq!(form.iter().map(|c| c.to_string()).collect::<Vec<_>>(), ["-x^3", "-1", "1"]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn euler(&self, context: &Context) -> Result<Vec<Fraction<F>>> {
        let field = self.field();
        let (bottom, polys) = self.cleared();
        let basis = FallingFactorials::new(field, polys.len(), context)?;
        let occupied = occupied_diagonals(&polys);
        let bytes = polys.len() as f64 * occupied.len() as f64 * self.scalar_bytes();
        context.reserve(bytes, "this Euler form", None)?;
        let mut columns = vec![Vec::new(); polys.len()];
        for m in occupied {
            context.check()?;
            for (column, c) in columns
                .iter_mut()
                .zip(basis.diagonal(&polys, m).into_coeffs())
            {
                column.resize(m, field.zero());
                column.push(c);
            }
        }
        let tops = columns.into_iter().map(|column| Poly::new(field, column));
        Ok(Self::over(tops.collect(), &bottom, context)?
            .symbol
            .into_coeffs())
    }

    /// θ·∏(θ + b − 1) − x·∏(θ + a), over the a in `tops` and the b in `bottoms`.
    ///
    /// ```
    /// # use dfq::{Context, Field, Operator, Rationals};
    /// let tops = [Rationals.integer(2)];
    /// let found = Operator::hypergeometric(&Rationals, &tops, &[], &Context::default())?;
    /// assert_eq!(found.to_string(), "-(x^2 - x)*D - 2*x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn hypergeometric(
        field: &F,
        tops: &[F::Elem],
        bottoms: &[F::Elem],
        context: &Context,
    ) -> Result<Self> {
        let size = tops.len().max(bottoms.len() + 1) as f64;
        let bytes = size * size * size_of::<F::Elem>() as f64;
        context.reserve(bytes, "this hypergeometric operator", None)?;
        let lowered = bottoms
            .iter()
            .map(|b| field.sub(&adopted(field, b), &field.one()));
        let left = Self::theta_product(field, lowered.chain([field.zero()]), context)?;
        let right = Self::theta_product(field, tops.iter().map(|a| adopted(field, a)), context)?;
        Ok(left - right.scale(&Poly::x(field).into()))
    }

    /// ∏ (θ + a), by x^i·D^i·(θ + a) = x^(i+1)·D^(i+1) + (i + a)·x^i·D^i.
    pub(super) fn theta_product(
        field: &F,
        shifts: impl Iterator<Item = F::Elem>,
        context: &Context,
    ) -> Result<Self> {
        let mut coeffs = vec![field.one()];
        for a in shifts {
            context.check()?;
            coeffs.insert(0, field.zero());
            for i in 0..coeffs.len() - 1 {
                let weight = field.add(&a, &field.integer(i as i64));
                coeffs[i] = field.add(&coeffs[i], &field.mul(&weight, &coeffs[i + 1]));
            }
        }
        let terms = coeffs.into_iter().zip(0..);
        let terms = terms.map(|(c, i)| Poly::monomial(field, c, i));
        Ok(Self::from_polys(field, terms.collect()))
    }
}
