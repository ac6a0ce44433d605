//! `mod` around integer code.

use crate::{command, holds, noted, printed, refused};

#[test]
fn integer_functions_give_true_integers() {
    let sigma = "sigma(n) := sum([d for d in 1..n if irem(n, d) == 0])";
    noted(&format!("{sigma}; sigma(10) mod 3"), "0 mod 3", &[]);
    noted(
        "[p for p in primes(2..50) if irem(p, 12) == 1 and p == 1 mod 3]",
        "[13, 37]",
        &[],
    );
    noted(
        "r(n) := gcd(n, 12); len([k for k in 1..12 if r(k) == 1]) mod 3",
        "4",
        &[],
    );
    noted(
        "[lift(10 mod 7), iquo(9, 2), kronecker(2, 5)] mod 2",
        "[1, 0, 1] mod 2",
        &[],
    );
    noted("[lift(1/2), lift(coeff(x + 10, 0))] mod 7", "[4, 3]", &[]);
    noted("irem(10, 7) == 0 mod 3", "false", &["equality"]);
    noted("len([k for k in 1..9 if k mod 2 == 0]) mod 7", "4", &[]);
}

#[test]
fn a_comparison_with_two_readings_gets_a_note() {
    let pairs = "len([1 for i in 0..3 for j in 0..3 if";
    noted(
        &format!("{pairs} i + j == 2]) mod 3"),
        "5",
        &["congruence modulo 3; to compare integers write `lift(i + j) == 2`"],
    );
    noted(&format!("{pairs} lift(i + j) == 2]) mod 3"), "3", &[]);
    noted(&format!("{pairs} i + j == 2 mod 3]) mod 3"), "5", &[]);
    noted(&format!("{pairs} i + j == 2]) mod 101"), "3", &[]);
    noted(
        "order(D^4) == 1 mod 3",
        "false",
        &["irem(order(D^4), 3) == irem(1, 3)"],
    );
    noted(
        "len(1..4) mod 2 == 0; degree(x^9) mod 7 == 9",
        "true\ntrue",
        &["irem(len(1..4), 2)", "irem"],
    );
    noted("(len(1..4) mod 2) == 0", "false", &["leaves the count"]);
    noted(
        "[p for p in primes(2..20) if p != 7 and p == 1 mod 3]",
        "[]",
        &["`p != 7` was read as a congruence"],
    );
    noted(
        "[p for p in primes(2..20) if p != 7 and (p == 1 mod 3)]",
        "[13, 19]",
        &[],
    );
    noted(
        "(8 == 1 and 9 == 2) mod 7; [8 == 1, 9 != 2] mod 7",
        "true\n[true, false]",
        &[],
    );
    noted(
        "len([k for k in 0..10 if k != 3]) mod 7",
        "10",
        &["(k != 3 mod 7)"],
    );
    noted(
        "f(n) := if n == 0 { 1 } else { n*f(n - 1) }; f(10) mod 7; f(9) mod 7",
        "0 mod 7\n0 mod 7",
        &["equality"],
    );
    noted(
        "is_one(a) := a == 1; is_one(2^6000) mod 7",
        "true",
        &["congruence"],
    );
}

#[test]
fn integers_go_modulo_anything() {
    assert_eq!(
        printed("17 mod 12; [-1, 5] mod 4; len(1..6) mod 4; 2^64 mod 2^64 - 1"),
        "5\n[3, 1]\n2\n1\n"
    );
    holds(
        "n := 3",
        "13 == 1 mod 4
         3*7^(10^30) + 1 mod 100 == 4 and 2^(10^18) == 4 mod 12
         (2^5000/2 mod 12) == 8 and (1/2*2^5000 mod 12) == 8 and (2^-1*2^5000 mod 12) == 8 and (n(n + 1)^2 mod 10) == 8
         (x^(7 mod 4) mod 3) == x^3 and [4, 5, 6][7 mod 3] == 5 and 7 mod 3 < 2",
    );
    for script in [
        "x mod 4",
        "x == x mod 4",
        "curvature(D) mod 4",
        "5 mod 1",
        "5 mod 0",
    ] {
        refused(script, &["prime"]);
    }
}

#[test]
fn a_fraction_goes_modulo_any_number_that_is_prime_to_its_denominator() {
    assert_eq!(
        printed("1/2 mod 25; [-1/5, 7] mod 12; 2^5000 + 1/3 mod 4; -1/2 mod 2^89 - 1 == 2^88 - 1"),
        "13\n[7, 7]\n3\ntrue\n"
    );
    holds(
        "",
        "1/3 == 3 mod 4
         1/3 != 1 mod 4
         sum([1/k for k in 1..12]) == 0 mod 13^2
         sum([1/k for k in 1..12]) != 0 mod 13^3",
    );
    for script in ["1/10 mod 25", "1/10 == 1 mod 25", "[1, 1/10] mod 25"] {
        refused(script, &["denominator 10", "modulo 25"]);
    }
}

