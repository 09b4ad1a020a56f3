"""Marks reach the sheets of Canvas and Moodle, however those were saved."""

import csv
from io import StringIO

import pytest
from openpyxl import Workbook

from risktheory.course._grading.records import Assignment
from tests.course.classroom import copy_of, export, feedback, mark_by_hand, rows, save, sheet

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz 4 (54),Homework 4 (55),Homework 14 (56),Final Score
,,,,,,Manual Posting,,
    Points Possible,,,,,10.00,100.00,100.00,(read only)
"Lovelace, Ada",101,0071,ada,Risk,8.50,,,85.00
"Nöther, Émmy",102,0072,emmy,Risk,,,,
"Corrupt, Carl",108,0073,carl,Risk,,,,
"=Absent, Abe",999,0074,abe,Risk,,12.00,,
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 101,Ada Lovelace,ada@example.org,Submitted for grading,,100.00,Yes,"Monday, 9:00",-,
Participant 102,Émmy Nöther,emmy@example.org,Submitted for grading,,100.00,Yes,"Monday, 9:00",-,
Participant 108,Carl Corrupt,carl@example.org,Submitted for grading,,100.00,Yes,"Monday, 9:00",-,
Participant 999,Abe Late,abe@example.org,No submission,12.00,100.00,Yes,-,-,"- see me"
"""
GERMAN = """\
ID;Vollständiger Name;Status;Bewertung;Bestwertung;Zuletzt geändert (Abgabe);\
Zuletzt geändert (Bewertung)
Teilnehmer/in101;Ada Lovelace;Zur Bewertung abgegeben - 2 Stunden zu spät;;20,00;Montag;-
Teilnehmer/in102;Émmy Nöther;Zur Bewertung abgegeben;;20,00;Montag;-
"""
ADA, EMMY, CARL, BLANK = "lovelaceada_101", "noetheremmy_102", "corrupt_108", "blank_103"


@pytest.fixture
def root(course, tmp_path, monkeypatch):
    monkeypatch.setattr("risktheory.course._reports.pages._chart", lambda *_, **__: "")  # for speed
    root = copy_of(course, tmp_path / "course", ADA, EMMY, CARL, BLANK)
    mark_by_hand(root, ADA, 12.5, "Clear.")
    return root


def identify(root, student, **fields):
    assignment = Assignment(root, "hw04")
    record = assignment.record(student)
    vars(record).update(fields)
    assignment.save_record(student, record)


def as_from_moodle(root):
    names = {ADA: "Ada Lovelace", EMMY: "Émmy Nöther", CARL: "Carl Corrupt", BLANK: "Blank"}
    for student, name in names.items():
        identify(root, student, name=name, platform="moodle", late=False)


def filled(root, platform, content, *options):
    printed = export(root, platform, save(content, root.with_name("roster.csv")), *options)
    return rows(root / "grades" / f"hw04-{platform}.csv"), printed


def resaved(text, delimiter):
    saved = StringIO()
    csv.writer(saved, delimiter=delimiter).writerows(csv.reader(StringIO(text)))
    return saved.getvalue()


def test_canvas_gets_the_marks_and_keeps_everything_else(root):
    result, printed = filled(root, "canvas", CANVAS)
    expected = list(csv.DictReader(StringIO(CANVAS.replace("=Absent", "'=Absent"))))
    expected[2]["Homework 4 (55)"], expected[3]["Homework 4 (55)"] = "97.5", "41"
    assert result == expected
    assert f"Unmatched, so not exported (1):\n  {BLANK}: not in the roster" in printed
    assert f"No mark entered (1):\n  {CARL}: the file is not a valid notebook" in printed
    assert f"older than the submission (1):\n  {EMMY}\n" in printed
    assert "left as they were (1):\n  =Absent, Abe" in printed
    assert sheet(root)[ADA]["score"] == "97.5" and "Clear." in feedback(root, ADA)


def test_moodle_gets_the_marks_and_keeps_everything_else(root):
    as_from_moodle(root)
    expected = list(csv.DictReader(StringIO(MOODLE)))
    expected[0]["Grade"], expected[1]["Grade"] = "97.5", "41"
    assert filled(root, "moodle", MOODLE)[0] == expected


@pytest.mark.parametrize(
    "save_again",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",101,", ",101.0,"),
        lambda text: resaved(text, ";").replace("8.50", "8,50").encode("cp1252"),
        lambda text: resaved(text, "\t").encode("utf-16"),
        lambda text: "sep=;\r\n" + resaved(text, ";") + ";;;\r\n",
        lambda text: "My class\n\n" + text.replace("\n", ",,\r"),
    ],
)
def test_a_sheet_saved_by_a_spreadsheet_gives_the_same_result(root, save_again):
    assert filled(root, "canvas", save_again(CANVAS))[0] == filled(root, "canvas", CANVAS)[0]


def test_a_workbook_is_read(root):
    workbook, text = Workbook(), CANVAS.replace("=", "")
    for row in csv.reader(StringIO(text)):
        workbook.active.append([int(cell) if cell in ("101", "102") else cell for cell in row])
    workbook.save(root.with_name("roster.xlsx"))
    export(root, "canvas", root.with_name("roster.xlsx"))
    assert rows(root / "grades" / "hw04-canvas.csv") == filled(root, "canvas", text)[0]


def test_a_german_worksheet_gives_its_own_maximum_and_who_was_late(root):
    as_from_moodle(root)
    result, printed = filled(root, "moodle", GERMAN.encode("cp1252"), "--late-penalty", "10")
    assert [row["Bewertung"] for row in result] == ["17.5", "8.2"]
    assert "scaled from 100 to 20" in printed
    assert sheet(root)[ADA]["note"] == "late, with a penalty of 10 points"


def adas_mark(root, status, *options):
    text = MOODLE.replace("Submitted for grading", status, 1)
    result, printed = filled(root, "moodle", text, *options)
    return result[0]["Grade"], printed


def test_an_extension_or_a_new_due_date_lifts_the_penalty(root):
    as_from_moodle(root)
    late = "Enviado para calificar - 1 día 2 horas después"
    for status in (
        "Submitted for grading - Extension granted until: 4 May",
        "Submitted for grading",
    ):
        assert adas_mark(root, late, "--late-penalty", "10")[0] == "87.5"
        assert adas_mark(root, status)[0] == "97.5"
    identify(root, ADA, late=True)  # as by --late, of which Moodle knows nothing
    mark, printed = adas_mark(root, "Submitted for grading")
    assert mark == "87.5" and f"--days-late STUDENT 0 (1):\n  {ADA}" in printed


def test_a_daily_penalty_and_a_students_own_deadline_are_remembered(root):
    as_from_moodle(root)
    late = "Submitted for grading - 2 days 3 hours late"
    assert adas_mark(root, late, "--daily-penalty", "5")[0] == "82.5"
    assert adas_mark(root, late, "--grace-days", ADA, "2")[0] == "92.5"
    assert adas_mark(root, late)[0] == "92.5"
    assert adas_mark(root, late, "--days-late", ADA, "2")[0] == "97.5"
    roster = root.with_name("roster.csv")
    assert "whole number" in export(root, "moodle", roster, "--grace-days", ADA, "-1", status=1)
    assert "no such student" in export(root, "moodle", roster, "--days-late", "x", "1", status=1)


def test_drafts_unknown_statuses_choices_and_a_second_import_are_pointed_out(root):
    as_from_moodle(root)
    mark, printed = adas_mark(root, "Draft (not submitted)")
    assert mark == "97.5" and f"no submission (1):\n  {ADA}: Draft" in printed
    assert f"several worked notebooks (1):\n  {EMMY}: 2 uploads" in printed
    assert "For a second import, download a fresh worksheet" in printed
    assert "not understood" not in printed
    assert f"DAYS (1):\n  {ADA}: Gönderildi - 2 saat" in adas_mark(root, "Gönderildi - 2 saat")[1]


def test_every_member_of_a_team_gets_its_mark(root):
    identify(root, ADA, name="Red", platform="moodle", number="102", late=False)
    identify(root, EMMY, name="Blue", platform="moodle", number="101", late=False)
    text = MOODLE.replace("Email address", "Group")
    for name, team in {"ada": "Red", "emmy": "Blue", "carl": "Red", "abe": "Green"}.items():
        text = text.replace(f"{name}@example.org", team)
    identify(root, CARL, name="Nobody")
    assert [row["Grade"] for row in filled(root, "moodle", text)[0]] == [
        "97.5",
        "41",
        "97.5",
        "12.00",
    ]


def test_anonymous_grading_is_named_as_the_cause(root):
    for student in (ADA, EMMY, CARL, BLANK):
        identify(root, student, name="anon")
    roster = save(CANVAS, root.with_name("roster.csv"))
    assert "graded anonymously" in export(root, "canvas", roster, status=1)


@pytest.mark.parametrize("name", ["emmy", "EMMY@example.org", "nother_emmy", "Émmy Nöther"])
def test_a_student_from_a_plain_folder_is_found_by_name_or_address(root, name):
    identify(root, EMMY, name=name, platform="", number="")
    assert filled(root, "moodle", MOODLE)[0][1]["Grade"] == "41"


def test_the_students_names_tell_the_code_page(root):
    identify(root, EMMY, name="Émmy Nöther", platform="", number="")
    row = filled(root, "moodle", MOODLE.encode("mac-roman"))[0][1]
    assert (row["Full name"], row["Grade"]) == ("Émmy Nöther", "41")


def test_a_doubtful_match_gets_no_mark(root):
    identify(root, EMMY, name="Abe Late", platform="", number="")
    identify(root, BLANK, name="ada", platform="", number="")
    identify(root, CARL, name="Carl Corrupt", platform="moodle")
    result, printed = filled(root, "moodle", MOODLE.replace("Émmy Nöther", "Abe Late"))
    assert [row["Grade"] for row in result] == ["", "", "", "12.00"]
    assert f"{EMMY}: fits several rows" in printed
    assert f"{BLANK}: one of several submissions by Ada Lovelace" in printed


def test_an_excused_student_stays_excused_and_a_changed_mark_is_listed(root):
    text = CANVAS.replace("8.50,,", "8.50,EX,").replace("emmy,Risk,,", "emmy,Risk,,50")
    result, printed = filled(root, "canvas", text.replace("Homework 4", "Ruin"), "--column", "ruin")
    assert [row["Ruin (55)"] for row in result[2:4]] == ["EX", "41"]
    assert f"{EMMY}: from 50 to 41" in printed


@pytest.mark.parametrize(
    ("platform", "content", "message"),
    [
        ("canvas", MOODLE, "looks like one for --to moodle"),
        ("moodle", CANVAS, "looks like one for --to canvas"),
        ("canvas", "", "is not a Canvas gradebook"),
        ("canvas", b"PK\3\4", "save it as CSV"),
        ("canvas", CANVAS.replace("Homework 4", "Ruin"), "say with --column"),
        ("canvas", "Student,ID,Homework 3 (5)\nAda,101,\n", "say with --column"),
        ("canvas", "Student,ID,Section\nAda,101,Risk\n", "has no assignment"),
        ("canvas", "Student,ID,hw04 (5)\nAda,101,\n", "no Points Possible"),
        ("canvas", CANVAS.replace(",102,", ",101,"), "more than one row for student 101"),
        ("canvas", CANVAS.replace('"Lovelace, Ada"', "Lovelace, Ada"), "more cells than"),
        ("moodle", MOODLE.replace("Participant ", "Participant 5"), "nobody who handed in"),
        ("moodle", MOODLE.replace("100.00", "Pass"), "not by a scale"),
        ("moodle", MOODLE.replace("Last modified (grade)", "x"), "Last modified (grade)"),
    ],
)
def test_a_bad_roster_gets_a_clear_error_and_changes_nothing(root, platform, content, message):
    if platform == "moodle":
        as_from_moodle(root)
    before = {path: path.read_bytes() for path in (root / "grades").iterdir()}
    assert message in export(root, platform, save(content, root.with_name("r.csv")), status=1)
    assert {path: path.read_bytes() for path in (root / "grades").iterdir()} == before
