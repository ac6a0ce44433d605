//! Finite extensions of F_p and of Q: the fields F_q, and the number fields.

mod norm;
mod primitive;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use primitive::Adjoined;

use super::poly::{max_len, normalize, plain};
use super::{Context, Field, Fp, Poly, Result};

/// The field K\[T\]/(m), for a monic irreducible m. Its elements are the remainders by m.
///
/// ```
/// use dfq::{Context, Field, Poly, Rationals, local::Place};
///
/// let m = Poly::from_integers(&Rationals, &[-2, 0, 1]);
/// let field = Place::roots_of(m, &Context::default())?.field();
/// let root = field.generator();
/// assert_eq!(field.mul(&root, &root), field.integer(2));
/// # Ok::<(), dfq::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Extension<K: Field>(Arc<Poly<K>>);

impl Extension<Fp> {
    /// The field with p^`degree` elements.
    pub(crate) fn of_degree(field: &Fp, degree: usize, context: &Context) -> Result<Self> {
        Ok(Self::new(Poly::irreducible(field, degree, context)?))
    }
}

impl<K: Field> Extension<K> {
    /// The field of a root of `modulus`, which must be monic and irreducible.
    pub(crate) fn new(modulus: Poly<K>) -> Self {
        Self(Arc::new(modulus))
    }

    /// K itself, as an extension of degree 1.
    pub(crate) fn trivial(base: &K) -> Self {
        Self::new(Poly::x(base))
    }

    pub(crate) fn base(&self) -> &K {
        self.0.field()
    }

    /// The minimal polynomial m of the generator.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, local::Place};
    /// let place = Place::roots_of(Poly::from_integers(&Rationals, &[-1, 0, 2]), &Context::default())?;
    /// assert_eq!(place.field().modulus().to_string(), "x^2 - 1/2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn modulus(&self) -> &Poly<K> {
        &self.0
    }

    /// The modulus with coprime integer coefficients over Q, and else as it is.
    pub(crate) fn primitive_modulus(&self) -> Poly<K> {
        let mut modulus = self.modulus().clone();
        normalize(std::slice::from_mut(&mut modulus));
        modulus
    }

    /// The dimension over K.
    ///
    /// ```
    /// # use dfq::{Rationals, local::Place};
    /// assert_eq!(Place::infinity(&Rationals).field().degree(), 1);
    /// ```
    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    /// The class of T, which is a root of the modulus.
    ///
    /// ```
    /// # use dfq::{Field, Rationals, local::Place};
    /// let field = Place::number(&Rationals, 3.into()).field();
    /// assert_eq!(field.generator(), field.integer(3));
    /// ```
    pub fn generator(&self) -> Poly<K> {
        self.reduce(&Poly::x(self.base()))
    }

    /// The value of a polynomial at the generator.
    pub(crate) fn reduce(&self, f: &Poly<K>) -> Poly<K> {
        f.rem(&self.0)
    }

    pub(crate) fn embed(&self, c: K::Elem) -> Poly<K> {
        Poly::constant(self.base(), c)
    }

    /// A polynomial over K as one over this field.
    pub(crate) fn embed_poly(&self, f: &Poly<K>) -> Poly<Self> {
        let coeffs = f.coeffs().iter().map(|c| self.embed(c.clone()));
        Poly::new(self, coeffs.collect())
    }

    /// The element of K that `a` equals, if there is one.
    pub(crate) fn as_base(&self, a: &Poly<K>) -> Option<K::Elem> {
        a.is_constant().then(|| a.coeff(0))
    }

    /// The polynomial over K that multiplies T^`power` in f.
    pub(crate) fn component(&self, f: &Poly<Self>, power: usize) -> Poly<K> {
        let coeffs = f.coeffs().iter().map(|c| c.coeff(power));
        Poly::new(self.base(), coeffs.collect())
    }

    /// The largest monic divisor of f that has its coefficients in K. Finding it inverts nothing
    /// outside K, which matters in a number field of high degree.
    pub(crate) fn base_divisor(&self, f: &Poly<Self>) -> Poly<K> {
        let components = (0..self.degree()).map(|power| self.component(f, power));
        components.fold(Poly::zero(self.base()), |gcd, f| gcd.gcd(&f))
    }
}

