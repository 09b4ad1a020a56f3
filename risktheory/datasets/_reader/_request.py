"""The caller's arguments, and refusals that say which argument to add."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import NoReturn

from risktheory.datasets._reader._cells import currency_of

SIZE_LIMIT = 500_000_000  # bytes
_KINDS = ("text", "totals", "ragged", "decimals")
_LONGEST_LIST = 12  # for more rows than this, advice names their kind


def quoted(value: object) -> str:
    """Write text, or a list of texts and numbers, as it would be typed in Python."""
    return json.dumps(value, ensure_ascii=False)


def shown(cell: str) -> str:
    """Quote a cell for a message."""
    return quoted(cell if len(cell) <= 40 else cell[:40] + "…")


def row_selection(name: str, items: Iterable[int | str]) -> frozenset[int | str]:
    """Check the value of `skip` or `keep`."""
    if not isinstance(items, Iterable):
        raise ValueError(
            f"{name} must be a list of rows, such as [3] for the third or [1, 2, 3] for the "
            f"first three, got {items!r}"
        )
    selection: set[int | str] = set()
    for item in [items] if isinstance(items, str) else items:
        if isinstance(item, Integral) and not isinstance(item, bool) and int(item) >= 1:
            selection.add(int(item))
        elif isinstance(item, str) and (item in _KINDS or currency_of(item)):
            selection.add(currency_of(item) or item)
        else:
            raise ValueError(
                f"{name} takes row numbers from 1, currencies and the words "
                f"{', '.join(map(quoted, _KINDS))}, got {item!r}"
            )
    return frozenset(selection)


@dataclass(frozen=True, kw_only=True)
class Request:
    """The name of the file, and the other arguments of `read_claims`."""

    name: str
    column: str | int | None
    decimal: str | None
    delimiter: str | None
    skip: frozenset[int | str]
    keep: frozenset[int | str]
    sheet: str | None
    encoding: str | None
    cautions: list[str] = field(default_factory=list)  # to be issued as warnings

    def __post_init__(self) -> None:
        if isinstance(self.column, bool) or not isinstance(self.column, str | Integral | None):
            raise ValueError(f"column must be one name, letter or position, got {self.column!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", got {self.decimal!r}')
        for name in ("delimiter", "sheet", "encoding"):
            if not isinstance(value := getattr(self, name), str | None):
                raise ValueError(f"{name} must be text, got {value!r}")
        if self.delimiter and (len(self.delimiter) > 1 or self.delimiter in '"\r\n'):
            raise ValueError(
                f"delimiter must be one character, not a quote or line end, got {self.delimiter!r}"
            )
        if both := self.skip & self.keep:
            raise ValueError(f"skip and keep both have {next(iter(both))!r}")
        if "text" in self.keep:
            raise ValueError('keep cannot have "text": such rows have no number to read')

    def refuse(self, row: int | None, cause: str, *advice: str) -> NoReturn:
        """Raise the error "file, row: cause. Pass this, or that."."""
        raise ValueError(self._message(row, cause, advice)) from None

    def caution(self, row: int, cause: str, *advice: str) -> None:
        """Go on with the usual reading, but tell the caller of an unlikely other one."""
        self.cautions.append(self._message(row, cause, advice))

    def _message(self, row: int | None, cause: str, advice: Sequence[str]) -> str:
        place = self.name if row is None else f"{self.name}, row {row}"
        ending = f" Pass {', or '.join(advice)}." if advice else ""
        return f"{place}: {cause}.{ending}"

    def adding(self, name: str, items: Iterable[int | str]) -> str:
        """Write the argument `skip` or `keep`, with `items` added to what was passed."""
        ordered = sorted({*getattr(self, name), *items}, key=lambda x: (isinstance(x, str), x))
        return f"{name}={quoted(ordered)}"

    def doubt(self, kind: str | None, rows: Sequence[int], cause: str, keep: str = "") -> NoReturn:
        """Refuse `rows`, the first for `cause`. `keep` says when they may be read after all."""
        self.refuse(rows[0], *self.choice(kind, rows, cause, keep))

    def choice(self, kind: str | None, rows: Sequence[int], cause: str, keep: str) -> list[str]:
        """Return the cause, followed by the advice to skip or keep `rows`."""
        items: Sequence[int | str] = [kind] if kind and len(rows) > _LONGEST_LIST else rows
        if len(rows) > 1:
            cause += f" (the first of {len(rows)} such rows)"
        advice = [f"{self.adding('skip', items)} to leave {'them' if len(rows) > 1 else 'it'} out"]
        if keep:
            advice.append(f"{self.adding('keep', items)} {keep}")
        return [cause, *advice]

    def keeps(self, kind: str, row: int) -> bool:
        """Has the caller vouched for this row?"""
        return row in self.keep or kind in self.keep
