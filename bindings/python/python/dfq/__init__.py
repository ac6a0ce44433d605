"""Linear differential operators in characteristic p.

>>> import dfq
>>> from dfq import x, theta
>>> dfq.is_nilpotent((4*theta**2 - x*(2*theta + 1)**2) % 101)
True

Every function of the dfq language is a function here. `%load_ext dfq` gives `%%dfq` cells.
"""

import builtins as _python
import typing as _typing

from . import _bridge, _functions, _native, _value
from ._errors import Error, Note
from ._functions import *  # noqa: F403
from ._memory import max_memory as max_memory
from ._memory import set_max_memory as set_max_memory
from ._value import Value, var

__version__ = _native.VERSION

x = var("x")
t = var("t")
z = var("z")
D = _value.symbol("D")
theta = _value.symbol("theta")
T = _value.symbol("T")


def operator(value: object) -> _typing.Any:  # type: ignore[no-redef]
    """The operator with a list of coefficients, lowest first, or the one that equals a Sage Ore
    polynomial, an operator of ore_algebra or a SymPy DifferentialOperator, with its prime and its
    variable."""
    if not isinstance(value, list) and _bridge.system_of(value) in ("sage", "sympy"):
        value = _bridge.simplify(value)
    if isinstance(value, Value) and value.type == "operator":
        return value
    return _functions.operator(value)


def mod(value: object, modulus: object) -> _typing.Any:
    """`value mod modulus`, also for the numbers and lists on which `%` has Python's meaning."""
    return evaluate("a mod b", a=value, b=modulus)


def evaluate(expression: _python.str, /, **names: object) -> _typing.Any:
    """The value of an expression in the language of dfq. Keywords give values to its names."""
    return _native.evaluate(expression, [*names], [*names.values()], True)


def run(script: _python.str) -> None:
    """Runs a script and prints its results. Its names stay bound for `evaluate` and for cells."""
    _native.run(script)


def seed(n: int) -> None:
    """Starts the draws of `random` afresh. Each seed has a sequence of its own."""
    # A choice among one item draws nothing.
    _functions.random([0], seed=n)


def interrupted_sweep() -> list[dict[_python.str, _typing.Any]]:
    """The rows that the last interrupted sweep had finished: those of its first primes."""
    return [*_bridge.interrupted_rows]


def load_ipython_extension(shell: _typing.Any) -> None:
    """Makes `%%dfq` cells available."""
    from ._notebook import register

    register(shell)


# `from dfq import *` leaves alone Python's own names, and these, which a program that also imports
# math, Sage or SymPy expects to take a float or a symbol.
_ANALYTIC = ("O", "exp", "log", "sqrt")

__all__ = [
    "D",
    "Error",
    "Note",
    "T",
    "Value",
    "evaluate",
    "mod",
    "run",
    "t",
    "theta",
    "var",
    "x",
    "z",
]
__all__ += [name for name in _functions.__all__ if name not in (*dir(_python), *_ANALYTIC)]
