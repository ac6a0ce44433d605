//! The differential field of rational functions. Henrici's formulas keep the gcds small.

use std::ops::{Add, Mul, Neg, Sub};

use super::Fraction;
use crate::arith::field::{assert_same_field, owned_operators};
use crate::arith::{Context, Field, Matrix, Poly, Result};

impl<F: Field> Fraction<F> {
    pub(crate) fn scale(&self, c: &F::Elem) -> Self {
        if self.field().is_zero(c) {
            return Self::zero(self.field());
        }
        Self::over(self.numerator().scale(c), self.denominator.clone())
    }

    /// 1/f, or `None` for zero.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert_eq!(f.inverse().unwrap().to_string(), "2*x + 2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero())
            .then(|| Self::from_coprime(self.denominator().clone(), self.numerator().into_owned()))
    }

    /// The derivative.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert_eq!(f.derivative().to_string(), "-1/(2*(x + 1)^2)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn derivative(&self) -> Self {
        let top = self.numerator();
        if self.is_polynomial() {
            return top.derivative().into();
        }
        let bottom = self.denominator();
        let derived = bottom.derivative();
        let repeated = bottom.gcd(&derived);
        let radical = bottom.div_exact(&repeated);
        let top = top.derivative() * &radical - &*top * &derived.div_exact(&repeated);
        // A factor of the denominator can cancel only if p divides its multiplicity, which needs a
        // degree of at least p.
        let p = self.field().characteristic();
        if p == 0 || p >= bottom.len() as u64 {
            Self::from_coprime(top, bottom * &radical)
        } else {
            Self::reduced(&top, &(bottom * &radical))
        }
    }
}

impl<F: Field> Add for &Fraction<F> {
    type Output = Fraction<F>;
    fn add(self, other: Self) -> Fraction<F> {
        assert_same_field(self.field(), other.field());
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let (a, c) = (self.numerator(), other.numerator());
        if self.is_polynomial() && other.is_polynomial() {
            return Fraction::over(&*a + &*c, self.denominator.clone());
        }
        let (b, d) = (self.denominator(), other.denominator());
        let shared = b.gcd(d);
        let only_b = b.div_exact(&shared);
        let only_d = d.div_exact(&shared);
        let top = &*a * &only_d + &*c * &only_b;
        let common = top.gcd(&shared);
        Fraction::from_coprime(top.div_exact(&common), only_b * d.div_exact(&common))
    }
}

impl<F: Field> Neg for &Fraction<F> {
    type Output = Fraction<F>;
    fn neg(self) -> Fraction<F> {
        Fraction::over(-&*self.numerator(), self.denominator.clone())
    }
}

impl<F: Field> Sub for &Fraction<F> {
    type Output = Fraction<F>;
    fn sub(self, other: Self) -> Fraction<F> {
        Add::add(self, &-other)
    }
}

impl<F: Field> Mul for &Fraction<F> {
    type Output = Fraction<F>;
    fn mul(self, other: Self) -> Fraction<F> {
        assert_same_field(self.field(), other.field());
        if let Some(c) = self.as_constant() {
            return other.scale(&c);
        }
        if let Some(c) = other.as_constant() {
            return self.scale(&c);
        }
        let (a, b, c, d) = (
            self.numerator(),
            self.denominator(),
            other.numerator(),
            other.denominator(),
        );
        if self.is_polynomial() && other.is_polynomial() {
            return Fraction::over(&*a * &*c, self.denominator.clone());
        }
        let ad = a.gcd(d);
        let cb = c.gcd(b);
        Fraction::from_coprime(
            a.div_exact(&ad) * c.div_exact(&cb),
            b.div_exact(&cb) * d.div_exact(&ad),
        )
    }
}

owned_operators!(Fraction: Add add, Sub sub, Mul mul);

/// The field F(x), whose elements are [`Fraction`]s.
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionField<F: Field>(pub F);

impl<F: Field> Field for FunctionField<F> {
    type Elem = Fraction<F>;

    fn characteristic(&self) -> u64 {
        self.0.characteristic()
    }

    fn integer(&self, n: i64) -> Fraction<F> {
        Fraction::constant(&self.0, self.0.integer(n))
    }

    fn is_zero(&self, a: &Fraction<F>) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Fraction<F>, b: &Fraction<F>) -> Fraction<F> {
        a + b
    }

    fn neg(&self, a: &Fraction<F>) -> Fraction<F> {
        -a
    }

    fn mul(&self, a: &Fraction<F>, b: &Fraction<F>) -> Fraction<F> {
        a * b
    }

    fn inv(&self, a: &Fraction<F>) -> Option<Fraction<F>> {
        a.inverse()
    }

    fn pow(&self, a: &Fraction<F>, n: u64) -> Fraction<F> {
        a.pow(n)
    }

    fn adopt(&self, values: &mut [Fraction<F>]) {
        for value in values {
            assert_same_field(&self.0, value.field());
        }
    }

    fn matrix_product(a: &Matrix<Self>, b: &Matrix<Self>) -> Matrix<Self> {
        a.cleared_product(b)
    }

    fn matrix_rank(matrix: &Matrix<Self>, context: &Context) -> Result<usize> {
        matrix.cleared_rank(context)
    }

    fn matrix_kernel(matrix: &Matrix<Self>, context: &Context) -> Result<Vec<Vec<Fraction<F>>>> {
        matrix.cleared_kernel(context)
    }

    fn matrix_det(matrix: &Matrix<Self>, context: &Context) -> Result<Fraction<F>> {
        matrix.cleared_det(context)
    }

    fn matrix_charpoly(matrix: &Matrix<Self>, context: &Context) -> Result<Poly<Self>> {
        matrix.cleared_charpoly(context)
    }

    fn bytes(&self, a: &Fraction<F>) -> usize {
        a.bytes()
    }
}
