"""Turning what a student handed in into the folder that nbgrader expects."""

import hashlib
import itertools
import os
import shutil
from pathlib import Path

from risktheory._installation import CommandError
from risktheory.course._grading.choice import choose, find_notebooks
from risktheory.course._platforms.archive import free_name, unpack
from risktheory.course._platforms.download import files
from risktheory.course._platforms.upload import Upload

_MAX_ZIPS = 5  # of one student


def stage(upload: Upload, homework: str, scratch: Path) -> tuple[Path, list[str]]:
    """Copy an upload into `scratch`, and return the folder to submit, with notes.

    That is the notebook's folder, with the notebook named after the homework. If there is no one
    notebook to grade, it is everything, and grading will say why.
    """
    folder = scratch / "upload"
    attachments, notes = _gather(upload, folder)
    notebook, remarks = choose(folder, homework, attachments)
    if notebook is None:
        return scratch, notes
    notebooks = find_notebooks(folder, homework)
    target, others = notebook.with_name(f"{homework}.ipynb"), notebook.parent / "not-graded"
    for other in sorted({*notebooks, *(path for path in files(notebook.parent) if path == target)}):
        if other != notebook:
            others.mkdir(exist_ok=True)
            other.rename(free_name(others / other.name))
    if upload.identity.platform:  # nbgrader would believe the student's own word on the time
        notebook.with_name("timestamp.txt").unlink(missing_ok=True)
    return notebook.replace(target).parent, notes + remarks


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
        total.update(os.fsencode(path.relative_to(folder).as_posix()))
        total.update(_file_digest(path))
    return total.hexdigest()


def fingerprint(folder: Path) -> str:
    """Return a text that depends on the contents of a folder's files, and not on their names."""
    return hashlib.sha256(b"".join(sorted(map(_file_digest, files(folder))))).hexdigest()


def _file_digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _gather(upload: Upload, folder: Path) -> tuple[dict[Path, int], list[str]]:
    """Copy and unzip the items. Return Canvas's number for each file, and what went wrong."""
    folder.mkdir()
    attachments: dict[Path, int] = {}
    notes, zips = [], itertools.count()
    for item in sorted(upload.items, key=lambda item: -item.attachment):  # the last keeps its name
        copy_contents(item.path, folder if item.path.is_dir() else folder / item.original)
        for path in files(folder):
            if path in attachments:
                continue
            if upload.identity.platform:
                os.utime(path, (0, 0))  # a platform stamps its files with the time of the download
            if path.suffix.lower() == ".zip":
                notes += _unzip(path) if next(zips) < _MAX_ZIPS else [f"{path.name}: too many zips"]
        attachments = dict.fromkeys(files(folder), item.attachment) | attachments
    return attachments, notes


def _unzip(path: Path) -> list[str]:
    try:
        unpack(path, free_name(path.with_suffix("")), max_files=2000, max_megabytes=200)
    except CommandError as error:
        return [str(error)]
    return []