/// The product of two nonempty lists of polynomials, by Kronecker's substitution.
pub(super) fn convolve_polys<K: Field>(
    a: &[Poly<K>],
    b: &[Poly<K>],
) -> impl Iterator<Item = Poly<K>> {
    let base = a[0].field();
    let slot = max_len(a).max(1) + max_len(b).max(1) - 1;
    let pack = |polys: &[Poly<K>]| {
        let mut packed = vec![base.zero(); polys.len() * slot];
        for (target, f) in packed.chunks_mut(slot).zip(polys) {
            target[..f.len()].clone_from_slice(f.coeffs());
        }
        Poly::new(base, packed)
    };
    let product = pack(a) * pack(b);
    (0..a.len() + b.len() - 1).map(move |i| product.slice(i * slot..(i + 1) * slot))
}

impl<K: Field> Field for Extension<K> {
    type Elem = Poly<K>;

    fn characteristic(&self) -> u64 {
        self.base().characteristic()
    }

    fn integer(&self, n: i64) -> Poly<K> {
        Poly::from_integers(self.base(), &[n])
    }

    fn zero(&self) -> Poly<K> {
        Poly::zero(self.base())
    }

    fn is_zero(&self, a: &Poly<K>) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Poly<K>, b: &Poly<K>) -> Poly<K> {
        a + b
    }

    fn sub(&self, a: &Poly<K>, b: &Poly<K>) -> Poly<K> {
        a - b
    }

    fn neg(&self, a: &Poly<K>) -> Poly<K> {
        -a
    }

    fn mul(&self, a: &Poly<K>, b: &Poly<K>) -> Poly<K> {
        let product = a * b;
        match product.len() > self.degree() {
            true => self.reduce(&product),
            false => product,
        }
    }

    fn inv(&self, a: &Poly<K>) -> Option<Poly<K>> {
        a.inverse_mod(&self.0)
    }

    /// In F_q the Frobenius map has the order of the degree, so its inverse is one of its powers.
    fn pth_root(&self, a: &Poly<K>) -> Poly<K> {
        (1..self.degree()).fold(a.clone(), |power, _| {
            self.pow(&power, self.characteristic())
        })
    }

    fn convolve(&self, a: &[Poly<K>], b: &[Poly<K>]) -> Vec<Poly<K>> {
        convolve_polys(a, b).map(|c| self.reduce(&c)).collect()
    }

    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        match a.field().characteristic() {
            // Over Q the inverse series has far longer coefficients than the quotient.
            0 => plain::div_rem(a, b),
            _ => a.div_rem_by_series(b),
        }
    }

    /// The scale is mostly in K, and then the sums are updated in place.
    fn add_scaled(&self, target: &mut [Poly<K>], source: &[Poly<K>], scale: &Poly<K>) {
        for (sum, term) in target.iter_mut().zip(source).filter(|(_, a)| !a.is_zero()) {
            match scale.coeffs() {
                [c] => sum.add_scaled(term, c),
                _ => sum.add_scaled(&self.mul(term, scale), &self.base().one()),
            }
        }
    }

    /// The sum is reduced once, at the end.
    fn dot_product<'a>(&self, pairs: impl Iterator<Item = (&'a Poly<K>, &'a Poly<K>)>) -> Poly<K> {
        self.reduce(&pairs.fold(self.zero(), |sum, (a, b)| sum + a * b))
    }

    fn adopt(&self, values: &mut [Poly<K>]) {
        for value in values.iter_mut().filter(|a| a.len() > self.degree()) {
            *value = self.reduce(value);
        }
    }

    fn bytes(&self, a: &Poly<K>) -> usize {
        size_of::<Poly<K>>() + a.bytes()
    }
}
