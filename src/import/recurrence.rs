//! The operator of a linear recurrence.

use dashu_int::IBig;

use super::derivatives::{before_bracket, for_each_node, has_derivative};
use super::entries::names_in;
use super::equation::{Equation, Scope, without_conditions};
use super::unknown::{Role, Unknown, likeliest};
use crate::arith::Fraction;
use crate::sequence::{InitialValues, StatedRecurrence};
use crate::syntax::tree::{Expr, Kind, Relation, Sign};
use crate::syntax::{Error, ErrorKind, Name, Result};
use crate::value::{Algebraic, Ground, Shape, Value, over_field};

/// Indices stay below this in size, so that their sums fit a word.
const INDEX_LIMIT: i64 = 1 << 60;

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
        glued: Vec::new(),
        is_certain: true,
    })
}

/// The sequence of a formula of a file, if that can only be a recurrence: a free name is taken at
/// two indices or more, one of them shifted, and its index is free too.
pub fn recurrence_in(expr: &Expr, role: &dyn Fn(&str) -> Role) -> Option<Unknown> {
    let sequence = sequence_in(expr, role).ok()?;
    let indices = indices_of(&sequence, expr);
    let is_recurrence = role(&sequence.name) == Role::Free
        && role(sequence.variable.as_deref()?) == Role::Free
        && indices.len() > 1
        && indices
            .iter()
            .any(|index| matches!(index.kind, Kind::Sum(_)))
        && !has_derivative(expr);
    is_recurrence.then_some(sequence)
}

/// The indices, such as n + 1, at which a formula takes a sequence. Numbers are not among them.
fn indices_of<'e>(sequence: &Unknown, expr: &'e Expr) -> Vec<&'e Expr> {
    let mut indices = Vec::new();
    for_each_node(expr, &mut |node| {
        let found = before_bracket(node).filter(|(head, index)| {
            head.name() == Some(&sequence.name) && !names_in(index).is_empty()
        });
        indices.extend(found.map(|(_, index)| index));
    });
    indices
}

impl Equation<'_> {
    fn small_index(&self, index: IBig, expr: &Expr) -> Result<i64> {
        let small = i64::try_from(index)
            .ok()
            .filter(|index| index.unsigned_abs() < INDEX_LIMIT as u64);
        small.ok_or_else(|| {
            Error::new("an index must be below 2^60 in size").at(self.scope.source(), expr.span)
        })
    }

    fn index(&mut self, expr: &Expr) -> Result<i64> {
        let index = self.scope.integer(expr, "an index")?;
        self.small_index(index, expr)
    }

    /// The k of a condition `n >= k`, and the values of the conditions `a(k) = …`.
    fn conditions<F: Ground>(
        &mut self,
        field: &F,
        conditions: &[&Expr],
    ) -> Result<(Option<i64>, InitialValues<F>)> {
        let mut start = None;
        let mut values = InitialValues::<F>::new();
        for condition in conditions {
            let sides = match &condition.kind {
                Kind::Equation(sides) => Some((&sides[0], Relation::Equal, &sides[1])),
                Kind::Compare(left, rest) if rest.len() == 1 => {
                    Some((&**left, rest[0].0, &rest[0].1))
                }
                _ => None,
            };
            match sides {
                Some((n, relation @ (Relation::AtLeast | Relation::Greater), bound))
                    if n.name() == self.variable.as_ref() =>
                {
                    let bound = self.index(bound)? + i64::from(relation == Relation::Greater);
                    start = start.max(Some(bound));
                }
                Some((left, Relation::Equal, right))
                    if let Some((name, index)) = before_bracket(left)
                        && name.name() == Some(&self.unknown.name) =>
                {
                    // A value may be a parameter, such as gfun's _C[0].
                    let value = match self
                        .value(right)
                        .and_then(|value| field.constant_of(&value))
                    {
                        Err(error) if error.kind == ErrorKind::Failed => None,
                        value => value?,
                    };
                    let known = values.entry(self.index(index)?).or_insert(value.clone());
                    known.take_if(|known| Some(&*known) != value.as_ref());
                }
                _ => {
                    let a = &self.unknown.name;
                    let n = self.variable.as_deref().unwrap_or("n");
                    let error = Error::new(format!(
                        "expected a range such as {n} >= 1, or a value such as {a}(0) = 1"
                    ));
                    return Err(error.at(self.scope.source(), condition.span));
                }
            }
        }
        Ok((start, values))
    }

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

/// A primitive operator that kills the series of every solution. The conditions in `expr`, and the
/// `further` ones, say from which index the recurrence holds.
pub fn operator_of_recurrence(
    scope: &mut dyn Scope,
    expr: &Expr,
    further: &[&Expr],
    sequence: &Unknown,
) -> Result<Value> {
    let (expr, mut conditions) = without_conditions(scope, expr)?;
    conditions.extend(further);
    let mut equation = Equation {
        scope,
        unknown: sequence,
        variable: sequence.variable.clone(),
        lowest_shift: None,
    };
    let mut lowest = IBig::ZERO;
    for index in indices_of(sequence, expr) {
        lowest = lowest.min(equation.shift(index)?);
    }
    equation.lowest_shift = Some(lowest.clone());
    let lowest = equation.small_index(lowest, expr)?;
    let linear = equation.linear(expr)?;
    let free = linear.free.unwrap_or(Value::integer(0));
    over_field!([&linear.operator, &free], |field| {
        let (stated_start, values) = equation.conditions(field, &conditions)?;
        let calculator = scope.calculator();
        let pair = calculator.expanded(field, [&linear.operator, &free])?;
        let recurrence = StatedRecurrence {
            coeffs: pair[0].shape.parts().to_vec(),
            lowest,
            right: pair[1]
                .shape
                .as_function()
                .map_or(Fraction::zero(field), |free| -&free),
        };
        let start = match stated_start {
            Some(start) => start,
            None => recurrence.start(&values, calculator.context)?,
        };
        let operator = recurrence.operator(start, calculator.context)?;
        let n = sequence.variable.as_deref().unwrap_or("n");
        let remarks = [
            (!values.is_empty()).then(|| format!("the recurrence is taken for {n} >= {start}, and its initial values are left out: `terms` takes them")),
            (stated_start.is_some() && start + lowest < 0).then(|| "terms of negative index are taken to be 0".into()),
            (!recurrence.right.is_zero()).then(|| "the recurrence has a right side, so this is the operator of a recurrence of the next order".into()),
        ];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        if !remarks.is_empty() {
            scope.note(expr.span, remarks.join("; "));
        }
        Ok(Algebraic::new(Some("x".into()), Shape::Operator(operator)).into())
    })
}
