//! Laurent series that are known up to a power of x.
//!
//! Each operation gives the precision that is certain. Modulo p all of them take quasi-linear time.

mod composition;
mod elementary;
mod newton;
#[cfg(test)]
mod tests;

use std::ops::Neg;

use super::field::assert_same_field;
use super::{Context, Error, Field, Fp, Fraction, Poly, Rationals, Result};

/// The bound on the size of a valuation or a precision. A sum of a few exponents fits an `i64`.
pub(crate) const LARGEST_EXPONENT: i64 = 1 << 60;

/// A Laurent series f + O(x^n). Two series are equal if they have the same terms and precision.
///
/// ```
/// use dfq::series::LaurentSeries;
/// use dfq::{Context, Poly, Rationals};
///
/// let context = Context::default();
/// let x = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 1]), 0, 4)?;
/// let exp = x.exp(&context)?;
/// assert_eq!(exp.to_string(), "1 + x + 1/2*x^2 + 1/6*x^3 + O(x^4)");
/// assert_eq!(exp.log(&context)?, x);
/// # Ok::<(), dfq::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LaurentSeries<F: Field> {
    /// The known terms, divided by x^valuation. It is zero, or its constant term is not.
    unit: Poly<F>,
    /// It equals the precision if all known terms are zero.
    valuation: i64,
    precision: i64,
}

/// A valuation or a precision, if it is within bounds.
fn exponent(n: i128) -> Result<i64> {
    if n.abs() > LARGEST_EXPONENT.into() {
        return Err(Error::Domain(
            "the exponents of a series must lie between -2^60 and 2^60".into(),
        ));
    }
    Ok(n as i64)
}

/// A number of terms. One that no memory could hold saturates, and the budget then refuses it.
fn length(n: i64) -> usize {
    usize::try_from(n.max(0)).unwrap_or(usize::MAX)
}

