//! Matrices of polynomials, and the operators that are built through them.

use crate::programs::{published, time};
use crate::{Unit, in_units, row};

/// The script that binds M to a dense matrix with entries of degree 4.
fn matrix(side: usize, modulus: &str) -> String {
    let entry = "sum([irem((i + 2)^(j + 3) * (k + 5)^(i + j), 9973)*x^k for k in 0..4])";
    format!("M := matrix([[{entry} for j in 1..{side}] for i in 1..{side}]) {modulus}")
}

pub fn section(unit: &Unit) {
    let measure = |work: &str, script: &str, target: &str| {
        let seconds = time(script);
        row(work, seconds, in_units(seconds, unit), target);
    };
    for (function, modulus, target) in [
        ("charpoly", "mod 1000003", "U/30"),
        ("det", "mod 1000003", "U/30"),
        ("inverse", "mod 1000003", ""),
        ("charpoly", "mod 7", ""),
        ("charpoly", "", ""),
    ] {
        let field = if modulus.is_empty() {
            "over Q"
        } else {
            modulus
        };
        measure(
            &format!("{function}, 24 × 24 of degree 4, {field}"),
            &format!("{}; result := {function}(M)", matrix(24, modulus)),
            target,
        );
    }
    if let Some(file) = published("calabi_yau.txt") {
        measure(
            "lclm of the Calabi–Yau operators 200 to 211, p = 32749, with reading",
            &format!(
                "A := read_all({file:?}); L := A[200].operator mod 32749
                 for i in 201..211 {{ L := lclm(L, A[i].operator) }}"
            ),
            "U/6",
        );
    }
    if let Some(file) = published("feynman_kite.txt") {
        let script = format!("L := read({file:?}); R := Dz^20 mod L");
        measure("Dz^20 mod the kite, over Q", &script, "");
    }
}
