# Generated from the declarations of the builtins. To refresh: python write_stub.py

from typing import Any, Literal

__all__ = [
    "order",
    "degree",
    "leading",
    "coeffs",
    "numerator",
    "denominator",
    "monic",
    "primitive",
    "rdiv",
    "ldiv",
    "apply",
    "diff",
    "subs",
    "coeff",
    "polynomial",
    "series",
    "valuation",
    "modulus",
    "lift",
    "O",
    "precision",
    "truncate",
    "integral",
    "exp",
    "log",
    "sqrt",
    "reversion",
    "curvature",
    "curvature_at",
    "curvature_trace",
    "curvature_charpoly",
    "curvature_rank",
    "is_nilpotent",
    "has_zero_curvature",
    "is_log_derivative",
    "pth_root",
    "eigenring",
    "eigenring_dim",
    "second_order",
    "has_solutions",
    "solution_dim",
    "solutions",
    "polynomial_solutions",
    "rational_solutions",
    "particular_solution",
    "hyperexponential_solutions",
    "series_solutions",
    "wronskian",
    "terms",
    "term",
    "guess",
    "guess_algebraic",
    "guess_recurrence",
    "annihilator",
    "recurrence",
    "sweep",
    "sweep_terms",
    "plot",
    "is_partial",
    "as_sweep",
    "read_sweep",
    "example",
    "examples",
    "operator",
    "adjoint",
    "translate",
    "pullback",
    "euler",
    "hypergeometric",
    "any_variable",
    "gcrd",
    "xgcrd",
    "lclm",
    "symmetric_product",
    "symmetric_power",
    "exterior_power",
    "gauge",
    "hadamard_product",
    "desingularize",
    "reconstruct",
    "factor",
    "right_factor",
    "is_irreducible",
    "decompose",
    "minimal_operator",
    "homomorphisms",
    "curvature_invariants",
    "is_equivalent",
    "roots",
    "is_algebraic",
    "minimal_polynomial",
    "indicial",
    "singularities",
    "local_solutions",
    "matrix",
    "identity",
    "companion",
    "transpose",
    "trace",
    "det",
    "inverse",
    "rank",
    "kernel",
    "charpoly",
    "len",
    "sum",
    "prod",
    "all",
    "any",
    "concat",
    "append",
    "sort",
    "reverse",
    "unique",
    "flatten",
    "max",
    "min",
    "primes",
    "next_prime",
    "is_prime",
    "irem",
    "iquo",
    "gcd",
    "lcm",
    "kronecker",
    "abs",
    "floor",
    "digits",
    "random",
    "factorial",
    "binomial",
    "read",
    "read_all",
    "read_matrix",
    "read_terms",
    "ode",
    "rec",
    "commutative",
    "from_latex",
    "load",
    "save",
    "export",
    "help",
    "vars",
    "print",
    "assert_",
    "explain",
    "time",
    "latex",
    "str",
    "lessons",
    "lesson",
]

def order(L: object) -> Any:
    """The highest power of D. It is -1 for zero.
    """

def degree(v: object) -> Any:
    """The degree in the variable. It is -1 for zero; for a fraction the larger of those of its
    two parts; for an operator the largest among its coefficients; for a characteristic
    polynomial that in T. A list or a matrix gives the degree of each entry.
    """

def leading(v: object) -> Any:
    """The coefficient of the highest power of D, of the variable, or of T.
    """

def coeffs(v: object) -> Any:
    """The coefficients, lowest first: in D for an operator, in the variable for a polynomial,
    in T for a characteristic polynomial. Those of a series run from x^0 to its precision,
    zeros included.
    """

def numerator(f: object) -> Any:
    """The numerator in lowest terms, over a monic denominator.
    """

def denominator(f: object) -> Any:
    """The monic denominator in lowest terms.
    """

def monic(v: object) -> Any:
    """An operator or a polynomial, divided on the left by its leading coefficient.
    """

def primitive(L: object) -> Any:
    """The left multiple of L with coprime polynomial coefficients. Over Q they have coprime
    integer coefficients and a positive leading one; modulo p the leading coefficient is
    monic. Inside `mod`, an L that cannot be reduced, or would vanish, is made primitive
    over Q first.
    """

