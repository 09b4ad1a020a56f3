"""One pass over the rows, which collects the amounts and the doubts about them."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

import numpy as np

from risktheory._arguments import Array
from risktheory.datasets._reader._cells import (
    Kind,
    Row,
    currency_of,
    has_digit,
    has_number,
    kind_of,
    parse_amount,
)
from risktheory.datasets._reader._columns import refuse_columns
from risktheory.datasets._reader._decimals import resolve_decimals
from risktheory.datasets._reader._edges import check_first_row, claims_above_header
from risktheory.datasets._reader._ragged import RaggedRows
from risktheory.datasets._reader._request import Request, shown
from risktheory.datasets._reader._table import Table, summary_label
from risktheory.datasets._reader._totals import without_totals
from risktheory.datasets._reader._vocabulary import NOTE, SCALES
from risktheory.datasets._reader._workbook import UNCALCULATED

_KEEP = {"ragged": "to read the cells as they stand", "totals": "for real claims", "text": ""}


def read_body(rows: Iterable[Row], table: Table, index: int, request: Request) -> Array:
    """Return the amounts in column `index`, or refuse the rows that are in doubt."""
    check_first_row(table, index, request)
    collector = _Collector(table, index, request)
    for row in chain(claims_above_header(table, index, request), rows):
        collector.add(row)
    collector.refuse_doubts()
    numbers = np.asarray(collector.numbers)
    values = resolve_decimals(
        np.asarray(collector.points), np.asarray(collector.commas), numbers, request
    )
    read = ~np.isnan(values)
    bare = np.asarray(collector.bare)[read]
    values = without_totals(values[read], numbers[read], bare, request, keyed=collector.keyed)
    if not values.size:
        request.refuse(None, "no amounts are left")
    return values


class _Collector:
    def __init__(self, table: Table, index: int, request: Request) -> None:
        self.table, self.index, self.request = table, index, request
        self.points, self.commas, self.numbers = array("d"), array("d"), array("i")
        self.bare = array("b")  # whether a row lacks the date, id or text that claims have
        self.doubts: dict[str, array] = defaultdict(lambda: array("i"))
        self.causes: dict[str, str] = {}
        self.currencies: dict[str, array] = defaultdict(lambda: array("i"))
        self.ragged = RaggedRows(table, index, request)

        others = [i for i in range(table.width) if i != index]
        full = [i for i in others if 2 * len(table.columns[i]) > len(table.body)]
        keys = [i for i in full if table.is_mostly(i, Kind.DATE, Kind.NUMBER)]
        self.key = next(iter(keys + full), None)
        self.keyed = bool(keys)
        self.currency_column = next((i for i in full if _holds_currencies(table.columns[i])), None)
        self.may_have_scale = table.delimiter == " " and not table.name(index + 1)  # as in "5 m"
        self.empty_columns = [i for i in others if not table.columns[i]]

    def add(self, row: Row) -> None:
        request = self.request
        if self.ragged.is_ragged(row):
            if mended := self.ragged.mended(row):
                row = mended
            elif self._has_amount(row) and self._sets_aside("ragged", row, self.ragged.cause(row)):
                return
        if request.column is None and (self.empty_columns or len(row.cells) > self.table.width):
            self._check_for_new_column(row)
        cell = row.cell(self.index)
        if self.may_have_scale and row.cell(self.index + 1).lower().rstrip(".") in SCALES:
            cell += " " + row.cell(self.index + 1)
        amount = parse_amount(cell)
        if amount is None:
            if not (self.table.repeats_header(row) or self._is_remark(row)):
                self._note("text", row, _why_no_amount(cell))
            return
        if cell == self.table.name(self.index) and self.table.repeats_header(row):
            return
        label = summary_label(row.cells) or getattr(cell, "summary_formula", "")
        if label and self._sets_aside("totals", row, f"{shown(label)} marks a total or summary"):
            return
        currency = amount.currency
        if not currency and self.currency_column is not None:
            currency = currency_of(row.cell(self.currency_column))
        if currency:
            if currency in request.skip:
                return
            self.currencies[currency].append(row.number)
        self.points.append(amount.point)
        self.commas.append(amount.comma)
        self.numbers.append(row.number)
        is_filled = has_digit if self.keyed else bool
        self.bare.append(self.key is not None and not is_filled(row.cell(self.key)))

    def refuse_doubts(self) -> None:
        request = self.request
        for kind, keep in _KEEP.items():
            if rows := self.doubts[kind]:
                if kind == "ragged":
                    self.ragged.offer_repairs(rows)
                if kind == "text" and not self.numbers:
                    request.refuse(rows[0], f"{self.causes[kind]}, and the column has no amount")
                request.doubt(kind, rows, self.causes[kind], keep)
        if not self.numbers:
            request.refuse(None, "no amounts are left")
        by_size = sorted(self.currencies, key=lambda name: -len(self.currencies[name]))
        for name in by_size[1:]:
            if rows := array("i", (n for n in self.currencies[name] if not request.keeps(name, n))):
                cause = f"the amount is in {name}, but others are in {by_size[0]}"
                request.doubt(name, rows, cause, "to read the numbers unconverted")

    def _has_amount(self, row: Row) -> bool:
        return has_number(row.cells) and not summary_label(row.cells) and not self._is_remark(row)

    def _sets_aside(self, kind: str, row: Row, cause: str) -> bool:
        if self.request.keeps(kind, row.number):
            return False
        self._note(kind, row, cause)
        return True

    def _note(self, kind: str, row: Row, cause: str) -> None:
        if kind not in self.request.skip:
            self.doubts[kind].append(row.number)
            self.causes.setdefault(kind, cause)

    def _is_remark(self, row: Row) -> bool:
        """Is this a footnote, or a unit like "EUR" below the header?"""
        cell = row.cell(self.index)
        if row.number == self.table.body[0].number and currency_of(cell.strip("()[]")):
            return True
        text = " ".join(filter(None, row.cells))
        return NOTE.match(text) is not None and kind_of(cell) is not Kind.MISSING

    def _check_for_new_column(self, row: Row) -> None:
        """Refuse a second amount column that begins below the sample."""
        beyond = range(self.table.width, len(row.cells) if self.table.delimiter is None else 0)
        for i in (*self.empty_columns, *beyond):
            if parse_amount(row.cell(i)) and row.number > self.table.body[-1].number:
                cause = "a second column of numbers begins here"
                refuse_columns(self.table, [self.index, i], cause, self.request, row.number)


def _holds_currencies(cells: list[str]) -> bool:
    return 2 * sum(bool(currency_of(cell)) for cell in cells) > len(cells)


def _why_no_amount(cell: str) -> str:
    if not cell:
        return "the amount is missing"
    if cell == UNCALCULATED:
        return "a formula has no stored value, which it gets when a spreadsheet saves the file"
    return f"{shown(cell)} is {'a percentage, ' if cell.endswith('%') else ''}not an amount"
