//! Each operator of the catalogue has the properties that its line claims.

mod command;

use std::collections::HashMap;

use dashu_ratio::RBig;

/// How many terms of a series are compared.
const TERMS: i64 = 10;

fn ratio(top: i64, bottom: i64) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

fn rising(a: RBig, n: i64) -> RBig {
    (0..n).fold(RBig::ONE, |product, k| product * (&a + RBig::from(k)))
}

fn factorial(n: i64) -> RBig {
    rising(RBig::ONE, n)
}

fn binomial(n: i64, k: i64) -> RBig {
    factorial(n) / factorial(k) / factorial(n - k)
}

/// The sum over k of binomial(n, k)^a·binomial(n + k, k)^b.
fn binomial_sum(n: i64, a: usize, b: usize) -> RBig {
    let power = |base: RBig, exponent| (0..exponent).fold(RBig::ONE, |product, _| product * &base);
    (0..=n).fold(RBig::ZERO, |sum, k| {
        sum + power(binomial(n, k), a) * power(binomial(n + k, k), b)
    })
}

fn hypergeometric(tops: &[(i64, i64)], bottoms: &[(i64, i64)], n: i64) -> RBig {
    let product = |list: &[(i64, i64)]| {
        list.iter()
            .fold(RBig::ONE, |all, &(a, b)| all * rising(ratio(a, b), n))
    };
    product(tops) / product(bottoms) / factorial(n)
}

/// Counts the walks in the quarter plane that come back to the origin.
fn excursions(steps: &[(i64, i64)], length: i64) -> RBig {
    let mut walks = HashMap::from([((0, 0), 1u64)]);
    for _ in 0..length {
        for ((i, j), count) in std::mem::take(&mut walks) {
            for (a, b) in steps.iter().filter(|(a, b)| i + a >= 0 && j + b >= 0) {
                *walks.entry((i + a, j + b)).or_default() += count;
            }
        }
    }
    walks[&(0, 0)].into()
}

/// A claim that `L` kills the series with these coefficients.
fn kills(coefficient: impl Fn(i64) -> RBig) -> String {
    let terms: Vec<String> = (0..TERMS)
        .map(|n| format!("({})*x^{n}", coefficient(n)))
        .collect();
    format!(
        "assert((L({}) mod x^{}) == 0)\n",
        terms.join(" + "),
        TERMS - 2
    )
}

/// A claim about the row `s` of each prime from `first` to 150.
fn from(first: u64, claim: &str) -> String {
    format!("for s in sweep(L, {first}..150) {{ assert({claim}) }}\n")
}

fn claims() -> Vec<(&'static str, String)> {
    let zero = |first| from(first, r#"s.curvature == "zero""#);
    let nilpotent = |first| from(first, r#"s.curvature == "nilpotent""#);
    let unsolvable = || from(2, r#"s.solutions == 0 and s.curvature == "not nilpotent""#);
    let series = |tops: &[_], bottoms: &[_]| kills(|n| hypergeometric(tops, bottoms, n));
    let bessel = |n: i64| match n % 2 {
        0 => ratio((-1i64).pow(n as u32 / 2), 1 << n) / factorial(n / 2).sqr(),
        _ => RBig::ZERO,
    };
    let hasse = "for p in primes(3..60) { m := (p - 1)/2; b := coeffs((1 + x)^m)
        assert(solutions(L mod p) == [sum([b[k]^2*x^k for k in 0..m])] mod p) }";
    let factorials = "for p in primes(2..30) { f := 1; y := 1
        for n in 1..p { f := f*n; y := y + f*x^n }; assert(L(y) == 0 mod p) }";
    let kreweras = |n| excursions(&[(-1, 0), (0, -1), (1, 1)], 3 * n);
    let gessel = |n| excursions(&[(-1, 0), (1, 0), (1, 1), (-1, -1)], 2 * n);
    vec![
        ("exp", kills(|n| RBig::ONE / factorial(n)) + &unsolvable()),
        (
            "log",
            kills(|n| ratio(n.min(1), n.max(1))) + "assert(L(1) == 0)\n" + &nilpotent(2),
        ),
        (
            "sqrt",
            kills(|n| rising(ratio(3 - 2 * n, 2), n) / factorial(n)) + &zero(3),
        ),
        (
            "irrational_power",
            "assert(indicial(L, 0) == x^2 - 2)\n".to_owned()
                + &from(
                    2,
                    r#"(s.curvature == "zero") == any([s.p == 8*k - 1 or s.p == 8*k + 1 for k in 1..20])"#,
                ),
        ),
        (
            "deceptive",
            r#"assert([s.p for s in sweep(L, 3..47) if s.curvature != "zero"] == [47])"#.into(),
        ),
        (
            "airy",
            "assert(L == ode(y'' == x*y))\n".to_owned() + &unsolvable(),
        ),
        ("bessel", kills(bessel) + &unsolvable()),
        ("euler", kills(factorial) + factorials),
        ("legendre", series(&[(1, 2), (1, 2)], &[(1, 1)]) + hasse),
        (
            "legendre_polynomial",
            "assert(L(5*x^3 - 3*x) == 0 and indicial(L, 1) == x^2)\n".to_owned() + &nilpotent(5),
        ),
        ("apery2", kills(|n| binomial_sum(n, 2, 1)) + &nilpotent(2)),
        ("apery3", kills(|n| binomial_sum(n, 2, 2)) + &nilpotent(2)),
        ("franel", kills(|n| binomial_sum(n, 3, 0)) + &nilpotent(2)),
        (
            "quintic",
            kills(|n| factorial(5 * n) / factorial(n).sqr().sqr() / factorial(n)) + &nilpotent(2),
        ),
        (
            "catalan",
            kills(|n| binomial(2 * n, n) / RBig::from(n + 1)) + &zero(3),
        ),
        ("dihedral", series(&[(1, 3), (2, 3)], &[(1, 2)]) + &zero(5)),
        (
            "icosahedral",
            series(&[(-1, 60), (19, 60)], &[(4, 5)]) + &zero(7),
        ),
        (
            "ramanujan",
            series(&[(1, 3), (2, 3)], &[(1, 1)]) + &nilpotent(5),
        ),
        (
            "christol",
            series(&[(1, 9), (4, 9), (5, 9)], &[(1, 3), (1, 1)]) + &nilpotent(5),
        ),
        ("kreweras", kills(kreweras) + &zero(5)),
        ("gessel", kills(gessel) + &zero(7)),
    ]
}

#[test]
fn every_operator_has_a_claim_and_every_claim_holds() {
    let claims = claims();
    let listed = command::run(&[], "for e in examples() { print(e.name) }").success();
    assert_eq!(
        listed.lines().collect::<Vec<_>>(),
        claims.iter().map(|(name, _)| *name).collect::<Vec<_>>()
    );
    let failure = |(name, claim): &(&str, String)| {
        let run = command::run(&[], &format!("L := example(\"{name}\")\n{claim}"));
        (run.status != Some(0)).then(|| format!("{name}: {}", run.err))
    };
    let failures: String = claims.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{failures}");
}
