"""Reading the cells of a homework notebook."""

import re

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_solution

from risktheory.course._checking.homework import find_problem
from risktheory.course._checking.problem import Problem

NOTES = "risktheory"  # the metadata key under which grading leaves its notes

_CHECK = re.compile(r"""^check\(\s*["'](hw\d+\.\w+)["']""", re.MULTILINE)


def grade_id(cell: NotebookNode) -> str:
    """Return nbgrader's name for a cell, or "" for a cell that the student added."""
    metadata = cell.metadata.get("nbgrader")
    return str(metadata.get("grade_id", "")) if isinstance(metadata, dict) else ""


def short_name(name: str) -> str:
    """Drop the homework from the front of a cell's name, which leaves the problem's."""
    return re.sub(r"^hw\d+-", "", name)


def checked_problem(cell: NotebookNode) -> Problem | None:
    """Return the problem that a test cell checks, or None for any other cell."""
    call = _CHECK.search(cell.source)
    return find_problem(call[1]) if call and is_grade(cell) and not is_solution(cell) else None


def uses_check(notebook: NotebookNode) -> bool:
    """Say whether this is a homework of ours, as opposed to one of the instructor's own."""
    return any(checked_problem(cell) for cell in notebook.cells)
