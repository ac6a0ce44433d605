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
        ("expsols(D)", "hyperexponential_solutions(L)"),
        ("chrem([1], [2])", "reconstruct"),
        ("s := 0; s += 1", "s := s + 1"),
        ("f := n -> n^2", "f(a) := "),
        ("v := [1]; v[:1]", "v[0..9]"),
        ("sum(k for k in 1..3)", "square brackets"),
        ("10 mod (10 mod 7)", "irem"),
        ("f(a) := a; diff(f)", "f(x)"),
        ("guess(\"terms.txt\")", "read_terms"),
        ("is_nilpotent(guess([1]))", "finds nothing"),
        ("curvature(D - x) mod 4", "4 is not prime"),
    ] {
        refused(theirs, &[ours]);
    }
}
