"""Calling a student's function and writing down what it did. Nothing is judged here."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from risktheory.course._checking.problem import Case, Part, Problem, draw_cases
from risktheory.course._checking.shortcuts import watching_for_shortcuts

_MOST_ENTRIES = 5000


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
    """Call `function` on each case of a part, and note where it takes a shortcut."""
    cases, answers = draw_cases(problem, part, seed), []
    with watching_for_shortcuts(problem) as shortcuts:
        for case in cases:
            answer = ask(function, case, array=problem.returns_array)
            answers.append(Answer("shortcut", shortcuts[0]) if shortcuts else answer)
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
