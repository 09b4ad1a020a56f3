"""Opening the sheet that the instructor downloaded, whichever platform it is from."""

from collections import Counter
from collections.abc import Iterable

from risktheory._installation import CommandError
from risktheory.course._platforms import canvas, moodle
from risktheory.course._platforms.roster import Roster, Rows

_PLATFORMS = {"canvas": canvas, "moodle": moodle}


def read_roster(
    readings: Iterable[Rows], platform: str, homework: str, column: str | None
) -> Roster:
    """Read the first of the `readings` that has the platform's header."""
    tables, reader = list(readings), _PLATFORMS[platform]
    for rows in tables:
        if (start := reader.find_header(rows)) is not None:
            roster = reader.read_roster(_rectangular(rows[start:]), homework, column)
            numbers = Counter(person.number for person in roster.people)
            if not numbers:
                raise CommandError("the roster has no students")
            if repeated := [number for number, count in numbers.items() if count > 1]:
                raise CommandError(f"the roster has more than one row for student {repeated[0]}")
            return roster
    advice = "".join(
        f". It looks like one for --to {name}"
        for name, other in _PLATFORMS.items()
        if any(other.find_header(rows) is not None for rows in tables)
    )
    raise CommandError(f"the roster is not {reader.SHEET}{advice}")


def _rectangular(rows: Rows) -> Rows:
    """Keep the columns that have a header, and refuse a row that has spilled out of them."""
    header = rows[0]
    for row in rows:
        if any(cell.strip() for cell in row[len(header) :]):
            raise CommandError(f"the roster's row for {row[0]!r} has more cells than its header")
    named = [index for index, name in enumerate(header) if name.strip()]
    rows = [[row[index] if index < len(row) else "" for index in named] for row in rows]
    return [[name.strip() for name in rows[0]], *rows[1:]]
