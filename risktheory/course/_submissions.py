"""Finding each student's upload, and copying it to where nbgrader expects it."""

import itertools
import shutil
import warnings
from collections import defaultdict
from pathlib import Path

import nbformat

from risktheory._installation import CommandError

_CLUTTER = (".", "__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")  # how such names start


class UnreadableError(ValueError):
    """A submission cannot be given a mark. The message is the cause."""


def find_uploads(folder: Path) -> dict[str, list[Path]]:
    """Group what `folder` holds by student: a subfolder's name, or a file's without its suffix."""
    if folder.is_file():
        advice = "unpack it, and give" if folder.suffix.lower() == ".zip" else "give"
        raise CommandError(
            f"{folder} is a file: {advice} a folder with a subfolder or a notebook per student"
        )
    if not folder.is_dir():
        raise CommandError(f"there is no folder {folder}")
    uploads: dict[str, list[Path]] = defaultdict(list)
    spellings: dict[str, str] = {}  # on Windows and macOS, names that differ in case are one folder
    for path in _without_clutter(folder):
        name = path.name if path.is_dir() else path.stem
        uploads[spellings.setdefault(name.casefold(), name)].append(path)
    if not any(folder.rglob("*.ipynb")):
        raise CommandError(f"{folder} holds no notebooks. If it holds zips, unpack them first")
    return dict(uploads)


def stage(uploads: list[Path], homework: str, scratch: Path) -> Path:
    """Copy one student's uploads into `scratch`, and return the folder to submit.

    That is the notebook's folder, with the notebook named after the homework. If there is no one
    notebook to grade, it is everything, and grading will say why.
    """
    for path in uploads:
        copy_contents(path, scratch / path.name)
    try:
        notebook = find_notebook(scratch, homework)
    except UnreadableError:
        return scratch
    return notebook.replace(notebook.with_name(f"{homework}.ipynb")).parent


def copy_contents(source: Path, target: Path) -> None:
    """Copy a file or a folder, without clutter and without its permissions, such as read-only."""
    if source.is_dir():
        target.mkdir(parents=True)
        for path in _without_clutter(source):
            copy_contents(path, target / path.name)
    else:
        shutil.copyfile(source, target)


def same_files(first: Path, second: Path) -> bool:
    """Say whether two folders have the same contents."""

    def contents(folder: Path) -> dict[Path, bytes]:
        return {path.relative_to(folder): path.read_bytes() for path in _files(folder)}

    return contents(first) == contents(second)


def set_aside(submission: Path, archive: Path) -> None:
    """Move a submission that is being replaced to the first free one of archive/1, archive/2 ..."""
    archive.mkdir(parents=True, exist_ok=True)
    places = (archive / str(number) for number in itertools.count(1))
    submission.rename(next(place for place in places if not place.exists()))


def find_notebook(folder: Path, homework: str) -> Path:
    """Return the one notebook to grade. Never guess between two."""
    files = _files(folder)
    notebooks = [path for path in files if path.suffix.lower() == ".ipynb"]
    if not notebooks:
        found = f"only {_listed(files, folder)}" if files else "the folder is empty"
        raise UnreadableError(f"no notebook ({found})")
    cell_name = f'"{homework}-'.encode()
    likely = [path for path in notebooks if path.stem == homework or cell_name in path.read_bytes()]
    if len(likely or notebooks) > 1:
        raise UnreadableError(
            f"several notebooks ({_listed(likely or notebooks, folder)}): keep the one to grade"
        )
    return (likely or notebooks)[0]


def require_readable(path: Path) -> None:
    """Refuse a file that Jupyter could not open."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about missing cell ids, which do no harm
            nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    except Exception as error:
        cause = error.__cause__ or error
        raise UnreadableError(f"the file is not a valid notebook ({cause!s:.120})") from None


def _without_clutter(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not path.name.startswith(_CLUTTER)]


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return [file for entry in _without_clutter(path) for file in _files(entry)]


def _listed(paths: list[Path], folder: Path) -> str:
    names = [path.relative_to(folder).as_posix() for path in paths]
    return ", ".join(names if len(names) <= 4 else [*names[:3], "..."])
