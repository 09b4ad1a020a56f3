"""Turning what a student handed in into the folder that nbgrader expects."""

import hashlib
import itertools
import os
import re
import shutil
from pathlib import Path

from risktheory._installation import CommandError
from risktheory.course._grading.definitions import has_own_function
from risktheory.course._grading.notebook import UnreadableError, read_notebook
from risktheory.course._platforms.archive import free_name, unpack
from risktheory.course._platforms.download import files
from risktheory.course._platforms.upload import Upload

_MAX_ZIPS = 5  # of one student
CHOICE = " uploads: the later one"  # in the note on a choice between worked notebooks
_SAME_TIME = 4  # seconds: files that were copied or zipped together are this close


def stage(upload: Upload, homework: str, scratch: Path) -> tuple[Path, list[str]]:
    """Copy an upload into `scratch`, and return the folder to submit, with notes.

    That is the notebook's folder, with the notebook named after the homework. If there is no one
    notebook to grade, it is everything, and grading will say why.
    """
    folder = scratch / "upload"
    attachments, notes = _gather(upload, folder)
    notebooks = find_notebooks(folder, homework)
    worked = [path for path in notebooks if len(notebooks) == 1 or not is_untouched(path)]
    notebook = _latest(worked, attachments) if worked else min(notebooks, default=None)
    if notebook is None:
        return scratch, notes
    name = notebook.relative_to(folder).as_posix()
    if len({path.read_bytes() for path in worked}) > 1:
        notes.append(f"{len(worked)}{CHOICE}, {name}, was graded")
    elif len(notebooks) > 1:
        notes.append(f"{name} was graded, as the other notebooks have no further answers")
    target, others = notebook.with_name(f"{homework}.ipynb"), notebook.parent / "not-graded"
    for other in {*notebooks, *(path for path in files(notebook.parent) if path == target)}:
        if other != notebook:
            others.mkdir(exist_ok=True)
            other.rename(free_name(others / other.name))
    if upload.identity.platform:  # nbgrader would believe the student's own word on the time
        notebook.with_name("timestamp.txt").unlink(missing_ok=True)
    return notebook.replace(target).parent, notes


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


def copy_contents(source: Path, target: Path) -> None:
    """Copy a file or folder with its times, but not its clutter, nor permissions like read-only."""
    if source.is_dir():
        target.mkdir(parents=True, exist_ok=True)
    for path in files(source):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy = free_name(copy)
        shutil.copyfile(path, copy)
        os.utime(copy, (path.stat().st_mtime,) * 2)


def digest(folder: Path) -> str:
    """Return a text that changes with the names and contents of a folder's files."""
    total = hashlib.sha256()
    for path in files(folder):
        with path.open("rb") as file:
            total.update(os.fsencode(path.relative_to(folder).as_posix()))
            total.update(hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()


def _gather(upload: Upload, folder: Path) -> tuple[dict[Path, int], list[str]]:
    """Copy and unzip the items. Return Canvas's number for each file, and what went wrong."""
    folder.mkdir()
    attachments: dict[Path, int] = {}
    notes, zips = [], itertools.count()
    for item in sorted(upload.items, key=lambda item: -item.attachment):  # the last keeps its name
        copy_contents(item.path, folder if item.path.is_dir() else folder / item.original)
        for path in files(folder):
            if path not in attachments and upload.identity.platform:
                os.utime(path, (0, 0))  # a platform stamps its files with the time of the download
            if path not in attachments and path.suffix.lower() == ".zip":
                notes += _unzip(path) if next(zips) < _MAX_ZIPS else [f"{path.name}: too many zips"]
        attachments = dict.fromkeys(files(folder), item.attachment) | attachments
    return attachments, notes


def _unzip(path: Path) -> list[str]:
    try:
        unpack(path, free_name(path.with_suffix("")), max_files=2000, max_megabytes=200)
    except CommandError as error:
        return [str(error)]
    return []


def _looks_like(homework: str, path: Path) -> bool:
    if path.suffix.lower() not in (".ipynb", ".json", ".txt", ""):  # browsers rename notebooks
        return False
    content = path.read_bytes()
    if path.suffix.lower() == ".ipynb" and b'"nbformat"' not in content:
        return path.stem.startswith(homework) or f'"{homework}-'.encode() in content  # damaged
    names_a_cell_or_check = re.search(rf'"{homework}[-.]'.encode(), content)
    return b'"cells"' in content and bool(names_a_cell_or_check)


def is_untouched(path: Path) -> bool:
    """Say whether a notebook has neither a function nor a written answer of the student's."""
    try:
        cells = read_notebook(path.read_bytes()).cells
    except UnreadableError:  # it may hold anything
        return False
    for cell in cells:
        settings = cell.metadata.get("nbgrader")
        settings = settings if isinstance(settings, dict) else {}
        if cell.cell_type != "code":
            if settings.get("solution") and cell.source.strip() not in ("", "YOUR ANSWER HERE"):
                return False
        elif not settings.get("locked") and has_own_function(cell.source):
            return False
    return True


def _latest(notebooks: list[Path], attachments: dict[Path, int]) -> Path | None:
    """Go by Canvas's numbers, then by time, then by a name like "work (2)". Never guess."""
    if not notebooks:
        return None
    last = max(attachments[path] for path in notebooks)
    notebooks = [path for path in notebooks if attachments[path] == last]
    newest = max(path.stat().st_mtime for path in notebooks)
    notebooks = [path for path in notebooks if path.stat().st_mtime >= newest - _SAME_TIME]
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
