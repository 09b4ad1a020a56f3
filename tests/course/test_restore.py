"""Damaged notebooks are put right without losing anything that the student wrote."""

from copy import deepcopy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.utils import compute_checksum, determine_grade

from risktheory.course._checking.homework import HOMEWORK
from risktheory.course._grading.restore import restore, without_html
from tests.course.notebooks import blank, cell, solved


def restored(notebook):
    return restore(notebook, blank("hw04"))


def sources(notebook):
    return [c.source for c in notebook.cells]


def test_a_sound_notebook_needs_no_repair():
    result = restored(solved("hw04"))
    assert sources(result) == sources(solved("hw04"))
    assert result.metadata.risktheory.repairs == []


def test_a_notebook_of_another_edition_needs_no_repair():
    notebook = solved("hw04")
    question = cell(notebook, "hw04-de_vylder-question")
    question.source = "An earlier wording."
    assert restored(notebook).metadata.risktheory.repairs != []
    question.metadata.nbgrader.checksum = compute_checksum(question)
    assert sources(restored(notebook)) == sources(solved("hw04"))
    assert restored(notebook).metadata.risktheory.repairs == []


def test_every_given_cell_returns_to_its_place():
    notebook = solved("hw04")
    notebook.cells = [c for c in notebook.cells if c.metadata.nbgrader.solution]
    assert sources(restored(notebook)) == sources(solved("hw04"))


def test_a_deleted_test_runs_after_the_cells_that_the_student_added():
    notebook = solved("hw04")
    test = cell(notebook, "hw04-de_vylder")
    notebook.cells[notebook.cells.index(test)] = new_code_cell("helper = 1")
    result = sources(restored(notebook))
    assert result.index(test.source) == result.index("helper = 1") + 1


def test_a_deleted_answer_cell_does_not_overwrite_an_answer_given_elsewhere():
    notebook = solved("hw04")
    cell(notebook, "hw04-de_vylder-answer").metadata = {}
    assert not any("raise NotImplementedError()\n" in s + "\n" for s in sources(restored(notebook)))


def test_an_edited_or_duplicated_test_is_kept_as_an_ordinary_cell():
    notebook = solved("hw04")
    test = cell(notebook, "hw04-de_vylder")
    original = deepcopy(test)
    notebook.cells.insert(0, deepcopy(test))
    test.source, test.metadata.nbgrader.points, test.metadata.tags = "15", 99, ["skip-execution"]
    result = restored(notebook)
    graded = cell(result, "hw04-de_vylder")
    assert (graded.source, graded.metadata) == (original.source, original.metadata)
    assert result.cells[result.cells.index(graded) - 1].source == "15"
    assert len(result.metadata.risktheory.repairs) == 2


@pytest.mark.parametrize(
    ("added", "points"),
    [([], 0), ([new_code_cell("")], 0), ([new_markdown_cell("No mgf exists.")], None)],
)
def test_a_written_answer_in_the_wrong_cell_goes_to_the_marker(added, points):
    notebook = blank("hw04")
    notebook.cells += added
    assert determine_grade(cell(restored(notebook), "hw04-heavy_tails")) == (points, 15)


def test_another_notebook_is_refused():
    with pytest.raises(ValueError, match="none of this homework's cells"):
        restored(new_notebook(cells=[new_code_cell("1")]))


@pytest.mark.parametrize("homework", HOMEWORK)
@pytest.mark.parametrize("lost", [["metadata"], ["metadata", "id"]])
def test_cells_are_recognised_without_their_metadata(lost, homework):
    notebook = solved(homework)
    for damaged in notebook.cells:
        damaged.metadata = {"nbgrader": None}
        if "id" in lost:
            del damaged["id"]
    result = restore(notebook, blank(homework))
    assert sources(result) == sources(solved(homework))
    assert [c.metadata for c in result.cells] == [c.metadata for c in blank(homework).cells]
    assert result.metadata.risktheory.repairs == ["lost cell metadata restored"]


def test_answers_pasted_into_a_new_notebook_run_before_every_test():
    answers = [c.source for c in solved("hw04").cells if c.id.endswith("-answer")]
    result = restored(new_notebook(cells=[new_code_cell("\n".join(answers))]))
    place = sources(result).index("\n".join(answers))
    assert result.cells.index(cell(result, "hw04-imports")) < place
    assert not any("check(" in source for source in sources(result)[:place])


def test_an_early_copy_of_a_deleted_test_is_not_taken_for_it():
    notebook = solved("hw04")
    test = cell(notebook, "hw04-de_vylder")
    notebook.cells.remove(test)
    answer = cell(notebook, "hw04-de_vylder-answer")
    notebook.cells.insert(notebook.cells.index(answer), new_code_cell(test.source))
    result = restored(notebook)
    places = [result.cells.index(cell(result, name)) for name in (answer.id, test.id)]
    assert places == sorted(places)


def test_a_cell_pasted_into_another_homework_does_not_make_it_this_one():
    other = nbformat.reads(nbformat.writes(blank("hw04")).replace("hw04", "hw05"), as_version=4)
    other.cells.append(cell(solved("hw04"), "hw04-de_vylder-answer"))
    with pytest.raises(ValueError, match="another homework, hw05"):
        restored(other)


def test_a_students_html_stays_text_in_the_formgrader():
    notebook = blank("hw04")
    cell(notebook, "hw04-heavy_tails").source = "<u>a</u> $r<R$"
    notebook.cells += [nbformat.v4.new_raw_cell("<u>"), new_code_cell("a<b")]
    result = sources(without_html(restored(notebook)))
    assert result[-3:] == ["< u>a< /u> $r< R$", "< u>", "a<b"]
