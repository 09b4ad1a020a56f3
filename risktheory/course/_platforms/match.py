"""Matching submissions with the rows of a roster. A doubtful match is no match."""

import re
import unicodedata
from collections import Counter, defaultdict

from risktheory.course._platforms.roster import Person
from risktheory.course._platforms.upload import Identity


def match_students(
    identities: dict[str, Identity], people: list[Person], platform: str
) -> tuple[dict[str, Person], dict[str, str]]:
    """Return the row of each student who has one, and the reason for each who has none."""
    by_number = {person.number: person for person in people}
    by_spelling: dict[str, set[str]] = defaultdict(set)
    for person in people:
        for label in filter(None, person.labels):
            for spelling in _spellings(label):
                by_spelling[spelling].add(person.number)

    matches, unmatched = {}, {}
    for student, identity in identities.items():
        if identity.platform == platform:
            numbers = {identity.number} & by_number.keys()
        else:
            numbers = by_spelling[_letters(identity.name)] if _letters(identity.name) else set()
        if len(numbers) == 1:
            matches[student] = by_number[min(numbers)]
        else:
            unmatched[student] = "fits several rows" if numbers else "not in the roster"

    claims = Counter(person.number for person in matches.values())
    for student, person in list(matches.items()):
        if claims[person.number] > 1:
            unmatched[student] = f"one of several submissions by {person.name}"
            del matches[student]
    return matches, unmatched


def _spellings(label: str) -> set[str]:
    """Allow for the first part of an address, and for the family name at either end."""
    if "@" in label:
        return {_letters(label), _letters(label.partition("@")[0])}
    words = re.split(r"[\s,]+", label)
    return {_letters("".join(words[start:] + words[:start])) for start in range(len(words))}


def _letters(text: str) -> str:
    """Drop case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold()))
