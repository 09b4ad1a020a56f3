"""Homework notebooks for the tests, blank and with the model answers."""

import nbformat

from risktheory.course._checking.homework import student_notebook
from solutions.fairness import model_notebook


def cell(notebook, name):
    [found] = [c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == name]
    return found


def blank(homework):
    return nbformat.read(student_notebook(homework), as_version=4)


def solved(homework):
    """The student notebook with the model answers typed in."""
    notebook = blank(homework)
    for answer in notebook.cells:
        if answer.metadata.nbgrader.solution:
            lines = cell(model_notebook(homework), answer.id).source.splitlines()
            answer.source = "\n".join(line for line in lines if " SOLUTION" not in line)
    return notebook
