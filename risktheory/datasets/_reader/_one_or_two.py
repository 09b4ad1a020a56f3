"""Whether lines like ``12,5`` or ``1 250`` hold one amount or two columns."""

import re

from risktheory.datasets._reader._cells import are_row_numbers, currency_of, is_year, parse_amount
from risktheory.datasets._reader._decimals import decimal_advice, fitting_marks
from risktheory.datasets._reader._request import Request, quoted, shown
from risktheory.datasets._reader._splitting import Lines, commonest, split_at
from risktheory.datasets._reader._table import same_name
from risktheory.datasets._reader._vocabulary import (
    CLAIM,
    IDENTIFIER,
    MONEY,
    YEAR,
    is_plain_name,
    names_money,
    words,
)


def has_columns(delimiter: str, heading: str, table: Lines, whole: Lines, request: Request) -> bool:
    """Decide between the lines that `delimiter` makes a `table` of and those that are `whole`."""
    split = {n: list(filter(None, split_at(delimiter, line.strip()))) for n, line in table.items()}
    rows = {n: row for n, row in split.items() if len(row) > 1 and all(map(parse_amount, row))}
    width = commonest(map(len, (rows or split).values()))
    fits_header = len(split_at(delimiter, heading)) == width > 1
    if fits_header and _are_names(delimiter, heading, request):
        return True
    if any(re.search(r"\d,[-–—]", line) for line in whole.values()):
        return False
    if not rows:  # a trailing comma, or a currency in a cell of its own
        return delimiter == "," and 2 * len(table) >= len(whole)
    if request.column in ("B", "all"):
        return True

    one_name = bool(heading) and (not fits_header or _is_one_name(delimiter, heading))
    unsplit = whole.keys() - table.keys()
    if rows.keys() - whole.keys() and not one_name and len(unsplit) < len(rows):
        return True
    firsts = [row[0] for row in rows.values()]
    seconds = [re.split(r"\D", row[1])[0] for row in rows.values()]
    if any(re.match(r"0\d", part) for row in rows.values() for part in row[1:]):
        return False
    marks = fitting_marks([table[n].strip() for n in rows if n in whole])
    if delimiter == "," and request.decimal:
        return request.decimal == "." and "." not in marks
    # "Motor" or "Claims" may be a title, so it is not trusted above a second column of amounts.
    may_be_amounts = all(row[-1].isdecimal() for row in rows.values()) and (
        2 < max(map(len, seconds)) < 9
    )
    is_name = (len(words(heading)) == 1 or is_plain_name(heading)) and not may_be_amounts
    is_named = one_name and (is_name or names_money(heading))
    is_one = (is_named or unsplit or _are_money(list(rows.values()), seconds)) and not (
        _hint_at_columns(firsts, seconds, named=is_plain_name(heading) and not fits_header)
    )

    row = next((n for n in rows if n in whole), next(iter(rows)))
    cause = f"{shown(table[row])} may be one amount or {len(rows[row])} columns"
    as_one = decimal_advice(table[row].strip(), marks) if delimiter == "," else []
    advice = (
        *(as_one or ['delimiter="" if each line is one amount']),
        f"delimiter={quoted(delimiter)} for columns",
    )
    if not is_one:
        request.refuse(row, cause, *advice)
    names_amount = one_name and (is_plain_name(heading) or names_money(heading))
    if not (names_amount or unsplit) and all(c.isdecimal() for r in rows.values() for c in r):
        request.caution(row, f"{cause}, and is read as one", *advice)
    return False


def _are_names(delimiter: str, heading: str, request: Request) -> bool:
    """Is the heading several names, and not one like "Loss, net" or "Claim amount"?"""
    names = split_at(delimiter, heading)
    if request.column is not None and any(same_name(name, str(request.column)) for name in names):
        return True
    if set(words(names[0])) & (IDENTIFIER | YEAR) or heading.startswith((",", '"')):
        return True
    return delimiter == "," and ", " not in heading and not _is_one_name(delimiter, heading)


def _is_one_name(delimiter: str, heading: str) -> bool:
    first, last = words(heading)[0], words(heading)[-1]
    if currency_of(last):
        return not currency_of(first)
    return delimiter == " " and first in CLAIM and last in MONEY


def _are_money(rows: list[list[str]], seconds: list[str]) -> bool:
    """Do the lines have cents, and a currency, points between thousands or all sorts of sizes?"""
    amounts = [parse_amount(",".join(row)) for row in rows]
    currencies = {amount.currency if amount else "" for amount in amounts}
    if all(re.fullmatch(r"\d{3}\.\d\d", row[-1]) for row in rows):  # $1,250.50
        return "" not in currencies
    if max(map(len, seconds)) > 2:
        return False
    grouped = all(re.fullmatch(r"-?\d{1,3}(\.\d{3})*", row[0]) for row in rows)
    if grouped and len({row[0].count(".") for row in rows}) > 1:
        return True
    widths = [len(row[0]) for row in rows]  # ids would be of one width, or grow
    if all(re.fullmatch(r"-?\d+,\d\d", ",".join(row)) for row in rows):
        return max(widths) > 2 and widths != sorted(widths)
    return not currencies & {"", "USD", "GBP"}  # these are not written with decimal commas


def _hint_at_columns(firsts: list[str], seconds: list[str], *, named: bool) -> bool:
    """Does either part look like ids or years, or the second unlike decimals?"""
    lengths = set(map(len, seconds))
    # Decimals are of one length, or a few lack their final zeros: nothing writes 1,1200 and 2,35.
    if len(lengths) > 1 and any(len(second) > 2 and second.endswith("0") for second in seconds):
        return True
    if max(lengths) > max(commonest(map(len, seconds)), 3):
        return True
    if len(set(seconds)) > 45:  # some of so many decimals would have begun with a zero
        return True
    enough = 6 if named and max(lengths) <= 2 else 3  # below "loss", 1,5 and 2,5 are amounts
    return any(
        all(map(is_year, part)) if len(part) < enough else _are_labels(part)
        for part in (firsts, seconds)
        if len(part) > 1
    )


def _are_labels(cells: list[str]) -> bool:
    return are_row_numbers(cells) or all(map(is_year, cells))
