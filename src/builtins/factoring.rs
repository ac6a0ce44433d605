//! The builtins that factor and compare operators. `structure` declares them.
//!
//! A question about Q goes to one engine, over Q and with `small = true`. A plain question modulo p
//! goes to the other, and gets a note where its answer could be taken for one about Q.

use super::Call;
use super::sequences::numbers;
use super::solutions::require_small;
use crate::arith::{Factorable, Fp};
use crate::curvature::is_nilpotent;
use crate::factor;
use crate::operator::Operator;
use crate::syntax::error::Result;
use crate::value::{Algebraic, Ground, Shape, Value, common_field, over_field};

/// Whether the question is about Q. `small` is the index of that option.
fn is_about_q(call: &mut Call, small: usize) -> Result<bool> {
    let is_about_q = call.flag(small)? || common_field(call.values())?.is_none();
    if is_about_q {
        require_small(call, small)?;
    }
    Ok(is_about_q)
}

/// The first arguments, as operators that are not zero.
fn nonzero_operators<F: Ground, const N: usize>(
    call: &Call,
    field: &F,
) -> Result<(Algebraic<F>, [Operator<F>; N])> {
    let (like, operators) = call.operators(field)?;
    for (index, operator) in operators.iter().enumerate() {
        let order = operator.nonzero_order();
        order.map_err(|error| call.blame(index, error.into()))?;
    }
    Ok((like, operators))
}

fn shown<F: Ground>(like: &Algebraic<F>, operator: Operator<F>) -> Value {
    F::wrap(like.with(Shape::Operator(operator)))
}

/// Notes a right factor whose degree comes from p, and so says nothing about Q.
fn note_large_factor(call: &mut Call, whole: &Operator<Fp>, factors: &[&Operator<Fp>]) {
    if factors
        .iter()
        .any(|part| factor::grows_with_the_prime(part, whole))
    {
        call.caller.note_once(
            call.expr(0).span,
            "a factor here has a degree that grows with p, and is probably no image of a factor over Q; \
             add `small = true` to seek only such images, or factor over Q",
        );
    }
}

pub(super) fn factor(call: &mut Call) -> Result<Value> {
    if is_about_q(call, 1)? {
        return over_field!(call.values(), |field| factor_within_bounds(call, field));
    }
    let (like, operator) = call.modular_operator()?;
    let factors = factor::factor_operator(&operator, call.context())?;
    let parts: Vec<_> = factors.iter().map(|(part, _)| part).collect();
    note_large_factor(call, &operator, &parts);
    Value::try_list(factors.into_iter().map(|(part, power)| {
        Value::record([
            ("factor", shown(&like, part)),
            ("power", call.count(power)?),
        ])
    }))
}

fn factor_within_bounds<F: Ground + Factorable>(call: &mut Call, field: &F) -> Result<Value> {
    let (like, [operator]) = nonzero_operators(call, field)?;
    let factors = factor::irreducible_factors(&operator, call.context())?;
    let mut records = Vec::new();
    for (position, found) in factors.into_iter().enumerate() {
        if let Some(doubt) = &found.doubt {
            let note =
                format!("the factor at position {position} is not proved irreducible: {doubt}");
            call.caller.host_mut().note(&note);
        }
        let proved = ("proved", found.is_proved().into());
        let power = ("power", call.count(found.power)?);
        let part = ("factor", shown(&like, found.operator));
        records.push(match field.characteristic() {
            0 => Value::record([part, power, proved])?,
            _ => Value::record([part, power])?,
        });
    }
    Value::list(records)
}

pub(super) fn right_factor(call: &mut Call) -> Result<Value> {
    if is_about_q(call, 1)? {
        return over_field!(call.values(), |field| {
            let (like, [operator]) = nonzero_operators(call, field)?;
            let found = factor::proper_right_factor(&operator, call.context())?;
            Ok(found.map_or(Value::Nothing, |right| shown(&like, right)))
        });
    }
    let (like, operator) = call.modular_operator()?;
    let found = factor::right_factor(&operator, call.context())?;
    note_large_factor(call, &operator, found.as_ref().as_slice());
    Ok(found.map_or(Value::Nothing, |right| shown(&like, right)))
}

pub(super) fn is_irreducible(call: &mut Call) -> Result<Value> {
    if is_about_q(call, 1)? {
        return over_field!(call.values(), |field| {
            let (_, [operator]) = nonzero_operators(call, field)?;
            let found = factor::proper_right_factor(&operator, call.context())?;
            Ok((found.is_none() && operator.order() > Some(0)).into())
        });
    }
    Ok(factor::is_irreducible(&call.modular_operator()?.1, call.context())?.into())
}

pub(super) fn is_equivalent(call: &mut Call) -> Result<Value> {
    if is_about_q(call, 2)? {
        return over_field!(call.values(), |field| {
            let (_, [a, b]) = nonzero_operators(call, field)?;
            Ok(factor::are_gauge_equivalent(&a, &b, call.context())?.into())
        });
    }
    let (_, [a, b]) = nonzero_operators(call, &call.prime_field()?)?;
    let are_equivalent = factor::is_equivalent(&a, &b, call.context())?;
    let smaller = std::cmp::min_by_key(&a, &b, |operator| operator.max_degree());
    if are_equivalent && a.order() > Some(0) && is_nilpotent(smaller, &call.context().quiet())? {
        call.caller.host_mut().note(
            "the curvature is nilpotent, so this says little about Q: modulo p only the sizes of its Jordan blocks count; \
             add `small = true` for evidence about Q, or ask over Q",
        );
    }
    Ok(are_equivalent.into())
}

pub(super) fn decompose(call: &mut Call) -> Result<Value> {
    require_small(call, 1)?;
    over_field!(call.values(), |field| {
        let (like, [operator]) = nonzero_operators(call, field)?;
        let summands = factor::decompose(&operator, call.context())?;
        Value::list(summands.into_iter().map(|summand| shown(&like, summand)))
    })
}

pub(super) fn minimal_operator(call: &mut Call) -> Result<Value> {
    require_small(call, 2)?;
    over_field!(call.values(), |field| {
        let (like, [operator]) = nonzero_operators(call, field)?;
        let start = numbers(call, field, 1)?;
        let least = factor::minimal_operator(&operator, &start, call.context())?;
        Ok(shown(&like, least))
    })
}

pub(super) fn homomorphisms(call: &mut Call) -> Result<Value> {
    require_small(call, 2)?;
    over_field!(call.values(), |field| {
        let (like, [a, b]) = nonzero_operators(call, field)?;
        let basis = factor::homomorphisms(&a, &b, call.context())?;
        Value::list(basis.into_iter().map(|map| shown(&like, map)))
    })
}
