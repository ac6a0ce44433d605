//! Dense polynomials in one variable.

mod algebra;
mod division;
pub(crate) mod plain;
mod primitive;
mod squarefree;

use std::ops::{Add, Mul, Neg, Range, Sub};

pub(crate) use primitive::{cofactors, make_primitive, make_primitive_within, max_len, normalize};

use super::field::{adopted, assert_same_field, owned_operators};
use super::{Field, Ring};

/// A polynomial over a field. It has `+`, `-` and `*`, on values and on references,
/// which panic if the fields differ.
///
/// Every [`Field`] meets the bound `Ring`, which lets the engine lift factors modulo prime powers.
#[derive(Clone, Debug, PartialEq)]
pub struct Poly<F: Ring> {
    field: F,
    /// Lowest first; the last is not zero.
    coeffs: Vec<F::Elem>,
}

impl<F: Ring> Poly<F> {
    /// From coefficients, lowest first. Modulo p they are reduced.
    ///
    /// ```
    /// # use dfq::{Fp, Poly};
    /// assert_eq!(Poly::new(&Fp::new(7)?, vec![8, 7]).coeffs(), [1]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn new(field: &F, mut coeffs: Vec<F::Elem>) -> Self {
        field.adopt(&mut coeffs);
        Self::trimmed(field, coeffs)
    }

    /// From coefficients in their canonical form.
    fn trimmed(field: &F, mut coeffs: Vec<F::Elem>) -> Self {
        while coeffs.last().is_some_and(|c| field.is_zero(c)) {
            coeffs.pop();
        }
        Self {
            field: field.clone(),
            coeffs,
        }
    }

    /// From integer coefficients, lowest first.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.to_string(), "2*x^2 - 1");
    /// ```
    pub fn from_integers(field: &F, coeffs: &[i64]) -> Self {
        Self::trimmed(field, coeffs.iter().map(|&c| field.integer(c)).collect())
    }

    /// The zero polynomial.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// assert_eq!(Poly::zero(&Rationals).degree(), None);
    /// ```
    pub fn zero(field: &F) -> Self {
        Self::trimmed(field, Vec::new())
    }

    /// The constant polynomial 1.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// assert_eq!(Poly::one(&Rationals).to_string(), "1");
    /// ```
    pub fn one(field: &F) -> Self {
        Self::constant(field, field.one())
    }

    /// The variable.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// assert_eq!(Poly::x(&Rationals).to_string(), "x");
    /// ```
    pub fn x(field: &F) -> Self {
        Self::monomial(field, field.one(), 1)
    }

    pub(crate) fn constant(field: &F, c: F::Elem) -> Self {
        Self::new(field, vec![c])
    }

    /// c·x^k.
    pub(crate) fn monomial(field: &F, c: F::Elem, k: usize) -> Self {
        Self::constant(field, c).shift_up(k)
    }

    /// The field of the coefficients.
    ///
    /// ```
    /// # use dfq::{Fp, Poly};
    /// assert_eq!(Poly::new(&Fp::new(7)?, vec![1]).field().p(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The coefficients, lowest first, up to the leading one.
    ///
    /// ```
    /// # use dfq::{Fp, Poly};
    /// assert_eq!(Poly::from_integers(&Fp::new(7)?, &[-1, 2, 0]).coeffs(), [6, 2]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn coeffs(&self) -> &[F::Elem] {
        &self.coeffs
    }

    pub(crate) fn into_coeffs(self) -> Vec<F::Elem> {
        self.coeffs
    }

    /// The coefficient of x^k, which is zero above the degree.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!([f.coeff(0), f.coeff(9)], [(-1).into(), 0.into()]);
    /// ```
    pub fn coeff(&self, k: usize) -> F::Elem {
        self.coeffs
            .get(k)
            .cloned()
            .unwrap_or_else(|| self.field.zero())
    }

    /// The degree plus one.
    pub(crate) fn len(&self) -> usize {
        self.coeffs.len()
    }

    /// `None` for zero.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.degree(), Some(2));
    /// ```
    pub fn degree(&self) -> Option<usize> {
        self.len().checked_sub(1)
    }

    /// The largest k such that x^k divides; `None` for zero.
    pub(crate) fn valuation(&self) -> Option<usize> {
        self.coeffs.iter().position(|c| !self.field.is_zero(c))
    }

    /// Whether this is the zero polynomial.
    ///
    /// ```
    /// # use dfq::{Fp, Poly};
    /// assert!(Poly::from_integers(&Fp::new(7)?, &[7, 14]).is_zero());
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn is_zero(&self) -> bool {
        self.coeffs.is_empty()
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.len() <= 1
    }

    /// Whether it has at most one term.
    pub(crate) fn is_monomial(&self) -> bool {
        self.valuation() == self.degree()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.len() == 1 && self.coeffs[0] == self.field.one()
    }

    /// The leading coefficient, or zero for the zero polynomial.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.leading(), 2.into());
    /// ```
    pub fn leading(&self) -> F::Elem {
        self.coeff(self.len().saturating_sub(1))
    }

    pub(crate) fn scale(&self, c: &F::Elem) -> Self {
        let mut coeffs = vec![self.field.zero(); self.len()];
        self.field.add_scaled(&mut coeffs, &self.coeffs, c);
        Self::trimmed(&self.field, coeffs)
    }

    /// Adds c times another polynomial, in place.
    pub(crate) fn add_scaled(&mut self, other: &Self, c: &F::Elem) {
        let mut coeffs = std::mem::take(&mut self.coeffs);
        coeffs.resize(coeffs.len().max(other.len()), self.field.zero());
        self.field.add_scaled(&mut coeffs, &other.coeffs, c);
        *self = Self::trimmed(&self.field, coeffs);
    }

    /// Divided by the leading coefficient, if that is a unit. Zero stays zero.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.monic().to_string(), "x^2 - 1/2");
    /// ```
    pub fn monic(&self) -> Self {
        match self.field.inv(&self.leading()) {
            Some(inverse) if inverse != self.field.one() => self.scale(&inverse),
            _ => self.clone(),
        }
    }

    /// The product by x^k.
    pub(crate) fn shift_up(&self, k: usize) -> Self {
        let mut coeffs = vec![self.field.zero(); if self.is_zero() { 0 } else { k }];
        coeffs.extend_from_slice(&self.coeffs);
        Self::trimmed(&self.field, coeffs)
    }

    /// The terms with degrees in `range`, divided by x^start.
    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        let end = range.end.min(self.len());
        Self::trimmed(&self.field, self.coeffs[range.start.min(end)..end].to_vec())
    }

    /// The quotient by x^k.
    pub(crate) fn shift_down(&self, k: usize) -> Self {
        self.slice(k..self.len())
    }

    /// The remainder by x^n.
    pub(crate) fn truncate(&self, n: usize) -> Self {
        self.slice(0..n)
    }

    /// The first `len` coefficients in the opposite order.
    pub(crate) fn reverse(&self, len: usize) -> Self {
        Self::trimmed(&self.field, (0..len).rev().map(|k| self.coeff(k)).collect())
    }

    /// f(−x).
    pub(crate) fn reflected(mut self) -> Self {
        for c in self.coeffs.iter_mut().skip(1).step_by(2) {
            *c = self.field.neg(c);
        }
        self
    }

    /// f(x^k), for k ≥ 1.
    pub(crate) fn inflate(&self, k: usize) -> Self {
        let mut coeffs = vec![self.field.zero(); self.degree().map_or(0, |d| d * k + 1)];
        for (slot, c) in coeffs.iter_mut().step_by(k).zip(&self.coeffs) {
            *slot = c.clone();
        }
        Self::trimmed(&self.field, coeffs)
    }

    /// The g with f = g(x^k), if there is one.
    pub(crate) fn deflate(&self, k: usize) -> Option<Self> {
        let sparse = self
            .coeffs
            .chunks(k)
            .all(|run| run[1..].iter().all(|c| self.field.is_zero(c)));
        sparse.then(|| {
            Self::trimmed(
                &self.field,
                self.coeffs.iter().step_by(k).cloned().collect(),
            )
        })
    }

    /// The derivative.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.derivative().to_string(), "4*x");
    /// ```
    pub fn derivative(&self) -> Self {
        let field = &self.field;
        let terms = self.coeffs.iter().zip(0..).skip(1);
        Self::trimmed(
            field,
            terms
                .map(|(c, k)| field.mul(c, &field.integer(k)))
                .collect(),
        )
    }

    /// The value at `a`.
    ///
    /// ```
    /// # use dfq::{Fp, Poly};
    /// assert_eq!(Poly::new(&Fp::new(7)?, vec![1, 0, 1]).eval(&3), 3);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn eval(&self, a: &F::Elem) -> F::Elem {
        let field = &self.field;
        let a = &adopted(field, a);
        self.coeffs
            .iter()
            .rev()
            .fold(field.zero(), |sum, c| field.add(&field.mul(&sum, a), c))
    }

    /// Adds c·x^k, in constant time on average.
    pub(crate) fn add_term(&mut self, c: &F::Elem, k: usize) {
        if self.field.is_zero(c) {
            return;
        }
        self.coeffs.resize(self.len().max(k + 1), self.field.zero());
        self.coeffs[k] = self.field.add(&self.coeffs[k], c);
        *self = Self::trimmed(&self.field, std::mem::take(&mut self.coeffs));
    }

    fn zip_with(&self, other: &Self, op: impl Fn(&F::Elem, &F::Elem) -> F::Elem) -> Self {
        assert_same_field(&self.field, &other.field);
        let mut coeffs = self.coeffs.clone();
        coeffs.resize(self.len().max(other.len()), self.field.zero());
        for (a, b) in coeffs.iter_mut().zip(&other.coeffs) {
            *a = op(a, b);
        }
        Self::trimmed(&self.field, coeffs)
    }
}

