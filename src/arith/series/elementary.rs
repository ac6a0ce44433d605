//! Integrals, exponentials, logarithms and powers of series.

use dashu_base::{Signed, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{LaurentSeries, composition, exponent, length, newton};
use crate::arith::{Context, Error, Factorable, Field, Poly, Result, roots};

fn divides_by_p(what: &str, index: i64, p: u64) -> Error {
    Error::Domain(format!(
        "the coefficient of index {index} of this {what} needs a division by {p}"
    ))
}

impl<F: Field> LaurentSeries<F> {
    /// The integral with the constant term 0, whose precision is one more.
    ///
    /// It fails unless the coefficient of 1/x is known to be zero. Modulo p it fails if the result
    /// reaches another multiple of p as an exponent, since no term of the series determines that one.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 1]), 0, 3)?;
    /// assert_eq!(f.integral()?.to_string(), "x + 1/2*x^2 + O(x^4)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn integral(&self) -> Result<Self> {
        let field = self.field();
        if !self.coeff(-1).is_some_and(|c| field.is_zero(&c)) {
            return Err(Error::Domain(
                "this integral needs a logarithm: the coefficient of index -1 is not known to be zero"
                    .into(),
            ));
        }
        let p = field.characteristic();
        let first = self.valuation + 1;
        if p > 0 && first <= -(p as i64) {
            return Err(divides_by_p("integral", first - first % p as i64, p));
        }
        if p > 0 && self.precision >= p as i64 {
            return Err(divides_by_p("integral", p as i64, p));
        }
        let terms = newton::divided_by_indices(&self.unit, first);
        Self::new(terms, first, self.precision + 1)
    }

    /// exp f, for a series with a positive valuation v. Modulo p the precision is at most v·p.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Poly, series::LaurentSeries};
    /// let x = |n| LaurentSeries::new(Poly::new(&Fp::new(3)?, vec![0, 1]), 0, n);
    /// assert_eq!(x(3)?.exp(&Context::default())?.to_string(), "1 + x + 2*x^2 + O(x^3) mod 3");
    /// assert!(x(4)?.exp(&Context::default()).is_err());
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn exp(&self, context: &Context) -> Result<Self> {
        self.substituted_into("exponential", 0, newton::exp, context)
    }

    /// log f, for a series 1 + O(x^v) with v > 0. Modulo p the precision is at most v·p.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 1]), 0, 3)?;
    /// assert_eq!(f.log(&Context::default())?.to_string(), "x - 1/2*x^2 + O(x^3)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn log(&self, context: &Context) -> Result<Self> {
        self.substituted_into("logarithm", 1, newton::log, context)
    }

    /// The value of a function whose Taylor series at `center` has p in a denominator from the
    /// index p on. `expand` gives that value modulo x^len, for len ≤ p.
    fn substituted_into(
        &self,
        what: &str,
        center: i64,
        expand: fn(&Poly<F>, usize, &Context) -> Result<Poly<F>>,
        context: &Context,
    ) -> Result<Self> {
        let field = self.field();
        let constant = Poly::from_integers(field, &[center]);
        let small = self.add(&Self::new(-&constant, 0, self.precision)?, context)?;
        if small.valuation < 1 {
            let index = small.valuation;
            let wanted = if index == 0 { center } else { 0 };
            return Err(Error::Domain(match small.valuation() {
                Some(_) => format!(
                    "this {what} is no series over the same field: the coefficient of index {index} must be {wanted}"
                ),
                None => format!("this {what} needs the coefficient of index 0, which is not known"),
            }));
        }
        let p = field.characteristic();
        let len = length(self.precision);
        let inner = small.terms_from(0, context)?;
        if p == 0 || self.precision as u64 <= p {
            return Self::new(
                expand(&(inner + constant), len, context)?,
                0,
                self.precision,
            );
        }
        let count = (self.precision as u64).div_ceil(small.valuation as u64);
        if count > p {
            return Err(divides_by_p(what, small.valuation * p as i64, p));
        }
        let taylor = expand(&(Poly::x(field) + constant), length(count as i64), context)?;
        let terms = composition::compose(&taylor, &inner, len, context)?;
        Self::new(terms, 0, self.precision)
    }

    /// f^n, which has as many known terms as f.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, 1]), 0, 3)?;
    /// assert_eq!(f.pow(-2, &Context::default())?.to_string(), "1 - 2*x + 3*x^2 + O(x^3)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn pow(&self, n: impl Into<IBig>, context: &Context) -> Result<Self> {
        let n = n.into();
        if n.is_negative() {
            return self.inverse(context)?.pow(-n, context);
        }
        let valuation = exponent(i128::try_from(&n * self.valuation).unwrap_or(i128::MAX))?;
        let count = self.relative_precision();
        let terms = newton::power(&self.unit, &n.unsigned_abs(), length(count), context)?;
        Self::new(terms, valuation, valuation + count)
    }
}

