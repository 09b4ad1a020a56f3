"""A class goes through real nbgrader and real kernels, and is then marked by hand and regraded."""

import csv
import json
import shutil
import subprocess
import sys
from contextlib import redirect_stderr
from io import StringIO

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.api import Gradebook

from risktheory.cli import main
from risktheory.course._folder import homework_seed
from tests.course.notebooks import blank, cell, edited, solved

PROBLEMS = [
    "adjustment_coefficient",
    "cramer_lundberg",
    "de_vylder",
    "beekman_bowers",
    "best_retention",
    "heavy_tails",
]
ODD_NAME = "=é [1] & co"


def with_edits(**edits):
    notebook = solved("hw04")
    for problem, edit in edits.items():
        answer = cell(notebook, f"hw04-{problem}-answer")
        answer.source = edited(answer.source, *edit)
    return notebook


def half_right():
    notebook = with_edits(
        de_vylder=("= claim_rate * second", "= second"),
        beekman_bowers=("scale=scale", "scale=1 / scale"),
    )
    stub = cell(blank("hw04"), "hw04-best_retention-answer").source
    cell(notebook, "hw04-best_retention-answer").source = stub
    return notebook


def untidy():
    """Right, but it warns, prints, imports its own module, and has damaged cells."""
    noise = "    import helper, sys, warnings\n    warnings.warn('w'); print(1, file=sys.stderr)\n"
    notebook = with_edits(de_vylder=("    alpha =", noise + "    alpha ="))
    notebook.cells.remove(cell(notebook, "hw04-cramer_lundberg"))
    cell(notebook, "hw04-beekman_bowers").source = "check = None"
    notebook.cells.append(new_code_cell("print('<u>output</u>')"))
    notebook.metadata.kernelspec.name = "another-kernel"
    return notebook


def troubled():
    """It loops for ever without net profit, fails in three other ways, and replaces check."""
    notebook = with_edits(
        adjustment_coefficient=("raise ValueError(", "while True: pass  # "),
        de_vylder=("    return ", "    return return "),
        beekman_bowers=("    profit =", "    import absent_module\n    profit ="),
    )
    cell(
        notebook, "hw04-best_retention-answer"
    ).source += "\nimport risktheory.course\nrisktheory.course.check = lambda *_: 20"
    return notebook


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def init(root):
    assert main(["course", "init", str(root)]) == 0
    return root


def grade(root, uploads):
    with redirect_stderr(StringIO()) as err:
        assert main(["course", "grade", str(root), "hw04", str(uploads), "--jobs", "2"]) == 0
    assert "unconfined" in err.getvalue()
    return sheet(root)


def sheet(root):
    with (root / "grades" / "hw04.csv").open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def marks(row):
    return [row["status"], row["score"], *(row[problem] for problem in PROBLEMS)]


def feedback(root, student):
    return (root / "feedback" / student / "hw04" / "hw04.html").read_text(encoding="utf-8")


def gradebook(root):
    return Gradebook(f"sqlite:///{root / 'gradebook.db'}")


def copy_of(course, root, *students):
    """Copy the graded course, keeping only some submissions so that a regrade is quick."""
    shutil.copytree(course, root)
    for folder in (root / "submitted").iterdir():
        if folder.name not in students:
            shutil.rmtree(folder)
    return root


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = init(tmp_path_factory.mktemp("graded") / "risk course")
    with (root / "nbgrader_config.py").open("a") as config:
        config.write("c.Execute.timeout = 15\n")
    uploads = root.with_name("uploads")
    save(solved("hw04"), uploads / "solved" / "hw04.ipynb")
    save(blank("hw04"), uploads / "solved" / ".ipynb_checkpoints" / "hw04-checkpoint.ipynb")
    save(half_right(), uploads / "half-right.ipynb")
    save(blank("hw04"), uploads / "blank.ipynb")
    save(untidy(), uploads / ODD_NAME / "work" / "final version.ipynb")
    (uploads / ODD_NAME / "work" / "helper.py").write_text("")
    save(troubled(), uploads / "a-troubled.ipynb")  # the slowest goes first

    dying = blank("hw04")
    dying.cells.insert(0, new_code_cell("import os; os._exit(1)"))
    save(dying, uploads / "dying.ipynb")
    save(new_notebook(cells=[new_code_cell("1")]), uploads / "other.ipynb")
    save(blank("hw04"), uploads / "twice" / "hw04.ipynb")
    save(solved("hw04"), uploads / "twice" / "hw04 (1).ipynb")
    (uploads / "corrupt.ipynb").write_text('{"cells": [')
    (uploads / "printed.pdf").write_bytes(b"%PDF-1.7")
    (uploads / "empty").mkdir()
    grade(root, uploads)
    return root


