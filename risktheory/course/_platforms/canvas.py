"""Canvas: the names of downloaded submissions, and the exported gradebook."""

import re

from risktheory._installation import CommandError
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

SHEET = "a Canvas gradebook, which has the columns Student and ID"

_FILE = r"_(?:(?P<attachment>[1-9]\d*)_|(?=(?:text|link)\.html$))(?P<original>.+)"
_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[A-Za-z0-9]+)" + _FILE)
_NAMED = re.compile(r"(?!hw\d*_)(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*)" + _FILE)
_ASSIGNMENT = re.compile(r"(.*\S)\s*\(\d+\)")  # a header such as "Homework 1 (55)"
_LABEL = re.compile(r"student|(first|last)name|(sisuser|sislogin|integration)?id")
_HOMEWORK = r"\b(?:hw|homework|assignment|problem set|exercise sheet)[\s_#-]*0*{}(?![.,]?\d)"


def read_name(name: str) -> FileName | None:
    """Read a name such as lovelaceada_LATE_101_9001_work.ipynb, or return None for any other."""
    if not (match := _ANONYMOUS.fullmatch(name) or _NAMED.fullmatch(name)):
        return None
    identity = Identity(tidy_name(match["name"]), "canvas", match["id"])
    return FileName(identity, match["original"], int(match["attachment"] or 0), bool(match["late"]))


def find_header(rows: Rows) -> int | None:
    """Return the index of a gradebook's header, or None if this is no gradebook."""
    headers = (i for i, row in enumerate(rows) if {"id"} < {plain(cell) for cell in row})
    return next(
        (i for i in headers if {"student", "lastname"} & {plain(cell) for cell in rows[i]}), None
    )


def read_roster(rows: Rows, homework: str, wanted: str | None) -> Roster:
    """Find the students, and the column that is `wanted` or is named after the homework."""
    header = [plain(name) for name in rows[0]]
    assignments = {i: m[1] for i, name in enumerate(rows[0]) if (m := _ASSIGNMENT.fullmatch(name))}
    column = (
        named_column(rows[0], wanted) if wanted else _find_column(rows[0], assignments, homework)
    )
    labelled = [index for index, name in enumerate(header) if _LABEL.fullmatch(name)]
    number = header.index("id")
    name = header.index("student" if "student" in header else "lastname")
    people, maximum = [], None
    for row in rows[1:]:
        if plain(row[name]) == "pointspossible":
            maximum = as_number(row[column])
        elif row[number].strip():
            row[number] = re.sub(r"[.,]0+$", "", row[number].strip())
            people.append(Person(row, row[number], row[name].strip(), labels_of(row, labelled)))
        for index in set(range(len(row))) - set(labelled):  # a spreadsheet's decimal commas
            row[index] = re.sub(r"^(-?\d+),(\d\d?)$", r"\1.\2", row[index])
    if maximum is None:
        raise CommandError(f"the roster gives no Points Possible for {rows[0][column]!r}")
    return Roster(rows, people, labelled, column, maximum)


def _find_column(header: list[str], assignments: dict[int, str], homework: str) -> int:
    pattern = re.compile(_HOMEWORK.format(int(homework.removeprefix("hw"))), re.IGNORECASE)
    found = [index for index, name in assignments.items() if pattern.search(name)]
    if not found and len(assignments) == 1:
        found = [index for index, name in assignments.items() if not re.search(r"\d", name)]
    if len(found) == 1:
        return found[0]
    if not assignments:
        raise CommandError("the roster has no assignment: create it in Canvas, and export again")
    choices = ", ".join(repr(header[index]) for index in found or assignments)
    raise CommandError(f"say with --column which of these is {homework}: {choices}")
