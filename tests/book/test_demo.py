"""The lecture demos: their command, their sliders' ends, and JupyterLab in a browser."""

import itertools
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress

import matplotlib
import nbformat
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import expect

from risktheory import display
from risktheory.cli import main
from tests.book.pages import ROOT

DEMOS = sorted(ROOT.glob("book/demos/[0-9]*.md"))


def test_a_lecturers_copy_is_kept(tmp_path, capsys):
    assert main(["demo", "--dir", str(tmp_path), "--no-open"]) == 0
    assert "Profitable, and ruined" in capsys.readouterr().out
    (tmp_path / "04-ruin.ipynb").write_text("my changes")
    assert main(["demo", "4", "--dir", str(tmp_path), "--no-open"]) == 0
    assert (tmp_path / "04-ruin.ipynb").read_text() == "my changes"


def test_an_unknown_demo_lists_the_known_ones(tmp_path, capsys):
    assert main(["demo", "lottery", "--dir", str(tmp_path)]) == 1
    assert "04-ruin" in capsys.readouterr().err


def load(name, tmp_path, monkeypatch):
    """Run a demo's notebook, and return its drawing function, its controls and its widget."""
    main(["demo", name, "--dir", str(tmp_path), "--no-open"])
    found, real = [], display.demo

    def spy(draw, **controls):
        found.extend([draw, controls, real(draw, **controls)])

    monkeypatch.setattr(display, "demo", spy)
    namespace = {}
    for cell in nbformat.read(tmp_path / f"{name}.ipynb", 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    return found


@pytest.fixture(autouse=True)
def style_is_restored():
    with matplotlib.rc_context():
        yield


def test_every_chapter_has_a_demo():
    assert [int(path.stem[:2]) for path in DEMOS] == list(range(1, 13))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_every_slider_can_go_to_its_ends(path, tmp_path, monkeypatch):
    text = path.read_text("utf-8")
    assert "**Ask the room.**" in text and "## Notes for the lecturer" in text
    draw, controls, _ = load(path.stem, tmp_path, monkeypatch)
    ends = [c.values() if isinstance(c, dict) else (c.min, c.max) for c in controls.values()]
    sentences = set()
    for setting in itertools.product(*ends):
        figure = Figure()
        sentences.add(draw(figure, **dict(zip(controls, setting, strict=True))))
        assert any(axes.has_data() for axes in figure.axes), setting
    assert len(sentences) > 1
    assert [each for each in sentences if re.search(r"\b(nan|inf)\b", each)] == []


def test_the_ruin_demo_explains_settings_outside_the_model(tmp_path, monkeypatch):
    _, controls, widget = load("04-ruin", tmp_path, monkeypatch)
    _, buttons, _, verdict, _ = widget.children
    controls["capital"].value, buttons.value = 0, "Pareto"
    assert "<b>83.3%</b>. Heavy tails have no adjustment coefficient" in verdict.value
    controls["loading"].value = 0
    assert "<b>100%</b>. Without net profit" in verdict.value


@pytest.mark.skipif(sys.platform == "win32", reason="stops JupyterLab by its process group")
@pytest.mark.slow
def test_the_demo_opens_in_jupyterlab_and_a_slider_redraws(tab, tmp_path):
    (tmp_path / "jupyter_server_config.py").write_text(
        "c.ServerApp.ip = '127.0.0.1'\nc.ServerApp.allow_root = True\n"
        "c.LabApp.open_browser = False\n"
    )
    lab = subprocess.Popen(
        [sys.executable, "-m", "risktheory", "demo", "04", "--dir", tmp_path / "my demos"],
        env=os.environ | {"JUPYTER_CONFIG_DIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        announced = (re.search(r"(http://127\S+/lab)\S*(\?token=\w+)", line) for line in lab.stderr)
        url, token = next(filter(None, announced)).groups()
        tab.goto(f"{url}/tree/04-ruin.ipynb{token}")
        expect(tab.get_by_text("| Idle")).to_be_visible(timeout=120_000)
        tab.get_by_role("menuitem", name="Run").click()
        tab.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        expect(tab.get_by_text("Ultimate ruin: 6.84%")).to_be_visible(timeout=120_000)
        tab.locator(".noUi-handle").first.press("Home")
        expect(tab.get_by_text("Ultimate ruin: 83.3%")).to_be_visible(timeout=30_000)
        assert tab.get_by_text("Jupyter news").count() == 0
        assert [fault for fault in tab.faults if fault.startswith("outside")] == []
    finally:
        with suppress(ProcessLookupError):
            os.killpg(lab.pid, signal.SIGTERM)
        lab.communicate()
