//! Statements, expressions and `mod`.

use crate::{holds, printed, refused};

#[test]
fn precedence() {
    holds(
        "",
        "-2^2 == -4 and 2^-1 == 1/2 and 2^2^3 == 256 and 2**3 == 8 and 2*-3 == -6 and +x == x
         12/2/3 == 2 and 1 - 2 - 3 == -4 and 1/2x == x/2 and --x == x
         1 + 1..2*2 == [2, 3, 4] and 3..2 == []
         not 1 == 2 and (true or false and false) and 1 < 2 <= 2 and not 1 < 3 < 2
         (true or 1/0 == 1) and not (false and 1/0 == 1)
         0^0 == 1 and (-1)^(10^30 + 1) == -1 and 1^(10^30) == 1 and 0^(10^30) == 0",
    );
}

#[test]
fn brackets_after_a_name_follow_its_value() {
    holds(
        "n := 3; f := x^2 + 1; L := x*D - 1; one := x - x + 1; v := [f]; M := matrix([[x, 1], [0, x]])",
        "x(x + 1)^2 == x*(x + 1)^2 and x(x + 1)(x + 2) == x*(x + 1)*(x + 2) and 1/x(x + 1) == (x + 1)/x
         n(x + 1)^2 == 3*(x + 1)^2 and x^n(x + 1) == x^4 + x^3 and x^2(x + 1) == x^3 + x^2 and -x(x + 1) == -x^2 - x
         f(2)^2 == 25 and f(t) == t^2 + 1 and f(theta) == theta^2 + 1 and f(M) == M^2 + 1
         one(7) == 1 and v[0](2) == 5 and M(2) == matrix([[2, 1], [0, 2]])
         L(x^2) == x^2 and L(D + 1)^2 == L*(D + 1)^2 and x D(x^3) == 3x^3 and theta(x^2) == 2x^2
         (theta + 1)(theta + 2) == theta^2 + 3theta + 2 and D x == x D + 1
         rdiv(D^2, D - x)[1](x) == x^3 + x",
    );
    for ambiguous in [
        "D^2(x^3)",
        "(D + 1)(x)",
        "D²(x + 1)^2",
        "n := 2; D^n(x)",
        "adjoint(D)(x)",
    ] {
        refused(ambiguous, &["ambiguous", "*", "apply"]);
    }
    refused("diff(x^2)(x + 1)", &["ambiguous", "subs"]);
}

#[test]
fn pasted_text() {
    holds(
        "",
        "x¹⁰ − 2·x⁻¹ × 3 == x^10 - 6/x and x²(x\u{a0}+\u{202f}1) == x^3 + x^2
         xθ == x^2*D and ∂x == x∂ + 1 and ∂_t == Dt and 1 ≤ 2 and 1 ≠ 2 and “a” == \"a\"",
    );
}

#[test]
fn lines_go_on_or_end() {
    let script =
        "a := 1 +  # why\n\n 2\n * 3\n ^ 2\na\n\n-1\n4;\n-2\n5:\n-3\n[1,\n\n 2\n]\n12\\\n34\n% + 1";
    assert_eq!(printed(script), "19\n-1\n4\n-2\n-3\n[1, 2]\n1234\n1235\n");
    let blocks = "for k in 1..3 {\n if k == 1 { 10 }\n else if k == 2 {\n 20\n -1\n } else { {\n a: k,\n }.a }\n}";
    assert_eq!(printed(blocks), "10\n19\n3\n");
}

#[test]
fn names_have_scopes() {
    holds(
        "k := 7; total := 0
         for k in 1..3 { total := total + k }
         for x in [1] { }
         f(k, x) := k*x + total
         twice(g, a) := g(g(a))
         [a, b] = [1, 2]; [a, b] := [b, a]
         order := 3",
        "k == 7 and total == 6 and degree(x) == 1 and f(2, 3) == 12 and f(x = 1, k = t) == t + 6
         twice(diff, x^3) == 6x and [a, b] == [2, 1] and order(D^order) == 3
         [i*j for i in 1..2 for j in i..2] == [1, 2, 4] and [a + b for [a, b] in [[1, 2]]] == [3]",
    );
}

