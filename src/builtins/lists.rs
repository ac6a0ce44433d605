//! Lists and ranges.

use std::collections::HashMap;

use super::{Builtin, Call, Request, Subject, exact, unevaluated, unreduced, value};
use crate::arith::Context;
use crate::syntax::error::{Error, Result};
use crate::value::{
    Fingerprints, Form, Ground, List, Shape, Value, common_field, number_bits, over_field,
};

pub const SUBJECT: Subject = Subject {
    name: "lists",
    summary: "Lists and ranges",
    builtins: &[
        Builtin {
            name: "len",
            parameters: &[exact("list")],
            summary: "The number of items of a list, of rows of a matrix, of fields of a record, or of characters of a string.",
            cost: "constant, but linear for a string",
            example: "len(primes(2..100))",
            run: |call| match call.value(0) {
                Value::Text(text) => call.count(text.chars().count()),
                Value::Record(record) => call.count(record.fields().len()),
                matrix if matrix.form() == Some(Form::Matrix) => {
                    over_field!([matrix], |field| match &field.view(matrix)?.shape {
                        Shape::Matrix(m) => call.count(m.rows()),
                        _ => Err(call.expected(0, "a list")),
                    })
                }
                other => call.count(
                    other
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
            run: |call| call.caller.carry_out(Request::Sum(call.expr(0))),
        },
        Builtin {
            name: "prod",
            parameters: &[unreduced("list")],
            summary: "The product of the items, from left to right; 1 for none.",
            cost: "log n rounds of products",
            example: "prod([theta - k for k in 0..2])",
            run: |call| match call.list(0)?.items() {
                [] => call.caller.carry_out(Request::EmptyProduct(call.expr(0))),
                factors => product(call, factors),
            },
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
            cost: "linear; only in the later lists in `v := concat(v, w)`",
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
            name: "append",
            parameters: &[exact("list"), unreduced("item")],
            summary: "A new list, with one more item at the end.",
            cost: "linear; constant on average in `v := append(v, item)`",
            example: "append([1, 2], 3)",
            run: |call| {
                let mut longer = List::clone(&*call.list(0)?);
                longer.push(call.value(1).clone(), call.context())?;
                Ok(longer.into())
            },
        },
        Builtin {
            name: "sort",
            parameters: &[exact("list")],
            summary: "Numbers or strings in rising order. Lists are compared item by item.",
            cost: "n log n comparisons",
            example: "sort([[2, 1], [1, 5], [1, 2]])",
            run: |call| {
                Value::list(
                    sorted(call.list(0)?.items(), call.context())
                        .map_err(|error| call.blame(0, error))?,
                )
            },
        },
        Builtin {
            name: "reverse",
            parameters: &[unreduced("list")],
            summary: "The items from last to first.",
            cost: "linear",
            example: "reverse(1..4)",
            run: |call| Value::list(call.list(0)?.items().iter().rev().cloned()),
        },
        Builtin {
            name: "unique",
            parameters: &[exact("list")],
            summary: "The items in their order, without those that equal an earlier one.",
            cost: "linear, but up to n² comparisons for series",
            example: "unique([3, 1, 3, 2, 1])",
            run: unique,
        },
        Builtin {
            name: "flatten",
            parameters: &[unreduced("list")],
            summary: "The list with each inner list replaced by its items. It undoes one level. A matrix gives its entries, row after row.",
            cost: "linear",
            example: "flatten([[1], [2, [3]], 4])",
            run: flatten,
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
fn product(call: &Call, factors: &[Value]) -> Result<Value> {
    call.context().check()?;
    if let [only] = factors {
        return Ok(only.clone());
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let left = product(call, left)?;
    let whole = call.calculator().multiply(&left, &product(call, right)?)?;
    match &whole {
        Value::Number(n) if let Some(field) = call.caller.field_for_number(number_bits(n)) => {
            whole.reduce(&field)
        }
        _ => Ok(whole),
    }
}

/// A merge sort, since the standard one cannot stop for an error or for Ctrl-C.
fn sorted(items: &[Value], context: &Context) -> Result<Vec<Value>> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (left, right) = items.split_at(items.len() / 2);
    let mut right = sorted(right, context)?.into_iter().peekable();
    let mut merged = Vec::with_capacity(items.len());
    for item in sorted(left, context)? {
        context.check()?;
        while let Some(other) = right.peek()
            && other.ordering(&item)?.is_lt()
        {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}

fn unique(call: &mut Call) -> Result<Value> {
    // Two primes are an error, though their values may never be compared.
    common_field(call.values())?;
    let fingerprints = Fingerprints::for_items_of(&Value::List(call.list(0)?));
    let mut kept = List::default();
    let mut alike: HashMap<u64, Vec<usize>> = HashMap::new();
    'items: for item in call.list(0)?.items() {
        let earlier = alike.entry(fingerprints.of(item)).or_default();
        for &index in earlier.iter() {
            if call.calculator().equal(&kept.items()[index], item)? {
                continue 'items;
            }
        }
        earlier.push(kept.items().len());
        kept.push(item.clone(), call.context())?;
    }
    Ok(kept.into())
}

fn flatten(call: &mut Call) -> Result<Value> {
    if call.value(0).is_matrix() {
        return call.value(0).parts();
    }
    let mut flat = List::default();
    for item in call.list(0)?.items() {
        let inner = item.to_list(call.context())?;
        for item in inner
            .as_ref()
            .map_or(std::slice::from_ref(item), |inner| inner.items())
        {
            flat.push(item.clone(), call.context())?;
        }
    }
    Ok(flat.into())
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
