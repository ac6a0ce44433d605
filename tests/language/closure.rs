//! The operators of combinations of solutions, and the way back from primes to Q.

use super::{holds, noted, refused};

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

#[test]
fn values_come_back_from_their_images() {
    holds(
        "P := [32749, 32719, 32717, 32713]; back(v) := reconstruct([v mod p for p in P])
         L := example(\"quintic\"); M := matrix([[1/3, t], [0, (t + 5)/(7*t^2 - 1)]]); f := exp(2*t + O(t^12))/t",
        "back(-22/7) == -22/7 and back(0) == 0 and back(t^2/9 - 32749) == t^2/9 - 32749
         back(32749*t + 1) == 32749*t + 1 and back(M) == M and back(T^2 - x/3) == T^2 - x/3
         back([1/2, [t, 3]]) == [1/2, [t, 3]] and back(f) == f and precision(back(f)) == 11
         back(monic(L)) == primitive(L) and back(0*D) == 0
         reconstruct([(2*L) mod P[0], ((x + 5)*L) mod P[1], (L*1) mod P[2]]) == primitive(L)
         reconstruct([[10^12, -3] mod p for p in P], integers = true) == [10^12, -3]
         reconstruct([1/3 mod p for p in P], integers = true) == none",
    );
    let images = "P := [32749, 32719]; reconstruct";
    noted(
        &format!("{images}([-22/7 mod p for p in P])"),
        "-22/7",
        &["22 bits to spare"],
    );
    noted(
        &format!("{images}([3^80/7^40 mod p for p in P])"),
        "none",
        &["too few"],
    );
    for pair in [
        "D mod P[0], D^2 mod P[1]",
        "[1] mod P[0], [1, 2] mod P[1]",
        "x mod P[0], D mod P[1]",
    ] {
        noted(&format!("{images}([{pair}])"), "none", &["unlike shapes"]);
    }
    refused("reconstruct([1 mod 7, 1 mod 7])", &["primes must differ"]);
    refused("reconstruct([1 mod 7, 1])", &["image 1 is an integer"]);
    refused("reconstruct([])", &["no image"]);
}

#[test]
fn recurrences_are_guessed() {
    holds(
        "var n; apery := example(\"apery3\"); a := terms(apery, [1], 40)",
        "guess_recurrence(a) == recurrence(apery)
         guess_recurrence(a mod 10007) == recurrence(apery mod 10007)
         guess_recurrence(a, order = 1) == none and guess_recurrence(a, degree = 2) == none
         guess_recurrence(1/(1 - x - x^2) + O(x^20)) == [-1, -1, 1]
         guess_recurrence(coeffs(x*exp(x^2 + O(x^40)))) == [-2, 0, n + 1]
         guess_recurrence([k^3 + 1 for k in 0..29]) == [-(n + 1)^3 - 1, n^3 + 1]
         guess_recurrence([2^(k^2) for k in 0..29]) == none",
    );
    let ones = |last: &str| {
        format!("guess_recurrence([if k == {last} {{ 5 }} else {{ 1 }} for k in 0..29])")
    };
    noted(
        &ones("0"),
        "[-n, n]",
        &["common factor, since without it the term of index 1"],
    );
    noted(&ones("29"), "none", &["check the term of that index"]);
}

#[test]
fn more_zeros_are_not_asked_for_after_a_polynomial() {
    for name in ["guess", "guess_algebraic", "guess_recurrence"] {
        let script = format!("{name}(coeffs(1 + 2*x + 7*x^2 + O(x^40)))");
        let note = super::command::run(&[], &script).err;
        assert!(!note.contains("more terms"), "{note}");
    }
    noted(
        "guess(coeffs(1 + 2*x + 7*x^2 + O(x^40)))",
        "none",
        &["from index 3 on are zero"],
    );
}
