"""Mathematics becomes MathML, and what a student types never becomes HTML."""

import pytest

from risktheory.course._reports.markup import markdown, python


def test_mathematics_needs_no_script():
    assert "<msub><mi>μ</mi><mn>2</mn></msub>" in markdown(r"the moment $\mu_2$")


def test_faulty_latex_is_shown_as_typed():
    assert "<code>x^</code>" in markdown("$x^$")


@pytest.mark.parametrize("text", ["<u>x</u>", r"$\text{<u>x</u>}$", "$$<u>^$$", "`<u>`"])
def test_html_stays_text(text):
    assert "<u>" not in markdown(text) + python(text)
