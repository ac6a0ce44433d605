import copy
import inspect
import multiprocessing
import os
import pickle
import runpy
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import pytest

import dfq
from dfq import D, t, theta, x

L = ((x**2 + 1) * D**2 + x * D + 3) % 101


def test_the_first_example():
    assert str(L) == "(x^2 + 1)*D^2 + x*D + 3 mod 101"
    matrix = dfq.curvature(L)
    assert matrix[0, 1] == 6 / (x**2 + 1) ** 51 % 101
    assert matrix._repr_latex_().startswith("$\\displaystyle ")
    assert pow(D, 101, L) == matrix[0, 0] + matrix[1, 0] * D
    rows = dfq.sweep(theta**2 - 2, range(3, 11))
    assert type(rows) is list
    assert rows == [
        {"p": 3, "solutions": 0, "curvature": "not nilpotent"},
        {"p": 5, "solutions": 0, "curvature": "not nilpotent"},
        {"p": 7, "solutions": 2, "curvature": "zero"},
    ]


def test_arithmetic():
    assert D * x == x * D + 1 and D * x != x * D
    assert (1 - x) / (1 - x**2) == 1 / (1 + x)
    assert (D**2)(x**3) == 6 * x and (x**2)(3) == 9
    assert Fraction(1, 2) * x == x / 2 == -x / -2
    assert dfq.diff(t**2, t) == 2 * t and dfq.diff(x**3, k=2) == 6 * x
    assert str(dfq.var("w") * D) == "w*Dw"
    assert x and not x - x and x != object()


def test_plain_values_cross_both_ways():
    plain = [True, None, -(7**9000), 2**63, Fraction(-1, 3), "é", {"a": [1]}, range(2, 5)]
    back = dfq.evaluate("a", a=plain)
    assert back == plain and [*map(type, back)] == [*map(type, plain)]
    assert dfq.evaluate("a", a=(k for k in range(0, 6, 2))) == [0, 2, 4]


def test_a_residue_keeps_its_prime():
    [residue] = dfq.mod([10], 7)
    assert (int(residue), residue.modulus, residue == 17) == (3, 7, True)


def test_series():
    geometric = 1 / (1 - x) + dfq.O(x**4)
    assert (geometric.type, dfq.coeffs(geometric**2)) == ("series", [1, 2, 3, 4])
    assert str(pickle.loads(pickle.dumps(geometric % 7))) == "1 + x + x^2 + x^3 + O(x^4) mod 7"
    assert hash(geometric) == hash(geometric + dfq.O(x**2))


def test_equality_never_raises():
    loop = []
    loop.append(loop)
    items = iter([1])
    for other in (0.5, float("nan"), t, x % 5, loop, items, {1: 2}, "\ud800", None, 1j):
        assert x % 7 != other and other != x % 7
    assert next(items) == 1
    assert dfq.mod(3, 7) != Fraction(1, 7)
    assert (x + 1) / 2 - x / 2 == 0.5


def test_equal_values_hash_alike():
    huge = 2**61 - 1
    for a, b in [
        (D * x, x * D + 1),
        (theta, x * D),
        (D, dfq.evaluate("Dt")),
        (x + 0 * D, x * dfq.identity(2)),
        ((x + 1) / 2 - x / 2, Fraction(1, 2)),
        (0 * D, 0),
        (dfq.mod(10, 7), 3),
        (dfq.curvature((D - x) % 7), x**7 % 7),
        (dfq.curvature((D - x) % huge), dfq.curvature((D - x) % huge)[0, 0]),
    ]:
        assert a == b and hash(a) == hash(b)
    distinct = [x**i * D**j + k for i in range(3) for j in range(1, 4) for k in range(3)]
    assert len({*map(hash, distinct)}) == len(distinct)
    assert len({x % 5, x % 7, t % 7, (x + 5) % 5}) == 3


def test_bad_arguments_get_hints():
    for bad in (lambda: 0.5 * x, lambda: dfq.polynomial([1, 0.5])):
        with pytest.raises(TypeError, match="Fraction"):
            bad()
    with pytest.raises(TypeError, match=r"\*\*"):
        _ = x ^ 2
    with pytest.raises(dfq.Error, match="modulo a prime") as caught:
        dfq.curvature(D - x)
    assert "mod 101" in caught.value.hint
    assert pickle.loads(pickle.dumps(caught.value)).hint == caught.value.hint
    with pytest.raises(dfq.Error, match="memory"):
        dfq.curvature(((x**2 + 1) * D**2 + x) % 1000000000039)
    with pytest.raises(dfq.Error, match="limit"):
        dfq.run("endless(n) := endless(n + 1); endless(0)")
    loop = []
    loop.append(loop)
    with pytest.raises(ValueError, match="nests"):
        dfq.len(loop)


def test_a_guess_warns_at_the_caller():
    with pytest.warns(dfq.Note, match="guess") as notes:
        guessed = dfq.guess([2**n for n in range(40)])
    assert guessed == (2 * x - 1) * D + 2
    assert notes[0].filename == __file__


def test_forms_take_source():
    assert dfq.ode("x*y'' + a*y", a=3) == x * D**2 + 3
    assert dfq.sum([x, 1]) == x + 1


def test_pickling():
    huge_prime = dfq.curvature((D - x) % (2**61 - 1))
    for value in (L, theta, dfq.var("u") ** 2, dfq.curvature(L), huge_prime, dfq.mod(3, 7), 0 * D):
        back = pickle.loads(pickle.dumps(value))
        assert (back.type, back.variable, str(back)) == (value.type, value.variable, str(value))
        assert copy.deepcopy(value) == value


def test_a_huge_matrix_is_summarised():
    matrix = dfq.curvature((x * D**2 + (x**2 + 1) * D + 3) % 10007)
    assert repr(matrix).startswith("<matrix mod 10007, 2×2, degree")
    assert matrix._repr_latex_() is None and len(str(matrix)) > 100_000


def test_every_builtin_is_declared_once():
    stub = runpy.run_path(str(Path(__file__).parents[1] / "write_stub.py"))
    assert stub["STUB"].read_text(encoding="utf-8") == stub["stub"](), "run write_stub.py"
    assert str(inspect.signature(dfq.curvature)) == "(L, method=...)"
    assert "Cost:" in dfq.is_nilpotent.__doc__
    assert "sum" not in dfq.__all__ and "curvature" in dfq.__all__


def test_a_star_import_leaves_the_functions_of_math():
    names = {}
    exec("from math import exp, log, sqrt\nfrom dfq import *\na = sqrt(log(exp(4.0)))", names)
    assert names["a"] == 2.0 and names["factor"] is dfq.factor


def test_files(tmp_path):
    dfq.export(L, tmp_path / "operator.dfq")
    assert dfq.read(tmp_path / "operator.dfq") == L
    with pytest.raises(dfq.Error, match="cannot write"):
        dfq.export(L, tmp_path / "no folder" / "operator.dfq")


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_long_work_frees_the_gil_and_stops():
    dfq.run("kept := 5")
    # The timer can only fire if the GIL is free.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        dfq.run("also := 6; while true { }")
    assert dfq.evaluate("kept + also") == 11


@pytest.mark.skipif(os.name != "posix", reason="it forks")
def test_a_forked_child_has_threads_of_its_own():
    assert dfq.order(L) == 2
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(dfq.curvature, (L,)).get(60) == dfq.curvature(L)


def test_the_command():
    def command(script):
        program = Path(sys.executable).with_name("dfq")
        return subprocess.run([program, "-e", script], capture_output=True, text=True)

    assert command("D*x").stdout == "x*D + 1\n"
    assert command("assert(false)").returncode == 1
