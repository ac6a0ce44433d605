"""From SymPy and back."""

from fractions import Fraction
from typing import Any

import sympy
from sympy.holonomic import DifferentialOperator, DifferentialOperators
from sympy.polys.domains.modularinteger import ModularInteger

from . import _exchange, _functions, _native
from ._value import Value


def _function(expression: Any, variable: Any, prime: int) -> Value:
    def numbers(polynomial: Any) -> _exchange.Coefficients:
        listed = sympy.Poly(polynomial, variable).all_coeffs()[::-1]
        if not all(c.is_Rational for c in listed):
            raise TypeError(f"dfq needs rational coefficients, and {polynomial} has others")
        return [Fraction(c.p, c.q) for c in listed]

    if not expression.is_rational_function(variable):
        raise TypeError(f"dfq has rational functions only, and {expression} is none")
    top, bottom = expression.as_numer_denom()
    return _exchange.fraction(numbers(top), numbers(bottom), variable.name, prime)


def from_sympy(value: Any) -> object:
    if isinstance(value, DifferentialOperator):
        base = value.parent.base
        prime = int(base.dom.characteristic())
        parts = [_function(base.to_sympy(c), value.x, prime) for c in value.listofpoly]
        return _exchange.operator(parts, _function(sympy.S.One, value.x, prime), value.x.name)
    if isinstance(value, sympy.MatrixBase):
        return _functions.matrix(value.tolist())
    if isinstance(value, ModularInteger) and sympy.isprime(int(value.mod)):
        return _native.evaluate("a mod p", ["a", "p"], [int(value), int(value.mod)], False)
    if isinstance(value, sympy.Poly):
        return _expression(value.as_expr(), value.gens, _characteristic(value.domain))
    if isinstance(value, sympy.Expr) and value.getO():
        return _series(value)
    if isinstance(value, sympy.Expr):
        return _expression(value, (), 0)
    raise TypeError(f"dfq takes operators and rational functions of one variable, not {value}")


def _series(series: Any) -> Value:
    order = series.getO()
    if order.point == (0,):
        [variable] = order.variables
        factor, precision = order.expr.as_coeff_exponent(variable)
        if factor == 1 and precision.is_Integer:
            known = _function(series.removeO(), variable, 0)
            return _exchange.series(known, variable.name, int(precision))
    raise TypeError(f"dfq takes series at 0 that end in a whole power, not in {order}")


def _characteristic(domain: Any) -> int:
    return _characteristic(domain.dom) if domain.is_Composite else int(domain.characteristic())


def _expression(expression: Any, generators: tuple[Any, ...], prime: int) -> Value:
    """A rational function of one variable, or a polynomial in T with such coefficients."""
    symbols = expression.free_symbols | {g for g in generators if g.is_Symbol}
    named_t = {symbol for symbol in symbols if symbol.name == "T"}
    variables = symbols - named_t
    is_polynomial_in_t = len(named_t) == 1 and expression.is_polynomial(*named_t)
    if not symbols or len(variables) > 1 or (named_t and not is_polynomial_in_t):
        raise TypeError(
            f"dfq takes rational functions of one variable and polynomials in T, not {expression}"
        )
    variable = next(iter(variables), sympy.Symbol("x"))
    if not named_t:
        return _function(expression, variable, prime)
    coefficients = sympy.Poly(expression, *named_t).all_coeffs()[::-1]
    return _exchange.polynomial_in_t([_function(c, variable, prime) for c in coefficients])


def to_sympy(value: Value) -> Any:
    if value.type == "residue":
        return sympy.GF(value.modulus)(int(value))
    variable = sympy.Symbol(value.variable or "x")
    constants = sympy.GF(value.modulus) if value.modulus else sympy.QQ

    def function(part: object) -> Any:
        top, bottom = (
            sympy.Poly([sympy.Rational(c) for c in numbers[::-1]], variable).as_expr()
            for numbers in _exchange.parts(part)
        )
        return top / bottom

    if value.type == "operator":
        parts = [function(c) for c in _functions.coeffs(value)] or [sympy.S.Zero]
        polynomial = all(part.is_polynomial(variable) for part in parts)
        base = (
            constants.old_poly_ring(variable) if polynomial else constants.old_frac_field(variable)
        )
        ring, _ = DifferentialOperators(base, f"D{variable}")
        return DifferentialOperator([base.from_sympy(part) for part in parts], ring)
    if value.modulus:
        if value.type == "polynomial":
            return sympy.Poly(function(value), variable, domain=constants)
        if value.type == "polynomial in T":
            functions = constants.frac_field(variable)
            parts = [functions.from_sympy(function(c)) for c in _functions.coeffs(value)]
            return sympy.Poly.from_list(parts[::-1], sympy.Symbol("T"), domain=functions)
        raise TypeError(f"a {value.type} in SymPy would lose the prime; convert dfq.lift(value)")
    match value.type:
        case "polynomial" | "fraction":
            return function(value)
        case "series":
            order = sympy.O(variable ** _functions.precision(value), variable)
            return sympy.expand(function(_functions.truncate(value))) + order
        case "matrix":
            return sympy.Matrix([[*map(function, row)] for row in _exchange.rows(value)])
        case "polynomial in T":
            terms = enumerate(_functions.coeffs(value))
            return sympy.Add(*(function(c) * sympy.Symbol("T") ** k for k, c in terms))
    raise TypeError(f"dfq cannot give SymPy a {value.type}")
