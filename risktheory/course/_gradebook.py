"""Reading results from nbgrader's gradebook, and tracking which hand marks need another look."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.coursedir import CourseDirectory

from risktheory.course._cells import NOTES, short_name
from risktheory.course._folder import load_config


@dataclass(frozen=True)
class Mark:
    """A problem's points, which are None while it awaits a hand mark."""

    points: float | None
    maximum: float
    by_hand: bool


@dataclass(frozen=True)
class Result:
    """A student's row of the grade sheet, and what their feedback page needs."""

    student: str
    status: str
    notes: list[str]
    score: float | None = None
    marks: dict[str, Mark] = field(default_factory=dict)  # by the cell's grade id
    comments: dict[str, str] = field(default_factory=dict)
    notebook: NotebookNode | None = None

    @property
    def awaited(self) -> float:
        """The points that are still to be marked by hand."""
        return sum(mark.maximum for mark in self.marks.values() if mark.points is None)


def read_result(root: Path, homework: str, student: str, failure: str | None) -> Result:
    """Return a student's result, given the cause of failure if this grading failed."""
    with _submission(root, homework, student) as submission:
        if failure is not None:
            notes = [failure]
            if submission and any(grade.auto_score is not None for grade in submission.grades):
                notes.append(f"nbgrader's gradebook still holds the old score {submission.score:g}")
            return Result(student, "unreadable", notes)

        path = root / "autograded" / student / homework / f"{homework}.ipynb"
        notebook = nbformat.read(path, as_version=4)
        repairs, remarks = notebook.metadata[NOTES].repairs, notebook.metadata[NOTES].remarks
        notes, marks = [*repairs, *remarks], {}
        for grade in sorted(submission.grades, key=lambda grade: grade.name):
            name, by_hand = short_name(grade.name), grade.manual_score is not None
            marked = by_hand or grade.auto_score is not None
            marks[grade.name] = Mark(grade.score if marked else None, grade.max_score, by_hand)
            if not marked:
                notes.append(f"{name} awaits a hand mark of up to {grade.max_score:g} points")
            elif by_hand and grade.needs_manual_grade:
                notes.append(f"the hand mark for {name} may be for an earlier submission")
        if penalty := submission.late_submission_penalty or 0:
            notes.append(f"late penalty of {penalty:g} points")
        comments = {c.name: c.manual_comment for c in submission.comments if c.manual_comment}
        status = "repaired" if repairs else "graded"
        return Result(student, status, notes, submission.score - penalty, marks, comments, notebook)


def ask_for_review(root: Path, homework: str, student: str) -> None:
    """Flag a student's hand marks, because the submission is about to change."""
    with _submission(root, homework, student) as submission:
        for grade in _hand_marks(submission):
            grade.needs_manual_grade = True


@contextmanager
def keeping_reviews(root: Path, homework: str, student: str) -> Iterator[None]:
    """Undo nbgrader's flagging of every hand mark at a regrade, so that a flag means a change."""
    with _submission(root, homework, student) as submission:
        settled = {grade.name for grade in _hand_marks(submission) if not grade.needs_manual_grade}
    yield
    with _submission(root, homework, student) as submission:
        for grade in _hand_marks(submission):
            grade.needs_manual_grade = grade.needs_manual_grade and grade.name not in settled


def _hand_marks(submission: Any) -> list[Any]:
    grades = submission.grades if submission else []
    return [grade for grade in grades if grade.manual_score is not None]


@contextmanager
def _submission(root: Path, homework: str, student: str) -> Iterator[Any]:
    """Open the gradebook at a student's notebook, or at None, and save any changes."""
    directory = CourseDirectory(config=load_config(root))
    with Gradebook(directory.db_url, directory.course_id) as gradebook:
        try:
            submission = gradebook.find_submission_notebook(homework, homework, student)
        except MissingEntry:
            submission = None
        yield submission
        gradebook.db.commit()
