"""Writes the type stub of the builtins from their declarations. It needs the package installed."""

import re
import textwrap
from pathlib import Path

from dfq._declarations import Builtin, Parameter, builtins, docstring, python_name

STUB = Path(__file__).parent / "python" / "dfq" / "_functions.pyi"

HEAD = """\
# Generated from the declarations of the builtins. To refresh: python write_stub.py

from typing import Any, Literal

"""


def annotated(parameter: Parameter) -> str:
    choices = ", ".join(f'"{choice}"' for choice in parameter.choices)
    text = f"{python_name(parameter.name)}: {f'Literal[{choices}]' if choices else 'object'}"
    return {"required": text, "rest": f"*{text}"}.get(parameter.presence, f"{text} = ...")


def entry(builtin: Builtin) -> str:
    parameters = [annotated(parameter) for parameter in builtin.parameters]
    if any(parameter.takes_source for parameter in builtin.parameters):
        parameters.append("**names: object")
    result = "bool" if builtin.name.startswith(("is_", "has_")) else "Any"
    if result == "bool" and re.search(r"\bnone\b", builtin.summary):
        result = "bool | None"
    summary = docstring(builtin).partition("\n\nCost: ")[0].replace("\\", "\\\\")
    body = textwrap.indent(f'"""{summary}\n"""', "    ")
    return f"def {python_name(builtin.name)}({', '.join(parameters)}) -> {result}:\n{body}\n"


def stub() -> str:
    names = "".join(f'    "{python_name(builtin.name)}",\n' for builtin in builtins())
    return f"{HEAD}__all__ = [\n{names}]\n\n" + "\n".join(entry(builtin) for builtin in builtins())


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
