//! The operators that products of solutions satisfy.

use std::collections::HashMap;

use super::derivatives::system_bytes;
use super::{Connection, Operator};
use crate::arith::field::assert_same_field;
use crate::arith::poly::cofactors;
use crate::arith::{Context, Field, Result};

impl<F: Field> Operator<F> {
    /// The monic operator of least order that y·z solves, for all solutions y of `self` and z of `other`.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let exp = Operator::from_integers(&Rationals, &[&[-1], &[1]]);
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    /// let found = exp.symmetric_product(&line, &Context::default())?;
    /// assert_eq!(found.to_string(), "D - (x + 1)/x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn symmetric_product(&self, other: &Self, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), other.field());
        let what = "this symmetric product";
        let size = self.nonzero_order()? as f64 * other.nonzero_order()? as f64;
        let degree = self.max_degree() + other.max_degree();
        context.reserve(system_bytes(size, degree, 1), what, None)?;
        let product = Connection::of_operator(self)?.tensor(&Connection::of_operator(other)?);
        product.annihilator(&product.basis_vector(0), what, context)
    }

    /// The monic operator of least order that every product of k solutions solves: D for k = 0.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert_eq!(airy.symmetric_power(2, &Context::default())?.to_string(), "D^3 - 4*x*D - 2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn symmetric_power(&self, k: u64, context: &Context) -> Result<Self> {
        let what = "this symmetric power";
        let order = self.nonzero_order()?;
        if k == 0 || order == 0 {
            return Ok(Self::derivation(self.field(), usize::from(k == 0)));
        }
        if k == 1 {
            return Ok(self.monic());
        }
        let mut size: f64 = (1..order).map(|i| 1.0 + k as f64 / i as f64).product();
        // No derivative of a solution reaches the exponent p.
        if let p @ 1.. = self.field().characteristic() {
            size = size.min((p as f64).powf(order as f64 - 1.0));
        }
        context.reserve(system_bytes(size, self.max_degree(), 1), what, None)?;
        let power = Connection::of_operator(self)?.power(k, context)?;
        power.annihilator(&power.basis_vector(0), what, context)
    }
}

impl<F: Field> Connection<F> {
    /// The tensor product. Its first basis vector is the product of the two first ones.
    fn tensor(&self, other: &Self) -> Self {
        let [first_scale, second_scale] = cofactors(&other.lead, &self.lead);
        let m = self.size();
        let n = other.size();
        let mut terms = Vec::new();
        for (i, j, value) in self.terms() {
            let value = value * &first_scale;
            terms.extend((0..n).map(|k| (i * n + k, j * n + k, value.clone())));
        }
        for (i, j, value) in other.terms() {
            let value = value * &second_scale;
            terms.extend((0..m).map(|k| (k * n + i, k * n + j, value.clone())));
        }
        Self::of_terms(first_scale * &self.lead, m * n, terms)
    }

    /// The symmetric power, for a positive size. The first basis vector is a product of k solutions.
    /// Each is the sum of all arrangements of a monomial in y, y', …, among those that derivation
    /// reaches. The monomials themselves would not do from k = p on, since y^p is a constant.
    fn power(&self, k: u64, context: &Context) -> Result<Self> {
        let mut start = vec![0; self.size()];
        start[0] = k;
        let mut places = HashMap::from([(start.clone(), 0)]);
        let mut monomials = vec![start];
        let mut terms = Vec::new();
        let mut column = 0;
        while let Some(monomial) = monomials.get(column).cloned() {
            context.check()?;
            for (i, j, value) in self.terms().filter(|(_, j, _)| monomial[*j] > 0) {
                let mut image = monomial.clone();
                image[j] -= 1;
                image[i] += 1;
                let value = value.scale(&natural(self.field(), image[i]));
                if value.is_zero() {
                    continue;
                }
                let row = *places.entry(image).or_insert_with_key(|image| {
                    monomials.push(image.clone());
                    monomials.len() - 1
                });
                terms.push((row, column, value));
            }
            column += 1;
        }
        Ok(Self::of_terms(self.lead.clone(), column, terms))
    }
}

/// The image of any `u64`.
fn natural<F: Field>(field: &F, n: u64) -> F::Elem {
    let half = field.integer((n / 2) as i64);
    field.add(&field.add(&half, &half), &field.integer((n % 2) as i64))
}
