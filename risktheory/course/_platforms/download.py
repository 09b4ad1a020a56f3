"""Who handed in which files, going by the names that Canvas, Moodle or an instructor gave them."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from risktheory._installation import CommandError
from risktheory.course._platforms import canvas, moodle
from risktheory.course._platforms.upload import FileName, Identity, Item, Upload

_CLUTTER = (".", "__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")  # how such names start
_MACHINE_MADE = re.compile(  # no instructor would name a student so
    r"20\d\d\D?[01]\d\D?[0-3]\d[T _-][0-2]\d\D?[0-5]\d"  # a time, as from Blackboard
    r"|^\d+-\d+ - "  # Brightspace
    r"|^submission_\d+$"  # Gradescope
)
_LISTS = re.compile(r"index\.html?|.*\.(csv|xlsx?|ya?ml|xml)", re.IGNORECASE)


def find_uploads(folder: Path, homework: str, known: Collection[str] = ()) -> list[Upload]:
    """Group what `folder` holds by student or team. A file may bear the name of a `known` one."""
    paths = {path: _readable(path.name) for path in entries(folder)}
    names = {path: name for path, text in paths.items() if (name := moodle.read_name(text))}
    names |= canvas.read_names(
        {p: t for p, t in paths.items() if p not in names and p.is_file() and p.stem not in known}
    )
    uploads: dict[tuple[str, str], Upload] = {}
    for path, text in paths.items():
        if name := names.get(path):
            identity, original = name.identity, name.original.lstrip(". ") or "upload"
            item = Item(path, original, name.attachment, name.late)
        else:
            identity, item = Identity(text if path.is_dir() else Path(text).stem), Item(path, text)
        uploads.setdefault(identity.key, Upload(identity)).items.append(item)

    found = []
    for upload in uploads.values():
        if not upload.identity.platform and all(_is_a_list(item) for item in upload.items):
            print(f"Left out {upload.latest.original}, which is not a student's work.")
        else:
            found.append(upload)
    _require_names_of_students(found, homework)
    return found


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


def _is_a_list(item: Item) -> bool:
    return item.path.is_file() and bool(_LISTS.fullmatch(item.original))


def _require_names_of_students(uploads: list[Upload], homework: str) -> None:
    """Refuse another platform's download, whose every file would pass for a student."""
    names = [upload.identity.name for upload in uploads if not upload.identity.platform]
    strange = [name for name in names if _MACHINE_MADE.search(name)]
    nameless = [name for name in names if re.fullmatch(rf"{homework}[\W_]*\d?\d?\)?", name)]
    strange += nameless if len(nameless) > 1 else []
    if strange and 2 * len(strange) >= len(uploads):
        raise CommandError(
            f"names such as {strange[0]!r} are neither Canvas's nor Moodle's, and are not the "
            "names of students. If the files come from another platform, put each student's into "
            "a subfolder that is named after the student, and grade the folder that holds those"
        )


def _readable(name: str) -> str:
    """Decode a file name that was unpacked in a legacy encoding."""
    try:
        return os.fsencode(name).decode()
    except UnicodeError:
        return os.fsencode(name).decode("latin-1")


def _read_name(name: str) -> FileName | None:
    return moodle.read_name(name) or canvas.read_name(name)
