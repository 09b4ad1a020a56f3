"""Finding a homework's cells in a notebook whose cell metadata was lost."""

import re
from collections import Counter

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from risktheory.course._grading.cells import grade_id
from risktheory.course._grading.notebook import UnreadableError

_DEFINED = re.compile(r"^def (\w+)\(", re.MULTILINE)
_CHECKED = re.compile(r"""^check\(\s*["'](hw\d+)\.""", re.MULTILINE)


def name_cells(cells: list[NotebookNode], originals: dict[str, NotebookNode]) -> list[str]:
    """Return the name of the original that each cell is, or "" for a cell of the student's."""
    names = [name if (name := grade_id(cell)) in originals else "" for cell in cells]
    for index, cell in enumerate(cells):  # a cell's id is its name too, and often survives
        if not names[index] and cell.get("id") in originals and cell.id not in names:
            names[index] = cell.id
    _require_same_homework(cells, list(originals.values()), any(names))

    order = list(originals)
    for name in sorted(originals, key=lambda name: _doubt(originals[name])):
        if name not in names:
            place = order.index(name)
            before, after = order[:place], order[place + 1 :]
            start = max((i + 1 for i, other in enumerate(names) if other in before), default=0)
            end = next((i for i in range(start, len(names)) if names[i] in after), len(names))
            found = [
                i for i in range(start, end) if not names[i] and _is(cells[i], originals[name])
            ]
            if found:  # the last definition counts, and the last check
                names[found[-1] if originals[name].cell_type == "code" else found[0]] = name
    return names


def _require_same_homework(
    cells: list[NotebookNode], originals: list[NotebookNode], any_named: bool
) -> None:
    """A cell that was pasted from another week's notebook must not decide this."""
    theirs, ours = ("\n".join(cell.source for cell in some) for some in (cells, originals))
    homework = _CHECKED.findall(ours)[0]
    signs = Counter([*_CHECKED.findall(theirs), *(grade_id(c).partition("-")[0] for c in cells)])
    others = [name for name in signs if re.fullmatch(r"hw\d+", name) and name != homework]
    if likelier := [name for name in others if signs[name] > signs[homework]]:
        raise UnreadableError(f"the notebook is another homework, {likelier[0]}")
    functions = set(_DEFINED.findall(ours))
    has_answers = 2 * len(functions & set(_DEFINED.findall(theirs))) >= max(len(functions), 1)
    if not (any_named or signs[homework] or has_answers):
        raise UnreadableError("the notebook has none of this homework's cells")


def _doubt(original: NotebookNode) -> int:
    """Order the search: each cell that is found narrows down where the others can be."""
    if original.cell_type == "code":
        return 1 if is_solution(original) else 2
    return 3 if is_solution(original) else 0


def _is(cell: NotebookNode, original: NotebookNode) -> bool:
    if cell.cell_type != original.cell_type:
        return False
    if not is_solution(original):
        return cell.source.split() == original.source.split()
    if original.cell_type == "code":
        return bool(set(_DEFINED.findall(original.source)) & set(_DEFINED.findall(cell.source)))
    return bool(cell.source.strip())
