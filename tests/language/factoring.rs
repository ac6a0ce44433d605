//! Factors over Q, and the option `small` modulo p.

use super::{holds, noted, refused};

const OPERATORS: &str =
    "K := hypergeometric([1/2, 1/2], [1]); A := (1 - 4*x)*D - 2; B := (1 - 3*x)*D - 3";

#[test]
fn operators_over_q_are_factored_with_proofs() {
    holds(
        OPERATORS,
        "factor(K) == [{factor: monic(K), power: 1, proved: true}]
         factor(D^2*(D^2 + 1)) == [{factor: D, power: 2, proved: true}, {factor: D^2 + 1, power: 1, proved: true}]
         factor(x*D^0) == [] and right_factor(x*D^0) == none and not is_irreducible(x*D^0) and decompose(x*D^0) == []
         right_factor((Dt + t)*(Dt^2 - t)) == Dt^2 - t and right_factor(K) == none
         decompose(lclm(K, A)) == [monic(A), monic(K)]
         minimal_operator(lclm(K, A), terms(A, [1], 5)) == primitive(A)
         homomorphisms(A, B) == [] and not is_equivalent(A, B) and is_equivalent(B, D)",
    );
    refused("factor(0*D)", &["the operator is zero"]);
    refused("factor(12, small = true)", &["operators only"]);
    refused("minimal_operator(D^2, [1])", &["index 1 free"]);
}

#[test]
fn a_missing_proof_is_marked_or_refused() {
    let far = "hypergeometric([-10^12, 1/3], [1/2])";
    let script = format!("factor({far})[0].proved");
    noted(&script, "false", &["there is no factor of degree"]);
    refused(
        &format!("is_irreducible({far})"),
        &["it is not known", "10^9"],
    );
    refused(
        &format!("homomorphisms({far}, hypergeometric([1, 1/3], [1/2]))"),
        &["10^9"],
    );
}

#[test]
fn answers_modulo_p_say_what_they_are_worth() {
    let after = |line: &str| format!("{OPERATORS}; {line}");
    noted(&after("len(factor(K mod 101))"), "2", &["small = true"]);
    noted(&after("len(factor(A*B mod 101))"), "2", &[]);
    noted(
        &after("len(factor(K mod 101, small = true))"),
        "1",
        &["evidence about Q"],
    );
    noted(
        &after("is_equivalent(K, theta^2 mod 101)"),
        "true",
        &["says little about Q"],
    );
    noted(
        &after("is_equivalent(K, theta^2 mod 101, small = true)"),
        "false",
        &["evidence about Q"],
    );
    for call in [
        "decompose(K mod 101)",
        "homomorphisms(K, K mod 101)",
        "minimal_operator(K mod 101, [1])",
    ] {
        refused(&after(call), &["small = true"]);
    }
    refused(
        &after("is_irreducible(K mod 3, small = true)"),
        &["too small"],
    );
}