def rdiv(A: object, B: object) -> Any:
    """Right division: [Q, R] with A == Q*B + R and R of lower order than B. Two polynomials
    divide as polynomials.
    """

def ldiv(A: object, B: object) -> Any:
    """Left division: [Q, R] with A == B*Q + R and R of lower order than B.
    """

def apply(L: object, f: object) -> Any:
    """The operator applied to a function or a series, or to each entry of a list or a matrix.
    For a named operator, L(f) does the same.
    """

def diff(f: object, k: object = ...) -> Any:
    """The derivative, or the k-th one. It goes entry by entry on a list or a matrix, and
    coefficient by coefficient on an operator.
    """

def subs(v: object, a: object) -> Any:
    """v with a in place of its variable, entry by entry on a list or a matrix. For a named v,
    v(a) does the same. A polynomial also takes an operator or a matrix.
    """

def coeff(v: object, k: object) -> Any:
    """The coefficient of the k-th power of D, of the variable, or of T. It is 0 past the end,
    but an error past the precision of a series.
    """

def polynomial(list: object) -> Any:
    """The polynomial in x with these coefficients, lowest first. It undoes `coeffs`: if some
    are functions, the polynomial is in T.
    """

def series(f: object, n: object) -> Any:
    """The expansion of a fraction at 0, cut before x^n. At a pole it starts with negative
    powers. It goes entry by entry on a list or a matrix. The result is exact: f + O(x^n) is
    a series that remembers its precision.
    """

def valuation(v: object, q: object) -> Any:
    """The exponent of q in v, negative if it divides the denominator. For a number v, q is an
    integer; for a function, q is a polynomial; for a series, its variable. For a polynomial
    over Q and an integer q, it is the least among the coefficients.
    """

def modulus(v: object) -> Any:
    """The prime that v lives modulo, or `none` over Q.
    """

def lift(v: object) -> Any:
    """The same value over Q, with coefficients from 0 to p - 1. A residue becomes an integer.
    It goes item by item on a list or a record.
    """

def O(power: object) -> Any:
    """The unknown terms from a power of the variable on: f + O(x^n) is a Laurent series, known
    before x^n. Arithmetic on series keeps the precision that is certain, and `==` compares
    what both sides know.
    """

def precision(f: object) -> Any:
    """The n of a series f + O(x^n). It is `none` for an exact function.
    """

def truncate(f: object) -> Any:
    """The known terms of a series, without the O: a polynomial, or a fraction if it has a
    pole.
    """

def integral(f: object) -> Any:
    """The integral of a series or a polynomial, with the constant term 0. A term in 1/x is an
    error, and so is a result that reaches x^p modulo p.
    """

def exp(f: object) -> Any:
    """The exponential of a series that vanishes at 0. Modulo p it ends where it would divide
    by p.
    """

def log(f: object) -> Any:
    """The logarithm of a series that starts with 1. Modulo p it ends where it would divide by
    p.
    """

def sqrt(f: object) -> Any:
    """The square root of a series whose first term is a square, which is f^(1/2). Its first
    coefficient is positive over Q, and the least residue modulo p.
    """

def reversion(f: object) -> Any:
    """The inverse of a series under composition: the g with f(g) == x. The first term of f
    must be a multiple of x.
    """

def curvature(L: object, method: Literal["auto", "division", "katz", "subquadratic", "series"] = ...) -> Any:
    """The p-curvature: entry (i, j) is the coefficient of D^i in D^(p+j) mod L. For a square
    matrix A it is that of D + A; for Y' = M*Y pass -M. The method is "auto", "division"
    (the definition), "katz", "subquadratic" or "series".

    `method` is one of "auto", "division", "katz", "subquadratic", "series".
    """

def curvature_at(L: object, a: object) -> Any:
    """The curvature at an ordinary point a, without the whole matrix.
    """

def curvature_trace(L: object) -> Any:
    """The trace of the curvature, a function of x^p, in any order. A square matrix A stands
    for D + A.
    """

