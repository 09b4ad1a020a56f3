"""The problems of every homework. A new homework is a module here, and a line in HOMEWORK."""

from risktheory.course._homework import _hw04
from risktheory.course._problem import Problem

HOMEWORK = {"hw04": _hw04.PROBLEMS}

PROBLEMS = {
    f"{homework}.{problem.name}": problem
    for homework, problems in HOMEWORK.items()
    for problem in problems
}


def find_problem(name: str) -> Problem:
    """Return the problem with a name such as ``"hw04.de_vylder"``."""
    if name not in PROBLEMS:
        raise ValueError(f"there is no problem {name!r}. The problems are {', '.join(PROBLEMS)}")
    return PROBLEMS[name]
