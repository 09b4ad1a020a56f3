"""Zips and folders become one submission per student. No kernel is needed for that."""

import os
import struct
from io import BytesIO
from zipfile import ZipInfo

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from risktheory._installation import CommandError
from risktheory.course._checking.homework import HOMEWORK
from risktheory.course._grading.choice import has_answers, why_no_notebook
from risktheory.course._grading.collect import collect
from risktheory.course._grading.folder import load_config
from risktheory.course._grading.gradebook import open_marks
from risktheory.course._grading.records import Assignment, Record
from tests.course.classroom import as_bytes, save, zipped
from tests.course.notebooks import blank, cell, solved

OLD, NEW = '{"cells": "hw04-old"}', '{"cells": "hw04-new"}'


@pytest.fixture
def hw(new_course):
    return Assignment(new_course, "hw04")


def add(hw, source, late=False):
    """Collect a folder, or a zip with these entries. Return each student's notebook, if any."""
    if isinstance(source, dict):
        source = zipped(hw.root.with_name("all.zip"), source)
    with open_marks(load_config(hw.root), "hw04") as marks:
        collect(hw, source, marks, late=late)
    paths = {student: hw.notebook("submitted", student) for student in hw.students()}
    return {student: path.read_text() if path.exists() else None for student, path in paths.items()}


def at(name, day):
    return ZipInfo(name, (2030, 1, day, 12, 0, 0))


@pytest.mark.parametrize(
    ("name", "student", "number", "late"),
    [
        ("lovelaceada_12_345_hw04.ipynb", "lovelaceada_12", "12", False),
        ("lovelaceada_LATE_12_345_my_1_2_work.ipynb", "lovelaceada_12", "12", True),
        ("van_der_berg_12_345_hw04.ipynb.txt", "van_der_berg_12", "12", False),
        ("anon_x7Qp2_345_hw04.ipynb", "anon_x7Qp2", "x7Qp2", False),
        ("LATE_anon_12_345_hw04.ipynb", "anon_12", "12", True),
        ("José Núñez_77_assignsubmission_file_/a/b.ipynb", "José Núñez_77", "77", False),
        ("Jose\u0301_77_assignsubmission_file/hw04.ipynb", "José_77", "77", False),
        ("Ada L_77_assignsubmission_file_hw04 (1).ipynb", "Ada L_77", "77", False),
        (". Sukarno_77_assignsubmission_file_\\hw04.ipynb", "Sukarno_77", "77", False),
        ("download/lovelaceada_12_345_hw04.ipynb", "lovelaceada_12", "12", False),
        ("ada/hw04.ipynb", "ada", "", False),
        ("ada_2030_01_final.ipynb", "ada_2030_01_final", "", False),
        ("what?.ipynb", "what_", "", False),
    ],
)
def test_a_files_name_gives_the_student(hw, name, student, number, late):
    assert add(hw, {name: NEW, "__MACOSX/._x.ipynb": "", ".DS_Store": ""}) == {student: NEW}
    assert (hw.identity(student).number, hw.record(student).late) == (number, late)


def test_namesakes_and_names_that_only_look_like_canvas_stay_apart(hw):
    names = ["li_1_7_a.ipynb", "li_2_8_a.ipynb", "sheet_4_2030_ada.ipynb", "sheet_4_2030_bob.ipynb"]
    assert len(add(hw, dict.fromkeys(names, NEW))) == 4


def test_a_zipped_folder_of_students_is_a_class(hw):
    assert add(hw, {"in/ada.ipynb": OLD, "in/bob/hw04.ipynb": NEW}) == {"ada": OLD, "bob": NEW}


def test_a_name_in_utf8_without_the_flag_is_read(hw, tmp_path):
    content = zipped(BytesIO(), {"ZoXX.ipynb": NEW}).getvalue().replace(b"XX", "ë".encode())
    assert add(hw, save(content, tmp_path / "mac.zip")) == {"Zoë": NEW}


@pytest.mark.parametrize(
    "entries",
    [
        {"a_1_10_hw04.ipynb": NEW, "a_1_9_hw04.ipynb": OLD},
        {"a_1_10_first.ipynb": NEW, at("a_1_9_hw04.ipynb", 9): OLD},
        {at("a_1/z.ipynb", 2): NEW, at("a_1/hw04.ipynb", 1): OLD},
        {at("a_1/hw04 (2).ipynb", 1): NEW, at("a_1/hw04.ipynb", 1): OLD},
        {at("a_1.ipynb", 2): NEW, at("A_1/hw04.ipynb", 1): OLD},
    ],
)
def test_the_later_of_two_uploads_counts_and_both_are_kept(hw, entries):
    [(student, notebook)] = add(hw, entries).items()
    assert notebook == NEW
    assert "2 uploads: the later one" in hw.record(student).notes[0]
    kept = hw.folder("submitted", student).rglob("*.ipynb")
    assert {path.read_text() for path in kept} == {OLD, NEW}


