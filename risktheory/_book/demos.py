"""The ``risktheory demo`` command."""

import subprocess
import sys
from pathlib import Path

import jupytext

from risktheory._installation import CommandError, content_root

_DEMOS = content_root() / "book" / "demos"


def open_demo(name: str | None, folder: Path, *, launch: bool) -> int:
    """Copy the demo `name` to `folder` and open it. With no name, list the demos and offer all."""
    demos = sorted(_DEMOS.glob("[0-9]*.md"))
    listing = "\n".join(f"  {demo.stem:<24}{_title(demo)}" for demo in demos)
    if name is None:
        print(f"Lecture demos (open one with: risktheory demo NAME)\n{listing}")
    else:
        demos = [demo for demo in demos if name.lower() in _names(demo)]
        if not demos:
            raise CommandError(f"there is no demo {name!r}. The demos are:\n{listing}")
    notebooks = [_copy(demo, folder) for demo in demos]
    if not launch:
        return 0
    start_at = notebooks[0] if len(notebooks) == 1 else folder
    return subprocess.call(
        [
            *(sys.executable, "-m", "jupyterlab", str(start_at.resolve())),
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.app_settings_dir={_DEMOS / 'lab-settings'}",  # no pop-ups over the lecture
        ]
    )


def _names(demo: Path) -> set[str]:
    """04-ruin answers to 04-ruin, ruin, 04 and 4."""
    chapter, _, topic = demo.stem.partition("-")
    return {demo.stem, topic, chapter, chapter.lstrip("0")}


def _title(demo: Path) -> str:
    lines = demo.read_text(encoding="utf-8").splitlines()
    return next(line.removeprefix("# ") for line in lines if line.startswith("# "))


def _copy(demo: Path, folder: Path) -> Path:
    notebook = folder / f"{demo.stem}.ipynb"
    if notebook.exists():
        print(f"Kept your copy {notebook}; delete it to get the original back.")
    else:
        folder.mkdir(parents=True, exist_ok=True)
        jupytext.write(jupytext.read(demo, fmt="md:myst"), notebook, fmt="ipynb")
        print(f"Wrote {notebook}")
    return notebook
