//! The invariants of operators of research size.

use crate::programs::{published, time};
use crate::{Unit, in_units, row};

pub fn invariants(unit: &Unit) {
    let Some(file) = published("calabi_yau.txt") else {
        return;
    };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let saved = folder.path().join("sum.dfq");
    let all = [
        "is_nilpotent",
        "curvature_charpoly",
        "curvature_rank",
        "solution_dim",
    ];
    for (first, last, functions, target) in
        [(100, 105, &all[..1], "U/4"), (200, 211, &all[..], "5 U")]
    {
        time(&format!(
            "A := read_all({file:?}); L := A[{first}].operator mod 32749\n\
             for i in {first} + 1..{last} {{ L := lclm(L, A[i].operator) }}\n\
             export(primitive(L), {saved:?})"
        ));
        let reading = format!("L := read({saved:?})");
        let base = time(&reading);
        for function in functions {
            let seconds = time(&format!("{reading}; result := {function}(L)")) - base;
            let work = format!("{function} of the lclm at positions {first} to {last}, p = 32749");
            row(&work, seconds, in_units(seconds, unit), target);
        }
    }
    if let Some(file) = published("queens.txt") {
        let seconds = time(&format!("S := sweep(read({file:?}), 2..10000)"));
        row(
            "sweep of the queens over 2..10000",
            seconds,
            in_units(seconds, unit),
            "8 U",
        );
    }
}
