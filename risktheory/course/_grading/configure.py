"""What a course's nbgrader_config.py asks of nbgrader."""

from typing import Any

from risktheory.course._checking.check import TIME_LIMIT

RESTORE = "risktheory.course._grading.restore.RestoreCells"
EXECUTE = "risktheory.course._grading.execute.ExecuteAndJudge"
EXPORTER = "risktheory.course._grading.notebook.TolerantExporter"


def configure(c: Any) -> None:
    """Make nbgrader restore damaged cells, and judge each ``check`` outside the student's kernel.

    ``risktheory course init`` writes the call into ``nbgrader_config.py``. Settings that follow
    the call override it. Assignments that do not use ``check`` are marked as nbgrader marks them.

    Parameters
    ----------
    c : traitlets.config.Config
        The result of ``get_config()``.
    """
    from nbgrader.converters import Autograde
    from nbgrader.preprocessors import Execute

    c.Autograde.sanitize_preprocessors = [RESTORE, *Autograde.sanitize_preprocessors.default()]
    c.Autograde.autograde_preprocessors = [
        EXECUTE if step is Execute else step for step in Autograde.autograde_preprocessors.default()
    ]
    c.Autograde.exporter_class = EXPORTER
    c.Execute.timeout = TIME_LIMIT
    c.Execute.iopub_timeout = 20  # a busy machine can be slow to deliver a cell's output
