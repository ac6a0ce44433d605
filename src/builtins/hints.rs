//! Guessing what an unknown name was meant to be.

/// Names in Maple, Sage, PARI/GP and Mathematica, in lower case, and what dfq has for them.
const OTHER_SYSTEMS: &[(&[&str], &str)] = &[
    (&["p_curvature", "pcurvature", "p_curv"], "curvature(L)"),
    (&["gcrd", "right_gcd"], "gcrd(A, B)"),
    (&["lclm", "left_lcm"], "lclm(A, B)"),
    (
        &[
            "right_quo_rem",
            "rightdivision",
            "quo_rem",
            "divrem",
            "quo",
            "right_divide",
        ],
        "rdiv(A, B)",
    ),
    (
        &["left_quo_rem", "leftdivision", "left_divide"],
        "ldiv(A, B)",
    ),
    (&["rem", "right_mod"], "A mod B"),
    (&["mult"], "A*B"),
    (&["modp", "gf", "finitefield", "change_ring"], "L mod p"),
    (&["de2diffop", "diffop"], "ode(x*y'' + y)"),
    (&["diffop2de"], "apply(L, f)"),
    (
        &[
            "polysols",
            "ratsols",
            "rational_solutions",
            "dsolve",
            "desolve",
            "solve",
        ],
        "solutions(L)",
    ),
    (
        &["power_series_solutions", "formal_sol", "series"],
        "series_solutions(L, n)",
    ),
    (&["indicial_polynomial", "indicialeq"], "indicial(L, a)"),
    (&["lcoeff", "leading_coefficient", "pollead"], "leading(L)"),
    (
        &["coeff", "coefficients", "coefficientlist", "polcoef"],
        "coeffs(v)",
    ),
    (&["numer"], "numerator(f)"),
    (&["denom"], "denominator(f)"),
    (&["deg", "poldegree"], "degree(v)"),
    (&["derivative", "deriv"], "diff(f)"),
    (&["eval", "subst", "substitute"], "subs(v, a)"),
    (&["determinant", "matdet"], "det(M)"),
    (
        &["characteristic_polynomial", "characteristicpolynomial"],
        "charpoly(M)",
    ),
    (&["nullspace", "right_kernel", "matker"], "kernel(M)"),
    (&["companion_matrix", "companionmatrix"], "companion(L)"),
    (
        &["identity_matrix", "identitymatrix", "matid"],
        "identity(n)",
    ),
    (&["inverse", "matrixinverse"], "M^-1"),
    (&["normalize", "primpart"], "primitive(L)"),
    (&["to_t", "to_theta"], "euler(L)"),
    (&["nops", "length", "numelems"], "len(v)"),
    (&["nextprime"], "next_prime(n)"),
    (&["isprime", "primeq"], "is_prime(n)"),
    (&["prime_range"], "primes(a..b)"),
    (&["range"], "a..b"),
    (&["seq", "map", "vector", "table"], "[e for k in a..b]"),
    (&["add"], "sum([e for k in a..b])"),
    (&["mul", "product"], "prod([e for k in a..b])"),
    (&["true"], "true"),
    (&["false"], "false"),
];

pub fn from_other_systems(name: &str) -> Option<String> {
    let name = name.to_lowercase();
    if ["expand", "simplify", "normal", "collect"].contains(&name.as_str()) {
        return Some("values are always expanded and in lowest terms".into());
    }
    if ["sin", "cos", "exp", "log", "sqrt"].contains(&name.as_str()) {
        return Some(
            "dfq has rational functions only; give any other by its operator, as `D - 1` for exp"
                .into(),
        );
    }
    let (_, ours) = OTHER_SYSTEMS
        .iter()
        .find(|(theirs, _)| theirs.contains(&name.as_str()))?;
    Some(format!("dfq writes this `{ours}`"))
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
    let (lowered, length) = (name.to_lowercase(), name.chars().count());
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
