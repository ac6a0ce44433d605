//! Factors of operators and of polynomials.

use std::env;
use std::process::Command;

use super::programs::{dense, time};
use super::{Unit, faster, in_units, row};

const DEGREE: usize = 2000;

/// The coefficients of a monic polynomial, from the generator of Park and Miller, two draws each.
fn coefficients(p: u64) -> Vec<u64> {
    let mut state = 1;
    let mut next = || {
        state = state * 48271 % 2147483647;
        state
    };
    (0..DEGREE)
        .map(|_| (next() << 31 | next()) % p)
        .chain([1])
        .collect()
}

/// The seconds that a line of Python prints, if `DFQ_PYTHON` names an interpreter that can run it.
fn python(line: &str) -> Option<f64> {
    let output = Command::new(env::var_os("DFQ_PYTHON")?)
        .args(["-c", line])
        .output()
        .ok()?;
    String::from_utf8_lossy(&output.stdout).trim().parse().ok()
}

pub fn factoring(unit: &Unit) {
    for (p, target) in [(32749, "U/30"), (1000000007, "10 U")] {
        let seconds = time(&format!(
            "A := {}; B := {}; result := factor(A*B mod {p})",
            dense(3, 3),
            dense(2, 4)
        ));
        let work = format!("factor of the product of (3, 3) and (2, 4), p = {p}");
        row(&work, seconds, in_units(seconds, unit), target);
    }
    let seconds = time("result := factor(example(\"legendre\") mod 10007)");
    row(
        "factor of Legendre's operator, p = 10007",
        seconds,
        in_units(seconds, unit),
        "U/10",
    );
    for p in [32749, (1 << 61) - 1] {
        let coeffs = coefficients(p);
        let seconds = time(&format!("result := factor(polynomial({coeffs:?}) mod {p})"));
        let flint = python(&format!(
            "import flint, timeit; print(min(timeit.repeat(flint.nmod_poly({coeffs:?}, {p}).factor, number=1, repeat=3)))"
        ));
        let work =
            format!("factor of a polynomial of degree {DEGREE}, p = {p}, against python-flint");
        row(&work, seconds, faster(seconds, flint), "1×");
    }
}
