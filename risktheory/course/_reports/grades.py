"""The grade sheet."""

import csv
import io
from pathlib import Path

from risktheory.course._grading.cells import short_name
from risktheory.course._grading.records import write_whole
from risktheory.course._grading.results import Result


def write_sheet(path: Path, results: list[Result], maxima: dict[str, float]) -> None:
    """Write a row per student. What has no mark is empty, never 0."""
    rows = [["student", "status", "score", "max_score", "note", *map(short_name, maxima)]]
    for result in results:
        points = [result.marks[name].points if result.marks else None for name in maxima]
        rows.append(
            [
                as_text(result.student),
                result.status,
                _number(result.score),
                _number(sum(maxima.values())),
                as_text("; ".join(result.notes)),
                *map(_number, points),
            ]
        )
    write_csv(path, rows)


def write_csv(path: Path, rows: list[list[str]]) -> None:
    """Write UTF-8 with commas, which is what Canvas and Moodle read by default."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    write_whole(path, text.getvalue())


def as_text(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and text.strip() != "-"
    return f"'{text}" if is_formula else text


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:g}"
