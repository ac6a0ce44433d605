//! Work over Q that goes through images modulo primes: closure, gcds and factors.

use crate::programs::{published, time};
use crate::{Unit, in_units, row};

/// Binds f and g to quintics that share a quadratic. Each factor has coefficients of 37,000 bits.
const QUINTICS: &str = "tall(k) := 3^23340 + k*5^15930 + 7^(13170 + k)
    shared := polynomial([tall(k) for k in 1..3])
    f := shared*polynomial([tall(k) for k in 4..7]); g := shared*polynomial([tall(k) for k in 8..11])";

/// Binds f to the polynomial of degree 256 whose roots are ±√2 ± √3 ± … ± √19.
const SWINNERTON_DYER: &str = "f := x
    for p in primes(2..19) {
        [even, odd] := [0, 0]
        for c in reverse(coeffs(f)) { [even, odd] := [even*x + p*odd + c, odd*x + even] }
        f := even^2 - p*odd^2
    }";

pub fn section(unit: &Unit) {
    let measure = |work: &str, script: &str, target: &str| {
        let seconds = time(script);
        row(work, seconds, in_units(seconds, unit), target);
    };
    measure(
        "gcd of two quintics that share a quadratic of 37,000 bits",
        &format!("{QUINTICS}; assert(degree(gcd(f, g)) == 2)"),
        "U/20",
    );
    measure(
        "factor of the Swinnerton-Dyer polynomial of degree 256",
        &format!("{SWINNERTON_DYER}; assert(len(factor(f)) == 1)"),
        "U",
    );
    if let Some(file) = published("calabi_yau.txt") {
        let all = format!("A := read_all({file:?})");
        measure(
            "lclm of the Calabi–Yau operators 100 to 105, over Q",
            &format!("{all}; L := lclm([A[i].operator for i in 100..105])"),
            "U/1.5",
        );
        for position in 0..=5 {
            measure(
                &format!("fourth symmetric power of the Calabi–Yau operator {position}, over Q"),
                &format!("{all}; S := symmetric_power(A[{position}].operator, 4)"),
                "U/2",
            );
        }
    }
    if let Some(file) = published("fcc.txt") {
        let script = format!("E := exterior_power(read({file:?}, \"fcc5\"), 2)");
        measure("exterior square of fcc5, over Q", &script, "U/8");
    }
    if let Some(file) = published("factoring.txt") {
        let script = format!("N := desingularize(read({file:?}, \"fcc6\"))");
        measure("desingularize fcc6, over Q", &script, "U/15");
    }
}
