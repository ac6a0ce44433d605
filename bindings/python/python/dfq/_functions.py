"""Every builtin as a function. The stub beside this file lists them."""

from ._declarations import functions as _functions

__all__ = [*_functions()]
globals().update(_functions())
