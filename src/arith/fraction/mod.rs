//! Rational functions in lowest terms.

mod denominator;
mod ring;
mod valuation;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use denominator::Denominator;
pub use ring::FunctionField;

use super::field::assert_same_field;
use super::{Context, Error, Field, Packed, Poly, Result, parallel};

/// From this length on, a gcd with the denominator costs as much as several products modulo it, so
/// one shared gcd pays.
const SHARED_GCD_LEN: usize = 64;

/// When the numerators take this many bytes, their gcds are worth running in parallel.
const PARALLEL_BYTES: usize = 1 << 14;

/// A rational function in lowest terms, with a monic denominator. Cloning is cheap.
/// It has `+`, `-` and `*`, on values and on references, and is made `From` a [`Poly`].
#[derive(Clone, Debug)]
pub struct Fraction<F: Field> {
    numerator: Arc<Numerator<F>>,
    denominator: Arc<Denominator<F>>,
}

#[derive(Debug)]
enum Numerator<F: Field> {
    Dense(Poly<F>),
    Packed(Packed),
}

impl<F: Field> From<Poly<F>> for Fraction<F> {
    fn from(poly: Poly<F>) -> Self {
        let one = Poly::one(poly.field());
        Self::from_coprime(poly, one)
    }
}

impl<F: Field> PartialEq for Fraction<F> {
    fn eq(&self, other: &Self) -> bool {
        self.numerator_len() == other.numerator_len()
            && self.numerator() == other.numerator()
            && self.denominator == other.denominator
    }
}

