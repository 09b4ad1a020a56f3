"""The problems of every homework. Each module _hwNN.py lists its own in PROBLEMS."""

from importlib import import_module
from pkgutil import iter_modules

from risktheory.course._checking.problem import Problem

HOMEWORK = sorted(m.name[1:] for m in iter_modules(__path__) if m.name[3:].isdigit())


def problems_of(homework: str) -> tuple[Problem, ...]:
    """Return the automatic problems of a homework such as ``"hw04"``."""
    return import_module(f"{__name__}._{homework}").PROBLEMS


def find_problem(name: str) -> Problem:
    """Return the problem with a name such as ``"hw04.de_vylder"``."""
    homework = str(name).partition(".")[0]
    if homework not in HOMEWORK:
        raise ValueError(f"there is no problem {name!r}: the homeworks are {', '.join(HOMEWORK)}")
    problems = {f"{homework}.{problem.name}": problem for problem in problems_of(homework)}
    if name not in problems:
        raise ValueError(f"there is no problem {name!r}. The problems are {', '.join(problems)}")
    return problems[name]