def test_there_is_no_guess_between_two_notebooks_of_one_time(hw):
    entries = {at("ada/one.ipynb", 1): OLD, at("ada/two.ipynb", 1): NEW, "bob.ipynb": NEW}
    assert add(hw, entries) == {"ada": None, "bob": NEW}
    assert "several notebooks" in why_no_notebook(hw.folder("submitted", "ada"), "hw04")


def test_the_homework_is_told_from_other_files_which_come_along(hw):
    entries = {
        "a_1_7_hw04.ipynb": NEW,
        "a_1_8_notes.ipynb": '{"nbformat": 4}',
        "a_1_9_helper.py": "",
        "a_1_6_timestamp.txt": "1999",
    }
    assert add(hw, entries) == {"a_1": NEW}
    names = {path.name for path in hw.folder("submitted", "a_1").iterdir()}
    assert names == {"hw04.ipynb", "notes.ipynb", "helper.py"}


def test_an_old_download_never_undoes_a_newer_upload_or_a_repair(hw, tmp_path):
    first = {at("a_LATE_1_8_hw04.ipynb", 1): "damaged"}
    add(hw, first)
    save(NEW, tmp_path / "mended" / "a_1.ipynb")
    assert add(hw, tmp_path / "mended") == {"a_1": NEW}
    assert add(hw, first) == add(hw, {"a_1_7_hw04.ipynb": OLD}) == {"a_1": NEW}
    assert hw.record("a_1").late and hw.identity("a_1").platform == "canvas"
    assert add(hw, {"married_1_9_hw04.ipynb": OLD}) == {"a_1": OLD}
    assert len(list(hw.folder("replaced", "a_1").iterdir())) == 2


@pytest.mark.parametrize(
    "name", ["a_1_8_hw04.ipynb", "a_1_assignsubmission_file/b.ipynb", "a_1.ipynb"]
)
@pytest.mark.parametrize("older_record", [False, True])
def test_a_new_download_of_the_same_upload_never_undoes_a_mend(hw, tmp_path, name, older_record):
    add(hw, {at(name, 1): "damaged"})
    save(NEW, tmp_path / "mended" / "a_1.ipynb")
    add(hw, tmp_path / "mended")
    if older_record:
        record = hw.record("a_1")
        record.contents, record.downloaded = [], ""
        hw.save_record("a_1", record)
    assert add(hw, {at(name, 3): "damaged"}) == {"a_1": NEW}
    assert len(list(hw.folder("replaced", "a_1").iterdir())) == 1
    assert add(hw, {at(name.replace("_8_", "_9_"), 4): OLD}) == {"a_1": OLD}


def test_a_mend_made_in_place_survives_too(hw):
    add(hw, {at("a_1_8_hw04.ipynb", 1): "damaged"})
    save(NEW, hw.notebook("submitted", "a_1"))
    assert add(hw, {at("a_1_8_hw04.ipynb", 2): "damaged"}) == {"a_1": NEW}


def test_a_student_may_go_back_to_an_earlier_version(hw):
    name = "a_1_assignsubmission_file/hw04.ipynb"
    found = [
        add(hw, {at(name, day): text})["a_1"]
        for day, text in [(1, OLD), (2, NEW), (1, OLD), (3, OLD)]
    ]
    assert found == [OLD, NEW, NEW, OLD]


def test_the_time_of_a_download_chooses_nothing(hw):
    one, two = (f"a_1_assignsubmission_file/{name}.ipynb" for name in ("hw04 (2)", "hw04"))
    for days in [(1, 2), (4, 3)]:
        assert add(hw, {at(one, days[0]): NEW, at(two, days[1]): OLD}) == {"a_1": NEW}
    assert not (hw.root / "replaced").exists()


def test_a_new_download_from_canvas_knows_of_an_extension(hw):
    add(hw, {at("a_LATE_1_8_hw04.ipynb", 1): OLD})
    add(hw, {at("b_2_9_hw04.ipynb", 1): OLD}, late=True)
    add(hw, {at("a_1_8_hw04.ipynb", 2): OLD, at("b_2_9_hw04.ipynb", 2): OLD})
    assert [hw.record(student).late for student in hw.students()] == [False, True]


@pytest.mark.parametrize("written_only", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        ("a_1_7_hw04-final.ipynb", "a_1_8_hw04.ipynb"),
        ("a_1_assignsubmission_file/hw04.ipynb", "a_1_assignsubmission_file/hw04 (2).ipynb"),
        (at("a_1/mine.ipynb", 1), at("a_1/hw04.ipynb", 2)),
    ],
)
def test_an_untouched_notebook_never_beats_a_worked_one(hw, names, written_only):
    worked, untouched = blank("hw04") if written_only else solved("hw04"), blank("hw04")
    cell(worked, "hw04-heavy_tails").source = "There is no mgf."
    untouched.cells.append(new_code_cell("print('Does Jupyter work?')"))
    add(hw, dict(zip(names, (worked, untouched), strict=True)))
    assert hw.notebook("submitted", "a_1").read_bytes() == as_bytes(worked)
    assert "the other notebooks have no further answers" in hw.record("a_1").notes[0]


