//! What can be known of the curvature without building it: exactly, in about √p, for every order.

use super::point_values::PointValues;
use super::survey::{Question, Survey};
use super::{Connection, first_order};
use crate::arith::{Context, Error, Fp, FunctionField, Matrix, Poly, Result};
use crate::operator::Operator;
use crate::solutions::solution_dim;

/// From this prime on, the trace costs a small part of one point: log p against p or √p.
const TRACE_FIRST_PRIME: u64 = 100_000;

fn survey(operator: &Operator<Fp>, question: Question, context: &Context) -> Result<Survey> {
    Survey::of(&Connection::of_operator(operator)?, question, context)
}

/// Where not even one point fits in memory, the exponents or solutions of low degree may still tell.
fn rank(operator: &Operator<Fp>, question: Question, context: &Context) -> Result<usize> {
    match survey(operator, question, context) {
        Err(refusal @ Error::Memory { .. }) => match solution_dim(operator, context) {
            Err(Error::Memory { .. }) => Err(refusal),
            dimension => Ok(operator.nonzero_order()? - dimension?),
        },
        survey => Ok(survey?.rank),
    }
}

/// Whether the trace alone shows that the curvature is not nilpotent.
fn trace_decides(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    let worthwhile = operator.field().p() >= TRACE_FIRST_PRIME && operator.nonzero_order()? > 1;
    Ok(worthwhile && !first_order::trace_root(operator, context)?.is_zero())
}

/// The rank of the p-curvature: the order less the dimension of the solutions.
pub fn curvature_rank(operator: &Operator<Fp>, context: &Context) -> Result<usize> {
    rank(operator, Question::Rank, context)
}

/// Whether the p-curvature is nilpotent.
pub fn is_nilpotent(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    Ok(!trace_decides(operator, context)?
        && survey(operator, Question::IsNilpotent, context)?.is_nilpotent)
}

/// Whether the p-curvature is zero.
pub fn has_zero_curvature(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    Ok(!trace_decides(operator, context)? && rank(operator, Question::IsZero, context)? == 0)
}

/// The characteristic polynomial of the p-curvature, with x in place of x^p in its coefficients.
pub fn curvature_charpoly(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Poly<FunctionField<Fp>>> {
    Ok(survey(operator, Question::Charpoly, context)?
        .charpoly
        .expect("it was asked for"))
}

/// The p-curvature at a point of F_p where the leading coefficient of the primitive operator is not zero.
pub fn curvature_at(operator: &Operator<Fp>, point: u64, context: &Context) -> Result<Matrix<Fp>> {
    let (connection, field) = (Connection::of_operator(operator)?, operator.field());
    let point = field.reduce(point);
    if connection.lead.eval(&point) == 0 {
        return Err(Error::Domain(format!(
            "{point} is a singular point modulo {}, not an ordinary one: the leading coefficient is zero there",
            field.p()
        )));
    }
    match connection.size() {
        0 => Ok(Matrix::zero(field, 0, 0)),
        1 => {
            let value = first_order::curvature_root(operator, context)?.eval(&point);
            Ok(Matrix::from_entries(
                field,
                1,
                1,
                vec![value.expect("the poles are roots of l")],
            ))
        }
        _ => {
            let values = PointValues::new(&connection, &[point], context)?;
            Ok(context
                .stage("the value at the point", field.p(), || {
                    values.at(&[point], context)
                })?
                .swap_remove(0))
        }
    }
}
