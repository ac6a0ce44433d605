//! Series values.

use crate::{Folder, holds, noted, printed, refused};

#[test]
fn arithmetic_keeps_the_precision_that_is_certain() {
    holds(
        "f := x + x^2 + O(x^5); g := 1/(1 - t) + O(t^3); h := x^2 + O(x^4)",
        "precision([f*f, f/h, 1/f, f + h, x^3*f, f/x, f^3, diff(f), integral(f)]) == [6, 1, 3, 4, 8, 4, 7, 4, 6]
         precision([f(h), h(f), f(x^2), subs(x^3 + 1, f), subs(1/x, f), subs(x^2, 1/f)]) == [4, 4, 10, 7, 3, 2]
         precision(g(f)) == 3 and g(f) == 1 + x + 2*x^2 and f(0) == 0 and subs(x^2, g) == g^2
         precision(sum([k*f^k for k in 0..3])) == 5 and precision(x) == none
         precision(theta(f)) == 5 and apply((1 - t)*D - 1, g) == 0 and D(f) == 1 + 2*x
         f == x + x^2 + x^5 and f != x and f == x + O(x^2) and f != D and f != [f]
         coeffs(f) == [0, 1, 1, 0, 0] and coeff(1/f, -1) == 1 and valuation(1/h, x) == -2
         truncate(1/f) == 1/x - 1 + x - x^2 and series(f, 2) == x and lift(-f mod 7) == 6*f
         precision(1 + O(x^7) mod 7) == 7 and modulus(f + (1 mod 7)) == 7 and (f == 8*f mod 7)",
    );
}

#[test]
fn functions_of_series() {
    holds(
        "f := x + O(x^6); C := (1 - sqrt(1 - 4*x + O(x^31)))/(2*x)",
        "coeffs(exp(f)) == [1/factorial(k) for k in 0..5] and log(exp(f)) == f
         coeffs(C) == [binomial(2*k, k)/(k + 1) for k in 0..29] and reversion(x - x^2 + O(x^30)) == x*C
         sqrt(1 - 4*x + O(x^31) mod 3) == 1 - 2*x*C and reversion(x - x^2 + O(x^30) mod 2) == x*C
         (4*x^2 + 4*x^3 + O(x^4))^(-1/2) == 1/(2*x) - 1/4 and (-8 + O(x))^(2/3) == 4
         [sqrt(9/4), sqrt(0), exp(0), log(1)] == [3/2, 0, 1, 0] and integral(3*t^2 + 1) == t^3 + t
         guess(C) == guess(coeffs(C)) and guess_algebraic(C) == x*T^2 - T + 1
         (integral(7*x^6 + O(x^9)) mod 7) == x^7",
    );
}

#[test]
fn a_step_that_has_no_value_names_its_index() {
    for (script, words) in [
        ("exp(x + O(x^9)) mod 7", "index 7"),
        ("log(1 + x^2 + O(x^15) mod 7)", "index 14"),
        ("integral(x^6 + O(x^9) mod 7)", "index 7"),
        ("f := exp(x + O(x^9)); f mod 7", "index 7"),
        ("integral(1/x + O(x))", "index -1"),
        ("exp(1 + x + O(x^3))", "index 0"),
        ("log(2 + x + O(x^3))", "index 0"),
        ("sqrt(2 + x + O(x^3))", "index 0"),
        ("sqrt(x + O(x^3))", "index 1"),
        ("coeff(x + O(x^3), 3)", "index 3"),
        ("1/O(x^3)", "index 3"),
        ("reversion(x^2 + O(x^3))", "index 1"),
        ("f := x + O(x^3); f(1 + x)", "index 0"),
        ("exp(x)", "O(x^10)"),
        ("O(x + 1)", "power of the variable"),
        ("t + O(x^3)", "mixes the variables"),
        ("D*(x + O(x^3))", "L(f)"),
        ("matrix([[x + O(x^3)]])", "truncate"),
        ("x + O(x^3) mod 4", "not prime"),
        ("guess(1/x + O(x^30))", "pole"),
        ("exp(x + O(x^1000000))", "memory"),
        ("(2 + x + O(x^3))^(10^15)", "memory"),
        ("(x + O(x^2))^(10^15) + 1", "memory"),
        ("(x + O(x^2))^(10^30)", "2^60"),
    ] {
        refused(script, &[words]);
    }
}

#[test]
fn choices_get_a_note() {
    noted(
        "sqrt(4 + O(x) mod 7); (4 + O(x) mod 7)^(3/2); sqrt(1 + O(x) mod 7)",
        "2 + O(x) mod 7\n1 + O(x) mod 7\n1 + O(x) mod 7",
        &["least residue", "least residue"],
    );
    noted("coeffs(1/x + 2 + O(x))", "[2]", &["index -1"]);
}

#[test]
fn series_print_and_read_back() {
    for text in [
        "-3/2*t^-2 + t^-1 - 1 + t^3 + O(t^5)",
        "[O(x^-1), 1 + O(x)] mod 7",
        "O(z^0)",
    ] {
        assert_eq!(printed(text).trim_end(), text);
    }
    assert_eq!(
        printed("print(latex(1/x - x/2 + O(x^2)))"),
        "x^{-1} - \\frac{1}{2} x + O(x^{2})\n"
    );
    let folder = Folder::with(&[]);
    let saving = "f := [exp(t + O(t^3)), 1/x + O(x) mod 7]; O := 3; save(\"s.dfq\")";
    folder.run(saving).success();
    assert_eq!(
        folder.run("load(\"s.dfq\"); f; O").success(),
        "[1 + t + 1/2*t^2 + O(t^3), x^-1 + O(x) mod 7]\n3\n"
    );
}

#[test]
fn scripts_may_bind_the_new_names() {
    holds(
        "O := x*D; exp := x + 1; log(a) := 2*a; sqrt := 5; precision := 10",
        "O(x^2) == 2*x^2 and exp(2) == 3 and log(4) == 8 and sqrt*precision == 50",
    );
}
