"""Comparing a student's answers with the right ones, case by case."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from risktheory._errors import InfiniteMomentError, NoAdjustmentCoefficientError, NoNetProfitError
from risktheory.course._checking.answers import Answer, number_answer
from risktheory.course._checking.problem import Case, Part, Problem, Refusal, draw_cases

_REFUSALS = Refusal, NoNetProfitError, NoAdjustmentCoefficientError, InfiniteMomentError


class Outcome(NamedTuple):
    """One case, with the student's answer and the right one."""

    place: tuple[Part, str, int]  # the part, the seed and the number of the case
    case: Case
    answer: Answer
    expected: Answer
    is_right: bool


def compare(problem: Problem, part: Part, seed: str, answers: Sequence[Answer]) -> list[Outcome]:
    """Say of each answer to a part's cases whether it is right."""
    rows = zip(draw_cases(problem, part, seed), answers, _key(problem, part, seed), strict=True)
    return [Outcome((part, seed, i), *row, agree(problem, *row)) for i, row in enumerate(rows)]


def agree(problem: Problem, case: Case, answer: Answer, target: Answer) -> bool:
    """Say whether an answer is as near to the target as the problem demands."""
    if not answer.kind == target.kind == "number":
        return answer.kind == target.kind == "refusal"
    if np.shape(answer.value) != np.shape(target.value):
        return False
    if close_entries(problem, case, answer, target).all():
        return True
    if isinstance(answer.value, list) or isinstance(target.value, list):
        return False
    return problem.equally_good(case, answer.value, target.value)


def close_entries(
    problem: Problem, case: Case, answer: Answer, target: Answer
) -> NDArray[np.bool_]:
    """Say this of each entry of two numbers or arrays of one length."""
    given, right = np.array(answer.value), np.array(target.value)
    # The 1e-7 lets a root finder's "almost 0" count as 0.
    size = np.where(np.isfinite(right), abs(right), 0)
    allowed = np.maximum(np.where(right == 0, 1e-7, problem.tolerance * size), problem.slack(case))
    with np.errstate(invalid="ignore"):
        return (given == right) | (abs(given - right) <= allowed)


@lru_cache(maxsize=4096)
def _key(problem: Problem, part: Part, seed: str) -> list[Answer]:
    """The right answers, which are the same for a whole class."""
    return [_expected(problem, case) for case in draw_cases(problem, part, seed)]


def _expected(problem: Problem, case: Case) -> Answer:
    try:
        value = problem.reference(*case.values())
    except _REFUSALS:  # any other error is a fault of the check
        return Answer("refusal", "a ValueError")
    return number_answer(np.asarray(value, dtype=float).tolist())
