//! Linear differential operators with rational coefficients.

mod annihilator;
mod apply;
mod bezout;
mod cleared;
mod closure;
mod connection;
mod derivatives;
mod division;
mod euclid;
mod euler;
mod falling;
pub(crate) mod forest;
mod inhomogeneous;
mod leibniz;
pub(crate) mod matrices;
mod modular;
mod power;
mod product;
mod pullback;
mod recurrence;
mod relation;
mod remainder;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::fmt::{self, Display, Formatter};
use std::ops::{Add, Neg, Sub};

pub(crate) use connection::Connection;
pub(crate) use derivatives::system_bytes;
pub(crate) use falling::{FallingFactorials, times_linear};
pub(crate) use recurrence::{Obstruction, Recurrence, Stepping, Unroller, unroll};
pub(crate) use relation::Vectors;

use crate::arith::Written;
use crate::arith::field::owned_operators;
use crate::arith::{
    Context, Error, Field, Fp, Fraction, FunctionField, Intermediate, Matrix, Poly, Rationals,
    Result, Show, Shown,
};

/// `explain` shows the values on the way for operators up to this order and degree.
const SHOWN_SIZE: usize = 12;

/// An operator Σ l_i·D^i with rational functions l_i, where D·x = x·D + 1.
/// It has `+` and `-`; the product is [`Operator::compose`]. Combining operators over different
/// fields panics.
#[derive(Clone, Debug, PartialEq)]
pub struct Operator<F: Field> {
    /// The l_i, as the coefficients of a polynomial in D.
    symbol: Poly<FunctionField<F>>,
}

impl<F: Field> From<Fraction<F>> for Operator<F> {
    fn from(f: Fraction<F>) -> Self {
        Self::new(&f.field().clone(), vec![f])
    }
}