#[test]
fn a_modulus_ends_before_a_comparison() {
    for (condition, primes) in [
        ("p mod 4 == 1 and p > 10", "[13, 17, 29]"),
        ("p > 10 and p mod 4 == 1", "[13, 17, 29]"),
        ("p == 1 mod 4 and p == 2 mod 3", "[5, 17, 29]"),
        ("p == 2 or p == 1 mod 4 and p > 20", "[2, 29]"),
        ("p mod 5 == 1 or not p mod 3 != 0", "[3, 11]"),
        ("p mod 6 == p mod 4", "[2, 3, 13]"),
    ] {
        noted(
            &format!("[p for p in primes(2..30) if {condition}]"),
            primes,
            &[],
        );
    }
}

#[test]
fn a_remainder_by_a_composite_is_compared_as_an_integer_with_a_note() {
    let filtered = |condition| format!("[p for p in primes(2..20) if {condition}]");
    noted(&filtered("p mod 4 == -1"), "[]", &["both sides"]);
    noted(&filtered("p mod 8 in [1, -1]"), "[17]", &["both sides"]);
    noted(&filtered("p mod 8 in ([1, -1] mod 8)"), "[7, 17]", &[]);
    noted(&filtered("p mod 4 == (-1 mod 4)"), "[3, 7, 11, 19]", &[]);
    noted(&filtered("p mod 4 != 3"), "[2, 5, 13, 17]", &[]);
}

#[test]
fn remainders_are_compared() {
    holds(
        "L := D^2 + x mod 5",
        "x^2 == 1 mod x - 1
         D^2 == 1 mod D - 1
         D^2 != D and not x^3 == 1 mod D^2 + 1
         D^5 == rdiv(D^5, L)[1] and D^2 == -x mod L
         x^7 == -x mod x^2 + 1 mod 7
         D^2 mod L == -x",
    );
}

#[test]
fn what_has_a_value_when_named_has_one_under_mod() {
    let setup = "f := x/7; L := x/7*D + 1; c := 7x + 14; g(A) := solution_dim(A mod 5)";
    for e in [
        "7/7",
        "7x/7 + 1",
        "7f",
        "c/7",
        "c(0)*x/7",
        "x/7*c(0)",
        "7*2^5000*x/7",
        "sum([x^n*binomial(2n, n)/(n + 1) for n in 0..6])",
        "primitive(L)",
        "primitive(7D + 14x)",
        "x^c(0)",
        "irem(2^5000 + 1, 5)",
        "7*matrix([[7, 0], [0, 1]])^-1",
        "x^g(D^2)",
        "denominator(1/14)",
    ] {
        holds(
            &format!("{setup}; s := {e}"),
            &format!("({e} mod 7) == (s mod 7)"),
        );
    }
    holds(
        setup,
        "(curvature(primitive(L)) mod 7) == curvature(x*D mod 7)",
    );
    assert_eq!(
        printed("f := x/7; g(a) := { print(1); 7f }; g(1) mod 7"),
        "1 mod 7\nx mod 7\n"
    );
    for script in ["1/7 mod 7", "1/7 == 1/7 mod 7", "x/7 == x mod 7"] {
        refused(script, &["divisible by 7"]);
    }
    refused(
        "f(n) := if n == 0 { 1/0 } else { f(n - 1) + 1 mod 7 }; f(100)",
        &["zero"],
    );
}

/// Writes integer programs that always have a value.
struct Programs {
    random: fastrand::Rng,
    /// The functions defined so far, each of two integers.
    functions: usize,
}

impl Programs {
    fn integer(&mut self, depth: u32, names: &[&str]) -> String {
        if depth == 0 {
            return match self
                .random
                .choice(names)
                .filter(|_| self.random.u8(..3) > 0)
            {
                Some(name) => name.to_string(),
                None => self.random.u8(..15).to_string(),
            };
        }
        let [a, b] = [(); 2].map(|()| self.integer(depth - 1, names));
        let n = self.random.u8(2..9);
        let with_k = [names, &["k"]].concat();
        match self.random.u8(..17) {
            0 | 1 => format!("({a} + {b})"),
            2 => format!("({a} - {b})"),
            3 => format!("{a}*{b}"),
            4 => format!("({a})^{}", n % 3),
            5 => format!("({n}*{a}/{n})"),
            6 => format!(
                "{}({a}, {n})",
                self.random
                    .choice(["irem", "iquo", "lcm", "kronecker"])
                    .unwrap()
            ),
            7 => format!(
                "{}({a}, {b})",
                self.random.choice(["gcd", "max", "min"]).unwrap()
            ),
            8 => format!("lift({a} mod {n})"),
            9 => format!("valuation(abs({a}) + 1, {n})"),
            10 => format!(
                "(if {} {{ {a} }} else {{ {b} }})",
                self.condition(depth - 1, names)
            ),
            11..=13 => format!(
                "{}([{} for k in 0..{n} if {}])",
                self.random.choice(["sum", "len", "prod"]).unwrap(),
                self.integer(depth - 1, &with_k),
                self.condition(depth - 1, &with_k)
            ),
            14 => format!("sort(unique(append([{a}], {b})))[0]"),
            _ if self.functions > 0 => {
                format!("f{}({a}, {b})", self.random.usize(..self.functions))
            }
            _ => a,
        }
    }

