"""Claims in workbooks."""

import datetime
import zipfile

import openpyxl
import pytest

from risktheory import read_claims

pytestmark = pytest.mark.filterwarnings("error")

DAY = datetime.date(2024, 1, 3)


@pytest.fixture
def save(tmp_path):
    def save(formats=(), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for cell in formats:
                sheet[cell].number_format = formats[cell]
        book.save(tmp_path / "CLAIMS.XLSX")
        return tmp_path / "CLAIMS.XLSX"

    return save


def rewrite(path, old, new):
    """Change the XML, to imitate a program other than openpyxl."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))


def test_title_margin_dates_and_numbers_stored_as_text(save):
    rows = [["Fire"], [], [None, "Date", "Loss"], [None, DAY, 1.125], [], [None, DAY, "1.250,5 €"]]
    assert read_claims(save(Notes=[["Read me"]], Fire=rows)).tolist() == [1.125, 1250.5]


def test_stored_numbers_do_not_tell_how_to_read_text(save):
    path = save(Fire=[[12.5], ["1,250"]])
    with pytest.raises(ValueError, match=r'row 2: the comma .* decimal="," if it is 1\.25'):
        read_claims(path)
    assert read_claims(path, decimal=",").tolist() == [12.5, 1.25]


def test_several_sheets(save):
    path = save(Fire=[[5], [7]], Motor=[[9]])
    for arguments in ({}, {"sheet": "Marine"}):
        with pytest.raises(ValueError, match='sheet="Fire", or sheet="Motor"'):
            read_claims(path, **arguments)
    assert read_claims(path, sheet="Fire").tolist() == [5, 7]
    assert read_claims(path, sheet="MOTOR").tolist() == [9]


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        (True, "General", "not an amount"),
        (DAY, "yyyy-mm-dd", "not an amount"),
        ("#DIV/0!", "General", "not an amount"),
        (0.05, "0%", "percentage"),
        ("=2*3", "General", "formula has no stored value"),
        (6, '"$"#,##0.00', "in USD"),
    ],
)
def test_a_cell_unlike_the_amounts(save, value, number_format, cause):
    formats = {"A2": "#,##0.00 [$€-407]", "A4": number_format, "A5": '0 "EUR"'}
    path = save(formats, Fire=[["loss"], [5], [], [value], [7]])
    with pytest.raises(ValueError, match=rf"row 4: .*{cause}.* skip=\[4\]"):
        read_claims(path)
    assert read_claims(path, skip=[4]).tolist() == [5, 7]


def test_a_formula_is_read_by_its_stored_value_unless_that_is_a_placeholder(save):
    path = save({"A4": "0.00"}, Fire=[[5], [0], ["=2*3"], [None], [7]])
    rewrite(path, b"</f><v />", b"</f><v>0</v>")  # as XlsxWriter leaves it
    with pytest.raises(ValueError, match="row 3: a formula"):
        read_claims(path)
    rewrite(path, b"</f><v>0</v>", b"</f><v>6</v>")
    assert read_claims(path).tolist() == [5, 0, 6, 7]


@pytest.mark.parametrize(
    ("formula", "is_summary"),
    [
        ("SUM(A1:A2)", True),
        ("ROUND(AVERAGE($A$1:$A$3),0)", True),
        ("SUBTOTAL(109,Claims[Loss])", True),
        ("SUM(B4:D4)", False),
        ("SUM(AA1:AA3)", False),
        ("SUM(Payments!A1:A3)", False),
    ],
)
def test_a_formula_over_its_own_column_is_a_total_whatever_its_value(save, formula, is_summary):
    path = save(Fire=[[5], [7], [40], [f"={formula}"], [9]])
    rewrite(path, b"</f><v />", b"</f><v>12</v>")
    if is_summary:
        with pytest.raises(ValueError, match=r'row 4: "=.*" marks a total.* skip=\[4\]'):
            read_claims(path)
        assert read_claims(path, skip=["totals"]).tolist() == [5, 7, 40, 9]
    assert read_claims(path, keep=[4] * is_summary).tolist() == [5, 7, 40, 12, 9]


def test_rows_beyond_the_declared_range_are_read(save):
    path = save(Fire=[[5], [7], [9]])
    rewrite(path, b'ref="A1:A3"', b'ref="A1:A2"')
    assert read_claims(path).tolist() == [5, 7, 9]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 20_000_000, "unpacks to 20 MB"),
        (b'<row r="2"', b'<row r="2000000000"', "spans over"),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["inflated", "too long", "broken"],
)
def test_a_malformed_workbook(save, old, new, cause):
    path = save(Fire=[[5], [7]])
    rewrite(path, old, new)
    with pytest.raises(ValueError, match=cause):
        read_claims(path)


def test_other_archives_and_empty_or_cut_workbooks(save):
    path = save(Fire=[])
    with pytest.raises(ValueError, match="empty"):
        read_claims(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(ValueError, match="damaged"):
        read_claims(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    with pytest.raises(ValueError, match=r"\.ods"):
        read_claims(path)
