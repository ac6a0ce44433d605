//! Operators in powers of θ = x·D, through x^i·D^i = θ(θ − 1)…(θ − i + 1).

use std::collections::BTreeSet;

use super::Operator;
use super::falling::{FallingFactorials, times_linear};
use crate::arith::field::adopted;
use crate::arith::{Context, Field, Fraction, Poly, Result};

impl<F: Field> FallingFactorials<F> {
    /// The P with x^r·Σ l_i·D^i = … + x^m·P(θ) + …, where r is the last index.
    pub fn diagonal(&self, polys: &[Poly<F>], m: usize) -> Poly<F> {
        self.expand(diagonal(polys, m).coeffs())
    }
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

    /// The product of the θ + a, over the a in `shifts`.
    pub(super) fn theta_product(
        field: &F,
        shifts: impl Iterator<Item = F::Elem>,
        context: &Context,
    ) -> Result<Self> {
        let mut coeffs = vec![field.one()];
        for a in shifts {
            context.check()?;
            coeffs = times_linear(field, coeffs, &a);
        }
        let terms = coeffs.into_iter().zip(0..);
        let terms = terms.map(|(c, i)| Poly::monomial(field, c, i));
        Ok(Self::from_polys(field, terms.collect()))
    }
}