impl<F: Factorable> LaurentSeries<F> {
    /// f^(a/b), which has as many known terms as f. Modulo p they may be more than p.
    ///
    /// The first term of f must have a b-th root. Where it has several, that with the positive
    /// coefficient is taken over Q, and that with the least residue modulo p.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[1, -4]), 0, 3)?;
    /// let power = f.rational_pow(&"-1/2".parse().unwrap(), &Context::default())?;
    /// assert_eq!(power.to_string(), "1 + 2*x + 6*x^2 + O(x^3)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn rational_pow(&self, exponent: &RBig, context: &Context) -> Result<Self> {
        if exponent.is_int() {
            return self.pow(exponent.numerator().clone(), context);
        }
        let b = u32::try_from(exponent.denominator()).map_err(|_| {
            Error::Domain("the denominator of an exponent must be below 2^32".into())
        })?;
        self.inverse_root(b, context)?
            .pow(-exponent.numerator(), context)
    }

    /// f^(−1/b).
    fn inverse_root(&self, b: u32, context: &Context) -> Result<Self> {
        let field = self.field();
        self.require_a_term("this power is not determined")?;
        let index = self.valuation;
        if index % i64::from(b) != 0 {
            return Err(Error::Domain(format!(
                "this power is no Laurent series: the first term has the index {index}, which {b} does not divide"
            )));
        }
        if field.is_zero(&field.integer(b.into())) {
            return Err(Error::Domain(format!(
                "this power needs a division by {}, from the first term after the index {index} on",
                field.characteristic()
            )));
        }
        let first = self.unit.coeff(0);
        let root = principal_root(field, &first, b, context)?.ok_or_else(|| {
            let name = match field.characteristic() {
                0 => "Q".into(),
                p => format!("F_{p}"),
            };
            Error::Domain(format!(
                "this power leaves {name}: the coefficient of index {index} has no root of order {b} there"
            ))
        })?;
        context.algorithm("Newton's iteration for a root", "classical", || {
            format!("it divides by {b} alone, and by no index")
        });
        let [over_first, over_root] = [first, root].map(|c| field.inv(&c).expect("it is not zero"));
        let count = self.relative_precision();
        let terms = newton::inverse_root(&self.unit.scale(&over_first), b, length(count), context)?;
        let valuation = -index / i64::from(b);
        Self::new(terms.scale(&over_root), valuation, valuation + count)
    }
}

/// The b-th root of c that is largest over Q, and least modulo p.
fn principal_root<F: Factorable>(
    field: &F,
    c: &F::Elem,
    b: u32,
    context: &Context,
) -> Result<Option<F::Elem>> {
    if *c == field.one() {
        return Ok(Some(field.one()));
    }
    newton::reserve::<F>(b as usize, 0.0, context)?;
    let binomial =
        Poly::monomial(field, field.one(), b as usize) - Poly::constant(field, c.clone());
    let mut rising = roots(&binomial, &context.quiet())?.into_iter();
    Ok(match field.characteristic() {
        0 => rising.next_back(),
        _ => rising.next(),
    })
}