impl<F: Field> Poly<F> {
    /// The memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.coeffs.iter().map(|c| self.field.bytes(c)).sum()
    }
}

impl<F: Ring> Add for &Poly<F> {
    type Output = Poly<F>;
    fn add(self, other: Self) -> Poly<F> {
        self.zip_with(other, |a, b| self.field.add(a, b))
    }
}

impl<F: Ring> Sub for &Poly<F> {
    type Output = Poly<F>;
    fn sub(self, other: Self) -> Poly<F> {
        self.zip_with(other, |a, b| self.field.sub(a, b))
    }
}

impl<F: Ring> Neg for &Poly<F> {
    type Output = Poly<F>;
    fn neg(self) -> Poly<F> {
        Poly::trimmed(
            &self.field,
            self.coeffs.iter().map(|c| self.field.neg(c)).collect(),
        )
    }
}

impl<F: Ring> Mul for &Poly<F> {
    type Output = Poly<F>;
    fn mul(self, other: Self) -> Poly<F> {
        assert_same_field(&self.field, &other.field);
        let (Some(a), Some(b)) = (self.valuation(), other.valuation()) else {
            return Poly::zero(&self.field);
        };
        let product = self.field.convolve(&self.coeffs[a..], &other.coeffs[b..]);
        let product = Poly::trimmed(&self.field, product);
        if a + b == 0 {
            product
        } else {
            product.shift_up(a + b)
        }
    }
}

owned_operators!(Poly over Ring: Add add, Sub sub, Mul mul);
