"""Text files as people save them, each with the numbers that its author meant."""

import ast
import gzip
import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from risktheory import read_claims
from risktheory.datasets._reader import _read

ADVICE = re.compile(r'(?:Pass|, or) (\w+)=("(?:[^"\\]|\\.)*"|\[[^]]*\]|None)')

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def save(tmp_path):
    def save(content, name="claims.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize(
    "text",
    [
        "1250.5\n980",
        "loss\r1250.5\r980\r",
        "loss\r\r\n1250.5\r\r\n980\r\r\n\x1a",
        "# loss\n1.2505e+03\n9.8E2\n",
        "Schaden\n1250,5\n980,0\n",
        "Loss, EUR\n1250,50\n980,00\n",
        "1.250,50\n980,-\n",
        "1,250.50\n980.00\n",
        "1250,50\n980,00\n",
        "Claim #,Loss,Disputed\n1001,1250.5,no\n1007,980,yes\n",
        '"1,250.50"\n"980"\n',
        "Claim amount\n1 250,50\n980\n",
        "1\u202f250,50 €\n980,00\xa0€\n",
        "CHF 1'250.50\nFr. 980.–\n",
        "１２５０．５\n９８０\n",
        'loss\n="1250.5"\n\'980\n',
        "1250.5,\n980,\n",
        "Schadenliste, 2023\nBetrag\n1250,5\n980,0\n",
        "date loss\n2024-01-03 € 1250.5\n2024-01-09 980 EUR\n",
        "DATE,LOSS\n2024-01-03,1250.5\n2024-01-09,980\n",
        "3 Jan 2024, 1250.5\n9 Jan 2024, 980\n",
        "20240103\t1250.5\n20240109\t980\n",
        "sep=;\nDatum;Betrag\n3.1.2024;1250,5\n9.1.2024;980\n",
        "Fire claims 2024\n\nClaimID;Year;Paid\n;;\n731;2019;1250,5\n88;2017;980\n",
        "Year:;2024\n\ndate;loss\n3.1.2024;1250,5\n9.1.2024;980\n",
        "2019,1250.5\n2021,980\n",
        "1,1250.5\n2,980\n",
        "id,2024\n7,1250.5\n9,980\n",
        "date,loss\n,EUR\n2024-01-03,1250.5\n2024-01-09,980\n",
        "loss,share\n1250.5,56%\n980,44%\n",
        "loss,note\n1250.5,Total loss\n980\n",
        'note,loss\n"burst\npipe, cellar",1250.5\n"a ""big"" fire",980\n',
        "date,loss\n2024-01-03,1250.5\nDATE,LOSS\n2024-01-09,980\n\nSource: the register\n",
        '"","x"\n"1",1250.5\n"2",980\n',  # R's write.csv
        '"cause" "x"\n"1" "burst pipe" 1250.5\n"2" "fire" 980\n',  # R's write.table
        ",0\n0,1250.5\n1,980.0\n",  # a pandas Series
        ",x\n17,1250.5\n4,980.0\n",
        "date          loss\n----------  --------\n2024-01-03  1 250,50\n2024-01-09    980,00\n",
        "2024-01-03 burst pipe 1250.5\n2024-01-09 fire 980\n",
        "cause\t\tloss\nburst pipe\t1250.5\nfire\t\t980\n",
        "| cause | loss |\n|---|---:|\n| fire | 1250.5 |\n| hail | 980 |\n",
    ],
)
def test_a_file_with_one_reading_needs_no_argument(save, text):
    claims = read_claims(save(text))
    assert claims.dtype == float
    assert claims.tolist() == [1250.5, 980]


@pytest.mark.parametrize(
    ("text", "claims"),
    [
        ("5", [5]),
        ("id,x\n1,100\n2,200\n3,300\n", [100, 200, 300]),
        ("1250,50\n980,05\n77,10\n", [1250.5, 980.05, 77.1]),
        ("12.5\n12.5\n12.5\n", [12.5, 12.5, 12.5]),
        ("0.125\n1.250\n", [0.125, 1.25]),
        ("loss\n1,5\n2,5\n3,5\n", [1.5, 2.5, 3.5]),
        ("loss\n2000\n1500.5\n", [2000, 1500.5]),
        ("id,loss\n1,250\n2,300\n", [250, 300]),
        ("₹12,50,000\n₹1,250\n", [1250000, 1250]),
        ("loss\n1.250,-\n", [1250]),
        ("$1,250.50\n$2,300.75\n", [1250.5, 2300.75]),
        ("loss\n(1,250.50)\n75-\n−3\n-$4\n$(6)\n0\n", [-1250.5, -75, -3, -4, -6, 0]),
        ("id   loss\n1   12.5\n2    7.5\n3 123.5\n", [12.5, 7.5, 123.5]),
        ("id loss\n1   12.5\n2 123.5\n3    7.5\n", [12.5, 123.5, 7.5]),
    ],
)
def test_amounts_are_read_as_they_stand(save, text, claims):
    assert read_claims(save(text)).tolist() == claims


