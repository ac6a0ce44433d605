//! The recurrence on the coefficients of the power series solutions at 0.

use crate::arith::{Context, Field, Poly, Result};
use crate::operator::Operator;

/// c_0, …, c_s with Σ c_i(n)·a(n + i) = 0, where c_s(n − s) is the indicial polynomial.
pub(crate) fn taylor_recurrence<F: Field>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    operator.nonzero_order()?;
    let field = operator.field();
    let euler = operator.primitive().euler(context)?;
    let euler: Vec<_> = euler.iter().map(|l| l.numerator()).collect();
    let low = euler
        .iter()
        .filter_map(|l| l.valuation())
        .min()
        .unwrap_or(0);
    let high = euler.iter().map(|l| l.len()).max().unwrap_or(0);
    let mut coeffs = Vec::new();
    for (power, i) in (low..high).rev().zip(0..) {
        context.check()?;
        let in_theta = Poly::new(field, euler.iter().map(|l| l.coeff(power)).collect());
        coeffs.push(in_theta.translate(&field.integer(i)));
    }
    let scale = field
        .inv(&field.content(&coeffs))
        .expect("the operator is not zero");
    Ok(coeffs.iter().map(|c| c.scale(&scale)).collect())
}
