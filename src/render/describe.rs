//! The type and size of a value, in words.

use std::time::Duration;

use dashu_int::UBig;

use super::digits::{counted, grouped};
use super::inline::modulus;
use super::scalar::{Scalar, least_digits};
use super::table::Table;
use crate::arith::{Fraction, Rationals};
use crate::value::Value;
use crate::value::{Algebraic, Origin, Shape};

/// Longer numbers get an estimate of their length.
const COUNTED_DIGITS: usize = 10_000;

pub fn kind(value: &Value) -> &'static str {
    match value {
        Value::List(list) if list.origin == Origin::Sweep => "sweep",
        Value::List(list) if list.origin == Origin::PartialSweep => "partial sweep",
        _ if Table::of(value).is_some() => "table",
        _ => value.type_name(),
    }
}

/// Empty for a value that has no size to speak of.
pub fn size(value: &Value) -> String {
    match value {
        Value::Text(text) => counted(text.chars().count(), "character"),
        Value::Number(n) => {
            let (top, bottom) = Rationals::magnitude(n);
            if bottom.is_one() {
                digits(&top)
            } else {
                format!("{} over {}", digits(&top), digits(&bottom))
            }
        }
        Value::Rational(value) => algebraic_size(value),
        Value::Modular(value) => algebraic_size(value),
        Value::Series(series) => format!("precision {}", series.precision()),
        Value::Range(range) => {
            usize::try_from(range.count()).map_or(String::new(), |n| counted(n, "integer"))
        }
        Value::List(list) => {
            let noun = match list.origin {
                Origin::Sweep | Origin::PartialSweep => "prime",
                Origin::Plain if Table::of(value).is_some() => "row",
                Origin::Plain => "item",
            };
            counted(list.items().len(), noun)
        }
        Value::Record(record) => counted(record.fields().len(), "field"),
        Value::Function(definition) => counted(definition.parameters.len(), "parameter"),
        _ => String::new(),
    }
}

/// `mod 101`, `Q`, or nothing for a value that is not algebraic.
pub fn ground(value: &Value) -> String {
    match (modulus(value), value) {
        (Some(p), _) => format!("mod {p}"),
        (_, Value::Number(_) | Value::Count(_) | Value::Rational(_) | Value::Series(_)) => {
            "Q".into()
        }
        _ => String::new(),
    }
}

/// Such as `operator mod 101, order 2, degree 2`.
pub fn summary(value: &Value) -> String {
    let prime = modulus(value).map_or(String::new(), |p| format!(" mod {p}"));
    let size = size(value);
    format!(
        "{}{prime}{}{size}",
        kind(value),
        if size.is_empty() { "" } else { ", " }
    )
}

fn digits(n: &UBig) -> String {
    match least_digits(n) {
        ..=COUNTED_DIGITS => counted(n.to_string().len(), "digit"),
        least => format!("about {} digits", grouped(least + 1)),
    }
}

fn algebraic_size<F: Scalar>(value: &Algebraic<F>) -> String {
    let degree = |f: &Fraction<F>| {
        f.numerator_len()
            .saturating_sub(1)
            .max(f.denominator_degree())
    };
    let parts = value.shape.parts();
    let degree = parts.iter().map(degree).max().unwrap_or(0) as u128 * value.stride as u128;
    match &value.shape {
        Shape::Matrix(m) if degree == 0 => format!("{}×{}", m.rows(), m.cols()),
        Shape::Matrix(m) => format!("{}×{}, degree {degree}", m.rows(), m.cols()),
        _ if parts.iter().all(Fraction::is_zero) => "zero".into(),
        Shape::Function(_) => format!("degree {degree}"),
        Shape::Operator(_) => format!("order {}, degree {degree}", parts.len() - 1),
        Shape::Charpoly(_) => format!(
            "degree {} in T, {degree} in {}",
            parts.len() - 1,
            value.variable_name()
        ),
    }
}

pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        seconds @ ..1.0 => format!("{:.1} ms", seconds * 1e3),
        seconds @ ..120.0 => format!("{seconds:.2} s"),
        _ => format!("{} min {} s", time.as_secs() / 60, time.as_secs() % 60),
    }
}
