"""The ``homework`` and ``course`` commands. Each imports nbgrader only if it needs it."""

import argparse
import io
import os
import re
import sys
from pathlib import Path
from typing import Any

from risktheory._installation import CommandError, require_extra
from risktheory.course._checking.homework import copy_exercises
from risktheory.course._grading.lateness import PolicyChange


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

    update = actions.add_parser("update", help="add the homework that a course lacks")
    update.add_argument("folder", type=Path, metavar="DIR", help="the course folder")
    update.set_defaults(run=_update)

    grade = actions.add_parser("grade", help="grade a zip or a folder of submissions")
    _add_shared_arguments(grade)
    grade.add_argument(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a Canvas or Moodle zip, or a folder with a subfolder or a notebook per student",
    )
    grade.add_argument(
        "--jobs",
        type=int,
        default=_processors(),
        metavar="N",
        help="notebooks to run at once (%(default)s)",
    )
    grade.add_argument("--late", action="store_true", help="new or changed uploads are late")
    grade.add_argument("--force", action="store_true", help="run unchanged notebooks again too")
    grade.set_defaults(run=_grade)

    export = actions.add_parser("export", help="fill in a Canvas or Moodle sheet")
    _add_shared_arguments(export)
    export.add_argument("--to", required=True, choices=["canvas", "moodle"], help="the platform")
    export.add_argument(
        "--roster", required=True, type=Path, metavar="FILE", help="the sheet that you downloaded"
    )
    export.add_argument("--column", metavar="NAME", help="the column to fill, if it is not found")
    export.add_argument("--encoding", metavar="NAME", help="of the sheet, such as cp1250")
    export.set_defaults(run=_export)


def _add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the course folder")
    parser.add_argument("homework", metavar="HOMEWORK", help="such as hw04")
    parser.add_argument(
        "--late-penalty",
        type=_points,
        metavar="POINTS",
        help="what late work loses; remembered for this homework (at first 0)",
    )
    parser.add_argument(
        "--excuse",
        action="append",
        default=[],
        metavar="STUDENT",
        help="spare a student the late penalty; remembered, and may be repeated",
    )
    parser.add_argument(
        "--daily-penalty",
        type=_points,
        metavar="POINTS",
        help="what late work loses for each day begun, on top of --late-penalty; remembered",
    )
    for flag, purpose in [
        ("--grace-days", "give a student a deadline that is so many days later"),
        ("--days-late", "say how late a student was, in place of what the platform says"),
    ]:
        parser.add_argument(
            flag,
            nargs=2,
            action="append",
            default=[],
            metavar=("STUDENT", "DAYS"),
            help=f"{purpose}; remembered, and may be repeated",
        )


def _policy_change(options: argparse.Namespace) -> PolicyChange:
    def days(pairs: list[list[str]]) -> dict[str, int]:
        for student, text in pairs:
            if not re.fullmatch(r"[0-9]{1,4}", text):
                raise CommandError(
                    f"give {student} a whole number of days, such as 2, not {text!r}"
                )
        return {student: int(text) for student, text in pairs}

    return PolicyChange(
        options.late_penalty,
        options.daily_penalty,
        options.excuse,
        days(options.grace_days),
        days(options.days_late),
    )


def _points(text: str) -> float:
    if not re.fullmatch(r"\d+(\.\d+)?", text):
        raise argparse.ArgumentTypeError(f"give a number of points, such as 10, not {text!r}")
    return float(text)


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 61)  # the most workers that Windows allows


def _print_any_name() -> None:
    """A student's name must not end a command whose output goes to a narrow encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _homework(options: argparse.Namespace) -> int:
    for path, copied in copy_exercises(options.folder).items():
        print(f"Wrote {path}" if copied else f"Kept your {path}")
    return 0


def _init(options: argparse.Namespace) -> int:
    require_extra("course")
    from risktheory.course._grading.folder import SETTINGS, create_course

    create_course(options.folder)
    print(f"Created the course {options.folder}.")
    print(f"Hand out the notebooks in {options.folder / 'release'}.")
    print(f"Keep {options.folder / SETTINGS} from students: it holds the seed of the graded cases.")
    return 0


def _update(options: argparse.Namespace) -> int:
    require_extra("course")
    from risktheory.course._grading.folder import update_course

    added = update_course(options.folder.resolve())
    print(f"Added {', '.join(added)}." if added else "The course has every homework already.")
    return 0


def _grade(options: argparse.Namespace) -> int:
    if options.jobs < 1:
        raise CommandError(f"--jobs must be at least 1, got {options.jobs}")
    require_extra("course")
    from risktheory.course._grading.batch import grade_pending
    from risktheory.course._grading.collect import collect
    from risktheory.course._grading.folder import open_homework
    from risktheory.course._grading.gradebook import open_marks
    from risktheory.course._grading.records import Assignment
    from risktheory.course._reports.overview import print_overview, write_reports

    _print_any_name()
    root, homework, policy = options.folder.resolve(), options.homework, _policy_change(options)
    assignment = Assignment(root, homework)
    with open_homework(root, homework) as config, open_marks(config, homework) as marks:
        collect(assignment, options.submissions, marks, late=options.late)
        assignment.change_late_policy(policy)
        grade_pending(assignment, config, marks, jobs=options.jobs, force=options.force)
        print_overview(assignment, write_reports(assignment, marks))
    return 0


def _export(options: argparse.Namespace) -> int:
    require_extra("course")
    from risktheory.course._reports.export import export_marks

    _print_any_name()
    export_marks(
        options.folder,
        options.homework,
        options.to,
        options.roster,
        column=options.column,
        encoding=options.encoding,
        policy=_policy_change(options),
    )
    return 0
