"""Reading a table as a platform or a spreadsheet program has saved it."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from risktheory._encodings import likeliest_code_page, wide_encoding
from risktheory._installation import CommandError
from risktheory.course._platforms.roster import Rows


def readings(path: Path, names: list[str], encoding: str | None) -> Iterator[Rows]:
    """Yield the non-blank rows under each possible delimiter. `names` help to find a code page."""
    if not path.is_file():
        raise CommandError(f"there is no file {path}")
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield _without_blanks(_workbook(path, content))
        return
    try:
        text = content.decode(encoding) if encoding else _decoded(path, content, names)
    except (LookupError, UnicodeError) as error:
        raise CommandError(f"{path} cannot be decoded ({error}): give its --encoding") from None
    for delimiter in ",;\t|":
        lines = io.StringIO(text.strip("\ufeff\x1a"), newline=None)
        try:
            yield _without_blanks(list(csv.reader(lines, delimiter=delimiter)))
        except csv.Error:
            continue


def _decoded(path: Path, content: bytes, names: list[str]) -> str:
    if encoding := wide_encoding(content):
        return content.decode(encoding)
    text = content.decode(errors="replace")
    if 3 * text.count("\ufffd") <= sum(not character.isascii() for character in text):
        return text  # UTF-8, but for a stray byte at most here and there
    words = {word for name in names for word in re.findall(r"[^\W\d_]+", name.casefold())}

    def sense(text: str) -> tuple[bool, int]:
        found = set(re.findall(r"[^\W\d_]+", text.casefold()))
        return "\ufffd" not in text, sum(not word.isascii() for word in found & words)

    page = likeliest_code_page(content, sense)
    print(f"Read {path.name} as {page}. If accents come out wrong, give its --encoding.")
    return content.decode(page)


def _workbook(path: Path, content: bytes) -> Rows:
    from openpyxl import load_workbook

    try:
        sheet = load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
    except Exception:
        raise CommandError(f"{path} is neither CSV nor an xlsx workbook: save it as CSV") from None
    return [["" if value is None else str(value) for value in row] for row in sheet.values]


def _without_blanks(rows: Rows) -> Rows:
    return [row for row in rows if any(cell.strip() for cell in row)]
