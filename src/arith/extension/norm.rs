//! Traces and norms from an extension down to its base.

use super::Extension;
use crate::arith::{Context, Field, Matrix, Poly, Result};

/// The series whose coefficient k, for k < `count`, is the sum of the k-th powers of the roots of a
/// monic f of positive degree.
fn power_sums<F: Field>(f: &Poly<F>, count: usize) -> Poly<F> {
    let inverse = f.reverse(f.len()).inverse_series(count);
    let inverse = inverse.expect("the polynomial is monic");
    f.derivative()
        .reverse(f.len() - 1)
        .mul_trunc(&inverse, count)
}

/// The monic polynomial of degree n whose roots have the power sums s_0, …, s_n, by Newton's
/// identities. They divide by 1, …, n.
fn from_power_sums<F: Field>(field: &F, sums: &[F::Elem], context: &Context) -> Result<Poly<F>> {
    let mut from_top = vec![field.one()];
    for k in 1..sums.len() {
        context.check()?;
        let sum = field.dot_product(from_top.iter().rev().zip(&sums[1..]));
        let inverse = field.inv(&field.integer(-(k as i64)));
        from_top.push(field.mul(&sum, &inverse.expect("k is below the characteristic")));
    }
    from_top.reverse();
    Ok(Poly::new(field, from_top))
}

impl<K: Field> Extension<K> {
    /// The sum of the conjugates of `a`.
    pub(crate) fn trace(&self, a: &Poly<K>) -> K::Elem {
        let sums = power_sums(self.modulus(), a.len());
        self.base()
            .dot_product(a.coeffs().iter().zip(sums.coeffs()))
    }

    /// The product of the conjugates of `a`.
    #[allow(dead_code)]
    pub(crate) fn norm(&self, a: &Poly<K>, context: &Context) -> Result<K::Elem> {
        let linear = Poly::new(self, vec![a.clone(), self.one()]);
        Ok(self.norm_of_poly(&linear, context)?.coeff(0))
    }

    /// The product of the conjugates of the monic multiple of f, which is not zero.
    pub(crate) fn norm_of_poly(&self, f: &Poly<Self>, context: &Context) -> Result<Poly<K>> {
        let in_base = self.base_divisor(f);
        let rest = f.div_exact(&self.embed_poly(&in_base));
        let norm = in_base.pow(self.degree() as u64);
        if rest.is_constant() {
            return Ok(norm);
        }
        Ok(norm * self.charpoly_modulo(&Poly::x(self), &rest.monic(), context)?)
    }

    /// The characteristic polynomial over K of the product by u in the algebra E[x]/(f), where E is
    /// this field and f is monic. For u = x that is the norm of f.
    pub(crate) fn charpoly_modulo(
        &self,
        u: &Poly<Self>,
        f: &Poly<Self>,
        context: &Context,
    ) -> Result<Poly<K>> {
        let base = self.base();
        let dimension = (f.len() - 1) * self.degree();
        let bytes = (dimension as f64).powi(2) * size_of::<K::Elem>() as f64;
        context.reserve(4.0 * bytes, "this norm", None)?;
        let p = self.characteristic();
        let is_shift = u.len() == 2 && u.leading() == self.one();
        if is_shift && (p == 0 || p > dimension as u64) {
            let sums = power_sums(&f.translate(&-&u.coeff(0)), dimension + 1);
            let weights = power_sums(self.modulus(), self.degree());
            let trace = |k| base.dot_product(sums.coeff(k).coeffs().iter().zip(weights.coeffs()));
            let traces: Vec<_> = (0..=dimension).map(trace).collect();
            return from_power_sums(base, &traces, context);
        }
        let mut entries = Vec::new();
        for i in 0..f.len() - 1 {
            let mut image = u.shift_up(i).rem(f);
            for _ in 0..self.degree() {
                context.check()?;
                entries.extend(self.coordinates(&image, f));
                image = image.scale(&self.generator());
            }
        }
        Matrix::from_entries(base, dimension, dimension, entries).charpoly(context)
    }

    /// The coordinates over K of a remainder by f.
    pub(super) fn coordinates(&self, a: &Poly<Self>, f: &Poly<Self>) -> Vec<K::Elem> {
        let coeffs = (0..f.len() - 1).map(|i| a.coeff(i));
        coeffs
            .flat_map(|c| (0..self.degree()).map(move |j| c.coeff(j)))
            .collect()
    }
}
