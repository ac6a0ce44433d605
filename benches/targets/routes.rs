//! The whole curvature and its characteristic polynomial, on both sides of a change of route.

use crate::programs::time;
use crate::{Unit, call, row, times};

pub fn section(_: &Unit) {
    for (degree, order, p) in [
        (8, 2, 100003),
        (2, 2, 1000003),
        (5, 5, 300007),
        (16, 4, 300007),
    ] {
        let [auto, shifts] = ["curvature(L)", "curvature(L, method = \"series\")"]
            .map(|function| time(&call(function, degree, order, p)));
        let work = format!("curvature ({degree}, {order}, {p}), against the shifts");
        row(&work, auto, times(auto, shifts), "at most 1×");
    }
    for function in ["curvature_charpoly(L)", "curvature(L)"] {
        let [below, above] = [490, 510].map(|degree| time(&call(function, degree, 3, 503)));
        let work = format!("{function} at (510, 3, 503), against degree 490");
        row(&work, above, times(above, below), "at most 4×");
    }
}