impl<F: Field> LaurentSeries<F> {
    /// x^`shift`·`terms` + O(x^`precision`). It fails if an exponent is larger than 2^60.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 2, 3]), -1, 1)?;
    /// assert_eq!(f.to_string(), "x^-1 + 2 + O(x)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn new(terms: Poly<F>, shift: i64, precision: i64) -> Result<Self> {
        let shift = exponent(shift.into())?;
        let precision = exponent(precision.into())?;
        Ok(Self::normalized(&terms, shift, precision))
    }

    /// As [`Self::new`], for exponents that are known to be within bounds.
    fn normalized(terms: &Poly<F>, shift: i64, precision: i64) -> Self {
        let end = length(precision - shift);
        let first = terms.valuation().filter(|&first| first < end);
        Self {
            unit: terms.slice(first.unwrap_or(end)..end),
            valuation: first.map_or(precision, |first| shift + first as i64),
            precision,
        }
    }

    /// The expansion of a fraction at 0, before x^`precision`.
    ///
    /// ```
    /// # use dfq::{Context, Fraction, Poly, Rationals, series::LaurentSeries};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[0, 1, -1]))?;
    /// let series = LaurentSeries::from_fraction(&f, 2, &Context::default())?;
    /// assert_eq!(series.to_string(), "x^-1 + 1 + x + O(x^2)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn from_fraction(f: &Fraction<F>, precision: i64, context: &Context) -> Result<Self> {
        let precision = exponent(precision.into())?;
        let Some(valuation) = valuation_of(f) else {
            return Self::new(Poly::zero(f.field()), 0, precision);
        };
        let unit_part = |g: &Poly<F>| g.shift_down(g.valuation().unwrap_or(0));
        let len = length(precision - valuation);
        let inverse = newton::inverse(&unit_part(f.denominator()), len, context)?;
        let terms = newton::product(&unit_part(&f.numerator()), &inverse, len, context)?;
        Self::new(terms, valuation, precision)
    }

    /// The expansion of a fraction that is not zero, to `count` terms from its first one.
    fn leading_terms(f: &Fraction<F>, count: i128, context: &Context) -> Result<Self> {
        let precision = i128::from(valuation_of(f).unwrap_or(0)) + count;
        Self::from_fraction(f, exponent(precision)?, context)
    }

    /// The field of the coefficients.
    ///
    /// ```
    /// # use dfq::{Fp, Poly, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::new(&Fp::new(7)?, vec![1]), 0, 3)?;
    /// assert_eq!(f.field().p(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn field(&self) -> &F {
        self.unit.field()
    }

    /// The n of O(x^n).
    ///
    /// ```
    /// # use dfq::{Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 5]), 0, 3)?;
    /// assert_eq!(f.precision(), 3);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn precision(&self) -> i64 {
        self.precision
    }

    /// The exponent of the first term, or `None` if all known terms are zero.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 5]), 0, 3)?;
    /// assert_eq!(f.valuation(), Some(1));
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn valuation(&self) -> Option<i64> {
        (!self.unit.is_zero()).then_some(self.valuation)
    }

    /// The coefficient of x^k, or `None` if it is not known.
    ///
    /// ```
    /// # use dfq::{Fp, Poly, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::new(&Fp::new(7)?, vec![0, 5]), 0, 3)?;
    /// assert_eq!([1, 2, 3].map(|k| f.coeff(k)), [Some(5), Some(0), None]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn coeff(&self, k: i64) -> Option<F::Elem> {
        (k < self.precision).then(|| match k < self.valuation {
            true => self.field().zero(),
            false => self.unit.coeff(length(k - self.valuation)),
        })
    }

    /// The known terms that are not zero, as exponents and coefficients, by rising exponent.
    ///
    /// ```
    /// # use dfq::{Fp, Poly, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::new(&Fp::new(7)?, vec![1, 0, 5]), -1, 3)?;
    /// assert!(f.terms().eq([(-1, &1), (1, &5)]));
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (i64, &F::Elem)> + Clone {
        let numbered = self.unit.coeffs().iter().enumerate();
        let present = numbered.filter(|(_, c)| !self.field().is_zero(c));
        present.map(|(i, c)| (self.valuation + i as i64, c))
    }

    /// The sum of the known terms, without the O.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 2]), -1, 3)?;
    /// assert_eq!(f.truncate(&Context::default())?.to_string(), "(2*x + 1)/x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn truncate(&self, context: &Context) -> Result<Fraction<F>> {
        let field = self.field();
        let pole = -self.valuation().unwrap_or(0).min(0);
        newton::reserve::<F>(length(pole), 0.0, context)?;
        let bottom = Poly::monomial(field, field.one(), length(pole));
        Ok(Fraction::from_coprime(
            self.terms_from(-pole, context)?,
            bottom,
        ))
    }

    /// The known terms divided by x^shift, for a shift that is at most the valuation.
    fn terms_from(&self, shift: i64, context: &Context) -> Result<Poly<F>> {
        let zeros = self.valuation().map_or(0, |first| length(first - shift));
        newton::reserve::<F>(zeros, 0.0, context)?;
        Ok(self.unit.shift_up(zeros))
    }

    /// The number of known terms, from the first that is not zero.
    fn relative_precision(&self) -> i64 {
        self.precision - self.valuation
    }

    /// The same series, known at most before x^precision.
    fn cut(&self, precision: i64) -> Self {
        Self::normalized(&self.unit, self.valuation, precision.min(self.precision))
    }

    /// The memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.unit.bytes()
    }

    /// The series of the images of the coefficients. Zero must go to zero.
    pub(crate) fn try_map<G: Field>(
        &self,
        field: &G,
        image: impl FnMut(&F::Elem) -> Result<G::Elem>,
    ) -> Result<LaurentSeries<G>> {
        let images = self.unit.coeffs().iter().map(image);
        let terms = Poly::new(field, images.collect::<Result<_>>()?);
        LaurentSeries::new(terms, self.valuation, self.precision)
    }

    /// The sum, which has the lower of the two precisions.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 2]), 0, 3)?;
    /// assert_eq!(f.add(&-&f, &Context::default())?.to_string(), "O(x^3)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn add(&self, other: &Self, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), other.field());
        let precision = self.precision.min(other.precision);
        let shift = self.valuation.min(other.valuation);
        let [a, b] = [self, other].map(|f| f.cut(precision).terms_from(shift, context));
        Self::new(a? + b?, shift, precision)
    }

    /// The product, which has as many known terms as the factor that has fewer.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 1, 1]), 0, 3)?;
    /// assert_eq!(f.mul(&f, &Context::default())?.to_string(), "x^2 + 2*x^3 + O(x^4)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn mul(&self, other: &Self, context: &Context) -> Result<Self> {
        let count = self.relative_precision().min(other.relative_precision());
        let valuation = self.valuation + other.valuation;
        let terms = newton::product(&self.unit, &other.unit, length(count), context)?;
        Self::new(terms, valuation, valuation + count)
    }

    /// The product by a fraction that is not zero, which loses no term.
    pub(crate) fn mul_fraction(&self, f: &Fraction<F>, context: &Context) -> Result<Self> {
        let count = self.relative_precision().into();
        self.mul(&Self::leading_terms(f, count, context)?, context)
    }

    /// 1/f. It fails if all known terms are zero.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 1, 1]), 0, 3)?;
    /// assert_eq!(f.inverse(&Context::default())?.to_string(), "x^-1 - 1 + O(x)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn inverse(&self, context: &Context) -> Result<Self> {
        self.require_a_term("division by zero")?;
        let count = self.relative_precision();
        let terms = newton::inverse(&self.unit, length(count), context)?;
        Self::new(terms, -self.valuation, count - self.valuation)
    }

    fn require_a_term(&self, trouble: &str) -> Result<()> {
        match self.valuation() {
            Some(_) => Ok(()),
            None => Err(Error::Domain(format!(
                "{trouble}: every coefficient of this series is zero before the index {}, and no other is known",
                self.precision
            ))),
        }
    }

    /// The derivative, whose precision is one less.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 2, 3]), -1, 3)?;
    /// assert_eq!(f.derivative()?.to_string(), "-x^-2 + 3 + O(x^2)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn derivative(&self) -> Result<Self> {
        let field = self.field();
        let numbered = self.unit.coeffs().iter().zip(self.valuation..);
        let coeffs = numbered.map(|(c, k)| field.mul(c, &field.integer(k)));
        let terms = Poly::new(field, coeffs.collect());
        Self::new(terms, self.valuation - 1, self.precision - 1)
    }
}

/// The order of a fraction at 0, or `None` for zero.
fn valuation_of<F: Field>(f: &Fraction<F>) -> Option<i64> {
    Some(f.numerator().valuation()? as i64 - f.denominator().valuation()? as i64)
}

impl<F: Field> Neg for &LaurentSeries<F> {
    type Output = LaurentSeries<F>;
    fn neg(self) -> LaurentSeries<F> {
        LaurentSeries {
            unit: -&self.unit,
            ..*self
        }
    }
}

impl LaurentSeries<Rationals> {
    /// The image modulo p. If p divides a denominator, the error names its index.
    ///
    /// ```
    /// # use dfq::{Fp, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[7, -1]), 0, 3)?;
    /// assert_eq!(f.reduce(&Fp::new(7)?)?.to_string(), "6*x + O(x^3) mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn reduce(&self, field: &Fp) -> Result<LaurentSeries<Fp>> {
        let mut index = self.valuation - 1;
        self.try_map(field, |c| {
            index += 1;
            field.reduce_rational(c).map_err(|_| {
                Error::Domain(format!(
                    "the coefficient of index {index} has a denominator that is divisible by {}",
                    field.p()
                ))
            })
        })
    }
}
