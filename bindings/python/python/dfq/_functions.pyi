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
    "series_solutions",
    "wronskian",
    "guess",
    "guess_algebraic",
    "recurrence",
    "sweep",
    "plot",
    "is_partial",
    "as_sweep",
    "example",
    "examples",
    "gcrd",
    "lclm",
    "adjoint",
    "translate",
    "euler",
    "symmetric_product",
    "symmetric_power",
    "indicial",
    "hypergeometric",
    "ode",
    "commutative",
    "any_variable",
    "matrix",
    "identity",
    "companion",
    "transpose",
    "trace",
    "det",
    "rank",
    "kernel",
    "charpoly",
    "len",
    "sum",
    "prod",
    "all",
    "any",
    "concat",
    "max",
    "min",
    "primes",
    "next_prime",
    "is_prime",
    "irem",
    "lift",
    "gcd",
    "factorial",
    "binomial",
    "read",
    "read_all",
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
    in T for a characteristic polynomial.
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
    monic.
    """

def rdiv(A: object, B: object) -> Any:
    """Right division: [Q, R] with A == Q*B + R and R of lower order than B. Two polynomials
    divide as polynomials.
    """

def ldiv(A: object, B: object) -> Any:
    """Left division: [Q, R] with A == B*Q + R and R of lower order than B.
    """

def apply(L: object, f: object) -> Any:
    """The operator applied to a function, or to each entry of a list or a matrix. For a named
    operator, L(f) does the same.
    """

def diff(f: object, k: object = ...) -> Any:
    """The derivative, or the k-th one. It goes entry by entry on a list or a matrix, and
    coefficient by coefficient on an operator.
    """

def subs(v: object, a: object) -> Any:
    """v with a in place of its variable, entry by entry on a list or a matrix. For a named v,
    v(a) does the same. A polynomial also takes an operator or a matrix.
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
    """The trace of the curvature, a function of x^p, in any order.
    """

def curvature_charpoly(L: object) -> Any:
    """The characteristic polynomial of the curvature. Its coefficients are functions of x^p.
    """

def curvature_rank(L: object) -> Any:
    """The rank of the curvature: the order minus the dimension of the solutions.
    """

def is_nilpotent(L: object) -> bool:
    """Whether the curvature is nilpotent. The answer is exact.
    """

def has_zero_curvature(L: object) -> bool:
    """Whether the curvature is zero, so that L has a full basis of solutions. The answer is
    exact.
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

def polynomial_solutions(L: object, n: object = ...) -> Any:
    """A basis over F_p of the polynomial solutions of degree at most n. By default n is
    p*max(d, 1) - 1.
    """

def series_solutions(L: object, n: object) -> Any:
    """At an ordinary origin, the r series solutions x^i + O(x^r), cut before x^n. Modulo p, n
    is at most p.
    """

def wronskian(list: object) -> Any:
    """The determinant of the functions and their derivatives. It is zero exactly when they are
    dependent over the constants.
    """

def guess(a: object, order: object = ..., degree: object = ...) -> Any:
    """The primitive operator of least order that it finds to fit all terms of the list a, or
    none. A fit has at least 10 more equations than unknowns, and is still no proof. `order`
    and `degree` bound the systems that are tried.
    """

def guess_algebraic(a: object, order: object = ..., degree: object = ...) -> Any:
    """An irreducible polynomial in T that has the series of the list a as a root, as far as
    its terms tell, or none. It is a guess, as that of `guess` is. `order` bounds the degree
    in T, and `degree` that in x.
    """

def recurrence(L: object) -> Any:
    """Polynomials [c_0, …, c_s] in n, such that the sum of the c_i(n)*a(n + i) is zero for the
    coefficients a of every series solution.
    """

def sweep(L: object, primes: object, charpoly: object = ...) -> Any:
    """The curvature of primitive(L), over Q, modulo each prime of a range or a list. A record
    has `p`, `solutions` (their dimension), and `curvature`: "zero", "nilpotent", "not
    nilpotent", or "bad prime" where the order drops, and the other fields are `none`.
    `charpoly = true` adds that field. An interrupted sweep keeps the primes it finished.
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

def example(name: object) -> Any:
    """A classical operator from the built-in catalogue, over Q.
    """

def examples() -> Any:
    """The catalogue as a table: each name, and why the operator matters.
    """

def gcrd(A: object, B: object) -> Any:
    """The monic greatest common right divisor. Its solutions are those that A and B share.
    """

def lclm(A: object, B: object) -> Any:
    """The monic least common left multiple. Its solutions are the sums of those of A and of B.
    """

def adjoint(L: object) -> Any:
    """The adjoint: D becomes -D, and products reverse.
    """

def translate(L: object, a: object) -> Any:
    """L with x + a in place of x.
    """

def euler(L: object) -> Any:
    """The coefficients of x^r*L in powers of theta, lowest first.
    """

def symmetric_product(A: object, B: object) -> Any:
    """The monic operator of least order that kills the products of the solutions of A and of
    B.
    """

def symmetric_power(L: object, k: object) -> Any:
    """The monic operator of least order that kills the products of k solutions of L.
    """

def indicial(L: object, a: object) -> Any:
    """The monic indicial polynomial at the point a, written in the variable. Its roots are the
    exponents there.
    """

def hypergeometric(tops: object, bottoms: object) -> Any:
    """The hypergeometric operator theta*∏(theta + b - 1) - x*∏(theta + a), for a in tops and b
    in bottoms.
    """

def ode(e: object, **names: object) -> Any:
    """The operator of a linear homogeneous equation in y. Derivatives read y'', y''[x],
    diff(y(x), x$2) or nested diff; the two sides are joined by = or ==, or there is one
    side.

    `e` may be a string in the language of dfq. Further keywords give values to the names in
    it.
    """

def commutative(e: object, **names: object) -> Any:
    """Reads e with x and D commuting, coefficients to the left, as Maple prints operators.
    With theta in e, x commutes with that.

    `e` may be a string in the language of dfq. Further keywords give values to the names in
    it.
    """

def any_variable(L: object) -> Any:
    """L in whichever variable it meets, as `theta` is. `save` writes such values this way.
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
    """The integer from 0 to |n| - 1 that is congruent to a. Unlike `mod` it takes any n but
    zero.
    """

def lift(a: object) -> Any:
    """The integer from 0 to p - 1 in the class of a residue, item by item on a list.
    """

def gcd(a: object, b: object) -> Any:
    """The greatest common divisor of two integers, or the monic one of two polynomials. For
    operators see `gcrd`.
    """

def factorial(n: object) -> Any:
    """The product 1*2*…*n.
    """

def binomial(n: object, k: object) -> Any:
    """The binomial coefficient n*(n - 1)*…*(n - k + 1)/k!, for a rational n. It is 0 for a
    negative k.
    """

def read(path: object, name: object = ..., product: Literal["composed", "commutative"] = ...) -> Any:
    """One operator from a data file, as Maple or Sage prints it. The file holds a bare
    expression, assignments, `'label', expr` lines, or `# label` lines above expressions,
    and reading it runs nothing. Where its composed and its commutative reading differ,
    `product` must say which is meant.

    `product` is one of "composed", "commutative".
    """

def read_all(path: object, product: Literal["composed", "commutative"] = ...) -> Any:
    """Every operator of a data file, as records `name`, `operator`. One with no label is named
    by its position, from 1.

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
    `?name` does the same.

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

def lessons() -> Any:
    """The table of the built-in lessons.
    """

def lesson(n: object) -> Any:
    """Runs a lesson, counted from 1. It leaves your bindings alone.
    """
