//! Times the whole dfq process beside its peers, in one run, and prints each figure beside its target.
//!
//! `docs/performance.md` has the set-up. Arguments pick sections by name.

mod algebra;
mod all_primes;
mod closed_forms;
mod closure;
#[path = "../common/mod.rs"]
mod common;
mod factoring;
mod factoring_over_q;
mod interpreter;
mod large_operators;
mod local;
mod programs;
mod routes;
mod sequences;
mod series;

use std::cell::LazyCell;

use common::duration;
use programs::{dense, peak_memory, peer, published, time};

/// U, the yardstick at degree 2, order 2 and p = 1000003.
type Unit = LazyCell<Option<f64>>;

type Section = fn(&Unit);

const SECTIONS: &[(&str, Section)] = &[
    ("whole", whole_curvature),
    ("scaling", scaling),
    ("routes", routes::section),
    ("theorems", theorems),
    ("sweeps", sweeps),
    ("forest", all_primes::section),
    ("published", published_operators),
    ("large", large_operators::invariants),
    ("algebra", algebra::section),
    ("closure", closure::section),
    ("sequences", sequences::sequences),
    ("solutions", closed_forms::section),
    ("factoring", factoring::factoring),
    ("rational", factoring_over_q::section),
    ("series", series::section),
    ("local", local::section),
    ("interpreter", interpreter::section),
    ("text", text),
    ("exponents", exponents),
];

fn main() {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    if let [mode, script] = &arguments[..]
        && mode == programs::PEAK_MODE
    {
        return programs::print_peak_memory(script);
    }
    let unit: Unit = LazyCell::new(|| yardstick(2, 2, 1000003));
    for (name, section) in SECTIONS.iter().copied() {
        if arguments.is_empty() || arguments.iter().any(|argument| argument == name) {
            println!("\n## {name}\n\n| Work | dfq | Measured | Target |\n|---|---|---|---|");
            section(&unit);
        }
    }
}

fn row(work: &str, seconds: f64, measured: Option<String>, target: &str) {
    println!(
        "| {work} | {} | {} | {target} |",
        duration(seconds),
        measured.as_deref().unwrap_or("no peer")
    );
}

fn yardstick(degree: usize, order: usize, p: u64) -> Option<f64> {
    peer("flint_peer.py", &format!("yardstick {degree} {order} {p}"))
}

fn faster(seconds: f64, peer: Option<f64>) -> Option<String> {
    peer.map(|peer| format!("{:.1}× faster than {}", peer / seconds, duration(peer)))
}

fn in_units(seconds: f64, unit: &Unit) -> Option<String> {
    unit.map(|unit| format!("U/{:.1}, with U = {}", unit / seconds, duration(unit)))
}

fn times(seconds: f64, base: f64) -> Option<String> {
    Some(format!("{:.1}× the {}", seconds / base, duration(base)))
}

/// The script that calls a function on the benchmark operator, and prints nothing.
fn call(function: &str, degree: usize, order: usize, p: u64) -> String {
    format!(
        "L := {} mod {p}; result := {function}",
        dense(degree, order)
    )
}

fn whole_curvature(_: &Unit) {
    for (degree, order, p, target) in [
        (5, 5, 10007, "20×"),
        (2, 2, 1000003, "15×"),
        (8, 20, 10007, "50×"),
        (40, 6, 10007, "12×"),
    ] {
        let seconds = time(&call("curvature(L)", degree, order, p));
        row(
            &format!("curvature ({degree}, {order}, {p}), against the wheel"),
            seconds,
            faster(seconds, yardstick(degree, order, p)),
            target,
        );
    }
}

fn scaling(_: &Unit) {
    let seconds = time(&call("curvature(L)", 5, 5, 10007));
    row(
        "curvature (5, 5, 10007), against Newton on FLINT",
        seconds,
        faster(seconds, peer("flint_peer.py", "newton 5 5 10007")),
        "",
    );
    let seconds = time(&call("curvature(L)", 5, 5, 157));
    row(
        "curvature (5, 5, 157), against Sage",
        seconds,
        faster(seconds, peer("sage_peer.py", "5 5 157")),
        "1000×",
    );
    let (three, two) = ([10007, 100003, 1000003], [10007, 100003]);
    for (degree, order, primes) in [
        (2, 2, &three[..]),
        (5, 5, &three),
        (8, 20, &two),
        (40, 6, &two),
    ] {
        let seconds: Vec<_> = primes
            .iter()
            .map(|&p| time(&call("curvature(L)", degree, order, p)))
            .collect();
        for i in 1..primes.len() {
            let work = format!(
                "curvature ({degree}, {order}, {}), against p = {}",
                primes[i],
                primes[i - 1]
            );
            row(
                &work,
                seconds[i],
                times(seconds[i], seconds[i - 1]),
                "at most 14×",
            );
        }
    }
    let [below, above] = [14563, 14591].map(|p| time(&call("curvature(L)", 40, 6, p)));
    row(
        "curvature (40, 6, 14591), against p = 14563, the last with headroom on 16 bits",
        above,
        times(above, below),
        "",
    );
    let script = call("curvature(L)", 8, 20, 10007);
    let per_coefficient = peak_memory(&script)
        .map(|bytes| format!("{:.1} bytes a coefficient", bytes / (400.0 * 8.0 * 10007.0)));
    row(
        "peak memory of curvature (8, 20, 10007)",
        time(&script),
        per_coefficient,
        "at most 16",
    );
    row("start-up", time("1"), Some(String::new()), "under 10 ms");
}

