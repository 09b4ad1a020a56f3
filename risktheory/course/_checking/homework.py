"""The student notebooks that come with the package."""

import shutil
from pathlib import Path

from risktheory._installation import CommandError, content_root
from risktheory.course._homework import HOMEWORK


def student_notebook(homework: str) -> Path:
    """Return the path of a homework as it is handed out."""
    path = content_root() / "exercises" / homework / f"{homework}.ipynb"
    if not path.is_file():
        raise CommandError(f"{path} is missing: reinstall risktheory")
    return path


def copy_exercises(folder: Path) -> dict[Path, bool]:
    """Copy each homework that `folder` lacks, and say for each whether it was copied."""
    copied = {}
    for homework in HOMEWORK:
        target = folder / homework / f"{homework}.ipynb"
        copied[target] = not target.exists()
        if copied[target]:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(student_notebook(homework), target)
    return copied
