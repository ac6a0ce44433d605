//! The operators of products, Wronskians and images of solutions. Each is the operator of least
//! order that annihilates a vector in a connection.

use std::collections::HashMap;

use super::derivatives::system_bytes;
use super::{Connection, Operator};
use crate::arith::field::assert_same_field;
use crate::arith::poly::cofactors;
use crate::arith::{Context, Field, Fraction, Result};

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
        let power = Connection::of_operator(self)?.symmetric_power(k, context)?;
        power.annihilator(&power.basis_vector(0), what, context)
    }

    /// The monic operator of least order that the Wronskian of any k solutions solves. It is D for
    /// k = 0, and 1 for k above the order.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let operator = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[], &[1]]);
    /// assert_eq!(operator.exterior_power(2, &Context::default())?.to_string(), "D^3 + x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn exterior_power(&self, k: u64, context: &Context) -> Result<Self> {
        let what = "this exterior power";
        let order = self.nonzero_order()?;
        if k == 0 || k > order as u64 {
            return Ok(Self::derivation(self.field(), usize::from(k == 0)));
        }
        if k == 1 {
            return Ok(self.monic());
        }
        let k = k as usize;
        let size = (1..=k.min(order - k)).map(|i| (order + 1 - i) as f64 / i as f64);
        let bytes = system_bytes(size.product(), self.max_degree(), 1);
        context.reserve(bytes, what, None)?;
        let power = Connection::of_operator(self)?.exterior_power(k, context)?;
        power.annihilator(&power.basis_vector(0), what, context)
    }

    /// The monic operator of least order that R(y) solves, for every solution y and R = `map`.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// let d = Operator::from_integers(&Rationals, &[&[], &[1]]);
    /// let found = airy.gauge(&d, &Context::default())?;
    /// assert_eq!(found.primitive().to_string(), "x*D^2 - D - x^2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn gauge(&self, map: &Self, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), map.field());
        let inner = context.unexplained();
        let connection = Connection::of_operator(self)?;
        let (tops, bottom) = connection.vector_of(map, &inner)?;
        let of_tops = connection.annihilator(&tops, "this gauge transformation", context)?;
        if bottom.is_constant() {
            return Ok(of_tops);
        }
        let bottom = Self::from(Fraction::from(bottom));
        let product = of_tops.primitive().compose(&bottom, &inner)?;
        Self::monic_from(product.primitive_coeffs(), context)
    }
}

impl<F: Field> Connection<F> {
    /// The tensor product. Its first basis vector is the product of the two first ones.
    pub(crate) fn tensor(&self, other: &Self) -> Self {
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
    fn symmetric_power(&self, k: u64, context: &Context) -> Result<Self> {
        let mut exponents = vec![0; self.size()];
        exponents[0] = k;
        self.on_monomials(exponents, context, |image, i, _| {
            natural(self.field(), image[i])
        })
    }

    /// The exterior power, for k from 1 to the size. The first basis vector is y ∧ y' ∧ … ∧ y^(k−1),
    /// which is the Wronskian of k solutions.
    fn exterior_power(&self, k: usize, context: &Context) -> Result<Self> {
        let exponents = (0..self.size()).map(|i| u64::from(i < k)).collect();
        self.on_monomials(exponents, context, |image, i, j| {
            // The new factor changes the sign once for each factor that it passes.
            let passed: u64 = image[..i.max(j)].iter().skip(i.min(j) + 1).sum();
            let sign = if passed.is_multiple_of(2) { 1 } else { -1 };
            self.field().integer(if image[i] == 1 { sign } else { 0 })
        })
    }

    /// The connection on the monomials in the basis vectors that derivation reaches from the one
    /// with these exponents. Where factor j turns into factor i, `weight(image, i, j)` is the
    /// multiple of the new monomial that results.
    fn on_monomials(
        &self,
        start: Vec<u64>,
        context: &Context,
        weight: impl Fn(&[u64], usize, usize) -> F::Elem,
    ) -> Result<Self> {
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
                let value = value.scale(&weight(&image, i, j));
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
