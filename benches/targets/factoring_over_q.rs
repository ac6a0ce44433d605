//! Factors and sums over Q, with their proofs.

use super::programs::{published, time};
use super::{Unit, in_units, row};

/// The operators of `factoring.txt`, each with its target.
const NAMED: [(&str, &str); 7] = [
    ("fcc6", "U/16"),
    ("qpp", "U/12"),
    ("quartic_periods", "U/10"),
    ("chebyshev", "U"),
    ("order11", "U"),
    ("polya15", "U"),
    ("order10", "U"),
];

const FILES: [(&str, &str); 3] = [
    ("queens.txt", "U/3"),
    ("walks.txt", "U/8"),
    ("calabi_yau.txt", "3 U"),
];

pub fn section(unit: &Unit) {
    let Some(folder) = published("") else {
        return println!("| the published operators | DFQ_OPERATORS is not set | | |");
    };
    let path = |file: &str| folder.join(file);
    let measure = |work: &str, script: &str, setup: &str, target: &str| {
        let seconds = time(&format!("{setup}; {script}")) - time(setup);
        row(work, seconds, in_units(seconds, unit), target);
    };
    let proved = "for L in operators { assert(all([f.proved for f in factor(L)])) }";
    for (name, target) in NAMED {
        let setup = format!("operators := [read({:?}, {name:?})]", path("factoring.txt"));
        measure(&format!("factor of {name}"), proved, &setup, target);
    }
    for (file, target) in FILES {
        let setup = format!(
            "operators := [e.operator for e in read_all({:?})]",
            path(file)
        );
        measure(&format!("factor of all in {file}"), proved, &setup, target);
    }
    for (range, modulus, option) in [
        ("100..105", "", ""),
        ("200..211", " mod 1000003", ", small = true"),
    ] {
        let setup = format!(
            "parts := [e.operator for e in read_all({:?})[{range}]]; L := lclm(parts){modulus}",
            path("calabi_yau.txt")
        );
        let script = format!("assert(len(decompose(L{option})) >= len(parts))");
        let work = format!("decompose of the lclm of the Calabi–Yau operators {range}{modulus}");
        measure(&work, &script, &setup, "5 U");
    }
    for p in [100003, 1000003] {
        let seconds = time(&format!(
            "result := factor(theta^3 - 8*x*(2*theta + 1)^3 mod {p})"
        ));
        let work = format!("factor with large factors, in order 3, p = {p}");
        row(&work, seconds, in_units(seconds, unit), "quasi-linear");
    }
}
