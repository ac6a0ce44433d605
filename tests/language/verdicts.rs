//! `is_algebraic` and `minimal_polynomial`.

use super::{holds, noted, refused};

#[test]
fn the_note_names_the_proof() {
    for (arguments, verdict, proof) in [
        ("D - 1", "false", "an irregular singular point at infinity"),
        (
            "(x^2 + 1)*D - 1",
            "false",
            "an irrational exponent at an algebraic point of degree 2",
        ),
        ("(x^2 - 2)*D - x/7", "true", "order 1"),
        ("D*(1 - x)*D", "false", "a logarithm at 1"),
        (
            "example(\"apery3\"), [1]",
            "false",
            "if the operator is a guess",
        ),
        (
            "hypergeometric([1/6, 11/15], [29/30])",
            "false",
            "do not interlace",
        ),
        (
            "pullback(hypergeometric([9/10, 1/10], [4/5]), 7*x^3)",
            "true",
            "that interlace",
        ),
        (
            "hypergeometric([1/10^20, -1/10^20], [1/2])",
            "true",
            "that interlace",
        ),
        (
            "hypergeometric([1/10^20, -2/10^20], [1/2])",
            "false",
            "do not interlace",
        ),
        (
            "translate(hypergeometric([9/10, 1/10], [4/5]), 2)",
            "true",
            "icosahedral",
        ),
        ("(3*(1 - x^2)*D - x)*D", "false", "does not split off"),
        (
            "lclm(2*x*D - 1, 3*(1 - x)*D - 1, D)",
            "true",
            "a basis of roots of fractions",
        ),
        (
            "annihilator(T^3 + (x + 1)*T + x^2 - 2)",
            "true",
            "a polynomial of degree",
        ),
        ("(1 - x^4)*D^2 - 2*x^3*D - 1", "none", "dihedral"),
    ] {
        noted(
            &format!("print(is_algebraic({arguments}))"),
            verdict,
            &[proof],
        );
    }
}

#[test]
fn a_series_is_judged_by_its_own_operator() {
    holds(
        "L := lclm((1 - 4*x)*D - 2, D - 1)
        H := hypergeometric([-2, 1/3], [1/7])
        G := pullback(hypergeometric([5/6, 1/2, 1], [5/3, 2]), 16*x)
        S := lclm(hypergeometric([1/4, 7/12], [1/2]), translate(hypergeometric([9/10, 1/10], [4/5]), 2))",
        "is_algebraic(L, [1, 2, 6]) and is_algebraic(L, [1, 1, 1/2]) == false
        is_algebraic(L, [0, 0, 0]) and minimal_polynomial(L, [0, 0, 0]) == T
        minimal_polynomial(L, [1, 2, 6]) == (4*x - 1)*T^2 + 1
        minimal_polynomial(L, [2, 3]) == none
        is_algebraic(H, [1]) and is_algebraic(H) == false
        is_algebraic(G) and minimal_polynomial(G, [1]) == guess_algebraic(terms(G, [1], 120))
        is_algebraic(S) and is_algebraic(lclm(S, hypergeometric([1/6, 11/15], [29/30]))) == false
        minimal_polynomial(500*(1 - t)*Dt + 1, [2]) == T^500 - 2^500*(1 - t)
        minimal_polynomial(x*(1 + x)*D - 2 - x, [0, 0, 3]) == (x + 1)*T - 3*x^2",
    );
}

#[test]
fn a_verdict_needs_one_series_over_q() {
    refused(
        "is_algebraic(D - 1 mod 7)",
        &["over Q", "has_zero_curvature"],
    );
    refused("is_algebraic(0*D)", &["zero"]);
    refused("is_algebraic(theta*(theta - 40), [1])", &["40"]);
    refused("minimal_polynomial(D, [1, 1])", &["index 1"]);
    refused(
        "minimal_polynomial(10^15*(1 - x)*D + 1, [1])",
        &["degree 1000000000000000"],
    );
}

#[test]
fn planted_factors_solutions_and_verdicts_are_found() {
    super::printed(include_str!("planted.dfq"));
}
