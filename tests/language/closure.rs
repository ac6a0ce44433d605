//! The operators of combinations of solutions, and the way back from primes to Q.

use super::{holds, refused};

#[test]
fn divisors_and_multiples_take_many_operators() {
    holds(
        "[A, B, C] := [t*Dt - 1, D - 2, D - t]; [G, U, V] := xgcrd(A*C, B*C)",
        "lclm(A, B, C) == lclm(lclm(A, B), C) and lclm([A, B, C]) == lclm(C, B, A)
         lclm(B = B, A = A) == lclm(A, B)
         lclm([A]) == monic(A) and lclm([]) == 1 and lclm(A, 0, B) == 0
         lclm(A, B, C mod 7) == (lclm([A, B, C]) mod 7)
         gcrd(A*C, B*C, C*C) == C and gcrd([A, B, C]) == 1 and gcrd([]) == 0
         G == C and U*A*C + V*B*C == G and xgcrd(A, 0) == [monic(A), 1/t, 0]",
    );
    refused("lclm(D)", &["a list of operators, or a second operator"]);
    refused("lclm(more = D)", &["needs the argument `A`"]);
    refused("gcrd([D, \"D\"])", &["item 1 is a string"]);
    refused("lclm(D, D, [D])", &["needs an operator here"]);
    refused("lclm([x*D, t*D, D])", &["variable"]);
}

#[test]
fn closure_has_its_classical_values() {
    holds(
        "airy := D^2 - x; quintic := example(\"quintic\"); M := gauge(airy, D + x)",
        "order(exterior_power(quintic, 2)) == 5
         exterior_power(quintic, 4) == D + coeff(monic(quintic), 3)
         exterior_power(airy, 0) == D and exterior_power(airy, 3) == 1
         gauge(airy, airy) == 1 and gauge(airy, 0) == 1 and gauge(D - 1, 1/x) == D - 1 + 1/x
         M*(D + x) == lclm(airy, D + x)
         leading(desingularize(M)) in 1..1000 and rdiv(desingularize(M), M)[1] == 0
         desingularize((1/x)*airy) == airy and desingularize(x*D - 3 mod 5) == D^4
         hadamard_product((1 - 4*x)*D - 2, (1 - 4*x)*D - 2) == primitive(pullback(hypergeometric([1/2, 1/2], [1]), 16*x))
         hadamard_product(theta - 2, D - 1) == theta - 2 and hadamard_product(theta - 2, theta - 3) == 1
         order(hadamard_product(example(\"franel\"), example(\"apery2\"))) <= 8",
    );
    refused(
        "exterior_power(D^100 + x, 50)",
        &["exterior power needs about"],
    );
    refused(
        "desingularize(x*D - 10^12)",
        &["apparent singular points needs about"],
    );
    refused(
        "hadamard_product(D - x^900, D - x^900)",
        &["product needs about"],
    );
    refused("gauge(0, D)", &["the operator is zero"]);
}