def curvature_charpoly(L: object) -> Any:
    """The characteristic polynomial of the curvature. Its coefficients are functions of x^p. A
    square matrix A stands for D + A.
    """

def curvature_rank(L: object) -> Any:
    """The rank of the curvature: the order minus the dimension of the solutions. A square
    matrix A stands for D + A.
    """

def is_nilpotent(L: object) -> bool:
    """Whether the curvature is nilpotent. The answer is exact. A square matrix A stands for D
    + A.
    """

def has_zero_curvature(L: object) -> bool:
    """Whether the curvature is zero, so that L has a full basis of solutions. The answer is
    exact. A square matrix A stands for D + A.
    """

def is_log_derivative(u: object) -> bool:
    """Whether u is f'/f for a rational function f modulo p.
    """

def pth_root(c: object) -> Any:
    """The f with c = f(x^p), entry by entry on a list or a matrix. Such values are held by f,
    so a prime near 2^62 costs nothing.
    """

def eigenring(L: object) -> Any:
    """A basis over F_p(x^p) of the matrices B with B' = B*A - A*B, where A is the companion
    matrix.
    """

def eigenring_dim(L: object) -> Any:
    """The dimension of the eigenring over F_p(x^p).
    """

def second_order(L: object) -> Any:
    """What the eigenring says of the curvature, in order 2 and for odd p. The record has
    `gamma` and `beta`, the dimensions of the eigenring and of the solutions; `trace`;
    `candidates`, a list of matrices; and `status`: "exact", "two candidates", "up to a
    constant" or "undetermined".
    """

def has_solutions(L: object) -> bool:
    """Whether L has a rational solution modulo p, other than zero.
    """

def solution_dim(L: object) -> Any:
    """The dimension of the rational solutions over F_p(x^p). It is the order minus the rank of
    the curvature.
    """

def solutions(L: object) -> Any:
    """A basis of the solutions over F_p(x^p). They are monic polynomials by rising degree,
    each of least degree in its class of degrees modulo p.
    """

def polynomial_solutions(L: object, n: object = ..., small: object = ...) -> Any:
    """A basis of the polynomial solutions of degree at most n. They are monic, by rising
    degree, in reduced echelon form. Over Q there is no bound by default. Modulo p it is
    p*max(d, 1) - 1, or with `small = true` the degree that the exponents allow over Q.
    """

def rational_solutions(L: object, small: object = ...) -> Any:
    """A basis over Q of the rational solutions. For a matrix A, of the vectors with Y' + A*Y =
    0. An empty list proves that there is none. Modulo p it needs `small = true`.
    """

def particular_solution(L: object, f: object, small: object = ...) -> Any:
    """A fraction y with L(y) = f, or none if there is none. Modulo p it needs `small = true`.
    """

def hyperexponential_solutions(L: object, small: object = ...) -> Any:
    """Fractions u such that the exp(∫u) are a basis of the span of all such solutions. Each D
    - u is a right factor, and an empty list proves that there is none of order 1 over Q(x).
    Modulo p it needs `small = true`.
    """

def series_solutions(L: object, n: object) -> Any:
    """An echelon basis of the power series solutions at 0, cut before x^n. At an ordinary
    origin these are the r series x^i + O(x^r), and at a singular one there may be fewer.
    Modulo p, n is at most p, and only the equations on the first n coefficients count.
    """

def wronskian(list: object) -> Any:
    """The determinant of the functions and their derivatives. It is zero exactly when they are
    dependent over the constants.
    """

def terms(L: object, start: object, n: object, modulus: object = ...) -> Any:
    """The first n coefficients of the power series solution that begins with the list `start`.
    The origin may be singular. Modulo p it stops where the recurrence would divide by p.
    For L over Q and a prime power m, `modulus = m` gives the true terms as integers from 0
    to m - 1, also past those divisions.
    """

def term(L: object, start: object, n: object, modulus: object = ...) -> Any:
    """The coefficient of x^n alone, in the series of `terms`, and with the same `modulus`.
    """

def guess(a: object, order: object = ..., degree: object = ...) -> Any:
    """The primitive operator of least order that it finds to fit all terms of the list or
    series a, or none. A fit has at least 10 more equations than unknowns, and is still no
    proof. `order` and `degree` bound the systems that are tried.
    """

