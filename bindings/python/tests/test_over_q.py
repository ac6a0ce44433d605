"""Each kind of argument and result of the functions over Q, as Python sees it."""

from fractions import Fraction
from math import comb

import pytest

import dfq
from dfq import D, T, theta, x

pytestmark = pytest.mark.filterwarnings("ignore::dfq.Note")


def test_the_quintic_has_2875_lines():
    quintic = theta**4 - 5 * x * dfq.prod([5 * theta + k for k in range(1, 5)])
    basis = dfq.local_solutions(quintic, 0, 4)
    assert [len(solution["series"]) for solution in basis] == [1, 2, 3, 4]
    period, second = (solution["series"][0] + dfq.O(x**4) for solution in basis[:2])
    q = x * dfq.exp(second / period)
    mirror = dfq.reversion(q)
    assert dfq.coeffs(mirror)[:4] == [0, 1, -770, 171525]
    coupling = 5 / ((1 - 5**5 * x) * period**2 * (theta(q) / q) ** 3)
    assert dfq.coeffs(coupling(mirror))[:3] == [5, 2875, 2875 + 8 * 609250]


def test_series_take_fractions_and_refuse_what_is_not_known():
    root = (1 - 4 * x + dfq.O(x**5)) ** Fraction(-1, 2)
    assert dfq.coeffs(root) == [comb(2 * n, n) for n in range(5)]
    assert dfq.precision(root) == 5 and "O" in root._repr_latex_()
    assert dfq.log(dfq.exp(x + dfq.O(x**9))) == x and not dfq.O(x**3)
    with pytest.raises(dfq.Error, match="known"):
        dfq.coeff(root, 5)


def test_solutions_and_factors():
    pole, growth = (x - 1) * D + 1, D - 1
    L = dfq.lclm(pole, growth, x * D - 2)
    assert dfq.polynomial_solutions(L) == [x**2] and len(dfq.rational_solutions(L)) == 2
    rows = dfq.factor(L)
    assert all(row["proved"] is True for row in rows)
    factors = [row["factor"] ** row["power"] for row in rows]
    assert [*map(dfq.order, factors)] == [1, 1, 1]
    assert dfq.monic(dfq.prod(factors)) == dfq.monic(L)
    assert dfq.is_irreducible(D**2 - x) is True
    assert dfq.monic(dfq.minimal_operator(dfq.lclm(growth, D + 1), [1, 1])) == growth
    assert dfq.exterior_power(D**2 + x * D + 1, 2) == D + x
    assert dfq.reconstruct([(x / 3 + 2) % p for p in (1000003, 1000033)]) == x / 3 + 2


def test_closed_forms_and_closure():
    assert dfq.particular_solution(D - 1, x) == -x - 1
    assert set(dfq.hyperexponential_solutions(dfq.lclm(D - 1, 2 * x * D - 1))) == {1, 1 / (2 * x)}
    assert dfq.homomorphisms(D - 1, x * D - x - 1) == [x] and dfq.desingularize(x * D - 1) == D**2
    divisor, u, v = dfq.xgcrd(D**2, x * D - 1)
    assert u * D**2 + v * (x * D - 1) == divisor == D - 1 / x
    product = dfq.hadamard_product(D - 1, (1 - 2 * x) * D - 2)
    assert dfq.monic(product) == D - 2
    assert dfq.guess_recurrence([2**n for n in range(30)]) == [-2, 1]
    assert dfq.right_factor(D**2 - x) is None
    small = dfq.decompose(dfq.lclm(D - 1, D - 2) % 101, small=True)
    assert set(small) == {(D - 1) % 101, (D - 2) % 101}


def test_a_verdict_names_its_proof():
    central = (1 - 4 * x) * D - 2
    with pytest.warns(dfq.Note):
        assert dfq.is_algebraic(central, [1]) is True
    assert dfq.is_algebraic(D - 1) is False
    equation = (4 * x - 1) * T**2 + 1
    assert dfq.minimal_polynomial(central, [1]) in (equation, -equation)


def test_terms_modulo_prime_powers():
    apery = [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(30)]
    L = dfq.example("apery3")
    assert dfq.terms(L, [1], 30, modulus=7**3) == [a % 7**3 for a in apery]
    rows = dfq.sweep_terms(L, [1], range(5, 30), index=(x - 1) / 2, power=2)
    assert rows == [{"p": p, "term": apery[p // 2] % p**2} for p in dfq.primes(range(5, 30))]
