//! Input past the limits is refused, and input below them works.

use crate::command::run;
use crate::{Folder, holds, printed, refused};

/// Each way to nest: what opens a level, the innermost text, and what closes a level.
const NESTINGS: [(&str, &str, &str); 11] = [
    ("(", "1", ")"),
    ("[", "1", "]"),
    ("{a: ", "1", "}"),
    ("if true { ", "1", " }"),
    ("sum([", "1", "])"),
    ("1 + x*(", "1", ")"),
    ("-", "1", ""),
    ("1^", "1", ""),
    ("not ", "true", ""),
    ("", "1", " mod 7"),
    ("", "x", "(1)"),
];

fn nested((open, inner, close): (&str, &str, &str), depth: usize) -> String {
    open.repeat(depth) + inner + &close.repeat(depth)
}

#[test]
fn deep_nesting_names_the_limit() {
    for nesting in NESTINGS {
        refused(&nested(nesting, 100_000), &["nesting limit of 2000"]);
    }
    refused(&"(".repeat(100_000), &["nesting limit"]);
    refused(
        "v := []; for k in 1..100000 { v := [v] }",
        &["nesting limit"],
    );
}

#[test]
fn nesting_up_to_the_limit_runs() {
    for nesting in NESTINGS {
        let levels = nesting.0.matches(['(', '[', '{']).count().max(1);
        assert!(!printed(&nested(nesting, 2000 / levels)).is_empty());
    }
}

/// With backtracking, these would never end.
#[test]
fn a_syntax_error_deep_inside_is_found() {
    for (open, close) in [
        ("f(", ")"),
        ("x (", ")"),
        ("v[0](", ", 1)"),
        ("1 + x*(", ")"),
    ] {
        refused(&nested((open, "1 @", close), 200), &["`@`"]);
    }
}

#[test]
fn endless_recursion_ends() {
    refused("f(n) := f(n + 1); f(0)", &["recursion limit of 1000"]);
    refused(
        &format!(
            "f(n) := {}; f(0)",
            nested(("1 + sum([", "f(n)", " for k in [1]])"), 900)
        ),
        &["recursion"],
    );
    holds("down(n) := n == 0 or down(n - 1)", "down(999)");
    let folder = Folder::with(&[
        ("a.dfq", b"load(\"b.dfq\")"),
        ("b.dfq", b"load(\"./a.dfq\")"),
    ]);
    folder.refuses("load(\"a.dfq\")", &["load each other"]);
}

#[test]
fn what_cannot_fit_names_its_memory() {
    for script in [
        "9^9^9^9",
        "9^(10^12)",
        "(x + 1)^(10^12)",
        "(x + 1)^(10^12) mod 7",
        "x^(10^400)",
        "D^(10^12)",
        "theta^(10^9)",
        "matrix([[x, 1], [1, 0]])^(10^12)",
        "matrix([[1, 2], [3, 4]])^(10^12)",
        "matrix([[1, x], [0, 2]])^(-10^12)",
        "matrix([1..100000 for k in 1..100000])",
        "translate(x^1000000*D, 1)",
        "indicial(x^1000000*D + 1, 1)",
        "primes(2..10^15)",
        "primes(2..10^400)",
        "sweep(D, 2..10^15)",
        "[k for k in 1..10^15]",
        "identity(10^9)",
        "factorial(10^12)",
        "subs(x^100000, x^100000)",
        "diff(1/(x + 1), 10^12)",
        "v := [1]; for k in 1..100 { v := [v, v] }",
        "r := 1; for k in 1..100 { r := {a: r, b: r} }",
        "curvature(x*D^2 + D + x mod next_prime(10^12))",
    ] {
        refused(script, &["of memory"]);
    }
}

/// Written out one by one, these terms would take 20 billion coefficients.
#[test]
fn long_sums_stay_sparse() {
    let terms: Vec<_> = (0..200_000)
        .map(|k| format!("{}/3*x^{k}*D^{}", k + 1, k % 2))
        .collect();
    holds(
        &format!("L := {}", terms.join(" + ")),
        "degree(L) == 199999 and coeffs(L)[1](1) == 100000*100001/3",
    );
    holds("", "degree(sum([(k + 1) x^k for k in 0..99999])) == 99999");
}

#[test]
fn huge_requests_with_small_answers_work() {
    holds(
        "",
        "sum(1..10^12) == 10^12*(10^12 + 1)/2 and sum(5..2) == 0 and sum(-4..2) == -7
         (sum(1..10) mod 7) == (6 mod 7)
         matrix([[1, 1], [0, 1]])^(10^30) == matrix([[1, 10^30], [0, 1]])
         matrix([[0, -1], [1, 1]])^(6*10^30) == identity(2)",
    );
}

#[test]
fn parsing_keeps_to_the_budget() {
    let within = |term: &str| run(&["--max-memory", "20M"], &(term.repeat(10_000) + "0"));
    assert_eq!(within("3*x^2 + ").success(), "30000*x^2\n");
    let refused = within("(x + 1)*(x - 1) + ");
    assert!(
        refused.status == Some(1) && refused.err.contains("parsing <stdin> needs"),
        "{refused:?}"
    );
}

/// The value that each call holds fits the budget, and no estimate covers them all.
#[test]
#[cfg(target_os = "linux")]
fn work_that_outgrows_the_budget_is_stopped() {
    let script = "kept := 5:
        f(n) := { a := (x^100000 + 1)*n mod 10007; if n > 0 { f(n - 1) } else { for k in 1..10^10 { k } } }:
        f(400):
        kept";
    let run = run(&["--max-memory", "10M", "-i"], script);
    assert!(
        run.err.contains("outgrown the budget of 10.0 MiB"),
        "{run:?}"
    );
    assert_eq!(run.success(), "5\n");
}

#[test]
fn long_recurrences_and_many_series_are_refused_with_their_size() {
    refused(
        "recurrence(D + x^(10^7) mod 7)",
        &["this recurrence", "GiB"],
    );
    refused("series_solutions(D^20000 - x mod 1000003, 10^5)", &["GiB"]);
}
