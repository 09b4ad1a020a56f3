"""Calling a student's function and writing down what it did. Nothing is judged here."""

import inspect
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from inspect import Parameter
from pathlib import Path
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


@contextmanager
def silenced() -> Iterator[None]:
    """Drop what is printed, warnings included."""
    with (
        Path(os.devnull).open("w", encoding="utf-8") as nowhere,
        redirect_stdout(nowhere),
        redirect_stderr(nowhere),
    ):
        yield


def ask(function: Callable[..., Any], case: Case, *, array: bool = False) -> Answer:
    """Call `function` on a case, and write down what it does."""
    try:
        result = _call(function, case)
    except NotImplementedError:
        return Answer("unwritten", "NotImplementedError")
    except (Exception, SystemExit) as error:
        kind: Any = "refusal" if isinstance(error, ValueError) else "failure"
        return Answer(kind, f"{type(error).__name__}: {error}"[:300])
    try:
        return number_answer(_as_array(result) if array else _as_number(result))
    except (TypeError, ValueError, OverflowError):
        wanted = "a list or array of real numbers" if array else "a single real number"
        return Answer("failure", f"{' '.join(repr(result)[:200].split())}, which is not {wanted}")


def _call(function: Callable[..., Any], case: Case) -> Any:
    """Pass the arguments in order, so that a student may rename them or make them keyword-only."""
    try:
        kinds = {name: p.kind for name, p in inspect.signature(function).parameters.items()}
    except ValueError:  # some built-in functions do not tell
        kinds = {}
    if not {Parameter.KEYWORD_ONLY, Parameter.VAR_KEYWORD} & set(kinds.values()):
        return function(*case.values())
    keywords = [name for name, kind in kinds.items() if kind is Parameter.KEYWORD_ONLY]
    by_name = {name: value for name, value in case.items() if name in keywords}
    others = [name for name in case if name not in keywords]
    places = sum(kind <= Parameter.POSITIONAL_OR_KEYWORD for kind in kinds.values())
    if Parameter.VAR_POSITIONAL in kinds.values():
        places = len(others)
    renamed = iter(name for name in keywords if name not in case)
    by_name |= {next(renamed, name): case[name] for name in others[places:]}
    return function(*(case[name] for name in others[:places]), **by_name)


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
