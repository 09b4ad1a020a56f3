"""Homework notebooks and functions for the tests, made by editing the model answers."""

from functools import cache

import nbformat

from risktheory.course._checking.answers import answer_part
from risktheory.course._checking.homework import student_notebook
from risktheory.course._checking.judge import judge
from risktheory.course._homework import find_problem
from solutions.release import solved_notebook

model = cache(solved_notebook)


def cell(notebook, name):
    [found] = [c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == name]
    return found


def edited(source, old, new):
    assert source.count(old) == 1, f"{old!r} must occur once in\n{source}"
    return source.replace(old, new)


def blank(homework):
    return nbformat.read(student_notebook(homework), as_version=4)


def solved(homework):
    """The student notebook with the model answers typed in."""
    notebook = blank(homework)
    for answer in notebook.cells:
        if answer.metadata.nbgrader.solution:
            lines = cell(model(homework), answer.id).source.splitlines()
            answer.source = "\n".join(line for line in lines if " SOLUTION" not in line)
    return notebook


def function(name, notebook=None, edit=None):
    """Run a notebook's imports and answers, with one (old, new) edit to the problem `name`."""
    homework, problem = name.split(".")
    namespace = {}
    for code in (notebook or model(homework)).cells:
        if code.id.endswith(("-imports", "-answer")):
            is_edited = edit and code.id == f"{homework}-{problem}-answer"
            exec(edited(code.source, *edit) if is_edited else code.source, namespace)
    return namespace[problem]


def verdict(name, answer, seed):
    problem = find_problem(name)
    return judge(problem, seed, [answer_part(problem, p, seed, answer) for p in problem.parts])