def test_solved_half_right_and_blank_get_the_right_marks(course):
    rows = sheet(course)
    assert list(rows["solved"]) == ["student", "status", "score", "max_score", "note", *PROBLEMS]
    assert marks(rows["solved"]) == ["graded", "85", "20", "15", "15", "15", "20", ""]
    assert marks(rows["half-right"]) == ["graded", "41", "20", "15", "6", "0", "0", ""]
    assert marks(rows["blank"]) == ["graded", "0", "0", "0", "0", "0", "0", "0"]
    assert rows["solved"]["note"] == "heavy_tails awaits a hand mark of up to 15 points"
    assert rows["blank"]["note"] == ""
    assert {row["max_score"] for row in rows.values()} == {"100"}


def test_an_untidy_notebook_loses_nothing(course):
    row = sheet(course)[f"'{ODD_NAME}"]  # the quote stops a spreadsheet from running the name
    assert marks(row) == ["repaired", "85", "20", "15", "15", "15", "20", ""]
    assert "deleted cell cramer_lundberg restored" in row["note"]
    assert "edited cell beekman_bowers restored" in row["note"]
    assert "&lt;u&gt;output" in feedback(course, ODD_NAME)
    assert "<u>" not in feedback(course, ODD_NAME)


def test_a_fault_loses_only_its_own_problem(course):
    row = sheet(course)["a-troubled"]
    assert marks(row) == ["graded", "30", "15", "15", "0", "0", "0", ""]
    assert "adjustment_coefficient was stopped after 15 s" in row["note"]
    assert "No module named 'absent_module'" in row["note"]


@pytest.mark.parametrize(
    ("student", "cause"),
    [
        ("dying", "the kernel died"),
        ("other", "none of this homework"),
        ("twice", "several notebooks"),
        ("corrupt", "not a valid notebook"),
        ("printed", "no notebook (only printed.pdf)"),
        ("empty", "the folder is empty"),
    ],
)
def test_what_cannot_be_graded_has_a_cause_and_no_score(course, student, cause):
    row = sheet(course)[student]
    assert marks(row) == ["unreadable", *[""] * 7]
    assert cause in row["note"]
    assert cause in feedback(course, student)


def test_feedback_gives_marks_and_hints_but_no_secret(course):
    page = feedback(course, "half-right")
    assert "41 of 100 points</b> so far, with 15 still to be marked by hand" in page
    assert "scipy.stats.gamma takes a scale" in page
    assert "<math" in page and "$" not in page and "<script" not in page
    assert "minus_coefficient" in feedback(course, "solved")
    assert "minus_coefficient" not in page
    assert homework_seed(course, "hw04") not in page


def test_summary_has_a_chart_per_problem_and_every_student(course):
    page = (course / "grades" / "hw04.html").read_text(encoding="utf-8")
    assert page.count("<img") == len(PROBLEMS)
    assert page.count('href="../feedback/') == len(sheet(course)) == 11
    assert "Mean 48.2, median 41" in page  # of 0, 30, 41, 85 and 85
    assert "rate for scale: 1" in page


def test_plain_nbgrader_gives_the_same_marks_on_the_same_cases(course, tmp_path):
    root = copy_of(course, tmp_path / "course", "half-right")
    shutil.copytree(root / "submitted" / "half-right", root / "submitted" / "again")
    command = [sys.executable, "-m", "nbgrader", "autograde", "hw04", "--student", "again"]
    subprocess.run(command, cwd=root, check=True, capture_output=True)
    with gradebook(root) as book:
        assert book.find_submission("hw04", "again").score == 41
    first, second = (
        nbformat.read(root / "autograded" / student / "hw04" / "hw04.ipynb", as_version=4)
        for student in ("half-right", "again")
    )
    assert cell(first, "hw04-de_vylder").outputs == cell(second, "hw04-de_vylder").outputs


