//! Local solutions, and the exponents at every kind of point.

use super::command::run_in;
use super::{command, holds, noted, printed, refused};

#[test]
fn each_solution_has_its_own_leading_monomial_and_all_its_logarithms() {
    holds(
        "S := local_solutions(theta^2 - x, 0, 3)
         far := local_solutions(theta*(theta - 30) - x, 0, 2)",
        "[s.series for s in S] == [[1 + x + x^2/4], [-2*x - 3*x^2/4, 1 + x + x^2/4]]
         all([s.point == 0 and s.field == none and s.exponential == 0 for s in S])
         [s.exponent for s in far] == [0, 30] and far[0].series == [1 - x/29, 0]
         [s.series for s in local_solutions(D^2 + 1, 2, 3)] == [[1 - x^2/2], [1 - x^2/6]]
         [s.exponent for s in local_solutions(theta*(theta - 2^62), 0, 2)] == [0, 2^62]
         local_solutions(theta - 2, \"infinity\", 5)[0].exponent == -2
         local_solutions(x, 0, 2) == [] and local_solutions(D, 0, 0)[0].series == [0]",
    );
}

#[test]
fn irregular_and_algebraic_points_have_solutions() {
    holds(
        "A := local_solutions(D^2 - x, \"infinity\", 4)
         [I] := local_solutions(theta^2 - 2, 0, 3)
         [R] := local_solutions((x^2 - 2)*D - x, x^2 - 2, 2)",
        "[[s.ramification, s.exponent] for s in A] == [[2, 1/4], [2, 1/4]]
         A[0].exponential == -2/(3*x^3) and A[0].series == [1 - 5/48*x^3]
         I.field == T^2 - 2 and I.exponent == T and I.series == [1]
         R.field == T^2 - 2 and R.point == T and R.exponent == 1/2 and R.series == [1 + T*x/8]
         (R.point^2 - 2 mod R.field) == 0 and (R.exponent mod R.field) == 1/2
         R.series[0]^2 == 1 + T*x/4 + x^2/32 mod R.field
         indicial((x^2 - 2)*D - 1, x^2 - 2) == x^2 - 1/8
         indicial(theta - 3, 2*x) == x - 3",
    );
}

#[test]
fn a_solution_shows_as_its_formula_and_is_written_as_a_record() {
    let shown = |format, script| command::run(&["--format", format], script).success();
    let solution = "local_solutions(hypergeometric([1/2, 1/2], [1]), 1, 2)[1]";
    assert_eq!(
        shown("pretty", solution).trim_end(),
        "(-1/2*(x - 1) + O((x - 1)^2)) + (1 - 1/4*(x - 1) + O((x - 1)^2))*log(x - 1)"
    );
    assert_eq!(
        shown("latex", "local_solutions(x^2*D - 1, 0, 2)").trim_end(),
        "\\left[\\exp\\left(-x^{-1}\\right) \\left(1 + O(x^{2})\\right)\\right]"
    );
    holds(
        "",
        &format!("{} == {solution}", printed(solution).trim_end()),
    );
    assert!(shown("csv", "local_solutions(D, 0, 2)").starts_with("point,field,"));
}

#[test]
fn images_are_read_by_their_small_exponents() {
    let setup = "H := hypergeometric([1/3, 2/3], [1/2]);";
    noted(
        &format!("{setup} [s.exponents for s in singularities(H mod 32749, small = true)]"),
        "[[0, 1/2], [-1/2, 0], [1/3, 2/3]]",
        &["evidence about Q"],
    );
    noted(
        &format!("{setup} singularities(H mod 101)[0].kind"),
        "apparent",
        &["small = true"],
    );
    holds(
        &format!("{setup} S := local_solutions(H mod 32749, 1, 9, small = true)"),
        "[s.exponent for s in S] == [-1/2, 0]
         [s.series for s in S] == [s.series mod 32749 for s in local_solutions(H, 1, 9)]",
    );
}

#[test]
fn a_note_names_the_exponents_that_are_left_out() {
    noted(
        "len(singularities(theta^2 - 2 - x))",
        "2",
        &[
            "at the point x, the roots of e^2 - 2; at the point infinity, 2 with an exponential part",
        ],
    );
    noted("len(singularities(theta^2 - 4))", "2", &[]);
}

#[test]
fn what_has_no_answer_is_refused_with_its_reason() {
    refused(
        "local_solutions(D, x^2 - 1, 2)",
        &["not irreducible", "`factor`"],
    );
    refused("T mod (T - T)", &["division by zero"]);
    refused("local_solutions(D, 1/x, 2)", &["irreducible polynomial"]);
    refused("local_solutions(x*D, t^2 + 1, 2)", &["variables"]);
    refused("local_solutions(D mod 7, 0, 2)", &["small = true"]);
    refused(
        "local_solutions(D - 1 mod 7, 0, 9, small = true)",
        &["index 7"],
    );
    refused(
        "local_solutions(D^2 mod 2, 0, 1, small = true)",
        &["above the order"],
    );
    refused("local_solutions(D - 1, 0, 10^7)", &["memory"]);
    for function in ["local_solutions(L, 0, 2)", "series_solutions(L, 2)"] {
        let script = format!("L := theta*(theta - 2^62) - x; {function}");
        refused(&script, &["4611686018427387904"]);
    }
}

#[test]
fn a_solution_shows_as_its_formula_also_after_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let shown =
        |format, script: &str| run_in(folder.path(), &["--format", format], script).success();
    for (solution, text, latex) in [
        (
            "local_solutions(theta^2 - x, 0, 1)[1]",
            "O(x) + (1 + O(x))*log(x)",
            r"O(x) + \left(1 + O(x)\right) \log(x)",
        ),
        (
            "local_solutions(D^2 - t, \"infinity\", 2)[1]",
            "exp(2/3*t^(3/2))*t^(-1/4)*(1 + O(t^-1))",
            r"\exp\left(\frac{2}{3} t^{3/2}\right) t^{-1/4} \left(1 + O(t^{-1})\right)",
        ),
        (
            "local_solutions(theta^2 - 2, 0, 1)[0]",
            "x^T*(1 + O(x)) where T^2 - 2 = 0",
            r"x^{T} \left(1 + O(x)\right) \text{ where } T^{2} - 2 = 0",
        ),
    ] {
        let saving = format!("s := {solution}:\nsave(\"s.dfq\"); s");
        assert_eq!(shown("pretty", &saving).trim_end(), text);
        assert_eq!(shown("latex", "load(\"s.dfq\"); s").trim_end(), latex);
    }
}
