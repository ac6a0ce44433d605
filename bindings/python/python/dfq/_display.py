"""Results in a notebook, or as text where there is none."""

import html
import sys
from typing import Any

from ._native import Handle


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _display(bundle: dict[str, str]) -> None:
    if _in_notebook():
        sys.modules["IPython.display"].display(bundle, raw=True)
    else:
        print(bundle["text/plain"])


def _cell(kind: str, content: str) -> str:
    if kind == "formula":
        return f"<td>${html.escape(content)}$</td>"
    # MathJax leaves the content of <code> alone.
    return f"<td><code>{html.escape(content)}</code></td>"


def _table(columns: list[str], rows: list[list[Any]], caption: str | None) -> str:
    head = "".join(f"<th>{html.escape(column)}</th>" for column in columns)
    body = "".join(f"<tr>{''.join(_cell(*cell) for cell in row)}</tr>" for row in rows)
    title = f"<caption>{html.escape(caption)}</caption>" if caption else ""
    return f"<table>{title}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def show(handle: Handle) -> None:
    if handle.is_sweep():
        return plot(handle)
    bundle = {"text/plain": handle.pretty().rstrip()}
    kind, content = handle.typeset()
    if kind == "formula":
        bundle["text/latex"] = f"$\\displaystyle {content}$"
    elif kind == "table":
        bundle["text/html"] = _table(*content)
    _display(bundle)


def plot(sweep: Handle) -> None:
    _display({"text/plain": sweep.pretty().rstrip(), "image/svg+xml": sweep.svg() or ""})
