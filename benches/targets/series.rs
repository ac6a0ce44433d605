//! Functions of long series modulo a prime.

use crate::programs::time;
use crate::{Unit, in_units, row};

/// A dense series of 10^5 terms, which takes little time to make.
const SERIES: &str = "f := x/(1 - 3*x - x^5) + x^2/(1 - 7*x^2 + x^3) + O(x^100000) mod 998244353";

pub fn section(unit: &Unit) {
    for (call, target) in [
        ("exp(f)", "U/30"),
        ("log(1 + f)", ""),
        ("sqrt(1 + f)", ""),
        ("f(f)", ""),
        ("reversion(f)", "U"),
    ] {
        let seconds = time(&format!("{SERIES}; result := {call}"));
        let work = format!("{call} of 10^5 terms modulo 998244353");
        row(&work, seconds, in_units(seconds, unit), target);
    }
}
