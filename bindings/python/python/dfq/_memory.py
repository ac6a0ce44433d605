"""The memory budget."""

import operator
import re

from . import _native

_UNITS = ["", "K", "M", "G", "T"]
_SIZE = re.compile(r"(\d+(?:\.\d+)?) *([KMGT]?)(?:I?B)?")


def max_memory() -> int:
    """The bytes that one call may take."""
    return _native.max_memory()


def set_max_memory(size: int | str | None) -> None:
    """Sets the bytes that one call may take, as a number or as in "500M" and "8G".

    `None` restores the default: three quarters of what is still free when the call starts.
    """
    if size is None:
        return _native.set_max_memory(None)
    if isinstance(size, str):
        parts = _SIZE.fullmatch(size.strip().upper())
        count = int(float(parts[1]) * 1024 ** _UNITS.index(parts[2])) if parts else 0
    else:
        count = operator.index(size)
    if not 0 < count < 2**63:
        raise ValueError(f'expected a size such as "500M" or "8G", not {size!r}')
    _native.set_max_memory(count)