def guess_algebraic(a: object, order: object = ..., degree: object = ...) -> Any:
    """An irreducible polynomial in T that has the series of the list a as a root, as far as
    its terms tell, or none. It is a guess, as that of `guess` is. `order` bounds the degree
    in T, and `degree` that in x.
    """

def guess_recurrence(a: object, order: object = ..., degree: object = ...) -> Any:
    """The recurrence of least order that it finds to fit all terms of the list a, or none:
    coprime polynomials [c_0, …, c_s] in n, as `recurrence` gives them. It is a guess, as
    that of `guess` is. `order` bounds s, and `degree` the degree in n.
    """

def annihilator(P: object) -> Any:
    """The monic operator of least order that kills every root of a polynomial in T.
    """

def recurrence(L: object) -> Any:
    """Polynomials [c_0, …, c_s] in n, such that the sum of the c_i(n)*a(n + i) is zero for the
    coefficients a of every series solution. It declares n a variable, and leaves a binding
    of n alone.
    """

def sweep(L: object, primes: object, charpoly: object = ..., checkpoint: object = ...) -> Any:
    """The curvature of primitive(L), over Q, modulo each prime of a range or a list. A record
    has `p`, `solutions` (their dimension), and `curvature`: "zero", "nilpotent", "not
    nilpotent", or "bad prime" where the order drops, and the other fields are `none`.
    `charpoly = true` adds that field. An interrupted sweep holds the first primes, with no
    gap. `checkpoint` names a file that gets each row as it is found, and from which a later
    call goes on. A square matrix A stands for D + A, and a prime is bad where it divides a
    denominator.
    """

def sweep_terms(L: object, start: object, primes: object, index: object = ..., power: object = ...) -> Any:
    """For each prime p, one term of the series of `terms(L, start, n)`, over Q, modulo
    p^power. Its index is the value at x = p of `index`, which has degree 1. A record has
    `p` and `term`. The term is `none` where the index is no natural number, or where p
    divides its denominator.
    """

def plot(sweep: object) -> Any:
    """Draws a sweep as a grid of primes. export(S, "name.svg") writes the drawing to a file.
    """

def is_partial(sweep: object) -> bool:
    """Whether a sweep was interrupted before its last prime.
    """

def as_sweep(rows: object, partial: object = ...) -> Any:
    """Rows of sweeps as one sweep, which prints with its summary.
    """

def read_sweep(path: object) -> Any:
    """The sweep in a .csv, .json, .dfq or .tex file that `export` wrote. The file does not say
    whether it was partial.
    """

def example(name: object) -> Any:
    """A classical operator from the built-in catalogue, over Q.
    """

def examples() -> Any:
    """The catalogue as a table: each name, and why the operator matters.
    """

def operator(list: object) -> Any:
    """The operator with these coefficients of 1, D, D^2, and so on. It undoes `coeffs`. An
    item may itself be a list: the coefficients of a polynomial, lowest first.
    """

def adjoint(L: object) -> Any:
    """The adjoint: D becomes -D, and products reverse.
    """

def translate(L: object, a: object) -> Any:
    """L with x + a in place of x.
    """

def pullback(L: object, f: object) -> Any:
    """The primitive operator of the functions y(f(x)), for the solutions y of L and a fraction
    f. It is in the variable of f.
    """

def euler(L: object) -> Any:
    """The coefficients of x^r*L in powers of theta, lowest first.
    """

def hypergeometric(tops: object, bottoms: object) -> Any:
    """The hypergeometric operator theta*∏(theta + b - 1) - x*∏(theta + a), for a in tops and b
    in bottoms.
    """

def any_variable(L: object) -> Any:
    """L in whichever variable it meets, as `theta` is. `save` writes such values this way.
    """

def gcrd(A: object, B: object = ..., *more: object) -> Any:
    """The monic greatest common right divisor of two or more operators, or of a list. Its
    solutions are those that they all share.
    """

def xgcrd(A: object, B: object) -> Any:
    """[G, U, V], where G is gcrd(A, B) and G == U*A + V*B. U has the least order.
    """

