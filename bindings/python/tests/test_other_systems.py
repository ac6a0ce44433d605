import passagemath_flint  # noqa: F401
import passagemath_ntl  # noqa: F401
import pytest
import sympy
from passagemath_modules import GF, QQ, ZZ, PolynomialRing, vector
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sympy.holonomic import DifferentialOperators

import dfq
from dfq import D, T, t, theta, x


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


def test_their_values_may_stand_on_the_left():
    y = sympy.Symbol("x")
    for three in (sympy.Integer(3), ZZ(3), sympy.GF(7)(3), GF(7)(3)):
        product = three * dfq.mod(5, 7)
        assert (int(product), product.modulus) == (1, 7)
    assert y * D == x * D and y - D == x - D and (y + 1) / x == 1 + 1 / x
    assert sympy.Rational(1, 2) + D == (2 * D + 1) / 2 and y == x and y != D
    assert D * sympy.Poly(y + 1, y) == D * (x + 1) and sympy.Integer(3) == dfq.mod(10, 7)
    assert sympy.Matrix([[y, 1], [0, 1]]) * dfq.identity(2) == dfq.matrix([[x, 1], [0, 1]])
    assert sympy.Poly(y, y) != D
    assert PolynomialRing(QQ, "x").gen() * D == x * D
    assert x != sympy.sin(y) and x != sympy.pi and x != QQ and x != vector(GF(7), [1, 2])


@pytest.mark.parametrize("convert", [dfq.Value.to_sage, dfq.Value.to_sympy])
def test_polynomials_in_t_come_back(convert):
    for value in (T**2 - 2, T**2 / (t + 1) - t * T + 3, x * T**3 - 1):
        for image in (value, value % 7):
            back = dfq.evaluate("a", a=convert(image))
            assert (back.type, str(back)) == ("polynomial in T", str(image))


@pytest.mark.parametrize("convert", [dfq.Value.to_sage, dfq.Value.to_sympy])
def test_series_come_back_with_their_precision(convert):
    for known, precision in [(1 / (2 - t), 4), (t**3, 9), (1 / (t**2 - t**3), 2), (t**-5, -2)]:
        for value in (known + dfq.O(t**precision), dfq.O(t**precision)):
            assert str(dfq.evaluate("a", a=convert(value))) == str(value)


def test_their_series():
    s = PowerSeriesRing(GF(7), "s").gen()
    geometric = dfq.evaluate("a", a=(1 / (1 - 2 * s)).add_bigoh(4))
    assert str(geometric) == "1 + 2*s + 4*s^2 + s^3 + O(s^4) mod 7"
    assert geometric.to_sage().parent() is s.parent()
    assert str(dfq.evaluate("a", a=1 + s)) == "s + 1 mod 7"
    with pytest.raises(TypeError, match="lose the prime"):
        geometric.to_sympy()
    y = sympy.Symbol("x")
    assert dfq.exp(x + dfq.O(x**6)).to_sympy() == sympy.exp(y).series(y, 0, 6)
    with pytest.warns(dfq.Note, match="guess"):
        assert dfq.guess(sympy.exp(y).series(y, 0, 30)) == D - 1
    for other in (
        sympy.exp(y).series(y, 1, 3),
        1 / y + sympy.O(y**-3, (y, sympy.oo)),
        1 + sympy.O(sympy.sqrt(y)),
        1 + sympy.O(y * sympy.log(y)),
        sympy.sqrt(y) + sympy.O(y**2),
        PowerSeriesRing(QQ, "a,b").gen(),
    ):
        with pytest.raises(TypeError, match="dfq"):
            dfq.evaluate("a", a=other)


def test_polynomials_of_two_variables():
    y, big_t = PolynomialRing(QQ, "x,T").gens()
    assert dfq.evaluate("a", a=big_t**2 - y) == T**2 - x
    assert dfq.evaluate("a", a=vector(GF(7), [1, 9])) == dfq.mod([1, 2], 7)


class OreAlgebra:
    """What dfq asks of an algebra of the package ore_algebra, and of its operators."""

    def __init__(self, base, delta, sigma=lambda f: f):
        self.base_ring = lambda: base
        self.delta = lambda: delta
        self.sigma = lambda: sigma
        self.ngens = lambda: 1

    def __call__(self, coefficients):
        members = {
            "__module__": "ore_algebra.ore_operator_1_1",
            "parent": lambda _: self,
            "list": lambda _: [*map(self.base_ring(), coefficients)],
        }
        return type("UnivariateOreOperator", (), members)()


def test_ore_algebra_operators_go_by_their_coefficients():
    u = PolynomialRing(GF(7), "u").gen()
    with_du = OreAlgebra(u.parent(), lambda f: f.derivative())
    assert str(dfq.operator(with_du([u, 0, 3]))) == "3*Du^2 + u mod 7"
    y = PolynomialRing(QQ, "x").gen()
    with_tx = OreAlgebra(y.parent(), lambda f: y * f.derivative())
    assert dfq.operator(with_tx([-y, 0, 1])) == theta**2 - x
    with_sx = OreAlgebra(y.parent(), lambda f: 0, lambda f: f(y + 1))
    with pytest.raises(TypeError, match="one derivation"):
        dfq.operator(with_sx([1, 1]))
