//! Help on the parts of the language that are no functions.

pub struct Topic {
    pub name: &'static str,
    /// Other words that lead here.
    pub aliases: &'static [&'static str],
    pub text: &'static str,
    /// A script that runs in a new session.
    pub example: &'static str,
}

pub static TOPICS: &[Topic] = &[
    Topic {
        name: "statements",
        aliases: &["syntax", ":=", "=", "%", ";", "assignment", "comments"],
        text: "`name := e` binds a name, `[a, b] := list` several, and `f(a) := e` defines a function. \
               A bare expression prints, unless it ends in `:`. `%` is the last result, and `#` starts a comment. \
               A statement goes on while a bracket is open or its line ends in an operator.",
        example: "square(a) := a*a\nfor k in 1..3 { if k != 2 { print(square(D + k*x)) } }",
    },
    Topic {
        name: "loops",
        aliases: &[
            "for",
            "while",
            "break",
            "continue",
            "if",
            "else",
            "conditions",
        ],
        text: "`for name in list { … }` and `while c { … }` loop; `break` leaves the loop and `continue` starts its next round. \
               `if c { … } else { … }` chooses, as a statement or as an expression.",
        example: "n := 6\nwhile n != 1 { n := if n mod 2 == 0 { n/2 } else { 3n + 1 }; n }",
    },
    Topic {
        name: "functions",
        aliases: &["def", "proc", "return", "recursion", "blocks", "local"],
        text: "`f(a, b) := e` defines a function, which may call itself. Its body may be a block: \
               the names that it binds are local, and its last expression is its value.",
        example: "f(n) := if n == 0 { 1 } else { n*f(n - 1) }\ng(a) := { b := f(a); b + 1 }\ng(5)",
    },
    Topic {
        name: "variables",
        aliases: &["var", "x", "t", "z", "D", "theta", "T"],
        text: "`x`, `t` and `z` are variables, and `var w` declares another. `D` is the derivation and `theta` is x*D, \
               in whichever variable they meet; `Dt` or `dt` names it. `*` composes, so D*x is x*D + 1. \
               `x := 1` fixes a parameter, and `var x` frees it. `T` is the variable of characteristic polynomials.",
        example: "D*x\nvar w\nDw*w\nD(x^3)",
    },
    Topic {
        name: "mod",
        aliases: &[
            "modulo",
            "congruence",
            "remainder",
            "residue",
            "finite field",
        ],
        text: "`e mod p` computes all of e modulo a prime below 2^62. Exponents, indices, ranges and counts stay integers. \
               It binds loosest, so `a == b mod 7` is a congruence. Numbers go modulo any n, as in `p mod 4 == 1` and `1/2 mod 25`. \
               Where a comparison of integers has two readings, a note says which was taken. \
               `A mod L`, with an operator or a polynomial on the right, is the remainder of right division.",
        example: "(x + 1)^7 mod 7\nL := x*D^2 + 1 mod 5\nD^5 mod L",
    },
    Topic {
        name: "values",
        aliases: &[
            "and",
            "or",
            "not",
            "true",
            "false",
            "none",
            "records",
            "ranges",
            "in",
            "..",
            "==",
            "strings",
            "slices",
            "comprehensions",
        ],
        text: "Numbers are exact. Lists `[a, b]` and matrices are indexed from 0, and `a..b` includes both ends. \
               `v[1..]` runs to the end, and `a in v` looks for an item. \
               A list of records `{name: value}` prints as a table. Conditions combine with `and`, `or` and `not`.",
        example: "[{p: p, half: 1/2 mod p} for p in primes(3..12) if p != 5]",
    },
];

/// The field's words for what a builtin computes, where its name does not hold them.
pub static SYNONYMS: &[(&str, &str)] = &[
    ("p_curvature", "curvature"),
    ("characteristic_polynomial", "charpoly"),
    ("determinant", "det"),
    ("division", "rdiv"),
    ("euclid", "gcrd"),
    ("derivative", "diff"),
    ("legendre_symbol", "kronecker"),
    ("grothendieck", "sweep"),
    ("katz", "curvature"),
    ("cartier", "solution_dim"),
    ("nilpotence", "is_nilpotent"),
    ("exponents", "indicial"),
    ("hasse", "example"),
    ("catalogue", "examples"),
    ("frobenius", "local_solutions"),
    ("frobenius_basis", "local_solutions"),
    ("logarithmic_solutions", "local_solutions"),
    ("newton_polygon", "local_solutions"),
    ("asymptotics", "local_solutions"),
    ("mirror_map", "reversion"),
    ("lagrange_inversion", "reversion"),
    ("composition", "subs"),
    ("exponential", "exp"),
    ("logarithm", "log"),
    ("laurent", "O"),
    ("puiseux", "local_solutions"),
    ("chinese_remainders", "reconstruct"),
    ("inhomogeneous", "particular_solution"),
    ("exterior_square", "exterior_power"),
    ("apparent_singularities", "desingularize"),
    ("bezout", "xgcrd"),
    ("intertwiner", "homomorphisms"),
    ("direct_sum", "decompose"),
    ("transcendence", "is_algebraic"),
    ("supercongruence", "sweep_terms"),
    ("hasse_invariant", "sweep_terms"),
];

/// The results of Bostan and Schost's paper: what each says, and the builtins that carry it out.
#[rustfmt::skip]
pub static PAPER: &[(&str, &str, &[&str])] = &[
    ("Theorem 1", "whether there are polynomial solutions modulo p takes about √p steps, and a basis about p.",
        &["has_solutions", "solution_dim", "solutions", "polynomial_solutions"]),
    ("Theorem 2", "in first order, the p-th root of the curvature takes about log p products.",
        &["curvature", "pth_root", "is_log_derivative"]),
    ("Theorem 3", "the trace of the curvature takes about log p products.", &["curvature_trace"]),
    ("Theorem 4", "in second order, the curvature follows from the eigenring in about p steps, up to a constant if its trace is zero.",
        &["second_order"]),
    ("Theorem 5", "in any order, the curvature takes fewer than p² steps, by baby steps and giant steps. Ask for `method = \"subquadratic\"`.",
        &["curvature"]),
    ("Corollary 1", "in second order, whether the curvature is nilpotent takes about √p steps.", &["is_nilpotent"]),
    ("Proposition 1", "the rational solutions have a basis of polynomials of degree below p*d.",
        &["solutions", "polynomial_solutions"]),
    ("Proposition 2", "the dimension of the polynomial solutions of bounded degree takes about √p steps, and a basis about p.",
        &["polynomial_solutions", "solution_dim"]),
    ("Lemma 2", "the rational solutions have the dimension of the kernel of the curvature, by Cartier and Katz.",
        &["solution_dim", "curvature_rank", "has_zero_curvature"]),
    ("Lemma 4", "the Wronskian tells whether polynomials are independent over F_p(x^p).", &["wronskian"]),
];
