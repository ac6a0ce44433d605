//! Local solutions and singular points.

use crate::programs::{published, time};
use crate::{Unit, in_units, row};

pub fn section(unit: &Unit) {
    let measure = |work: &str, script: &str, target: &str| {
        let seconds = time(script);
        row(work, seconds, in_units(seconds, unit), target);
    };
    if let Some(file) = published("factoring.txt") {
        measure(
            "local solutions of fcc6 at 0, 500 terms",
            &format!("S := local_solutions(read({file:?}, \"fcc6\"), 0, 500)"),
            "U/3",
        );
    }
    if let Some(file) = published("calabi_yau.txt") {
        measure(
            "singular points of the 613 Calabi–Yau operators, with reading",
            &format!("S := [singularities(entry.operator) for entry in read_all({file:?})]"),
            "",
        );
    }
    measure(
        "local solutions of Airy's operator at infinity, 3000 terms",
        "S := local_solutions(D^2 - x, \"infinity\", 3000)",
        "",
    );
    for p in [32749, 1000003] {
        measure(
            &format!(
                "singular points at a polynomial of degree 50 with exponents 0 and 1/2, p = {p}"
            ),
            &format!("q := x^50 + x + 3; S := singularities(2*q*D^2 + diff(q)*D + 1 mod {p})"),
            "",
        );
    }
}
