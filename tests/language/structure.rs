//! Factors, roots and singular points.

use super::{holds, refused};

const PAIRS: &str = "pairs(v) := [[f.factor, f.power] for f in factor(v)]";

#[test]
fn numbers_and_functions_are_factored() {
    holds(
        PAIRS,
        "pairs(-360) == [[2, 3], [3, 2], [5, 1]] and pairs(1) == [] and pairs(4/15) == [[2, 2], [3, -1], [5, -1]]
         len(factor(210) mod 7) == 4
         pairs(4*x^2 - 1) == [[2*x - 1, 1], [2*x + 1, 1]]
         pairs(t^2/(t + 1)) == [[t, 2], [t + 1, -1]]
         len(factor(x^2 + 1) mod 5) == 2 and is_irreducible(x^2 + 1) and is_irreducible(7) and not is_irreducible(x^2)
         pairs(curvature_trace(D - x mod 2^61 - 1)) == [[x, 2^61 - 1]]
         pairs(T^2 - 1) == [[T - 1, 1], [T + 1, 1]]
         pairs(T^3 - x^3 mod 3) == [[T - x, 3]] and is_irreducible(T^3 - x mod 3)
         pairs(curvature_charpoly(D^2 + x mod 2)) == [[T + x, 2]]",
    );
    refused("factor(0)", &["zero has no factorization"]);
    refused("factor(2^64)", &["below 2^64"]);
    refused("factor(T^2 - x)", &["choose a prime"]);
    refused("factor([1])", &["needs a number, a polynomial"]);
}

#[test]
fn operators_are_factored_modulo_a_prime() {
    holds(
        PAIRS,
        "pairs(x*D^3 mod 5) == [[D, 3]] and factor(D^0*x mod 5) == []
         right_factor(D^2 - x mod 7) == none
         (right_factor((Dt + t)*(Dt^2 - t)) mod 1009) == Dt^2 - t
         len(factor((D - x)*D) mod 2^61 - 1) == 2
         is_equivalent(D^2 - x, x*D^2 - D - x^2 mod 101)",
    );
    refused("factor(x^4*D^4 + x^2*D^2 + 1 mod 2)", &["p-Riccati"]);
    refused("factor(0*D mod 5)", &["the operator is zero"]);
}

#[test]
fn roots_and_exponents_lie_in_the_ground_field() {
    holds(
        "",
        "roots((2*x - 1)^2*(x + 3)*x*(x^2 - 2)) == [-3, 0, 1/2] and roots(5) == []
         roots(x^2 - 2 mod 7) == [3, 4] and roots((T - x)*(T^2 - x) mod 7) == [x]
         indicial(hypergeometric([1/3, 1/2], [1]), \"infinity\") == (x - 1/3)*(x - 1/2)
         indicial(D^2 - x, \"infinity\") == 1",
    );
    refused("roots(0)", &["every number"]);
    refused("indicial(D, \"oo\")", &["\"infinity\""]);
}

#[test]
fn singular_points_are_classified() {
    holds(
        "rows(L) := [[s.point, s.kind, s.exponents] for s in singularities(L)]
         far := \"infinity\"; A := \"apparent\"; R := \"regular\"; I := \"irregular\"",
        "rows(hypergeometric([1/2, 1/2], [1])) == [[x - 1, R, [0, 0]], [x, R, [0, 0]], [far, R, [1/2, 1/2]]]
         rows(x*D^2 - D - x^2) == [[x, A, [0, 2]], [far, I, []]]
         rows(x*D^2 - D - x)[0] == [x, R, [0, 2]]
         rows(lclm(D - 1, D - x^3))[1] == [x^2 + x + 1, A, [0, 2]]
         rows(lclm(D - 1, D - x^2) mod 7)[0] == [x + 1, A, [0, 2]]
         rows((x^2 + 1)*D^2 - 2*x*D + 1)[0] == [x^2 + 1, R, [0, 2]]
         rows((x^2 + 1)*D^2 - 4*x*D + 6)[0] == [x^2 + 1, A, [0, 3]]
         rows(pullback(D^2 - x, x^6 + x^2 + x))[0] == [6*x^5 + 2*x + 1, A, [0, 2]]
         rows((x^5 + x + 3)*D^2 - (5*x^4 + 1)*D + 1)[0] == [x^5 + x + 3, R, [0, 2]]
         rows(lclm(D - 1, D - 1 - (x^5 + x + 3)^2))[0] == [x^5 + x + 3, A, [0, 3]]
         rows((theta - 2^64 + 2)*(theta - 2^64 - 5) - x^7)[0][1] == R
         rows((theta - 2^64)*(theta - 2^64 - 1))[0][1] == A
         rows((x^2 + 1)*D - 1) == [[x^2 + 1, R, []]]
         rows(x^2*D - 1) == [[x, I, []]] and rows(D) == []
         rows(2*theta - 1)[0] == [x, R, [1/2]] and rows(2*theta - 1 mod 7)[0] == [x, A, [4]]",
    );
}
