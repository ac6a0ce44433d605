//! Rational and hyperexponential solutions over Q.

use super::programs::{published, time};
use super::{Unit, in_units, row};

/// An operator of order 2 with two classes of exponents at each of twenty points.
const TWENTY_POINTS: &str =
    "lclm(D - sum([1/(2*(x - k)) for k in 1..20]), D - sum([k/(x - k) for k in 1..20]))";

pub fn section(unit: &Unit) {
    let read = |file, name| Some(format!("read({:?}{name})", published(file)?));
    let order11 = read("factoring.txt", ", \"order11\"");
    let queens = read("queens.txt", "");
    let twenty = Some(TWENTY_POINTS.to_owned());
    for (function, name, operator, target) in [
        ("rational_solutions", "order11", &order11, "U/60"),
        ("rational_solutions", "the queens", &queens, "U/60"),
        ("hyperexponential_solutions", "the queens", &queens, "U/3"),
        ("hyperexponential_solutions", "twenty points", &twenty, ""),
    ] {
        if let Some(operator) = operator {
            let seconds = time(&format!("result := {function}({operator})"));
            let work = format!("{function} of {name}");
            row(&work, seconds, in_units(seconds, unit), target);
        }
    }
}
