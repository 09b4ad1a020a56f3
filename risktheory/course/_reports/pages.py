"""The feedback page of each student, and the summary of the class."""

import base64
import io
import statistics
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from nbconvert.filters import strip_ansi
from nbformat import NotebookNode

from risktheory.course._grading.cells import grade_id, short_name
from risktheory.course._grading.records import write_whole
from risktheory.course._grading.results import Result
from risktheory.course._reports import markup


def write_feedback(
    path: Path,
    homework: str,
    result: Result,
    notebook: NotebookNode | None,
    maxima: dict[str, float],
) -> None:
    """Write a student's marks, followed by their notebook with a report on each problem."""
    _write(
        path, "feedback.html", homework=homework, result=result, notebook=notebook, maxima=maxima
    )


def write_summary(
    path: Path, homework: str, results: list[Result], maxima: dict[str, float]
) -> None:
    """Write a chart and the common mistakes for each problem, and a table of the students."""
    _write(
        path,
        "summary.html",
        homework=homework,
        results=results,
        scores=[result.score for result in results if result.score is not None],
        problems=[_problem_summary(name, maximum, results) for name, maximum in maxima.items()],
        maxima=maxima,
    )


def _problem_summary(name: str, maximum: float, results: list[Result]) -> dict[str, Any]:
    marks = [result.marks[name].points for result in results if result.marks]
    points = [mark for mark in marks if mark is not None]
    mistakes = Counter(mistake for result in results for mistake in result.mistakes.get(name, []))
    counts = Counter(sorted(points))
    return {
        "name": name,
        "maximum": maximum,
        "points": points,
        "waiting": len(marks) - len(points),
        "mistakes": mistakes.most_common(),
        "counts": counts,
        "chart": _chart(counts, maximum, class_size=len(marks)),
    }


def _chart(counts: Counter[float], maximum: float, class_size: int) -> str:
    """Draw how many students got each mark, as a base64 SVG image."""
    figure = Figure(figsize=(3.8, 2.2), layout="constrained")
    axes = figure.subplots()
    axes.bar_label(axes.bar(list(counts), list(counts.values()), width=0.8, color="#0072b2"))
    axes.set(xlabel="points", ylabel="students", ylim=(0, 1.15 * max(class_size, 1)))
    axes.set_xlim(-1, max([maximum, *counts]) + 1)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    image = io.BytesIO()
    figure.savefig(image, format="svg")
    return base64.b64encode(image.getvalue()).decode()


def _write(path: Path, template: str, **values: Any) -> None:
    write_whole(path, _templates().get_template(template).render(**values))


@cache
def _templates() -> Environment:
    templates = Environment(loader=PackageLoader(__package__, "templates"), autoescape=True)
    templates.filters.update(
        markdown=markup.markdown,
        python=markup.python,
        strip_ansi=strip_ansi,
        grade_id=grade_id,
        short_name=short_name,
        mean=statistics.fmean,
        median=statistics.median,
        points=lambda value: f"{round(value, 2):g}",
    )
    return templates