def lclm(A: object, B: object = ..., *more: object) -> Any:
    """The monic least common left multiple of two or more operators, or of a list. Its
    solutions are the sums of theirs.
    """

def symmetric_product(A: object, B: object) -> Any:
    """The monic operator of least order that kills the products of the solutions of A and of
    B.
    """

def symmetric_power(L: object, k: object) -> Any:
    """The monic operator of least order that kills the products of k solutions of L.
    """

def exterior_power(L: object, k: object) -> Any:
    """The monic operator of least order that kills the Wronskians of k solutions of L.
    """

def gauge(L: object, R: object) -> Any:
    """The monic operator of least order that kills R(y) for every solution y of L.
    """

def hadamard_product(A: object, B: object) -> Any:
    """A primitive operator that kills the termwise product of any two power series solutions
    of A and of B. Its order need not be the least.
    """

def desingularize(L: object) -> Any:
    """A primitive left multiple of L whose leading coefficient has none of L's apparent
    singular points, and no new factor. Its order is one more than the largest exponent at
    those points.
    """

def reconstruct(images: object, integers: object = ...) -> Any:
    """The value over Q of least height that has this list of images modulo different primes,
    or none. It is a number, function, operator, matrix, series or list. Operators count up
    to a factor, and come out primitive. `integers = true` seeks only integers. Each
    coefficient needs 16 bits to spare, and the result is still a guess.
    """

def factor(v: object, small: object = ...) -> Any:
    """The irreducible factors, as records with `factor` and `power`. An operator gives monic
    factors that multiply, from left to right, to monic(L). Over Q each record also has
    `proved`: whether that factor is proved irreducible. Modulo p there are many
    factorizations, most of degree near p; small right factors are sought first, and `small
    = true` seeks only those that the image of an operator over Q can have. One case may be
    refused modulo p: p copies of a factor of degree 2 or more of the characteristic
    polynomial. A polynomial gives monic factors modulo p and primitive ones over Q; a
    polynomial in T is factored over F_p(x). An integer below 2^64 gives rising primes,
    without its sign. The factors of a denominator have negative powers.
    """

def right_factor(L: object, small: object = ...) -> Any:
    """A proper monic right factor of an operator, or `none` if there is none. Over Q, an
    answer that cannot be proved is an error. Modulo p a small one is sought first, and
    `small = true` seeks no other.
    """

def is_irreducible(v: object, small: object = ...) -> bool:
    """Whether v has exactly one irreducible factor, once. It takes what `factor` takes. The
    answer is exact, except with `small = true`. For an operator over Q, an answer that
    cannot be proved is an error.
    """

def decompose(L: object, small: object = ...) -> Any:
    """Monic operators by rising order, whose orders add up to that of L and whose `lclm` is
    monic(L). None splits further in that way. Modulo p it needs `small = true`.
    """

def minimal_operator(L: object, start: object, small: object = ...) -> Any:
    """The primitive operator of least order that kills the series of `terms(L, start, n)`. It
    is proved to be the least, or else an error. Modulo p it needs `small = true`.
    """

def homomorphisms(A: object, B: object, small: object = ...) -> Any:
    """A basis over Q of the operators R, of order below that of A, that take solutions of A to
    solutions of B. An empty list is a proof that there is none. Modulo p it needs `small =
    true`.
    """

def curvature_invariants(L: object) -> Any:
    """The invariant factors of the curvature: monic polynomials in T, each dividing the next,
    none constant. Their coefficients are functions of x^p, and their product is the
    characteristic polynomial.
    """

def is_equivalent(A: object, B: object, small: object = ...) -> bool:
    """Whether a gauge transformation over Q(x) or F_p(x) takes A to B. Modulo p that is so
    exactly when they have the same `curvature_invariants`; `small = true` admits only the
    transformations that the images of operators over Q can have.
    """

def roots(f: object) -> Any:
    """The distinct roots of a polynomial that lie in Q or F_p, rising. For a polynomial in T
    modulo p, those in F_p(x).
    """

