"""A mark reaches every member of a team, and nobody else."""

import pytest

from risktheory._installation import CommandError
from risktheory.course._platforms.download import find_uploads
from risktheory.course._platforms.match import match_students
from risktheory.course._platforms.sheet import read_roster
from tests.course.classroom import save

MOODLE = ["Identifier", "Full name", "Email address", "Status", "Group", "Grade", "Maximum grade"]
POLISH = ["Identyfikator", "Imię i nazwisko", "E-mail", "Stan", "Grupa", "Grade", "Maksimum"]
TEAMS = {11: "Red", 12: "Blue", 13: "Red", 14: "Blue", 15: "Default group", 16: "R&D_1"}


def worksheet(teams=TEAMS, header=MOODLE, names=None):
    rows = [
        [
            f"Participant {n}",
            (names or {}).get(n, f"Student {n}"),
            "",
            "Submitted",
            team,
            "",
            "100",
            "-",
        ]
        for n, team in teams.items()
    ]
    return read_roster([[[*header, "Last modified (grade)"], *rows]], "moodle", "hw04", None)


def gradebook(names):
    rows = [["Student", "ID", "Homework 4 (55)"], ["Points Possible", "", "100"]]
    rows += [[name, str(number), ""] for number, name in names.items()]
    return read_roster([rows], "canvas", "hw04", None)


@pytest.fixture
def students(tmp_path):
    def find(names):
        for name in names:
            save(names[name] if isinstance(names, dict) else "work", tmp_path / name)
        return {each.identity.student: each.identity for each in find_uploads(tmp_path, "hw04")}

    return find


def matched(identities, roster, platform):
    matches, unmatched = match_students(identities, roster.people, platform)
    return {s: [int(person.number) for person in rows] for s, rows in matches.items()}, unmatched


def folders(*prefixes):
    return [f"{prefix}_assignsubmission_file/hw04.ipynb" for prefix in prefixes]


@pytest.mark.parametrize("header", [MOODLE, POLISH, [*MOODLE[:4], "Grupp", *MOODLE[5:]]])
def test_a_moodle_team_is_found_by_its_name_whoever_has_its_number(students, header):
    found = students(folders("Red_12", "Blue_13", "Default group", "RD 1_11"))
    rows = {"Red_12": [11, 13], "Blue_13": [12, 14], "Default group": [15], "RD 1_11": [16]}
    assert matched(found, worksheet(header=header), "moodle") == (rows, {})


@pytest.mark.parametrize("name", ["Green", "Stud", "Student 11", "Student 1"])
def test_a_number_alone_matches_no_row_whose_name_disagrees(students, name):
    matches, unmatched = matched(students(folders(f"{name}_12")), worksheet(), "moodle")
    assert matches == {} and "number 12 is Student 12 in the roster" in unmatched[f"{name}_12"]


@pytest.mark.parametrize(
    ("in_zip", "in_sheet"),
    [
        ("Blue-Ada Lovelace", "Ada Lovelace"),  # before Moodle 4.1, a folder for each member
        ("Blue-Participant", "Ada Lovelace"),
        ("Participant", "Ada Lovelace"),
        ("Sean ONeill", "Sean O'Neill"),
        ("Lovelace Ada", "Ada Lovelace"),
        ("Émmy Nöther", "Ã‰mmy NÃ¶ther"),
        ("王芳", "王芳"),
    ],
)
def test_a_number_matches_where_the_name_agrees(students, in_zip, in_sheet):
    found = students(folders(f"{in_zip}_12"))
    assert matched(found, worksheet(names={12: in_sheet}), "moodle") == ({f"{in_zip}_12": [12]}, {})


def test_teams_whose_names_differ_only_in_signs_stay_apart(students):
    roster = worksheet({1: "Team 1.1", 2: "Team 11", 3: "A&B", 4: "A/B"})
    matches, unmatched = matched(
        students(folders("Team 1.1_7", "Team 11_8", "AB_9")), roster, "moodle"
    )
    assert matches == {"Team 1.1_7": [1], "Team 11_8": [2]}
    assert unmatched == {"AB_9": "fits several groups"}


