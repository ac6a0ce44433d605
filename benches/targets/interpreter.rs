//! Loops in the language, beside the same loops in Python.

use std::process::Command;

use crate::common::least_time;
use crate::programs::time;
use crate::{Unit, in_units, row, times};

/// The work, its script, and its Python program.
const WORKLOADS: [[&str; 3]; 3] = [
    [
        "a sum of 3·10^6 squares",
        "s := 0; for i in 1..3000000 { s := s + i*i }",
        "s = 0\nfor i in range(1, 3000001): s = s + i*i",
    ],
    [
        "Collatz's sequences up to 30000",
        "best := 0
         for k in 1..30000 {
             n := k; steps := 0
             while n != 1 { if n mod 2 == 0 { n := n/2 } else { n := 3*n + 1 }; steps := steps + 1 }
             best := max(best, steps)
         }",
        "best = 0
for k in range(1, 30001):
    n = k; steps = 0
    while n != 1:
        if n % 2 == 0: n = n//2
        else: n = 3*n + 1
        steps = steps + 1
    best = max(best, steps)",
    ],
    [
        "100 steps of Gessel's walks",
        "at(W, i, j) := if i < 0 or j < 0 or i >= len(W) or j >= len(W) { 0 } else { W[i][j] }
         W := [[1]]
         for n in 1..100 {
             W := [[at(W, i - 1, j) + at(W, i + 1, j) + at(W, i - 1, j - 1) + at(W, i + 1, j + 1)
                    for j in 0..n] for i in 0..n]
         }",
        "def at(W, i, j): return 0 if i < 0 or j < 0 or i >= len(W) or j >= len(W) else W[i][j]
W = [[1]]
for n in range(1, 101):
    W = [[at(W, i - 1, j) + at(W, i + 1, j) + at(W, i - 1, j - 1) + at(W, i + 1, j + 1)
          for j in range(n + 1)] for i in range(n + 1)]",
    ],
];

/// Each binds or extends a value n times.
const EXTENDING: [&str; 5] = [
    "v := []; for i in 1..n { v := append(v, i) mod 101 }",
    "v := []; for i in 1..n { v := concat(v, [i]) }",
    "s := \"\"; for i in 1..n { s := s + \"word \" }",
    "s := 0; for i in 1..n { s := s + i*x^i }",
    "v := unique([x + i for i in 1..n])",
];

/// Seconds from the start of Python to its exit, if there is one.
fn python(program: &str) -> Option<f64> {
    let name = std::env::var_os("DFQ_PYTHON").unwrap_or_else(|| "python3".into());
    let run = || Command::new(&name).args(["-c", program]).status();
    run().ok().filter(|status| status.success())?;
    Some(least_time(3, 1.0, || assert!(run().is_ok())))
}

pub fn section(unit: &Unit) {
    for [work, script, program] in WORKLOADS {
        let seconds = time(script);
        let ratio = python(program).and_then(|peer| times(seconds, peer));
        row(
            &format!("{work}, against Python"),
            seconds,
            ratio,
            "at most 1.5×",
        );
    }
    for script in EXTENDING {
        let [short, long] = [20_000, 200_000].map(|n| time(&format!("n := {n}; {script}")));
        let work = format!("`{script}` for n = 200000, against n = 20000");
        row(&work, long, times(long, short), "about 10×");
    }
    let script = "v := [binomial(2k, k) for k in 0..5000]";
    let seconds = time(script);
    row(
        &format!("`{script}`"),
        seconds,
        in_units(seconds, unit),
        "U/15",
    );
}
