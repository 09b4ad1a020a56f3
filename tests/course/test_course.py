"""What each kind of submission gets, from real nbgrader and real kernels."""

import shutil
import subprocess
import sys

import nbformat
import pytest

from risktheory.course._grading.folder import homework_seed
from tests.course.classroom import PROBLEMS, copy_of, feedback, gradebook, marks, sheet
from tests.course.mixed_class import ODD_NAME
from tests.course.notebooks import cell

FULL = ["85", "20", "15", "15", "15", "20", ""]


def test_solved_and_blank_get_the_right_marks(course):
    ada, blank = sheet(course)["lovelaceada_101"], sheet(course)["blank_103"]
    assert list(ada) == ["student", "status", "score", "max_score", "note", *PROBLEMS]
    assert marks(ada) == ["graded", *FULL]
    assert marks(blank) == ["graded", *["0"] * 7]
    assert ada["note"] == "heavy_tails awaits a hand mark of up to 15 points"
    assert blank["note"] == ""
    assert {row["max_score"] for row in sheet(course).values()} == {"100"}


def test_of_two_uploads_the_later_is_graded_and_lateness_costs_nothing(course):
    row = sheet(course)["noetheremmy_102"]
    assert marks(row) == ["graded", "41", "20", "15", "6", "0", "0", ""]
    assert row["note"].startswith("late; 2 uploads: the later one, hw04-1.ipynb, was graded")


def test_warnings_another_name_another_kernel_and_damaged_tests_cost_nothing(course):
    row = sheet(course)[f"'{ODD_NAME}"]  # the quote stops a spreadsheet from running the name
    assert marks(row) == ["repaired", *FULL]
    assert "deleted cell cramer_lundberg restored" in row["note"]
    assert "edited cell beekman_bowers restored" in row["note"]
    assert "duplicated cell de_vylder" in row["note"]


def test_right_functions_in_other_cells_get_their_marks_with_a_note(course):
    row = sheet(course)["scattered_114"]
    assert marks(row) == ["graded", "65", "20", "15", "15", "15", "0", ""]
    assert row["note"].startswith(
        "adjustment_coefficient was marked with adjustment_coefficient from further down; "
        "cramer_lundberg was marked with adjustment_coefficient from further down; "
        "de_vylder was taken from a cell above its stub; "
        "beekman_bowers was marked with tail from further down"
    )


def test_the_instructor_is_told_who_called_what(course):
    note = "best_retention scores nothing because it uses the library's private name _sf"
    assert note in sheet(course)["scattered_114"]["note"]
    assert f"scattered_114: {note}" in course.with_name("printed.txt").read_text(encoding="utf-8")


def test_output_is_cut_and_stays_text(course):
    page = feedback(course, ODD_NAME)
    assert "&lt;u&gt;output" in page and "<u>" not in page
    assert page.count("output cut") == 2 and page.count("data:image/png") == 1
    assert len(page) < 300_000
    assert (course / "autograded" / ODD_NAME / "hw04" / "hw04.ipynb").stat().st_size < 300_000


def test_lost_metadata_and_a_byte_order_mark_cost_nothing(course):
    row = sheet(course)["stripped_104"]
    assert marks(row) == ["repaired", *FULL]
    assert row["note"].startswith("lost cell metadata restored; heavy_tails awaits")


def test_an_endless_loop_or_an_error_loses_only_its_own_problem(course):
    row = sheet(course)["atroubled_105"]
    assert marks(row) == ["graded", "30", "15", "15", "0", "0", "0", ""]
    assert "adjustment_coefficient was stopped after 12 s" in row["note"]
    assert "No module named 'absent_module'" in row["note"]


def test_a_hang_that_ignores_interrupts_or_an_exit_loses_only_its_own_problem(course):
    row = sheet(course)["ahanging_106"]
    assert marks(row) == ["graded", "55", "20", "15", "0", "0", "20", ""]
    assert "de_vylder was stopped after 12 s; beekman_bowers called exit()" in row["note"]


def test_a_killed_kernel_or_a_memory_blow_up_loses_only_its_own_problem(course):
    row = sheet(course)["adying_107"]
    assert marks(row) == ["graded", "55", "20", "15", "0", "0", "20", ""]
    assert "the kernel died in adjustment_coefficient-answer" in row["note"]
    assert "the kernel died in de_vylder" in row["note"]
    assert "beekman_bowers needed more than 700 MB" in row["note"]


@pytest.mark.parametrize(
    ("student", "cause"),
    [
        ("corrupt_108", "not a valid notebook"),
        ("printed_109", "no notebook (only hw04.pdf)"),
        ("mistaken_110", "another homework, hw05"),
        ("scratch_111", "none of this homework"),
        ("badzip_112", "hw04.zip is damaged"),
        ("typed_113", "no notebook (only text.html)"),
        ("empty", "the folder is empty"),
    ],
)
def test_what_cannot_be_graded_has_a_cause_and_no_score(course, student, cause):
    row = sheet(course)[student]
    assert marks(row) == ["unreadable", *[""] * 7]
    assert cause in row["note"]
    assert cause in feedback(course, student)
    assert cause in course.with_name("printed.txt").read_text(encoding="utf-8")


def test_feedback_gives_marks_and_hints_but_no_secret(course):
    page = feedback(course, "noetheremmy_102")
    assert "41 of 100 points</b> so far, with 15 still to be marked by hand" in page
    assert "scipy.stats.gamma takes a scale" in page
    assert "<math" in page and "$" not in page and "<script" not in page
    assert "minus_coefficient" in feedback(course, "lovelaceada_101")
    assert "minus_coefficient" not in page
    assert homework_seed(course, "hw04") not in page


def test_summary_has_a_chart_per_problem_and_every_student(course):
    page = (course / "grades" / "hw04.html").read_text(encoding="utf-8")
    assert page.count("<img") == len(PROBLEMS)
    assert page.count('href="../feedback/') == len(sheet(course)) == 16
    assert "Mean 55.7, median 55" in page  # of 0, 30, 41, 55, 55, 65, 85, 85 and 85
    assert "rate for scale: 1" in page


@pytest.mark.slow
def test_plain_nbgrader_gives_the_same_marks_on_the_same_cases(course, tmp_path):
    root = copy_of(course, tmp_path / "course", "noetheremmy_102")
    shutil.copytree(root / "submitted" / "noetheremmy_102", root / "submitted" / "again")
    command = [sys.executable, "-m", "nbgrader", "autograde", "hw04", "--student", "again"]
    subprocess.run(command, cwd=root, check=True, capture_output=True)
    with gradebook(root) as book:
        assert book.find_submission("hw04", "again").score == 41
    first, second = (
        nbformat.read(root / "autograded" / student / "hw04" / "hw04.ipynb", as_version=4)
        for student in ("noetheremmy_102", "again")
    )
    assert cell(first, "hw04-de_vylder").outputs == cell(second, "hw04-de_vylder").outputs
