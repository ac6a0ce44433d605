//! The differential equation of an algebraic function (Abel; Cockle, 1860).

use super::equation::gcd_in_t;
use crate::arith::{Context, Error, Field, Fraction, FunctionField, Poly, PolyMatrix, Result};
use crate::operator::{Connection, Operator};

type InT<F> = Poly<FunctionField<F>>;

/// The monic operator of least order that kills every root of a polynomial in T. Its order is the
/// dimension of the span of the roots over the constants.
///
/// Modulo p, a root that is inseparable has no derivative, and that is an error.
///
/// ```
/// use dfq::{Context, FunctionField, Operator, Poly, Rationals};
///
/// // Both roots of T² − x solve 2x·D − 1.
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// let coeffs = vec![poly(&[0, -1]).into(), poly(&[]).into(), poly(&[1]).into()];
/// let curve = Poly::new(&FunctionField(Rationals), coeffs);
/// let operator = dfq::annihilator(&curve, &Context::default())?.primitive();
/// assert_eq!(operator, Operator::from_polys(&Rationals, vec![poly(&[-1]), poly(&[0, 2])]));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn annihilator<F: Field>(polynomial: &InT<F>, context: &Context) -> Result<Operator<F>> {
    if polynomial.is_constant() {
        return Err(Error::Domain(
            "the polynomial needs a positive degree in T".into(),
        ));
    }
    // The derivative of order k of a root has n coefficients of degree about 2·k·n·d.
    let size = polynomial.len() as f64;
    let degrees = polynomial
        .coeffs()
        .iter()
        .map(|f| f.numerator_len() + f.denominator_degree());
    let degree = degrees.max().unwrap_or(1) as f64;
    let bytes = size
        * size
        * (size * degree * size_of::<F::Elem>() as f64 + 4.0 * size_of::<Fraction<F>>() as f64);
    context.reserve(bytes, "this annihilator", None)?;
    let curve = separable(polynomial, context)?;
    let functions = curve.field();
    let size = curve.len() - 1;
    let mut power = context.stage("the derivative of a root", 0, || {
        implicit_derivative(&curve, &context.quiet())
    })?;
    // Column j is the derivative j·T^(j − 1)·T' of T^j.
    let mut entries = vec![functions.zero(); size];
    for j in 1..size {
        context.check()?;
        entries.extend((0..size).map(|i| power.coeff(i).scale(&functions.0.integer(j as i64))));
        power = power.shift_up(1).rem(&curve);
    }
    let (lead, entries) = Fraction::common_denominator(&functions.0, &entries);
    let connection =
        Connection::of_columns(lead, entries.chunks(size).map(<[_]>::to_vec).collect());
    if size > 1 {
        return connection.annihilator(&connection.basis_vector(1), "this annihilator", context);
    }
    // The one root is a fraction f, and D − f'/f kills it.
    let root = curve.coeff(0);
    let coeffs = match root.inverse() {
        Some(inverse) => vec![-&(root.derivative() * inverse), functions.one()],
        None => vec![functions.one()],
    };
    Ok(Operator::new(&functions.0, coeffs))
}

/// The monic polynomial with the same roots, each once.
fn separable<F: Field>(polynomial: &InT<F>, context: &Context) -> Result<InT<F>> {
    let mut rest = gcd_in_t(polynomial, &polynomial.derivative(), context)?;
    let simple = polynomial.div_exact(&rest).monic();
    let p = polynomial.field().characteristic();
    if p == 0 || p >= polynomial.len() as u64 {
        return Ok(simple);
    }
    // That has missed the roots whose multiplicity p divides. They form a p-th power, if separable.
    loop {
        let common = gcd_in_t(&simple, &rest, context)?;
        if common.is_constant() {
            break;
        }
        rest = rest.div_exact(&common);
    }
    if rest.is_constant() {
        return Ok(simple);
    }
    let coeffs = rest
        .coeffs()
        .iter()
        .step_by(p as usize)
        .map(|f| f.deflate(p as usize));
    let Some(coeffs) = coeffs.collect() else {
        return Err(Error::Domain(format!(
            "the polynomial has an inseparable root modulo {p}, which has no derivative; choose a prime above its degree in T"
        )));
    };
    Ok(simple * separable(&Poly::new(polynomial.field(), coeffs), context)?)
}

/// T' as a polynomial W in T, from W·∂P/∂T + V·P + ∂P/∂x = 0, for a separable P.
fn implicit_derivative<F: Field>(curve: &InT<F>, context: &Context) -> Result<InT<F>> {
    let (field, size) = (&curve.field().0, curve.len() - 1);
    let coeffs = Operator::from_symbol(curve.clone()).primitive_coeffs();
    let coeff = |k: Option<usize>| {
        k.and_then(|k| coeffs.get(k))
            .cloned()
            .unwrap_or_else(|| Poly::zero(field))
    };
    let sylvester = PolyMatrix::from_fn(field, 2 * size, 2 * size + 1, |i, j| {
        match j.checked_sub(size) {
            None => coeff((i + 1).checked_sub(j)).scale(&field.integer((i + 1) as i64 - j as i64)),
            Some(shift) if shift < size => coeff(i.checked_sub(shift)),
            Some(_) => coeff(Some(i)).derivative(),
        }
    });
    let relation = sylvester.kernel(context)?.swap_remove(0);
    let coeffs = Fraction::all_over(relation[..size].to_vec(), &relation[2 * size], context)?;
    Ok(Poly::new(curve.field(), coeffs))
}
