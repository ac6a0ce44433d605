"""What the native part calls: conversions that need Python, exceptions and output."""

import inspect
import numbers
import operator
import os
import sys
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from . import _native
from ._display import plot, show
from ._errors import Error, Note
from ._value import Value

__all__ = ["Error", "Fraction", "Value", "plot", "show"]

interrupted_rows: list[dict[str, Any]] = []


def integer_bytes(n: int) -> bytes:
    return n.to_bytes(n.bit_length() // 8 + 1, "little", signed=True)


def bytes_integer(data: bytes) -> int:
    return int.from_bytes(data, "little", signed=True)


def system_of(value: object) -> str:
    """The package that the type of a value comes from. ore_algebra counts as a part of Sage."""
    package = type(value).__module__.partition(".")[0]
    return "sage" if package == "ore_algebra" else package


def simplify(value: Any) -> object:
    """A value as one that the native part knows."""
    if isinstance(value, Value):
        return value._handle
    if isinstance(value, range):
        return _native.span(value.start, value.stop - 1) if value.step == 1 else list(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return operator.index(value)
    if isinstance(value, numbers.Rational):
        # In Sage these two are methods.
        parts: list[Any] = [value.numerator, value.denominator]
        return _native.rational(*(int(part() if callable(part) else part) for part in parts))
    if isinstance(value, numbers.Real):
        raise TypeError(
            f"dfq is exact, and {value} is a float: write a fraction, as in x/2 or Fraction(1, 2)"
        )
    if system_of(value) == "sage":
        from . import _sage

        return _sage.from_sage(value)
    if system_of(value) == "sympy":
        from . import _sympy

        return _sympy.from_sympy(value)
    if isinstance(value, Iterator):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"dfq has no value like this {type(value).__name__}")


def error(message: str, hint: str | None, quoted: str, source: str | None) -> Error:
    # The place is worth showing in a cell or a file, but not in the formula of a call.
    return Error(message, hint, None if source in (None, "input") else quoted)


def keep_rows(rows: list[dict[str, Any]], interruption: BaseException | None = None) -> None:
    """Saves what a cancelled sweep had finished, and tells the exception that cancelled it."""
    interrupted_rows[:] = rows
    if interruption is None:
        return
    interruption.__dict__["rows"] = rows
    # A traceback shows these notes from Python 3.11 on.
    interruption.__dict__.setdefault("__notes__", []).append(
        f"dfq.interrupted_sweep() gives the {len(rows)} rows that were finished"
    )


def write(text: str) -> None:
    sys.stdout.write(text)


def warn(text: str) -> None:
    """Warns at the first line outside this package."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(text, Note, stacklevel=level)
