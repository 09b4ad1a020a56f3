"""The ``homework`` and ``course`` commands. Each imports nbgrader only if it needs it."""

import argparse
import os
from pathlib import Path
from typing import Any

from risktheory._installation import CommandError, require_extra
from risktheory.course._exercises import copy_exercises


def add_course_commands(commands: Any) -> None:
    """Add the commands to the result of ``ArgumentParser.add_subparsers``."""
    homework = commands.add_parser("homework", help="copy the homework notebooks to a folder")
    homework.add_argument("folder", type=Path, metavar="DIR", help="files already there are kept")
    homework.set_defaults(run=_homework)

    course = commands.add_parser("course", help="set up a course, and grade its homework")
    actions = course.add_subparsers(required=True, metavar="ACTION")

    init = actions.add_parser("init", help="create an nbgrader course with every homework")
    init.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    init.set_defaults(run=_init)

    grade = actions.add_parser("grade", help="grade a folder of submissions")
    grade.add_argument("folder", type=Path, metavar="DIR", help="the course folder")
    grade.add_argument("homework", metavar="HOMEWORK", help="such as hw04")
    grade.add_argument(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder with a subfolder or a notebook named after each student",
    )
    grade.add_argument(
        "--jobs",
        type=int,
        default=min(os.cpu_count() or 1, 4),
        metavar="N",
        help="notebooks to run at once (%(default)s)",
    )
    grade.set_defaults(run=_grade)


def _homework(options: argparse.Namespace) -> int:
    for path, copied in copy_exercises(options.folder).items():
        print(f"Wrote {path}" if copied else f"Kept your {path}")
    return 0


def _init(options: argparse.Namespace) -> int:
    require_extra("course")
    from risktheory.course._folder import SETTINGS, create_course

    create_course(options.folder)
    print(f"Created the course {options.folder}.")
    print(f"Hand out the notebooks in {options.folder / 'release'}.")
    print(f"Keep {options.folder / SETTINGS} from students: it holds the seed of the graded cases.")
    return 0


def _grade(options: argparse.Namespace) -> int:
    if options.jobs < 1:
        raise CommandError(f"--jobs must be at least 1, got {options.jobs}")
    require_extra("course")
    from risktheory.course._grade import grade_class

    grade_class(options.folder, options.homework, options.submissions, jobs=options.jobs)
    return 0
