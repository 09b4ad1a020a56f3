"""The function that a test cell calls."""

import json
import os
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import astuple
from pathlib import Path
from typing import Any

from risktheory.course._checking.answers import answer_part
from risktheory.course._checking.homework import find_problem
from risktheory.course._checking.judge import judge
from risktheory.course._checking.problem import PUBLIC_SEED, Problem

TIME_LIMIT = 60  # seconds for each cell
SEED_VARIABLE = "RISKTHEORY_GRADING_SEED"
RECORD_TYPE = "application/x-risktheory-answers"


def check(name: str, function: Callable[..., Any]) -> None:
    """Try a homework function on the public cases, and print its points and what went wrong.

    Under grading it draws fresh cases of the same kinds and only records the function's answers.
    They are judged outside the notebook.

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
    start = time.monotonic()
    answers = [answer_part(problem, part, PUBLIC_SEED, function) for part in problem.parts]
    seconds = time.monotonic() - start
    verdict = judge(problem, PUBLIC_SEED, answers)
    # Jupyter shows stderr in red and nbgrader's Validate counts it as failure, yet Run All goes on.
    print(verdict.report, file=sys.stdout if verdict.points == problem.points else sys.stderr)
    if seconds > TIME_LIMIT / 4:
        print(f"This took {seconds:.0f} s. Make it faster: grading stops a cell at {TIME_LIMIT} s.")


def _record(problem: Problem, seed: str, function: Callable[..., Any]) -> None:
    from IPython.display import publish_display_data

    answers = []
    for part in problem.parts:
        with (
            Path(os.devnull).open("w", encoding="utf-8") as nowhere,
            redirect_stdout(nowhere),
            redirect_stderr(nowhere),
        ):
            given = answer_part(problem, part, seed, function)
        answers.append([astuple(answer) for answer in given])
        # Publish after every part, so that an endless loop in a later one does not lose it.
        publish_display_data({RECORD_TYPE: json.dumps(answers)})
