"""Grading a class: collect the uploads, run them in parallel, and write the results."""

import multiprocessing
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbgrader.utils import is_grade
from tqdm import tqdm

from risktheory._installation import CommandError
from risktheory.course._autograde import autograde
from risktheory.course._cells import grade_id
from risktheory.course._folder import homework_seed, load_config, released_notebook
from risktheory.course._gradebook import Result, ask_for_review, read_result
from risktheory.course._homework import HOMEWORK
from risktheory.course._pages import write_feedback, write_summary
from risktheory.course._sheet import write_sheet
from risktheory.course._submissions import copy_contents, find_uploads, same_files, set_aside, stage

_WARNING = "Warning: students' code runs unconfined, with your rights to files and the network."


def grade_class(root: Path, homework: str, submissions: Path, *, jobs: int) -> None:
    """Add `submissions` to the course, and grade everybody who has handed in this homework."""
    root = root.resolve()
    _require_course(root, homework, submissions.resolve())
    collected = submissions.resolve() == root / "submitted"  # as by nbgrader collect
    uploads = {} if collected else find_uploads(submissions)
    print(_WARNING, file=sys.stderr)

    failures: dict[str, str | None] = {}
    for student, paths in uploads.items():
        try:
            _collect(root, homework, student, paths)
        except OSError as error:
            failures[student] = f"the upload could not be copied ({error!s:.200})"
    handed_in = {path.parent.name for path in (root / "submitted").glob(f"*/{homework}")}
    if uploads and (earlier := sorted(handed_in - uploads.keys())):
        print(f"Also grading what was handed in earlier by: {', '.join(earlier)}")
    if not handed_in and not failures:
        raise CommandError(f"{submissions} holds no submissions of {homework}")
    failures |= _autograde_all(root, homework, sorted(handed_in - failures.keys()), jobs)

    results = [read_result(root, homework, name, failures[name]) for name in sorted(failures)]
    _write_results(root, homework, results)


def _require_course(root: Path, homework: str, submissions: Path) -> None:
    """Stop at a fault of the course, before it can look like a fault of every student."""
    homework_seed(root, homework)
    load_config(root)
    if homework not in HOMEWORK:
        raise CommandError(
            f"there is no homework {homework!r}: choose from {', '.join(HOMEWORK)}. "
            "Grade assignments of your own with nbgrader autograde"
        )
    if not released_notebook(root, homework).is_file():
        raise CommandError(f"{released_notebook(root, homework)} is missing")
    if root.is_relative_to(submissions):
        raise CommandError(f"{submissions} holds the course: give a folder of submissions only")


def _collect(root: Path, homework: str, student: str, uploads: list[Path]) -> None:
    target = root / "submitted" / student / homework
    with TemporaryDirectory() as scratch:
        staged = stage(uploads, homework, Path(scratch))
        if target.exists():
            if same_files(staged, target):
                return
            ask_for_review(root, homework, student)
            set_aside(target, root / "replaced" / student / homework)
        copy_contents(staged, target)


def _autograde_all(
    root: Path, homework: str, students: list[str], jobs: int
) -> dict[str, str | None]:
    """Return each student's cause of failure, or None."""
    # Processes, as nbgrader changes the working directory; spawned, as every system can.
    pool = ProcessPoolExecutor(jobs, mp_context=multiprocessing.get_context("spawn"))
    try:
        tasks = {pool.submit(autograde, root, homework, student): student for student in students}
        done = tqdm(as_completed(tasks), total=len(tasks), desc=homework, unit="notebook")
        return {
            tasks[task]: f"grading failed: {error!r:.200}"
            if (error := task.exception())
            else task.result()
            for task in done
        }
    except KeyboardInterrupt:
        print("\nInterrupted: grades/ and feedback/ are not up to date.", file=sys.stderr)
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _write_results(root: Path, homework: str, results: list[Result]) -> None:
    released = nbformat.read(released_notebook(root, homework), as_version=4)
    maxima = {grade_id(c): c.metadata.nbgrader.points for c in released.cells if is_grade(c)}
    sheet, summary = (root / "grades" / f"{homework}.{suffix}" for suffix in ("csv", "html"))
    write_sheet(sheet, results, maxima)
    write_summary(summary, homework, results, maxima)
    for result in results:
        page = root / "feedback" / result.student / homework / f"{homework}.html"
        write_feedback(page, homework, result, maxima)

    counts = Counter(result.status for result in results)
    print(", ".join(f"{count} {status}" for status, count in sorted(counts.items())))
    for result in results:
        if result.status == "unreadable":
            print(f"  {result.student}: {'; '.join(result.notes)}")
    if waiting := sum(result.awaited > 0 for result in results):
        print(f"Written answers to mark: {waiting}. Use nbgrader's formgrader, then grade again.")
    print(f"Marks:    {sheet}\nSummary:  {summary}\nFeedback: {root / 'feedback'}")
