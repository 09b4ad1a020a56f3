"""Finding the homework. Each is a folder of exercises/ with a notebook and a checks.py."""

import shutil
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from risktheory._installation import CommandError, content_root
from risktheory.course._checking.problem import Problem

EXERCISES = content_root() / "exercises"
HOMEWORK = sorted(path.parent.name for path in EXERCISES.glob("*/checks.py"))

_PACKAGE = "_risktheory_exercises"  # the name under which that folder is imported


@cache
def problems_of(homework: str) -> tuple[Problem, ...]:
    """Return the problems that a homework's checks.py defines, in their order there."""
    sys.modules.setdefault(_PACKAGE, ModuleType(_PACKAGE)).__path__ = [str(EXERCISES)]
    checks = import_module(f"{_PACKAGE}.{homework}.checks")
    return tuple(value for value in vars(checks).values() if isinstance(value, Problem))


def find_problem(name: str) -> Problem:
    """Return the problem with a name of the form "homework.function"."""
    homework = str(name).partition(".")[0]
    if homework not in HOMEWORK:
        raise ValueError(f"there is no problem {name!r}: the homeworks are {', '.join(HOMEWORK)}")
    problems = {f"{homework}.{problem.name}": problem for problem in problems_of(homework)}
    if name not in problems:
        raise ValueError(f"there is no problem {name!r}. The problems are {', '.join(problems)}")
    return problems[name]


def checking_code(homework: str) -> list[Path]:
    """List the files that a homework's checks are made of, the shared ones included."""
    return sorted([*EXERCISES.glob("*.py"), *(EXERCISES / homework).glob("*.py")])


def student_notebook(homework: str) -> Path:
    """Return the path of a homework as it is handed out."""
    path = EXERCISES / homework / f"{homework}.ipynb"
    if not path.is_file():
        raise CommandError(f"{path} is missing: reinstall risktheory")
    return path


def copy_exercises(folder: Path) -> dict[Path, bool]:
    """Copy each homework that `folder` lacks, and say for each whether it was copied."""
    copied = {}
    for homework in HOMEWORK:
        target = folder / homework / f"{homework}.ipynb"
        copied[target] = not target.exists()
        if copied[target]:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(student_notebook(homework), target)
    return copied
