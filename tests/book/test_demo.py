"""The lecture demo: its command, its sliders' ends, and JupyterLab in a browser."""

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
from playwright.sync_api import expect

from risktheory.cli import main


def test_a_lecturers_copy_is_kept(tmp_path, capsys):
    assert main(["demo", "--dir", str(tmp_path), "--no-open"]) == 0
    assert "Profitable, and ruined" in capsys.readouterr().out
    (tmp_path / "04-ruin.ipynb").write_text("my changes")
    assert main(["demo", "4", "--dir", str(tmp_path), "--no-open"]) == 0
    assert (tmp_path / "04-ruin.ipynb").read_text() == "my changes"


def test_an_unknown_demo_lists_the_known_ones(tmp_path, capsys):
    assert main(["demo", "lottery", "--dir", str(tmp_path)]) == 1
    assert "04-ruin" in capsys.readouterr().err


def test_every_slider_can_go_to_its_ends(tmp_path):
    main(["demo", "ruin", "--dir", str(tmp_path), "--no-open"])
    [cell] = [
        c for c in nbformat.read(tmp_path / "04-ruin.ipynb", 4).cells if c.cell_type == "code"
    ]
    demo = {}
    with matplotlib.rc_context():
        exec(cell.source, demo)
        controls = [demo[name] for name in ("law", "capital", "loading")]
        for control in controls:
            control.unobserve(demo["redraw"], "value")  # an observer's errors are only logged
        ends = [(slider.min, slider.max) for slider in controls[1:]]
        for setting in itertools.product(demo["LAWS"], *ends):
            for control, value in zip(controls, setting, strict=True):
                control.value = value
            demo["redraw"]()
            law, capital, loading = setting
            sentence = demo["verdict"].value
            assert ("Without net profit" in sentence) == (loading <= 0)
            assert ("Heavy tails" in sentence) == (loading > 0 and law == "Pareto")
            if capital == 0 and loading > 0:
                assert f"<b>{100 / (1 + loading / 100):.3g}%" in sentence


@pytest.mark.skipif(sys.platform == "win32", reason="stops JupyterLab by its process group")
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
