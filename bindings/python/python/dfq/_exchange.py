"""Values taken apart into coefficients, and put together from them, for other systems."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from . import _functions, _native
from ._value import Value, symbol, var

Coefficients = Sequence[int | Fraction]


def fraction(top: Coefficients, bottom: Coefficients, variable: str, prime: int) -> Value:
    """The quotient of two polynomials. A prime of 0 stands for Q."""

    def polynomial(coefficients: Coefficients) -> Any:
        in_x = _functions.polynomial(coefficients)
        if prime:
            in_x = _native.evaluate("f mod p", ["f", "p"], [in_x, prime], False)
        return in_x if variable == "x" else _functions.subs(in_x, var(variable))

    quotient: Value = polynomial(top) / polynomial(bottom)
    return quotient


def operator(coefficients: Sequence[Value], scale: Value, variable: str) -> Value:
    """The sum of c_i·δ^i, for the derivation δ = scale·D."""
    return _sum_of_powers(coefficients, scale * symbol(f"D{variable}", variable))


def series(known: Value, variable: str, precision: int | None) -> Value:
    """A function that is known before this power of the variable, or exactly for `None`."""
    if precision is None:
        return known
    cut: Value = known + _functions.O(var(variable) ** precision)
    return cut


def polynomial_in_t(coefficients: Sequence[object]) -> Value:
    """The sum of c_i·T^i."""
    return _sum_of_powers(coefficients, symbol("T"))


def _sum_of_powers(coefficients: Sequence[object], base: Value) -> Value:
    total: Value = 0 * base
    for coefficient in reversed(coefficients):
        total = total * base + coefficient
    return total


def parts(function: object) -> tuple[Coefficients, Coefficients]:
    """The coefficients of the numerator and of the denominator, lowest first."""
    top = _functions.coeffs(_functions.lift(_functions.numerator(function)))
    bottom = _functions.coeffs(_functions.lift(_functions.denominator(function)))
    return top, bottom


def rows(matrix: Value) -> list[list[object]]:
    listed: list[list[object]] = _native.evaluate(
        "[M[i] for i in 0..len(M) - 1]", ["M"], [matrix], False
    )
    return listed