def is_algebraic(L: object, start: object = ...) -> bool | None:
    """Whether every solution of L, or the series that begins with the list `start`, is
    algebraic. A note names the proof of true or false, and none means undecided. It always
    decides order 1, hypergeometric operators, and order 2 outside the dihedral case. It is
    for Q only.
    """

def minimal_polynomial(L: object, start: object) -> Any:
    """The irreducible polynomial in T of the series that begins with the list `start`, or none
    if none was found. It is proved, and written as `guess_algebraic` writes it. It is for Q
    only.
    """

def indicial(L: object, a: object) -> Any:
    """The monic indicial polynomial at the point a or at "infinity", written in the variable.
    Its roots are the exponents: the e such that a solution may start with (x - a)^e, or
    with (1/x)^e. For an irreducible polynomial a, it is the product of the indicial
    polynomials at all roots of a.
    """

def singularities(L: object, small: object = ...) -> Any:
    """A record for each irreducible factor of the leading coefficient of primitive(L), and for
    "infinity" if that is singular. It has the `point`; its `kind`, "apparent", "regular" or
    "irregular"; and the `exponents` that lie in Q or F_p, with repeats. A note names the
    other exponents. A point is apparent if power series make a basis of the solutions
    there. Modulo p they are cut before the power p. With small = true an operator modulo p
    is read as the image of one over Q, whose exponents are the fractions of least height.
    """

def local_solutions(L: object, a: object, n: object, small: object = ...) -> Any:
    """A basis of the formal solutions at a number, at "infinity", or at the roots of an
    irreducible polynomial. With z for x - `point`, or for 1/x, a record stands for
    exp(`exponential`) * z^`exponent` * sum of `series`[k] * log(z)^k/k!. The exponential
    and the series are functions of t, where t^`ramification` = z, written in the variable;
    each series is cut before t^n, and `precision` is n. If `field` is not `none`, it is an
    irreducible polynomial in T, the other fields are polynomials in that T, and the record
    stands for its conjugates too. Each solution has a leading monomial z^e * log(z)^k/k!
    that the others lack. They come by exponential, then by rising e and k. Modulo p it
    needs small = true.
    """

def matrix(rows: object) -> Any:
    """The matrix with these rows. M[i, j] is an entry and M[i] a row, from 0; a list
    multiplies it as a vector.
    """

def identity(n: object) -> Any:
    """The identity matrix of size n.
    """

def companion(L: object) -> Any:
    """The companion matrix: ones below the diagonal, and -l_i/l_r down the last column.
    """

def transpose(M: object) -> Any:
    """The transpose.
    """

def trace(M: object) -> Any:
    """The sum of the diagonal. For a curvature, `curvature_trace` needs no matrix.
    """

def det(M: object) -> Any:
    """The determinant.
    """

def inverse(M: object) -> Any:
    """The inverse of a square matrix, a function or a number. It is the same as M^-1.
    """

def rank(M: object) -> Any:
    """The rank over the rational functions. For a curvature, `curvature_rank` needs no matrix.
    """

def kernel(M: object) -> Any:
    """A basis of the vectors v with M*v zero, as a list of lists.
    """

def charpoly(M: object) -> Any:
    """The characteristic polynomial det(T - M). For a named one, c(a) puts a in place of T,
    and subs(c, a) in place of x.
    """

def len(list: object) -> Any:
    """The number of items of a list, of rows of a matrix, of fields of a record, or of
    characters of a string.
    """

def sum(list: object, **names: object) -> Any:
    """The sum of the items; 0 for none.

    `list` may be a string in the language of dfq. Further keywords give values to the names
    in it.
    """

def prod(list: object) -> Any:
    """The product of the items, from left to right; 1 for none.
    """

def all(list: object) -> Any:
    """Whether every item is true.
    """

def any(list: object) -> Any:
    """Whether some item is true.
    """

def concat(*lists: object) -> Any:
    """The lists one after the other.
    """

def append(list: object, item: object) -> Any:
    """A new list, with one more item at the end.
    """

def sort(list: object) -> Any:
    """Numbers or strings in rising order. Lists are compared item by item.
    """

def reverse(list: object) -> Any:
    """The items from last to first.
    """

