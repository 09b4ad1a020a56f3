"""Filling in the sheet that the instructor downloaded from Canvas or Moodle."""

from pathlib import Path

from risktheory._installation import CommandError
from risktheory.course._grading.choice import CHOICE
from risktheory.course._grading.folder import open_homework
from risktheory.course._grading.gradebook import Marks, open_marks
from risktheory.course._grading.lateness import PolicyChange
from risktheory.course._grading.records import Assignment
from risktheory.course._grading.results import Result, is_graded
from risktheory.course._platforms import moodle
from risktheory.course._platforms.match import has_name, match_students
from risktheory.course._platforms.roster import Person, Roster, as_number
from risktheory.course._platforms.sheet import read_roster
from risktheory.course._platforms.table import readings
from risktheory.course._reports.grades import as_text, write_csv
from risktheory.course._reports.overview import maximum_points, write_reports

_CANVAS_GROUPS = (
    "These files may be named after a group. Canvas passes such a mark on to the other members, "
    "unless they are graded individually"
)


def export_marks(
    root: Path,
    homework: str,
    platform: str,
    path: Path,
    *,
    column: str | None,
    encoding: str | None,
    policy: PolicyChange,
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
            student, why = min(unmatched.items())
            raise CommandError(
                f"nobody who handed in {homework} has a row of their own in {path}. Is it the "
                f"sheet of this course and this assignment? For example, {student!r}: {why}"
            )
        assignment.change_late_policy(policy)
        for student, people in matches.items():
            _note_lateness(assignment, student, people)
        results = write_reports(assignment, marks)

    notices = _fill(roster, matches, results, sum(maximum_points(assignment).values()))
    notices["Unmatched, so not exported"] = [f"{s}: {why}" for s, why in sorted(unmatched.items())]
    present = {person.number for people in matches.values() for person in people}
    absent = [person.name for person in roster.people if person.number not in present]
    notices["No submission found, so left as they were"] = absent
    notices |= _doubts(assignment, matches, results)
    if platform == "canvas" and absent:
        notices[_CANVAS_GROUPS] = [
            f"{student}: entered for {person.name}"
            for student, [person] in matches.items()
            if identities[student].platform and not has_name(person, identities[student].name)
        ]
    for row in roster.rows[1:]:
        for index in roster.labelled:
            row[index] = as_text(row[index])
    write_csv(target, roster.rows)
    for title, lines in notices.items():
        if lines:
            print(f"{title} ({len(lines)}):", *lines, sep="\n  ")
    print(f"Import this into {platform.title()}: {target}")
    if platform == "moodle":
        print(moodle.ABOUT_IMPORT)


def _require_graded(assignment: Assignment, marks: Marks) -> None:
    students = assignment.students()
    if not students:
        raise CommandError(f"nobody has handed in {assignment.name}: run risktheory course grade")
    if waiting := [s for s in students if not is_graded(assignment, s, marks.entry(s))]:
        raise CommandError(
            f"grading is not up to date for {len(waiting)} of {len(students)} submissions, such as "
            f"{waiting[0]!r}: run risktheory course grade first"
        )


def _note_lateness(assignment: Assignment, student: str, people: list[Person]) -> None:
    """Take the sheet's word, which changes after an extension. A team is as late as its least."""
    statuses = [person.status for person in people if person.status]
    if not statuses:  # Canvas's gradebook has none
        return
    states = {status.state for status in statuses}
    record = assignment.record(student)
    if "extended" in states:
        record.late, record.flagged_late, record.days_late = False, False, 0
    elif "punctual" in states and record.days_late:  # the due date has moved
        record.late, record.days_late = record.flagged_late, 0
    elif "late" in states and "punctual" not in states:
        record.late = True
        record.days_late = min(status.days_late for status in statuses if status.state == "late")
    assignment.save_record(student, record)


def _doubts(
    assignment: Assignment, matches: dict[str, list[Person]], results: list[Result]
) -> dict[str, list[str]]:
    """List the marks that were entered, but that the instructor may want to look at."""
    statuses = dict.fromkeys(
        (student, p.status) for student, people in matches.items() for p in people if p.status
    )
    late = {r.student for r in results if r.late and not assignment.record(r.student).flagged_late}
    late -= assignment.late_policy().days_late.keys()
    return {
        "Graded, although Moodle has only a draft or no submission": [
            f"{student}: {status.text}" for student, status in statuses if status.is_draft
        ],
        "The status is not understood, so this work may be late or a draft. "
        "Give any delay with --days-late STUDENT DAYS": [
            f"{student}: {status.text}" for student, status in statuses if status.state == "unknown"
        ],
        "Late here, but on time in Moodle. If Moodle is right, give --days-late STUDENT 0": [
            student
            for student, status in statuses
            if status.state == "punctual" and student in late
        ],
        "Chosen from several worked notebooks": [
            f"{result.student}: {note}"
            for result in results
            for note in result.notes
            if CHOICE in note
        ],
    }


def _fill(
    roster: Roster, matches: dict[str, list[Person]], results: list[Result], maximum: float
) -> dict[str, list[str]]:
    """Enter the marks, and return what the instructor should know, under headings."""
    scale = roster.maximum / maximum if roster.maximum else 1
    filled = 0
    unmarked, late, changed, left = [], [], [], []
    rows = [(result, person) for result in results for person in matches.get(result.student, [])]
    for result, person in rows:
        who = result.student + (f" ({person.name})" if len(matches[result.student]) > 1 else "")
        old = person.row[roster.column].strip()
        if result.score is None or old.upper() == "EX":
            why = result.cause if result.score is None else "excused in Canvas"
            left.append(f"{who}: {why}" + (f"; the sheet has {old}" if old else ""))
            continue
        new = person.row[roster.column] = f"{round(result.score * scale, 2):g}"
        filled += 1
        if result.awaited or any(mark.stale for mark in result.marks.values()):
            unmarked.append(who)
        if result.late:
            late.append(f"{who}: {result.notes[0]}")
        if old.strip("-") and as_number(old) != float(new):
            changed.append(f"{who}: from {old} to {new}")
    scaled = f", scaled from {maximum:g} to {roster.maximum:g} points" if scale != 1 else ""
    print(f"Entered {filled} marks under {roster.rows[0][roster.column]!r}{scaled}.")
    return {
        "NOT FINAL: a hand mark is missing, or older than the submission": unmarked,
        "Late": late,
        "Changed from the mark that the sheet had": changed,
        "No mark entered": left,
    }
