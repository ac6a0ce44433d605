"""The values that Python lacks: residues, functions, operators and matrices."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NoReturn

from . import _native
from ._errors import Error

# A longer value is summarised by `repr`.
_REPR_BYTES = 2000


def _compute(formula: str, *values: object) -> Any:
    return _native.evaluate(formula, "a b c".split()[: len(values)], values, False)


def _operation(formula: str) -> Callable[["Value", object], Any]:
    names = ("a", "b")

    def method(self: "Value", other: object) -> Any:
        operand = other._handle if isinstance(other, Value) else other
        return _native.evaluate(formula, names, (self._handle, operand), False)

    return method


class Value:
    """A residue, polynomial, fraction, series, operator, matrix or function. It never changes.

    `*` composes, `% p` reduces modulo a prime, and `% L` is the remainder of right division.
    `L(f)` applies an operator, and `f(a)` substitutes.
    """

    __slots__ = ("_handle",)

    def __init__(self, handle: _native.Handle) -> None:
        self._handle = handle

    __add__ = _operation("a + b")
    __radd__ = _operation("b + a")
    __sub__ = _operation("a - b")
    __rsub__ = _operation("b - a")
    __mul__ = _operation("a*b")
    __rmul__ = _operation("b*a")
    __truediv__ = _operation("a/b")
    __rtruediv__ = _operation("b/a")
    __mod__ = _operation("a mod b")
    __rmod__ = _operation("b mod a")

    def __pow__(self, exponent: object, modulus: object = None) -> Any:
        if modulus is None:
            return _compute("a^b", self, exponent)
        return _compute("a^b mod c", self, exponent, modulus)

    def __xor__(self, other: object) -> NoReturn:
        raise TypeError("in Python `^` is not a power: write `**`")

    def __neg__(self) -> Any:
        return _compute("-a", self)

    def __pos__(self) -> "Value":
        return self

    def __eq__(self, other: object) -> bool:
        """As `==` in dfq, except that what dfq cannot compare is unequal."""
        if isinstance(other, float) and math.isfinite(other) and self.modulus is None:
            other = Fraction(other)
        # To convert an iterator would use it up.
        if isinstance(other, Iterator):
            return NotImplemented
        try:
            return bool(_compute("a == b", self, other))
        except (TypeError, ValueError, Error):
            return NotImplemented

    def __hash__(self) -> int:
        """A value modulo p hashes as its lift does, and a constant as the number that it equals."""
        return hash(self._handle.digest())

    def __bool__(self) -> bool:
        return self.type == "function" or bool(_compute("a != 0*a", self))

    def __int__(self) -> int:
        number = self._call("lift") if self.type == "residue" else None
        if not isinstance(number, int):
            raise TypeError(f"only a residue converts to int, and this is of type {self.type}")
        return number

    def __call__(self, *arguments: object) -> Any:
        names = [f"argument{index}" for index in range(len(arguments))]
        return _native.evaluate(f"f({', '.join(names)})", ["f", *names], [self, *arguments], False)

    def __getitem__(self, index: object) -> Any:
        if isinstance(index, tuple) and len(index) == 2:
            return _compute("a[b, c]", self, *index)
        return _compute("a[b]", self, index)

    # Indexing alone would make Python take any value for a sequence.
    __iter__ = None

    def _call(self, builtin: str) -> Any:
        from . import _functions

        return getattr(_functions, builtin)(self)

    @property
    def type(self) -> str:
        """Such as "operator" or "matrix"."""
        return self._handle.type_name()

    @property
    def modulus(self) -> int | None:
        """The prime, or None over Q."""
        return self._handle.modulus()

    @property
    def variable(self) -> str | None:
        """The name of the variable, once the value has met one."""
        return self._handle.variable()

    def __str__(self) -> str:
        """The whole value, as text that dfq reads back."""
        return self._handle.plain()

    def __repr__(self) -> str:
        return self._handle.brief(_REPR_BYTES)

    def _repr_latex_(self) -> str | None:
        kind, latex = self._handle.typeset()
        return f"$\\displaystyle {latex}$" if kind == "formula" else None

    def __reduce__(self) -> tuple[Callable[[str], Any], tuple[str]]:
        return unpickle, (_native.pickled(self._handle),)

    def __copy__(self) -> "Value":
        return self

    def __deepcopy__(self, memo: object) -> "Value":
        return self

    # These make SymPy leave a value as it is, and leave operations with it to this class. Else it
    # would take a residue for an integer, and drop its prime. `Poly` asks for the last two in `==`.
    __sympy__ = False
    _op_priority = 100.0
    is_Poly = False
    is_commutative = False

    def to_sage(self) -> Any:
        """The same in Sage. An operator becomes an Ore polynomial over the rational functions."""
        from . import _sage

        return _sage.to_sage(self)

    def to_sympy(self) -> Any:
        """The same in SymPy. An operator becomes a DifferentialOperator."""
        from . import _sympy

        return _sympy.to_sympy(self)


class Variable(Value):
    """A variable, which a call may also name, as in diff(f, x)."""

    __slots__ = ()


def unpickle(text: str) -> Any:
    """Pickles name this function, and hold a value in the format of `save`."""
    return _native.unpickled(text)


def symbol(name: str, variable: str = "x") -> Value:
    """What a name such as D or Dt means in a new session that has this variable."""
    if not variable.isidentifier():
        raise Error(f"`{variable}` is no name for a variable")
    value: Value = _native.unpickled(f"var {variable}\npickled_value := {name}")
    return value


def var(name: str) -> Variable:
    """A variable beside x, t and z."""
    return Variable(symbol(name, name)._handle)
