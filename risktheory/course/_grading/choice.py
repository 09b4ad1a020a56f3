"""Choosing the notebook to grade among all that a student handed in."""

import re
from collections.abc import Mapping
from pathlib import Path

from risktheory.course._checking.homework import problems_of
from risktheory.course._grading.definitions import Definitions, statements
from risktheory.course._grading.notebook import UnreadableError, read_notebook
from risktheory.course._platforms.download import files

CHOICE = " uploads: the later one"  # in the note on a choice between worked notebooks
_SAME_TIME = 4  # seconds: files that were copied or zipped together are this close


def choose(
    folder: Path, homework: str, attachments: Mapping[Path, int]
) -> tuple[Path | None, list[str]]:
    """Return the later of the worked notebooks, with notes, or None if that is not known.

    `attachments` has Canvas's number for each file, if the files came from there.
    """
    notebooks = find_notebooks(folder, homework)
    others = [p for p in files(folder) if p.suffix.lower() == ".ipynb" and p not in notebooks]
    if len(notebooks + others) <= 1:
        return next(iter(notebooks), None), []
    worked = [path for path in notebooks if has_answers(path, homework) is not False]
    worked = worked or [path for path in others if has_answers(path, homework)]
    chosen = _latest(worked or notebooks, attachments) or (None if worked else notebooks[0])
    if chosen is None or notebooks == [chosen]:
        return chosen, []
    name = chosen.relative_to(folder).as_posix()
    if len({path.read_bytes() for path in worked}) > 1:
        return chosen, [f"{len(worked)}{CHOICE}, {name}, was graded"]
    return chosen, [f"{name} was graded, as the other notebooks have no further answers"]


def has_answers(path: Path, homework: str) -> bool | None:
    """Say whether any problem was attempted in a notebook, or return None if it is damaged."""
    try:
        cells = read_notebook(path.read_bytes()).cells
    except UnreadableError:
        return None
    names, definitions = {problem.name for problem in problems_of(homework)}, Definitions()
    for cell in cells:
        settings = cell.metadata.get("nbgrader")
        if cell.cell_type != "code":
            is_answer = isinstance(settings, dict) and settings.get("solution")
            if is_answer and cell.source.strip() not in ("", "YOUR ANSWER HERE"):
                return True
        elif statements(cell.source) is None:  # a syntax error, so somebody has been at work
            if names & set(re.findall(r"def (\w+)", cell.source)):
                return True
        elif names & definitions.add(cell.source):
            return True
    return False


def find_notebooks(folder: Path, homework: str) -> list[Path]:
    """Return the files that look like this homework, or failing that, every notebook."""
    everything = files(folder)
    notebooks = [path for path in everything if path.suffix.lower() == ".ipynb"]
    return [path for path in everything if _looks_like(homework, path)] or notebooks


def why_no_notebook(folder: Path, homework: str) -> str:
    """Explain a submitted folder that lacks the homework's notebook."""
    if notebooks := find_notebooks(folder, homework):
        return f"several notebooks ({_listed(notebooks)}), and none is known to be the later one"
    found = files(folder)
    return f"no notebook ({f'only {_listed(found)}' if found else 'the folder is empty'})"


def _looks_like(homework: str, path: Path) -> bool:
    if path.suffix.lower() not in (".ipynb", ".json", ".txt", ""):  # browsers rename notebooks
        return False
    content = path.read_bytes()
    if path.suffix.lower() == ".ipynb" and b'"nbformat"' not in content:
        return path.stem.startswith(homework) or f'"{homework}-'.encode() in content  # damaged
    names_a_cell_or_check = re.search(rf'"{homework}[-.]'.encode(), content)
    return b'"cells"' in content and bool(names_a_cell_or_check)


def _latest(notebooks: list[Path], attachments: Mapping[Path, int]) -> Path | None:
    """Go by Canvas's numbers, then by time, then by a name like "work (2)". Never guess."""
    last = max(attachments.get(path, 0) for path in notebooks)
    notebooks = [path for path in notebooks if attachments.get(path, 0) == last]
    times = {path: path.stat().st_mtime for path in notebooks}
    if all(times.values()):  # 0 stands for a time that is not known
        notebooks = [path for path in notebooks if times[path] >= max(times.values()) - _SAME_TIME]
    copies = [_copy_number(path) for path in notebooks]
    if len({name for name, _ in copies}) == 1:
        notebooks = [path for path in notebooks if _copy_number(path) == max(copies)]
    return notebooks[0] if len({path.read_bytes() for path in notebooks}) == 1 else None


def _copy_number(path: Path) -> tuple[str, int]:
    match = re.fullmatch(r"(.*?)(?: ?\((\d+)\)|-(\d))", path.stem)
    return (match[1], int(match[2] or match[3])) if match else (path.stem, 0)


def _listed(paths: list[Path]) -> str:
    names = [path.name for path in paths]
    return ", ".join(names if len(names) <= 4 else [*names[:3], "..."])
