"""Grading again: after hand marks, new uploads, a change of policy, or an interruption."""

import os
import signal
import subprocess
import sys
import time
from zipfile import ZipInfo

import nbformat
import pytest

from risktheory.course._grading.records import Assignment
from risktheory.course._grading.results import graded_notebook
from tests.course.classroom import (
    copy_of,
    export,
    feedback,
    grade,
    gradebook,
    half_right,
    mark_by_hand,
    save,
    sheet,
    zipped,
)
from tests.course.notebooks import blank, solved

ADA, EMMY, BLANK = "lovelaceada_101", "noetheremmy_102", "blank_103"


def score_and_note(root, student):
    return sheet(root)[student]["score"], sheet(root)[student]["note"]


def test_a_regrade_keeps_hand_marks_and_reports_what_is_stale(course, tmp_path):
    root = copy_of(course, tmp_path / "course", ADA, EMMY, BLANK)
    mark_by_hand(root, ADA, 12, "Clear.")
    mark_by_hand(root, EMMY, 12)
    save(solved("hw04"), tmp_path / "late" / f"{EMMY}.ipynb")
    save("cut off", tmp_path / "late" / f"{BLANK}.ipynb")

    assert "Already graded, and unchanged: 1." in grade(root, tmp_path / "late")
    assert score_and_note(root, ADA) == ("97", "")
    assert "Clear." in feedback(root, ADA)
    assert score_and_note(root, EMMY) == (
        "97",
        "late; the hand mark for heavy_tails may be for an earlier submission",
    )
    score, note = score_and_note(root, BLANK)
    assert score == "" and "still holds the old score 0" in note
    assert "0 of 100" not in feedback(root, BLANK)
    earlier = root / "replaced" / EMMY / "hw04" / "1" / "hw04.ipynb"
    assert nbformat.read(earlier, as_version=4) == half_right()


def test_the_same_download_again_runs_nothing(course, tmp_path):
    root = copy_of(course, tmp_path / "course", *Assignment(course, "hw04").students())
    assert "Already graded, and unchanged: 16." in grade(root, course.with_name("submissions.zip"))
    assert sheet(root) == sheet(course)
    assert not (root / "replaced").exists()


def test_a_later_download_regrades_nothing_and_ages_no_hand_mark(course, tmp_path):
    root = copy_of(course, tmp_path / "course", ADA)
    mark_by_hand(root, ADA, 12)
    entry = ZipInfo(f"{ADA}_9001_hw04.ipynb", (2040, 1, 1, 0, 0, 0))
    upload = Assignment(root, "hw04").notebook("submitted", ADA).read_bytes()
    assert "unchanged: 1." in grade(root, zipped(tmp_path / "all.zip", {entry: upload}))
    assert score_and_note(root, ADA) == ("97", "")


@pytest.mark.parametrize("change", ["force", "settings", "seed", "file", "gradebook"])
def test_whatever_a_mark_depends_on_brings_a_regrade(
    course, template, tmp_path, monkeypatch, change
):
    root = copy_of(course, tmp_path / "course", ADA)
    path, content = {
        "force": ("unrelated", ""),
        "settings": ("nbgrader_config.py", (template / "nbgrader_config.py").read_bytes()),
        "seed": ("risktheory.json", '{"format": 1, "seed": "new"}'),
        "file": (f"submitted/{ADA}/hw04/helper.py", ""),
        "gradebook": ("gradebook.db", (template / "gradebook.db").read_bytes()),
    }[change]
    save(content, root / path)
    graded = []
    monkeypatch.setattr(
        "risktheory.course._grading.batch._grade",
        lambda _, students, *__, **___: graded.extend(students),
    )
    grade(root, root / "submitted", *(["--force"] if change == "force" else []))
    assert graded == [ADA]


def test_a_late_penalty_is_an_option_that_is_remembered(course, tmp_path):
    root = copy_of(course, tmp_path / "course", ADA, EMMY)
    for options, score, note in [
        (["--late-penalty", "50"], "0", "late, with a penalty of 41 points"),
        (["--late-penalty", "7.5"], "33.5", "late, with a penalty of 7.5 points"),
        ([], "33.5", "late, with a penalty of 7.5 points"),
        (["--excuse", EMMY], "41", "late, excused"),
    ]:
        grade(root, root / "submitted", *options)
        assert sheet(root)[EMMY]["score"] == score and sheet(root)[ADA]["score"] == "85"
        assert sheet(root)[EMMY]["note"].startswith(note)
        assert f"{score} of 100 points" in feedback(root, EMMY)


def test_work_past_nbgraders_own_due_date_is_late(course, tmp_path):
    root = copy_of(course, tmp_path / "course", ADA)
    with gradebook(root) as book:
        book.update_or_create_assignment("hw04", duedate="2030-01-01 12:00")
        book.update_or_create_submission("hw04", ADA, timestamp="2030-01-01 12:01")
    grade(root, root / "submitted", "--late-penalty", "10")
    assert sheet(root)[ADA]["score"] == "75"


def test_a_bad_archive_changes_nothing(course, tmp_path):
    root = copy_of(course, tmp_path / "course", ADA)
    archive = zipped(tmp_path / "all.zip", {f"{ADA}.ipynb": blank("hw04"), "z.ipynb": "x" * 999})
    content = archive.read_bytes()
    start = content.index(b"z.ipynb") + len("z.ipynb")
    archive.write_bytes(content[:start] + b"???" + content[start + 3 :])
    assert "is damaged" in grade(root, archive, status=1)
    assert sheet(root) == sheet(course)
    assert not (root / "replaced").exists()


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl+C to a process group")
@pytest.mark.slow
def test_interrupted_grading_resumes(course, tmp_path):
    root = copy_of(course, tmp_path / "course", BLANK, EMMY)
    mark_by_hand(root, EMMY, 12)
    assignment = Assignment(root, "hw04")
    uploads = {path: path.read_bytes() for path in root.glob("submitted/**/*.ipynb")}
    options = [root, "hw04", root / "submitted", "--force", "--jobs", "1"]
    process = subprocess.Popen(
        [sys.executable, "-m", "risktheory", "course", "grade", *options],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while graded_notebook(assignment, EMMY) or not assignment.notebook("autograded", EMMY).exists():
        assert process.poll() is None
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)  # the second notebook is being run
    printed = process.communicate()[1].decode()
    assert process.returncode == 130 and "Interrupted" in printed and "Traceback" not in printed

    roster = save("Student,ID,hw04 (7)\nPoints Possible,,100\nEmmy,102,\n", tmp_path / "roster.csv")
    assert "not up to date for 1 of 2" in export(root, "canvas", roster, status=1)
    assert "Already graded, and unchanged: 1." in grade(root, root / "submitted")
    assert sheet(root)[BLANK]["score"] == "0"
    assert sheet(root)[EMMY]["score"] == "53" and "hand mark" not in sheet(root)[EMMY]["note"]
    assert all(path.read_bytes() == content for path, content in uploads.items())
