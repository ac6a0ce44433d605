//! Polynomial and rational solutions, between the bounds that the integer exponents give.
//!
//! The valuation of a rational solution at a place is an integer root of the indicial polynomial
//! there. If e_q is the least such root at each singular q, the solution is P·∏ q^(e_q) for a
//! polynomial P, and the least root at infinity bounds the degree of P.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use super::polynomial_part::{polynomial_parts, shown_size};
use crate::arith::{Context, Factorable, Field, Fraction, Poly, Result};
use crate::local::{
    Place, ground_exponents, least_integer_exponent, singular_places, small_fraction,
};
use crate::operator::Operator;

const SOURCE: &str = "Liouville 1833; Abramov, Bronstein and Petkovšek 1995";

/// The reduced echelon basis, by rising degree, of the polynomial solutions whose degrees the
/// exponents at infinity allow, up to `max_degree`. Over Q these are all polynomial solutions.
///
/// ```
/// # use dfq::{Context, Operator, Rationals};
/// let hermite = Operator::from_integers(&Rationals, &[&[3], &[0, -1], &[1]]);
/// let basis = dfq::solutions::small_polynomial_solutions(&hermite, None, &Context::default())?;
/// assert_eq!(basis[0].to_string(), "x^3 - 3*x");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn small_polynomial_solutions<F: Factorable>(
    operator: &Operator<F>,
    max_degree: Option<u64>,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    if operator.nonzero_order()? == 0 {
        return Ok(Vec::new());
    }
    let field = operator.field();
    let operator = operator.primitive();
    context.algorithm("recurrence from the top degree", SOURCE, || {
        "the degree of a solution is minus an exponent at infinity".into()
    });
    let exponents = ground_exponents(&operator, &Place::infinity(field), &context.quiet())?;
    let fractions = exponents.iter().map(|e| small_fraction(field, e));
    let degrees = fractions.filter(|e| e.is_int()).map(|e| -e.numerator());
    let is_wanted = |n: &IBig| *n >= IBig::ZERO && max_degree.is_none_or(|max| *n <= max.into());
    let Some(bound) = degrees.filter(is_wanted).max() else {
        context.note(|| "no exponent at infinity allows a polynomial".into());
        return Ok(Vec::new());
    };
    context.note(|| format!("the degree is at most {}", shown_size(&bound)));
    polynomial_parts(&operator, &Fraction::zero(field), &bound, context)
}

/// A basis of the rational solutions, with monic numerators, by rising degree.
///
/// ```
/// # use dfq::{Context, Operator, Rationals};
/// let operator = Operator::from_integers(&Rationals, &[&[0, 2], &[1, 0, 1]]);
/// let basis = dfq::solutions::rational_solutions(&operator, &Context::default())?;
/// assert_eq!(basis[0].to_string(), "1/(x^2 + 1)");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn rational_solutions<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Fraction<F>>> {
    if operator.nonzero_order()? == 0 {
        return Ok(Vec::new());
    }
    let field = operator.field();
    let operator = operator.primitive();
    context.algorithm("a denominator, then its numerators", SOURCE, || {
        "the least integer exponent at each singular point bounds the pole there".into()
    });
    let Some(bounds) = context.stage("integer exponents", 0, || {
        Valuations::of(&operator, &context.quiet())
    })?
    else {
        context.note(|| "at one point no exponent is an integer, so there is no solution".into());
        return Ok(Vec::new());
    };
    let max_degree = bounds.max_degree();
    context.note(|| {
        if max_degree < IBig::ZERO {
            return "the least integer exponents have a positive sum, so there is no solution"
                .into();
        }
        let degree = shown_size(&max_degree);
        format!("a solution is a known fraction times a polynomial of degree at most {degree}")
    });
    let parts = polynomial_parts(
        &operator,
        &bounds.log_derivative(field),
        &max_degree,
        context,
    )?;
    if parts.is_empty() {
        return Ok(Vec::new());
    }
    let [top, bottom] = bounds.expanded(field, parts.len(), context)?;
    let tops = parts.into_iter().map(|part| part * &top).collect();
    Fraction::all_over(tops, &bottom, context)
}