def test_answers_in_a_new_notebook_beat_the_untouched_homework(hw):
    own = new_notebook(cells=[new_code_cell(cell(solved("hw04"), "hw04-de_vylder-answer").source)])
    add(hw, {"a_1_7_mine.ipynb": own, "a_1_8_hw04.ipynb": blank("hw04")})
    assert hw.notebook("submitted", "a_1").read_bytes() == as_bytes(own)


@pytest.mark.parametrize("homework", HOMEWORK)
def test_every_homework_is_known_as_untouched_even_without_metadata(homework, tmp_path):
    for notebook, is_worked in [(blank(homework), False), (solved(homework), True)]:
        for each in notebook.cells:
            each.metadata = {}
        assert has_answers(save(notebook, tmp_path / "a.ipynb"), homework) is is_worked


def test_a_copy_inside_a_zip_does_not_pass_for_the_later_one(hw):
    backup = zipped(BytesIO(), {"old.ipynb": OLD}).getvalue()
    folder = "a_1_assignsubmission_file"
    assert add(hw, {f"{folder}/hw04.ipynb": NEW, f"{folder}/backup.zip": backup}) == {"a_1": None}


@pytest.mark.parametrize(
    ("name", "stored_as", "record"),
    [
        ("a_101_9001_hw04.ipynb", "a_101_9001_hw04", Record("a_101_9001_hw04")),
        ("team_1_555_9001_hw04.ipynb", "team_1", Record("team", "canvas", "1", attachment=555)),
        ("All_assignsubmission_file/a.ipynb", "All_assignsubmission_file", Record("All_assign")),
    ],
)
def test_a_group_that_an_older_course_has_misread_stays_one_student(hw, name, stored_as, record):
    save(NEW, hw.notebook("submitted", stored_as))
    hw.save_record(stored_as, record)
    assert add(hw, {name: NEW}) == {stored_as: NEW}
    assert hw.identity(stored_as).platform and hw.identity(stored_as).number != "1"
    assert not (hw.root / "replaced").exists()


def test_a_mend_for_a_group_with_numbers_in_its_name_is_no_new_student(hw):
    add(hw, {"team_1_2_555_9001_hw04.ipynb": "damaged"})
    assert add(hw, {"team_1_2_555.ipynb": NEW}) == {"team_1_2_555": NEW}


def test_the_late_flag_marks_only_what_is_new_or_changed(hw):
    add(hw, {at("same.ipynb", 1): OLD, at("changed.ipynb", 1): OLD})
    add(hw, {"same.ipynb": OLD, "changed.ipynb": NEW, "new.ipynb": NEW}, late=True)
    assert [student for student in hw.students() if hw.record(student).late] == ["changed", "new"]


def test_a_renamed_notebook_from_nbgrader_collect_is_found(hw):
    save(NEW, hw.folder("submitted", "ada") / "mine.ipynb")
    assert add(hw, hw.root / "submitted") == {"ada": NEW}
    save(blank("hw04"), hw.notebook("submitted", "ada"))
    assert add(hw, hw.root / "submitted") == {"ada": NEW}
    assert (hw.folder("submitted", "ada") / "hw04-untouched.ipynb").exists()


@pytest.mark.skipif(os.name != "posix", reason="makes a link")
def test_a_link_brings_no_outside_file_into_a_submission(hw, tmp_path):
    save(NEW, tmp_path / "in" / "ada" / "hw04.ipynb")
    (tmp_path / "in" / "ada" / "marks").symlink_to(hw.root / "gradebook.db")
    add(hw, tmp_path / "in")
    assert [path.name for path in hw.folder("submitted", "ada").iterdir()] == ["hw04.ipynb"]


@pytest.mark.parametrize("name", ["../out.ipynb", "ada/../bob/a.ipynb", "..\\out.ipynb", "{}/out"])
def test_no_entry_leaves_its_folder(hw, tmp_path, name):
    with pytest.raises(CommandError, match="leads out of its folder"):
        add(hw, {"ada.ipynb": NEW, name.format(tmp_path): NEW})
    assert hw.students() == [] and not list(tmp_path.rglob("out*"))


def test_an_archive_past_the_limits_is_refused_before_it_is_unpacked(hw, tmp_path):
    with pytest.raises(CommandError, match="20001 entries: the limit is 20000"):
        add(hw, {f"{number}.ipynb": "" for number in range(20_001)})
    content = bytearray(zipped(BytesIO(), {"ada.ipynb": NEW}).getvalue())
    struct.pack_into("<I", content, content.index(b"PK\1\2") + 24, 3 * 2**30)  # the declared size
    with pytest.raises(CommandError, match="3072 MB: the limit is 2048 MB"):
        add(hw, save(bytes(content), tmp_path / "big.zip"))


def test_a_students_bad_zip_stops_nobody_else(hw):
    inner = zipped(BytesIO(), {"../hw04.ipynb": OLD}).getvalue()
    assert add(hw, {"ada.zip": inner, "bob.ipynb": NEW}) == {"ada": None, "bob": NEW}
    assert "leads out of its folder" in hw.record("ada").notes[0]
