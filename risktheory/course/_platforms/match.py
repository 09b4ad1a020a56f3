"""Matching submissions with the rows of a roster. A doubtful match is no match."""

import re
import unicodedata
from collections import Counter

from risktheory.course._platforms import canvas
from risktheory.course._platforms.roster import Person
from risktheory.course._platforms.upload import Identity


class _NoMatch(Exception):
    """Its message says why a submission has no row."""


def match_students(
    identities: dict[str, Identity], people: list[Person], platform: str
) -> tuple[dict[str, list[Person]], dict[str, str]]:
    """Return the rows of each submission, several for a team, and why any rows are missing."""
    spellings = {
        person.number: {each for label in person.labels for each in _spellings(label)} - {""}
        for person in people
    }
    find = {"canvas": _canvas_rows, "moodle": _moodle_rows}[platform]
    matches, unmatched = {}, {}
    for student, identity in identities.items():
        try:
            if canvas.is_anonymous(identity):
                raise _NoMatch(canvas.ANONYMOUS)
            if identity.platform == platform:
                matches[student] = find(identity, people)
            else:
                name = _letters(identity.name)
                matches[student] = _only([p for p in people if name in spellings[p.number]])
        except _NoMatch as reason:
            unmatched[student] = str(reason)

    claims = Counter(person.number for rows in matches.values() for person in rows)
    for student, rows in matches.items():
        if contested := [person.name for person in rows if claims[person.number] > 1]:
            unmatched[student] = f"one of several submissions by {' and '.join(contested)}"
            rows[:] = [person for person in rows if claims[person.number] == 1]
    return {student: rows for student, rows in matches.items() if rows}, unmatched


def has_name(person: Person, name: str) -> bool:
    """Say whether a file's name is this person's, whatever became of its accents."""
    if _letters(name) in _spellings(person.name) - {""}:
        return True
    plain_name, plain_person = (re.sub(r"[^ -~]|\?", "", each) for each in (name, person.name))
    return len(_letters(plain_name)) > 3 and _letters(plain_name) in _spellings(plain_person)


def _canvas_rows(identity: Identity, people: list[Person]) -> list[Person]:
    """Canvas's number is always a person's, even in a file that is named after their group."""
    rows = [
        person for person in people if person.number in (identity.number, *identity.other_numbers)
    ]
    name = re.sub(r"(_\d+)+$", "", identity.name)
    named = [person for person in rows if has_name(person, name)]
    return _only(named or [row for row in rows if row.number not in identity.name.split("_")[1:]])


def _moodle_rows(identity: Identity, people: list[Person]) -> list[Person]:
    """Moodle's number may be a team's, so it counts only where the name agrees with it."""
    name = _letters(identity.name)
    numbered = [person for person in people if person.number == identity.number]
    if any(_is_in_moodle(person, identity.name) for person in numbered):
        return numbered

    members = [(team, p) for p in people for team in p.teams if _letters(team) == name and team]
    exact = [(team, person) for team, person in members if _as_file(team) == identity.name]
    if len({team for team, _ in exact or members}) > 1:
        raise _NoMatch("fits several groups")
    if members:
        return [person for _, person in exact or members]

    if not numbered:
        raise _NoMatch("not in the roster")
    [person] = numbered
    # A team's name or a login may stand before a member's own.
    starts = (match.end() for match in re.finditer(r"[\s-]", identity.name))
    if any(_is_in_moodle(person, identity.name[start:]) for start in starts):
        return numbered
    raise _NoMatch(
        f"number {person.number} is {person.name} in the roster, and no group has this name"
    )


def _is_in_moodle(person: Person, name: str) -> bool:
    """Under blind marking, a file has the word before the number in "Participant 7" for a name."""
    return has_name(person, name) or _letters(name) + person.number == _letters(person.row[0])


def _only(rows: list[Person]) -> list[Person]:
    if len(rows) != 1:
        names = " and ".join(person.name for person in rows[:3])
        raise _NoMatch(f"fits several rows, such as {names}" if rows else "not in the roster")
    return rows


def _as_file(team: str) -> str:
    """Write a team's name as Moodle does in the name of a folder."""
    return re.sub(r"""[&<>"`|':\\/]""", "", team.replace("_", " ")).strip(". ")


def _spellings(label: str) -> set[str]:
    """Allow for the first part of an address, and for the family name at either end."""
    if "@" in label:
        return {_letters(label), _letters(label.partition("@")[0])}
    words = re.split(r"[\s,]+", label)
    return {_letters("".join(words[start:] + words[:start])) for start in range(len(words))}


def _letters(text: str) -> str:
    """Drop case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold()))
