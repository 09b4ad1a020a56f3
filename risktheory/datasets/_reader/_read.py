"""From a path to an array of claims."""

import os
import warnings
from collections.abc import Iterable
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from risktheory._arguments import Array
from risktheory.datasets._reader._body import read_body
from risktheory.datasets._reader._cells import SAMPLE_ROWS, Row, is_blank
from risktheory.datasets._reader._columns import choose_column
from risktheory.datasets._reader._header import find_table
from risktheory.datasets._reader._request import SIZE_LIMIT, Request, row_selection
from risktheory.datasets._reader._text import text_rows
from risktheory.datasets._reader._workbook import workbook_rows


def read_claims(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    skip: Iterable[int | str] = (),
    keep: Iterable[int | str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Array:
    r"""Return the claim amounts in a CSV, TSV, plain text or xlsx file, as a float array.

    The encoding, the delimiter, the decimal mark and the header are found from the contents.
    Where the file can be read in two ways, a ``ValueError`` names the row, the cause and the
    argument that settles it. If one way is far likelier, as with a last claim that happens to be
    the sum of two round ones, it is taken, and the message is a warning. Each amount is the float
    nearest to what is written; zero and negative amounts are read as they stand. The file may hold
    500 MB, an xlsx once unpacked. Chapter 6 fits laws to such data.

    Parameters
    ----------
    path : str or path
    column : str or int, optional
        The name of the amount column, in any letter case, or its letter in a spreadsheet. A
        position is taken if it is clear whether it counts from 0 or from 1. ``"all"`` reads a
        file that is only a list of numbers, several to a line.
    decimal : {".", ","}, optional
        The decimal mark.
    delimiter : str, optional
        The character between columns: ``" "`` for any run of spaces, ``""`` for one column.
    skip, keep : list, optional
        Rows to leave out, and doubtful rows to read as claims, numbered from 1 as in an editor.
        A word stands for all rows of a kind: ``"text"`` (no number, so only for `skip`),
        ``"totals"``, ``"ragged"``, ``"decimals"`` (the other mark), or a currency.
    sheet : str, optional
        The name of a sheet in a workbook.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "claims.csv")
    >>> _ = path.write_text("Date;Loss\n3.1.2024;1.250,50\n9.1.2024;980,-\nTotal;2.230,50\n")
    >>> rt.read_claims(path)
    Traceback (most recent call last):
    ValueError: claims.csv, row 4: "Total" marks a total or summary. Pass skip=[4] ...
    >>> rt.read_claims(path, skip=[4])
    array([1250.5,  980. ])
    >>> folder.cleanup()
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, got {path!r:.80}")
    file = Path(path).expanduser()
    request = Request(
        name=file.name,
        column=column,
        decimal=decimal,
        delimiter=delimiter,
        skip=row_selection("skip", skip),
        keep=row_selection("keep", keep),
        sheet=sheet,
        encoding=encoding,
    )
    content = _load(file, request)
    if content.startswith(b"PK\x03\x04"):
        delimiter, source = None, workbook_rows(content, request)
    else:
        delimiter, source = text_rows(content, request)
    with closing(source):
        rows = (row for row in source if row.number not in request.skip and not is_blank(row))
        sample = list(islice(rows, SAMPLE_ROWS))
        table = find_table(sample, delimiter, request)
        if request.column == "all" and not table.columns_named("all"):
            sample = [Row(row.number, [cell]) for row in sample for cell in row.cells if cell]
            rows = (Row(row.number, [cell]) for row in rows for cell in row.cells if cell)
            table, index = find_table(sample, "", request), 0
        else:
            index = choose_column(table, request)
        claims = read_body(chain(table.body, rows), table, index, request)
    for message in request.cautions:
        warnings.warn(message, stacklevel=2)
    return claims


def _load(file: Path, request: Request) -> bytes:
    if file.is_dir():
        raise IsADirectoryError(f"{file} is a folder. Give the path of one file in it.")
    size = file.stat().st_size
    if size > SIZE_LIMIT:
        request.refuse(
            None,
            f"its {size / 1e6:.0f} MB are over the limit of {SIZE_LIMIT / 1e6:.0f} MB. "
            "Split it, or save the amount column alone",
        )
    if not file.is_file():
        request.refuse(None, "this is a device or a pipe. Save its contents as a file")
    return file.read_bytes()
