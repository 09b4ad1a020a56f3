"""Reading marks from nbgrader's gradebook, and tracking which hand marks need another look."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from nbgrader.api import Gradebook, MissingEntry
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.exc import DatabaseError
from traitlets.config import Config

from risktheory._installation import CommandError
from risktheory.course._grading.database import shared_engine

_ADVICE = "restore gradebook.db from a backup"


@dataclass(frozen=True)
class Mark:
    """A problem's points, which are None while it awaits a hand mark."""

    points: float | None
    maximum: float
    by_hand: bool
    stale: bool  # the hand mark was given before the submission changed


@dataclass(frozen=True)
class Entry:
    """What the gradebook holds on a student's notebook."""

    marks: dict[str, Mark]  # by the cell's grade id
    comments: dict[str, str]
    score: float
    days_late: int  # begun, by nbgrader's own due date and timestamp
    penalty: float  # from nbgrader's own plugin


class Marks:
    """The gradebook, at one homework."""

    def __init__(self, gradebook: Gradebook, homework: str) -> None:
        self._gradebook, self._homework = gradebook, homework

    def entry(self, student: str) -> Entry | None:
        """Return a student's marks, or None if nbgrader has never given any."""
        with self._submission(student) as submission:
            grades = sorted(submission.grades, key=lambda g: g.name) if submission else []
            if all(grade.auto_score is None for grade in grades):
                return None
            return Entry(
                marks={grade.name: _mark(grade) for grade in grades},
                comments={
                    c.name: c.manual_comment for c in submission.comments if c.manual_comment
                },
                score=submission.score,
                days_late=math.ceil(submission.assignment.total_seconds_late / 86_400),
                penalty=submission.late_submission_penalty or 0,
            )

    def ask_for_review(self, student: str) -> None:
        """Flag a student's hand marks, because the submission is about to change."""
        with self._submission(student) as submission:
            for grade in _hand_marks(submission):
                grade.needs_manual_grade = True

    @contextmanager
    def keeping_reviews(self, student: str) -> Iterator[None]:
        """Undo nbgrader's flagging of every hand mark at a regrade: a flag must mean a change."""
        with self._submission(student) as submission:
            settled = {g.name for g in _hand_marks(submission) if not g.needs_manual_grade}
        try:
            yield
        finally:
            with self._submission(student) as submission:
                for grade in _hand_marks(submission):
                    if grade.name in settled:
                        grade.needs_manual_grade = False

    @contextmanager
    def _submission(self, student: str) -> Iterator[Any]:
        """Find a student's notebook, or None, and save any changes."""
        try:
            found = self._gradebook.find_submission_notebook(*[self._homework] * 2, student)
        except MissingEntry:
            found = None
        yield found
        self._gradebook.db.commit()


@contextmanager
def open_marks(config: Config, homework: str) -> Iterator[Marks]:
    """Open a course's gradebook."""
    directory = CourseDirectory(config=config)
    with shared_engine():
        try:
            gradebook = Gradebook(directory.db_url, directory.course_id)
        except DatabaseError as error:
            raise CommandError(
                f"the gradebook cannot be opened ({error.orig}): {_ADVICE}"
            ) from None
        with gradebook:
            try:
                gradebook.find_notebook(homework, homework)
            except MissingEntry:
                raise CommandError(f"the gradebook has no {homework}: {_ADVICE}") from None
            yield Marks(gradebook, homework)


def _mark(grade: Any) -> Mark:
    by_hand = grade.manual_score is not None
    points = grade.score if by_hand or grade.auto_score is not None else None
    return Mark(points, grade.max_score, by_hand, by_hand and grade.needs_manual_grade)


def _hand_marks(submission: Any) -> list[Any]:
    grades = submission.grades if submission else []
    return [grade for grade in grades if grade.manual_score is not None]
