"""Writing the grade sheet, the class summary and the feedback pages from the gradebook."""

from collections import Counter

import nbformat
from nbgrader.utils import is_grade

from risktheory.course._grading.cells import grade_id
from risktheory.course._grading.execute import SHORTCUT
from risktheory.course._grading.folder import released_notebook
from risktheory.course._grading.gradebook import Marks
from risktheory.course._grading.records import Assignment
from risktheory.course._grading.results import Result, graded_notebook, make_result
from risktheory.course._reports.grades import write_sheet
from risktheory.course._reports.pages import write_feedback, write_summary


def maximum_points(assignment: Assignment) -> dict[str, float]:
    """Return the points of each problem, by its cell's grade id."""
    released = nbformat.read(released_notebook(assignment.root, assignment.name), as_version=4)
    return {grade_id(c): c.metadata.nbgrader.points for c in released.cells if is_grade(c)}


def write_reports(assignment: Assignment, marks: Marks) -> list[Result]:
    """Bring every file up to date. Only one notebook is in memory at a time."""
    homework, maxima, policy = assignment.name, maximum_points(assignment), assignment.late_policy()
    results = []
    for student in assignment.students():
        notebook = graded_notebook(assignment, student)
        record, entry = assignment.record(student), marks.entry(student)
        results.append(make_result(student, record, entry, notebook, policy))
        page = assignment.folder("feedback", student) / f"{homework}.html"
        write_feedback(page, homework, results[-1], notebook, maxima)
    write_sheet(assignment.root / "grades" / f"{homework}.csv", results, maxima)
    write_summary(assignment.root / "grades" / f"{homework}.html", homework, results, maxima)
    return results


def print_overview(assignment: Assignment, results: list[Result]) -> None:
    """Tell the instructor what needs attention, and where the files are."""
    counts = Counter(result.status for result in results)
    print(", ".join(f"{count} {status}" for status, count in sorted(counts.items())))
    for result in results:
        if result.status == "unreadable":
            print(f"  {result.student}: {'; '.join(result.notes)}")
    shortcuts = [f"{r.student}: {note}" for r in results for note in r.notes if SHORTCUT in note]
    if shortcuts:
        print(f"Calls that a problem does not allow ({len(shortcuts)}):", *shortcuts, sep="\n  ")
    if late := sum(result.late for result in results):
        penalised = sum(result.penalty > 0 for result in results)
        print(f"Late: {late}, of whom {penalised} with a penalty.")
    if waiting := sum(result.awaited > 0 for result in results):
        print(f"Written answers to mark in nbgrader's formgrader: {waiting}.")
    grades = assignment.root / "grades" / assignment.name
    print(f"Marks:    {grades}.csv\nSummary:  {grades}.html")
    print(f"Feedback: {assignment.root / 'feedback'}")
