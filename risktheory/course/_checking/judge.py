"""Comparing a student's answers with the library's, and explaining the result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from risktheory._errors import InfiniteMomentError, NoAdjustmentCoefficientError, NoNetProfitError
from risktheory.course._checking.answers import Answer, ask, number_answer
from risktheory.course._checking.problem import (
    Case,
    Mistake,
    Part,
    Problem,
    Refusal,
    draw_case,
    draw_cases,
)
from risktheory.course._checking.wording import as_code, heading, part_line, wrapped

_REFUSALS = Refusal, NoNetProfitError, NoAdjustmentCoefficientError, InfiniteMomentError


@dataclass(frozen=True)
class Verdict:
    """The points for a problem or a part, the text that explains them, and the mistakes seen."""

    points: int
    report: str
    mistakes: tuple[str, ...] = ()


class _Failure(NamedTuple):
    place: tuple[Part, str, int]  # the part, the seed and the number of the case
    case: Case
    answer: Answer
    expected: Answer


def judge(problem: Problem, seed: str, answers: Sequence[Sequence[Answer]]) -> Verdict:
    """Mark the answers, given part by part. Parts that were never finished score nothing."""
    every = [answer for part in answers for answer in part]
    if shortcuts := [answer.text for answer in every if answer.kind == "shortcut"]:
        why = (
            f"Your function uses {shortcuts[0]}, which this problem does not allow. You may "
            "compare your results with the library in a cell of your own, outside your function."
        )
        return no_points(problem, why, "library shortcut")
    if every and all(answer.kind == "unwritten" for answer in every):
        why = "Not attempted: the function still raises NotImplementedError."
        return no_points(problem, why, "not attempted")

    failures = [
        _failures(problem, part, seed, given)
        for part, given in zip(problem.parts, answers, strict=False)
    ]
    # Two mistakes can fit one part equally well. Then the one that fits the other parts counts.
    suspects = sorted(
        problem.mistakes, key=lambda mistake: -len(_explained(problem, mistake, chain(*failures)))
    )
    verdicts = [
        _judge_part(problem, part, len(given), failed, suspects)
        for part, given, failed in zip(problem.parts, answers, failures, strict=False)
    ]
    verdicts += [
        Verdict(0, part_line(part, 0, "not finished")) for part in problem.parts[len(answers) :]
    ]
    points = sum(verdict.points for verdict in verdicts)
    return Verdict(
        points,
        "\n".join([heading(problem, points), *(verdict.report for verdict in verdicts)]),
        tuple(dict.fromkeys(name for verdict in verdicts for name in verdict.mistakes)),
    )


def no_points(problem: Problem, why: str, mistake: str) -> Verdict:
    """Return the verdict for a problem that fails as a whole."""
    return Verdict(0, f"{heading(problem, 0)}\n{wrapped('  ', why)}", (mistake,))


def _failures(problem: Problem, part: Part, seed: str, answers: Sequence[Answer]) -> list[_Failure]:
    cases = draw_cases(problem, part, seed)
    return [
        _Failure((part, seed, index), *outcome)
        for index, outcome in enumerate(zip(cases, answers, _key(problem, part, seed), strict=True))
        if not _agree(problem, *outcome)
    ]


def _judge_part(
    problem: Problem, part: Part, cases: int, failures: list[_Failure], suspects: list[Mistake]
) -> Verdict:
    if not failures:
        return Verdict(part.points, part_line(part, part.points, f"all {cases} cases right"))

    mistake, (_, case, answer, expected) = _diagnose(problem, failures, suspects)
    details = {
        "call": as_code(problem.name, case),
        "expected": expected.text + _accuracy(problem, case, expected),
        "got": answer.text + _first_wrong_entry(problem, case, answer, expected),
        "hint": mistake.hint if mistake else part.advice,
    }
    lines = [part_line(part, 0, f"{len(failures)} of {cases} cases wrong, such as")]
    lines += [wrapped(f"      {label:<10}", text) for label, text in details.items() if text]
    return Verdict(0, "\n".join(lines), (mistake.name,) if mistake else ())


@lru_cache(maxsize=256)
def _key(problem: Problem, part: Part, seed: str) -> list[Answer]:
    """The right answers, which are the same for a whole class."""
    return [_expected(problem, case) for case in draw_cases(problem, part, seed)]


def _expected(problem: Problem, case: Case) -> Answer:
    try:
        value = problem.reference(*case.values())
    except _REFUSALS:  # any other error is a fault of the check
        return Answer("refusal", "a ValueError")
    return number_answer(np.asarray(value, dtype=float).tolist())


def _agree(problem: Problem, case: Case, answer: Answer, target: Answer) -> bool:
    if not answer.kind == target.kind == "number":
        return answer.kind == target.kind == "refusal"
    if np.shape(answer.value) != np.shape(target.value):
        return False
    if _close(problem, case, answer, target).all():
        return True
    if isinstance(answer.value, list) or isinstance(target.value, list):
        return False
    return problem.equally_good(case, answer.value, target.value)


def _close(problem: Problem, case: Case, answer: Answer, target: Answer) -> NDArray[np.bool_]:
    given, right = np.array(answer.value), np.array(target.value)
    # The 1e-7 lets a root finder's "almost 0" count as 0.
    size = np.where(np.isfinite(right), abs(right), 0)
    allowed = np.maximum(np.where(right == 0, 1e-7, problem.tolerance * size), problem.slack(case))
    with np.errstate(invalid="ignore"):
        return (given == right) | (abs(given - right) <= allowed)


def _accuracy(problem: Problem, case: Case, expected: Answer) -> str:
    is_whole_number = not problem.tolerance and problem.slack(case) <= 1e-6
    if expected.kind != "number" or is_whole_number:
        return ""
    slack, relative = problem.slack(case), problem.tolerance * np.abs(expected.value)
    allowances = [f"{100 * problem.tolerance:g}%"] if (relative >= slack).any() else []
    allowances += [f"±{slack:.2g}"] if (relative < slack).any() else []
    return f" to within {' or '.join(allowances)}"


def _first_wrong_entry(problem: Problem, case: Case, answer: Answer, expected: Answer) -> str:
    given, right = answer.value, expected.value
    if not (isinstance(given, list) and isinstance(right, list) and len(given) == len(right)):
        return ""
    index = _close(problem, case, answer, expected).argmin()
    return f"; entry {index} is {given[index]:.7g} and should be {right[index]:.7g}"


def _diagnose(
    problem: Problem, failures: list[_Failure], suspects: list[Mistake]
) -> tuple[Mistake | None, _Failure]:
    """Find the mistake that explains the most wrong numbers, and a case that shows it."""
    best: Mistake | None = None
    shown: list[_Failure] = []
    numbers = [failure for failure in failures if failure.answer.kind == "number"]
    for mistake in suspects:
        explained = _explained(problem, mistake, numbers)
        if len(explained) > len(shown) and 2 * len(explained) >= len(numbers):
            best, shown = mistake, explained
    return best, (shown or failures)[0]


def _explained(problem: Problem, mistake: Mistake, failures: Iterable[_Failure]) -> list[_Failure]:
    """The wrong numbers that this mistake would give."""
    with np.errstate(all="ignore"):
        return [
            each
            for each in failures
            if each.answer.kind == "number"
            and _agree(problem, each.case, each.answer, _mistaken(problem, mistake, *each.place))
        ]


@lru_cache(maxsize=4096)
def _mistaken(problem: Problem, mistake: Mistake, part: Part, seed: str, index: int) -> Answer:
    with np.errstate(all="ignore"):
        return ask(
            mistake.answer, draw_case(problem, part, seed, index), array=problem.returns_array
        )
