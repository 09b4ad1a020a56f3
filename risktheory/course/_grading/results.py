"""A student's result: the gradebook's marks, with the notes and the penalty for lateness."""

import json
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbformat.v4 import to_notebook_json

from risktheory.course._grading.cells import NOTES, grade_id, short_name
from risktheory.course._grading.gradebook import Entry, Mark
from risktheory.course._grading.lateness import LatePolicy
from risktheory.course._grading.records import Assignment, Record
from risktheory.course._grading.submissions import digest


@dataclass(frozen=True)
class Result:
    """A student's row of the grade sheet, and what the pages need beside the notebook."""

    student: str
    status: str
    notes: list[str]
    late: bool = False
    score: float | None = None
    penalty: float = 0
    marks: dict[str, Mark] = field(default_factory=dict)  # by the cell's grade id
    comments: dict[str, str] = field(default_factory=dict)
    mistakes: dict[str, list[str]] = field(default_factory=dict)

    @property
    def cause(self) -> str:
        """Why there is no score."""
        return self.notes[0]

    @property
    def awaited(self) -> float:
        """The points that are still to be marked by hand."""
        return sum(mark.maximum for mark in self.marks.values() if mark.points is None)


def graded_notebook(assignment: Assignment, student: str) -> NotebookNode | None:
    """Read the notebook as it was graded, or return None if grading did not get to its end."""
    try:
        notebook = to_notebook_json(
            json.loads(assignment.notebook("autograded", student).read_bytes())
        )
    except (OSError, ValueError):
        return None
    return notebook if "remarks" in notebook.metadata.get(NOTES, {}) else None


def is_graded(assignment: Assignment, student: str, entry: Entry | None) -> bool:
    """Say whether the files that the student has in now have a mark, or a cause for having none."""
    record = assignment.record(student)
    if record.copy_failure:
        return True
    if record.graded_files != digest(assignment.folder("submitted", student)):
        return False
    return bool(record.failure or (entry and graded_notebook(assignment, student)))


def make_result(
    student: str,
    record: Record,
    entry: Entry | None,
    notebook: NotebookNode | None,
    policy: LatePolicy,
) -> Result:
    """Put together what the course knows about a student."""
    late = record.late or bool(entry and entry.days_late)
    failure = record.copy_failure or record.failure
    if failure or entry is None or notebook is None:
        notes = ["; ".join([failure or "grading did not finish", *record.notes])]
        if late:
            notes.append("late")
        if entry:
            notes.append(f"nbgrader's gradebook still holds the old score {entry.score:g}")
        return Result(student, "unreadable", notes, late)

    days = max(record.days_late, entry.days_late)
    late, penalty, note = policy.judge(student, late, days, entry.score, entry.penalty)
    notes = [note] if note else []
    repairs = notebook.metadata[NOTES].repairs
    notes += [*record.notes, *repairs, *notebook.metadata[NOTES].remarks]
    for name, mark in entry.marks.items():
        if mark.points is None:
            notes.append(f"{short_name(name)} awaits a hand mark of up to {mark.maximum:g} points")
        elif mark.stale:
            notes.append(f"the hand mark for {short_name(name)} may be for an earlier submission")
    return Result(
        student,
        "repaired" if repairs else "graded",
        notes,
        late,
        entry.score - penalty,
        penalty,
        entry.marks,
        entry.comments,
        {grade_id(c): c.metadata[NOTES].mistakes for c in notebook.cells if NOTES in c.metadata},
    )
