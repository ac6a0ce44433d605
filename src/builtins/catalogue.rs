//! Classical operators, written from their definitions. `tests/lessons_catalogue.rs` checks what
//! each line claims.

pub struct Example {
    pub name: &'static str,
    /// An expression over Q in `x`, `D` and `theta`, with no call.
    pub definition: &'static str,
    /// Why it matters.
    pub about: &'static str,
}

pub static EXAMPLES: &[Example] = &[
    Example {
        name: "exp",
        definition: "D - 1",
        about: "Kills exp(x). The simplest operator with no solution modulo any prime.",
    },
    Example {
        name: "log",
        definition: "(1 - x)*D^2 - D",
        about: "Kills 1 and log(1 - x). The logarithm makes the curvature nilpotent but not zero.",
    },
    Example {
        name: "sqrt",
        definition: "2*(1 + x)*D - 1",
        about: "Kills sqrt(1 + x). Algebraic, so the curvature is zero at every odd prime.",
    },
    Example {
        name: "irrational_power",
        definition: "theta^2 - 2",
        about: "Kills x^sqrt(2). The curvature is zero just where 2 is a nonzero square: p = ±1 mod 8.",
    },
    Example {
        name: "deceptive",
        definition: "(x^2 - 3818929)*D - 1",
        about: "Zero curvature at every odd prime below 47, but not at 47: a sweep is no proof.",
    },
    Example {
        name: "airy",
        definition: "D^2 - x",
        about: "Airy's equation. Irregular at infinity, and its curvature is never nilpotent.",
    },
    Example {
        name: "bessel",
        definition: "theta^2 + x^2",
        about: "Kills Bessel's J0. Irregular at infinity, with no solution modulo any prime.",
    },
    Example {
        name: "euler",
        definition: "theta - x*(theta + 1)^2",
        about: "Kills the divergent sum of n!*x^n, which is a polynomial solution modulo each prime.",
    },
    Example {
        name: "legendre",
        definition: "x*(1 - x)*D^2 + (1 - 2*x)*D - 1/4",
        about: "Periods of Legendre's elliptic curves. Its solution modulo an odd p is the Hasse polynomial.",
    },
    Example {
        name: "legendre_polynomial",
        definition: "(1 - x^2)*D^2 - 2*x*D + 12",
        about: "Legendre's equation for n = 3: the solution 5*x^3 - 3*x, and one with a logarithm.",
    },
    Example {
        name: "apery2",
        definition: "theta^2 - x*(11*theta^2 + 11*theta + 3) - x^2*(theta + 1)^2",
        about: "Apéry's numbers 1, 3, 19, 147, for the irrationality of zeta(2). Nilpotent curvature.",
    },
    Example {
        name: "apery3",
        definition: "theta^3 - x*(2*theta + 1)*(17*theta^2 + 17*theta + 5) + x^2*(theta + 1)^3",
        about: "Apéry's numbers 1, 5, 73, 1445, for the irrationality of zeta(3). Nilpotent curvature.",
    },
    Example {
        name: "franel",
        definition: "theta^2 - x*(7*theta^2 + 7*theta + 2) - 8*x^2*(theta + 1)^2",
        about: "Franel's sums of cubes of binomials 1, 2, 10, 56. Nilpotent curvature.",
    },
    Example {
        name: "quintic",
        definition: "theta^4 - 5*x*(5*theta + 1)*(5*theta + 2)*(5*theta + 3)*(5*theta + 4)",
        about: "The mirror quintic, with the period sum of (5n)!/n!^5*x^n. Nilpotent curvature.",
    },
    Example {
        name: "catalan",
        definition: "theta*(theta + 1) - 2*x*(2*theta + 1)*(theta + 1)",
        about: "The Catalan numbers 1, 1, 2, 5, 14. Algebraic: zero curvature at every odd prime.",
    },
    Example {
        name: "dihedral",
        definition: "theta*(theta - 1/2) - x*(theta + 1/3)*(theta + 2/3)",
        about: "The hypergeometric 2F1(1/3, 2/3; 1/2; x). Algebraic: zero curvature for p > 3.",
    },
    Example {
        name: "icosahedral",
        definition: "theta*(theta - 1/5) - x*(theta - 1/60)*(theta + 19/60)",
        about: "2F1(-1/60, 19/60; 4/5; x), from Schwarz's list. Algebraic: zero curvature for p > 5.",
    },
    Example {
        name: "ramanujan",
        definition: "theta^2 - x*(theta + 1/3)*(theta + 2/3)",
        about: "2F1(1/3, 2/3; 1; x). Transcendental: for p > 3 the curvature is nilpotent and not zero.",
    },
    Example {
        name: "christol",
        definition: "theta^2*(theta - 2/3) - x*(theta + 1/9)*(theta + 4/9)*(theta + 5/9)",
        about: "Christol's 3F2(1/9, 4/9, 5/9; 1/3, 1; x). Transcendental: nilpotent and not zero for p > 3.",
    },
    Example {
        name: "kreweras",
        definition: "theta*(theta + 1/2)*(theta + 1) - 27*x*(theta + 1/3)*(theta + 2/3)*(theta + 1)",
        about: "Kreweras's excursions 1, 2, 16, 192: 3F2(1/3, 2/3, 1; 3/2, 2; 27x). Zero curvature for p > 3.",
    },
    Example {
        name: "gessel",
        definition: "theta*(theta + 2/3)*(theta + 1) - 16*x*(theta + 5/6)*(theta + 1/2)*(theta + 1)",
        about: "Gessel's excursions 1, 2, 11, 85: 3F2(5/6, 1/2, 1; 5/3, 2; 16x). Zero curvature for p > 5.",
    },
];
