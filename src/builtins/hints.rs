//! Guessing which name was meant.

use super::foreign::Counterpart;

pub fn from_other_systems(name: &str) -> Option<String> {
    let remark = match name.to_lowercase().as_str() {
        "expand" | "simplify" | "normal" | "collect" => {
            "values are always expanded and in lowest terms"
        }
        "sin" | "cos" => {
            "give such a function by its operator, as `D^2 + 1`, or by its series from `series_solutions`"
        }
        "break" | "continue" => {
            "it is a statement of its own in a `for` or `while` loop, outside any expression"
        }
        "def" | "lambda" | "proc" | "function" => "define a function as `f(a) := a^2`",
        "return" => "the value of a function is the last expression of its block",
        "while" => "a loop reads `while c { … }`",
        _ => {
            return Counterpart::of(name).map(|row| match row.difference {
                "" => format!("dfq writes this `{}`", row.ours),
                difference => format!("the nearest in dfq is `{}`: {difference}", row.ours),
            });
        }
    };
    Some(remark.into())
}

/// For `xD` or `x2`: known names, or a name and a number, run together.
pub fn as_product(name: &str, known: &[&str]) -> Option<String> {
    if let Some(digits) = name
        .strip_prefix(['e', 'E'])
        .filter(|digits| digits.parse::<u32>().is_ok())
    {
        return Some(format!("a power of ten is written `10^{digits}`"));
    }
    known.iter().find_map(|first| {
        let rest = name.strip_prefix(first).filter(|rest| !rest.is_empty())?;
        if known.contains(&rest) {
            Some(format!("did you mean `{first}*{rest}`?"))
        } else {
            let is_power = matches!(*first, "x" | "t" | "z" | "D")
                && rest.bytes().all(|byte| byte.is_ascii_digit());
            is_power.then(|| format!("did you mean `{first}^{rest}`?"))
        }
    })
}

/// "did you mean …?", for the candidate that a slip of the fingers explains best.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let lowered = name.to_lowercase();
    let length = name.chars().count();
    let tolerance = (length / 3).min(3);
    let distance = |candidate: &str| strsim::osa_distance(&lowered, &candidate.to_lowercase());
    let alike = candidates
        .into_iter()
        .filter(|candidate| length < 64 && candidate.chars().count().abs_diff(length) <= tolerance);
    let (slips, best) = alike
        .map(|candidate| (distance(candidate), candidate))
        .min_by_key(|&(slips, _)| slips)?;
    (slips <= tolerance).then(|| format!("did you mean `{best}`?"))
}

/// For a builtin that works only modulo p, what answers the like question over Q.
pub fn counterpart_over_q(name: &str) -> Option<&'static str> {
    Some(match name {
        "solutions" | "has_solutions" | "solution_dim" => {
            "`rational_solutions`, `hyperexponential_solutions` and `local_solutions`"
        }
        "has_zero_curvature" | "is_log_derivative" => "`is_algebraic` and `sweep`",
        "is_nilpotent" | "curvature_rank" | "curvature_charpoly" => "`sweep`",
        "eigenring" | "eigenring_dim" => "`homomorphisms` and `decompose`",
        "curvature_invariants" => "`is_equivalent` and `decompose`",
        _ => return None,
    })
}