impl<F: Field> Operator<F> {
    /// From l_0, l_1, …
    ///
    /// ```
    /// # use dfq::{Fraction, Operator, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let pole = Fraction::new(poly(&[1]), poly(&[0, 1]))?;
    /// let operator = Operator::new(&Rationals, vec![pole, poly(&[1]).into()]);
    /// assert_eq!(operator.to_string(), "D + 1/x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn new(field: &F, coeffs: Vec<Fraction<F>>) -> Self {
        Self {
            symbol: Poly::new(&FunctionField(field.clone()), coeffs),
        }
    }

    /// From polynomials l_0, l_1, …
    ///
    /// ```
    /// # use dfq::{Operator, Poly, Rationals};
    /// let x = Poly::from_integers(&Rationals, &[0, 1]);
    /// let operator = Operator::from_polys(&Rationals, vec![x.clone(), x]);
    /// assert_eq!(operator.to_string(), "x*D + x");
    /// ```
    pub fn from_polys(field: &F, coeffs: Vec<Poly<F>>) -> Self {
        let zero = Fraction::zero(field);
        let function = |l: Poly<F>| if l.is_zero() { zero.clone() } else { l.into() };
        Self::new(field, coeffs.into_iter().map(function).collect())
    }

    /// From the integer coefficients of l_0, l_1, …, each lowest first.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert_eq!(airy.to_string(), "D^2 - x");
    /// ```
    pub fn from_integers(field: &F, coeffs: &[&[i64]]) -> Self {
        let polys = coeffs.iter().map(|l| Poly::from_integers(field, l));
        Self::from_polys(field, polys.collect())
    }

    /// The zero operator.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// assert_eq!(Operator::zero(&Rationals).order(), None);
    /// ```
    pub fn zero(field: &F) -> Self {
        Self::new(field, Vec::new())
    }

    /// f·D^k.
    pub(crate) fn monomial(f: Fraction<F>, k: usize) -> Self {
        Self {
            symbol: Self::from(f).symbol.shift_up(k),
        }
    }

    /// D^k.
    pub(crate) fn derivation(field: &F, k: usize) -> Self {
        Self::monomial(Fraction::one(field), k)
    }

    /// The field of the scalars.
    ///
    /// ```
    /// # use dfq::{Fp, Operator};
    /// assert_eq!(Operator::from_integers(&Fp::new(7)?, &[&[1]]).field().p(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn field(&self) -> &F {
        &self.symbol.field().0
    }

    /// l_0, l_1, …, up to the leading one.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert_eq!(airy.coeffs()[0].to_string(), "-x");
    /// ```
    pub fn coeffs(&self) -> &[Fraction<F>] {
        self.symbol.coeffs()
    }

    /// The coefficient of D^i, which is zero above the order.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]); // x·D − 1
    /// assert_eq!(line.coeff(0).to_string(), "-1");
    /// assert!(line.coeff(5).is_zero());
    /// ```
    pub fn coeff(&self, i: usize) -> Fraction<F> {
        self.symbol.coeff(i)
    }

    /// The operator read commutatively, as a polynomial in D.
    pub(crate) fn symbol(&self) -> &Poly<FunctionField<F>> {
        &self.symbol
    }

    pub(crate) fn from_symbol(symbol: Poly<FunctionField<F>>) -> Self {
        Self { symbol }
    }

    /// The highest power of D; `None` for zero.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert_eq!(airy.order(), Some(2));
    /// ```
    pub fn order(&self) -> Option<usize> {
        self.symbol.degree()
    }

    /// The order, for questions that the zero operator has no answer to.
    pub(crate) fn nonzero_order(&self) -> Result<usize> {
        self.order().ok_or(Error::ZeroOperator)
    }

    /// Whether this is the zero operator.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert!((&airy - &airy).is_zero());
    /// ```
    pub fn is_zero(&self) -> bool {
        self.symbol.is_zero()
    }

    /// The coefficient of the highest power of D, or zero for the zero operator.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]); // x·D − 1
    /// assert_eq!(line.leading().to_string(), "x");
    /// ```
    pub fn leading(&self) -> Fraction<F> {
        self.symbol.leading()
    }

    /// f·L.
    pub(crate) fn scale(&self, f: &Fraction<F>) -> Self {
        self.map_terms(|l| l * f)
    }

    /// Divided on the left by the leading coefficient. Zero stays zero.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    /// assert_eq!(line.monic().to_string(), "D - 1/x");
    /// ```
    pub fn monic(&self) -> Self {
        match self.leading().inverse() {
            Some(inverse) if !inverse.is_one() => self.scale(&inverse),
            _ => self.clone(),
        }
    }

    /// Maps the coefficients that are not zero.
    fn map_terms(&self, f: impl Fn(&Fraction<F>) -> Fraction<F>) -> Self {
        let image = |l: &Fraction<F>| if l.is_zero() { l.clone() } else { f(l) };
        Self::new(self.field(), self.coeffs().iter().map(image).collect())
    }

    /// The coefficients that are not zero, with their powers of D.
    fn terms(&self) -> impl DoubleEndedIterator<Item = (usize, &Fraction<F>)> {
        self.coeffs()
            .iter()
            .enumerate()
            .filter(|(_, l)| !l.is_zero())
    }

    /// The largest degree of a numerator or denominator.
    pub(crate) fn max_degree(&self) -> usize {
        let degree = |l: &Fraction<F>| (l.numerator_len() - 1).max(l.denominator_degree());
        self.terms().map(|(_, l)| degree(l)).max().unwrap_or(0)
    }

    fn has_polynomial_coeffs(&self) -> bool {
        self.coeffs().iter().all(Fraction::is_polynomial)
    }

    /// Whether it is small enough for `explain` to show the values on the way.
    fn is_small(&self) -> bool {
        self.coeffs().len() <= SHOWN_SIZE + 1 && self.max_degree() <= SHOWN_SIZE
    }

    /// The operator as a polynomial in D, if its coefficients are constants.
    fn as_constants(&self) -> Option<Poly<F>> {
        let constants = self.coeffs().iter().map(Fraction::as_constant);
        Some(Poly::new(self.field(), constants.collect::<Option<_>>()?))
    }

    fn from_constants(poly: &Poly<F>) -> Self {
        let constants = poly.coeffs().iter();
        let polys = constants.map(|c| Poly::constant(poly.field(), c.clone()));
        Self::from_polys(poly.field(), polys.collect())
    }

    /// The memory that one scalar in it takes on average, for estimates.
    fn scalar_bytes(&self) -> f64 {
        let mut bytes = 0;
        let mut count = 0;
        for (_, l) in self.terms() {
            bytes += l.bytes();
            count += l.numerator_len() + l.denominator_degree() + 1;
        }
        bytes as f64 / count.max(1) as f64
    }

    /// With x + a for x.
    ///
    /// ```
    /// # use dfq::{Context, Field, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// let found = airy.translate(&Rationals.one(), &Context::default())?;
    /// assert_eq!(found.to_string(), "D^2 - x - 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn translate(&self, a: &F::Elem, context: &Context) -> Result<Self> {
        let moved = |l: &Fraction<F>| context.check().map(|()| l.translate(a));
        let coeffs = self.coeffs().iter().map(moved).collect::<Result<_>>()?;
        Ok(Self::new(self.field(), coeffs))
    }

    /// Ones below the diagonal, and −l_i/l_r down the last column.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert_eq!(airy.companion()?.to_string(), "matrix([[0, x], [1, 0]])");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn companion(&self) -> Result<Matrix<FunctionField<F>>> {
        let order = self.nonzero_order()?;
        let monic = self.monic();
        let functions = self.symbol.field();
        let mut matrix = Matrix::zero(functions, order, order);
        for i in 0..order {
            matrix[(i, order - 1)] = -&monic.coeffs()[i];
            if i > 0 {
                matrix[(i, i - 1)] = functions.one();
            }
        }
        Ok(matrix)
    }
}

impl<F: Field> Show for Operator<F> {
    fn shown(self) -> Option<Shown> {
        F::shown(Intermediate::Operator(self.symbol().clone()))
    }
}

impl<F: Written> Display for Operator<F> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.symbol.write_in("D", out)
    }
}

impl Operator<Rationals> {
    /// The image modulo p, unless p divides a denominator.
    ///
    /// ```
    /// # use dfq::{Fp, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// assert_eq!(airy.reduce(&Fp::new(7)?)?.to_string(), "D^2 + 6*x mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn reduce(&self, field: &Fp) -> Result<Operator<Fp>> {
        let coeffs = self.coeffs().iter().map(|l| l.reduce(field));
        Ok(Operator::new(field, coeffs.collect::<Result<_>>()?))
    }
}

impl<F: Field> Add for &Operator<F> {
    type Output = Operator<F>;
    fn add(self, other: Self) -> Operator<F> {
        Operator {
            symbol: &self.symbol + &other.symbol,
        }
    }
}

impl<F: Field> Sub for &Operator<F> {
    type Output = Operator<F>;
    fn sub(self, other: Self) -> Operator<F> {
        Add::add(self, &-other)
    }
}

impl<F: Field> Neg for &Operator<F> {
    type Output = Operator<F>;
    fn neg(self) -> Operator<F> {
        self.map_terms(|l| -l)
    }
}

owned_operators!(Operator: Add add, Sub sub);
