//! Sweeps and terms by the remainder forest.

use crate::programs::{peak_memory, time};
use crate::{Unit, in_units, row};

const LONG_SWEEP: &str = "sweep(L, 2..10^6)";

pub fn section(unit: &Unit) {
    let script = |call: &str| format!("L := example(\"apery3\"); result := {call}");
    for (call, target) in [
        ("sweep(L, 2..10^5)", "at most U"),
        (LONG_SWEEP, "at most 12 U"),
        ("sweep_terms(L, [1], 2..10^6, power = 3)", "at most 8 U"),
        ("terms(L, [1], 10^5, modulus = 7^3)", "at most U/2"),
    ] {
        let seconds = time(&script(call));
        let work = format!("`{call}` for apery3");
        row(&work, seconds, in_units(seconds, unit), target);
        if call == LONG_SWEEP {
            let peak = peak_memory(&script(call)).map(|bytes| format!("{:.0} MB", bytes / 1e6));
            row("its peak memory", seconds, peak, "at most 2 GB");
        }
    }
}
