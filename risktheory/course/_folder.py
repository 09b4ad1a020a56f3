"""The course folder: an ordinary nbgrader course, and one file with its format and secret seed."""

import hmac
import json
import logging
import os
import re
import secrets
import shutil
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from risktheory._installation import CommandError
from risktheory.course._configure import EXECUTE, RESTORE
from risktheory.course._exercises import student_notebook
from risktheory.course._homework import HOMEWORK

SETTINGS = "risktheory.json"
FORMAT = 1

_NBGRADER_CONFIG = """\
from risktheory.course import configure

c = get_config()
configure(c)

# Your own nbgrader settings go below. For example, the seconds that a cell may run:
# c.Execute.timeout = 120
"""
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


def release(root: Path, homework: str, source: NotebookNode) -> Path:
    """Store `source` in a course, and have nbgrader make and register the student version."""
    path = root / "source" / homework / f"{homework}.ipynb"
    path.parent.mkdir(parents=True)
    nbformat.write(source, path)
    _put_scripts_on_path()
    directory = CourseDirectory(root=str(root), assignment_id=homework)
    GenerateAssignment(coursedir=directory, log=logging.getLogger(__name__)).start()
    return released_notebook(root, homework)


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
    _put_scripts_on_path()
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


def _put_scripts_on_path() -> None:
    """nbgrader runs ``alembic`` to start a gradebook, and this environment may not be activated."""
    scripts, folders = sysconfig.get_path("scripts"), os.get_exec_path()
    if scripts not in folders:
        os.environ["PATH"] = os.pathsep.join([scripts, *folders])


def _as_source(path: Path) -> NotebookNode:
    """Mark each stub as a solution region. Otherwise nbgrader would drop the signature above it."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        cell.source = _STUB.sub(r"\1### BEGIN SOLUTION\n\g<0>\n\1### END SOLUTION", cell.source)
    return notebook