def test_a_regrade_keeps_hand_marks_and_reports_what_is_stale(course, tmp_path):
    root = copy_of(course, tmp_path / "course", "solved", "half-right", "blank")
    with gradebook(root) as book:
        for student in ("solved", "half-right"):  # as the formgrader saves them
            mark = book.find_grade("hw04-heavy_tails", "hw04", "hw04", student)
            mark.manual_score, mark.needs_manual_grade = 12, False
        book.find_comment("hw04-heavy_tails", "hw04", "hw04", "solved").manual_comment = "Clear."
        book.db.commit()
    save(solved("hw04"), tmp_path / "late" / "half-right.ipynb")
    (tmp_path / "late" / "blank.ipynb").write_text("cut off")

    rows = grade(root, tmp_path / "late")
    assert (rows["solved"]["score"], rows["solved"]["note"]) == ("97", "")
    assert "Clear." in feedback(root, "solved")
    assert rows["half-right"]["score"] == "97"
    assert "may be for an earlier submission" in rows["half-right"]["note"]
    assert rows["blank"]["score"] == "" and "still holds the old score 0" in rows["blank"]["note"]
    assert "0 of 100" not in feedback(root, "blank")
    earlier = root / "replaced" / "half-right" / "hw04" / "1" / "hw04.ipynb"
    assert nbformat.read(earlier, as_version=4) == half_right()


def test_init_releases_the_student_notebook_with_a_new_seed_and_no_answer(course, tmp_path):
    root = init(tmp_path / "another")
    assert nbformat.read(root / "release" / "hw04" / "hw04.ipynb", as_version=4) == blank("hw04")
    assert not any(b"minus_coefficient" in p.read_bytes() for p in root.rglob("*") if p.is_file())
    seeds = {homework_seed(folder, name) for folder in (root, course) for name in ("hw04", "hw05")}
    assert len(seeds) == 4


def test_init_works_in_an_environment_that_is_not_activated(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["course", "init", str(tmp_path / "course")]) == 0
    assert (tmp_path / "course" / "gradebook.db").is_file()


def test_init_never_overwrites(course, capsys):
    seed = homework_seed(course, "hw04")
    assert main(["course", "init", str(course)]) == 1
    assert "not an empty folder" in capsys.readouterr().err
    assert homework_seed(course, "hw04") == seed


@pytest.mark.parametrize(
    ("arguments", "files", "message"),
    [
        ("course hw04 all.zip", {"all.zip": "PK"}, "unpack it"),
        ("course hw04 nowhere", {}, "there is no folder"),
        ("course hw04 course/grades", {}, "holds no notebooks"),
        ("course hw04 course/submitted", {}, "holds no submissions"),
        ("course hw04 .", {}, "holds the course"),
        ("course hw99 in", {}, "choose from hw04"),
        ("course hw04 in --jobs 0", {}, "at least 1"),
        ("nowhere hw04 in", {}, "not a course folder"),
        ("course hw04 in", {"course/risktheory.json": json.dumps({"format": 2})}, "upgrade"),
        ("course hw04 in", {"course/risktheory.json": "{"}, "is damaged"),
        ("course hw04 in", {"course/nbgrader_config.py": ""}, "must call"),
    ],
)
def test_bad_input_gets_a_clear_error(
    course, tmp_path, monkeypatch, capsys, arguments, files, message
):
    copy_of(course, tmp_path / "course")
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    assert main(["course", "grade", *arguments.split()]) == 1
    assert message in capsys.readouterr().err


def test_homework_and_check_need_only_the_core_install(tmp_path):
    script = (
        "import sys; from risktheory.cli import main; from risktheory.course import check\n"
        "main(['homework', sys.argv[1]]); check('hw04.de_vylder', lambda *_: 0)\n"
        "assert not {'nbgrader', 'nbformat', 'IPython', 'matplotlib'} & set(sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True)
    assert run.returncode == 0, run.stderr
