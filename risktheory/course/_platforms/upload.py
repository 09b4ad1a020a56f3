"""What one student handed in."""

import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


@dataclass(frozen=True)
class Identity:
    """The name of a student or a team, with their number if the files came from a platform."""

    name: str
    platform: str = ""
    number: str = ""
    other_numbers: tuple[str, ...] = ()  # if the name of the file can be read in several ways

    @property
    def student(self) -> str:
        """The name in the course folder and the gradebook. The number keeps namesakes apart."""
        return f"{self.name}_{self.number}" if self.number else self.name

    @property
    def key(self) -> tuple[str, str]:
        """What is equal for one student. On Windows and macOS, case does not tell folders apart."""
        return self.platform, self.number or unicodedata.normalize("NFC", self.name).casefold()


@dataclass(frozen=True)
class Item:
    """A file or folder, with the name that the student gave it."""

    path: Path
    original: str
    attachment: int = 0  # Canvas numbers its files in the order of their upload
    late: bool = False


@dataclass
class Upload:
    """All that one student handed in."""

    identity: Identity
    items: list[Item] = field(default_factory=list)

    @property
    def latest(self) -> Item:
        """The last item, as far as a platform tells."""
        return max(self.items, key=lambda item: item.attachment)


class FileName(NamedTuple):
    """What a platform says in the name that it gives to a student's file or folder."""

    identity: Identity
    original: str
    attachment: int = 0
    late: bool = False


def tidy_name(name: str) -> str:
    """Write a student's name so that every system stores it in the same way."""
    return unicodedata.normalize("NFC", name).strip(". ")
