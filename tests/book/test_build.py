"""The built site, read as HTML, and the code in its pages."""

import re
import subprocess
import sys
from functools import cache
from types import ModuleType
from urllib.parse import unquote, urlsplit

import jupytext
import pytest
from bs4 import BeautifulSoup

import risktheory as rt
from risktheory.reproduce import printed_values
from tests.book.pages import PAGES, ROOT

NOTEBOOKS = [
    path for path in sorted(ROOT.glob("book/**/*.md")) if "{code-cell}" in path.read_text("utf-8")
]


@pytest.fixture
def articles(site):
    return read_articles(site)


@cache
def read_articles(site):
    return {
        page: BeautifulSoup((site / f"{page}.html").read_text("utf-8"), "html.parser").article
        for page in PAGES
    }


def in_chapter_4(articles, selector):
    return [tag for page in PAGES if "/04-" in page for tag in articles[page].select(selector)]


def test_numbers_are_those_of_the_notes(articles):
    captions = [tag.text.strip() for tag in in_chapter_4(articles, ".caption-number")]
    from_the_notes = [
        *("Lemma 4.1", "Example 4.2", "Theorem 4.4", "Theorem 4.6", "Proposition 4.9"),
        *("Theorem 4.15", "Corollary 4.20", "Theorem 4.24", "Figure 4.1", "Table 4.5"),
    ]
    assert {*from_the_notes, "Figure 4.A", "Exercise 4.5"} <= set(captions)
    assert len(captions) == len(set(captions))
    results = [c for c in captions if re.fullmatch(r"(?!Fig|Tab|Exer)\w+ 4\.\d+", c)]
    assert [int(result.split(".")[1]) for result in results] == list(range(1, 25))
    assert "(4.2)" in [tag.text.rstrip("#") for tag in in_chapter_4(articles, ".eqno")]


@pytest.mark.parametrize("number", range(1, 5))
def test_the_tables_show_the_printed_digits(articles, number):
    [table] = in_chapter_4(articles, f"table#table-4-{number}")
    shown = {cell.text.strip().replace("−", "-") for cell in table.select("td")}
    expected = {
        v.corrected or v.printed for v in printed_values() if v.place == f"Table 4.{number}"
    }
    assert len(expected) >= 19
    assert expected <= shown


def test_every_picture_has_alt_text_and_every_figure_a_caption(articles):
    pictures = [image for article in articles.values() for image in article.select("img")]
    assert len(pictures) > 15
    assert [image["src"] for image in pictures if len(image["alt"].split()) < 8] == []
    assert all(figure.figcaption for figure in in_chapter_4(articles, "figure"))


def test_no_link_is_broken(site, articles):
    for page, article in articles.items():
        for tag in article.select("a[href], img"):
            link = urlsplit(tag.get("href") or tag["src"])
            if not link.scheme:
                here = site / f"{page}.html"
                target = here.parent / unquote(link.path) if link.path else here
                assert target.exists(), f"{page} links to {link.geturl()}"
                if link.fragment:
                    anchor = f'id="{unquote(link.fragment)}"'
                    assert anchor in target.read_text("utf-8"), f"{page} links to {link.geturl()}"


def is_public_module(value):
    return isinstance(value, ModuleType) and value.__name__.split(".")[-1] in rt.__all__


def test_the_reference_has_every_public_name(articles):
    documented = {tag["id"] for tag in articles["book/appendices/library"].select("dt[id]")}
    for module in (rt, *(each for each in vars(rt).values() if is_public_module(each))):
        for name in module.__all__:
            if callable(getattr(module, name)):
                assert {f"risktheory.{name}", f"{module.__name__}.{name}"} & documented


def test_the_index_leads_to_every_chapter(site):
    index = BeautifulSoup((site / "genindex.html").read_text("utf-8"), "html.parser")
    links = [link["href"] for link in index.select(".indextable a")]
    assert {link[5:7] for link in links} >= {f"{chapter:02}" for chapter in range(1, 13)}


def test_nothing_but_the_book_is_published(site):
    sources = {path.relative_to(site / "_sources") for path in (site / "_sources").rglob("*.md")}
    assert {source.with_suffix("").as_posix() for source in sources} - {"genindex"} == set(PAGES)


@pytest.mark.parametrize("page", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
@pytest.mark.parametrize(
    "command",
    [["check", "--select=E,F", "--ignore=E402"], ["format", "--diff"]],
    ids=lambda c: c[0],
)
def test_the_code_in_a_page_passes_ruff(page, command):
    notebook = jupytext.writes(jupytext.read(page, fmt="md:myst"), fmt="ipynb")
    options = ["--line-length=80", "--stdin-filename=page.ipynb", "-"]  # as wide as the page
    ruff = subprocess.run(
        [sys.executable, "-m", "ruff", *command, *options],
        input=notebook,
        capture_output=True,
        encoding="utf-8",
    )
    assert ruff.returncode == 0, ruff.stdout + ruff.stderr
