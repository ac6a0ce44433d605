//! `ode`, `rec` and `commutative`.

use crate::command::run;
use crate::{holds, noted, refused};

#[test]
fn every_spelling_of_a_derivative() {
    let spellings = [
        "y''",
        "y″",
        "y''(x)",
        "y''[x]",
        "(y'')(x)",
        "y^(2)",
        "y^(2)(x)",
        "y_xx",
        "D2y",
        "d^2y/dx^2",
        "d^2 y(x)/dx^2",
        "d^2/dx^2 y",
        "d/dx(dy/dx)",
        "diff(y, 2)",
        "diff(y(x), x, x)",
        "diff(y(x), x, 2)",
        "Diff(y(x), x$2)",
        "(D@@2)(y)(x)",
        "((D@@2)(y))(x)",
        "(D^(2))(y)(x)",
        "D(D(y))(x)",
        "(D(D(y)))(x)",
        "D[0, 0](y)(x)",
        "D[1, 1](y)(x)",
        "D(y(x), x, 2)",
        "D[y[x], {x, 2}]",
        "D[y[x], x, x]",
        "Derivative[2][y][x]",
        "Derivative(y(x), (x, 2))",
        "y(x).diff(x, 2)",
        "y.derivative(x).diff(x)",
        "D^2*y",
    ];
    for unknown in ["y", "F"] {
        let claims = spellings.map(|second| {
            let equation = format!("{second} + x*{second} - 3*y").replace('y', unknown);
            format!("ode({equation}) == (x + 1)*D^2 - 3")
        });
        holds("", &claims.join("\n"));
    }
}

