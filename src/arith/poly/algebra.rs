//! The gcd, powers and substitution, over a field.

use super::{Poly, plain};
use crate::arith::Field;
use crate::arith::field::{adopted, as_length, assert_same_field, power};

/// Horner's rule shifts up to this length, about where the products of a split would run on vectors.
const PLAIN_TRANSLATE_LEN: usize = 24;

impl<F: Field> Poly<F> {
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

    /// The product of the x − a over the points. Quadratic.
    pub(crate) fn vanishing(field: &F, points: &[F::Elem]) -> Self {
        points.iter().fold(Self::one(field), |product, a| {
            product.shift_up(1) - product.scale(a)
        })
    }

    /// For each of these simple roots, this polynomial without that root, scaled to be 1 there.
    pub(crate) fn lagrange_basis(&self, roots: &[F::Elem]) -> Vec<Self> {
        let field = self.field();
        let without = |a: &F::Elem| {
            let others = self.div_exact(&Self::new(field, vec![field.neg(a), field.one()]));
            others.scale(&field.inv(&others.eval(a)).expect("the root is simple"))
        };
        roots.iter().map(without).collect()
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
