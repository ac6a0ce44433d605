//! Loops that extend a value in place, and the functions that loops call most.

use crate::{holds, refused};

#[test]
fn an_extended_value_is_that_of_the_whole_expression() {
    holds(
        "v := [10]; w := v; c := []; u := []; n := []; s := \"\"; f := 0; g := 0; h := x^20 mod 7
         for k in 1..30 {
             v := append(v, k/2) mod 7; c := append(c, 5*k) mod 12; n := append(n, len(n)) mod 7
             u := concat(u, [k], k..k + 1); s := s + str(k) + \",\"
             f := f + k*x^k - 1; g := g - x^k/3 + k mod 7; h := h + x^k + (x + 1)^2
             if k == 20 { kept := [v, u, s, f, g] }
         }
         m := append(v, 1); m := append(m, 9) mod 7; e := f; e := e - 30*x^30",
        "v == (concat([10], [k/2 for k in 1..30]) mod 7) and w[0] == 10 and len(w) == 1
         c == [irem(5*k, 12) for k in 1..30] and u == flatten([[k, k, k + 1] for k in 1..30])
         modulus(n[28]) == 7 and n[29] == 29 and modulus(n[29]) == none and modulus(m[31]) == 7
         len(s) == 81 and \"19,20,21\" in s and degree(e) == 29
         f == sum([k*x^k - 1 for k in 1..30]) and g == sum([k - x^k/3 for k in 1..30]) and modulus(g) == 7
         h == x^20 + sum([x^k for k in 1..30]) + 30*(x + 1)^2
         [len(kept[0]), len(kept[1]), len(kept[2]), degree(kept[3]), degree(kept[4])] == [21, 60, 51, 20, 20]",
    );
    refused("v := [1]; v := concat(v, 2)", &["needs a list"]);
    refused("s := \"a\"; s := s + 1", &["cannot add"]);
    refused("f := x^20; f := f + t", &["mixes"]);
    refused("f := x^20 mod 7; f := f + x/7", &["divisible by 7"]);
    refused("f := x^20; f := f + x^(10^12)", &["of memory"]);
    refused(
        "v := [] ; v := append(v, 1) mod 7; v := append(v, 1) mod 5",
        &["two different primes"],
    );
}

/// With a copy in each round, these would take minutes.
#[test]
fn loops_that_extend_take_linear_time() {
    holds(
        "v := []; u := []; f := 0
         for k in 1..30000 { v := append(v, k) mod 7; u := concat(u, [k]); f := f + k*x^k }",
        "len(v) == 30000 and len(u) == 30000 and degree(f) == 30000
         len(unique([x + k for k in u])) == 30000 and len(unique([{a: irem(k, 9000)} for k in u])) == 9000",
    );
}

#[test]
fn unique_merges_equal_values_of_any_type() {
    holds(
        "",
        "len(unique([2, 2*x^0, 2*D^0, 2*T^0, x, x*D^0, D, 0, 0*D])) == 4
         len(unique([x^7 mod 7, x^7 + 7, (x^7 + x mod 7) - x, 1/(8*x) mod 7, 1/x])) == 2
         len(unique([{a: 1, b: 8}, {b: 1 mod 7, a: 1}, 1..3, [1, 2, 3], matrix([[x, 1]]), [[x, 1]]])) == 3
         len(unique([{p: p, r: 1 mod p} for p in [5, 7, 5]])) == 2 and len(unique([x + O(x^2), x + x^2])) == 1",
    );
}

#[test]
fn large_factorials_and_binomials_are_taken_modulo_p() {
    holds(
        "p := 10007; exact := [binomial(9000, 4000), binomial(-1/2, 3000), factorial(2000)]",
        "(factorial(10^9) mod 7) == 0 and (factorial(p - 1) == -1 mod p)
         ([binomial(9000, 4000), binomial(-1/2, 3000), factorial(2000)] mod p) == exact
         (binomial(2*7^30, 7^30) mod 7) == 2 and (binomial(10^30, -10^9) mod 7) == 0
         (factorial(1000)/factorial(999) mod 7) == 1000 and (irem(factorial(1000) + 3, 11) mod 7) == 3
         (modulus([binomial(2*p - 2, p - 1)/p*x^(10^5*p)]) mod p) == p
         (7^3498*binomial(1/7, 3000) mod 5) == 7^3498*binomial(1/7, 3000)",
    );
}
