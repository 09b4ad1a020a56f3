"""The typeset book."""

import os
import shutil
import subprocess
import sys

import pytest

from risktheory.cli import main


def test_missing_tex_is_named_before_any_page_runs(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["book", "--pdf", "--out", str(tmp_path)]) == 1
    assert "apt install texlive-xetex latexmk" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(
    not (shutil.which("xelatex") or os.environ.get("CI")), reason="TeX is not installed"
)
def test_the_book_is_typeset_with_every_character_and_reference(site):
    command = [sys.executable, "-m", "risktheory", "book", "--pdf", "--no-open", "--out"]
    build = subprocess.run([*command, site.parent], capture_output=True, encoding="utf-8")
    assert build.returncode == 0, build.stderr
    assert (site.parent / "risktheory.pdf").read_bytes().startswith(b"%PDF")
    log = (site.parent / "latex" / "risktheory.log").read_text("utf-8", errors="replace")
    faults = ("Missing character", "LaTeX Warning: Hyper reference", "LaTeX Warning: Reference")
    assert [line for line in log.splitlines() if line.startswith(faults)] == []
