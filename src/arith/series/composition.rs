//! Composition and reversion in quasi-linear time, in every characteristic.
//!
//! The composition is that of Kinoshita and Li, "Power series composition in near-linear time", 2024.

use super::{LaurentSeries, exponent, length, newton, valuation_of};
use crate::arith::{Context, Error, Field, Fraction, Poly, Result};

/// Up to this length of the outer series, Horner's rule takes fewer products: the method of
/// Kinoshita and Li takes four, of twice the length, for each halving.
pub(super) const HORNER_LEN: usize = 24;

/// f(g) modulo x^len, for g(0) = 0.
pub(super) fn compose<F: Field>(
    f: &Poly<F>,
    g: &Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Poly<F>> {
    let field = f.field();
    let g = g.truncate(len);
    let Some(valuation) = g.valuation() else {
        return Ok(f.truncate(len.min(1)));
    };
    let f = f.truncate(len.div_ceil(valuation));
    // The result has no term beyond the product of the degrees.
    let len = len.min(f.len().saturating_mul(g.len()));
    newton::reserve::<F>(len, 0.0, context)?;
    if g.is_monomial() {
        let mut power = field.one();
        let mut coeffs = f.into_coeffs();
        for c in &mut coeffs {
            context.check()?;
            *c = field.mul(c, &power);
            power = field.mul(&power, &g.leading());
        }
        return Ok(Poly::new(field, coeffs).inflate(valuation));
    }
    if f.len() <= HORNER_LEN {
        return horner(&f, &g, len, context);
    }
    context.algorithm("composition by halving", "Kinoshita and Li 2024", || {
        format!("it takes about log2({len}) products, in any characteristic")
    });
    let halvings = len.next_power_of_two().ilog2();
    // Each halving keeps its denominator until the way back.
    newton::reserve::<F>(len.saturating_mul(halvings as usize), 0.0, context)?;
    let denominator =
        (0..len).flat_map(|i| [field.integer((i == 0).into()), field.neg(&g.coeff(i))]);
    let denominator = Bivariate {
        coeffs: denominator.collect(),
        width: 2,
    };
    context.stage("composition", 2 * u64::from(halvings), || {
        Ok(Poly::new(
            field,
            top_terms(&f, &denominator, context)?.coeffs,
        ))
    })
}

pub(super) fn horner<F: Field>(
    f: &Poly<F>,
    g: &Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Poly<F>> {
    let field = f.field();
    let mut sum = Poly::zero(field);
    for c in f.coeffs().iter().rev() {
        sum = newton::product(&sum, g, len, context)? + Poly::constant(field, c.clone());
    }
    Ok(sum)
}

/// A polynomial in x and y. The coefficient of x^i·y^j is at `i*width + j`.
struct Bivariate<F: Field> {
    coeffs: Vec<F::Elem>,
    width: usize,
}

impl<F: Field> Bivariate<F> {
    /// E and O with this polynomial equal to E(x², y) + x·O(x², y), each at x = y^stride.
    fn even_and_odd(&self, field: &F, stride: usize) -> [Poly<F>; 2] {
        [0, 1].map(|parity| {
            let mut packed = Vec::new();
            for row in self.coeffs.chunks(self.width).skip(parity).step_by(2) {
                packed.resize(packed.len().next_multiple_of(stride), field.zero());
                packed.extend_from_slice(row);
            }
            Poly::new(field, packed)
        })
    }
}

/// The coefficients of y^(1 − d), …, y^0 in f(1/y)/Q(x, y), modulo the same power x^n as Q.
/// Here d is the degree of Q in y, and Q(0, y) = 1. For Q = 1 − y·g(x), the result is f(g).
///
/// The product Q(x, y)·Q(−x, y) is even in x. So it is V(x², y), where V has half the length in x
/// and twice the degree in y, and f(1/y)/Q(x, y) = Q(−x, y)·f(1/y)/V(x², y). The top d terms in y
/// of the left side need only the top 2d of f(1/y)/V, which is the same problem at the same size
/// n·d. After log n halvings n is 1, and the denominator is 1.
fn top_terms<F: Field>(f: &Poly<F>, q: &Bivariate<F>, context: &Context) -> Result<Bivariate<F>> {
    let field = f.field();
    let d = q.width - 1;
    let n = q.coeffs.len() / q.width;
    if n == 1 {
        let coeffs = (0..d).rev().map(|k| f.coeff(k)).collect();
        return Ok(Bivariate { coeffs, width: d });
    }
    let half = n.div_ceil(2);
    let v = {
        let width = 2 * d + 1;
        let len = half * width;
        let [even, odd] = q.even_and_odd(field, width);
        let even_square = newton::product(&even, &even, len, context)?;
        let odd_square = newton::product(&odd, &odd, len - width, context)?;
        let mut coeffs = (even_square - odd_square.shift_up(width)).into_coeffs();
        coeffs.resize(len, field.zero());
        Bivariate::<F> { coeffs, width }
    };
    context.advance(1)?;
    let inner = Poly::new(field, top_terms(f, &v, context)?.coeffs);

    // A row of these products has 3d terms. The last d spill into the first d of the next row,
    // and only the d in the middle are wanted.
    let stride = 2 * d;
    let [even, odd] = q.even_and_odd(field, stride);
    let rows = [
        newton::product(&inner, &even, half * stride, context)?,
        newton::product(&inner, &-&odd, half * stride, context)?,
    ];
    let mut coeffs = Vec::with_capacity(n * d);
    for i in 0..n {
        let start = i / 2 * stride + d;
        coeffs.extend((start..start + d).map(|k| rows[i % 2].coeff(k)));
    }
    context.advance(1)?;
    Ok(Bivariate { coeffs, width: d })
}

impl<F: Field> LaurentSeries<F> {
    /// f(g), for a series g with a positive valuation.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 1, 1]), 0, 4)?;
    /// let composed = f.compose(&f, &Context::default())?;
    /// assert_eq!(composed.to_string(), "x + 2*x^2 + 2*x^3 + O(x^4)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn compose(&self, inner: &Self, context: &Context) -> Result<Self> {
        if inner.valuation < 1 {
            return Err(Error::Domain(format!(
                "what is substituted into a series must vanish at 0, and its coefficient of index {} is not known to be zero",
                inner.valuation
            )));
        }
        if self.valuation == 0 && !self.unit.is_zero() {
            // The constant term passes through, and must not limit the precision.
            let constant = self.unit.truncate(1);
            let rest = Self::new(&self.unit - &constant, 0, self.precision)?;
            let rest = rest.compose(inner, context)?;
            return rest.add(&Self::new(constant, 0, rest.precision)?, context);
        }
        // With f = x^v·u(x), f(g) is g^v·u(g), and has as many known terms as both factors.
        let reach = i128::from(self.relative_precision()) * i128::from(inner.valuation);
        let count = reach.min(inner.relative_precision().into()) as i64;
        let power = inner.cut(inner.valuation + count.max(1));
        let power = power.pow(self.valuation, context)?;
        let inner = inner.cut(count).terms_from(0, context)?;
        let terms = compose(&self.unit, &inner, length(count), context)?;
        power.mul(&Self::new(terms, 0, count)?, context)
    }

    /// f(g), for a fraction g that is not zero and vanishes at 0.
    pub(crate) fn compose_fraction(&self, inner: &Fraction<F>, context: &Context) -> Result<Self> {
        let valuation = valuation_of(inner).unwrap_or(1).max(1);
        let count = i128::from(self.relative_precision().max(1)) * i128::from(valuation);
        self.compose(&Self::leading_terms(inner, count, context)?, context)
    }

    /// The value of a fraction that is not constant at this series, whatever its valuation.
    pub(crate) fn substitute_into(&self, outer: &Fraction<F>, context: &Context) -> Result<Self> {
        let field = self.field();
        if self.valuation < 1 {
            self.require_a_term("this substitution is not determined")?;
        }
        // A change of variable brings the series to vanish at 0.
        if self.valuation < 0 {
            let reciprocal = Fraction::new(Poly::one(field), Poly::x(field))?;
            let outer = outer.compose(&reciprocal).ok_or(Error::DivisionByZero)?;
            return self.inverse(context)?.substitute_into(&outer, context);
        }
        if self.valuation == 0 {
            let small = Self::new(self.unit.shift_down(1), 1, self.precision)?;
            return small.substitute_into(&outer.translate(&self.unit.coeff(0)), context);
        }
        let at_zero = outer.eval(&field.zero()).unwrap_or_else(|| field.zero());
        let rest = outer - &Fraction::constant(field, at_zero.clone());
        let precision = i128::from(valuation_of(&rest).unwrap_or(0))
            + i128::from(self.precision / self.valuation + 1);
        Self::from_fraction(&rest, exponent(precision)?, context)?
            .compose(self, context)?
            .add_fraction(&Fraction::constant(field, at_zero), context)
    }

    /// The sum with a fraction, which has the same precision.
    pub(crate) fn add_fraction(&self, f: &Fraction<F>, context: &Context) -> Result<Self> {
        self.add(&Self::from_fraction(f, self.precision, context)?, context)
    }

    /// The series g with f(g) = x, for f of valuation 1. It has the same precision.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, series::LaurentSeries};
    /// let f = LaurentSeries::new(Poly::from_integers(&Rationals, &[0, 1, -1]), 0, 5)?;
    /// let catalan = f.reversion(&Context::default())?;
    /// assert_eq!(catalan.to_string(), "x + x^2 + 2*x^3 + 5*x^4 + O(x^5)");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn reversion(&self, context: &Context) -> Result<Self> {
        let field = self.field();
        let slope = field.inv(&self.unit.coeff(0));
        let Some(slope) = slope.filter(|_| self.valuation == 1) else {
            return Err(Error::Domain(
                "a series has a reversion only if its first term has the index 1".into(),
            ));
        };
        context.algorithm(
            "Newton's iteration on compositions",
            "Brent and Kung 1978; Kinoshita and Li 2024",
            || "it divides by no index, so it serves in any characteristic".into(),
        );
        let f = self.unit.shift_up(1);
        let quiet = context.quiet();
        // If f(g) = x + O(x^m), then f'(g)·g' = 1 + O(x^(m − 1)). So Newton's step
        // g − (f(g) − x)/f'(g) may multiply by g' instead, and is right modulo x^(2m − 1).
        let step = |g: Poly<F>, known, goal| {
            let error = compose(&f, &g, goal, &quiet)?.shift_down(known);
            let correction = error.mul_trunc(&g.derivative(), goal - known);
            Ok(g - correction.shift_up(known))
        };
        let start = Poly::monomial(field, slope, 1);
        let lengths = [2, length(self.precision)];
        let terms = newton::iterate("reversion", start, lengths, context, step)?;
        Self::new(terms, 0, self.precision)
    }
}
