"""Comparing a student's answers with the library's, and explaining the result."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from risktheory._errors import InfiniteMomentError, NoNetProfitError
from risktheory.course._answers import Answer, ask
from risktheory.course._problem import Case, Mistake, Part, Problem


@dataclass(frozen=True)
class Verdict:
    """The points for a problem or a part, the text that explains them, and the mistakes seen."""

    points: int
    report: str
    mistakes: tuple[str, ...] = ()


def judge(problem: Problem, seed: str, answers: Sequence[Sequence[Answer]]) -> Verdict:
    """Mark the answers, given part by part. Parts that were never finished score nothing."""
    every = [answer for part in answers for answer in part]
    if shortcuts := [answer.text for answer in every if answer.kind == "shortcut"]:
        why = (
            f"Your function uses the library's {shortcuts[0]}, which is what this problem asks "
            "you to write. Compare with it in a cell of your own, outside your function."
        )
        return no_points(problem, why, "library shortcut")
    if every and all(answer.kind == "unwritten" for answer in every):
        why = "Not attempted: the function still raises NotImplementedError."
        return no_points(problem, why, "not attempted")

    verdicts = [
        _judge_part(problem, part, seed, given)
        for part, given in zip(problem.parts, answers, strict=False)
    ]
    verdicts += [
        Verdict(0, _line(part, 0, "not finished")) for part in problem.parts[len(answers) :]
    ]
    points = sum(verdict.points for verdict in verdicts)
    return Verdict(
        points,
        "\n".join([_heading(problem, points), *(verdict.report for verdict in verdicts)]),
        tuple(dict.fromkeys(name for verdict in verdicts for name in verdict.mistakes)),
    )


def no_points(problem: Problem, why: str, mistake: str) -> Verdict:
    """Return the verdict for a problem that fails as a whole."""
    return Verdict(0, f"{_heading(problem, 0)}\n{_wrapped('  ', why)}", (mistake,))


def _judge_part(problem: Problem, part: Part, seed: str, answers: Sequence[Answer]) -> Verdict:
    cases = problem.cases(part, seed)
    failures = [
        (case, answer)
        for case, answer in zip(cases, answers, strict=True)
        if not _agree(problem, case, answer, _expected(problem, case))
    ]
    if not failures:
        return Verdict(part.points, _line(part, part.points, f"all {len(cases)} cases right"))

    mistake, (case, answer) = _diagnose(problem, failures)
    expected = _expected(problem, case)
    accuracy = f" to within {100 * problem.tolerance:g}%" if expected.kind == "number" else ""
    details = {
        "call": _as_code(problem.name, case),
        "expected": expected.text + accuracy,
        "got": answer.text,
        "hint": mistake.hint if mistake else part.advice,
    }
    lines = [_line(part, 0, f"{len(failures)} of {len(cases)} cases wrong, such as")]
    lines += [_wrapped(f"      {label:<10}", text) for label, text in details.items() if text]
    return Verdict(0, "\n".join(lines), (mistake.name,) if mistake else ())


def _expected(problem: Problem, case: Case) -> Answer:
    try:
        value = problem.reference(**case)
    except (NoNetProfitError, InfiniteMomentError):  # any other error is a fault of the check
        return Answer("refusal", "a ValueError")
    return Answer("number", f"{value:.7g}", value)


def _agree(problem: Problem, case: Case, answer: Answer, target: Answer) -> bool:
    if not answer.kind == target.kind == "number":
        return answer.kind == target.kind == "refusal"
    # The 1e-7 lets a root finder's "almost 0" count as the mistake 0.
    allowed = problem.tolerance * abs(target.value) if target.value else 1e-7
    close = abs(answer.value - target.value) <= allowed
    return close or problem.equally_good(case, answer.value, target.value)


def _diagnose(
    problem: Problem, failures: list[tuple[Case, Answer]]
) -> tuple[Mistake | None, tuple[Case, Answer]]:
    """Find the mistake that explains the most wrong numbers, and a case that shows it."""
    best: Mistake | None = None
    shown: list[tuple[Case, Answer]] = []
    numbers = [(case, answer) for case, answer in failures if answer.kind == "number"]
    for mistake in problem.mistakes:
        with np.errstate(all="ignore"):
            explained = [
                (case, answer)
                for case, answer in numbers
                if _agree(problem, case, answer, ask(mistake.answer, case))
            ]
        if len(explained) > len(shown) and 2 * len(explained) >= len(numbers):
            best, shown = mistake, explained
    return best, (shown or failures)[0]


def _as_code(name: str, case: Case) -> str:
    """Write the call so that it can be pasted into the notebook."""

    def literal(value: object) -> str:
        if isinstance(value, np.ndarray):
            return f"np.array({value.tolist()})"
        return re.sub(r"\b([A-Z]\w*\()", r"rt.\1", repr(value))

    return f"{name}({', '.join(f'{key}={literal(value)}' for key, value in case.items())})"


def _heading(problem: Problem, points: int) -> str:
    return f"{problem.name}: {points} of {problem.points} points"


def _line(part: Part, points: int, outcome: str) -> str:
    return f"  {'✓' if points else '✗'} {part.title} ({points}/{part.points}): {outcome}"


def _wrapped(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        width=96,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
        break_long_words=False,
    )
