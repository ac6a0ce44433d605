//! Times the whole curvature against FLINT's r² products of polynomials as long as an entry.
//!
//! The argument is the path of a release build of dfq. `docs/performance.md` has the set-up.

#[path = "../../common/mod.rs"]
mod common;
mod product;

use std::path::Path;
use std::process::{Command, ExitCode};

use common::{dense, duration, least_time};

/// The degree, the order, the prime, and the least ratio that dfq aims at on two threads.
const TARGETS: [(usize, usize, u64, f64); 4] = [
    (5, 5, 10007, 4.5),
    (2, 2, 1000003, 7.0),
    (8, 20, 10007, 12.0),
    (40, 6, 10007, 6.5),
];

fn main() -> ExitCode {
    let Some(dfq) = std::env::args_os().nth(1) else {
        eprintln!("usage: compare PATH-OF-DFQ");
        return ExitCode::FAILURE;
    };
    println!("{}\n", product::library());
    println!("| d, r, p | FLINT | dfq, 1 thread | Faster by | dfq, 2 threads | Faster by | Target |");
    println!("|---|---|---|---|---|---|---|");
    for (degree, order, p, target) in TARGETS {
        let flint = product::seconds(degree * p as usize, p) * (order * order) as f64;
        let script = format!("L := {} mod {p}; M := curvature(L)", dense(degree, order));
        let [one, two] = ["1", "2"].map(|threads| time(dfq.as_ref(), threads, &script));
        println!(
            "| {degree}, {order}, {p} | {} | {} | {:.1}× | {} | {:.1}× | {target}×{} |",
            duration(flint),
            duration(one),
            flint / one,
            duration(two),
            flint / two,
            if flint / two < target { ", missed" } else { "" },
        );
    }
    ExitCode::SUCCESS
}

/// Seconds from the start of dfq to its exit: the least of five runs or more.
fn time(dfq: &Path, threads: &str, script: &str) -> f64 {
    least_time(5, 1.0, || {
        let status = Command::new(dfq)
            .args(["--threads", threads, "-e", script])
            .status()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", dfq.display()));
        assert!(status.success(), "dfq failed on {script}");
    })
}
