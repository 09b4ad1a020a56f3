"""Calling a student's function and writing down what it did. Nothing is judged here."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from risktheory.course._checking.problem import Case, Part, Problem

_MOST_ENTRIES = 5000
_shortcuts_taken: list[str] = []


@dataclass(frozen=True)
class Answer:
    """The outcome of one call. A refusal is a ValueError, which some cases ask for."""

    kind: Literal["number", "refusal", "unwritten", "failure", "shortcut"]
    text: str
    value: float | list[float] = math.nan


def number_answer(value: float | list[float]) -> Answer:
    """Return the answer that is this number or array."""
    if not isinstance(value, list):
        return Answer("number", f"{value:.7g}", value)
    shown = [f"{entry:.7g}" for entry in value[:4]] + ["..."] * (len(value) > 4)
    return Answer("number", f"[{', '.join(shown)}] (length {len(value)})", value)


def answer_part(
    problem: Problem, part: Part, seed: str, function: Callable[..., Any]
) -> list[Answer]:
    """Call `function` on each case of a part, with the problem's shortcuts closed."""
    answers = []
    for case in problem.cases(part, seed):
        with _closed(problem.shortcuts):
            answer = ask(function, case, array=problem.returns_array)
        answers.append(Answer("shortcut", _shortcuts_taken[0]) if _shortcuts_taken else answer)
    return answers


def ask(function: Callable[..., Any], case: Case, *, array: bool = False) -> Answer:
    """Call `function` with positional arguments, so that a student may rename them."""
    try:
        result = function(*case.values())
    except NotImplementedError:
        return Answer("unwritten", "NotImplementedError")
    except (Exception, SystemExit) as error:
        kind: Any = "refusal" if isinstance(error, ValueError) else "failure"
        return Answer(kind, f"{type(error).__name__}: {error}"[:300])
    try:
        return number_answer(_as_array(result) if array else _as_number(result))
    except (TypeError, ValueError, OverflowError):
        wanted = "a list or array of real numbers" if array else "a single real number"
        return Answer("failure", f"{result!r:.200}, which is not {wanted}")


def _as_array(result: Any) -> list[float]:
    """Accept a list, tuple, Series or array, also as a single row or column."""
    entries = np.atleast_1d(np.squeeze(np.asarray(result)))
    if entries.ndim > 1 or entries.size > _MOST_ENTRIES:
        raise ValueError
    return [_as_number(entry) for entry in entries]


def _as_number(result: Any) -> float:
    """Accept any one real number, also as the only entry of an array, as fsolve returns it."""
    entry = np.real_if_close(np.asarray(result)).item()
    if isinstance(entry, bool | str | bytes):
        raise TypeError
    return float(entry)


@contextmanager
def _closed(shortcuts: Mapping[Callable[..., Any], str]) -> Iterator[None]:
    """Swap the code of library routines for a tripwire.

    Every alias shares the function object, so none gets past, and other code runs at full speed.
    """
    _shortcuts_taken.clear()
    originals = {routine: routine.__code__ for routine in shortcuts}
    try:
        for routine, name in shortcuts.items():
            closure = routine.__code__.co_freevars
            routine.__code__ = _tripwire.__code__.replace(co_name=name, co_freevars=closure)
        yield
    finally:
        for routine, code in originals.items():
            routine.__code__ = code


def _tripwire(*args: Any, **kwargs: Any) -> None:
    # This runs with the globals of the routine that it stands in for, so it imports what it needs.
    import sys

    from risktheory.course._checking.answers import _shortcuts_taken

    _shortcuts_taken.append(sys._getframe().f_code.co_name)
    raise RuntimeError("this library routine may not be used in this problem")
