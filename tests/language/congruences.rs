//! Terms modulo prime powers, and what a sweep says about residue classes.

use super::{command, holds, refused};

#[test]
fn terms_modulo_a_prime_power_pass_the_index_p() {
    holds(
        "L := example(\"apery3\"); A := terms(L, [1], 60)",
        "terms(L, [1], 60, modulus = 343) == [irem(a, 343) for a in A]
         term(L, [1], 59, modulus = 2^70) == irem(A[59], 2^70)
         terms(L, [1], 0, modulus = 5) == []
         term(D - 1, [1], 1000002, modulus = 1000003) == 1000002
         term(D - 1, [7], 7, modulus = 49) == 13",
    );
    refused(
        "terms(D - 1, [1], 9, modulus = 49)",
        &["index 7", "denominator"],
    );
    refused(
        "term(D - 1, [1], 8, modulus = 7)",
        &["index 8", "denominator"],
    );
    refused("terms(D - 1, [1], 3, modulus = 12)", &["power of a prime"]);
    refused("terms(D - 1 mod 7, [1], 3, modulus = 49)", &["over Q"]);
    refused("terms(D^2 - 1, [1], 3, modulus = 49)", &["index 1 free"]);
    refused("term(D - 1, [1], 10^15, modulus = 49)", &["memory"]);
}

#[test]
fn a_sweep_of_terms_shows_known_congruences() {
    holds(
        "L := example(\"apery3\"); E(n) := sweep_terms(D - 1, [1], [7, 2, 3, 5], index = n)",
        "all([s.term == 1 for s in sweep_terms(L, [1], 5..300, power = 3)])
         all([s.term == 5 for s in sweep_terms(L, [1], 5..300, index = x, power = 3)])
         [s.term for s in E(x - 1)] == [6, 1, 2, 4]
         [s.term for s in E(x)] == [none, none, none, none]
         [s.term for s in E((5 - x)/2)] == [none, none, 1, 1]
         [s.p for s in E(x)] == [7, 2, 3, 5] and sweep_terms(L, [1], 24..28) == []",
    );
    refused("sweep_terms(D - 1, [1], 2..9, index = x^2)", &["degree 1"]);
    refused("sweep_terms(D - 1, [1], 2..9, index = 3)", &["degree 1"]);
    refused("sweep_terms(D - 1, [1], 2..9, power = 0)", &["at least 1"]);
    refused("sweep_terms(D - 1, [1], 2..9, power = 10^15)", &["memory"]);
    refused("sweep_terms(D - 1, [1], [9])", &["prime"]);
}

#[test]
fn the_summary_names_the_residue_classes() {
    let shown = command::run(&[], "plot(sweep(theta^2 - 5, 2..200))").success();
    let shown = shown.split_whitespace().collect::<Vec<_>>().join(" ");
    let rule = "Among these primes: zero for p ≡ 1, 4 mod 5; not nilpotent for p ≡ 2, 3 mod 5";
    assert!(shown.contains(rule), "{shown}");
}
