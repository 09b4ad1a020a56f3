"""The layout of the report that a student reads."""

import re
import textwrap

import numpy as np

from risktheory.course._checking.answers import Answer
from risktheory.course._checking.compare import Outcome, close_entries
from risktheory.course._checking.problem import Case, Part, Problem


def wrong_case(problem: Problem, outcome: Outcome, hint: str) -> list[str]:
    """Show a call, what it should give, what it gave, and a hint."""
    _, case, answer, expected, _ = outcome
    details = {
        "call": as_code(problem.name, case),
        "expected": expected.text + _accuracy(problem, case, expected),
        "got": answer.text + _first_wrong_entry(problem, case, answer, expected),
        "hint": hint,
    }
    return [wrapped(f"      {label:<10}", text) for label, text in details.items() if text]


def as_code(name: str, case: Case) -> str:
    """Write the call so that it can be pasted into the notebook."""

    def literal(value: object) -> str:
        if isinstance(value, np.ndarray):
            return re.sub(r"\b(nan|inf)\b", r"np.\1", f"np.array({value.tolist()})")
        if isinstance(value, float) and not np.isfinite(value):
            return f'float("{value}")'
        return re.sub(r"\b([A-Z]\w*\()", r"rt.\1", repr(value))

    return f"{name}({', '.join(f'{key}={literal(value)}' for key, value in case.items())})"


def heading(problem: Problem, points: int) -> str:
    """Write the first line of a report."""
    return f"{problem.name}: {points} of {problem.points} points"


def part_line(part: Part, points: int, outcome: str) -> str:
    """Write a part's points and its outcome."""
    return f"  {'✓' if points else '✗'} {part.title} ({points}/{part.points}): {outcome}"


def wrapped(label: str, text: str) -> str:
    """Write a paragraph that hangs from its label."""
    return textwrap.fill(
        text,
        width=96,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
        break_long_words=False,
    )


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
    index = close_entries(problem, case, answer, expected).argmin()
    return f"; entry {index} is {given[index]:.7g} and should be {right[index]:.7g}"
