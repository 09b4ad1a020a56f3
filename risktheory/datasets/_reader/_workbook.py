"""The rows of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any

from risktheory.datasets._reader._cells import (
    SAMPLE_ROWS,
    Row,
    StoredNumber,
    currency_of,
    has_number,
)
from risktheory.datasets._reader._request import SIZE_LIMIT, Request, quoted

_LAST_ROW = 1_048_576  # in Excel
_CELL_LIMIT = 50_000_000
_INFLATION_LIMIT = 200  # real workbooks unpack to between 5 and 30 times their size
_SUMMARY = r"\b(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|COUNT|MAX|MIN|STDEV)[\w.]*\("
UNCALCULATED = "=formula"


class _Oversized(Exception):
    pass


def workbook_rows(content: bytes, request: Request) -> Generator[Row, None, None]:
    """Yield the rows of the sheet that holds the claims."""
    with _reporting_damage(request):
        archive = zipfile.ZipFile(io.BytesIO(content))
    _check_archive(archive, len(content), request)
    with _reporting_damage(request):
        # Programs that do not calculate store 0 for a formula, and ask Excel to work it out.
        stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
        summed = _has_summary_formulas(archive)
        book = _open(content, formulas=False)
    with closing(book):
        sheet = _choose_sheet(book.worksheets, request)
        with _reporting_damage(request):
            yield from _rows(sheet, _Formulas(content, sheet.title), stale=stale, summed=summed)


@contextmanager
def _reporting_damage(request: Request) -> Iterator[None]:
    try:
        yield
    except _Oversized:
        request.refuse(
            None,
            f"the sheet spans over {_LAST_ROW:,} rows or {_CELL_LIMIT:,} cells. "
            "Save the amount column alone",
        )
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error class of its own
        request.refuse(None, f"the workbook is damaged ({error}). Open it, and save it again")


def _check_archive(archive: zipfile.ZipFile, size: int, request: Request) -> None:
    if "xl/workbook.xml" not in archive.namelist():
        request.refuse(
            None, "this is an .ods, .xlsb, .zip or similar file. Save the table as CSV or xlsx"
        )
    unpacked = sum(member.file_size for member in archive.infolist())
    limit = min(SIZE_LIMIT, max(_INFLATION_LIMIT * size, 10_000_000))
    if unpacked > limit:
        request.refuse(
            None,
            f"it unpacks to {unpacked / 1e6:.0f} MB, over the limit of {limit / 1e6:.0f} MB for a "
            "workbook of its size. Save the sheet as CSV",
        )


def _has_summary_formulas(archive: zipfile.ZipFile) -> bool:
    """Search the XML itself, which spares most workbooks a slow second pass."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as member:
                text = b""
                while block := member.read(2**20):
                    text = text[-20:] + block
                    if b"(" in text and re.search(_SUMMARY.encode(), text):
                        return True
    return False


def _open(content: bytes, *, formulas: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which do not matter here
        book = load_workbook(
            io.BytesIO(content), read_only=True, data_only=not formulas, keep_links=False
        )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare too few rows
    return book


def _choose_sheet(sheets: list[Any], request: Request) -> Any:
    if request.sheet is not None:
        wanted = request.sheet.strip().casefold()
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted:
                return sheet
        cause = f"there is no sheet {quoted(request.sheet)}"
    else:
        with _reporting_damage(request):
            sheets = [sheet for sheet in sheets if _may_hold_claims(sheet)] or sheets[:1]
        if len(sheets) == 1:
            return sheets[0]
        cause = f"{len(sheets)} sheets hold numbers"
    request.refuse(None, cause, *(f"sheet={quoted(sheet.title)}" for sheet in sheets))


def _may_hold_claims(sheet: Any) -> bool:
    for count, cells in enumerate(islice(filter(None, islice(sheet.rows, _LAST_ROW)), SAMPLE_ROWS)):
        if has_number([_text(cell) for cell in cells]) or count == SAMPLE_ROWS - 1:
            return True
    return False


class _Formulas:
    """The formulas of the cells, from a second pass that starts only when it is needed."""

    def __init__(self, content: bytes, title: str) -> None:
        def rows() -> Iterator[tuple[int, Any]]:
            yield from enumerate(_open(content, formulas=True)[title].rows, 1)

        self._rows = rows()
        self._number = 0
        self._cells: Any = ()

    def at(self, number: int, index: int) -> str:
        while self._number < number:
            self._number, self._cells = next(self._rows)
        cell = self._cells[index]
        return str(getattr(cell.value, "text", cell.value)) if cell.data_type == "f" else ""


def _sums_up(formula: str, column: str) -> bool:
    """Is this a sum, a mean or the like of cells in `column`, or in a column of an Excel table?"""
    cells = rf"(?<![\w!$])\$?{column}\$?\d*[:,]\$?{column}\$?\d*\b"
    return bool(re.search(rf"{_SUMMARY}.*{cells}|SUBTOTAL\(\d+,\w*\[", formula))


def _rows(sheet: Any, formulas: _Formulas, *, stale: bool, summed: bool) -> Iterator[Row]:
    from openpyxl.cell.read_only import EMPTY_CELL

    count = 0
    for number, cells in enumerate(sheet.rows, 1):
        count += len(cells)
        if number > _LAST_ROW or count > _CELL_LIMIT:
            raise _Oversized
        texts = [_text(cell) for cell in cells]
        for index, cell in enumerate(cells):
            no_value = cell.value is None or (stale and cell.value == 0)
            if no_value and cell is not EMPTY_CELL and cell.data_type == "n":
                texts[index] = UNCALCULATED if formulas.at(number, index) else texts[index]
            if summed and isinstance(stored := texts[index], StoredNumber):
                formula = formulas.at(number, index)
                if formula and _sums_up(formula, cell.column_letter):
                    stored.summary_formula = formula
        yield Row(number, texts)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    unit = _unit(cell.number_format)
    if unit == "%" or abs(value) > 1e308:
        return f"{100 * value:g}{unit}"
    number = StoredNumber(value)
    if unit:
        number.currency = unit
    return number


@lru_cache
def _unit(number_format: str) -> str:
    """Return "%" or the currency that a format like ``#,##0.00 [$€-407]`` shows, or ""."""
    if "%" in re.sub(r'"[^"]*"|[\\_].', "", number_format):
        return "%"
    visible = re.sub(r"\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].", r" \1 ", number_format)
    parts = re.split(r'[-#0?,.;()"\s]+', visible.replace("\\", ""))
    return next(filter(None, map(currency_of, parts)), "")
