"""What the course remembers beside nbgrader's gradebook: the JSON files in records/."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from risktheory._installation import CommandError
from risktheory.course._grading.lateness import LatePolicy, PolicyChange
from risktheory.course._platforms.download import identity_of
from risktheory.course._platforms.upload import Identity

_Stored = TypeVar("_Stored")


@dataclass
class Record:
    """Where a student's submission came from, and how its last grading went."""

    name: str = ""
    platform: str = ""
    number: str = ""
    other_numbers: list[str] = field(default_factory=list)
    late: bool = False
    flagged_late: bool = False  # by the instructor, so a platform cannot take it back
    days_late: int = 0  # by Moodle's worksheet
    attachment: int = 0
    notes: list[str] = field(default_factory=list)
    uploads: list[str] = field(default_factory=list)  # digests of each one seen, with its times
    contents: list[str] = field(default_factory=list)  # the fingerprint of each one seen
    downloaded: str = ""  # the digest of the last one that was taken from a platform
    copy_failure: str = ""
    graded_files: str = ""  # the digest of what was graded; empty until grading has ended
    graded_with: str = ""  # the digest of the checks and settings
    failure: str = ""


@dataclass(frozen=True)
class Assignment:
    """One homework in one course folder."""

    root: Path
    name: str

    def folder(self, step: str, student: str) -> Path:
        """Return a student's folder in submitted/, autograded/, feedback/ or replaced/."""
        return self.root / step / student / self.name

    def notebook(self, step: str, student: str) -> Path:
        """Return a student's notebook in submitted/ or autograded/."""
        return self.folder(step, student) / f"{self.name}.ipynb"

    def students(self) -> list[str]:
        """List everybody who has handed in."""
        return sorted(path.parent.name for path in self.root.glob(f"submitted/*/{self.name}"))

    def identity(self, student: str) -> Identity:
        """Say who a student is on the learning platform."""
        record = self.record(student)
        if record.name or record.platform:
            return Identity(record.name, record.platform, record.number, (*record.other_numbers,))
        return identity_of(student)

    def record(self, student: str) -> Record:
        """Read a student's record, which is blank if there is none."""
        return _read(self.root / "records" / self.name / f"{student}.json", Record)

    def save_record(self, student: str, record: Record) -> None:
        """Store a student's record."""
        _write(self.root / "records" / self.name / f"{student}.json", record)

    def late_policy(self) -> LatePolicy:
        """Read the policy, which at first has no penalty."""
        return _read(self.root / "records" / f"{self.name}.json", LatePolicy)

    def change_late_policy(self, change: PolicyChange) -> None:
        """Store the changed policy. Exceptions can be made for those who have handed in."""
        named = {*change.excuse, *change.grace_days, *change.days_late}
        if unknown := sorted(named - set(self.students())):
            raise CommandError(
                f"cannot make an exception for {unknown[0]!r}: no such student has handed in "
                f"{self.name}. Give the name as it is in {self.root / 'submitted'}"
            )
        old = self.late_policy()
        if (new := change.applied_to(old)) != old:
            _write(self.root / "records" / f"{self.name}.json", new)


def write_whole(path: Path, text: str) -> None:
    """Write a file so that an interruption leaves the old one or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_text(text, encoding="utf-8", errors="replace", newline="")
    draft.replace(path)


def _read(path: Path, kind: type[_Stored]) -> _Stored:
    try:
        return kind(**json.loads(path.read_bytes())) if path.exists() else kind()
    except (ValueError, TypeError) as error:
        raise CommandError(f"{path} is damaged ({error}): mend it, or restore it") from None


def _write(path: Path, stored: Any) -> None:
    write_whole(path, json.dumps(asdict(stored), indent=2) + "\n")
