//! The differential field of rational functions. Henrici's formulas keep the gcds small.

use std::ops::{Add, Mul, Neg, Sub};

use super::Fraction;
use crate::arith::Field;
use crate::arith::field::owned_operators;

impl<F: Field> Fraction<F> {
    pub(crate) fn scale(&self, c: &F::Elem) -> Self {
        if self.field().is_zero(c) {
            return Self::zero(self.field());
        }
        Self::over(self.numerator().scale(c), self.denominator.clone())
    }

    /// 1/f, or `None` for zero.
    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero())
            .then(|| Self::from_coprime(self.denominator().clone(), self.numerator().into_owned()))
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        let top = self.numerator();
        if self.is_polynomial() {
            return top.derivative().into();
        }
        let (bottom, slope) = (self.denominator(), self.denominator().derivative());
        let repeated = bottom.gcd(&slope);
        let radical = bottom.div_exact(&repeated);
        let top = top.derivative() * &radical - &*top * &slope.div_exact(&repeated);
        // Only a factor whose multiplicity is zero in the field can cancel.
        let p = self.field().characteristic();
        if p == 0 || p as usize >= bottom.len() {
            Self::from_coprime(top, bottom * &radical)
        } else {
            Self::reduced(&top, &(bottom * &radical))
        }
    }
}

impl<F: Field> Add for &Fraction<F> {
    type Output = Fraction<F>;
    fn add(self, other: Self) -> Fraction<F> {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let (a, c) = (self.numerator(), other.numerator());
        if self.is_polynomial() && other.is_polynomial() {
            return Fraction::over(&*a + &*c, self.denominator.clone());
        }
        let (b, d) = (self.denominator(), other.denominator());
        let shared = b.gcd(d);
        let (only_b, only_d) = (b.div_exact(&shared), d.div_exact(&shared));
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
        let (ad, cb) = (a.gcd(d), c.gcd(b));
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

    fn bytes(&self, a: &Fraction<F>) -> usize {
        a.bytes()
    }
}
