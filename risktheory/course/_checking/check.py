"""The function that a test cell calls."""

import json
import os
import sys
from collections.abc import Callable
from dataclasses import astuple
from typing import Any

from risktheory.course._checking.answers import answer_part, silenced
from risktheory.course._checking.homework import find_problem
from risktheory.course._checking.problem import Problem
from risktheory.course._checking.rounds import self_check
from risktheory.course._checking.wording import wrapped

TIME_LIMIT = 60  # seconds for each cell
SEED_VARIABLE = "RISKTHEORY_GRADING_SEED"
RECORD_TYPE = "application/x-risktheory-answers"


def check(name: str, function: Callable[..., Any]) -> None:
    """Try a homework function on the public cases, and print its points and what went wrong.

    It tries many rounds of cases, the edges of the stated ranges included, so that full marks here
    foretell full marks under grading. There it draws one round of fresh cases, and only records
    the function's answers. They are judged outside the notebook.

    Parameters
    ----------
    name : str
        The homework and the problem, joined by a dot, as the test cell gives them.
    function : callable
        Your answer: the function itself, not a call of it.
    """
    problem = find_problem(name)
    if not callable(function):
        raise TypeError(f"{problem.name} must be a function, but it is {function!r:.80}")
    if seed := os.environ.get(SEED_VARIABLE):
        _record(problem, seed, function)
    elif os.environ.get("NBGRADER_EXECUTION") == "autograde":
        raise RuntimeError(
            "nbgrader cannot mark this cell: its nbgrader_config.py must call "
            "risktheory.course.configure(c), in a folder made by 'risktheory course init'"
        )
    else:
        _report(problem, function)


def _report(problem: Problem, function: Callable[..., Any]) -> None:
    verdict, rounds, slowest, fails_rarely = self_check(problem, function, TIME_LIMIT / 2)
    is_full = verdict.points == problem.points
    remarks = []
    if fails_rarely:
        remarks.append(
            "Your function is right on some cases, but not on all that the problem allows. Grading "
            "can draw any of them, so make your method work over the whole stated range."
        )
    if is_full and rounds < problem.rounds:
        remarks.append(
            f"There was time for only {rounds} of the {problem.rounds} rounds of cases, so these "
            "points are less sure than usual. A faster function would be tried on all of them."
        )
    if slowest > TIME_LIMIT / 4:
        remarks.append(
            f"One round of cases took {slowest:.0f} s. Make your function faster: grading runs "
            f"one such round, and stops it at {TIME_LIMIT} s."
        )
    # Jupyter shows stderr in red and nbgrader's Validate counts it as failure, yet Run All goes on.
    lines = [verdict.report, *(wrapped("  ", remark) for remark in remarks)]
    print(*lines, sep="\n", file=sys.stdout if is_full else sys.stderr)


def _record(problem: Problem, seed: str, function: Callable[..., Any]) -> None:
    from IPython.display import publish_display_data

    answers = []
    for part in problem.parts:
        with silenced():
            given = answer_part(problem, part, seed, function)
        answers.append([astuple(answer) for answer in given])
        # Publish after every part, so that an endless loop in a later one does not lose it.
        publish_display_data({RECORD_TYPE: json.dumps(answers)})
