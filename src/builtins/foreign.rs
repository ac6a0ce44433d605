//! The names of other systems, and what dfq has for them. Errors, `help` and the table in
//! `docs/maple-sage.md` all come from here.

/// One job, under the names that other systems give it. Each list is separated by blanks.
pub struct Counterpart {
    /// In Maple, with DEtools and gfun.
    pub maple: &'static str,
    /// In Sage, with ore_algebra, and in Python.
    pub sage: &'static str,
    /// In PARI/GP and Mathematica.
    pub others: &'static str,
    pub ours: &'static str,
    /// How ours differs, if it does.
    pub difference: &'static str,
}

const fn row(
    [maple, sage, others]: [&'static str; 3],
    ours: &'static str,
    difference: &'static str,
) -> Counterpart {
    Counterpart {
        maple,
        sage,
        others,
        ours,
        difference,
    }
}

#[rustfmt::skip]
pub static COUNTERPARTS: &[Counterpart] = &[
    row(["", "p_curvature", "pcurvature p_curv"], "curvature(L)", "Sage's hypergeometric `p_curvature` is its transpose"),
    row(["mult", "", ""], "A*B", ""),
    row(["rightdivision", "quo_rem right_quo_rem right_divide", "divrem"], "rdiv(A, B)", "for integers see `iquo` and `irem`"),
    row(["quo", "", ""], "rdiv(A, B)[0]", "for integers see `iquo`"),
    row(["leftdivision", "left_quo_rem left_divide", ""], "ldiv(A, B)", ""),
    row(["rem", "right_mod", ""], "A mod B", "for integers see `irem`"),
    row(["GCRD", "right_gcd", ""], "gcrd(A, B)", "it is monic"),
    row(["", "right_xgcd", ""], "xgcrd(A, B)", ""),
    row(["LCLM", "left_lcm", ""], "lclm(A, B)", "it is monic, and `primitive` clears its denominators"),
    row(["modp", "GF FiniteField change_ring", ""], "L mod p", "p is a prime, not a prime power, and `lift` gives integers back"),
    row(["de2diffop", "", "diffop"], "ode(x*y'' + y)", ""),
    row(["diffop2de", "", ""], "apply(L, f)", "f is a given fraction or series, not an unknown function"),
    row(["adjoint", "adjoint", ""], "adjoint(L)", "Maple's has a factor (-1)^order, and ore_algebra's sends x to -x"),
    row(["primpart", "normalize", ""], "primitive(L)", "over Q its coefficients are coprime integers"),
    row(["", "to_T to_theta", ""], "euler(L)", "it lists the coefficients of x^r*L, where `to_T` rewrites L itself"),
    row(["", "companion_matrix", "CompanionMatrix"], "companion(L)", "ore_algebra's `companion_matrix` is its transpose"),
    row(["exterior_power", "", ""], "exterior_power(L, k)", "it is monic"),
    row(["", "annihilator_of_associate", ""], "gauge(L, R)", "it is monic"),
    row(["algebraicsubs", "annihilator_of_composition", ""], "pullback(L, f)", "f is a fraction, not an algebraic function"),
    row(["hadamardproduct", "", "serconvol"], "hadamard_product(A, B)", "it takes and gives operators, with no initial values"),
    row(["Desingularize", "desingularize", ""], "desingularize(L)", ""),

    row(["polysols PolynomialSolutions", "", ""], "polynomial_solutions(L)", "modulo p, where x^p is a constant, there are more than over Q"),
    row(["ratsols RationalSolutions RationalSolution", "", ""], "rational_solutions(L)", "a matrix A stands for Y' + A*Y = 0; modulo p see `solutions`"),
    row(["particularsol", "", ""], "particular_solution(L, f)", "it finds a fraction, or proves that there is none"),
    row(["expsols", "", ""], "hyperexponential_solutions(L)", "it gives the u of each solution exp(∫u), and only those in Q(x)"),
    row(["dsolve", "desolve", ""], "hyperexponential_solutions(L)", "for other kinds see `rational_solutions`, `local_solutions` and `is_algebraic`"),
    row(["", "power_series_solutions", ""], "series_solutions(L, n)", "it gives polynomials, cut before x^n"),
    row(["formal_sol", "generalized_series_solutions local_basis_expansions", "AsymptoticDSolveValue"], "local_solutions(L, a, n)",
        "it gives records, and one record stands for its conjugates too"),
    row(["gen_exp", "local_basis_monomials", ""], "local_solutions(L, a, 1)", "see the fields `exponential` and `exponent`"),
    row(["indicialeq", "indicial_polynomial", ""], "indicial(L, a)", "it is monic; at the roots of a polynomial it gives the product over all of them; at infinity its roots are exponents of 1/x, so those of ore_algebra, which are exponents of x, have the opposite sign"),
    row(["regularsp", "", ""], "singularities(L)", "it lists the points of every kind, with their exponents"),

    row(["DFactor factors ifactor ifactors", "", "FactorInteger"], "factor(L)", "it gives records; operators are factored over Q(x) or F_p(x), with no algebraic numbers"),
    row(["irreduc", "", "polisirreducible IrreduciblePolynomialQ"], "is_irreducible(v)", ""),
    row(["DFactorLCLM", "", ""], "decompose(L)", ""),
    row(["Homomorphisms", "", ""], "homomorphisms(A, B)", "`is_equivalent` says whether one of them is invertible"),
    row(["minimizediffeq", "", ""], "minimal_operator(L, start)", "`start` lists the first coefficients of the series"),
    row(["istranscendental", "", ""], "is_algebraic(L, start)", "it answers the opposite question, or gives `none` if that is undecided"),
    row(["diffeqtoalgeq", "", ""], "minimal_polynomial(L, start)", "the polynomial is in T"),

    row(["listtodiffeq seriestodiffeq", "guess_deq", "serdiffdep"], "guess(a)", "it gives an operator, with no initial values"),
    row(["listtorec seriestorec", "guess_rec", "FindSequenceFunction"], "guess_recurrence(a)", "it lists the coefficients of a(n), a(n + 1), and so on"),
    row(["listtoalgeq seriestoalgeq", "guess_alg", "seralgdep"], "guess_algebraic(a)", "the polynomial is in T"),
    row(["algeqtodiffeq", "", ""], "annihilator(P)", "P is a polynomial in T, and the operator is monic"),
    row(["diffeqtorec", "to_S", ""], "recurrence(L)", "it lists the coefficients of a(n), a(n + 1), and so on"),
    row(["rectodiffeq", "to_D", ""], "rec((n + 1)*a(n + 1) = a(n))", ""),
    row(["rectoproc", "to_list", "RecurrenceTable"], "terms(L, start, n)", "L is the differential operator, which `rec` makes of a recurrence"),
    row(["nth_term", "", ""], "term(L, start, n)", "L is the differential operator, which `rec` makes of a recurrence"),
    row(["chrem", "crt CRT_list", "chinese ChineseRemainder"], "reconstruct(images, integers = true)", "the images are values modulo primes; it gives the integers of least size, if bits are left to spare"),
    row(["iratrecon", "rational_reconstruction", "bestappr"], "reconstruct(images)", "the images are values modulo primes, and bits must be left to spare"),

    row(["taylor", "add_bigoh", "Ser"], "f + O(x^n)", "it expands a fraction at 0"),
    row(["ln", "", ""], "log(f)", "f is a series"),
    row(["int", "integrate", "intformal"], "integral(f)", "f is a series or a polynomial"),
    row(["", "", "serreverse InverseSeries"], "reversion(f)", ""),
    row(["", "prec", "serprec"], "precision(f)", ""),
    row(["listtoseries", "", ""], "polynomial(a) + O(x^len(a))", ""),
    row(["seriestolist", "coefficients padded_list", "Vecrev CoefficientList"], "coeffs(v)", "it lists them lowest first, and keeps the zeros that Sage's `coefficients` drops"),

    row(["solve roots", "", "polroots polrootsmod"], "roots(f)", "it gives each root in Q or F_p once, and no others"),
    row(["lcoeff", "leading_coefficient", "pollead"], "leading(L)", ""),
    row(["", "coefficient", "polcoef polcoeff SeriesCoefficient"], "coeff(v, k)", ""),
    row(["numer", "", ""], "numerator(f)", "the denominator of a function is monic"),
    row(["denom", "", ""], "denominator(f)", "that of a function is monic"),
    row(["", "", "deg poldegree"], "degree(v)", "it is -1 for zero"),
    row(["", "derivative", "deriv"], "diff(f)", ""),
    row(["eval", "substitute", "subst"], "subs(v, a)", "the value comes first, and the variable is not named"),
    row(["Determinant", "determinant", "matdet"], "det(M)", ""),
    row(["CharacteristicPolynomial", "characteristic_polynomial", ""], "charpoly(M)", "it is det(T - M), where Mathematica takes det(M - T)"),
    row(["NullSpace", "kernel right_kernel", "matker"], "kernel(M)", "it lists vectors v with M*v == 0, where Sage's `kernel` is the left one"),
    row(["IdentityMatrix", "identity_matrix", "matid"], "identity(n)", ""),
    row(["MatrixInverse", "", ""], "inverse(M)", ""),

    row(["nops numelems", "", "length"], "len(v)", ""),
    row(["nextprime", "", ""], "next_prime(n)", "it is above n, where PARI/GP's may be n itself"),
    row(["isprime", "", "PrimeQ"], "is_prime(n)", ""),
    row(["", "prime_range", ""], "primes(a..b)", "it includes b, which Sage's `prime_range` leaves out"),
    row(["", "range srange", ""], "a..b", "it includes b, which Python's `range` leaves out"),
    row(["seq map", "", "vector Table"], "[e for k in a..b]", "its indices start at 0"),
    row(["add", "", ""], "sum([e for k in a..b])", ""),
    row(["mul product", "", ""], "prod([e for k in a..b])", ""),
    row(["igcd", "", ""], "gcd(a, b)", ""),
    row(["ilcm", "", ""], "lcm(a, b)", ""),
    row(["", "legendre_symbol jacobi_symbol kronecker_symbol", "JacobiSymbol"], "kronecker(a, n)", ""),
    row(["ceil", "", "Ceiling"], "-floor(-a)", ""),
    row(["", "sorted", "vecsort"], "sort(v)", ""),
    row(["", "reversed", ""], "reverse(v)", ""),
    row(["", "set", ""], "unique(v)", "it is a list, in the order of v"),
    row(["member", "", ""], "a in v", ""),
    row(["rand", "randint", ""], "random(a..b)", "its draws repeat from run to run"),
    row(["randomize", "seed set_random_seed", "setrand"], "random(a..b, seed = n)", ""),
    row(["", "True", ""], "true", ""),
    row(["", "False", ""], "false", ""),
    row(["NULL", "None", ""], "none", ""),
];

impl Counterpart {
    /// The row of a name, in any case.
    pub fn of(name: &str) -> Option<&'static Counterpart> {
        COUNTERPARTS
            .iter()
            .find(|row| row.names().any(|theirs| theirs.eq_ignore_ascii_case(name)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.maple, self.sage, self.others]
            .into_iter()
            .flat_map(str::split_whitespace)
    }

    /// The name of the builtin that ours starts with, if it starts with a call.
    pub fn function(&self) -> Option<&'static str> {
        let (name, _) = self.ours.split_once('(')?;
        name.rsplit([' ', '-']).next()
    }
}