impl<F: Field> Fraction<F> {
    /// The quotient of two polynomials.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[-1, 1]), poly(&[-1, 0, 1]))?;
    /// assert_eq!(f.to_string(), "1/(x + 1)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn new(numerator: Poly<F>, denominator: Poly<F>) -> Result<Self> {
        assert_same_field(numerator.field(), denominator.field());
        if denominator.is_zero() {
            return Err(Error::DivisionByZero);
        }
        Ok(Self::reduced(&numerator, &denominator))
    }

    /// The quotient in lowest terms. The denominator must not be zero.
    pub(crate) fn reduced(numerator: &Poly<F>, denominator: &Poly<F>) -> Self {
        let common = numerator.gcd(denominator);
        Self::from_coprime(numerator.div_exact(&common), denominator.div_exact(&common))
    }

    /// Each of `tops` divided by `bottom`, which must not be zero. Modulo p, one gcd with the
    /// product of the numerators finds the part of the denominator that can cancel, and that part
    /// is usually small.
    pub(crate) fn all_over(
        tops: Vec<Poly<F>>,
        bottom: &Poly<F>,
        context: &Context,
    ) -> Result<Vec<Self>> {
        let field = bottom.field();
        let proper = || tops.iter().filter(|top| !top.is_zero() && *top != bottom);
        let mut shared = bottom.clone();
        if let Some(same) = field.as_prime_field()
            && bottom.len() >= SHARED_GCD_LEN
            && proper().count() > 2
        {
            let factors: Vec<_> = proper().map(|top| same.view_one(top)).collect();
            shared = same.back_one(same.view_one(bottom).gcd_with_product(&factors, context)?);
        }
        let zero = Self::zero(field);
        let is_large = tops.iter().map(Poly::bytes).sum::<usize>() >= PARALLEL_BYTES;
        let reduce = |top: Poly<F>| {
            context.check()?;
            if top.is_zero() {
                return Ok(zero.clone());
            }
            let common = top.gcd(if top == *bottom { bottom } else { &shared });
            let top = top.div_exact(&common);
            Ok(Self::from_coprime(top, bottom.div_exact(&common)))
        };
        if is_large && !bottom.is_constant() {
            return parallel::try_map(tops, reduce);
        }
        tops.into_iter().map(reduce).collect()
    }

    /// The quotient of two polynomials that are known to be coprime. The denominator must not be
    /// zero.
    pub(crate) fn from_coprime(mut numerator: Poly<F>, mut denominator: Poly<F>) -> Self {
        let field = denominator.field();
        let lead = denominator.leading();
        if lead != field.one() {
            let scale = field.inv(&lead).expect("the denominator is not zero");
            (numerator, denominator) = (numerator.scale(&scale), denominator.scale(&scale));
        }
        Self::over(numerator, Arc::new(Denominator::from_monic(denominator)))
    }

    /// A fraction that shares a denominator with others. The numerator must be coprime to it.
    fn over(numerator: Poly<F>, denominator: Arc<Denominator<F>>) -> Self {
        Self {
            numerator: Arc::new(Numerator::Dense(numerator)),
            denominator,
        }
    }

    /// Like [`Self::over`], for a packed numerator without leading zeros.
    pub(crate) fn from_packed(numerator: Packed, denominator: Arc<Denominator<F>>) -> Self {
        Self {
            numerator: Arc::new(Numerator::Packed(numerator)),
            denominator,
        }
    }

    /// The zero function.
    ///
    /// ```
    /// # use dfq::{Fraction, Rationals};
    /// assert!(Fraction::zero(&Rationals).is_zero());
    /// ```
    pub fn zero(field: &F) -> Self {
        Poly::zero(field).into()
    }

    /// The constant function 1.
    ///
    /// ```
    /// # use dfq::{Fraction, Rationals};
    /// assert_eq!(Fraction::one(&Rationals).to_string(), "1");
    /// ```
    pub fn one(field: &F) -> Self {
        Poly::one(field).into()
    }

    pub(crate) fn constant(field: &F, c: F::Elem) -> Self {
        Poly::constant(field, c).into()
    }

    /// The field of the coefficients.
    ///
    /// ```
    /// # use dfq::{Fp, Fraction, Poly};
    /// assert_eq!(Fraction::from(Poly::new(&Fp::new(7)?, vec![1])).field().p(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn field(&self) -> &F {
        self.denominator.field()
    }

    /// The numerator. An entry of a curvature is stored compactly and unpacked by each call.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert_eq!(f.numerator().to_string(), "1/2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn numerator(&self) -> Cow<'_, Poly<F>> {
        match &*self.numerator {
            Numerator::Dense(poly) => Cow::Borrowed(poly),
            Numerator::Packed(packed) => Cow::Owned(packed.unpack(self.field())),
        }
    }

    /// The denominator, which is monic.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert_eq!(f.denominator().to_string(), "x + 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn denominator(&self) -> &Poly<F> {
        self.denominator.expanded()
    }

    /// The denominator as a product of powers, as in [`Poly::squarefree_factors`]. An entry of a
    /// curvature is stored in this form, so there it costs nothing.
    pub(crate) fn denominator_factors(&self) -> &[(Poly<F>, u64)] {
        self.denominator.factors()
    }

    /// The degree of the numerator plus one, without unpacking it.
    pub(crate) fn numerator_len(&self) -> usize {
        match &*self.numerator {
            Numerator::Dense(poly) => poly.len(),
            Numerator::Packed(packed) => packed.len(),
        }
    }

    /// The degree of the denominator. A factored denominator is not expanded for this.
    pub(crate) fn denominator_degree(&self) -> usize {
        self.denominator.degree()
    }

    /// Whether this is the zero function.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert!((&f - &f).is_zero());
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn is_zero(&self) -> bool {
        self.numerator_len() == 0
    }

    /// Adds c·x^k to a polynomial. It copies the polynomial only if that is shared.
    pub(crate) fn add_term(&mut self, c: &F::Elem, k: usize) {
        debug_assert!(self.is_polynomial());
        if let Some(Numerator::Dense(poly)) = Arc::get_mut(&mut self.numerator) {
            return poly.add_term(c, k);
        }
        let mut poly = self.numerator().into_owned();
        poly.add_term(c, k);
        *self = poly.into();
    }

    pub(crate) fn is_one(&self) -> bool {
        self.as_constant() == Some(self.field().one())
    }

    pub(crate) fn is_polynomial(&self) -> bool {
        self.denominator_degree() == 0
    }

    pub(crate) fn as_constant(&self) -> Option<F::Elem> {
        (self.numerator_len() <= 1 && self.is_polynomial()).then(|| self.numerator().coeff(0))
    }

    /// The value at `a`, or `None` at a pole.
    ///
    /// ```
    /// # use dfq::{Field, Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert_eq!(f.eval(&Rationals.integer(-1)), None);
    /// assert_eq!(f.eval(&Rationals.one()).unwrap().to_string(), "1/4");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn eval(&self, a: &F::Elem) -> Option<F::Elem> {
        let inverse = self.field().inv(&self.denominator.eval(a))?;
        Some(self.field().mul(&self.numerator().eval(a), &inverse))
    }

    /// The expansion at 0, cut before x^n. It is an error if 0 is a pole.
    ///
    /// ```
    /// # use dfq::{Context, Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[1, -1, -1]))?;
    /// assert_eq!(f.series(5, &Context::default())?, poly(&[1, 1, 2, 3, 5]));
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn series(&self, n: usize, context: &Context) -> Result<Poly<F>> {
        let bottom = self.denominator();
        if self.is_polynomial() {
            return Ok(self.numerator().truncate(n));
        }
        // Over Q each term has about the digits of a coefficient more than the one before.
        let growth = match self.field().characteristic() {
            0 => (bottom.bytes() / bottom.len() - size_of::<F::Elem>()) as f64 + 0.125,
            _ => 0.0,
        };
        let term = size_of::<F::Elem>() as f64 + growth * n as f64 / 2.0;
        context.reserve(4.0 * n as f64 * term, "this series", None)?;
        let inverse = bottom.inverse_series(n);
        let inverse =
            inverse.ok_or_else(|| Error::Domain("the function has a pole at 0".into()))?;
        Ok(self.numerator().mul_trunc(&inverse, n))
    }

    /// Applies a map to the numerator and to the denominator. The map must keep them coprime.
    fn map_parts(&self, map: impl Fn(&Poly<F>) -> Poly<F>) -> Self {
        Self::from_coprime(map(&self.numerator()), map(self.denominator()))
    }

    /// f(x + a).
    pub(crate) fn translate(&self, a: &F::Elem) -> Self {
        self.map_parts(|part| part.translate(a))
    }

    /// f(x^k), for k ≥ 1.
    pub(crate) fn inflate(&self, k: usize) -> Self {
        self.map_parts(|part| part.inflate(k))
    }

    /// The g with f = g(x^k), if there is one.
    pub(crate) fn deflate(&self, k: usize) -> Option<Self> {
        Some(Self::from_coprime(
            self.numerator().deflate(k)?,
            self.denominator().deflate(k)?,
        ))
    }

    /// The n-th power. Like `*`, it has no memory budget.
    ///
    /// ```
    /// # use dfq::{Fraction, Poly, Rationals};
    /// let f = Fraction::new(Poly::one(&Rationals), Poly::x(&Rationals))?;
    /// assert_eq!(f.pow(3).to_string(), "1/x^3");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn pow(&self, n: u64) -> Self {
        self.map_parts(|part| part.pow(n))
    }

    /// f(g), or `None` if g is a constant pole of f.
    pub(crate) fn compose(&self, g: &Self) -> Option<Self> {
        if let Some(a) = g.as_constant() {
            return Some(Self::constant(self.field(), self.eval(&a)?));
        }
        let (top, bottom) = (g.numerator(), g.denominator());
        if g.is_polynomial() {
            return Some(self.map_parts(|part| part.compose(&top)));
        }
        let len = self.numerator_len().max(self.denominator_degree() + 1);
        Some(self.map_parts(|part| homogenized(part, len, &top, bottom)))
    }

    /// The memory that the fraction takes with its numerator unpacked and its denominator expanded.
    pub(crate) fn bytes(&self) -> usize {
        match &*self.numerator {
            Numerator::Dense(poly) if self.field().characteristic() == 0 => {
                poly.bytes() + self.denominator().bytes()
            }
            _ => (self.numerator_len() + self.denominator_degree() + 1) * size_of::<F::Elem>(),
        }
    }

    /// The monic least common denominator of `fractions`, and their numerators over it.
    pub(crate) fn common_denominator(field: &F, fractions: &[Self]) -> (Poly<F>, Vec<Poly<F>>) {
        let mut common = Poly::one(field);
        for f in fractions {
            if !f.is_polynomial() && *f.denominator() != common {
                common = common.lcm(f.denominator());
            }
        }
        let numerator = |f: &Self| match f.denominator() {
            bottom if f.is_zero() || *bottom == common => f.numerator().into_owned(),
            bottom => common.div_exact(bottom) * &*f.numerator(),
        };
        let numerators = fractions.iter().map(numerator).collect();
        (common, numerators)
    }
}

/// bottom^(len − 1)·f(top/bottom), for f of at most `len` coefficients.
fn homogenized<F: Field>(f: &Poly<F>, len: usize, top: &Poly<F>, bottom: &Poly<F>) -> Poly<F> {
    if len == 1 || f.is_zero() {
        return f.clone();
    }
    let half = len / 2;
    let rest = len - len / 2;
    homogenized(&f.truncate(half), half, top, bottom) * bottom.pow(rest as u64)
        + homogenized(&f.shift_down(half), rest, top, bottom) * top.pow(half as u64)
}
