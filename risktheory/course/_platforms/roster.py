"""The students and the column of marks in a platform's sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from risktheory._installation import CommandError

Rows = list[list[str]]


class Status(NamedTuple):
    """What a sheet says about a submission. "extended" is on time, thanks to an extension."""

    text: str
    state: Literal["punctual", "extended", "late", "unknown"] | None  # None if it tells nothing
    days_late: int = 0
    is_draft: bool = False


@dataclass(frozen=True)
class Person:
    """A student's row. `labels` are the name, login, e-mail address and so on."""

    row: list[str]
    number: str
    name: str
    labels: list[str]
    teams: Sequence[str] = ()  # the cells that may name this student's group
    status: Status | None = None


@dataclass(frozen=True)
class Roster:
    """A sheet from its header on. The columns `labelled` say who a student is."""

    rows: Rows
    people: list[Person]
    labelled: list[int]
    column: int
    maximum: float | None


def labels_of(row: list[str], columns: list[int]) -> list[str]:
    """The first two cells also count together, as a name may be split between them."""
    cells = [row[index].strip() for index in columns]
    return [*cells, " ".join(cells[:2])]


def named_column(header: list[str], wanted: str) -> int:
    """Find the column that the instructor named."""
    found = [
        index
        for index, name in enumerate(header)
        if plain(wanted) in (plain(name), plain(re.sub(r"\(\d+\)$", "", name)))
    ]
    if len(found) != 1 or found[0] < 2:
        raise CommandError(
            f"--column {wanted!r} must name one column of marks: {', '.join(header)}"
        )
    return found[0]


def as_number(cell: str) -> float | None:
    """Read points, written with a decimal point or comma."""
    text = cell.strip().replace(",", ".")
    return float(text) if re.fullmatch(r"\d+(\.\d{1,2}0*)?", text) else None


def plain(text: str) -> str:
    """Drop case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", text).casefold()
