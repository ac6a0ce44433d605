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
               It binds loosest, so `a == b mod 7` is a congruence. Integers go modulo any n, as in `p mod 4 == 1`. \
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
];
