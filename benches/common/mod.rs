//! What the benchmarks share.

use std::time::Instant;

/// The least of some timings of `work`, in seconds: at least `runs`, and more within `budget` seconds.
pub fn least_time<T>(runs: usize, budget: f64, mut work: impl FnMut() -> T) -> f64 {
    let (begun, mut least, mut done) = (Instant::now(), f64::INFINITY, 0);
    while done < runs || begun.elapsed().as_secs_f64() < budget {
        let start = Instant::now();
        std::hint::black_box(work());
        least = least.min(start.elapsed().as_secs_f64());
        done += 1;
    }
    least
}

/// Three digits and a unit.
pub fn duration(seconds: f64) -> String {
    let (size, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    let decimals = 2 - (size.max(1.0).log10() as usize).min(2);
    format!("{size:.decimals$} {unit}")
}

/// The coefficients of the benchmark operator, a row for each power of D: numbers from 1 to 99,
/// drawn from the Lehmer generator of Park and Miller.
pub fn dense_coefficients(degree: usize, order: usize) -> Vec<Vec<i64>> {
    let mut state = 1;
    let mut next = || {
        state = state * 48271 % 2147483647;
        1 + state % 99
    };
    (0..=order)
        .map(|_| (0..=degree).map(|_| next()).collect())
        .collect()
}

/// The benchmark operator in dfq's syntax.
pub fn dense(degree: usize, order: usize) -> String {
    let row = |(i, row): (usize, &Vec<i64>)| {
        let terms: Vec<_> = row
            .iter()
            .enumerate()
            .map(|(k, c)| format!("{c}*x^{k}"))
            .collect();
        format!("({})*D^{i}", terms.join(" + "))
    };
    dense_coefficients(degree, order)
        .iter()
        .enumerate()
        .map(row)
        .collect::<Vec<_>>()
        .join(" + ")
}