def unique(list: object) -> Any:
    """The items in their order, without those that equal an earlier one.
    """

def flatten(list: object) -> Any:
    """The list with each inner list replaced by its items. It undoes one level. A matrix gives
    its entries, row after row.
    """

def max(*numbers: object) -> Any:
    """The largest of several numbers, or of a list of them.
    """

def min(*numbers: object) -> Any:
    """The least of several numbers, or of a list of them.
    """

def primes(range: object) -> Any:
    """The primes in a range a..b, both ends included.
    """

def next_prime(n: object) -> Any:
    """The least prime above n, if that is below 2^64.
    """

def is_prime(n: object) -> bool:
    """Whether n, below 2^64, is prime. The test is deterministic.
    """

def irem(a: object, n: object) -> Any:
    """The integer from 0 to |n| - 1 that is congruent to a. It is a true integer inside any
    `mod`.
    """

def iquo(a: object, n: object) -> Any:
    """The integer quotient, with a == iquo(a, n)*n + irem(a, n). For a positive n it rounds
    down.
    """

def gcd(a: object, b: object = ...) -> Any:
    """The greatest common divisor of two integers, or the monic one of two polynomials, or
    that of a list. For operators see `gcrd`.
    """

def lcm(a: object, b: object = ...) -> Any:
    """The least common multiple of two integers, or the monic one of two polynomials, or that
    of a list. For operators see `lclm`.
    """

def kronecker(a: object, n: object) -> Any:
    """The Kronecker symbol (a/n). For an odd prime n it is 1 for a square, -1 for a non-square
    and 0 for a multiple of n.
    """

def abs(a: object) -> Any:
    """The absolute value of a rational number, item by item on a list.
    """

def floor(a: object) -> Any:
    """The largest integer that is at most a, item by item on a list.
    """

def digits(n: object, base: object = ...) -> Any:
    """The digits of |n|, lowest first as in `coeffs`, in base 10 or the given one. Zero has
    none. PARI/GP and Mathematica list them highest first.
    """

def random(choices: object, seed: object = ...) -> Any:
    """An item of a range or a list, each as likely. The draws repeat from run to run; `seed`
    starts another sequence.
    """

def factorial(n: object) -> Any:
    """The product 1*2*…*n. Inside `mod p` a large one is computed modulo p.
    """

def binomial(n: object, k: object) -> Any:
    """The binomial coefficient n*(n - 1)*…*(n - k + 1)/k!, for a rational n. It is 0 for a
    negative k. Inside `mod p` a large one is computed modulo p, by Lucas's theorem.
    """

def read(path: object, name: object = ..., product: Literal["composed", "commutative"] = ..., names: object = ..., layout: Literal["lines", "joined"] = ...) -> Any:
    """One operator from a data file of Sage, Maple, Mathematica, Magma or the like. The file
    holds bare expressions, assignments, labelled lines, lists of operators or of
    coefficients, equations or recurrences. Reading it runs nothing, and obeys the ring that
    it declares. `names` says what its own names stand for. What has two readings is
    refused, until `product` or `layout` says which is meant.

    `product` is one of "composed", "commutative".

    `layout` is one of "lines", "joined".
    """

def read_all(path: object, product: Literal["composed", "commutative"] = ..., names: object = ..., layout: Literal["lines", "joined"] = ...) -> Any:
    """Every operator of a data file, as records `name`, `operator`. One with no label is named
    by its position, from 1.

    `product` is one of "composed", "commutative".

    `layout` is one of "lines", "joined".
    """

def read_matrix(path: object, name: object = ..., product: Literal["composed", "commutative"] = ..., names: object = ..., layout: Literal["lines", "joined"] = ...) -> Any:
    """One matrix from a data file, as Mathematica, Maple, Sage or PARI writes it, or as
    `export` does. It takes the options of `read`, so `names` gives a parameter its value.
    For a system Y' = MY, pass -M to `curvature`.

    `product` is one of "composed", "commutative".

    `layout` is one of "lines", "joined".
    """

