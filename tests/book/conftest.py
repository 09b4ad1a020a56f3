"""A build of the book or of a sample of its pages, served on this machine, and a real browser."""

import json
import os
import shutil
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
import yaml
from filelock import FileLock
from playwright.sync_api import sync_playwright

from tests.book.pages import ROOT, SAMPLE

BROWSERS = ["chromium", "chromium-browser", "google-chrome", "chrome"]


# The command, with another folder in place of the book's own, whose theorems may be absent.
BUILD_FROM = """
import logging, pathlib, sys, risktheory._book.build, risktheory.cli
risktheory._book.build.content_root = lambda: pathlib.Path(sys.argv[1])
logging.getLogger("sphinx.sphinx_proof.domain").addFilter(lambda r: "not found" not in r.msg)
sys.exit(risktheory.cli.main(sys.argv[2:]))
"""


def sample_source(folder):
    """Copy the book with a shorter table of contents. Links to the other pages stay plain text."""
    for name in ("book", "docs", "exercises"):
        shutil.copytree(ROOT / name, folder / name)
    root, *chapters = SAMPLE
    contents = {"format": "jb-book", "root": root, "chapters": [{"file": c} for c in chapters]}
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    config["sphinx"]["config"]["suppress_warnings"] = ["ref", "myst.xref_missing", "bibtex"]
    (folder / "_toc.yml").write_text(yaml.safe_dump(contents), encoding="utf-8")
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return folder


@pytest.fixture
def site(request, shared_folder):
    """The folder of a book built from nothing, with every cell run. All processes share one."""
    kind = getattr(request, "param", "whole")
    if kind == "whole" and (ready := os.environ.get("RISKTHEORY_TEST_SITE")):
        return Path(ready).resolve()
    out = shared_folder / f"{kind} book"
    outcome = shared_folder / f"{kind} book.json"
    with FileLock(f"{out}.lock"):
        if not outcome.exists():
            program = ["-m", "risktheory"]
            if kind == "sample":
                program = ["-c", BUILD_FROM, sample_source(shared_folder / "sample source")]
            command = [sys.executable, *program, "book", "--out", out, "--no-open"]
            build = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
            outcome.write_text(json.dumps([build.returncode, build.stdout, build.stderr]))
    status, printed, errors = json.loads(outcome.read_text())
    assert status == 0, errors
    assert (out / "html" / "index.html").as_uri() in printed
    return out / "html"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def address(site):
    """The book's address, under a sub-path as on a shared host."""
    handler = partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        reason = "no browser: install Chromium, or set CHROMIUM to the path of Chromium or Chrome"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def tab(browser):
    """A page whose `faults` collect script errors, failed requests and outside requests."""
    page = browser.new_page(viewport={"width": 1280, "height": 900}, has_touch=True)
    page.faults = []

    def keep_local(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            page.faults.append(f"outside request: {route.request.url}")
            route.abort()

    def note_console(message):
        if message.type == "error" and not message.location["url"].endswith("favicon.ico"):
            page.faults.append(f"console: {message.text} at {message.location['url']}")

    page.route("**/*", keep_local)
    page.on("pageerror", lambda error: page.faults.append(f"script error: {error}"))
    page.on("console", note_console)
    yield page
    page.close()