#[test]
fn variables_are_remembered() {
    holds(
        "var w; E := theta^2; f := x^2; x := 2; g := x*t; var x",
        "E*w == w*(theta + 1)^2 and E - t*Dt == t^2*Dt^2 and dw*w == w*D + 1
         g == 2t and f == x^2 and subs(f, w) == w^2 and (x - x + 1)*t == t",
    );
    for mixed in [
        "x + t",
        "x*t",
        "Dx*t",
        "Dx == Dt",
        "matrix([[x, t]])",
        "apply(Dt, x)",
        "gcrd(x*D, t*D)",
    ] {
        refused(mixed, &["mixes the variables"]);
    }
}

#[test]
fn integers_survive_mod() {
    holds(
        "power(n) := x^n; v := [k for k in 0..20]; n := 10; L := D^9 + x^8; big(a) := a^(10^18)",
        "degree(power(3 + 7) mod 7) == 10 and degree(x^n mod 7) == 10 and degree(x^(14/7) mod 7) == 2
         degree([x^k for k in [10, 20]] mod 7) == [10, 20] and degree(x^{e: 9}.e mod 7) == 9
         (v[10] mod 7) == (3 mod 7) and len([k for k in 1..10 if k > 8] mod 7) == 2
         ([order(L), degree(L), len(v)] mod 7) == [9, 8, 21] and (order(L) mod 7) != 2
         degree(x^order(L) mod 7) == 9 and (diff(x^9, 8) mod 11) == 362880x
         (solution_dim(D^2) mod 2) == 2 and (solution_dim(D^2) mod 2) != 0
         big(2) == 2 mod 7
         (len([k for k in 1..10 if k^(10^15) == 1]) mod 11) == 10
         (binomial(10, 5) mod 5) == 2",
    );
}

#[test]
fn counts_and_indices_are_compared_as_integers() {
    holds(
        "n := 3",
        "(gcd(12, 18) mod 7) == 6 and gcd(x^2 + 6, x + 8) == x + 1 mod 7
         (gcd(7, x) mod 7) == x
         (sum([x^k for k in 1..12 if gcd(k, 12) == 1]) mod 101) == x^11 + x^7 + x^5 + x
         (len([k for k in 0..10 if k != n]) mod 7) == 10
         (len([k for k in 0..10 if (k != n mod 7)]) mod 7) == 9
         (len([k for k in 0..6 if k^2 == 2]) mod 7) == 2
         not (solution_dim(D^2) == 0 mod 2) and (order(D^7) == 7 mod 7) and (n == 10 mod 7)",
    );
}

#[test]
fn a_fraction_modulo_a_polynomial_inverts_its_denominator() {
    holds(
        "",
        "(1/x mod x^2 + 1) == -x and (x^-1 mod (x^2 + 1 mod 7)) == 6x\n((x + 1)/(x - 1) mod x - 2) == 3",
    );
    refused("1/x mod x^2 + x", &["pole"]);
}

#[test]
fn mod_reduces_everything_else() {
    assert_eq!(
        printed("n := 10; [n, 1/2, 8x] mod 7; m := order(D^9); m mod 7"),
        "[3, 4, x] mod 7\n2 mod 7\n"
    );
    holds(
        "f := x + 1 mod 7; r := {a: 8, b: [x + 7], c: \"c\"}; v := [x, 1/7]",
        "f + 6 == x and f/2 == 4f and f*x^7 == x^8 + x^7 and (v[0] mod 7) == x
         (r mod 7) == {a: 1, b: [x], c: \"c\"} and lift(2^(10^40) mod 7) == 2
         1/(7x + 1) == 1 mod 7",
    );
    for (script, word) in [
        ("1/7 mod 7", "zero"),
        ("x/7 + 1 mod 7", "zero"),
        ("x/0 + 1", "zero"),
        ("f := x/7; f mod 7", "divisible by 7"),
        ("(x mod 7)/14", "zero"),
        ("(x mod 5) mod 7", "different primes"),
        ("(1 mod 5) == (1 mod 7)", "different primes"),
        ("x mod -7", "prime"),
        ("x mod 2^64 + 13", "2^62"),
        ("a := 3 mod 7; x^a", "integer"),
    ] {
        refused(script, &[word]);
    }
}

#[test]
fn remainders_agree_with_division() {
    printed(
        "for p in [2, 3, 7] { for L in [(x + 1)*D^2 + x*D + 1, x*D - x^2 - 1, D^3 + x, D^2 + D + 1] mod p { for n in 0..3p {
             assert((D^n mod L) == rdiv(D^n, L)[1] and (2x*D^n mod L) == rdiv(2x*D^n, L)[1])
         } } }
         g := x^3 + x + 1 mod 5
         for n in 0..12 { assert(((x + 2)^n mod g) == rdiv((x + 2)^n, g)[1]) }",
    );
    holds(
        "p := 2^61 - 1; g := x^2 + 1 mod p; L := D - x mod p",
        "(x^3 + 2 mod x^2 + 1) == 2 - x and (x^p mod g) == -x and (D mod x) == 0
         (D^p mod L) == x^p mod p",
    );
}