#[test]
fn the_unknown_has_any_name() {
    holds(
        "A := D; f(u) := u; P := x + 1",
        "ode(x*A''(x) - A(x) = 0) == x*D^2 - 1 and ode(f = f'') == 1 - D^2
         ode(x''(t) + t*x(t)) == D^2 + t and ode(dz/dt = t*z) == D - t
         ode(g'(y) - y*g(y)) == Dy - y and ode(diff(u(s), s) = s*u(s)) == Ds - s
         ode(diff(P)*w + P*w') == P*D + 1 and ode(w^(3) + x^(2)*w) == D^3 + x^2
         ode({(1 - 4x)*diff(w(x), x) - 2*w(x), w(0) = 1, D(w)(0) = 2}) == (1 - 4x)*D - 2
         ode(Eq(w'(x), w(x))) == D - 1 and ode((theta^2 - x) w = 0) == theta^2 - x",
    );
    refused("ode(u' + v')", &["both `u` and `v`"]);
}

#[test]
fn a_bracket_after_the_unknown_is_its_point() {
    holds(
        "",
        "ode((D(y))(x) - y(x)) == D - 1 and ode((y')(x) - y) == D - 1
         ode((y')(x + 1)) == (x + 1)*D and ode(y'[x] (x + 1)) == (x + 1)*D and ode((y' + y)(x + 1)) == (x + 1)*(D + 1)",
    );
    for equation in ["(y' + y)(x)", "y'(x)(x)"] {
        refused(&format!("ode({equation})"), &["factor x", "point"]);
    }
    for equation in [
        "y'(1 - x)",
        "(D(y))(0) + y",
        "(D@@2)(y)(x + 1)",
        "y(2x) - y'",
    ] {
        refused(&format!("ode({equation})"), &["variable of y"]);
    }
    refused("ode(y(x)^(2) + y')", &["linear"]);
    refused("ode(D*y*x)", &["could act"]);
    refused("ode(d^2y/dx + y)", &["error"]);
    refused("x@@2", &["only `D`"]);
}

#[test]
fn a_name_for_theta_commutes_as_theta() {
    holds(
        "t := theta; M := theta^2 + 1; v := [theta]; B := x*D",
        "commutative(t^2*z) == z*theta^2 and (commutative(t^2*z) == z*theta^2 mod 7)
         commutative(M*t*x) == x*(theta^3 + theta) and commutative(v[0]^2*z) == z*theta^2
         commutative(t^2*x + D*x) == x*theta^2 + x*D and commutative(B*theta*x) == x*theta^2",
    );
    refused("t := theta; commutative(t*D)", &["not both"]);
    refused("t := theta; f() := t; commutative(f()^2*z)", &["not both"]);
    let run = run(&[], "B := x*D; commutative(B^2)");
    assert!(run.err.contains("commute with D"), "{run:?}");
    assert_eq!(run.success(), "x^2*D^2\n");
}

#[test]
fn recurrences() {
    holds(
        "a := [1, 2]; n := 5; k := 2; P(m) := m + 1; inside(n) := rec(n*b(n) = n(n + 1)*b(n - 1))
         kills(L, v) := order(L) > 0 and all([c == 0 for c in coeffs(apply(L, polynomial(v)) + x^99)[0..12]])",
        "rec((n + 1)*a(n + 1) = 2*a(n)) == D - 2 and n == 5
         rec(n*a(n) == k*a(n - 1)) == D - 2 and rec(P(j)*u[j + 1] - 2 u[j]) == D - 2
         rec({a(n + 1) = 2*a(n)/(n + 1), a(0) = 1}) == D - 2
         rec((n + 1)*a(n + 1) = 9*a(n) mod 7) == (D - 2 mod 7)
         kills(inside(3), [factorial(m + 1) for m in 0..20])
         kills(rec(a(n + k) = a(n + 1) + a(n)), [2, 1, 3, 4, 7, 11, 18, 29, 47, 76, 123, 199, 322, 521, 843, 1364, 2207])
         kills(rec(a(n + 2) = 3*a(n + 1)), concat([17], [3^m for m in 0..20]))
         kills(rec(a(n) = n/(n - 1)*a(n - 1)), concat([17], 1..20))
         kills(rec((n - 3)*a(n + 1) = (n - 3)*a(n)), [if m <= 3 { 1 } else { 5 } for m in 0..20])",
    );
    refused("rec(a(n + 1) = a(n) + 2^n)", &["exponent"]);
    refused("rec(a(n + 1) = a(n)^2)", &["linear"]);
    refused("rec(a(2n) = a(n))", &["n plus an integer"]);
    refused("rec(a(n + 1) = x*a(n))", &["mixes"]);
    refused("rec(a(n + 1) = b(n))", &["both `a` and `b`"]);
    refused("rec(a(n + 10^12) = a(n))", &["memory"]);
    refused("rec(a(n + 1) = a(n)); n", &["unknown name `n`"]);
}

#[test]
fn a_right_side_raises_the_order() {
    noted("ode(y' - y = x)", "x*D^2 - (x + 1)*D + 1", &["right side"]);
    noted("ode(y' + x = y + x)", "D - 1", &[]);
    holds(
        "f := (t^2 + 1)/(t - 3); L := t*D^2 - 5; g := L(f); M := ode(t*y'' - 5y = g)",
        "order(M) == 3 and M(f) == 0 and (M mod L) == 0
         ode(x = y') == ode(y' = x) and ode(diff(y - x^2, x) = 0) == ode(y' = 2x) and ode(theta^2*(y + x)) == ode(theta^2*y = -x)
         ode(y' = 1/x mod 7) == (x*D^2 + D mod 7) and ode(y' + 7x = y mod 7) == (D - 1 mod 7)
         terms(rec(s(n) = 3*s(n - 1) + n), [0, 1, 5], 6) == [0, 1, 5, 18, 58, 179]
         terms(rec(h(n) = h(n - 1) + 1/n), [0, 1], 5) == [0, 1, 3/2, 11/6, 25/12]
         terms(rec(a(n + 1) = 2*a(n) + 1 mod 101), [0, 1], 8) == [2^k - 1 for k in 0..7]",
    );
}

#[test]
fn a_recurrence_holds_from_its_range_or_its_initial_values() {
    let late = "rec({b(n) = 2*b(n - 1) + (n + 1)*b(n - 2), b(1) = 1, b(2) = 5})";
    noted(
        &format!("terms({late}, [0, 1, 5], 6)"),
        "[0, 1, 5, 14, 53, 190]",
        &["n >= 3"],
    );
    noted(
        "rec(a(n) = a(n - 1) + a(n - 2), n >= 1)",
        "(x^2 + x - 1)*D + 2*x + 1",
        &["negative index"],
    );
    holds(
        "",
        "terms(rec(a(n + 1) = 2*a(n), n >= 2), [7, 0, 1], 5) == [7, 0, 1, 2, 4]
         rec(a(n + 1) = 2*a(n), n > 1) == rec({a(n + 1) = 2*a(n), n ≥ 2}) and rec(a(n + 1) = 2*a(n), n >= 0) == rec(a(n + 1) = 2*a(n))
         rec({a(n + 1) = 2*a(n), a(0) = 1, a(1) = 2, a(2) = 4}) == rec(a(n + 1) = 2*a(n))
         rec({a(n + 1) = 2*a(n), a(0) = 1, a(1) = 3, a(2) = 6}) == rec(a(n + 1) = 2*a(n), n >= 1)
         rec({a(n + 1) = 2*a(n), a(0) = 1, a(1) = c}) == rec(a(n + 1) = 2*a(n), n >= 1)
         rec({a(n + 2) = a(n + 1) + a(n), a(3) = 1}) == rec(a(n + 2) = a(n + 1) + a(n), n >= 3)
         terms(rec({(n + 1)*a(n + 1) = (6n + 3)*a(n) - n*a(n - 1), a(0) = 1}), [1], 5) == [1, 3, 13, 63, 321]
         terms(rec(a(n) = a(n - 1)/(n - 3), n >= 2), [5, 1, -1, 7], 6) == [5, 1, -1, 7, 7, 7/2]",
    );
    refused("rec(a(n + 1) = a(n), k >= 1)", &["such as n >= 1"]);
    refused("rec(a(n + 1) = a(n), n <= 1)", &["such as n >= 1"]);
    refused("rec(a(n + 1) = a(n), n >= 10^12)", &["memory"]);
    refused("rec({a(n + 1) = a(n), a(10^30) = 1})", &["2^60"]);
}

#[test]
fn the_variable_may_be_glued_to_the_unknown() {
    noted("ode(xy'' + y = 0)", "x*D^2 + 1", &["`xy` is read as x*y"]);
    holds(
        "",
        "ode(tu''(t) + 3u'(t) = tu(t)) == t*D^2 + 3D - t and ode(diff(xy, x) = y) == x*D
         ode(xy'' = xy) == D^2 - 1",
    );
}

#[test]
fn signs_are_spelled_alike_everywhere() {
    let formula = "x∙D ‐ 1⁄2 + 3⋅x ∕ 4 − xˆ2";
    crate::Folder::with(&[("f", formula.as_bytes())])
        .run(&crate::asserted(
            &format!("L := {formula}"),
            &format!("L == x*D - 1/2 + 3x/4 - x^2 and read(\"f\") == L and from_latex(\"{formula}\") == L"),
        ))
        .success();
    refused("x ∙ ∙ 2", &["1:5"]);
}