@pytest.mark.parametrize(
    ("encoding", "name", "currency"),
    [
        *[(e, "Schadenhöhe", "€") for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")],
        *[(e, "Schadenhöhe", "€") for e in ("cp1252", "iso8859-15", "mac-roman")],
        ("cp850", "Coût", "£"),
        ("cp1250", "Wysokość", "zł"),
        ("cp1251", "Размер", "руб."),
        ("cp932", "金額", "円"),
    ],
)
def test_encodings(save, encoding, name, currency):
    path = save(f"id;{name}\n1;1250,5 {currency}\n2;980 {currency}\n".encode(encoding), "A.TXT")
    for arguments in ({}, {"column": name.upper()}, {"encoding": encoding}):
        assert read_claims(str(path), **arguments).tolist() == [1250.5, 980]


# The file, the start of the message, and what each piece of advice gives, in order.
AMBIGUOUS = [
    ("loss\n1,250\n", "2: the comma", [[1250], [1.25]]),
    ("1.250\n980\n", "1: the point", [[1.25, 980], [1250, 980]]),
    ("12,5\n13,75\n", '1: "12,5" may be one amount or 2 columns', [[12.5, 13.75], None]),
    ("1,250\n2,300\n", "1: .* one amount or 2", [[1250, 2300], [1.25, 2.3], [250, 300]]),
    ("Claims\n1,1200\n2,350\n3,80\n", "2: .* one amount", [[1.12, 2.35, 3.8], [1200, 350, 80]]),
    ("Claims\n482,2011\n87,2013\n", "2: .* one amount", [[482.2011, 87.2013], [482, 87]]),
    ("Motor\n34,1251\n51,8752\n", "2: .* one amount", [[34.1251, 51.8752], None]),
    ("Losses\n34,872\n77,15303\n", "2: .* one amount", [[34.872, 77.15303], None]),
    ("998,50\n1007,25\n", "1: .* one amount", [[998.5, 1007.25], None]),
    ("1 250\n2 300\n", "1: .* one amount", [[1250, 2300], [250, 300]]),
    ("plot 12,5\nplot 13,7\n", "1: .* two ways", [[12.5, 13.7], [5, 7]]),
    ("tags,x\n1;2,500\n2;3,80\n", "2: .* two ways", [[2.5, 3.8], [500, 80]]),
    ("x\n1.5\n2.5\n7,5\n", "4: .* decimal comma", [[1.5, 2.5], [1.5, 2.5, 7.5]]),
    ("paid,reserve\n5,6\n7,9\n", "1: 2 columns", [[5, 7], [6, 9]]),
    ("amount,count\n100,12\n250,7\n", "1: 2 columns", [[100, 250], [12, 7]]),
    ("loss,number of claims\n100,12\n250,7\n", "1: 2 columns", [[100, 250], [12, 7]]),
    ("loss,Loss\n5,6\n7,9\n", "1: 2 columns", [[5, 7], [6, 9]]),
    ("B,x,x\nu,5,6\nv,7,9\n", "1: 2 columns", [[5, 7], [6, 9]]),
    ("paid to date,reserve\n5,6\n7,9\n", "1: 2 columns", [[5, 7], [6, 9]]),
    ("region,2023,2024\nu,5,6\nv,7,9\n", "1: 2 columns", [[5, 7], [6, 9]]),
    ("5.5 6\n7.5 9\n", "1: 2 columns", [[5.5, 7.5], [6, 9], [5.5, 6, 7.5, 9]]),
    ("id,cause\n7,fire\n9,hail\n", "1: the only numbers look like ids", [[7, 9]]),
    *[
        (f"x\n\n5\n{text}\n7\n", "4: .* not an amount", [[5, 7]])
        for text in ("NA", "NaN", "inf", "1e999", "#NV", "12k", "5%", "1.2.3", "3/1/2024", "--5")
    ],
    ("loss\ndisputed\n5\n", "2: .* not an amount", [[5]]),
    ("disputed\n5\n7\n", "1: .* not an amount", [[5, 7]]),
    ("fire,see file\nhail,5\nfire,7\n", "1: .* not an amount", [[5, 7]]),
    ("C1,see file\nC2,5\nC3,7\n", "1: .* not an amount", [[5, 7]]),
    ("ca. 500\n5\n7\n", "1: .* not an amount", [[5, 7]]),
    ("2024-01-03,disputed\n2024-01-04,5\n", "1: .* not an amount", [[5]]),
    ('note,x\n"a\nb",5\nc,\nd,7\n', "4: the amount is missing", [[5, 7]]),
    ("x\n" + "5\nNA\n" * 20, "3: .* first of 20", [[5] * 20]),
    ("x\n5\n7\nPrepared for the board\n", "4: .* not an amount", [[5, 7]]),
    ("x\n$5\n€7\nUSD 9\n", "3: the amount is in EUR", [[5, 9], [5, 7, 9]]),
    ("x;ccy\n" + "5;EUR\n5;EUR\n7;GBP\n" * 13, "4: .* in GBP", [[5] * 26, [5, 5, 7] * 13]),
    ("2024\n5.5\n7\n", "1: .* title or header", [[5.5, 7], [2024, 5.5, 7]]),
    ("0\n5.5\n7\n", "1: .* title or header", [[5.5, 7], [0, 5.5, 7]]),
    ("3\n5.5\n7.5\n1.5\n", "1: .* title or header", [[5.5, 7.5, 1.5], [3, 5.5, 7.5, 1.5]]),
    ("Branch;17\n3.1.2024;5\n4.1.2024;7\n", "1: .* title", [[5, 7], [17, 5, 7]]),
    ("17\nloss\n5\n7\n", "1: .* above the header", [[5, 7], [17, 5, 7]]),
    ("a,x\nfire,5\nhail,7\nTOTAL:,12\n", '4: "TOTAL:" marks', [[5, 7], [5, 7, 12]]),
    ("a,x\nfire,5\nMean,6\nhail,7\n", '3: "Mean" marks', [[5, 7], [5, 6, 7]]),
    ("10\n20\n40\n70\n", "4: 70 is the sum of 3", [[10, 20, 40], [10, 20, 40, 70]]),
    ("1200\n3500\n4700\n", "3: 4700 is the sum of 2", [[1200, 3500], [1200, 3500, 4700]]),
    ("a,x\nfire,100\nhail,200\nAll,300\n", '4: "All" marks', [[100, 200], [100, 200, 300]]),
    ("70\n10\n20\n40\n", "1: 70 is the sum", [[10, 20, 40], [70, 10, 20, 40]]),
    (
        "10.33\n20.33\n40.33\n71.00\n",
        "4: 71 is",
        [[10.33, 20.33, 40.33], [10.33, 20.33, 40.33, 71]],
    ),
    ("1\n2\n3\n4\n5\n9\n", "3: 3 is the sum", [[1, 2, 4, 5], [1, 2, 3, 4, 5, 9]]),
    (
        "125\n250\n375\n\n41\n70\n111\n486\n",
        "3: .* first of 3",
        [[125, 250, 41, 70], [125, 250, 375, 41, 70, 111, 486]],
    ),
    ("id,x\n1,5\n2,7\n3,4\n,99\n", "5: 99 closes the table", [[5, 7, 4], [5, 7, 4, 99]]),
    (
        "year       x\n2023    900.5\n2024    135.6\n      1 036.1\n",
        "4: the amount is missing",
        [[900.5, 135.6]],
    ),
    ("id,x\n1,1,250.5\n2,980\n", "2: there are too many cells", [[1250.5, 980], [1, 980]]),
    ("id,x\n1,12,5\n2,13,7\n", "2: there are too many cells", [[12.5, 13.7], [12, 13]]),
    (
        "loss,note\n1,250.5\n980,u\n70,v\n",
        "2: there are too many",
        [[1250.5, 980, 70], [1, 980, 70]],
    ),
    ("loss,note\n1,250.5,\n980,u\n", "2: there are too many", [[1250.5, 980], [1, 980]]),
    ("Motor 2023\nwhy  x\nburst pipe  ca. 500\nfire  7\n", '3: "ca. 500" is not', [[7]]),
    ("Fire claims\n91712,16\n85594,3\n", "2: .* one amount", [[91712.16, 85594.3], None]),
    ("5 fire\n7 million\n", '2: "7 million" is not an amount', [[5]]),
    ("id;x\n1;5\n2;6;b\n3;7\n", "3: there are 3 cells", [[5, 7], [5, 6, 7]]),
    ("id;x;year\n1;5;2020\n6;2021\n3;7;2022\n", "3: there are 2 cells", [[5, 7], [5, 2021, 7]]),
    ("Claims;fire\nu;v;5\nu;w;7\n", "1: the header has 2 cells", [[5, 7]]),
    ('a,x\n"big,5\nhail,7\n', "2: a quotation mark", [[5, 7]]),
    ('a,x\nfire,4\n",5\n",7\n', "3: a quotation mark", [[4, 5, 7]]),
]


@pytest.mark.parametrize(("text", "cause", "readings"), AMBIGUOUS)
def test_a_refusal_names_row_and_cause_and_its_advice_settles_it(save, text, cause, readings):
    path = save(text)
    with pytest.raises(ValueError, match=f"^claims.csv, row {cause}") as refusal:
        read_claims(path)
    for (name, value), claims in zip(ADVICE.findall(str(refusal.value)), readings, strict=True):
        arguments = {name: ast.literal_eval(value)}
        if claims is None:  # this reading has two amount columns, which is a second question
            with pytest.raises(ValueError, match="2 columns may hold"):
                read_claims(path, **arguments)
        else:
            assert read_claims(path, **arguments).tolist() == claims


# As above. The first reading is the one that is returned with the warning.
UNLIKELY = [
    ("100\n200\n300\n", "3: 300 is the sum of 2", [100, 200, 300], [100, 200]),
    ("a,x\nfire,1\nhail,2\nboth,3\n", "4: 3 is the sum of 2", [1, 2, 3], [1, 2]),
    ("50\n20\n30\n", "1: 50 is the sum of the amounts below", [50, 20, 30], [20, 30]),
    ("20\n30\n50\n7\n", "3: 50 is the sum of 2", [20, 30, 50, 7], [20, 30, 7]),
    ("5\n9\n7\n8\n6\n33\n", "6: 33 is close to the sum", [5, 9, 7, 8, 6, 33], [5, 9, 7, 8, 6]),
    ("37\n5\n9\n7\n8\n6\n", "1: 37 is close to the sum", [37, 5, 9, 7, 8, 6], [5, 9, 7, 8, 6]),
    ("5\n9\n7\n\n16\n", "5: 16 stands apart", [5, 9, 7, 16], [5, 9, 7]),
    ("50\n90\n71\n70.33\n", "4: 70.33 is the mean", [50, 90, 71, 70.33], [50, 90, 71]),
    ("1250,34\n980,51\n", "1: .* one amount or 2 columns", [1250.34, 980.51], None),
    ("Motor\n1250,34\n980,5\n", "2: .* one amount or 2 columns", [1250.34, 980.5], None),
]


@pytest.mark.parametrize(("text", "cause", "usual", "other"), UNLIKELY)
def test_an_unlikely_second_reading_draws_a_warning_with_advice(save, text, cause, usual, other):
    path = save(text)
    with pytest.warns(UserWarning, match=f"^claims.csv, row {cause}") as caught:
        assert read_claims(path).tolist() == usual
    assert [warning.filename for warning in caught] == [__file__]
    advice = {name: ast.literal_eval(x) for name, x in ADVICE.findall(str(caught[0].message))}
    if other is None:
        assert read_claims(path, decimal=advice["decimal"]).tolist() == usual
        assert read_claims(path, "A", delimiter=advice["delimiter"]).tolist() == [1250, 980]
    else:
        assert read_claims(path, keep=advice["keep"]).tolist() == usual
        assert read_claims(path, skip=advice["skip"]).tolist() == other


def test_many_ages_are_not_taken_for_cents(save):
    lines = [
        f"{7 ** (age % 5) + age},{age}" for age in [*range(18, 80, 2), *range(19, 80, 2)][::-1]
    ]
    for title in ("", "Motor\n"):
        with pytest.raises(ValueError, match="one amount or 2 columns"):
            read_claims(save(title + "\n".join(lines)))


def test_advice_includes_the_rows_already_skipped(save):
    path = save("a,x\nfire,5\nhail,NA\nwind,7\nTotal,12\n")
    with pytest.raises(ValueError, match=r"row 3: .* skip=\[3, 5\]"):
        read_claims(path, skip=[5])
    for skip in ([3, 5], np.array([3, 5]), ["text", "totals"]):
        assert read_claims(path, skip=skip).tolist() == [5, 7]


def test_choosing_a_column(save):
    path = save("date,Paid amount,reserve\n2024-01-03,5,6\n2024-01-04,7,9\n")
    for column in ("Paid amount", " PAID_AMOUNT", "B", 1):
        assert read_claims(path, column).tolist() == [5, 7]
    with pytest.raises(ValueError, match="from 1 or from 0"):
        read_claims(path, 2)
    with pytest.raises(ValueError, match=r'no column is named "loss".* column="reserve"'):
        read_claims(path, "loss")
    with pytest.raises(ValueError, match=r"row 2: .* the column has no amount"):
        read_claims(path, "date")


def test_an_unreadable_amount_column_does_not_yield_to_another(save):
    with pytest.raises(ValueError, match="2 columns"):
        read_claims(save("floors,loss\n3,12k\n5,7k\n"))


def test_faults_far_down_a_file_are_found(save):
    start = "paid,other\n" + "1.250,\n" * 1500
    assert read_claims(save(start + "12.5,\n"))[0] == 1.25
    with pytest.raises(ValueError, match="row 1502: a second column"):
        read_claims(save(start + "12.5,7\n"))


def test_what_pandas_and_numpy_write_comes_back_exactly(tmp_path):
    claims = np.random.default_rng(1).pareto(1.5, 50)
    frame = pd.DataFrame({"date": pd.date_range("2024", periods=50), "loss": claims})
    path = tmp_path / "claims.txt"
    for write in (
        frame.to_csv,
        lambda path: frame.to_csv(path, sep=";", decimal=","),
        lambda path: frame.to_string(path, float_format="{:.17g}".format),
        lambda path: np.savetxt(path, claims, header="loss"),
    ):
        write(path)
        assert read_claims(path).tolist() == claims.tolist()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\n \n", "empty"),
        (b"date,loss\n", "no amount"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls"),
        (gzip.compress(b"5\n7\n", mtime=0), "binary"),
        (b"%PDF-1.4\n5\n7\n", "binary"),
        (b"<html><table>\n5\n</table>", "HTML"),
        (b"[5, 7, 9]", "JSON"),
        (b"x\n5\n" + b"a" * 200_000, "row 3: a cell is far too long"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_is_no_table(save, content, cause):
    with pytest.raises(ValueError, match=cause):
        read_claims(save(content))


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        read_claims(tmp_path / "absent.csv")
    with pytest.raises(IsADirectoryError, match="is a folder"):
        read_claims(tmp_path)
    with pytest.raises(ValueError, match="path must"):
        read_claims([5, 7])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"skip": 2}, "skip must be a list"),
        ({"skip": [0]}, "row numbers from 1"),
        ({"skip": [2], "keep": [2]}, "both"),
        ({"skip": [1, 2]}, "no rows are left"),
        ({"keep": "text"}, "no number"),
        ({"decimal": ";"}, "decimal must"),
        ({"decimal": ","}, 'Pass decimal="."'),
        ({"delimiter": "tab"}, "one character"),
        ({"column": ["x"]}, "column must"),
        ({"sheet": "Fire"}, "no sheets"),
        ({"encoding": "morse"}, "encoding must"),
        ({"encoding": "ascii"}, "not ascii text"),
    ],
)
def test_bad_arguments(save, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        read_claims(save("x\n€5.5\n"), **arguments)


def test_the_size_limit(save, monkeypatch):
    monkeypatch.setattr(_read, "SIZE_LIMIT", 10)
    with pytest.raises(ValueError, match="over the limit"):
        read_claims(save("5\n" * 6))


def test_memory_is_a_small_multiple_of_the_file(save):
    path = save("date,loss\n" + "2024-01-03,1250.5\n" * 20_000)
    tracemalloc.start()
    try:
        assert read_claims(path).size == 20_000
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 10 * path.stat().st_size
