"""How a homework is proved fair. Each hwNN/answers.py lists its answers in these terms."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from nbformat import NotebookNode

from risktheory.course._checking.answers import answer_part
from risktheory.course._checking.homework import find_problem
from risktheory.course._checking.judge import Verdict, judge
from risktheory.course._checking.problem import Case, draw_cases
from solutions.release import solved_notebook

Function = Callable[..., Any]

model_notebook = cache(solved_notebook)


class Edit(NamedTuple):
    """A change to the model answer, in which `old` must occur once."""

    old: str
    new: str

    def apply(self, source: str) -> str:
        """Return the changed source."""
        if source.count(self.old) != 1:
            raise ValueError(f"{self.old!r} must occur once in\n{source}")
        return source.replace(self.old, self.new)


@dataclass(frozen=True)
class Right:
    """An answer that must get full marks on every seed."""

    answer: Function | Edit


@dataclass(frozen=True)
class Wrong:
    """An answer that must get just these points on every seed, and this mistake's hint if named."""

    answer: Function | Edit
    points: int
    mistake: str | None = None


@dataclass(frozen=True)
class Shortcut:
    """An answer that must score nothing, and be told that it uses this forbidden name."""

    answer: Function | Edit
    name: str


@dataclass(frozen=True)
class Sloppy:
    """A plausible but fragile method. The notebook's check must catch it, or grading pass it."""

    answer: Function | Edit
    method: str  # a few words, such as "a grid of 30 points"
    caught: bool = True  # false for a method that turns out to be good enough


def function_in(notebook: NotebookNode, name: str, edit: Edit | None = None) -> Function:
    """Run a notebook's imports and answers, and return the function of the problem `name`."""
    homework, problem = name.split(".")
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for cell in notebook.cells:
        if edit and cell.id == f"{homework}-{problem}-answer":
            exec(edit.apply(cell.source), namespace)
        elif cell.id.endswith(("-imports", "-answer")):
            exec(cell.source, namespace)
    return namespace[problem]


def model_answer(name: str, edit: Edit | None = None) -> Function:
    """Return the model answer to a problem such as "hw04.de_vylder", perhaps edited."""
    return function_in(model_notebook(name.split(".")[0]), name, edit)


def as_function(name: str, answer: Function | Edit) -> Function:
    """Return an answer as a function, whether or not it is an edit."""
    return model_answer(name, answer) if isinstance(answer, Edit) else answer


def verdict(name: str, answer: Function | Edit, seed: str) -> Verdict:
    """Mark an answer as grading would, without a kernel."""
    problem, function = find_problem(name), as_function(name, answer)
    return judge(problem, seed, [answer_part(problem, p, seed, function) for p in problem.parts])


def cases_of(name: str, seeds: list[str]) -> list[Case]:
    """Return every case that a problem draws from these seeds."""
    problem = find_problem(name)
    return [c for seed in seeds for part in problem.parts for c in draw_cases(problem, part, seed)]
