"""From bytes to lines of text."""

import codecs
import io
import re
from collections.abc import Iterator

from risktheory._encodings import likeliest_code_page, wide_encoding
from risktheory.datasets._reader._request import Request
from risktheory.datasets._reader._vocabulary import CURRENCIES, SUMMARY, is_known, words

_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]|\A%PDF")
_MARKUP = re.compile(r'\s*(<[?!a-zA-Z].*>|\{\s*["\\]|\[\s*[\[{]|\[\s*[\d.]+\s*,)')
_START = 65536  # bytes that are searched for signs of the encoding


def find_encoding(content: bytes, request: Request) -> str:
    """Return the encoding of a text file, and refuse any other file."""
    advice = "Save it as CSV or xlsx"
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        request.refuse(None, f"this is an old .xls workbook, or one with a password. {advice}")
    encoding = request.encoding or _guess(content, request)
    try:
        start = content[:_START].decode(encoding, "replace")
    except (LookupError, UnicodeError):
        raise ValueError(f"encoding must name a text encoding, got {encoding!r}") from None
    if request.encoding and (_BINARY.search(start) or not _decodes(content, encoding)):
        request.refuse(None, f"this is not {encoding} text", "encoding=None to have it detected")
    if _BINARY.search(start):
        request.refuse(None, f"this is a binary or compressed file, not a table. {advice}")
    if _MARKUP.match(start.lstrip("\ufeff")):
        request.refuse(None, f"this is HTML, XML, JSON or RTF, not a plain table. {advice}")
    return encoding


def numbered_lines(content: bytes, encoding: str) -> Iterator[tuple[int, str]]:
    """Yield the lines, whatever ends them, without byte-order and end-of-file marks."""
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")
    for number, line in enumerate(stream, 1):
        yield number, line.strip("\ufeff\x1a")


def _guess(content: bytes, request: Request) -> str:
    start = content[:_START]
    if encoding := wide_encoding(start):
        return encoding
    if _decodes(content, "utf-8"):
        return "utf-8"
    # Digits are the same in all code pages, so the choice affects only names and signs.
    if re.search(rb"\d ?[\xbc\xbd\xbe]", start):  # ¼, ½ and ¾ are currency signs elsewhere
        return "cp1252"
    return likeliest_code_page(start, lambda text: _sense(text, request))


def _decodes(content: bytes, encoding: str) -> bool:
    pieces = (content[at : at + _START] for at in range(0, len(content), _START))
    try:
        for _ in codecs.iterdecode(pieces, encoding):
            pass
    except UnicodeError:
        return False
    return True


def _sense(text: str, request: Request) -> int:
    """Count the characters beyond ASCII that mean something in a claim file."""
    wanted = words(str(request.column))
    sense = len(re.findall(r"\d[\xa0’]\d", text))
    for word in re.findall(r"[^\d\s,;|\"().:_-]+", text.lower()):
        if not word.isascii() and (is_known(word) or word in wanted or SUMMARY.fullmatch(word)):
            sense += 1 if word in CURRENCIES else 3
    return sense
