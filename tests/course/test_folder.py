"""Making a course folder, opening an old one, and refusing a faulty one."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from risktheory.course._checking.homework import HOMEWORK
from risktheory.course._grading.folder import homework_seed, open_homework, released_notebook
from tests.course.classroom import (
    export,
    feedback,
    grade,
    gradebook,
    init,
    marks,
    rows,
    run,
    save,
    sheet,
    zipped,
)
from tests.course.notebooks import blank

OLD_STUDENT = "lovelaceada_101_9001_hw04"


@pytest.fixture
def old_course(tmp_path):
    """A format 1 folder from when only hw04 existed: one student, with a hand mark of 5."""
    shutil.unpack_archive(Path(__file__).with_name("format1.zip"), tmp_path / "old [1]")
    return tmp_path / "old [1]"


def contents(root):
    files = (path for path in root.rglob("*") if path.is_file() and path.name != "gradebook.db")
    return {path: path.read_bytes() for path in files}


def assert_all_released(root):
    for homework in HOMEWORK:
        assert released_notebook(root, homework).is_file()
    with gradebook(root) as book:
        assert {a.name: a.max_score for a in book.assignments} == dict.fromkeys(HOMEWORK, 100)


def test_init_releases_every_homework_with_a_new_seed_and_no_answer(template, tmp_path):
    root = tmp_path / "another"
    run("init", root)
    assert_all_released(root)
    for homework in HOMEWORK:
        assert nbformat.read(released_notebook(root, homework), as_version=4) == blank(homework)
    assert not any(b"minus_coefficient" in content for content in contents(root).values())
    assert json.loads((root / "risktheory.json").read_text())["format"] == 1
    seeds = {
        homework_seed(course, name) for course in (root, template) for name in ("hw04", "hw05")
    }
    assert len(seeds) == 4


def test_init_works_in_an_environment_that_is_not_activated(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (init(tmp_path / "course") / "gradebook.db").is_file()


def test_init_never_overwrites(new_course):
    before = contents(new_course)
    assert "not an empty folder" in run("init", new_course, status=1)
    assert contents(new_course) == before


def test_an_old_course_gets_the_new_homework_and_loses_nothing(old_course):
    before = contents(old_course)
    run("update", old_course)
    assert_all_released(old_course)
    assert before.items() <= contents(old_course).items()
    with gradebook(old_course) as book:
        assert book.find_submission("hw04", OLD_STUDENT).score == 5
    assert "every homework already" in run("update", old_course)


def test_an_old_course_is_graded_and_exported_with_its_hand_marks(old_course, tmp_path):
    text = "Student,ID,hw04 (7)\nPoints Possible,,100\nAda Lovelace,101,\n"
    roster = save(text, tmp_path / "roster.csv")
    assert "run risktheory course grade first" in export(old_course, "canvas", roster, status=1)
    upload = (old_course / "submitted" / OLD_STUDENT / "hw04" / "hw04.ipynb").read_bytes()
    grade(old_course, zipped(tmp_path / "all.zip", {f"{OLD_STUDENT}.ipynb": upload}))
    [row] = sheet(old_course).values()
    assert (marks(row), row["note"]) == (["graded", "5", *["0"] * 5, "5"], "")
    assert "One of three." in feedback(old_course, OLD_STUDENT)
    export(old_course, "canvas", roster)
    assert rows(old_course / "grades" / "hw04-canvas.csv")[1]["hw04 (7)"] == "5"


@pytest.mark.slow
def test_an_old_course_keeps_its_mend_its_penalty_and_its_hand_mark(tmp_path):
    """Its one student was late with a damaged file, which was mended and given 12 by hand."""
    root = tmp_path / "old"
    shutil.unpack_archive(Path(__file__).with_name("format1_with_records.zip"), root)
    before = sheet(root)
    download = {"lovelaceada_LATE_101_9001_hw04.ipynb": "damaged"}
    assert "Already graded" not in grade(root, zipped(tmp_path / "all.zip", download))
    assert sheet(root) == before and before["lovelaceada_101"]["score"] == "43"
    assert "Clear." in feedback(root, "lovelaceada_101")


def test_grading_adds_a_homework_that_the_course_lacks(new_course, tmp_path):
    for step in ("source", "release"):
        shutil.rmtree(new_course / step / "hw04")
    assert "Added hw04" in grade(new_course, tmp_path / "nowhere", status=1)
    assert nbformat.read(released_notebook(new_course, "hw04"), as_version=4) == blank("hw04")


def test_two_commands_never_work_on_one_course(new_course, tmp_path):
    with open_homework(new_course, "hw04"):
        assert "another risktheory command" in grade(new_course, tmp_path, status=1)


@pytest.mark.parametrize(
    ("arguments", "files", "message"),
    [
        ("course hw04 all.zip", {"all.zip": "PK"}, "not a zip archive"),
        ("course hw04 ada.ipynb", {"ada.ipynb": "{}"}, "is one notebook"),
        ("course hw04 nowhere", {}, "there is no folder"),
        ("course hw04 in", {"in/notes.txt": ""}, "holds no notebooks"),
        ("course hw04 course/submitted", {}, "holds no submissions"),
        ("course hw04 .", {}, "holds the course"),
        ("course hw99 in", {}, "choose from hw"),
        ("course hw04 in --jobs 0", {}, "at least 1"),
        ("course hw04 in --excuse bob", {"in/ada.ipynb": ""}, "no such student"),
        ("nowhere hw04 in", {}, "not a course folder"),
        ("course hw04 in", {"course/risktheory.json": '{"format": 2}'}, "upgrade"),
        ("course hw04 in", {"course/risktheory.json": "{"}, "is damaged"),
        ("course hw04 in", {"course/nbgrader_config.py": ""}, "must call"),
        ("course hw04 in", {"course/gradebook.db": "text" * 99}, "gradebook cannot be opened"),
        ("course hw04 in", {"course/gradebook.db": ""}, "gradebook has no hw04"),
        ("course hw04 in", {"course/release/hw04/hw04.ipynb": nbformat.v4.new_notebook()}, "own"),
        ("course hw04 in", {"in/a.ipynb": "", "course/records/hw04/a.json": "["}, "is damaged"),
    ],
)
def test_bad_input_gets_a_clear_error(template, tmp_path, monkeypatch, arguments, files, message):
    shutil.copytree(template, tmp_path / "course")
    for name, content in files.items():
        save(content, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    assert message in run("grade", *arguments.split(), status=1)


def test_homework_and_check_need_only_the_core_install(tmp_path):
    script = (
        "import sys; from risktheory.cli import main; from risktheory.course import check\n"
        "main(['homework', sys.argv[1]]); check('hw04.de_vylder', lambda *_: 0)\n"
        "assert not {'nbgrader', 'nbformat', 'IPython', 'matplotlib'} & set(sys.modules)"
    )
    process = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True)
    assert process.returncode == 0, process.stderr
