"""The ``risktheory book`` command."""

import os
import sys
import webbrowser
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

from risktheory._installation import CommandError, content_root


def build_book(out: Path, *, open_browser: bool) -> None:
    """Run every page that has changed, and write the site to out/html. A warning is a failure."""
    root, html = content_root(), out.resolve() / "html"
    failure = build_sphinx(
        root,
        html,
        path_config=root / "_config.yml",
        noconfig=True,
        confoverrides={
            "external_toc_path": (root / "_toc.yml").as_posix(),
            "latex_individualpages": False,  # Jupyter Book has no default for it
        },
        warningiserror=True,
        keep_going=True,
    )
    if failure:
        # Sphinx warns only about pages that it reads, so a second run must not skip them.
        (html.parent / ".doctrees" / "environment.pickle").unlink(missing_ok=True)
        raise CommandError("the book did not build; the warnings and errors are above")
    address = (html / "index.html").as_uri()
    print(f"\nThe book is at {address}")
    if open_browser and _has_screen():
        webbrowser.open(address)


def _has_screen() -> bool:
    if os.environ.get("CI") or os.environ.get("SSH_CONNECTION"):
        return False
    return sys.platform in ("darwin", "win32") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY")
    )
