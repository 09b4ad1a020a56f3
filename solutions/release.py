"""Make the student notebooks in exercises/ from the homework here: python solutions/release.py

It takes the names of some homeworks, or makes them all.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import jupytext
from nbformat import NotebookNode

from risktheory.course._grading.folder import release

SOLUTIONS = Path(__file__).resolve().parent
EXERCISES = SOLUTIONS.parent / "exercises"

# A cell's nbgrader metadata need state only what differs from this.
DEFAULTS = {"schema_version": 3, "grade": False, "solution": False, "locked": False}


def solved_notebook(homework: str) -> NotebookNode:
    """Read a homework with its model answers."""
    notebook = jupytext.read(SOLUTIONS / homework / f"{homework}.md")
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    for cell in notebook.cells:
        cell.metadata = {"nbgrader": DEFAULTS | cell.metadata.nbgrader}
        cell.id = cell.metadata.nbgrader.grade_id  # jupytext's own ids are random
    return notebook


def student_text(homework: str) -> str:
    """Return the student notebook, as nbgrader makes it."""
    with TemporaryDirectory() as course:
        path = release(Path(course), homework, solved_notebook(homework))
        return path.read_text(encoding="utf-8")


if __name__ == "__main__":
    for folder in [SOLUTIONS / name for name in sys.argv[1:]] or sorted(SOLUTIONS.glob("hw*")):
        target = EXERCISES / folder.name / f"{folder.name}.ipynb"
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(student_text(folder.name), encoding="utf-8", newline="\n")
        print(f"Wrote {target}")
