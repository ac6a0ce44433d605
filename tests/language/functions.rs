//! The builtins that the language computes itself.

use crate::{holds, printed, refused};

#[test]
fn parts_of_values() {
    holds(
        "f := (2x^2 + 2)/(4x^3); L := 2x*D^2 + x^3",
        "[order(0), order(x), order(L), degree(0), degree(5), degree(f), degree(L)] == [-1, 0, 2, -1, 0, 3, 3]
         degree(matrix([[x, 0]])) == [[1, -1]] and degree(charpoly(identity(3))) == 3
         leading(L) == 2x and leading(3x^2 + 1) == 3 and leading(0*D) == 0
         coeffs(L) == [x^3, 0, 2x] and coeffs(x^2 + 2) == [2, 0, 1] and coeffs(0) == []
         numerator(f) == (x^2 + 1)/2 and denominator(f) == x^3 and [numerator(-4/6), denominator(-4/6)] == [-2, 3]
         monic(L) == D^2 + x^2/2 and monic(2x + 1) == x + 1/2 and monic(0) == 0
         primitive(-1/3*L) == 2D^2 + x^2 and primitive(x/2 + 1) == x + 2
         rdiv(x^2 + 1, x) == [x, 1] and ldiv(x*D, D) == [x, -1]
         diff(x^3, 2) == 6x and diff(x^2, x) == 2x and diff(x, 10^15) == 0 and diff([x, 1/x]) == [1, -1/x^2]
         subs([x, f], 1) == [1, 1] and apply(D, matrix([[x^2]])) == matrix([[2x]])",
    );
    refused("subs(1/x, 0)", &["pole", "zero"]);
    refused("diff(t, x)", &["`t`"]);
    refused("pth_root(x mod 5)", &["x^5"]);
}

#[test]
fn matrices() {
    holds(
        "M := matrix([[1, x], [x, x^2]]); N := matrix([[0, x], [0, 0]]); c := charpoly(M)",
        "rank(M) == 1 and det(M) == 0 and trace(M) == 1 + x^2 and M*kernel(M)[0] == [0, 0]
         M[1] == [x, x^2] and M[0][1] == M[0, 1] and [1, 0]*M == M[0] and len(M) == 2
         c == T^2 - (1 + x^2)*T and c(M) == 0 and subs(c, 1) == T(T - 2)
         N^(10^30) == 0 and (N + 1)^(10^30) == 1 + 10^30*N and N^0 == identity(2) and M != N
         transpose(N) == matrix([[0, 0], [x, 0]]) and companion(x*D^2 + 1) == matrix([[0, -1/x], [1, 0]])",
    );
    refused("matrix([[1, 2]])*matrix([[1, 2]])", &["1×2"]);
    refused("matrix([[1, 1], [1, 1]])^-1", &["zero"]);
    refused("det(matrix([[1, 2]]))", &["square"]);
    refused("matrix([[D]])", &["operator"]);
}

#[test]
fn lists_and_numbers() {
    holds(
        "",
        "sum([]) == 0 and sum(1..100) == 5050 and prod([]) == 1 and prod([D, x, D]) == D*x*D
         all([]) and not any([]) and len(\"θx\") == 2 and len(1..10^30) == 10^30
         concat([1], 2..3) == [1, 2, 3] and [1, 2, 3][1..2] == [2, 3] and 2*[1, x] - [1, 0] == [1, 2x]
         max([1, 5, 2]) == 5 and min(1/2, 1/3) == 1/3 and {a: 1, b: 2} == {b: 2, a: 1}
         primes(-5..11) == [2, 3, 5, 7, 11] and primes(5..3) == [] and next_prime(-1) == 2 and next_prime(7) == 11
         is_prime(2^61 - 1) and not is_prime(561) and irem(-1, 4) == 3 and lift(-1 mod 7) == 6
         gcd(12, 18) == 6 and gcd(0, 0) == 0 and gcd(x^2 - 1, 2x + 2) == x + 1
         factorial(0) == 1 and factorial(10) == 3628800
         [binomial(4, k) for k in -1..5] == [0, 1, 4, 6, 4, 1, 0] and binomial(-1/2, 2) == 3/8",
    );
}

#[test]
fn equations() {
    holds(
        "n := 2",
        "ode(x^2 y'' + x y' + (x^2 - n^2) y) == theta^2 + x^2 - 4
         ode(y = y'') == 1 - D^2 and ode(0 == y'(t) - t*y(t)) == t - Dt and ode(y″ + y′/x) == D^2 + 1/x*D
         ode(diff(x*diff(y(x), x), x)) == D*x*D and ode(diff(y(z), z, z)) == Dz^2 and ode(diff(y(x), x, 3)) == D^3
         ode(x(y' + y) - y*x) == x*D and ode(y' + 8y = 0 mod 7) == (D + 1 mod 7)
         commutative(D*x) == x*D and commutative((D + x)^2) == D^2 + 2x*D + x^2 and commutative(D^2(x + 1)) == (x + 1)*D^2
         commutative(theta^2*x + theta) == x*theta^2 + theta",
    );
    for nonlinear in ["y*y'", "y'^2", "1/y", "y(x)^2 = y'"] {
        refused(&format!("ode({nonlinear})"), &["linear"]);
    }
    refused("ode(y' = D)", &["does not act on y"]);
    refused("ode(y'(x) = y(t))", &["mixes"]);
    refused("commutative(theta*D)", &["not both"]);
}

#[test]
fn sweeps() {
    holds(
        "S := sweep(3D - 1, [5, 3], charpoly = true)",
        "S[0] == {p: 5, solutions: 0, curvature: \"not nilpotent\", charpoly: curvature_charpoly(3D - 1 mod 5)}
         S[1] == {p: 3, solutions: none, curvature: \"bad prime\", charpoly: none}
         not is_partial(S) and is_partial(as_sweep(S, partial = true)) and sweep(D, 24..28) == []",
    );
    refused("sweep(D mod 5, 2..9)", &["over Q"]);
    refused("sweep(D, [9])", &["prime"]);
    refused("sweep(0, 2..9)", &["zero"]);
}

#[test]
fn explain_shows_what_ran() {
    let shown = printed("explain(curvature(t*D^2 + 1 mod 3, method = \"division\"))");
    assert!(
        shown.contains("D^3 mod L") && shown.contains("Dt"),
        "{shown}"
    );
    assert!(printed("explain(curvature_at(x*D^2 + 1 mod 7, 1))").contains("c_j(n)"));
}

#[test]
fn help_is_asked_in_many_ways() {
    let page = printed("help(gcrd)");
    for question in ["?gcrd", "gcrd?", "help gcrd", "help(\"gcrd\")", "gcrd"] {
        assert_eq!(printed(question), page, "{question}");
    }
    assert!(printed("help(mod)").contains("congruence"));
    assert!(printed("f(a) := a + 1; ?f").contains("f(a) := a + 1"));
}

#[test]
fn a_matrix_with_rows_has_columns() {
    refused("matrix([[], []])", &["at least one entry"]);
}
