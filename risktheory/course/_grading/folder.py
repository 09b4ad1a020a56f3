"""The course folder: an ordinary nbgrader course, and one file with its format and secret seed."""

import hmac
import json
import logging
import os
import re
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from risktheory._installation import CommandError
from risktheory.course._checking.homework import HOMEWORK, student_notebook
from risktheory.course._grading.cells import uses_check
from risktheory.course._grading.configure import EXECUTE, RESTORE
from risktheory.course._grading.database import shared_engine

SETTINGS = "risktheory.json"
FORMAT = 1

_NBGRADER_CONFIG = """\
from risktheory.course import configure

c = get_config()
configure(c)

# Your own nbgrader settings go below. For example, the seconds that a cell may run:
# c.Execute.timeout = 120
"""
_OWN_WORK = "Grade assignments of your own with nbgrader autograde"
_STUB = re.compile(r"^( *)# YOUR CODE HERE\n *raise NotImplementedError\(\)", re.MULTILINE)


def create_course(root: Path) -> None:
    """Create a course with every homework released, and a new secret seed."""
    if root.exists() and (not root.is_dir() or any(root.iterdir())):
        raise CommandError(f"{root} exists and is not an empty folder: choose a new one")
    with TemporaryDirectory() as scratch:  # so that a failure leaves no half-made course
        course = Path(scratch) / "course"
        for homework in HOMEWORK:
            release(course, homework, _as_source(student_notebook(homework)))
        settings = {"format": FORMAT, "seed": secrets.token_hex(16)}
        (course / SETTINGS).write_text(json.dumps(settings, indent=2) + "\n", encoding="utf-8")
        (course / "nbgrader_config.py").write_text(_NBGRADER_CONFIG, encoding="utf-8")
        shutil.copytree(course, root, dirs_exist_ok=True)


def update_course(root: Path) -> list[str]:
    """Release each homework that the course lacks, and return their names."""
    homework_seed(root, "")
    config = load_config(root)
    with _locked(root):
        return [homework for homework in HOMEWORK if _add_if_absent(root, homework, config)]


@contextmanager
def open_homework(root: Path, homework: str) -> Iterator[Config]:
    """Lock the course, and stop at a fault of it before that can look like every student's."""
    homework_seed(root, homework)
    config = load_config(root)
    if homework not in HOMEWORK:
        raise CommandError(
            f"there is no homework {homework!r}: choose from {', '.join(HOMEWORK)}. {_OWN_WORK}"
        )
    with _locked(root):
        if _add_if_absent(root, homework, config):
            print(f"Added {homework} to the course.")
        for path in (root / "source" / homework, released_notebook(root, homework)):
            if not path.exists():
                raise CommandError(f"{path} is missing")
        if not uses_check(nbformat.read(path, as_version=4)):
            raise CommandError(f"{path} is not risktheory's {homework}. {_OWN_WORK}")
        yield config


def release(root: Path, homework: str, source: NotebookNode, config: Config | None = None) -> Path:
    """Store `source` in a course, and have nbgrader make and register the student version."""
    path = root / "source" / homework / f"{homework}.ipynb"
    path.parent.mkdir(parents=True)
    nbformat.write(source, path)
    directory = CourseDirectory(config=config or Config(), root=str(root), assignment_id=homework)
    quick = Config({"Exporter": {"optimistic_validation": True}})
    with shared_engine():
        _Release(coursedir=directory, config=quick, log=logging.getLogger(__name__)).start()
    return released_notebook(root, homework)


class _Release(GenerateAssignment):
    def init_notebooks(self) -> None:  # nbgrader's own would read the course's path as a pattern
        homework = self.coursedir.assignment_id
        folder = self._format_source(homework, ".")
        self.assignments = {folder: [f"{folder}{os.sep}{homework}.ipynb"]}


def released_notebook(root: Path, homework: str) -> Path:
    """Return the path of the notebook that a course handed out."""
    return root / "release" / homework / f"{homework}.ipynb"


def homework_seed(root: Path, homework: str) -> str:
    """Derive one homework's seed. It tells nothing about the course's seed, or another's."""
    path = root / SETTINGS
    if not path.is_file():
        raise CommandError(
            f"{root} is not a course folder, as it has no {SETTINGS}. "
            "Create one with: risktheory course init DIR"
        )
    try:
        settings = json.loads(path.read_bytes())
        if settings["format"] <= FORMAT:
            return hmac.new(settings["seed"].encode(), homework.encode(), "sha256").hexdigest()
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise CommandError(f"{path} is damaged ({error!r}): restore it from a backup") from None
    raise CommandError(
        f"{root} has course format {settings['format']}, but this risktheory reads only up to "
        f"format {FORMAT}: upgrade risktheory"
    )


def load_config(root: Path) -> Config:
    """Read the course's nbgrader settings."""
    path = root / "nbgrader_config.py"
    try:
        config = PyFileConfigLoader(path.name, path=str(root)).load_config()
    except Exception as error:
        raise CommandError(f"{path} cannot be loaded: {error!r}") from None
    sanitize = config.Autograde.get("sanitize_preprocessors", [])
    if RESTORE not in sanitize or EXECUTE not in config.Autograde.get(
        "autograde_preprocessors", []
    ):
        raise CommandError(f"{path} must call risktheory.course.configure(c), or marks are wrong")
    config.CourseDirectory.root = str(root)
    return config


def _add_if_absent(root: Path, homework: str, config: Config) -> bool:
    """Release a homework, unless the course has anything under its name."""
    folders = [root / step / homework for step in ("source", "release")]
    if any(folder.exists() for folder in folders):
        return False
    try:
        release(root, homework, _as_source(student_notebook(homework)), config)
    except BaseException as error:
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, NbGraderException):
            raise CommandError(f"nbgrader could not release {homework}: see above") from None
        raise
    return True


@contextmanager
def _locked(root: Path) -> Iterator[None]:
    """Keep a second command out. SQLite's lock works on every system, and ends with its process."""
    with closing(sqlite3.connect(root / ".lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise CommandError(f"another risktheory command is at work in {root}") from None
        yield


def _as_source(path: Path) -> NotebookNode:
    """Mark each stub as a solution region. Otherwise nbgrader would drop the signature above it."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        cell.source = _STUB.sub(r"\1### BEGIN SOLUTION\n\g<0>\n\1### END SOLUTION", cell.source)
    return notebook
