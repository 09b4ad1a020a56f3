"""Running the instructor's commands, and reading what they write."""

import csv
import shutil
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from unittest.mock import patch
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
from nbgrader.api import Gradebook

from risktheory.cli import main
from solutions.fairness import Edit
from tests.course.notebooks import blank, cell, solved

PROBLEMS = [
    "adjustment_coefficient",
    "cramer_lundberg",
    "de_vylder",
    "beekman_bowers",
    "best_retention",
    "heavy_tails",
]


def with_edits(**edits):
    notebook = solved("hw04")
    for problem, edit in edits.items():
        answer = cell(notebook, f"hw04-{problem}-answer")
        answer.source = Edit(*edit).apply(answer.source)
    return notebook


def half_right():
    notebook = with_edits(
        de_vylder=("= claim_rate * second", "= second"),
        beekman_bowers=("scale=scale", "scale=1 / scale"),
    )
    stub = cell(blank("hw04"), "hw04-best_retention-answer").source
    cell(notebook, "hw04-best_retention-answer").source = stub
    return notebook


def as_bytes(content):
    if isinstance(content, nbformat.NotebookNode):
        content = nbformat.writes(content)
    return content.encode() if isinstance(content, str) else content


def save(content, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(content))
    return path


def zipped(path, entries):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, as_bytes(content))
    return path


def run(*arguments, status=0):
    """Run `risktheory course ...`, and return all that it printed."""
    with redirect_stdout(StringIO()) as printed, redirect_stderr(printed):
        returned = main(["course", *map(str, arguments)])
    assert returned == status, printed.getvalue()
    return printed.getvalue()


def init(root):
    """Make a course with hw04 alone, which is quicker."""
    with patch("risktheory.course._grading.folder.HOMEWORK", ["hw04"]):
        run("init", root)
    return root


def grade(root, uploads, *options, status=0):
    return run("grade", root, "hw04", uploads, *options, status=status)


def export(root, platform, roster, *options, status=0):
    return run(
        "export", root, "hw04", "--to", platform, "--roster", roster, *options, status=status
    )


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def sheet(root):
    return {row["student"]: row for row in rows(root / "grades" / "hw04.csv")}


def marks(row):
    return [row["status"], row["score"], *(row[problem] for problem in PROBLEMS)]


def feedback(root, student):
    return (root / "feedback" / student / "hw04" / "hw04.html").read_text(encoding="utf-8")


def gradebook(root):
    return Gradebook(f"sqlite:///{root / 'gradebook.db'}")


def mark_by_hand(root, student, points, comment=None):
    """Save a mark for the written answer as the formgrader does."""
    with gradebook(root) as book:
        mark = book.find_grade("hw04-heavy_tails", "hw04", "hw04", student)
        mark.manual_score, mark.needs_manual_grade = points, False
        book.find_comment("hw04-heavy_tails", "hw04", "hw04", student).manual_comment = comment
        book.db.commit()


def copy_of(course, root, *students):
    """Copy the graded course, keeping only some submissions."""
    shutil.copytree(course, root)
    for folder in (root / "submitted").iterdir():
        if folder.name not in students:
            shutil.rmtree(folder)
    return root
