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
        aliases: &["for", "if", "else", "in", "syntax"],
        text: "`name := e` binds a name, `[a, b] := list` several, and `f(a) := e` defines a function. \
               A bare expression prints, unless it ends in `:`. `%` is the last result, and `#` starts a comment. \
               A statement goes on while a bracket is open or its line ends in an operator.",
        example: "square(a) := a*a\nfor k in 1..3 { if k != 2 { print(square(D + k*x)) } }",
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
        aliases: &[],
        text: "`e mod p` computes all of e modulo a prime below 2^62. Exponents, indices, ranges and counts stay integers. \
               It binds loosest, so `a == b mod 7` is a congruence. \
               `A mod L`, with an operator or a polynomial on the right, is the remainder of right division.",
        example: "(x + 1)^7 mod 7\nL := x*D^2 + 1 mod 5\nD^5 mod L",
    },
    Topic {
        name: "values",
        aliases: &[
            "and", "or", "not", "true", "false", "none", "records", "ranges",
        ],
        text: "Numbers are exact. Lists `[a, b]` and matrices are indexed from 0, and `a..b` includes both ends. \
               A list of records `{name: value}` prints as a table. Conditions combine with `and`, `or` and `not`.",
        example: "[{p: p, half: 1/2 mod p} for p in primes(3..12) if p != 5]",
    },
];
