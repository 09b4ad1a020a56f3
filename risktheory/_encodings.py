"""Guessing the encoding of a text file that a spreadsheet or an editor has saved."""

import codecs
from collections.abc import Callable
from typing import Any

_MARKS = {  # UTF-32 first, since its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "mac-roman", "cp1250", "cp1251", "iso8859-15", "cp850", "cp932", "gbk")


def wide_encoding(content: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by their mark, or UTF-16 by the zero bytes of its ASCII."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", content[1::2]), ("utf-16-be", content[::2])):
        if high_bytes.count(0) > len(high_bytes) / 3:
            return encoding
    return None


def likeliest_code_page(content: bytes, sense: Callable[[str], Any]) -> str:
    """Return the code page whose text makes the most `sense`. A tie goes to the more common one."""
    return max(_CODE_PAGES, key=lambda page: sense(content.decode(page, "replace")))
