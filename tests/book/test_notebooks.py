"""The notebooks that the site offers for download."""

import re
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from tests.book.pages import PAGES, ROOT, on_each, on_the_sample_too


def downloaded(site, page):
    assert f'download href="{page.split("/")[-1]}.ipynb"' in (site / f"{page}.html").read_text(
        "utf-8"
    )
    return nbformat.read(site / f"{page}.ipynb", as_version=4)


def test_no_notebook_needs_a_cell_that_it_lacks(site):
    """The build has run the same cells, and besides them only those that quote numbers."""
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    ruff = subprocess.run(
        [*command, *(site / f"{page}.ipynb" for page in PAGES)], capture_output=True, text=True
    )
    assert ruff.returncode == 0, ruff.stdout + ruff.stderr


@on_each(PAGES)
def test_the_prose_is_plain_markdown(site, page):
    cells = downloaded(site, page).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert re.findall(r"\{(?:prf:|glue:|numref|eq\}|cite)|FORMULA\d|CODECELL", prose) == []
    assert re.sub(r"`[^`]*`", "", prose).count("$") % 2 == 0
    assert not any("_book" in cell.source for cell in cells if cell.cell_type == "code")


@on_the_sample_too
def test_formulas_theorems_and_quoted_numbers_survive(site):
    cells = downloaded(site, "book/04-cramer-lundberg/lundberg").cells
    text = " ".join(" ".join(cell.source for cell in cells).split())
    assert r"$$\theta(r) = \lambda\big(M_Y(r) - 1\big) - cr . \tag{4.3}$$" in text
    assert "**Theorem 4.4 (Lundberg’s inequality)**" in text and "$R$ = 0.0109" in text


@pytest.mark.parametrize("page", ["book/index", "book/04-cramer-lundberg/lundberg"])
def test_a_notebook_runs_anywhere(site, page, tmp_path):
    notebook = downloaded(site, page)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


def test_the_site_offers_each_homework_and_no_model_answer(site):
    offered = sorted(site.glob("_downloads/*/*"), key=lambda path: path.name)
    handed_out = sorted(ROOT.glob("exercises/*/*.ipynb"))
    assert [path.read_bytes() for path in offered] == [path.read_bytes() for path in handed_out]
    pages = "".join("".join((ROOT / f"{page}.md").read_text("utf-8").split()) for page in PAGES)
    for source in ROOT.glob("solutions/*/*.md"):
        answers = re.findall(r"BEGIN SOLUTION(.*?)### END", source.read_text("utf-8"), re.DOTALL)
        assert answers and not any("".join(answer.split()) in pages for answer in answers)
