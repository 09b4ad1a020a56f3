"""Putting back the cells that a student deleted, edited or duplicated."""

import re
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import NbGraderPreprocessor
from nbgrader.utils import compute_checksum, is_grade, is_solution

from risktheory.course._checking.homework import HOMEWORK
from risktheory.course._grading.cells import NOTES, grade_id, short_name, uses_check
from risktheory.course._grading.folder import released_notebook
from risktheory.course._grading.recognise import name_cells


class RestoreCells(NbGraderPreprocessor):
    """Give a submission exactly one of each released cell, and keep all that the student wrote."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        homework = resources["nbgrader"]["assignment"]
        path = released_notebook(Path.cwd(), homework)  # nbgrader works in the course folder
        path = path.with_stem(resources["nbgrader"]["notebook"])
        if homework in HOMEWORK or path.exists():
            released = nbformat.read(path, as_version=4)
            if uses_check(released):
                return without_html(restore(nb, released)), resources
        return nb, resources


def restore(submitted: NotebookNode, released: NotebookNode) -> NotebookNode:
    """Return the notebook to grade. Its metadata lists the repairs."""
    originals = {grade_id(cell): cell for cell in released.cells if grade_id(cell)}
    named = list(zip(name_cells(submitted.cells, originals), submitted.cells, strict=True))
    last_copies = dict(named)
    cells, repairs = [], []
    if any(name and name != grade_id(cell) for name, cell in named):
        repairs.append("lost cell metadata restored")
    for name, cell in named:
        original = originals.get(name)
        if original is None:
            cells.append(_as_own_cell(cell))
        elif cell is not last_copies[name]:
            repairs.append(f"duplicated cell {short_name(name)}: the last copy counts")
            cells.append(_as_own_cell(cell))
        elif is_solution(original):
            cells.append(_answered(original, cell))
        elif _was_edited(cell, original):
            repairs.append(f"edited cell {short_name(name)} restored")
            cells += [_as_own_cell(cell), deepcopy(original)]
        else:
            cells.append(deepcopy(original))

    names = list(originals)
    for index, (name, original) in enumerate(originals.items()):
        if name not in last_copies:
            repairs.append(f"deleted cell {short_name(name)} restored")
            place = _place(cells, original, set(names[:index]), set(names[index + 1 :]))
            cells.insert(place, _restored(original))
    _flag_misplaced_answers(cells, originals)

    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    metadata = {**released.metadata, NOTES: {"repairs": list(dict.fromkeys(repairs))}}
    return nbformat.v4.new_notebook(cells=cells, metadata=metadata)


def without_html(notebook: NotebookNode) -> NotebookNode:
    """Break the tags that a student wrote, as the formgrader would run them in the browser."""
    for cell in notebook.cells:
        if cell.cell_type != "code" and (is_solution(cell) or not grade_id(cell)):
            cell.source = re.sub(r"<(?=[A-Za-z/!?])", "< ", cell.source)  # harmless in a formula
    return notebook


def _was_edited(cell: NotebookNode, original: NotebookNode) -> bool:
    """A cell from another edition of the homework differs too, but still fits its checksum."""
    released_with = cell.metadata.nbgrader.get("checksum") if grade_id(cell) else None
    is_as_released = released_with == compute_checksum(_answered(original, cell))
    return cell.source.split() != original.source.split() and not is_as_released


def _as_own_cell(cell: NotebookNode) -> NotebookNode:
    cell = deepcopy(cell)
    cell.metadata = {}
    return cell


def _answered(original: NotebookNode, answer: NotebookNode) -> NotebookNode:
    cell = deepcopy(original)
    cell.source = answer.source
    if cell.cell_type == "markdown" and "attachments" in answer:
        cell.attachments = answer.attachments
    return cell


def _restored(original: NotebookNode) -> NotebookNode:
    cell = deepcopy(original)
    if is_solution(cell) and cell.cell_type == "code":  # the stub could overwrite the real answer
        cell.source = "# This answer cell was deleted."
    return cell


def _place(cells: list[NotebookNode], cell: NotebookNode, before: set[str], after: set[str]) -> int:
    """Find where a deleted cell goes: a test after the student's own cells, others before them."""
    names = [grade_id(other) for other in cells]
    start = max((index + 1 for index, name in enumerate(names) if name in before), default=0)
    if not is_grade(cell):
        return start
    return next((index for index in range(start, len(names)) if names[index] in after), len(names))


def _flag_misplaced_answers(cells: list[NotebookNode], originals: dict[str, NotebookNode]) -> None:
    """Leave an untouched written answer to the marker if the answer may be in another cell.

    nbgrader gives an untouched cell 0 without showing it to anybody.
    """
    own = [index for index, cell in enumerate(cells) if not grade_id(cell) and cell.source.strip()]
    tests = [index for index, cell in enumerate(cells) if is_grade(cell) and not is_solution(cell)]
    for index, cell in enumerate(cells):
        if is_grade(cell) and is_solution(cell) and cell.source == originals[grade_id(cell)].source:
            previous_test = max((test for test in tests if test < index), default=-1)
            if any(other > previous_test or cells[other].cell_type != "code" for other in own):
                cell.source = "*Nothing was written here. The answer may be in an added cell.*"
