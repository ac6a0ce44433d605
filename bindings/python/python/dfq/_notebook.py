"""`%%dfq` cells, whose names are shared with Python."""

import re
from collections.abc import Iterator
from typing import Any

from IPython.core.magic import no_var_expand

from . import _bridge, _native
from ._errors import Error
from ._value import Value

_NAME = re.compile(r"[^\W\d]\w*")
_SYMBOLS = ("x", "t", "z", "T")


def _snapshot(value: Any) -> Any:
    """A copy of the lists and dicts, around the same items."""
    if isinstance(value, list):
        return [_snapshot(item) for item in value]
    if isinstance(value, dict):
        return {name: _snapshot(item) for name, item in value.items()}
    return value


def _is_unchanged(value: Any, snapshot: Any) -> bool:
    if isinstance(value, list) and isinstance(snapshot, list):
        return len(value) == len(snapshot) and all(map(_is_unchanged, value, snapshot))
    if isinstance(value, dict) and isinstance(snapshot, dict):
        return list(value) == list(snapshot) and _is_unchanged(
            [*value.values()], [*snapshot.values()]
        )
    return value is snapshot and not hasattr(value, "tolist")


def _is_symbol(name: str, value: object) -> bool:
    """Whether Python only has the symbol that the name means in dfq anyway."""
    if name in ("D", "theta"):
        return True
    symbolic = isinstance(value, Value) or _bridge.system_of(value) in ("sage", "sympy")
    return symbolic and (repr(value) == name or name in ("Dx", "Dt", "Dz"))


class Cells:
    """Keeps the names of the session equal to those of a Python namespace."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace = namespace
        # What each name held in Python when it last crossed.
        self.shared: dict[str, Any] = {}

    def _take(self, name: str) -> None:
        value = self.namespace[name]
        if name in self.shared and _is_unchanged(value, self.shared[name]):
            return
        if _is_symbol(name, value):
            return self._forget(name)
        try:
            # To convert an iterator would use it up.
            if isinstance(value, Iterator):
                raise TypeError("it is an iterator")
            _native.bind(name, value)
        # The name may stand only in a comment, so nothing that its object raises may end the cell.
        except Exception as refusal:
            if name in self.shared or isinstance(value, float):
                _bridge.warn(f"`{name}` is not taken from Python: {refusal}")
            return self._forget(name)
        self.shared[name] = _snapshot(value)
        if name in _SYMBOLS:
            _bridge.warn(
                f"`{name}` has its value from Python; `del {name}` makes it a symbol again"
            )

    def _forget(self, name: str) -> None:
        if name in self.shared:
            del self.shared[name]
            _native.unbind(name)

    def run(self, script: str) -> None:
        for name in {*_NAME.findall(script), *self.shared}:
            if name in self.namespace:
                self._take(name)
            else:
                self._forget(name)
        before = _native.bindings()
        try:
            _native.run(script)
        finally:
            for name, handle in _native.bindings().items():
                if name not in before or not handle.is_same(before[name]):
                    self.namespace[name] = handle.to_python()
                    self.shared[name] = _snapshot(self.namespace[name])


def register(shell: Any) -> None:
    cells = Cells(shell.user_ns)

    def dfq(line: str, cell: str | None = None) -> None:
        """Runs the cell, or the line, in the language of dfq. Names are shared with Python."""
        try:
            cells.run("\n".join(part for part in (line, cell) if part))
        except Error as error:
            # The place in the cell says all; a traceback through Python would only hide it.
            lines = f"error: {error}".splitlines()
            error.__dict__["_render_traceback_"] = lambda: lines
            raise

    # `$` and braces belong to dfq, so IPython must not put Python's values in their place.
    shell.register_magic_function(no_var_expand(dfq), "line_cell")
