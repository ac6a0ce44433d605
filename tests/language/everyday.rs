//! The builtins on numbers, lists and coefficients.

use crate::{holds, printed, refused};

#[test]
fn integers() {
    holds(
        "",
        "all([a == iquo(a, n)*n + irem(a, n) for a in -7..7 for n in [-3, 2]]) and iquo(-7, 2) == -4
         [abs(-3/4), floor(-7/2), lcm(4, -6), lcm(0, 0), gcd(0, 0), gcd([12, 18, 8]), lcm(1..6), lcm([])] == [3/4, -4, 12, 0, 0, 2, 60, 1]
         lcm(2x^2 - 2, x + 1) == x^2 - 1 and lcm(x, 0) == 0 and gcd([2x]) == x
         digits(0) == [] and digits(-120) == [0, 2, 1] and digits(10^8) == [0, 0, 0, 0, 0, 0, 0, 0, 1]
         all([subs(polynomial(digits(n, b)), b) == n and max(digits(n, b)) < b and reverse(digits(n, b))[0] > 0 for n in 1..300 for b in [2, 7]])
         valuation(48, 2) == 4 and valuation(5/18, 3) == -2 and valuation(6x + 4, 2) == 1 and valuation(2^1000, 8) == 333",
    );
    refused("iquo(1, 0)", &["zero"]);
    refused("digits(5, 1)", &["at least 2"]);
    refused("valuation(0, 2)", &["infinite"]);
    refused("valuation(x, 0)", &["x - a"]);
    refused("abs(x)", &["rational number"]);
}

#[test]
fn the_kronecker_symbol_is_eulers_and_multiplicative() {
    holds(
        "",
        "all([kronecker(a, p) mod p == a^((p - 1)/2) for p in primes(3..30) for a in -30..30])
         all([kronecker(a, m*n) == kronecker(a, m)*kronecker(a, n) for a in -9..9 for m in -6..6 for n in 1..6 if m != 0])
         [kronecker(a, 2) for a in -1..6] == [1, 0, 1, 0, -1, 0, -1, 0]
         [kronecker(-1, 0), kronecker(2, 0), kronecker(-5, -1), kronecker(0, 1), kronecker(3 mod 7, 7)] == [1, 0, -1, 1, -1]",
    );
}

#[test]
fn lists() {
    holds(
        "v := [1]",
        "append(v, [2]) == [1, [2]] and v == [1] and append(1..2, 3) == 1..3 and reverse(1..3) == [3, 2, 1]
         sort([[2], [1, 5], [1], []]) == [[], [1], [1, 5], [2]] and sort([\"b\", \"a\"]) == [\"a\", \"b\"]
         sort([irem(37k, 101) for k in 0..100]) == 0..100 and [1, 2] < [1, 3]
         unique([x, 1, x - x + 1, [1, 2], 1..2, \"a\", x, \"a\"]) == [x, 1, [1, 2], \"a\"] and len(unique([1 mod 7, 8])) == 1
         flatten([[1], 2..3, 4, [[5]]]) == [1, 2, 3, 4, [5]] and flatten(identity(2)) == [1, 0, 0, 1]
         str(12) == \"12\" and str(\"a\") == \"a\" and str(x mod 7) == \"x mod 7\"",
    );
    refused("sort([1, x])", &["cannot order"]);
    refused("reverse(1..10^12)", &["memory"]);
}

#[test]
fn random_draws_repeat() {
    let script = "[random(1..10^30) for k in 1..3]";
    assert_eq!(printed(script), printed(script));
    holds(
        "a := [random(1..10^30, seed = 5), random(1..10^30)]; b := [random(1..10^30, seed = 5), random(1..10^30)]",
        "a == b and a[0] != a[1] and a[0] != random(1..10^30, seed = 6) and random([x]) == x
         sort(unique([random(-2..2) for k in 1..200])) == -2..2",
    );
    refused("random(1..0)", &["nothing"]);
}

#[test]
fn coefficients() {
    holds(
        "p := 2^61 - 1; c := x^p + 3 mod p; C := T^2 - x*T + 1/x",
        "[coeff(x^2 + 3, k) for k in -1..3] == [0, 3, 0, 1, 0] and coeff(x*D^2, 2) == x and coeff(D, 10^30) == 0
         [coeff(c, p), coeff(c, 1), coeff(c, 0)] == [1, 0, 3] and coeff(C, 1) == -x
         polynomial([1, 0, 2]) == 2x^2 + 1 and polynomial([]) == 0 and polynomial(coeffs(C)) == C
         series(1/(1 - x - x^2), 5) == polynomial([1, 1, 2, 3, 5]) and series(1/(x - x^2), 2) == 1/x + 1 + x
         series(x^3 + x, 2) == x and series(1/(1 - x), 0) == 0 and series(1/c, p + 1) == 1/3 - x^p/9 mod p
         valuation(series(1/(3 - t + t^5), 200)*(3 - t + t^5) - 1, t) == 200
         valuation(x^2/(x - 1)^13, x - 1) == -13 and valuation(x^7 + 1 mod 7, x + 1) == 7
         modulus([1, x mod 7]) == 7 and modulus(x) == none and modulus(lift(x - 1 mod 5)) == none
         lift(1/(x - 1)*D - 1 mod 5) == 1/(x + 4)*D + 4 and lift({a: -1 mod 3, b: \"b\"}) == {a: 2, b: \"b\"}",
    );
    refused("coeff(1/x, 0)", &["series"]);
    refused("series(1/(1 - 2x), 10^7)", &["memory"]);
    refused("series(1/(1 - x) mod 7, 10^12)", &["memory"]);
}
