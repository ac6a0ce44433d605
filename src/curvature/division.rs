//! The curvature by its definition, computed on fractions. Every other method is tested against
//! this one. It costs Õ(r·d·p²).

use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Matrix, Result};
use crate::operator::Operator;

pub(super) const SOURCE: &str = "the definition; see Bostan and Schost (2009), section 1";

/// The remainders are shown up to this prime.
const SHOWN_PRIME: u64 = 7;

/// The curvature of an operator, whose column j is the remainder of D^(p+j) by the operator. Each
/// remainder is computed from the one before.
pub(crate) fn of_operator(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Matrix<FunctionField<Fp>>> {
    let field = operator.field();
    let order = operator.nonzero_order()?;
    let monic = operator.monic();
    let p = field.p();
    let mut columns = Vec::new();
    context.stage("dividing powers of D", p + order as u64, || {
        let mut rest = Operator::derivation(field, 0);
        for k in 0..p + order as u64 {
            rest = &rest - &monic.scale(&rest.coeff(order));
            if p <= SHOWN_PRIME {
                context.show(|| (format!("D^{k} mod L"), rest.clone()));
            }
            if k >= p {
                columns.push(rest.clone());
            }
            rest = rest.derive();
            context.advance(1)?;
        }
        Ok(Matrix::from_fn(
            &FunctionField(*field),
            order,
            order,
            |i, j| columns[j].coeff(i),
        ))
    })
}

/// The curvature of a system, which is (D + A)^p applied to the identity matrix.
pub(crate) fn of_system(
    system: &Matrix<FunctionField<Fp>>,
    context: &Context,
) -> Result<Matrix<FunctionField<Fp>>> {
    let functions = system.field();
    let p = functions.characteristic();
    context.stage("applying D + A", p, || {
        (1..=p).try_fold(Matrix::identity(functions, system.rows()), |power, k| {
            let next = power.map(functions, Fraction::derivative) + system * &power;
            if p <= SHOWN_PRIME {
                context.show(|| (format!("A_{k}"), next.clone()));
            }
            context.advance(1).map(|()| next)
        })
    })
}
