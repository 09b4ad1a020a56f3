"""Turning a notebook's text into HTML that needs no script and no network."""

import html
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer


@lru_cache(maxsize=64)  # most cells are the same in every notebook
def markdown(text: str) -> Markup:
    """Render Markdown with its mathematics. Any HTML in it stays text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    parser.use(dollarmath_plugin, renderer=_mathml, double_inline=True, allow_labels=False)
    return Markup(parser.render(text))


@lru_cache(maxsize=64)
def python(code: str) -> Markup:
    """Render code in colour."""
    return Markup(highlight(code, PythonLexer(), HtmlFormatter(noclasses=True, nobackground=True)))


def _mathml(latex: str, options: dict[str, Any]) -> str:
    """Write a formula as MathML, which browsers draw by themselves."""
    try:
        formula = convert_to_element(
            latex, display="block" if options["display_mode"] else "inline"
        )
    except Exception:  # faulty LaTeX raises many kinds of error, and is shown as it was typed
        return f"<code>{html.escape(latex)}</code>"
    for element in formula.iter():
        element.text = html.unescape(element.text or "")  # symbols come as character references
        for attribute in ("href", "style"):
            element.attrib.pop(attribute, None)
    return ElementTree.tostring(formula, encoding="unicode")
