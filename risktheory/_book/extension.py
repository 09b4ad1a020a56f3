"""The book's Sphinx extension."""

from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

import risktheory
from risktheory._book.latex import prepare_for_print
from risktheory._book.notebooks import offer_notebook
from risktheory._book.numbering import renumber
from risktheory._book.speed import allow_parallel_build, trim_overheads


class CaptionComputedTables(SphinxTransform):
    """MyST-NB can caption a cell's output only as a figure. Make a table of it if it is one."""

    default_priority = 5  # before labels are collected

    def apply(self, **_: Any) -> None:
        for figure in list(self.document.findall(nodes.figure)):
            table, caption = figure.next_node(nodes.table), figure.next_node(nodes.caption)
            if table is None or caption is None:
                continue
            table.insert(0, nodes.title("", "", *caption.children))
            figure.replace_self(table)
            for identifier in table["ids"]:
                self.document.ids[identifier] = table


def keep_punctuation_with_maths(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Browsers may break a line after a formula, which would strand its comma on the next."""
    for maths in list(doctree.findall(nodes.math)):
        text = maths.next_node(descend=False, siblings=True)
        if isinstance(text, nodes.Text) and text.startswith(tuple(".,;:?)")):
            maths.parent.replace(text, nodes.Text(text[1:]))
            together = nodes.inline("", "", maths.deepcopy(), nodes.Text(text[0]))
            together["classes"].append("text-nowrap")
            maths.parent.replace(maths, together)


def mark_citations_as_items(app: Sphinx, page: str, _: str, context: Any, doctree: Any) -> None:
    """Docutils gives the bibliography's entries a role that screen readers no longer know."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def depend_on_library(app: Sphinx, page: str, source: list[str]) -> None:
    """Run a page again whenever the library changes, so that no result is ever stale."""
    if "{code-cell}" in source[0]:
        for file in _library_files():
            app.env.note_dependency(str(file))


@cache
def _library_files() -> list[Path]:
    package = Path(risktheory.__file__).parent
    files = [*package.rglob("*.py"), *package.glob("datasets/_data/*")]
    return [file for file in files if file.relative_to(package).parts[0] != "course"]


def setup(app: Sphinx) -> dict[str, bool]:
    allow_parallel_build(app)
    trim_overheads()
    app.add_transform(CaptionComputedTables)
    app.connect("doctree-resolved", keep_punctuation_with_maths)
    app.connect("doctree-resolved", prepare_for_print)
    app.connect("source-read", depend_on_library)
    app.connect("env-get-updated", renumber, priority=900)  # after Sphinx's own numbering
    app.connect("html-page-context", mark_citations_as_items)
    app.connect("html-page-context", offer_notebook)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