    fn condition(&mut self, depth: u32, names: &[&str]) -> String {
        let [a, b] = [(); 2].map(|()| self.integer(depth, names));
        let n = self.random.u8(2..9);
        match self.random.u8(..9) {
            0 | 1 => format!("{a} == {b}"),
            2 => format!("{a} != {b}"),
            3 => format!("{a} < {b}"),
            4 => format!("{a} in [{b}, {n}]"),
            5 => format!("irem({a}, {n}) == 1"),
            6 => format!("({a} + 0) mod {n} == 1"),
            7 => format!("[{a}, 1] != [{b}, 1]"),
            _ => format!("{a} >= {n} or not {}", self.condition(0, names)),
        }
    }

    fn definition(&mut self) -> String {
        let names = ["a", "b"];
        let value = self.integer(1, &names);
        let name = format!("f{}", self.functions);
        let body = match self.random.u8(..3) {
            0 => value,
            1 => format!("if irem(a, 5) == 0 {{ {value} }} else {{ b + {name}(a - 1, b) }}"),
            _ => format!(
                "{{ i := 0; while i != 4 {{ i := i + 1; if {} {{ continue }}; b := b + i }}; {value} }}",
                self.condition(0, &["a", "i"])
            ),
        };
        self.functions += 1;
        format!("{name}(a, b) := {body}")
    }
}

#[test]
fn campaign_mod_agrees_with_naming_first_or_has_a_note() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first: u64 = setting("DFQ_SEED", 0);
    let seeds: Vec<u64> = (first..first + setting("DFQ_CASES", 400)).collect();
    let mut silent = 0;
    // One script holds many cases, a line each, and a note names its line.
    for batch in seeds.chunks(200) {
        let case = |&seed: &u64| {
            let mut programs = Programs {
                random: fastrand::Rng::with_seed(seed),
                functions: 0,
            };
            let definitions = [(); 2].map(|()| programs.definition()).join("; ");
            let e = programs.integer(3, &[]);
            let n = programs.random.choice([2, 3, 5, 7, 4, 6]).unwrap();
            format!("{definitions}; s := {e}; irem(lift({e} mod {n}) - s, {n})")
        };
        let lines: Vec<_> = batch.iter().map(case).collect();
        let run = command::run(&[], &lines.join("\n"));
        assert_eq!(run.status, Some(0), "{}", run.err);
        assert_eq!(run.out.lines().count(), batch.len());
        for (index, difference) in run.out.lines().enumerate() {
            if !run.err.contains(&format!(">:{}:", index + 1)) {
                assert_eq!(
                    difference, "0",
                    "DFQ_SEED={}: {}",
                    batch[index], lines[index]
                );
                silent += 1;
            }
        }
    }
    assert!(
        seeds.len() < 100 || 3 * silent > seeds.len(),
        "only {silent} cases had no note"
    );
}

#[test]
fn a_huge_power_with_a_small_remainder_is_not_written_out() {
    holds(
        "n := 10^30",
        "D^n mod D^2 + 1 == 1 and D^(n + 1) mod x*D^2 + x == D and 3x*D^(10^15 + 2) mod D^2 + 1 == -3x
         (D^n mod D^2 + D + 3 mod 7) == (D^irem(n, 48) mod D^2 + D + 3 mod 7)
         (x^n mod x^2 + 1 mod 7) == 1 and (D^n mod x*D - 7 mod 7) == 0
         str(Dt^3 mod D^2 + 1) == \"-Dt\"",
    );
    refused("D^(10^30) mod D - 2", &["memory"]);
}

#[test]
fn explain_shows_the_route_of_the_plain_call() {
    for call in [
        "D^9 mod (D^2+1)",
        "D^9 mod (D^2+1) mod 7",
        "x^9 mod x^2 + 1 mod 7",
    ] {
        assert!(
            printed(&format!("explain({call})")).contains("repeated squaring"),
            "{call}"
        );
    }
}
