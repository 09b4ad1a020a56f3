"""A mark typed into nbgrader's formgrader, in a real browser, reaches every result."""

import json
import os
import subprocess
import sys
import time

import pytest

from tests.book.conftest import browser, tab  # noqa: F401
from tests.course.classroom import copy_of, export, feedback, rows, save, sheet
from tests.course.mixed_class import ODD_NAME


@pytest.fixture
def root(course, tmp_path):
    return copy_of(course, tmp_path / "my course", ODD_NAME)


@pytest.fixture
def jupyter(root, tmp_path):
    """The address and token of a Jupyter server that was started in the course folder."""
    folders = dict.fromkeys(["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR"], str(tmp_path))
    command = [sys.executable, "-m", "jupyter_server", "--ip=127.0.0.1", "--allow-root"]
    server = subprocess.Popen(command, cwd=root, env=os.environ | folders)
    try:
        while not list(tmp_path.glob("jpserver-*-open.html")):  # written after the details
            assert server.poll() is None
            time.sleep(0.2)
        yield json.loads(next(tmp_path.glob("jpserver-*.json")).read_bytes())
    finally:
        server.kill()
        server.wait()


@pytest.mark.slow
def test_a_hand_mark_reaches_the_export_the_grades_and_the_feedback(root, jupyter, tab):  # noqa: F811
    def saved(response):
        return response.request.method == "PUT" and response.ok

    tab.set_default_timeout(300_000)
    tab.request.get(f"{jupyter['url']}lab?token={jupyter['token']}", timeout=300_000)  # for cookies
    tab.goto(f"{jupyter['url']}formgrader/gradebook/hw04/hw04")
    link = tab.locator("#main-table a", has_text=ODD_NAME)
    tab.goto(link.evaluate("link => link.href"))
    tab.wait_for_function("window.formgrader?.grades?.loaded && formgrader.comments?.loaded")
    for field, text in [("input#hw04-heavy_tails", "11.5"), ("#hw04-heavy_tails-comment", "Good.")]:
        with tab.expect_response(saved):
            tab.fill(field, text)
            tab.locator(field).blur()

    text = f"Student,ID,hw04 (7)\nPoints Possible,,100\n{ODD_NAME},1,\n"
    assert "NOT FINAL" not in export(root, "canvas", save(text, root.with_name("roster.csv")))
    assert rows(root / "grades" / "hw04-canvas.csv")[1]["hw04 (7)"] == "96.5"
    [row] = sheet(root).values()
    assert (row["score"], row["heavy_tails"]) == ("96.5", "11.5")
    page = feedback(root, ODD_NAME)
    assert "96.5 of 100 points" in page and "Good." in page
