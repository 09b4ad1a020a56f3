"""Who handed in which files, going by the names that Canvas, Moodle or an instructor gave them."""

import os
from collections import Counter
from pathlib import Path

from risktheory.course._platforms import canvas, moodle
from risktheory.course._platforms.upload import FileName, Identity, Item, Upload

_CLUTTER = (".", "__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")  # how such names start


def find_uploads(folder: Path) -> list[Upload]:
    """Group what `folder` holds by student."""
    found = [_identify(path) for path in entries(folder)]
    attachments = Counter(item.attachment for _, item in found)
    uploads: dict[tuple[str, str], Upload] = {}
    for identity, item in found:
        if item.attachment and attachments[item.attachment] > 1:  # it only looks like Canvas's
            identity, item = _named_after_student(item.path)
        uploads.setdefault(identity.key, Upload(identity)).items.append(item)
    return list(uploads.values())


def identity_of(student: str) -> Identity:
    """Read the name of a student who was stored under the whole name of a platform's file."""
    name = _read_name(student)
    return name.identity if name else Identity(student)


def class_folder(folder: Path, homework: str, at_least: int) -> Path:
    """Step into a lone subfolder if it holds a class, as opposed to one student's files."""
    if len(inside := entries(folder)) != 1 or not inside[0].is_dir():
        return folder
    if _read_name(inside[0].name):
        return folder
    children = entries(class_folder(inside[0], homework, at_least))
    students = [
        child
        for child in children
        if not child.name.startswith(homework)
        and any(file.suffix in (".ipynb", ".zip") for file in files(child))
    ]
    is_class = len(students) >= at_least or any(_read_name(c.name) for c in children)
    return children[0].parent if is_class else folder


def entries(folder: Path) -> list[Path]:
    """List a folder without its clutter. A name from Moodle may start with a dot."""
    return [
        path
        for path in sorted(folder.iterdir())
        if not path.name.startswith(_CLUTTER)
        or (moodle.read_name(path.name) and not path.name.startswith("._"))
    ]


def files(path: Path) -> list[Path]:
    """List the files in and below a folder, without clutter and without links to elsewhere."""
    if not path.is_dir():
        return [path]
    found = []
    for entry in entries(path):
        if not entry.is_symlink():
            found += files(entry) if entry.is_dir() or entry.is_file() else []
        elif entry.is_file() and entry.resolve().is_relative_to(path.resolve()):
            found.append(entry)
    return found


def _identify(path: Path) -> tuple[Identity, Item]:
    name = _read_name(_readable(path.name))
    if not name or (name.identity.platform == "canvas" and path.is_dir()):  # Canvas has no folders
        return _named_after_student(path)
    original = name.original.lstrip(". ") or "upload"
    return name.identity, Item(path, original, name.attachment, name.late)


def _named_after_student(path: Path) -> tuple[Identity, Item]:
    name = path.name if path.is_dir() else path.stem
    return Identity(_readable(name)), Item(path, _readable(path.name))


def _readable(name: str) -> str:
    """Decode a file name that was unpacked in a legacy encoding."""
    try:
        return os.fsencode(name).decode()
    except UnicodeError:
        return os.fsencode(name).decode("latin-1")


def _read_name(name: str) -> FileName | None:
    return moodle.read_name(name) or canvas.read_name(name)
