import passagemath_flint  # noqa: F401
import passagemath_ntl  # noqa: F401
import pytest
import sympy
from passagemath_modules import GF, QQ, ZZ, PolynomialRing
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sympy.holonomic import DifferentialOperators

import dfq
from dfq import D, t, theta, x


def sage_ring(constants, name, scale=lambda variable: 1):
    functions = PolynomialRing(constants, name).fraction_field()
    derivation = scale(functions.gen()) * functions.derivation()
    return functions.gen(), OrePolynomialRing(functions, derivation, "d").gen()


def test_a_sage_operator_keeps_its_prime_and_variable():
    s, d = sage_ring(GF(7), "s")
    L = dfq.operator((s**2 + 1) * d**2 + d * (1 / s) + 3)
    assert (L.modulus, L.variable) == (7, "s")
    assert L == dfq.evaluate("(s^2 + 1)*D^2 + D*(1/s) + 3 mod 7", s=dfq.var("s"))
    back = L.to_sage()
    assert dfq.operator(back) == L
    # Sage's own division gives the first column of the curvature.
    remainder = back.parent().gen() ** 7 % back
    assert remainder.list() == dfq.curvature(L).to_sage().column(0).list()


def test_a_sage_derivation_is_obeyed():
    y, euler = sage_ring(QQ, "x", scale=lambda variable: variable)
    assert dfq.operator(euler**2 - y * (euler + QQ(1) / 2) ** 2) == theta**2 - x * (
        (2 * theta + 1) ** 2 / 4
    )
    _, d = sage_ring(QQ, "t")
    assert str(dfq.operator(d**2 - 1)) == "Dt^2 - 1"


def test_sage_numbers():
    assert ZZ(2) * x ** ZZ(3) + QQ(1) / 2 == (4 * x**3 + 1) / 2
    assert (x + GF(7)(3)).modulus == 7
    assert (x / 2).to_sage() == PolynomialRing(QQ, "x").gen() / 2


def test_what_dfq_lacks_is_refused():
    with pytest.raises(TypeError, match="prime field"):
        dfq.operator(sage_ring(GF(9, "a"), "x")[1])
    ring = PolynomialRing(QQ, "n")
    with pytest.raises(TypeError, match="derivation"):
        dfq.operator(OrePolynomialRing(ring, ring.hom([ring.gen() + 1]), "S").gen())
    y, a = sympy.symbols("x a")
    _, d = DifferentialOperators(sympy.QQ[a].old_poly_ring(y), "Dx")
    with pytest.raises(TypeError, match="rational coefficients"):
        dfq.operator(a * d + y)


def test_sympy_operators():
    y = sympy.Symbol("t")
    _, d = DifferentialOperators(sympy.QQ.old_poly_ring(y), "Dt")
    theirs = d * y * d + sympy.Rational(1, 2)
    L = dfq.operator(theirs)
    assert L == D * t * D + dfq.evaluate("1/2")
    assert L.to_sympy() == theirs
    assert (L * L).to_sympy() == theirs * theirs
    for value in (L % 7, dfq.monic(L), dfq.monic(L) % 7):
        back = dfq.operator(value.to_sympy())
        assert back == value and (back.modulus, back.variable) == (value.modulus, "t")
    assert dfq.companion(L).to_sympy() == sympy.Matrix([[0, -1 / (2 * y)], [1, -1 / y]])