fn theorems(unit: &Unit) {
    let [small, large] = [100000007, 10000000019].map(|p| call("curvature_charpoly(L)", 2, 2, p));
    let seconds = time(&large);
    row(
        "charpoly (2, 2, 10000000019)",
        seconds,
        in_units(seconds, unit),
        "at most U",
    );
    row(
        "its peak memory",
        seconds,
        peak_memory(&large).map(|bytes| format!("{:.0} MB", bytes / 1e6)),
        "at most 1 GB",
    );
    row(
        "the same, against p = 100000007",
        seconds,
        times(seconds, time(&small)),
        "at most 20×",
    );
    let seconds = time("S := solutions(x*(1-x)*D^2 + (1-2*x)*D - 1/4 mod 1000003)");
    row(
        "solutions of Legendre's operator, p = 1000003",
        seconds,
        in_units(seconds, unit),
        "at most U/8",
    );
    let [small, large] =
        [(1 << 31) - 1, (1 << 61) - 1].map(|p| time(&call("curvature(L)", 100, 1, p)));
    row(
        "curvature (100, 1, 2^61 − 1), against 2^31 − 1",
        large,
        times(large, small),
        "at most 5×",
    );
}

fn sweeps(unit: &Unit) {
    let seconds = time(&format!(
        "S := sweep({}, 2..10000, charpoly = true)",
        dense(2, 3)
    ));
    row(
        "sweep with charpoly, degree 2, order 3, 2..10000",
        seconds,
        in_units(seconds, unit),
        "at most U/8",
    );
    if let Some(file) = published("queens.txt") {
        let seconds = time(&format!("S := sweep(read({file:?}), 2..1000)"));
        row(
            "sweep of the queens, 2..1000",
            seconds,
            in_units(seconds, unit),
            "at most 2 U",
        );
    }
    if let Some(file) = published("calabi_yau.txt") {
        let seconds = time(&format!(
            "S := [sweep(e.operator, 2..200) for e in read_all({file:?})]"
        ));
        row(
            "sweeps of all Calabi–Yau operators, 2..200",
            seconds,
            in_units(seconds, unit),
            "",
        );
    }
}

fn published_operators(_: &Unit) {
    for (name, label, degree) in [("fcc.txt", ", \"fcc5\"", 17), ("queens.txt", "", 71)] {
        let Some(file) = published(name) else { return };
        let seconds = time(&format!("M := curvature(read({file:?}{label}) mod 10007)"));
        row(
            &format!("curvature of {name}{label}, p = 10007"),
            seconds,
            faster(seconds, yardstick(degree, 6, 10007)),
            "",
        );
    }
    for name in ["calabi_yau.txt", "feynman_kite.txt"] {
        let Some(file) = published(name) else { return };
        row(
            &format!("reading all of {name}"),
            time(&format!("A := read_all({file:?})")),
            Some(String::new()),
            "under 1 s",
        );
    }
}

fn text(_: &Unit) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("text.dfq");
    let [short, long] = [200_000, 2_000_000].map(|count| {
        let terms: Vec<_> = (0..count)
            .map(|k| format!("{}*x^{k}", 1 + k % 97))
            .collect();
        std::fs::write(&file, format!("f := {}\n", terms.join(" + "))).expect("room for a script");
        time(&format!("load({file:?})"))
    });
    row(
        "reading 200,000 monomials",
        short,
        Some(String::new()),
        "under 1 s",
    );
    row(
        "reading 2,000,000 monomials",
        long,
        times(long, short),
        "about 10×",
    );
    let seconds = time(&format!(
        "{}; export(result, {file:?})",
        call("curvature(L)", 8, 20, 10007)
    ));
    let size = file
        .metadata()
        .ok()
        .map(|data| format!("{:.0} MB", data.len() as f64 / 1e6));
    row(
        "curvature (8, 20, 10007), then written to a file",
        seconds,
        size,
        "",
    );
}

fn exponents(_: &Unit) {
    for (method, small, large) in [
        ("katz", 3001, 24001),
        ("subquadratic", 3001, 24001),
        ("auto", 125003, 1000003),
    ] {
        let [short, long] = [small, large].map(|p| {
            time(&call(
                &format!("curvature(L, method = \"{method}\")"),
                2,
                2,
                p,
            ))
        });
        let exponent = (long / short).ln() / (large as f64 / small as f64).ln();
        let measured = format!("p^{exponent:.2}, from {} at p = {small}", duration(short));
        row(
            &format!("{method} (2, 2, {large})"),
            long,
            Some(measured),
            "",
        );
    }
}
