"""The student notebooks are up to date, give nothing away, and agree with the checks."""

import nbformat
import pytest
from nbgrader.apps import NbGrader
from nbgrader.preprocessors import Execute
from nbgrader.validator import Validator

from risktheory.cli import main
from risktheory.course._checking.check import TIME_LIMIT
from risktheory.course._checking.homework import HOMEWORK, problems_of, student_notebook
from risktheory.course._grading.cells import checked_problem
from solutions.fairness import model_notebook
from solutions.release import student_text
from tests.course.notebooks import blank, cell

every_homework = pytest.mark.parametrize("homework", HOMEWORK)


@every_homework
def test_student_notebook_is_up_to_date(homework):
    committed = student_notebook(homework).read_text(encoding="utf-8")
    assert committed == student_text(homework), "stale: run python solutions/release.py"


@every_homework
def test_answer_cells_hold_only_a_signature_a_docstring_and_the_stub(homework):
    for answer in blank(homework).cells:
        if answer.metadata.nbgrader.solution and answer.cell_type == "code":
            head = cell(model_notebook(homework), answer.id).source.split("    ### BEGIN")[0]
            assert answer.source == head + "    # YOUR CODE HERE\n    raise NotImplementedError()"
        elif answer.metadata.nbgrader.solution:
            assert answer.source == "YOUR ANSWER HERE"


@every_homework
def test_text_states_the_points_accuracy_and_bans_of_the_checks(homework):
    notebook = blank(homework)
    assert sum(c.metadata.nbgrader.get("points", 0) for c in notebook.cells) == 100
    for problem in problems_of(homework):
        test = cell(notebook, f"{homework}-{problem.name}")
        question = cell(notebook, f"{homework}-{problem.name}-question").source
        assert checked_problem(test) is problem
        assert test.metadata.nbgrader.points == problem.points
        assert f"({problem.points} points)" in question
        relative = f" {100 * problem.tolerance:g}%" if problem.tolerance else ""
        assert f"**Accuracy:**{relative}" in question
        bans = question.split("**Not allowed:**")[1]
        assert [name for name in problem.forbidden if name.split(".")[-1] not in bans] == []


@every_homework
def test_a_homework_has_four_to_six_problems_of_which_one_is_written(homework):
    marked = [c for c in blank(homework).cells if c.metadata.nbgrader.grade]
    assert [c.cell_type for c in marked].count("markdown") == 1
    assert 4 <= len(marked) == len(problems_of(homework)) + 1 <= 6


def test_homework_command_never_overwrites_a_students_work(tmp_path, capsys):
    path = tmp_path / "my work" / "hw04" / "hw04.ipynb"
    assert main(["homework", str(tmp_path / "my work")]) == 0
    assert nbformat.read(path, as_version=4) == blank("hw04")
    path.write_text("work in progress")
    assert main(["homework", str(tmp_path / "my work")]) == 0
    assert path.read_text() == "work in progress"
    assert "Kept your" in capsys.readouterr().out


def test_a_students_validate_gets_the_time_that_grading_gives(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path))
    app = NbGrader()
    app.load_config_file()
    assert Execute(parent=Validator(config=app.config)).timeout == TIME_LIMIT
