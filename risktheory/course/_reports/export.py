"""Filling in the sheet that the instructor downloaded from Canvas or Moodle."""

from pathlib import Path

from risktheory._installation import CommandError
from risktheory.course._grading.folder import open_homework
from risktheory.course._grading.gradebook import Marks, open_marks
from risktheory.course._grading.records import Assignment
from risktheory.course._grading.results import Result, is_graded
from risktheory.course._platforms.match import match_students
from risktheory.course._platforms.roster import Person, Roster, as_number
from risktheory.course._platforms.sheet import read_roster
from risktheory.course._platforms.table import readings
from risktheory.course._reports.grades import as_text, write_csv
from risktheory.course._reports.overview import maximum_points, write_reports


def export_marks(
    root: Path,
    homework: str,
    platform: str,
    path: Path,
    *,
    column: str | None,
    encoding: str | None,
    late_penalty: float | None,
    excuse: list[str],
) -> None:
    """Write the filled sheet to grades/, and bring the other results up to date with it."""
    assignment = Assignment(root.resolve(), homework)
    target = assignment.root / "grades" / f"{homework}-{platform}.csv"
    if path.resolve() == target:
        raise CommandError(f"{path} is where the result goes: give the sheet that you downloaded")
    with open_homework(assignment.root, homework) as config, open_marks(config, homework) as marks:
        _require_graded(assignment, marks)
        identities = {student: assignment.identity(student) for student in assignment.students()}
        names = [identity.name for identity in identities.values()]
        roster = read_roster(readings(path, names, encoding), platform, homework, column)
        matches, unmatched = match_students(identities, roster.people, platform)
        if not matches:
            raise CommandError(
                f"nobody who handed in {homework} has a row of their own in {path}, for example "
                f"{min(unmatched)!r}. Is it the sheet of this course and this assignment?"
            )
        assignment.change_late_policy(late_penalty, excuse)
        for student in (student for student, person in matches.items() if person.late):
            record = assignment.record(student)
            record.late = True
            assignment.save_record(student, record)
        results = write_reports(assignment, marks)

    notices = _fill(roster, matches, results, sum(maximum_points(assignment).values()))
    notices["Unmatched, so not exported"] = [f"{s}: {why}" for s, why in sorted(unmatched.items())]
    present = {person.number for person in matches.values()}
    absent = [person.name for person in roster.people if person.number not in present]
    notices["No submission found, so left as they were"] = absent
    for row in roster.rows[1:]:
        for index in roster.labelled:
            row[index] = as_text(row[index])
    write_csv(target, roster.rows)
    for title, lines in notices.items():
        if lines:
            print(f"{title} ({len(lines)}):", *lines, sep="\n  ")
    print(f"Import this into {platform.title()}: {target}")


def _require_graded(assignment: Assignment, marks: Marks) -> None:
    students = assignment.students()
    if not students:
        raise CommandError(f"nobody has handed in {assignment.name}: run risktheory course grade")
    if waiting := [s for s in students if not is_graded(assignment, s, marks.entry(s))]:
        raise CommandError(
            f"grading is not up to date for {len(waiting)} of {len(students)} submissions, such as "
            f"{waiting[0]!r}: run risktheory course grade first"
        )


def _fill(
    roster: Roster, matches: dict[str, Person], results: list[Result], maximum: float
) -> dict[str, list[str]]:
    """Enter the marks, and return what the instructor should know, under headings."""
    scale = roster.maximum / maximum if roster.maximum else 1
    filled = 0
    unmarked, late, changed, left = [], [], [], []
    for result in results:
        if not (person := matches.get(result.student)):
            continue
        old = person.row[roster.column].strip()
        if result.score is None or old.upper() == "EX":
            why = result.cause if result.score is None else "excused in Canvas"
            left.append(f"{result.student}: {why}" + (f"; the sheet has {old}" if old else ""))
            continue
        new = person.row[roster.column] = f"{round(result.score * scale, 2):g}"
        filled += 1
        if result.awaited or any(mark.stale for mark in result.marks.values()):
            unmarked.append(result.student)
        if result.late:
            late.append(f"{result.student}: {result.notes[0]}")
        if old.strip("-") and as_number(old) != float(new):
            changed.append(f"{result.student}: from {old} to {new}")
    scaled = f", scaled from {maximum:g} to {roster.maximum:g} points" if scale != 1 else ""
    print(f"Entered {filled} marks under {roster.rows[0][roster.column]!r}{scaled}.")
    return {
        "NOT FINAL: a hand mark is missing, or older than the submission": unmarked,
        "Late": late,
        "Changed from the mark that the sheet had": changed,
        "No mark entered": left,
    }
