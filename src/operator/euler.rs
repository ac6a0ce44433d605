//! Operators in powers of θ = x·D, through x^i·D^i = θ(θ − 1)…(θ − i + 1).

use super::Operator;
use crate::arith::{Context, Field, Fraction, Poly, Result};

impl<F: Field> Operator<F> {
    /// The coefficients of x^r·L in powers of θ, lowest first. Zero has none.
    pub(crate) fn euler(&self, context: &Context) -> Result<Vec<Fraction<F>>> {
        let (field, order) = (self.field(), self.order().unwrap_or(0));
        let size = (order + 1) as f64;
        context.reserve(size * size * 8.0, "this Euler form", None)?;
        let functions = self.symbol.field();
        let mut sum = Poly::zero(functions);
        for (i, l) in self.coeffs().iter().enumerate().rev() {
            context.check()?;
            let term = l * &Poly::monomial(field, field.one(), order - i).into();
            sum = sum.shift_up(1) - sum.scale(&functions.integer(i as i64))
                + Poly::constant(functions, term);
        }
        Ok(sum.into_coeffs())
    }

    /// The monic polynomial whose roots are the exponents at `a`. Its degree is below the order
    /// exactly at an irregular singular point.
    pub(crate) fn indicial(&self, a: &F::Elem, context: &Context) -> Result<Poly<F>> {
        let (field, order) = (self.field(), self.nonzero_order()?);
        let local: Vec<_> = self
            .primitive_coeffs()
            .iter()
            .map(|l| l.translate(a))
            .collect();
        let weights = local.iter().enumerate();
        let lowest = weights
            .filter_map(|(i, l)| Some(l.valuation()? + order - i))
            .min();
        let mut sum = Poly::zero(field);
        for (i, l) in local.iter().enumerate().rev() {
            context.check()?;
            sum = sum.shift_up(1) - sum.scale(&field.integer(i as i64));
            if let Some(k) = lowest.and_then(|lowest| lowest.checked_sub(order - i)) {
                sum = sum + Poly::constant(field, l.coeff(k));
            }
        }
        Ok(sum.monic())
    }

    /// θ·∏(θ + b − 1) − x·∏(θ + a), over the a in `tops` and the b in `bottoms`.
    pub(crate) fn hypergeometric(
        field: &F,
        tops: &[F::Elem],
        bottoms: &[F::Elem],
        context: &Context,
    ) -> Result<Self> {
        let size = tops.len().max(bottoms.len() + 1) as f64;
        let bytes = size * size * size_of::<F::Elem>() as f64;
        context.reserve(bytes, "this hypergeometric operator", None)?;
        let lowered = bottoms.iter().map(|b| field.sub(b, &field.one()));
        let left = Self::theta_product(field, lowered.chain([field.zero()]), context)?;
        let right = Self::theta_product(field, tops.iter().cloned(), context)?;
        Ok(left - right.scale(&Poly::x(field).into()))
    }

    /// ∏ (θ + a), by x^i·D^i·(θ + a) = x^(i+1)·D^(i+1) + (i + a)·x^i·D^i.
    fn theta_product(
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
