"""Grading a class: run the submissions that need it, several at a time."""

import hashlib
import logging
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from pathlib import Path
from threading import Thread

from tqdm import tqdm
from traitlets.config import Config

from risktheory import __version__
from risktheory._installation import CommandError
from risktheory.course._checking.homework import checking_code
from risktheory.course._grading.autograde import autograde
from risktheory.course._grading.execute import UNCONFINED
from risktheory.course._grading.folder import homework_seed, released_notebook
from risktheory.course._grading.gradebook import Marks
from risktheory.course._grading.records import Assignment
from risktheory.course._grading.results import is_graded
from risktheory.course._grading.sandbox.confine import obstacle
from risktheory.course._grading.submissions import digest


def grade_pending(
    assignment: Assignment, config: Config, marks: Marks, *, jobs: int, force: bool
) -> None:
    """Grade each submission whose mark is missing or out of date, or with `force` all of them."""
    setup, students = _setup_digest(assignment), assignment.students()
    pending = [s for s in students if force or _is_pending(assignment, s, marks, setup)]
    if len(pending) < len(students):
        print(f"Already graded, and unchanged: {len(students) - len(pending)}.")
    if pending:
        _grade(assignment, pending, setup, jobs, confined=_can_confine(assignment.root, config))


def _setup_digest(assignment: Assignment) -> str:
    """Digest what a mark depends on, apart from the submission."""
    root, homework = assignment.root, assignment.name
    parts = [__version__, homework_seed(root, homework), digest(root / "source" / homework)]
    paths = [root / "nbgrader_config.py", released_notebook(root, homework)]
    paths += checking_code(homework)
    return hashlib.sha256(
        b"".join([repr(parts).encode(), *map(Path.read_bytes, paths)])
    ).hexdigest()


def _is_pending(assignment: Assignment, student: str, marks: Marks, setup: str) -> bool:
    record = assignment.record(student)
    if record.graded_with != setup or record.failure.startswith("grading failed"):
        return True
    return not is_graded(assignment, student, marks.entry(student))


def _can_confine(root: Path, config: Config) -> bool:
    wanted = config.Execute.get("confined")
    why = "nbgrader_config.py turns confinement off" if wanted is False else obstacle(root)
    if why and wanted:
        raise CommandError(f"nbgrader_config.py asks for confinement, but {why}")
    if why:
        print(f"{UNCONFINED}: {why}", file=sys.stderr)
    return why is None


def _grade(
    assignment: Assignment, students: list[str], setup: str, jobs: int, *, confined: bool
) -> None:
    """Record each student as they finish, so that another run can take up the rest."""
    for student in students:
        record = assignment.record(student)
        record.graded_files = ""
        assignment.save_record(student, record)
    files = {student: digest(assignment.folder("submitted", student)) for student in students}
    try:
        with closing(_outcomes(assignment, students, jobs, confined)) as outcomes:
            bar = tqdm(outcomes, total=len(students), desc=assignment.name, unit="notebook")
            for student, failure in bar:
                record = assignment.record(student)
                record.graded_files, record.graded_with = files[student], setup
                record.failure = failure
                assignment.save_record(student, record)
    except KeyboardInterrupt:
        print("\nInterrupted. Give the same command to go on from here.", file=sys.stderr)
        raise
    except BrokenProcessPool:
        raise CommandError("a grading process was killed: give the same command to go on") from None


def _outcomes(
    assignment: Assignment, students: list[str], jobs: int, confined: bool
) -> Generator[tuple[str, str], None, None]:
    """Yield each student with the cause of failure, or with ""."""
    # Processes, as nbgrader changes the working directory; spawned, as every system can.
    context = multiprocessing.get_context("spawn")
    waiting = students[::-1]
    running: dict[Future[str], str] = {}
    with ProcessPoolExecutor(jobs, context, initializer=_start_worker) as pool:
        while waiting or running:
            while waiting and len(running) < jobs:  # no queue, which would outlast Ctrl+C
                student = waiting.pop()
                running[pool.submit(_work, assignment, student, confined)] = student
            for task in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(task), task.result()


def _start_worker() -> None:
    """End with the main process, however that ends, and leave Ctrl+C to it while idle."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    Thread(target=follow_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.disable()  # nbgrader's log and database warnings would tear the progress bar
    warnings.filterwarnings("ignore", module="nbgrader")


def _work(assignment: Assignment, student: str, confined: bool) -> str:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return autograde(assignment, student, confined)
    except Exception as error:
        return f"grading failed ({error!r:.200})"
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
