"""Each model answer gets all the automatic points from real nbgrader and a real kernel."""

import pytest

from risktheory.course._checking.homework import HOMEWORK, problems_of
from risktheory.course._grading.autograde import autograde
from risktheory.course._grading.folder import open_homework
from risktheory.course._grading.gradebook import open_marks
from risktheory.course._grading.records import Assignment
from risktheory.course._grading.results import graded_notebook
from risktheory.course._grading.sandbox.confine import obstacle
from tests.course.classroom import save
from tests.course.notebooks import solved


@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning")  # from nbgrader
@pytest.mark.parametrize("homework", HOMEWORK)
@pytest.mark.slow
def test_the_model_answers_get_full_marks(new_course, homework):
    assignment = Assignment(new_course, homework)
    save(solved(homework), assignment.notebook("submitted", "ada"))
    with open_homework(new_course, homework) as config, open_marks(config, homework) as marks:
        assert autograde(assignment, "ada", confined=obstacle(new_course) is None) == ""
        assert marks.entry("ada").score == sum(p.points for p in problems_of(homework))
    notebook = graded_notebook(assignment, "ada")
    assert notebook.metadata.risktheory == {"repairs": [], "remarks": []}
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.output_type == "error"]
