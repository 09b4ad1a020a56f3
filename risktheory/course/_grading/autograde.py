"""Taking one student's submission through nbgrader."""

from functools import cache
from pathlib import Path

from nbgrader.converters import Autograde, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from risktheory.course._grading.choice import why_no_notebook
from risktheory.course._grading.folder import load_config
from risktheory.course._grading.gradebook import open_marks
from risktheory.course._grading.notebook import UnreadableError
from risktheory.course._grading.records import Assignment


def autograde(assignment: Assignment, student: str, confined: bool) -> str:
    """Save a student's marks in the gradebook. Return the cause if that fails, or else ""."""
    notebook = assignment.notebook("submitted", student)
    if not notebook.is_file():
        return why_no_notebook(notebook.parent, assignment.name)

    config = _config(assignment.root, confined)
    converter = _AutogradeOne(coursedir=CourseDirectory(config=config), config=config, force=True)
    converter.notebook = notebook
    try:
        with open_marks(config, assignment.name) as marks, marks.keeping_reviews(student):
            converter.start()
    except NbGraderException as error:
        return _cause(converter.failure or error.__context__ or error)
    return "" if converter.converted else "nbgrader_config.py excludes this student"


@cache
def _config(root: Path, confined: bool) -> Config:
    config = load_config(root)
    config.ExecuteAndJudge.confined = confined
    config.Exporter.optimistic_validation = True  # once at the end, instead of after every step
    return config


class _AutogradeOne(Autograde):
    """nbgrader's autograder, for a given notebook, remembering why it failed."""

    notebook: Path
    converted = False
    failure: Exception | None = None

    def init_notebooks(self) -> None:  # nbgrader's own would read a student's name as a pattern
        self.assignments = {str(self.notebook.parent): [str(self.notebook)]}

    def convert_single_notebook(self, notebook_filename: str) -> None:
        try:
            super().convert_single_notebook(notebook_filename)
        except Exception as error:
            self.failure = error
            raise
        self.converted = True


def _cause(error: BaseException) -> str:
    text = " ".join(str(error).split())[:200]
    if isinstance(error, UnreadableError):
        return text
    return f"grading failed ({type(error).__name__}: {text})"
