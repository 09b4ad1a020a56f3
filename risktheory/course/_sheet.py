"""The grade sheet."""

import csv
from pathlib import Path

from risktheory.course._cells import short_name
from risktheory.course._gradebook import Result


def write_sheet(path: Path, results: list[Result], maxima: dict[str, float]) -> None:
    """Write a row per student. What has no mark is empty, never 0."""
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(
            ["student", "status", "score", "max_score", "note", *map(short_name, maxima)]
        )
        for result in results:
            points = [result.marks[name].points if result.marks else None for name in maxima]
            sheet.writerow(
                [
                    _text(result.student),
                    result.status,
                    _number(result.score),
                    _number(sum(maxima.values())),
                    _text("; ".join(result.notes)),
                    *map(_number, points),
                ]
            )


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


def _text(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