#[test]
fn functions_of_a_pth_power_stay_compact() {
    let setup = "p := 2^61 - 1; c := curvature(D - x - 1/x^2 mod p)[0, 0]; y := x^p mod p; M := matrix([[c, 1], [0, y]])";
    holds(
        setup,
        "c == y + 1/y^2 and c != x and c*c - c == c*(c - 1) and pth_root(c) == x + 1/x^2
         numerator(c) == y^3 + 1 and denominator(c) == y^2 and degree(c^9) == 27p
         c(2) == 9/4 and pth_root(subs(c, x + 1)) == x + 1 + 1/(x + 1)^2 and diff(c) == 0 and apply(D + 2, c) == 2c
         det(M) == c*y and M*M^-1 == identity(2) and charpoly(M) == (T - c)*(T - y) and sum([c, y]) == c + y
         (x + 1)^(2p) == x^(2p) + 2x^p + 1 mod p",
    );
    for value in ["c^9", "M", "[c, y]", "charpoly(M)"] {
        let text = printed(&format!("{setup}; {value}"));
        holds(
            &format!("{setup}; back := {text}"),
            &format!("back == {value}"),
        );
    }
    refused(&format!("{setup}; c + x"), &["memory"]);
    holds(
        "f := (x + 1)^7 mod 7",
        "f + x == x^7 + x + 1 and f*D == D*f and len(coeffs(f)) == 8 and f(f) == x^49 + 2
         f^7 == x^49 + 1 and wronskian([f, x]) == f",
    );
}

/// Brackets around every token keep a term from the grammar's `monomial` rule, and adding zero
/// keeps it from the sparse sum.
#[test]
fn sparse_sums_agree_with_dense_arithmetic() {
    let mut state = 1u64;
    let mut below = |bound: u64| {
        state = state * 48271 % 2147483647;
        state % bound
    };
    let mut claims = String::new();
    for case in 0..200 {
        let (mut sparse, mut dense) = (String::from("0"), String::from("0"));
        for _ in 0..=below(5) {
            let sign = [" + ", "-"][below(2) as usize];
            (sparse, dense) = (sparse + sign, dense + sign);
            for position in 0..=below(4) {
                let (base, exponent) = (["x", "x", "D", "3", "0"][below(5) as usize], below(6));
                let join = [("*", true), (" / ", base == "x" || base == "3")][below(2) as usize];
                let join = if position == 0 {
                    ""
                } else if join.1 {
                    join.0
                } else {
                    "*"
                };
                let plain_number = base.as_bytes()[0].is_ascii_digit();
                let power = if plain_number {
                    String::new()
                } else {
                    format!("^{exponent}")
                };
                sparse += &format!("{join}{base}{power}");
                dense += &format!("{join}(({base}) + (0)){power}");
            }
        }
        claims += &format!(
            "{sparse} == {dense}{}\n",
            ["", " mod 2", " mod 5"][case % 3]
        );
    }
    holds("", &claims);
    holds(
        "",
        "-3x^2D + (-1/2) x - (2/3)*x**2 - -x^2 + 0 == (x^2)*((-3)*(D) + (1/3)) - (x)/(2)
         (-x^2 + 1)*(-2) + 0 == 2x^2 - 2 and [k for k in -1..1 if -k < 1 or -k > 0] == [-1, 0, 1]
         (2^62*4*x + 3037000500*3037000500*x/4294967296/4294967296) == (2^64 + 3037000500^2/2^64)*(x)",
    );
}
