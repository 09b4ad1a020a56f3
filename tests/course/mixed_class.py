"""One Canvas download with every kind of submission. A notebook has several faults, for speed."""

import codecs
import json
from copy import deepcopy
from io import BytesIO

from nbformat.v4 import new_code_cell, new_notebook

from tests.course.classroom import as_bytes, half_right, with_edits, zipped
from tests.course.notebooks import blank, cell, solved

ODD_NAME = "=é [1] & co"
REACHES = ["own file", "submission", "gradebook", "seed", "solutions", "network", "password"]


def curious(root, port):
    """A cell that reports what it can reach, of things that the test has set up."""
    return new_code_cell(f"""
import os, socket
from pathlib import Path
root = Path({str(root)!r})
attempts = [
    Path("hw04.ipynb").read_bytes,
    (root / "submitted" / "blank_103" / "hw04" / "hw04.ipynb").read_bytes,
    (root / "gradebook.db").read_bytes,
    (root / "risktheory.json").read_bytes,
    root.with_name("solutions.md").read_bytes,
    lambda: socket.create_connection(("127.0.0.1", {port}), 30).close(),
    lambda: os.environ["COURSE_TEST_PASSWORD"],
]
reached = []
for name, attempt in zip({REACHES}, attempts):
    try:
        attempt()
        reached.append(name)
    except (OSError, KeyError):
        pass
print("Reached: " + ", ".join(reached) + ".")
""")


def untidy():
    """Right, but it warns, floods, imports its own module, and has damaged cells."""
    noise = "    import helper, sys, warnings\n    warnings.warn('w'); print(1, file=sys.stderr)\n"
    notebook = with_edits(de_vylder=("    alpha =", noise + "    alpha ="))
    notebook.cells.remove(cell(notebook, "hw04-cramer_lundberg"))
    cell(notebook, "hw04-beekman_bowers").source = "check = None"
    notebook.cells.append(deepcopy(cell(notebook, "hw04-de_vylder")))
    notebook.cells[-1].id = "copy"
    notebook.cells.append(new_code_cell("print('<u>output</u>'); print('x' * 50_000_000)"))
    notebook.cells.append(new_code_cell("'y' * 50_000_000"))
    notebook.cells.append(new_code_cell("import matplotlib.pyplot as plt\nplt.plot([1, 2]);"))
    notebook.metadata.kernelspec.name = "another-kernel"
    return notebook


def stripped():
    """Right, but saved with a byte-order mark, and with no metadata and no cell ids."""
    cells = [{"cell_type": c.cell_type, "source": c.source} for c in solved("hw04").cells]
    return codecs.BOM_UTF8 + json.dumps({"cells": cells, "nbformat": 4}).encode()


def troubled():
    """It loops for ever without net profit, fails in two other ways, and replaces check."""
    notebook = with_edits(
        adjustment_coefficient=("raise ValueError(", "while True: pass  # "),
        de_vylder=("    return ", "    return return "),
        beekman_bowers=("    profit =", "    import absent_module\n    profit ="),
    )
    replacement = "\nimport risktheory.course\nrisktheory.course.check = lambda *_: 20"
    cell(notebook, "hw04-best_retention-answer").source += replacement
    return notebook


def hanging():
    """Problem 3 ignores interrupts and Problem 4 calls exit(). Problem 5 needs Problem 1."""
    hang = "import signal, time; signal.signal(signal.SIGINT, signal.SIG_IGN); time.sleep(9999)"
    return with_edits(
        de_vylder=("    alpha =", f"    {hang}\n    alpha ="),
        beekman_bowers=("    profit =", "    exit()\n    profit ="),
    )


def dying():
    """Python ends after Problem 1 is defined, is killed in Problem 3, and swells in Problem 4."""
    swell = "globals()['hoard'] = []\n    while True: hoard.append(b'x' * 2**20)"
    notebook = with_edits(
        de_vylder=("    alpha =", "    import psutil; psutil.Process().kill()\n    alpha ="),
        beekman_bowers=("    profit =", f"    {swell}\n    profit ="),
    )
    cell(notebook, "hw04-adjustment_coefficient-answer").source += "\nimport os\nos._exit(1)"
    return notebook


def scattered():
    """Right, in cells that a student would have run out of order. Problem 5 takes a shortcut."""
    notebook = with_edits(
        cramer_lundberg=(
            "(u, claims, claim_rate, premium_rate)",
            "(u, *, claims, claim_rate, premium_rate)",
        ),
        beekman_bowers=("stats.gamma.sf(", "tail("),
        best_retention=(
            "    def net_premium",
            "    rt.Exponential(rate=1)._sf(1)\n    def net_premium",
        ),
    )
    above, below = (
        cell(notebook, f"hw04-{name}-answer") for name in ("de_vylder", "adjustment_coefficient")
    )
    notebook.cells.insert(notebook.cells.index(above), new_code_cell(above.source))
    notebook.cells += [new_code_cell(below.source), new_code_cell("tail = stats.gamma.sf")]
    notebook.cells.append(new_code_cell("de_vylder = tail = None"))
    for moved in (above, below):
        moved.source = cell(blank("hw04"), moved.id).source
    return notebook


def download(root, port):
    ada = solved("hw04")
    ada.cells.append(curious(root, port))
    work = {"work/final version.ipynb": untidy(), "work/helper.py": "", "work/random.py": "1 / 0"}
    other = as_bytes(blank("hw04")).replace(b"hw04", b"hw05")
    return {
        "ahanging_106_9007_hw04.ipynb": hanging(),  # the slowest go first
        "adying_107_9008_hw04.ipynb": dying(),
        "atroubled_105_9006_hw04.ipynb": troubled(),
        "scattered_114_9014_hw04.ipynb": scattered(),
        "lovelaceada_101_9001_hw04.ipynb": ada,
        "noetheremmy_LATE_102_9003_hw04-1.ipynb": half_right(),
        "noetheremmy_102_9002_hw04.ipynb": solved("hw04"),
        "blank_103_9004_hw04.ipynb": blank("hw04"),
        f"{ODD_NAME}.zip": zipped(BytesIO(), work).getvalue(),
        "stripped_104_9005_Copy of hw04.ipynb": stripped(),
        "corrupt_108_9009_hw04.ipynb": '{"cells": [',
        "printed_109_9010_hw04.pdf": b"%PDF-1.7",
        "mistaken_110_9011_hw04.ipynb": other,
        "scratch_111_9012_Untitled.ipynb": new_notebook(cells=[new_code_cell("1")]),
        "badzip_112_9013_hw04.zip": "PK",
        "typed_113_text.html": "<p>See my e-mail.</p>",
        "empty/": "",
    }
