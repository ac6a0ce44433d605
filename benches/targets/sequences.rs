//! Terms and guesses. A guess is timed without the making of its terms.

use crate::programs::{dense, peak_memory, published, time};
use crate::{Unit, in_units, row};

const APERY: &str = "theta^3 - x*(2*theta+1)*(17*theta^2+17*theta+5) + x^2*(theta+1)^3";

pub fn sequences(unit: &Unit) {
    let timed = |work: &str, script: &str, target: &str| {
        let seconds = time(script);
        row(work, seconds, in_units(seconds, unit), target);
        seconds
    };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("terms.dfq");
    // The script that guesses from the list `a` that `setup` makes, and checks the size found.
    let guessing = |setup: &str, order: usize, degree: usize| {
        prepare(&format!("{setup}; export(lift(a), {file:?})"));
        format!(
            "L := guess(read_terms({file:?}) mod 32749); assert(order(L) == {order} and degree(L) == {degree})"
        )
    };
    if let Some(gessel) = published("../sequences/gessel.txt") {
        for (field, modulus, target) in [
            ("modulo 32749", " mod 32749", "at most U/60"),
            ("over Q", "", "at most U/2"),
        ] {
            let script =
                format!("L := guess(read_terms({gessel:?}){modulus}); assert(order(L) == 11)");
            timed(
                &format!("guess from Gessel's 1000 terms, {field}"),
                &script,
                target,
            );
        }
    }
    for (len, degree, order, target) in [
        (4000, 100, 20, "at most U/10"),
        (20_000, 400, 40, "at most 3 U"),
    ] {
        let setup = format!(
            "a := terms({} mod 32749, 1..{order}, {len})",
            dense(degree, order)
        );
        let script = guessing(&setup, order, degree);
        let seconds = timed(
            &format!("guess from {len} terms, degree {degree}, order {order}"),
            &script,
            target,
        );
        if len == 20_000 {
            let memory = peak_memory(&script).map(|bytes| format!("{:.0} MB", bytes / 1e6));
            row("its peak memory", seconds, memory, "at most 1 GB");
        }
    }
    if let Some(operators) = published("calabi_yau.txt") {
        let setup = format!(
            "S := [terms(e.operator mod 32749, [1], 16000) for e in read_all({operators:?})[200..211]]; \
             a := [sum([s[k] for s in S]) for k in 0..15999]"
        );
        let work = "guess from 16000 terms of a sum of 12 Calabi–Yau series, order 48, degree 1281";
        timed(work, &guessing(&setup, 48, 1281), "at most 3 U");
    }
    let script = format!("a := term({APERY} mod 10000000019, [1], 10^10)");
    timed(
        "term of Apéry's series at 10^10, p = 10000000019",
        &script,
        "at most U/4",
    );
    if let Some(fcc) = published("fcc.txt") {
        let script = format!("S := series_solutions(translate(read({fcc:?}, \"fcc5\"), 2), 1000)");
        timed(
            "1000 terms of the series of fcc5 at 2, over Q",
            &script,
            "at most U/3",
        );
    }
}

/// Runs a script from standard input: the benchmark operator is too long for an argument.
fn prepare(script: &str) {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_dfq"))
        .write_stdin(script)
        .assert()
        .success();
}
