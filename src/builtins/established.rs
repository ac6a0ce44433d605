//! The builtins of version 0.1. Scripts from then may bind any other name as they please.

/// In alphabetical order. The list never grows.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "adjoint", "all", "any", "any_variable", "apply", "as_sweep", "assert", "binomial",
    "charpoly", "coeffs", "commutative", "companion", "concat", "curvature", "curvature_at",
    "curvature_charpoly", "curvature_rank", "curvature_trace", "degree", "denominator", "det",
    "diff", "eigenring", "eigenring_dim", "euler", "example", "examples", "explain", "export",
    "factorial", "gcd", "gcrd", "has_solutions", "has_zero_curvature", "help", "hypergeometric",
    "identity", "indicial", "irem", "is_log_derivative", "is_nilpotent", "is_partial", "is_prime",
    "kernel", "latex", "lclm", "ldiv", "leading", "len", "lesson", "lessons", "lift", "load",
    "matrix", "max", "min", "monic", "next_prime", "numerator", "ode", "order", "plot",
    "polynomial_solutions", "primes", "primitive", "print", "prod", "pth_root", "rank", "rdiv",
    "read", "read_all", "save", "second_order", "series_solutions", "solution_dim", "solutions",
    "subs", "sum", "sweep", "symmetric_power", "symmetric_product", "time", "trace", "translate",
    "transpose", "vars", "wronskian",
];

pub fn is_established(name: &str) -> bool {
    NAMES.contains(&name)
}
