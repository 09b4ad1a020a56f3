"""Taking one student's submission through nbgrader."""

import logging
import warnings
from pathlib import Path

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.converters import Autograde, NbGraderException
from nbgrader.coursedir import CourseDirectory

from risktheory.course._folder import load_config
from risktheory.course._gradebook import keeping_reviews
from risktheory.course._submissions import UnreadableError, find_notebook, require_readable


def autograde(root: Path, homework: str, student: str) -> str | None:
    """Save a student's marks in the gradebook. If that fails, return the cause."""
    notebook = root / "submitted" / student / homework / f"{homework}.ipynb"
    try:
        if find_notebook(notebook.parent, homework) != notebook:
            raise UnreadableError(f"the notebook in submitted/ must be named {notebook.name}")
        require_readable(notebook)
    except UnreadableError as error:
        return str(error)

    config = load_config(root)
    converter = _AutogradeOne(coursedir=CourseDirectory(config=config), config=config, force=True)
    converter.notebook = notebook
    # In this worker process, nbgrader's log and database warnings would tear the progress bar.
    logging.disable()
    warnings.filterwarnings("ignore", module="nbgrader")
    try:
        with keeping_reviews(root, homework, student):
            converter.start()
    except NbGraderException as error:
        return _cause(converter.failure or error.__context__ or error)
    return None


class _AutogradeOne(Autograde):
    """nbgrader's autograder, for a given notebook, remembering why it failed."""

    notebook: Path
    failure: Exception | None = None

    def init_notebooks(self) -> None:  # nbgrader's own would read a student's name as a pattern
        self.assignments = {str(self.notebook.parent): [str(self.notebook)]}

    def convert_single_notebook(self, notebook_filename: str) -> None:
        try:
            super().convert_single_notebook(notebook_filename)
        except Exception as error:
            self.failure = error
            raise


def _cause(error: BaseException) -> str:
    if isinstance(error, DeadKernelError):
        return "the kernel died: the notebook calls exit(), crashes Python or runs out of memory"
    if isinstance(error, CellTimeoutError):
        return "a cell ran out of time and could not be interrupted"
    text = " ".join(str(error).split())[:200]
    return text if type(error) is ValueError else f"{type(error).__name__}: {text}"