/// A fraction y with L(y) = f, or `None` if there is none.
///
/// ```
/// # use dfq::{Context, Fraction, Operator, Poly, Rationals};
/// # use dfq::solutions::particular_solution;
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// let derivation = Operator::from_integers(&Rationals, &[&[], &[1]]);
/// let pole = Fraction::new(poly(&[1]), poly(&[0, 1]))?;
/// assert_eq!(particular_solution(&derivation, &pole, &Context::default())?, None);
/// let found = particular_solution(&derivation, &(&pole * &pole), &Context::default())?;
/// assert_eq!(found, Some(-&pole));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn particular_solution<F: Factorable>(
    operator: &Operator<F>,
    f: &Fraction<F>,
    context: &Context,
) -> Result<Option<Fraction<F>>> {
    operator.nonzero_order()?;
    let Some(inverse) = f.inverse() else {
        return Ok(Some(f.clone()));
    };
    context.note(|| "L(y) is a constant times f exactly when D*(1/f)*L kills y".into());
    let quiet = context.quiet();
    let scaled = operator.scale(&inverse);
    let homogeneous = Operator::derivation(f.field(), 1).compose(&scaled, &quiet)?;
    for y in rational_solutions(&homogeneous, context)? {
        if let Some(scale) = scaled.apply(&y, &quiet)?.inverse() {
            return Ok(Some(y * scale));
        }
    }
    Ok(None)
}

/// Lower bounds for the valuations of a rational solution. At every other place the bound is zero.
struct Valuations<F: Field> {
    /// Monic irreducible polynomials, each with its bound.
    finite: Vec<(Poly<F>, IBig)>,
    at_infinity: IBig,
}

impl<F: Factorable> Valuations<F> {
    /// `None` if some place has no integer exponent.
    fn of(operator: &Operator<F>, context: &Context) -> Result<Option<Self>> {
        let mut finite = Vec::new();
        let mut at_infinity = IBig::ZERO;
        for place in singular_places(operator, context)?.places {
            let Some(least) = least_integer_exponent(operator, &place, context)? else {
                return Ok(None);
            };
            match place.polynomial() {
                None => at_infinity = least,
                Some(_) if least.is_zero() => {}
                Some(q) => finite.push((q.monic(), least)),
            }
        }
        Ok(Some(Self {
            finite,
            at_infinity,
        }))
    }

    /// The valuations of a fraction at all points add up to zero, which bounds the degree of P.
    fn max_degree(&self) -> IBig {
        let finite: IBig = self.finite.iter().map(|(q, e)| e * (q.len() - 1)).sum();
        -(finite + &self.at_infinity)
    }

    /// Σ e·q'/q.
    fn log_derivative(&self, field: &F) -> Fraction<F> {
        let term = |(q, e): &(Poly<F>, IBig)| {
            Fraction::reduced(&q.derivative().scale(&integer(field, e)), q)
        };
        let terms = self.finite.iter().map(term);
        terms.fold(Fraction::zero(field), |sum, term| sum + term)
    }

    /// The numerator and denominator of ∏ q^e, if memory allows this many `copies` of them.
    fn expanded(&self, field: &F, copies: usize, context: &Context) -> Result<[Poly<F>; 2]> {
        let mut degree = IBig::ZERO;
        let mut digit_bytes = 0.0;
        for (q, e) in &self.finite {
            let power = IBig::from(e.unsigned_abs());
            if field.characteristic() == 0 && !q.is_monomial() {
                let fractions = q.coeffs().iter().map(|c| small_fraction(field, c));
                let bits = fractions.map(|c| c.numerator().bit_len() + c.denominator().bit_len());
                digit_bytes += power.to_f64().value() * bits.max().unwrap_or(0) as f64 / 8.0;
            }
            degree += power * (q.len() - 1);
        }
        let bytes = degree.to_f64().value() * (size_of::<F::Elem>() as f64 + digit_bytes);
        let what = format!("a solution of degree {}", shown_size(&degree));
        context.reserve(4.0 * copies as f64 * bytes, &what, None)?;
        Ok([1i8, -1].map(|sign| {
            let power = |(q, e): &(Poly<F>, IBig)| Some((q.clone(), u64::try_from(e * sign).ok()?));
            Poly::product_of_powers(field, &Vec::from_iter(self.finite.iter().filter_map(power)))
        }))
    }
}

/// The image of an integer of any size.
fn integer<F: Field>(field: &F, n: &IBig) -> F::Elem {
    let (sign, magnitude) = n.clone().into_parts();
    let base = field.integer(256);
    let value = magnitude
        .to_be_bytes()
        .iter()
        .fold(field.zero(), |value, &byte| {
            field.add(&field.mul(&value, &base), &field.integer(byte.into()))
        });
    field.mul(&value, &field.integer(sign * 1i64))
}
