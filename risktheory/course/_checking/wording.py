"""The layout of the report that a student reads."""

import re
import textwrap

import numpy as np

from risktheory.course._checking.problem import Case, Part, Problem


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