def read_terms(path: object, column: object = ..., index: object = ..., layout: Literal["lines", "joined"] = ...) -> Any:
    """The terms of a sequence, from a file. It holds a table such as an OEIS b-file, whose
    indices are exponents; an OEIS entry; numbers between commas, blanks or line ends, in
    brackets or not; or a series that ends in its O(x^n). Of two columns, the first is the
    index. In a wider table `column` names the terms and `index` their indices, by header or
    by position from 0. `layout = "joined"` says that the lines are one list.

    `layout` is one of "lines", "joined".
    """

def ode(e: object, **names: object) -> Any:
    """The operator of a linear differential equation in one unknown of any name. Derivatives
    read as in Maple, Mathematica, Sage, SymPy or a paper: y'', y^(4), dy/dx, diff(y(x),
    x$2), (D@@2)(y)(x), D[y[x], {x, 2}] or y(x).diff(x, 2). The two sides are joined by = or
    ==, or there is one side. A right side that is a fraction gives the operator of the next
    order that kills the solutions.

    `e` may be a string in the language of dfq. Further keywords give values to the names in
    it.
    """

def rec(e: object, range: object = ..., **names: object) -> Any:
    """A primitive operator that kills the series of every solution of a linear recurrence. Its
    two names are unknowns, whatever they are bound to, and its right side may be a
    fraction. It holds in the `range`, such as n >= 1, or after the initial values in {e,
    a(1) = 1}, or else from the least n ≥ 0 at which no index is negative. The terms before
    are free, which can raise the order.

    `e` may be a string in the language of dfq. Further keywords give values to the names in
    it.

    `range` may be a string in the language of dfq. Further keywords give values to the
    names in it.
    """

def commutative(e: object, **names: object) -> Any:
    """Reads e with x and D commuting, coefficients to the left, as Maple prints operators.
    With theta in e, or a name for it, x commutes with that.

    `e` may be a string in the language of dfq. Further keywords give values to the names in
    it.
    """

def from_latex(text: object, product: Literal["composed", "commutative"] = ..., names: object = ...) -> Any:
    """The value that a LaTeX formula shows, or the operator of an equation. It reads what
    `latex` writes. Products compose unless `product` says otherwise, and `names` says what
    other letters stand for.

    `product` is one of "composed", "commutative".
    """

def load(path: object) -> Any:
    """Runs a script in this session. A file that `save` wrote restores its bindings, all of
    them or none.
    """

def save(path: object) -> Any:
    """Writes every binding, functions and variables included, as a script that `load`
    restores. The file is written whole or not at all.
    """

def export(v: object, path: object) -> Any:
    """Writes a value to a file, whole or not at all. The format follows the extension: .dfq,
    .tex, .json, .csv for a table, or .svg for a sweep.
    """

def help(name: object = ..., **names: object) -> Any:
    """Lists the functions, or explains a function, a subject or a part of the language.
    `?name` does the same. Other words are searched for in the help, in the theorems of the
    paper, and among the names of Maple and Sage.

    `name` may be a string in the language of dfq. Further keywords give values to the names
    in it.
    """

def vars() -> Any:
    """Lists the bound names with their types, sizes and primes.
    """

def print(*values: object) -> Any:
    """Prints its arguments on one line, strings without their quotes.
    """

def assert_(condition: object, text: object = ...) -> Any:
    """Stops the script unless the condition holds. The error carries the text.
    """

def explain(call: object, **names: object) -> Any:
    """Runs a call and shows the algorithm chosen, why, its steps and its time. For a small
    input it also shows the values on the way.

    `call` may be a string in the language of dfq. Further keywords give values to the names
    in it.
    """

def time(e: object, **names: object) -> Any:
    """The value of e, with a note of the time it took.

    `e` may be a string in the language of dfq. Further keywords give values to the names in
    it.
    """

def latex(v: object) -> Any:
    """The LaTeX of a value, as a string.
    """

def str(v: object) -> Any:
    """The plain form of a value, as a string. A string stays as it is.
    """

def lessons() -> Any:
    """The table of the built-in lessons.
    """

def lesson(n: object) -> Any:
    """Runs a lesson, counted from 1. Its names stay bound afterwards, unless you have bound
    them yourself.
    """
