//! The wording of errors.

use crate::{command, refused};

const MISTAKES: &[&str] = &[
    "curvture(D mod 5)",
    "curvature(x*D^2 + 1)",
    "curvature(0 mod 7)",
    "curvature(D mod 5, method = \"kats\")",
    "curvature(D mod 5, metod = \"katz\")",
    "rdiv(D)",
    "order([D])",
    "x mod 6",
    "x mod 2^62 + 135",
    "x mod (2 == 0)",
    "1/(x - x)",
    "x/D",
    "D^2(x^3)",
    "0.25*x",
    "2 3",
    "xD + 1",
    "y + 1",
    "x + t",
    "theta := 1",
    "x^2 = 1",
    "L := x +",
    "x + * 2",
    "f(x, [1, 2)",
    "L := (x +\n  1",
    "for k 1..3 { k }",
    "[1, 2][2]",
    "{name: 1}.nmae",
    "[a, b] := [1]",
    "f(a) := 1/a\ng(a) := f(a - 1)\ng(1)",
    "assert((x + 1)^2 == x^2 + 1)",
    "assert(false, \"my words\")",
];

#[test]
fn errors_show_their_place_and_a_hint() {
    let shown = MISTAKES.iter().map(|script| {
        let run = command::run(&["-e", script], "");
        assert_eq!((run.status, run.out.as_str()), (Some(1), ""), "{script}");
        run.err
    });
    insta::assert_snapshot!(shown.collect::<Vec<_>>().join("\n"));
}

#[test]
fn names_from_other_systems_lead_to_ours() {
    for (theirs, ours) in [
        ("GCRD(D, D)", "gcrd"),
        ("LCLM(D, D)", "lclm"),
        ("right_quo_rem(D, D)", "rdiv"),
        ("rightdivision(D, D)", "rdiv"),
        ("p_curvature(D)", "curvature(L)"),
        ("L := D; L.p_curvature()", "curvature(L)"),
        ("L := D; L.order()", "order(…)"),
        ("?right_gcd", "gcrd"),
    ] {
        refused(theirs, &[ours]);
    }
}
