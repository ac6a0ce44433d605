//! The operator of a linear homogeneous recurrence.

use dashu_int::IBig;

use super::derivatives::{before_bracket, for_each_node};
use super::entries::names_in;
use super::equation::{Equation, Scope};
use super::unknown::{Role, Unknown, likeliest};
use crate::arith::roots;
use crate::arith::{Field, Fraction, Poly};
use crate::sequence::from_recurrence;
use crate::syntax::tree::{Expr, Kind, Sign};
use crate::syntax::{Error, Name, Result};
use crate::value::{Algebraic, Ground, Shape, Value, over_field};

fn no_sequence() -> Error {
    Error::new("this has no sequence with an index")
        .with_hint("write it as in rec((n + 1)*a(n + 1) = 2*a(n))")
}

/// The sequence of a recurrence, and its index.
pub fn sequence_in(expr: &Expr, role: &dyn Fn(&str) -> Role) -> Result<Unknown> {
    let mut calls: Vec<(&Name, Vec<&Name>)> = Vec::new();
    for_each_node(expr, &mut |node| {
        if let Some((head, index)) = before_bracket(node)
            && let Some(name) = head.name()
        {
            calls.push((name, names_in(index)));
        }
    });
    // In n(n + 1), n is a factor.
    let is_sequence = |(name, inside): &&(&Name, Vec<&Name>)| {
        !inside.is_empty()
            && calls
                .iter()
                .all(|(other, inside)| other != name || !inside.contains(name))
    };
    let heads: Vec<Name> = calls
        .iter()
        .filter(is_sequence)
        .map(|(name, _)| Name::clone(name))
        .collect();
    let encloses = |name: &Name| {
        calls
            .iter()
            .any(|(head, inside)| *head == name && inside.iter().any(|inner| heads.contains(inner)))
    };
    let sequences = heads
        .iter()
        .filter(|name| !encloses(name))
        .cloned()
        .collect();
    let name = likeliest(sequences, role, "the sequence")?.ok_or_else(no_sequence)?;
    let mut uses = calls
        .iter()
        .filter(|(head, inside)| **head == name && !inside.is_empty())
        .map(|(_, inside)| inside);
    let first = uses.next().ok_or_else(no_sequence)?;
    let everywhere = first
        .iter()
        .filter(|name| uses.clone().all(|inside| inside.contains(name)));
    let index = likeliest(
        everywhere.map(|name| Name::clone(name)).collect(),
        role,
        "the index",
    )?
    .ok_or_else(no_sequence)?;
    Ok(Unknown {
        name,
        variable: Some(index),
        aliases: Default::default(),
        is_certain: true,
    })
}

impl Equation<'_> {
    /// The k of an index n + k.
    pub(super) fn shift(&mut self, index: &Expr) -> Result<IBig> {
        let n = self.variable.clone().unwrap_or_default();
        let terms: Vec<_> = match &index.ungrouped().kind {
            Kind::Sum(terms) => terms.iter().map(|(sign, term)| (*sign, term)).collect(),
            _ => vec![(Sign::Plus, index)],
        };
        let (varying, constant): (Vec<_>, Vec<_>) = terms
            .into_iter()
            .partition(|(_, term)| names_in(term).contains(&&n));
        if !matches!(varying[..], [(Sign::Plus, term)] if term.ungrouped().name().is_some()) {
            return Err(Error::new(format!("an index must be {n} plus an integer"))
                .at(self.scope.source(), index.span));
        }
        constant
            .into_iter()
            .try_fold(IBig::ZERO, |shift, (sign, term)| {
                let k = self.scope.integer(term, "the shift of an index")?;
                Ok(if sign == Sign::Plus {
                    shift + k
                } else {
                    shift - k
                })
            })
    }
}

/// A primitive operator that kills the series of every solution. The recurrence is taken to hold
/// from the least n ≥ 0 at which none of its indices is negative.
pub fn operator_of_recurrence(
    scope: &mut dyn Scope,
    expr: &Expr,
    sequence: &Unknown,
) -> Result<Value> {
    let mut equation = Equation {
        scope,
        unknown: sequence,
        variable: sequence.variable.clone(),
        lowest_shift: None,
    };
    let mut indices = Vec::new();
    for_each_node(expr, &mut |node| {
        let index = before_bracket(node).filter(|(head, index)| {
            head.name() == Some(&sequence.name) && !names_in(index).is_empty()
        });
        indices.extend(index.map(|(_, index)| index));
    });
    let mut lowest = IBig::ZERO;
    for index in indices {
        lowest = lowest.min(equation.shift(index)?);
    }
    equation.lowest_shift = Some(lowest.clone());
    let symbol = equation.whole(expr)?;
    let calculator = scope.calculator();
    over_field!([&symbol], |field| {
        let whole = field.import(&symbol)?.expanded(calculator.context)?;
        let parts = whole.shape.parts();
        let mut denominator = parts
            .iter()
            .fold(Poly::one(field), |lcm, part| lcm.lcm(part.denominator()));
        // Where a coefficient has a pole the recurrence says nothing, so there all must vanish.
        if field.characteristic() == 0 {
            for pole in roots(&denominator, calculator.context)? {
                if field
                    .scalar(pole.to_owned())
                    .as_integer()
                    .is_some_and(|n| n >= -&lowest)
                {
                    denominator =
                        denominator * Poly::new(field, vec![field.neg(&pole), field.one()]);
                }
            }
        }
        let denominator = Fraction::from(denominator);
        let start = field.element(&(-lowest).into())?;
        let cleared = parts
            .iter()
            .map(|part| (part * &denominator).numerator().translate(&start));
        let operator = from_recurrence(&cleared.collect::<Vec<_>>(), calculator.context)?;
        Ok(Algebraic::new(Some("x".into()), Shape::Operator(operator)).into())
    })
}
