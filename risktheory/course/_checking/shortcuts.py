"""Noticing when a student's own code hands its work to the library.

One rule serves every problem. The student's code may not call a routine that the problem forbids,
a private name of the library, or the problem's reference. What the library calls inside an allowed
routine does not count.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

from risktheory.course._checking.problem import Problem
from risktheory.course._checking.routines import (
    function_behind,
    is_library,
    private_functions,
    routines_named,
)

_taken: list[str] = []


class _Ban(NamedTuple):
    shortcut: str  # completes the sentence "Your function uses ..."
    owner: type | None = None  # the method is forbidden for instances of this class alone


@contextmanager
def watching_for_shortcuts(problem: Problem) -> Iterator[list[str]]:
    """Guard every banned function, and yield the list to which each shortcut is added.

    The guard takes the place of the function's code. Every alias shares that, so none gets past.
    """
    guarded = _guarded_code(problem)
    originals = {function: function.__code__ for function in guarded}
    _taken.clear()
    try:
        for function, code in guarded.items():
            function.__code__ = code
        yield _taken
    finally:
        for function, code in originals.items():
            function.__code__ = code


@lru_cache(maxsize=8)
def _guarded_code(problem: Problem) -> dict[FunctionType, CodeType]:
    bans: dict[FunctionType, list[_Ban]] = defaultdict(list)
    for name in problem.forbidden:
        for routine in routines_named(name):
            bans[routine.function].append(_Ban(f"the library's {name}", routine.owner))
    for function, name in private_functions().items():
        bans[function].append(_Ban(f"the library's private name {name}"))
    if reference := function_behind(problem.reference):
        bans[reference].append(_Ban("the check's own answer key"))
    return {function: _with_guard(function, bans[function]) for function in bans}


def _with_guard(function: FunctionType, bans: list[_Ban]) -> CodeType:
    code = function.__code__
    original = FunctionType(
        code, function.__globals__, None, function.__defaults__, function.__closure__
    )
    original.__kwdefaults__ = function.__kwdefaults__

    def guard(*args: Any, **kwargs: Any) -> Any:
        if _is_student(sys._getframe(2)):  # the caller of the stand-in
            for ban in bans:
                if ban.owner is None or (args and isinstance(args[0], ban.owner)):
                    _taken.append(ban.shortcut)
                    raise RuntimeError(f"this problem does not allow {ban.shortcut}")
        return original(*args, **kwargs)

    constants = [guard if value == "GUARD" else value for value in _stand_in.__code__.co_consts]
    return _stand_in.__code__.replace(
        co_name=code.co_name, co_consts=tuple(constants), co_freevars=code.co_freevars
    )


def _stand_in(*args: Any, **kwargs: Any) -> Any:
    # This runs with another function's globals and closure, so its guard comes as a constant.
    guard: Any = "GUARD"
    return guard(*args, **kwargs)


def _is_student(frame: FrameType | None) -> bool:
    """Say who asked for a call, looking past a root finder or the like that only passes it on."""
    while frame:
        module = frame.f_globals.get("__name__") or ""
        if module == "__main__" or module.startswith("risktheory."):  # a notebook, or this package
            return not is_library(module)
        frame = frame.f_back
    return True
