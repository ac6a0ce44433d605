//! Guessing what an unknown name was meant to be.

/// Names in Maple, Sage, PARI/GP, Python and Mathematica, in lower case; what dfq has for them; and
/// how that differs, if it does.
#[rustfmt::skip]
const OTHER_SYSTEMS: &[(&[&str], &str, &str)] = &[
    (&["p_curvature", "pcurvature", "p_curv"], "curvature(L)", "Sage's hypergeometric `p_curvature` is its transpose"),
    (&["gcrd", "right_gcd"], "gcrd(A, B)", "it is monic"),
    (&["lclm", "left_lcm"], "lclm(A, B)", "it is monic, and `primitive` clears its denominators"),
    (&["right_quo_rem", "rightdivision", "quo_rem", "divrem", "right_divide"], "rdiv(A, B)", "for integers see `iquo` and `irem`"),
    (&["quo"], "rdiv(A, B)[0]", "for integers see `iquo`"),
    (&["left_quo_rem", "leftdivision", "left_divide"], "ldiv(A, B)", ""),
    (&["rem", "right_mod"], "A mod B", "for integers see `irem`"),
    (&["mult"], "A*B", ""),
    (&["modp", "gf", "finitefield", "change_ring"], "L mod p", "p is a prime, not a prime power, and `lift` gives integers back"),
    (&["de2diffop", "diffop"], "ode(x*y'' + y)", ""),
    (&["diffop2de"], "apply(L, f)", "f is a given rational function, not an unknown one"),
    (&["adjoint"], "adjoint(L)", "Maple's has a factor (-1)^order, and ore_algebra's sends x to -x"),
    (&["polysols", "polynomialsolutions"], "polynomial_solutions(L)", ""),
    (&["ratsols", "rationalsolutions"], "rational_solutions(L)", "for a right side, see `particular_solution`"),
    (&["expsols"], "hyperexponential_solutions(L)", "it gives the logarithmic derivatives, those in Q(x)"),
    (&["dsolve", "desolve"], "hyperexponential_solutions(L)",
        "it gives the u with a solution exp(∫u); see also `rational_solutions` and `series_solutions`"),
    (&["solve", "polroots", "polrootsmod"], "roots(f)", "it gives each root in Q or F_p once, and no others"),
    (&["power_series_solutions"], "series_solutions(L, n)", "it gives polynomials, cut before x^n"),
    (&["formal_sol", "generalized_series_solutions"], "series_solutions(L, n)",
        "it gives only the power series at 0, with no logarithms, fractional powers or exponentials"),
    (&["taylor"], "series(f, n)", "it expands a fraction at 0, and stops before x^n"),
    (&["indicial_polynomial", "indicialeq"], "indicial(L, a)", "it is monic; at the roots of a polynomial it gives the product over all of them"),
    (&["lcoeff", "leading_coefficient", "pollead"], "leading(L)", ""),
    (&["coefficient", "polcoef", "polcoeff"], "coeff(v, k)", ""),
    (&["coefficients", "coefficientlist", "vecrev"], "coeffs(v)", "it lists them lowest first, and keeps the zeros that Sage's `coefficients` drops"),
    (&["numer"], "numerator(f)", "the denominator of a function is monic"),
    (&["denom"], "denominator(f)", "that of a function is monic"),
    (&["deg", "poldegree"], "degree(v)", "it is -1 for zero"),
    (&["derivative", "deriv"], "diff(f)", ""),
    (&["eval", "subst", "substitute"], "subs(v, a)", "the value comes first, and the variable is not named"),
    (&["determinant", "matdet"], "det(M)", ""),
    (&["characteristic_polynomial", "characteristicpolynomial"], "charpoly(M)", "it is det(T - M), where Mathematica takes det(M - T)"),
    (&["nullspace", "kernel", "right_kernel", "matker"], "kernel(M)", "it lists vectors v with M*v == 0, where Sage's `kernel` is the left one"),
    (&["companion_matrix", "companionmatrix"], "companion(L)", "ore_algebra's `companion_matrix` is its transpose"),
    (&["identity_matrix", "identitymatrix", "matid"], "identity(n)", ""),
    (&["matrixinverse"], "inverse(M)", ""),
    (&["normalize", "primpart"], "primitive(L)", "over Q its coefficients are coprime integers"),
    (&["to_t", "to_theta"], "euler(L)", "it lists the coefficients of x^r*L, where `to_T` rewrites L itself"),
    (&["nops", "length", "numelems"], "len(v)", ""),
    (&["nextprime"], "next_prime(n)", "it is above n, where PARI/GP's may be n itself"),
    (&["isprime", "primeq"], "is_prime(n)", ""),
    (&["prime_range"], "primes(a..b)", "it includes b, which Sage's `prime_range` leaves out"),
    (&["range", "srange"], "a..b", "it includes b, which Python's `range` leaves out"),
    (&["seq", "map", "vector", "table"], "[e for k in a..b]", "its indices start at 0"),
    (&["add"], "sum([e for k in a..b])", ""),
    (&["mul", "product"], "prod([e for k in a..b])", ""),
    (&["igcd"], "gcd(a, b)", ""),
    (&["ilcm"], "lcm(a, b)", ""),
    (&["legendre_symbol", "jacobi_symbol", "kronecker_symbol", "jacobisymbol"], "kronecker(a, n)", ""),
    (&["ceil", "ceiling"], "-floor(-a)", ""),
    (&["sorted", "vecsort"], "sort(v)", ""),
    (&["reversed"], "reverse(v)", ""),
    (&["set"], "unique(v)", "it is a list, in the order of v"),
    (&["member"], "a in v", ""),
    (&["randint", "rand"], "random(a..b)", "its draws repeat from run to run"),
    (&["seed", "set_random_seed", "setrand", "randomize"], "random(a..b, seed = n)", ""),
    (&["true"], "true", ""),
    (&["false"], "false", ""),
    (&["none", "null"], "none", ""),
];

fn entry(name: &str) -> Option<&'static (&'static [&'static str], &'static str, &'static str)> {
    let name = name.to_lowercase();
    OTHER_SYSTEMS
        .iter()
        .find(|(theirs, ..)| theirs.contains(&name.as_str()))
}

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
            return entry(name).map(|(_, ours, difference)| match *difference {
                "" => format!("dfq writes this `{ours}`"),
                _ => format!("the nearest in dfq is `{ours}`: {difference}"),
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
