"""Canvas: the names of downloaded submissions, and the exported gradebook."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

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
ANONYMOUS = (
    "the assignment is graded anonymously, so Canvas's files name no student and fit no row of its "
    "gradebook. Enter these marks in SpeedGrader, or end the anonymous grading, download the "
    "submissions again and grade those. They then count as new students, without your hand marks"
)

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


def read_names(paths: dict[Path, str]) -> dict[Path, FileName]:
    """Read the names of a whole download, which tells more than any one of them does.

    team_1_103_9002_work is from user 103 of the group team_1, but ada_101_9001_2030_work is from
    user 101. The reading that is not chosen is kept for the roster to decide.
    """
    readings = {path: found for path, name in paths.items() if (found := _readings(name))}
    every = Counter(each.identity.number for found in readings.values() for each in found)
    certain = {found[0].identity for found in readings.values() if len(found) == 1}

    def is_a_users(reading: FileName) -> bool:
        """A small number, or one that several files have in that place, is part of a name."""
        if reading.identity in certain:
            return True
        number = reading.identity.number
        return min(int(number), reading.attachment) > 99 and every[number] == 1

    names = {path: next(filter(is_a_users, found), found[-1]) for path, found in readings.items()}
    names |= {path: readings[path][0] for path in _with_borrowed_numbers(names)}
    not_from_canvas = _with_borrowed_numbers(names)
    return {
        path: _with_other_numbers(name, readings[path])
        for path, name in names.items()
        if path not in not_from_canvas
    }


def is_anonymous(identity: Identity) -> bool:
    """Say whether Canvas has hidden who this is."""
    return (identity.platform, identity.name) == ("canvas", "anon")


def _readings(name: str) -> list[FileName]:
    """Read a name, and then again with each of its numbers in turn as the end of a group's name."""
    found = [first] if (first := read_name(name)) else []
    while (
        found and (last := found[-1]).attachment and not (last.late or is_anonymous(last.identity))
    ):
        rest = read_name(f"group_{last.attachment}_{last.original}")
        if not rest or rest.identity.name != "group":
            break
        identity = Identity(last.identity.student, "canvas", rest.identity.number)
        found.append(rest._replace(identity=identity))
    return found


def _with_other_numbers(name: FileName, readings: list[FileName]) -> FileName:
    others = tuple(each.identity.number for each in readings if each is not name)
    return name._replace(identity=replace(name.identity, other_numbers=others))


def _with_borrowed_numbers(names: dict[Path, FileName]) -> set[Path]:
    """Find the files that share a number, but are not copies for the members of one group."""
    sharers = defaultdict(list)
    for path, name in names.items():
        sharers[name.attachment].append(path)
    borrowed = set()
    for attachment, paths in sharers.items():
        users = {names[path].identity.number for path in paths}
        if (
            attachment
            and len(paths) > 1
            and (len(users) < len(paths) or len({path.read_bytes() for path in paths}) > 1)
        ):
            borrowed.update(paths)
    return borrowed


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
