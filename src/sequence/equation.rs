//! The two kinds of equation that a series may satisfy, each held by its polynomial coefficients.

use super::ansatz::{Form, Series};
use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Poly, Result};
use crate::operator::Operator;

/// From this prime on, one combination of many operators stands for them all in a gcrd.
const COMBINING_PRIME: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Σ l_i·y^(i) = 0.
    Differential,
    /// Σ l_i·y^i = 0.
    Algebraic,
}

impl Kind {
    /// The forms to try at an order, in groups. The first group that is exhausted rules out sizes.
    pub fn forms(self, series: &Series, order: usize) -> [Vec<Form>; 2] {
        let (stride, valuation) = (series.stride, series.valuation);
        match self {
            Kind::Differential => {
                // The class of an operator with an ordinary origin comes first.
                let classes = (0..stride.min(order + 1)).map(|k| (order - k) % stride);
                let plain = classes.map(|class| Form::Derivatives { class }).collect();
                [
                    plain,
                    Vec::from_iter((stride <= order).then_some(Form::Euler)),
                ]
            }
            Kind::Algebraic if valuation > 0 && valuation % stride == 0 => {
                [vec![Form::WholePowers], vec![Form::Powers]]
            }
            Kind::Algebraic => [vec![Form::Powers], Vec::new()],
        }
    }

    /// The primitive greatest common divisor of some equations, on the right for operators.
    pub fn divisor(
        self,
        mut equations: Vec<Vec<Poly<Fp>>>,
        context: &Context,
    ) -> Result<Vec<Poly<Fp>>> {
        let field = *equations[0][0].field();
        equations.sort_by_key(Vec::len);
        let operators = equations
            .into_iter()
            .map(|coeffs| Operator::from_polys(&field, coeffs));
        let mut operators: Vec<_> = operators.collect();
        if self == Kind::Differential && field.p() >= COMBINING_PRIME && operators.len() > 2 {
            let weighted = operators.drain(1..).zip(2..).map(|(operator, k)| {
                operator.scale(&Fraction::constant(&field, field.integer(k * k * k + 5)))
            });
            let sum = weighted.fold(Operator::zero(&field), |sum, term| sum + term);
            operators.push(sum);
        }
        let mut divisor = operators.remove(0);
        for other in &operators {
            divisor = match self {
                _ if divisor.order() == Some(0) => break,
                Kind::Differential => divisor.gcrd(other, context)?,
                Kind::Algebraic => {
                    Operator::from_symbol(gcd_in_t(divisor.symbol(), other.symbol(), context)?)
                }
            };
        }
        Ok(divisor.primitive_coeffs())
    }

    /// The index of the first term that the equation does not fit, if there is one.
    pub fn misfit<F: Field>(
        self,
        coeffs: &[Poly<F>],
        terms: &[F::Elem],
        context: &Context,
    ) -> Result<Option<usize>> {
        let series = Poly::new(coeffs[0].field(), terms.to_vec());
        match self {
            Kind::Differential => differential_misfit(coeffs, series, terms.len(), context),
            Kind::Algebraic => algebraic_misfit(coeffs, &series, terms.len(), context),
        }
    }
}

/// The monic gcd of two polynomials in T.
pub(super) fn gcd_in_t<F: Field>(
    a: &Poly<FunctionField<F>>,
    b: &Poly<FunctionField<F>>,
    context: &Context,
) -> Result<Poly<FunctionField<F>>> {
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        context.check()?;
        let rest = Operator::from_symbol(a.rem(&b)).primitive();
        (a, b) = (b, rest.symbol().clone());
    }
    Ok(a.monic())
}

/// In x^r·L(y), the term of index n first enters at the power n + `lag`.
fn differential_misfit<F: Field>(
    coeffs: &[Poly<F>],
    series: Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Option<usize>> {
    let (field, order) = (coeffs[0].field(), coeffs.len() - 1);
    let lags = coeffs
        .iter()
        .enumerate()
        .filter_map(|(i, l)| Some(l.valuation()? + order - i));
    let lag = lags.min().expect("the operator is not zero");
    // Over Q, integers spare a gcd for each coefficient of each product.
    let scale = field.inv(&field.content(std::slice::from_ref(&series)));
    let mut derivative = series.scale(&scale.expect("the series is not zero"));
    let mut image = Poly::zero(field);
    for l in coeffs {
        context.check()?;
        image = image + l * &derivative;
        derivative = derivative.derivative();
    }
    Ok(image
        .valuation()
        .map(|power| power + order - lag)
        .filter(|index| *index < len))
}

/// By Hensel's lemma, P has a root that agrees with y before x^n, for n above the valuation e of
/// ∂P/∂T at y, exactly when P(y) vanishes before x^(n + e).
fn algebraic_misfit<F: Field>(
    coeffs: &[Poly<F>],
    series: &Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Option<usize>> {
    let field = series.field();
    let at_series = |coeffs: &[Poly<F>], len: usize| {
        coeffs.iter().rev().try_fold(Poly::zero(field), |sum, l| {
            context
                .check()
                .map(|()| sum.mul_trunc(series, len) + l.truncate(len))
        })
    };
    let slopes = coeffs
        .iter()
        .zip(0..)
        .skip(1)
        .map(|(l, i)| l.scale(&field.integer(i)));
    let Some(lag) = at_series(&slopes.collect::<Vec<_>>(), len)?.valuation() else {
        return Ok(Some(0));
    };
    let power = at_series(coeffs, len + lag)?.valuation();
    Ok(power.map(|power| power.saturating_sub(lag)))
}
