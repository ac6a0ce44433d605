//! Polynomial, rational and hyperexponential solutions over Q.

use super::{holds, noted, refused};

#[test]
fn polynomial_solutions_over_q_are_an_echelon_basis() {
    holds(
        "",
        "polynomial_solutions(D^2 - x*D + 4) == [x^4 - 6*x^2 + 3]
        polynomial_solutions(D^2 - x*D + 4, 3) == [] and polynomial_solutions(D, -1) == []
        polynomial_solutions(lclm(D, (x^2 + x + 1)*D - 2*x - 1)) == [1, x^2 + x]
        polynomial_solutions(D^3, 1) == [1, x]
        polynomial_solutions(D - 1) == [] and polynomial_solutions(x) == []
        polynomial_solutions((x + 1)*D - 300) == [(x + 1)^300]
        polynomial_solutions(theta*(theta - 10^30), 5) == [1]",
    );
}

#[test]
fn a_prime_that_hides_a_term_does_not_make_a_solution() {
    // These are the first primes modulo which solutions are sought.
    holds(
        "N := 4611686018427387847*4611686018427387817",
        "polynomial_solutions(D^2 - x*D + 1 + N*D) == [x - N]
        polynomial_solutions((N*x + 1)*D - N) == [x + 1/N]
        polynomial_solutions(x^2*D^2 + N*D) == [1]",
    );
}

#[test]
fn rational_solutions_have_poles_at_algebraic_points() {
    holds(
        "f := (x + 2)/(x^3 - 2)^2",
        "rational_solutions((D^2 - x)*(f*D - diff(f))) == [f]
        rational_solutions(x^2*D^2 + x*D - 4) == [1/x^2, x^2]
        rational_solutions(2*x*D - 1) == [] and rational_solutions(x^2*D - 1) == []
        rational_solutions(t*Dt + 1) == [1/t]
        rational_solutions(matrix([[0, 0], [0, 0]])) == [[1, 0], [0, 1]]
        rational_solutions(matrix([[1/x, 0], [0, 1]])) == [[1/x, 0]]
        rational_solutions(matrix([[0, 0], [-1/x, 0]])) == [[0, 1]]
        particular_solution(D, 1/x) == none and particular_solution(D, 0) == 0
        particular_solution(D + 2*x, 2 - 1/x^2) == 1/x and particular_solution(x, 1) == 1/x",
    );
}

#[test]
fn hyperexponential_solutions_at_every_kind_of_point() {
    holds(
        "killing(U) := { L := D^0; for u in U { L := lclm(L, D - u) }; L }
        finds(U) := killing(hyperexponential_solutions(killing(U))) == killing(U)",
        "finds([1/(x^2 + 1), -1/(x^2 + 1)])
        finds([x^2, 1/x^3, (x + 1)/(x^2 - 2)^2])
        finds([1/(2*x), 3/(2*x), 1])
        hyperexponential_solutions(D^2 + 1) == [] and hyperexponential_solutions(D^2 - x) == []
        hyperexponential_solutions(theta - 10^30) == [10^30/x]",
    );
}

#[test]
fn thirty_singular_points_do_not_cost_a_trial_for_each_combination() {
    holds(
        "u := sum([1/(2*(x - k)) for k in 1..30])
        v := sum([1/(x - k) for k in 1..15]) + sum([-1/(2*(x - k)) for k in 16..30])
        w := sum([1/(2*(x - k)) for k in 1..15])",
        "hyperexponential_solutions(lclm(D, D - u)) in [[0, u], [u, 0]]
        hyperexponential_solutions((D - v)*(D - w)) == [w]",
    );
}

#[test]
fn huge_exponents_are_refused_with_their_size() {
    refused(
        "polynomial_solutions(theta - 10^12)",
        &["degree 1000000000000"],
    );
    refused(
        "rational_solutions((x + 1)*D + 10^40)",
        &["degree about 10^40"],
    );
    refused(
        "polynomial_solutions((x + 1)*D - 10^6)",
        &["degree 1000000"],
    );
    refused(
        "hyperexponential_solutions(D^2 - x*D + 10^15)",
        &["degree 1000000000000000"],
    );
}

#[test]
fn modulo_p_the_option_small_is_needed() {
    refused("rational_solutions(x*D + 1 mod 101)", &["small = true"]);
    refused("particular_solution(D, D)", &["a fraction"]);
    refused("rational_solutions(0*D)", &["zero"]);
    for (call, output) in [
        (
            "rational_solutions(theta^2 - 1/4 mod 10007, small = true)",
            "[]",
        ),
        (
            "polynomial_solutions(theta^2 - 1 mod 10007, small = true) == [x]",
            "true",
        ),
        (
            "particular_solution(D, 1/x^2 mod 10007, small = true) == -1/x",
            "true",
        ),
        (
            "len(hyperexponential_solutions(theta^2 - 1/9 mod 10007, small = true))",
            "2",
        ),
    ] {
        noted(call, output, &["evidence about Q"]);
    }
}

#[test]
fn a_question_modulo_p_points_to_its_like_over_q() {
    refused("solutions(D^2)", &["mod 101", "`rational_solutions`"]);
    refused("has_zero_curvature(D^2)", &["mod 101", "`is_algebraic`"]);
    refused("eigenring(D^2)", &["mod 101", "`homomorphisms`"]);
}
