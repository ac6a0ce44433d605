//! Terms, recurrences and guesses.

use super::{Folder, command, holds, refused};

const APERY: &str = "A := theta^3 - x*(2*theta+1)*(17*theta^2+17*theta+5) + x^2*(theta+1)^3";

/// Runs a script that succeeds, and checks the words of its notes.
#[track_caller]
fn notes(script: &str, words: &[&str]) {
    let run = command::run(&[], script);
    assert_eq!(run.status, Some(0), "{}", run.err);
    let text = run.err.split_whitespace().collect::<Vec<_>>().join(" ");
    for word in words {
        assert!(text.contains(word), "no `{word}` in\n{text}");
    }
}

#[test]
fn terms_start_at_ordinary_and_singular_origins() {
    holds(
        APERY,
        "terms(A, [1], 5) == [1, 5, 73, 1445, 33001]
        terms(A, [1, 5, 73], 2) == [1, 5] and terms(A, [1], 0) == []
        terms(A, [0], 3) == [0, 0, 0] and terms(x + 1, [], 2) == [0, 0]
        terms(D^2 + 1, [0, 1], 6) == [0, 1, 0, -1/6, 0, 1/120]
        terms(D^2 + 1, [3], 1) == [3]
        terms(theta*(theta - 2) - x, [0, 0, 1], 4) == [0, 0, 1, 1/3]
        terms(theta*(theta - 2) - x, [], 2) == [0, 0]
        terms(D mod 3, [1, 0, 0, 2], 6) == [1, 0, 0, 2, 0, 0]
        term(A, [1], 300) == sum([binomial(300, k)^2*binomial(300 + k, k)^2 for k in 0..300])
        term(D^2 + 1, [0, 1], 1001) == 1/factorial(1001) and term(D^2 + 1, [0, 1], 1000) == 0
        term(theta - x^7, [1], 7000) == 1/(7^1000*factorial(1000))
        term(D - 1 mod 1000003, [1], 1000002) == -1
        series_solutions(A, 3) == [1 + 5*x + 73*x^2]
        series_solutions(theta*(theta - 2) - x, 4) == [x^2 + x^3/3]
        series_solutions(theta*(theta - 3) - x^2, 5) == [1 - x^2/2 - x^4/8, x^3]
        series_solutions(2*theta - 1, 4) == [] and series_solutions(x^2*D - 1, 4) == []",
    );
}

#[test]
fn faults_in_the_start_name_their_index() {
    for function in ["terms", "term"] {
        let refuses = |arguments: &str, words: &[&str]| {
            refused(&format!("{APERY}; {function}({arguments})"), words)
        };
        refuses("A, [1, 5, 74], 9", &["contradicts", "index 2"]);
        refuses("A, [1, 5, 74], 1", &["contradicts", "index 2"]);
        refuses("A, [], 9", &["free", "index 0"]);
        refuses("D^3 - 1, [1, 2], 9", &["free", "index 2"]);
        refuses("D^3 - 1 mod 101, [1, 2], 9", &["free", "index 2"]);
        refuses("theta*(theta - 5) - x, [1], 3", &["contradicts", "index 5"]);
        refuses("A mod 7, [1], 9", &["index 7", "over Q and then reduce"]);
        refuses("A, [1, x], 9", &["index 1", "polynomial"]);
        refuses("0*D, [1], 9", &["zero"]);
        refuses("A, [1], 10^13", &["memory"]);
    }
    refused(&format!("{APERY}; terms(A, [1], 10^6)"), &["memory"]);
}

#[test]
fn guesses_survive_zeros_strides_and_small_primes() {
    holds(
        &format!("{APERY}; a := terms(A, [1], 60); C := [binomial(2*k, k)/(k + 1) for k in 0..59]"),
        "guess(a) == primitive(A) and guess(a[0..21]) == primitive(A) and guess(a[0..20]) == none
        guess(a, order = 2) == none and guess(a, degree = 3) == none and guess(a, order = 0) == none
        guess(a, order = 3, degree = 4) == primitive(A) and guess(a, order = 10^18) == primitive(A)
        guess(concat([0 for k in 1..100], a)) == primitive(A/x^100)
        guess([a[k]/4000037^k for k in 0..59]) != none
        guess([4000037*a[k] for k in 0..59]) == primitive(A)
        guess([a[k] + 4000037*k^k for k in 0..59]) == none
        guess([]) == none and guess([1]) == none and guess([0 for k in 0..99]) == none
        guess(concat([1, 2, 1], [0 for k in 0..99])) == none
        guess([sum([1 for j in 0..20 if j^2 == k]) for k in 0..399]) == none
        guess(terms(D^2 - x, [1, 0], 50)) == D^2 - x
        order(guess([factorial(k)^12 for k in 0..59])) == 13
        order(guess(a mod 5)) == 1
        guess_algebraic(C) == x*T^2 - T + 1 and guess_algebraic(C mod 2) == x*T^2 - T + 1
        guess_algebraic(concat([0], C)) == T^2 - T + x
        guess_algebraic(terms(D - 1, [1], 60)) == none and guess_algebraic([0, 0]) == none
        guess_algebraic([1 + sum([j^j for j in [k] if k >= 60]) for k in 0..99]) == none
        guess_algebraic(flatten([[0, c, 0] for c in C])) == x^2*T^2 - T + x",
    );
}

