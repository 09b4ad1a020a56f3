"""What the commands need from the installation: bundled files, and optional packages."""

import sys
from importlib.util import find_spec
from pathlib import Path

_EXTRAS = {
    "book": [
        "jupyter_book",
        "sphinx_proof",
        "sphinx_exercise",
        "markdownify",
        "sphinx-mathjax-offline",
    ],
    "course": ["nbgrader", "jupyterlab", "jupytext", "ipywidgets", "tqdm", "latex2mathml"],
}


class CommandError(ValueError):
    """A command cannot go on. The command line shows the message without a traceback."""


def content_root() -> Path:
    """Return the folder that holds book/ and exercises/: a copy in the wheel, or the checkout."""
    package = Path(__file__).resolve().parent
    return package / "_bundled" if (package / "_bundled").is_dir() else package.parent


def require_extra(extra: str) -> None:
    """Say what to install if the packages of an extra are missing."""
    missing = [name for name in _EXTRAS[extra] if find_spec(name) is None]
    if not missing:
        return
    advice = f'In the risktheory folder, run: pip install ".[{extra}]"'
    if content_root().name == "_bundled":  # this Python's pip adds to the copy that it has
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        advice = f'Run: {python} -m pip install "risktheory[{extra}]"'
    raise CommandError(
        f"this command needs the '{extra}' extra ({missing[0]} is not installed). {advice}"
    )
