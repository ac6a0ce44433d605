//! Lists and ranges.

use super::{Builtin, Call, Subject, exact, unevaluated, value};
use crate::syntax::error::{Error, Result};
use crate::value::List;
use crate::value::Value;

pub const SUBJECT: Subject = Subject {
    name: "lists",
    summary: "Lists and ranges",
    builtins: &[
        Builtin {
            name: "len",
            parameters: &[exact("list")],
            summary: "The number of items of a list, of rows of a matrix, of fields of a record, or of characters of a string.",
            cost: "constant",
            example: "len(primes(2..100))",
            run: |call| match call.value(0) {
                Value::Text(text) => call.count(text.chars().count()),
                Value::Record(record) => call.count(record.fields().len()),
                other => call.count(
                    other
                        .rows()?
                        .as_ref()
                        .unwrap_or(other)
                        .item_count()
                        .ok_or_else(|| call.expected(0, "a list"))?,
                ),
            },
        },
        Builtin {
            name: "sum",
            parameters: &[unevaluated("list")],
            summary: "The sum of the items; 0 for none.",
            cost: "linear for monomials",
            example: "sum([x^k/(k + 1) for k in 0..3])",
            run: |call| call.caller.sum_of(call.expr(0)),
        },
        Builtin {
            name: "prod",
            parameters: &[value("list")],
            summary: "The product of the items, from left to right; 1 for none.",
            cost: "log n rounds of products",
            example: "prod([theta - k for k in 0..2])",
            run: |call| product(call, call.list(0)?.items()),
        },
        Builtin {
            name: "all",
            parameters: &[value("list")],
            summary: "Whether every item is true.",
            cost: "linear",
            example: "all([is_nilpotent(theta^2 mod p) for p in primes(2..20)])",
            run: |call| Ok(truths(call)?.iter().all(|&truth| truth).into()),
        },
        Builtin {
            name: "any",
            parameters: &[value("list")],
            summary: "Whether some item is true.",
            cost: "linear",
            example: "any([k^2 == 2 mod 7 for k in 0..6])",
            run: |call| Ok(truths(call)?.contains(&true).into()),
        },
        Builtin {
            name: "concat",
            parameters: &[exact("lists").rest()],
            summary: "The lists one after the other.",
            cost: "linear",
            example: "concat([1, 2], 5..7)",
            run: |call| {
                let bytes = call.values().iter().map(Value::bytes).sum();
                call.context().reserve(bytes, "this list", None)?;
                let mut joined = List::default();
                for index in 0..call.values().len() {
                    call.list(index)?
                        .items()
                        .iter()
                        .try_for_each(|item| joined.push(item.clone(), call.context()))?;
                }
                Ok(joined.into())
            },
        },
        Builtin {
            name: "max",
            parameters: &[exact("numbers").rest()],
            summary: "The largest of several numbers, or of a list of them.",
            cost: "linear",
            example: "max(degree([x^2, x^5, 1]))",
            run: |call| extreme(call, std::cmp::Ordering::Greater),
        },
        Builtin {
            name: "min",
            parameters: &[exact("numbers").rest()],
            summary: "The least of several numbers, or of a list of them.",
            cost: "linear",
            example: "min(1/2, 1/3)",
            run: |call| extreme(call, std::cmp::Ordering::Less),
        },
    ],
};

/// By halves, so that the factors of each product are of like size.
pub(super) fn product(call: &Call, factors: &[Value]) -> Result<Value> {
    call.context().check()?;
    match factors {
        [] => Ok(Value::integer(1)),
        [only] => Ok(only.clone()),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            call.calculator()
                .multiply(&product(call, left)?, &product(call, right)?)
        }
    }
}

fn truths(call: &Call) -> Result<Vec<bool>> {
    let truth = |item: &Value| match item {
        Value::Bool(truth) => Ok(*truth),
        other => Err(call.blame(
            0,
            Error::new(format!(
                "expected a list of conditions, and one item is {}",
                other.described()
            )),
        )),
    };
    call.list(0)?.items().iter().map(truth).collect()
}

fn extreme(call: &Call, wanted: std::cmp::Ordering) -> Result<Value> {
    let items = match call.values() {
        [only] if only.item_count().is_some() => call.list(0)?.items().to_vec(),
        several => several.to_vec(),
    };
    let mut best = items
        .first()
        .ok_or_else(|| Error::new("there is no number to choose from"))?;
    for item in &items {
        if item.ordering(best)? == wanted {
            best = item;
        }
    }
    Ok(best.clone())
}
