"""Known numbers, written in random dialects: they come back, or a refusal's advice gives them."""

import ast
import csv
import datetime
import io
import random
import re

import openpyxl
import pytest

from risktheory import read_claims

pytestmark = pytest.mark.filterwarnings("error")

ADVICE = re.compile(r'(?:Pass|, or) (\w+)=("(?:[^"\\]|\\.)*"|\[[^]]*\]|None)')
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp1250", "mac-roman"]
NAMES = ["loss", "Amount", "CLAIM SIZE", "Schadenhöhe", "x", "paid_amt", "Loss (EUR)"]
TITLES = ["Fire claims", "Motor portfolio 2023", "Claims, by year", "Exported 2024-03-01"]
OTHER_COLUMNS = {
    "date": lambda at, rng: f"2023-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
    "Datum": lambda at, rng: f"{rng.randint(1, 28)}.{rng.randint(1, 12)}.2023",
    "id": lambda at, rng: str(at + 1),
    "Policy No": lambda at, rng: str(rng.randint(10000, 99999)),
    "year": lambda at, rng: str(2011 + at // 3),
    "cause": lambda at, rng: rng.choice(["fire", "burst pipe", "hail; wind", "theft, car"]),
}


def follow_advice(path, expected, arguments, depth=0):
    """Return the arguments that give `expected` by following refusals, or None."""
    try:
        return arguments if read_claims(path, **arguments).tolist() == expected else None
    except (ValueError, UserWarning) as error:
        message = str(error)
    assert re.search(r", row \d+: ", message) or depth, message
    for name, value in ADVICE.findall(message):
        advised = arguments | {name: ast.literal_eval(value)}
        assert advised != arguments, message
        if depth < 4 and (found := follow_advice(path, expected, advised, depth + 1)):
            return found
    return None


def random_table(rng):
    """Return the claims, and rows in which each amount is still a float."""
    digits = rng.choice([0, 2, 2, 3])
    scale = rng.choice([3, 7, 7, 12])
    claims = [
        round(1 + rng.lognormvariate(scale, 1.2), digits) for _ in range(rng.choice([3, 8, 30]))
    ]
    others = rng.sample(list(OTHER_COLUMNS), rng.choice([0, 0, 1, 1, 2, 3]))
    place = rng.choice([len(others), rng.randint(0, len(others))])

    def row(amount, cells):
        return [*cells[:place], amount, *cells[place:]]

    rows = [row(x, [OTHER_COLUMNS[o](at, rng) for o in others]) for at, x in enumerate(claims)]
    if rng.random() < 0.12:
        spoilt = row(
            rng.choice(["NA", "n/a", "#N/A", "ca. 500"]), [OTHER_COLUMNS[o](0, rng) for o in others]
        )
        rows.insert(rng.randint(0, len(rows)), spoilt)
    if rng.random() < 0.15:
        labels = [rng.choice(["Total", "SUMME", ""]), "", ""][: len(others)]
        rows.append(row(round(sum(claims), digits), labels))
    if rng.random() < 0.15:
        rows.insert(rng.randint(0, len(rows)), [])
    if rng.random() < 0.75:
        rows.insert(0, row(rng.choice(NAMES), [rng.choice([o, o.upper()]) for o in others]))
    if rng.random() < 0.25:
        rows[:0] = [[rng.choice(TITLES)], *[[]] * rng.randint(0, 1)]
    if rng.random() < 0.1:
        rows += [[], ["Source: the claims register"]]
    return claims, rows, digits


def random_format(rng, digits):
    mark = rng.choice(".,")
    group = rng.choice(["", "", "," if mark == "." else ".", " ", "\xa0", "'"])
    money = rng.choice(["{}", "{}", "{}", "${}", "{} €", "EUR {}"])
    trim = digits and rng.random() < 0.3

    def write(cell):
        if not isinstance(cell, float):
            return cell
        text = f"{cell:,.{digits}f}"
        text = text.rstrip("0").rstrip(".") if trim else text
        return money.format(text.translate({ord(","): group, ord("."): mark}))

    return mark, write


def random_text(rng):
    claims, rows, digits = random_table(rng)
    mark, write = random_format(rng, digits)
    rows = [[write(cell) for cell in row] for row in rows]
    delimiter = rng.choice(",,;;\t| ")
    ending = rng.choice(["\n", "\r\n", "\r"])
    if delimiter == " ":
        text = "".join("  ".join(f"{cell:>14}" for cell in row) + ending for row in rows)
    else:
        stream = io.StringIO(newline="")
        quoting = rng.choice([csv.QUOTE_MINIMAL] * 4 + [csv.QUOTE_ALL])
        csv.writer(stream, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(
            rows
        )
        text = stream.getvalue()
    return claims, None if mark == delimiter else mark, text


def check_text(seed, folder):
    rng = random.Random(seed)
    claims, mark, text = random_text(rng)
    path = folder / "claims.csv"
    path.write_bytes(text.encode(rng.choice(ENCODINGS)))
    arguments = follow_advice(path, claims, {})
    assert arguments is not None, (seed, text)
    assert follow_advice(path, claims, {"decimal": mark}) is not None, (seed, mark, text)
    return arguments


def check_workbook(seed, folder):
    rng = random.Random(seed)
    claims, rows, digits = random_table(rng)
    _, as_text = random_format(rng, digits)
    share_as_text = rng.choice([0, 0, 0.3, 1])

    def stored(cell):
        if isinstance(cell, float):
            return as_text(cell) if rng.random() < share_as_text else cell
        if re.fullmatch(r"2023-\d\d-\d\d", cell):
            return datetime.date.fromisoformat(cell)
        return int(cell) if cell.isdigit() else cell or None

    book = openpyxl.Workbook()
    margin = [None] * rng.choice([0, 0, 2])
    for row in rows:
        book.active.append(margin + [stored(cell) for cell in row])
    book.save(folder / "claims.xlsx")
    arguments = follow_advice(folder / "claims.xlsx", claims, {})
    assert arguments is not None, (seed, rows)
    return arguments


@pytest.mark.parametrize(("check", "files"), [(check_text, 400), (check_workbook, 60)])
def test_the_right_numbers_or_advice_that_gives_them(check, files, tmp_path):
    needed = [check(seed, tmp_path) for seed in range(files)]
    # A quarter of the files have a total or a spoilt amount; most of the rest need no help.
    assert 0.5 < needed.count({}) / files < 0.8
