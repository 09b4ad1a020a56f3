"""The pages of the book, and the sample of them that `make test` builds."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = re.findall(r"(?:root|file): (\S+/\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
SAMPLE = [
    "book/index",
    "book/04-cramer-lundberg/model",
    "book/04-cramer-lundberg/lundberg",
    "book/04-cramer-lundberg/ladder-heights",
    "book/04-cramer-lundberg/summary",
    "book/06-heavy-tails/index",
    "docs/writing-homework",
]

# A test gets the whole book as its `site`, and so is slow, unless it asks for the sample.
on_the_sample_too = pytest.mark.parametrize("site", ["sample", "whole"], indirect=True)


def on_each(pages):
    """Run a test on each of these pages of the whole book, and on those that the sample has."""
    places = [("sample", page) for page in pages if page in SAMPLE]
    places += [("whole", page) for page in pages]
    return pytest.mark.parametrize(("site", "page"), places, indirect=["site"])
