"""Moodle: the names of downloaded submissions, and the grading worksheet."""

import re

from risktheory._installation import CommandError
from risktheory.course._platforms.moodle_status import read_status
from risktheory.course._platforms.roster import (
    Person,
    Roster,
    Rows,
    as_number,
    labels_of,
    named_column,
    plain,
)
from risktheory.course._platforms.upload import FileName, Identity, tidy_name

SHEET = "a Moodle grading worksheet, whose rows start like 'Participant 7'"
ABOUT_IMPORT = (
    "Moodle skips each row whose grade was changed after the worksheet was downloaded, and an "
    "import is such a change. For a second import, download a fresh worksheet and export to that, "
    "or tick the box on the import form that allows updating records which were modified more "
    "recently in Moodle."
)

_NAME = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_assignsubmission_[a-z]+_?(?P<original>.*)")
_PARTICIPANT = re.compile(r"[^\W\d]\D*?(\d+)")  # "Participant 7", in any language
_STATUS = {"status", "statut", "estado", "estatus", "stato"}
_GROUP = {"group", "gruppe", "groupe", "grupo", "gruppo", "groep"}


def read_name(name: str) -> FileName | None:
    """Read a name such as Ada Lovelace_7_assignsubmission_file, or return None for any other.

    A team has its own name and number there, and the default group has no number.
    """
    if not (match := _NAME.fullmatch(name)):
        return None
    return FileName(
        Identity(tidy_name(match["name"]), "moodle", match["id"] or ""), match["original"]
    )


def find_header(rows: Rows) -> int | None:
    """Return the index of a worksheet's header, or None if this is no worksheet."""
    for index, row in enumerate(rows[1:]):
        filled = [cell.strip() for cell in row if cell.strip()]
        if len(filled) > 2 and _PARTICIPANT.fullmatch(filled[0]) and len(rows[index]) > 3:
            return index
    return None


def read_roster(rows: Rows, homework: str, wanted: str | None) -> Roster:
    """Find the students and the column of grades. A worksheet is for one homework alone."""
    header = rows[0]
    column = named_column(header, wanted) if wanted else _find_column(header)
    labelled, people = list(range(1, column)), []
    status = max(labelled or [0], key=lambda index: _signs_of_status(rows, index))
    known_groups = [index for index in labelled if plain(header[index]) in _GROUP]
    groups = known_groups or [index for index in labelled[1:] if index != status]
    for row in rows[1:]:
        if match := _PARTICIPANT.fullmatch(row[0].strip()):
            name = row[1 if column > 2 and status != 1 else 0].strip()  # blind marking has no names
            teams = [row[index].strip() for index in groups]
            labels = labels_of(row, [index for index in labelled if index not in known_groups])
            people.append(Person(row, match[1], name, labels, teams, read_status(row[status])))
    beside = {as_number(cell) for person in people for cell in person.row[column + 1 : column + 2]}
    if len(beside - {None}) != 1:
        raise CommandError(
            f"the column after {header[column]!r} must hold the maximum grade, the same in each "
            "row. In Moodle, grade the assignment by points and not by a scale"
        )
    return Roster(rows, people, labelled, column, (beside - {None}).pop())


def _signs_of_status(rows: Rows, index: int) -> tuple[int, ...]:
    """In another language, the status is what has remarks, or is neither name nor address."""
    header, *cells = (row[index] for row in rows)
    return (
        plain(header) in _STATUS,
        sum(read_status(cell).state != "unknown" for cell in cells),
        sum(" - " in cell for cell in cells),
        index > 1 and not any("@" in cell for cell in cells),
    )


def _find_column(header: list[str]) -> int:
    """In most languages, the header "Last modified (grade)" names the column "Grade"."""
    names = [plain(name) for name in header]
    brackets = {plain(word) for name in header for word in re.findall(r"[(（](.+)[)）]", name)}
    found = [index for index, name in enumerate(names) if name in brackets]
    if len(found) == 1:
        return found[0]
    if "grade" in names and not found:
        raise CommandError(
            "the roster lacks the column 'Last modified (grade)', which Moodle needs"
        )
    raise CommandError(f"say with --column which of these holds the grade: {', '.join(header)}")
