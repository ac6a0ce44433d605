"""From Sage and back."""

from fractions import Fraction
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector

from . import _exchange, _functions, _native
from ._value import Value


def _prime(ring: Any) -> int:
    """The prime of a ring of constants, and 0 for Z or Q."""
    prime = ring.characteristic()
    if ring in (ZZ, QQ) or (ZZ(prime).is_prime() and ring.cardinality() == prime):
        return int(prime)
    raise TypeError(f"dfq computes over Q or a prime field, and this is over {ring}")


def _function(function: Any) -> Value:
    top, bottom = function, function.parent().one()
    if isinstance(function.parent(), FractionField_generic):
        top, bottom = function.numerator(), function.denominator()
    if not isinstance(top, Polynomial):
        raise TypeError(
            f"dfq needs functions of one variable, and this lies in {function.parent()}"
        )
    prime = _prime(top.base_ring())

    def numbers(polynomial: Any) -> _exchange.Coefficients:
        if prime:
            return [int(c) for c in polynomial.list()]
        return [Fraction(int(c.numerator()), int(c.denominator())) for c in polynomial.list()]

    return _exchange.fraction(numbers(top), numbers(bottom), top.variable_name(), prime)


def _operator(operator: Any) -> Value:
    ring = operator.parent()
    derivation = ring.twisting_derivation()
    if derivation is None or ring.twisting_morphism() is not None:
        raise TypeError(f"dfq needs a ring twisted by a derivation alone, and this is {ring}")
    variable = ring.base_ring().gen()
    scale = _function(derivation(variable))
    return _exchange.operator([_function(c) for c in operator.list()], scale, str(variable))


def _ore_algebra_operator(operator: Any) -> Value:
    algebra = operator.parent()
    variable = algebra.base_ring().gen()
    scale = algebra.base_ring()(algebra.delta()(variable))
    if algebra.ngens() != 1 or algebra.sigma()(variable) != variable or not scale:
        raise TypeError(f"dfq needs an algebra with one derivation, and this is {algebra}")
    coefficients = [_function(c) for c in operator.list()]
    return _exchange.operator(coefficients, _function(scale), str(variable))


def _polynomial_in_t(polynomial: Any) -> Value:
    # The zero polynomial has no coefficient that could carry the prime.
    return _exchange.polynomial_in_t(polynomial.list() or [polynomial.base_ring().zero()])


def _series(series: Any) -> Value:
    if series.parent().ngens() != 1:
        raise TypeError(f"dfq needs series of one variable, and this lies in {series.parent()}")
    name = series.parent().variable_name()
    polynomials = PolynomialRing(series.base_ring(), name)
    # The list of a Laurent series starts at its valuation.
    lowest = series.valuation() if isinstance(series, LaurentSeries) and series.list() else 0
    known = _function(polynomials(series.list()) * polynomials.gen() ** lowest)
    return _exchange.series(known, name, None if series.prec() == infinity else int(series.prec()))


def from_sage(value: Any) -> object:
    if type(value).__module__.startswith("ore_algebra.") and hasattr(value, "list"):
        return _ore_algebra_operator(value)
    if isinstance(value, Vector):
        return value.list()
    if isinstance(value, PowerSeries | LaurentSeries):
        return _series(value)
    if isinstance(value, MPolynomial) and "T" in value.parent().variable_names():
        value = value.polynomial(value.parent().gens_dict()["T"])
    if isinstance(value, Polynomial) and value.variable_name() == "T":
        return _polynomial_in_t(value)
    if isinstance(value, OrePolynomial):
        return _operator(value)
    if isinstance(value, Matrix):
        return _functions.matrix([row.list() for row in value.rows()])
    ring = value.parent() if hasattr(value, "parent") else None
    if isinstance(value, Polynomial) or isinstance(ring, FractionField_generic):
        return _function(value)
    if hasattr(ring, "characteristic") and hasattr(value, "lift") and (prime := _prime(ring)):
        return _native.evaluate("a mod p", ["a", "p"], [int(value), prime], False)
    raise TypeError(
        f"dfq has no value like this {type(value).__name__}: try dfq.evaluate(str(value))"
    )


def to_sage(value: Value) -> Any:
    constants = GF(value.modulus) if value.modulus else QQ
    if value.type == "residue":
        return constants(int(value))
    name = value.variable or "x"
    polynomials = PolynomialRing(constants, name)
    functions = polynomials.fraction_field()

    def polynomial(numbers: _exchange.Coefficients) -> Any:
        return polynomials([constants(c.numerator) / constants(c.denominator) for c in numbers])

    def function(part: object) -> Any:
        top, bottom = _exchange.parts(part)
        return functions(polynomial(top), polynomial(bottom))

    match value.type:
        case "polynomial":
            return polynomial(_exchange.parts(value)[0])
        case "fraction":
            return function(value)
        case "series":
            top, bottom = _exchange.parts(_functions.truncate(value))
            precision, pole = _functions.precision(value), len(bottom) - 1
            rings = LaurentSeriesRing if pole or precision < 0 else PowerSeriesRing
            known = rings(constants, name)(polynomial(top))
            return known.shift(-pole).add_bigoh(precision)
        case "matrix":
            return matrix(functions, [[*map(function, row)] for row in _exchange.rows(value)])
        case "operator":
            ring = OrePolynomialRing(functions, functions.derivation(), f"D{name}")
        case "polynomial in T":
            ring = PolynomialRing(functions, "T")
        case other:
            raise TypeError(f"dfq cannot give Sage a {other}")
    return ring([function(c) for c in _functions.coeffs(value)])
