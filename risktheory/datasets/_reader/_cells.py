"""What one cell holds: an amount, a date, text or nothing."""

import math
import re
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from risktheory.datasets._reader._vocabulary import CURRENCIES, MISSING

SAMPLE_ROWS = 1000  # the layout of a file is judged from this many rows


class Row(NamedTuple):
    number: int  # as shown in an editor or spreadsheet
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Amount(NamedTuple):
    """The value of a cell under each decimal mark, NaN where that mark does not fit."""

    point: float
    comma: float
    currency: str = ""


class StoredNumber(str):
    """A number from a workbook, whose value does not depend on a decimal mark."""

    currency = ""
    summary_formula = ""  # such as =SUM(B2:B9), if the number sums up its own column


class Kind(Enum):
    EMPTY = auto()
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


def _number_pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?P<gap>[{groups} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    if groups == ",":
        whole += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # lakhs and crores
    return re.compile(rf"(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_WITH_POINT = _number_pattern(".", ",")
_WITH_COMMA = _number_pattern(",", ".")
_PLAIN = re.compile(r"\d+\.(?:\d\d?|\d{4,})")  # the usual case, and only one mark fits it
_POINT_TO_PLAIN = str.maketrans("", "", ", '")
_COMMA_TO_PLAIN = str.maketrans(",", ".", ". '")
_TYPOGRAPHY = str.maketrans(
    "\xa0\u202f\u2009\u2007’‘´ʼ−–—－．，", "    ''''----.,", "\u200e\u200f\u200b"
)
# The digits, and what stands before and after them. A final ",-" means "and no cents".
_PARTS = re.compile(
    r"(\D*?)((?:(?<![^\W\d])[.,])?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?)([.,]-*)?(\D*)"
)
_SIGNS = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1}
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?\d{2,4}|\d{4}-\d\d|\d\d?:\d\d"
    r"|\d\d?[-. ]+[^\W\d]{3,9}[-., ]+\d{2,4}|[^\W\d]{3,9}\.? \d\d?, \d{4})([ T:]+\d.*)?"
)
_DIGIT = re.compile(r"\d")
_RULE = re.compile(r"[-=_`]{3}")


def currency_of(text: str) -> str:
    """Return the usual name of a currency sign or code, and "" for other text."""
    return CURRENCIES.get(text.casefold().rstrip("."), "")


def parse_amount(cell: str) -> Amount | None:
    """Read a cell such as ``1250``, ``€ 1.250,-`` or ``(1,250.50)``."""
    if isinstance(cell, StoredNumber):
        return Amount(float(cell), float(cell), cell.currency)
    if len(cell) > 100:
        return None
    if cell.isdecimal():
        return Amount(float(cell), float(cell))
    if _PLAIN.fullmatch(cell):
        return Amount(float(cell), math.nan)
    if cell.startswith('="'):  # Excel's way to protect text
        cell = cell[1:].strip('"')
    if not cell.isascii():
        cell = cell.translate(_TYPOGRAPHY)
    if not (parts := _PARTS.fullmatch(cell)):
        return None
    before, digits, ending, after = parts.groups("")
    sign, currency = _sign_and_currency(before, after) if before or after else (1, "")
    digits += ending[:1]
    point = comma = math.nan
    if _WITH_POINT.fullmatch(digits):
        point = float(digits.translate(_POINT_TO_PLAIN))
    if _WITH_COMMA.fullmatch(digits):
        comma = float(digits.translate(_COMMA_TO_PLAIN))
    if not sign or not (math.isfinite(point) or math.isfinite(comma)):
        return None
    return Amount(sign * point, sign * comma, currency)


@lru_cache
def _sign_and_currency(before: str, after: str) -> tuple[int, str]:
    """The sign is 0 if what surrounds the digits is not just a sign and a currency."""
    marks = [re.sub(r"[^-+()]", "", side) for side in (before, after)]
    names = [name for side in (before, after) if (name := side.strip("-+() '"))]
    currencies = [currency_of(name) for name in names]
    if not all(currencies):
        return 0, ""
    return _SIGNS.get((marks[0], marks[1]), 0), currencies[-1] if currencies else ""


def kind_of(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if parse_amount(cell):
        return Kind.NUMBER
    if cell.casefold() in MISSING or cell.startswith("="):
        return Kind.MISSING
    return Kind.DATE if _DATE.fullmatch(cell) else Kind.TEXT


def has_number(cells: list[str]) -> bool:
    return any(map(parse_amount, cells))


def has_digit(text: str) -> bool:
    return _DIGIT.search(text) is not None


def is_blank(row: Row) -> bool:
    """Is the row empty, or a line drawn with dashes?"""
    text = "".join(row.cells)
    if text.strip("-=_`+|:* "):
        return False
    return not text or any(map(_RULE.search, row.cells))


def is_year(cell: str) -> bool:
    return len(cell) == 4 and cell.isdecimal() and 1950 <= int(cell) <= 2049


def are_row_numbers(cells: list[str]) -> bool:
    """Do the cells count upwards, mostly in steps of one?"""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(cells)]
    return min(steps) > 0 and 2 * steps.count(1) >= len(steps)