#[test]
fn a_close_root_of_low_degree_does_not_hide_the_polynomial() {
    // By Lucas's theorem y = A(x)·y^p, where A holds the first p terms.
    holds(
        "a := [binomial(2n, n)^2 for n in 0..300]
         lucas(p) := T^(p - 1) - 1/polynomial(a[0..p - 1]) mod p
         finds(p) := all([monic(guess_algebraic(a[0..n] mod p)) == lucas(p) for n in [39, 69, 99, 149, 300]])",
        "finds(5)
         finds(7)",
    );
}

#[test]
fn a_guess_needs_a_prime_modulus() {
    refused("guess([2^n for n in 0..40] mod 1000)", &["prime"]);
}

#[test]
fn notes_say_what_a_guess_is_worth() {
    let terms = format!("{APERY}; a := terms(A, [1], 40)");
    notes(&format!("{terms}; guess(a)"), &["a guess", "surplus of 28"]);
    notes(
        &format!("{terms}; guess(a[0..19])"),
        &["ruled out", "(1, 3)"],
    );
    notes(
        &format!("{terms}; guess(a mod 7)"),
        &["more terms than p = 7"],
    );
    notes(
        &format!("{terms}; assert(guess(concat(a, [1])) == none)"),
        &["before index 40"],
    );
    notes("guess([0, 0, 0])", &["all terms are zero"]);
    notes("guess([1, 2, 3])", &["10 more equations"]);
}

#[test]
fn a_guess_takes_any_variable_and_a_recurrence_can_be_saved() {
    holds(
        "L := (1 - 4*t)*Dt - 2; c := recurrence(L)",
        "guess(terms(L, [1], 20)) == primitive(L)
        c == [-4*n - 2, n + 1]",
    );
    for (binding, claim) in [("", "c[1] == n + 1"), ("n := 5", "n == 5")] {
        let folder = Folder::with(&[]);
        folder
            .run(&format!(
                "{binding}\nc := recurrence(D - 1); save(\"s.dfq\")"
            ))
            .success();
        folder
            .run(&format!(
                "load(\"s.dfq\"); assert(subs(c[1], 2) == 3 and {claim})"
            ))
            .success();
    }
}

#[test]
fn annihilators_kill_every_root() {
    holds(
        "",
        "annihilator(T^2 - x) == D - 1/(2*x)
        annihilator((T^2 - x)^2) == D - 1/(2*x)
        annihilator(T - x^3) == D - 3/x and annihilator(T^2 - 2) == D and annihilator(T) == 1
        annihilator((T - x)*(T - 1)) == D^2
        annihilator(x*T^2 - T + 1) == monic((4*x^2 - x)*D^2 + (10*x - 2)*D + 2)
        annihilator(T^5 - T - x) == monic((3125*x^4 - 256)*D^4 + 31250*x^3*D^3 + 73125*x^2*D^2 + 31875*x*D - 1155)
        annihilator((T^2 - x)^3*(T - 1) mod 3) == lclm(D, D - 1/(2*x) mod 3)
        annihilator(T^3 - T - x mod 3) == D^2",
    );
    refused("annihilator(T^3 - x mod 3)", &["inseparable"]);
    refused("annihilator(x + 1)", &["polynomial in T"]);
    refused("annihilator(0*T)", &["positive degree"]);
}

#[test]
fn unlucky_primes_do_not_change_a_guess_over_q() {
    // Modulo the first search prime, or the first lifting prime, these terms are 1, …, 1, 2.
    holds(
        "fits(q) := order(guess([1 + q^(39 - n) for n in 0..39])) == 1",
        "fits(4000037) and fits(2^62 - 57)
        term(theta + 1/2, [], 2^64 - 1) == 0",
    );
    // Modulo either of two search primes, the operator is a smaller one.
    holds(
        "c := 4000037*(2^61 + 15); L := (1 - x)*D^2 + c*x^3*D - 1; M := c*x*D^2 + (1 - x)*D - 1 - x^2",
        "guess(terms(L, [1, 1], 60)) == primitive(L) and guess(terms(M, [1], 60)) == primitive(M)
        guess([1 + c*binomial(2k, k) for k in 0..59]) != none",
    );
}
