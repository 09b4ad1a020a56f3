"""The functions behind the library's names, public and private."""

import inspect
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import risktheory

_TOOLS = ("_book", "cli", "display", "reproduce")


class Routine(NamedTuple):
    """A public function or method. Several classes can inherit one function as their method."""

    path: str  # such as ".ruin.CramerLundberg.lundberg_bound."
    function: Any
    owner: type | None = None  # the class of which the first argument is an instance


def is_library(module: str) -> bool:
    """Say whether a module is part of the library, as opposed to the checks or a student's code."""
    return module.startswith("risktheory.") and not module.startswith("risktheory.course")


def routines_named(name: str) -> list[Routine]:
    """Return the public routines that a name such as "ruin.renyi" or "Compound" stands for."""
    return [routine for routine in public_routines() if f".{name}." in routine.path]


@cache
def private_functions() -> dict[FunctionType, str]:
    """Return the functions that only a private name leads to, each with that name.

    The plain methods of a private class are not among them: public routines return such objects.
    """
    found = {}
    for module in _modules():
        for name, value in vars(module).items():
            if function := function_behind(value):
                found[function] = name
            elif isinstance(value, type):
                for member, method in vars(value).items():
                    is_private = member.startswith("_") and not member.endswith("_")
                    if (is_private or member == "__init__") and (
                        function := function_behind(method)
                    ):
                        found[function] = member if is_private else name
    public = {routine.function for routine in public_routines()}
    return {
        function: name
        for function, name in found.items()
        if function not in public and is_library(function.__globals__.get("__name__", ""))
    }


def function_behind(value: Any) -> FunctionType | None:
    """Look through properties and decorators. A generator only runs later, and is passed over."""
    if isinstance(value, property | cached_property):
        value = value.fget if isinstance(value, property) else value.func
    if isinstance(value, classmethod | staticmethod):
        value = value.__func__
    if inspect.isroutine(value):
        value = inspect.unwrap(value)
    return value if inspect.isfunction(value) and not inspect.isgeneratorfunction(value) else None


@cache
def public_routines() -> list[Routine]:
    """List every function and method under each public name that leads to it."""
    routines: list[Routine] = []
    for module in [risktheory, *_modules()]:
        if "._" not in module.__name__:
            prefix = module.__name__.removeprefix("risktheory")
            for name in getattr(module, "__all__", []):
                routines += _routines_of(getattr(module, name), f"{prefix}.{name}.")
    return [r for r in routines if is_library(r.function.__globals__.get("__name__", ""))]


def _routines_of(value: Any, path: str) -> Iterator[Routine]:
    if function := function_behind(value):
        yield Routine(path, function)
    elif isinstance(value, type):
        for name in dir(value):
            if not name.startswith("_") or name in ("__init__", "__call__"):
                method = inspect.getattr_static(value, name)
                if function := function_behind(method):
                    is_bound = not isinstance(method, classmethod | staticmethod)
                    yield Routine(f"{path}{name}.", function, value if is_bound else None)


def _modules() -> list[ModuleType]:
    """Return the mathematics, all of which importing risktheory has loaded."""
    names = [name for name in list(sys.modules) if is_library(name)]
    return [sys.modules[name] for name in names if name.split(".")[1] not in _TOOLS]
