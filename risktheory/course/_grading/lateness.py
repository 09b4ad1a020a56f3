"""What late work loses."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Lateness(NamedTuple):
    """Whether work counts as late, the points that it loses, and a note unless it was on time."""

    is_late: bool = False
    penalty: float = 0
    note: str = ""


@dataclass
class LatePolicy:
    """The penalties of one homework, and the exceptions that the instructor has made."""

    penalty: float = 0
    excused: list[str] = field(default_factory=list)
    daily_penalty: float = 0  # for each day begun
    grace_days: dict[str, int] = field(default_factory=dict)  # a student's own, later deadline
    days_late: dict[str, int] = field(default_factory=dict)  # in place of what the platform says

    def judge(self, student: str, late: bool, days: int, score: float, fallback: float) -> Lateness:
        """Apply the policy. `days` is 0 if unknown, and `fallback` is nbgrader's own penalty."""
        if student in self.days_late:
            days = self.days_late[student]
            late = days > 0
        if not late:
            return Lateness()
        if student in self.excused:
            return Lateness(True, 0, "late, excused")
        grace, note = self.grace_days.get(student, 0), "late"
        if self.daily_penalty or grace:
            note += f" by {_days(days)}" if days else " by an unknown time, counted as 1 day"
        if (overdue := max(days, 1) - grace) <= 0:
            return Lateness(True, 0, f"{note}, within the student's own deadline")
        if grace:
            note += f", which is {_days(overdue)} past the student's own deadline"
        penalty = min(self.penalty + self.daily_penalty * overdue or fallback, score)
        note += f", with a penalty of {penalty:g} points" if penalty else ""
        return Lateness(True, penalty, note)


@dataclass(frozen=True)
class PolicyChange:
    """What a command adds to the policy. A penalty of None stays as it is."""

    penalty: float | None
    daily_penalty: float | None
    excuse: list[str]
    grace_days: dict[str, int]
    days_late: dict[str, int]

    def applied_to(self, old: LatePolicy) -> LatePolicy:
        """Return the new policy."""
        return LatePolicy(
            old.penalty if self.penalty is None else self.penalty,
            sorted({*old.excused, *self.excuse}),
            old.daily_penalty if self.daily_penalty is None else self.daily_penalty,
            old.grace_days | self.grace_days,
            old.days_late | self.days_late,
        )


def _days(count: int) -> str:
    return "1 day" if count == 1 else f"{count} days"
