//! Division, gcd, powers, series and substitution, on top of the field's product.

use super::{Poly, plain};
use crate::arith::Field;
use crate::arith::field::{adopted, as_length, assert_same_field, power};

/// Horner's rule shifts up to this length, about where the products of a split would run on vectors.
const PLAIN_TRANSLATE_LEN: usize = 24;

impl<F: Field> Poly<F> {
    /// Quotient and remainder, quasi-linear over F_p. It panics if the divisor is zero.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// let (quotient, rest) = f.div_rem(&Poly::from_integers(&Rationals, &[1, 1]));
    /// assert_eq!(quotient.to_string(), "2*x - 2");
    /// assert_eq!(rest.to_string(), "1");
    /// ```
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        assert_same_field(&self.field, &divisor.field);
        assert!(!divisor.is_zero(), "division by the zero polynomial");
        if self.len() < divisor.len() {
            return (Self::zero(&self.field), self.clone());
        }
        if divisor.is_one() {
            return (self.clone(), Self::zero(&self.field));
        }
        F::poly_div_rem(self, divisor)
    }

    /// For 0 ≤ deg `divisor` ≤ deg `self`, through the series inverse of the reversed divisor.
    pub(crate) fn div_rem_by_series(&self, divisor: &Self) -> (Self, Self) {
        let degree = divisor.len() - 1;
        let len = self.len() - degree;
        // The steps of Euclid's algorithm have such quotients.
        if len <= 2 {
            return plain::div_rem(self, divisor);
        }
        let inverse = divisor.reverse(degree + 1).inverse_series(len);
        let inverse = inverse.expect("the leading coefficient is a unit");
        let reversed = self.reverse(self.len()).mul_trunc(&inverse, len);
        let quotient = reversed.reverse(len);
        let rest = self.truncate(degree) - quotient.mul_trunc(divisor, degree);
        (quotient, rest)
    }

    pub(crate) fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// The quotient, for a divisor that is known to divide.
    pub(crate) fn div_exact(&self, divisor: &Self) -> Self {
        let (quotient, rest) = self.div_rem(divisor);
        debug_assert!(rest.is_zero());
        quotient
    }

    /// The monic gcd, which is zero only for two zeros. Quasi-linear over F_p.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 1]);
    /// let g = Poly::from_integers(&Rationals, &[2, 2]);
    /// assert_eq!(f.gcd(&g).to_string(), "x + 1");
    /// ```
    pub fn gcd(&self, other: &Self) -> Self {
        assert_same_field(&self.field, &other.field);
        match (self.len(), other.len()) {
            (0, _) => other.monic(),
            (_, 0) => self.monic(),
            (1, _) | (_, 1) => Self::one(&self.field),
            _ => F::poly_gcd(self, other),
        }
    }

    /// The monic least common multiple of two polynomials that are not zero.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        // Denominators often divide one another, and modulo p a division is far cheaper than a gcd.
        if self.field.characteristic() > 0 && self.rem(other).is_zero() {
            return self.monic();
        }
        (self * &other.div_exact(&self.gcd(other))).monic()
    }

    /// The inverse modulo a polynomial of positive degree, if there is one. Quadratic.
    pub(crate) fn inverse_mod(&self, modulus: &Self) -> Option<Self> {
        let (mut r0, mut r1) = (modulus.clone(), self.rem(modulus));
        let (mut t0, mut t1) = (Self::zero(&self.field), Self::one(&self.field));
        while !r1.is_constant() {
            let (quotient, rest) = r0.div_rem(&r1);
            let next = t0 - &quotient * &t1;
            (r0, r1, t0, t1) = (r1, rest, t1, next);
        }
        Some(t1.scale(&self.field.inv(&r1.leading())?))
    }

    /// The n-th power. In characteristic p it goes by the digits of n, since f^p is sparse. Like
    /// `*`, it has no memory budget.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.pow(2).to_string(), "4*x^4 - 4*x^2 + 1");
    /// ```
    pub fn pow(&self, n: u64) -> Self {
        let field = &self.field;
        let p = self.field.characteristic();
        if self.is_constant() {
            return Self::constant(field, field.pow(&self.coeff(0), n));
        }
        if p == 0 || n < p {
            return F::poly_pow(self, n);
        }
        let high = self
            .pow(n / p)
            .coeffs
            .iter()
            .map(|c| field.pow(c, p))
            .collect();
        Self::new(field, high).inflate(as_length(p)) * self.pow(n % p)
    }

    /// The n-th power modulo a polynomial that is not zero.
    pub(crate) fn pow_mod(&self, n: u64, modulus: &Self) -> Self {
        let one = Self::one(&self.field).rem(modulus);
        power(&self.rem(modulus), n, one, |a, b| (a * b).rem(modulus))
    }

    /// The product modulo x^n.
    pub(crate) fn mul_trunc(&self, other: &Self, n: usize) -> Self {
        let mut coeffs = (self.truncate(n) * other.truncate(n)).coeffs;
        coeffs.truncate(n);
        Self::new(&self.field, coeffs)
    }

    /// The inverse modulo x^n by Newton's iteration, or `None` if the constant term is zero.
    pub(crate) fn inverse_series(&self, n: usize) -> Option<Self> {
        if n <= 1 {
            return Some(Self::constant(&self.field, self.field.inv(&self.coeff(0))?).truncate(n));
        }
        let known = n.div_ceil(2);
        let inverse = self.inverse_series(known)?;
        let error = (self.truncate(n) * &inverse).slice(known..n);
        let correction = error.mul_trunc(&inverse, n - known).shift_up(known);
        Some(inverse - correction)
    }

    /// f(g), by splitting f in halves.
    pub(crate) fn compose(&self, g: &Self) -> Self {
        self.substitute_blocks(1, g, |block| Self::new(&self.field, block.to_vec()))
    }

    /// f(x + a), the Taylor shift. Quasi-linear over F_p, for every p.
    pub(crate) fn translate(&self, a: &F::Elem) -> Self {
        let a = &adopted(&self.field, a);
        if self.field.is_zero(a) {
            return self.clone();
        }
        let shift = |block: &[F::Elem]| plain::translate(&self.field, block, a);
        // Over Q the coefficients grow with the degree, and splitting gains nothing.
        if self.len() <= 2 * PLAIN_TRANSLATE_LEN || self.field.characteristic() == 0 {
            return shift(&self.coeffs);
        }
        let image = Self::new(&self.field, vec![a.clone(), self.field.one()]);
        self.substitute_blocks(PLAIN_TRANSLATE_LEN, &image, shift)
    }

    /// f(g), given `leaf`, which substitutes g into a block of `len` coefficients.
    fn substitute_blocks(&self, len: usize, g: &Self, leaf: impl Fn(&[F::Elem]) -> Self) -> Self {
        let mut level: Vec<Self> = self.coeffs.chunks(len).map(leaf).collect();
        let mut step = g.pow(len as u64);
        while level.len() > 1 {
            let join = |pair: &[Self]| {
                pair.get(1)
                    .map_or_else(|| pair[0].clone(), |high| high * &step + &pair[0])
            };
            level = level.chunks(2).map(join).collect();
            if level.len() > 1 {
                step = &step * &step;
            }
        }
        level.pop().unwrap_or_else(|| Self::zero(&self.field))
    }

    /// The polynomial of least degree through the points, whose abscissas differ. Quadratic.
    pub(crate) fn interpolate(field: &F, points: &[F::Elem], values: &[F::Elem]) -> Self {
        let mut result = Self::zero(field);
        let mut vanishing = Self::one(field);
        for (a, value) in points.iter().zip(values) {
            let gap = field.sub(value, &result.eval(a));
            if !field.is_zero(&gap) {
                let weight = field.inv(&vanishing.eval(a)).expect("the points differ");
                result = result + vanishing.scale(&field.mul(&gap, &weight));
            }
            vanishing = vanishing.shift_up(1) - vanishing.scale(a);
        }
        result
    }
}