def test_a_member_with_a_submission_of_their_own_does_not_hold_up_the_team(students):
    found = students([*folders("Red_12"), "Student 13.ipynb"])
    matches, unmatched = matched(found, worksheet(), "moodle")
    assert matches == {"Red_12": [11]}
    assert set(unmatched.values()) == {"one of several submissions by Student 13"}


@pytest.mark.parametrize(
    ("files", "rows"),
    [
        (["a_101_9001_hw04.ipynb", "b_102_9001_hw04.ipynb"], [101, 102]),
        (["team_1_103_9002_hw04.ipynb"], [103]),
        (["team_1_LATE_103_9002_hw04.ipynb"], [103]),
        (["team_1_2_103_9002_hw04.ipynb", "team_1_3_101_9001_hw04.ipynb"], [101, 103]),
        (["team_1_101_9001_hw04.ipynb", "team_1_102_9001_hw04.ipynb"], [101, 102]),
        (["team_1_103_9002_hw04.ipynb", "team_1_103_9003_helper.py"], [103]),
        (["red_2030_101_9001_hw04.ipynb", "blue_2030_103_9002_work.ipynb"], [101, 103]),
        (["math_301_1_101_9001_a.ipynb", "math_301_2_102_9002_b.ipynb"], [101, 102]),
        (["math_301_101_9001_a.ipynb", "math_301_102_9002_b.ipynb"], [101, 102]),
        (["babbagecharles_1_9001_4_a.ipynb", "lovelaceada_101_9002_4_a.ipynb"], [1, 101]),
        (["class_2030_103_9002_hw04.ipynb"], [103]),
        (["lovelaceada_101_9001_103_hw04.ipynb", "lovelaceada_101_9002_helper.py"], [101]),
        (["babbagecharles_1_103_2030_hw04.ipynb"], [1]),
    ],
)
def test_canvas_groups_and_names_with_numbers_reach_the_right_rows(students, files, rows):
    roster = gradebook({1: "Babbage, Charles", 101: "Lovelace, Ada", 102: "B", 103: "C"})
    matches, unmatched = matched(students(files), roster, "canvas")
    assert (sorted(matches.values()), unmatched) == ([[row] for row in rows], {})


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("team_1_777_9001_a.ipynb", "not in the roster"),
        ("team_301_555_9001_a.ipynb", "fits several"),
    ],
)
def test_a_number_in_a_groups_name_gives_no_stranger_its_mark(students, name, why):
    roster = gradebook({1: "Babbage, Charles", 301: "Lovelace, Ada", 555: "Noether, Emmy"})
    matches, unmatched = matched(students([name]), roster, "canvas")
    assert matches == {} and why in unmatched.popitem()[1]


def test_different_files_that_share_a_number_are_not_from_canvas(students):
    found = students({"ada_1_2030_hw04.ipynb": "hers", "bob_2_2030_hw04.ipynb": "his"})
    assert [identity.platform for identity in found.values()] == ["", ""]


def test_an_anonymous_number_is_never_taken_for_a_students(students):
    matches, unmatched = matched(
        students(["anon_101_9001_a.ipynb"]), gradebook({101: "A"}), "canvas"
    )
    assert matches == {} and "graded anonymously" in unmatched["anon_101"]


@pytest.mark.parametrize(
    "files",
    [
        [f"Homework 4_ada_attempt_2030-12-01-10-00-00{end}" for end in ("_hw04.ipynb", ".txt")],
        ["123-456 - Ada Lovelace - Dec 1, 2030 1000 AM/hw04.ipynb", "index.html"],
        ["submission_71/hw04.ipynb", "submission_72/hw04.ipynb", "submission_metadata.yml"],
        ["s17_20301201T1000_hw04.ipynb"],
        ["hw04.ipynb", "hw04 (1).ipynb"],
    ],
)
def test_another_platforms_download_is_refused_with_the_cause(students, files):
    with pytest.raises(CommandError, match=r"neither Canvas's nor Moodle's.*into a subfolder"):
        students(files)


def test_a_list_beside_the_submissions_is_no_student(students, capsys):
    assert list(students(["ada.ipynb", "bob.pdf", "index.html", "grades.csv"])) == ["ada", "bob"]
    assert "Left out grades.csv" in capsys.readouterr().out
