"""From the declaration of a builtin to a Python function."""

import functools
import inspect
import keyword
import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _native
from ._value import Value, Variable

# These change the names of the session, so their result must be kept whatever other threads do.
_BINDING = ("load", "lesson")

_STANDARD_VARIABLES = ("x", "t", "z")


class Parameter(NamedTuple):
    name: str
    presence: str
    shown: str
    choices: list[str]
    takes_source: bool


class Builtin(NamedTuple):
    handle: _native.Handle
    name: str
    summary: str
    cost: str
    example: str
    parameters: list[Parameter]


class _Absent:
    def __repr__(self) -> str:
        return "..."


def builtins() -> list[Builtin]:
    return [
        Builtin(handle, name, summary, cost, example, [Parameter(*entry) for entry in parameters])
        for handle, name, summary, cost, example, parameters in _native.declarations()
    ]


def python_name(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else name


def docstring(builtin: Builtin) -> str:
    parts = [builtin.summary]
    for parameter in builtin.parameters:
        if parameter.choices:
            choices = ", ".join(f'"{choice}"' for choice in parameter.choices)
            parts.append(f"`{parameter.name}` is one of {choices}.")
        if parameter.takes_source:
            parts.append(
                f"`{parameter.name}` may be a string in the language of dfq. "
                "Further keywords give values to the names in it."
            )
    parts.append(f"Cost: {builtin.cost}.")
    prose = "\n\n".join(textwrap.fill(part, 88) for part in parts)
    return f"{prose}\n\nIn the language of dfq:\n\n{textwrap.indent(builtin.example, '    ')}"


def signature(builtin: Builtin) -> inspect.Signature:
    kinds = inspect.Parameter
    listed = []
    for parameter in builtin.parameters:
        name = python_name(parameter.name)
        if parameter.presence == "rest":
            listed.append(kinds(name, kinds.VAR_POSITIONAL))
        else:
            default = kinds.empty if parameter.presence == "required" else _Absent()
            listed.append(kinds(name, kinds.POSITIONAL_OR_KEYWORD, default=default))
    if any(parameter.takes_source for parameter in builtin.parameters):
        listed.append(kinds("names", kinds.VAR_KEYWORD))
    return inspect.Signature(listed)


def _is_free_variable(value: object) -> bool:
    if not isinstance(value, Variable):
        return False
    return value.variable in _STANDARD_VARIABLES and not _native.is_bound(str(value.variable))


def function(builtin: Builtin) -> Callable[..., Any]:
    """Each call evaluates a formula such as `diff(f, k)`, with the arguments under those names."""
    parameters = builtin.parameters
    by_name = {python_name(parameter.name): parameter for parameter in parameters}
    takes_names = any(parameter.takes_source for parameter in parameters)
    binds = builtin.name in _BINDING

    def call(*arguments: object, **keywords: object) -> Any:
        # The builtin is passed too, since a cell may have rebound its name.
        names: list[str] = [builtin.name]
        values: list[object] = [builtin.handle]

        def written(value: Any, parameter: Parameter | None) -> str:
            if parameter and parameter.takes_source and isinstance(value, str):
                return value
            if _is_free_variable(value):
                return str(value.variable)
            name = parameter.name if parameter else "argument"
            while name in names or name in keywords or name in ("D", "T", *_STANDARD_VARIABLES):
                name += "_"
            names.append(name)
            values.append(value._handle if isinstance(value, Value) else value)
            return name

        texts = [
            written(value, parameters[index] if index < len(parameters) else None)
            for index, value in enumerate(arguments)
        ]
        for label, value in keywords.items():
            if label in by_name:
                parameter = by_name[label]
                prefix = "" if parameter.takes_source else f"{parameter.name} = "
                texts.append(prefix + written(value, parameter))
            elif takes_names:
                names.append(label)
                values.append(value)
            else:
                raise TypeError(f"{builtin.name}{signature(builtin)} has no parameter `{label}`")
        return _native.evaluate(f"{builtin.name}({', '.join(texts)})", names, values, binds)

    call.__name__ = call.__qualname__ = python_name(builtin.name)
    call.__module__ = "dfq._functions"
    call.__doc__ = docstring(builtin)
    call.__dict__["__signature__"] = signature(builtin)
    return call


@functools.cache
def functions() -> dict[str, Callable[..., Any]]:
    return {python_name(builtin.name): function(builtin) for builtin in builtins()}
