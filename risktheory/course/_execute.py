"""Running a submission, and then judging its recorded answers outside its kernel."""

import json
import os
from pathlib import Path
from subprocess import DEVNULL
from typing import Any
from unittest.mock import patch

from jupyter_client.kernelspec import KernelSpecManager
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute

from risktheory.course._answers import Answer
from risktheory.course._cells import NOTES, checked_problem, uses_check
from risktheory.course._check import RECORD_TYPE, SEED_VARIABLE
from risktheory.course._folder import homework_seed
from risktheory.course._judge import Verdict, judge, no_points
from risktheory.course._problem import Problem

_MAX_PRINTED = 20_000  # characters kept of one piece of printed output


class ExecuteAndJudge(Execute):
    """Replace the output of each test cell with a report, and the points for nbgrader to save."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        if not uses_check(nb):
            return super().preprocess(nb, resources, km)
        # nbgrader works in the course folder
        seed = homework_seed(Path.cwd(), resources["nbgrader"]["assignment"])
        with patch.dict(os.environ, {SEED_VARIABLE: seed}):
            nb, resources = super().preprocess(nb, resources, km)

        remarks = []
        for cell in nb.cells:
            if cell.cell_type == "code":
                problem = checked_problem(cell)
                remarks += self._remarks(cell, problem.name if problem else "a cell")
                if problem:
                    _mark(cell, problem, _verdict(cell, problem, seed))
                else:
                    cell.outputs = [_tidied(output) for output in cell.outputs]
        nb.metadata.setdefault(NOTES, {})["remarks"] = list(dict.fromkeys(remarks))
        return nb, resources

    def create_kernel_manager(self) -> Any:
        manager = super().create_kernel_manager()
        if uses_check(self.nb):  # this very Python: an installed "python3" may lack risktheory
            manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        return manager

    def setup_kernel(self, **options: Any) -> Any:
        # What cells print is kept in the notebook. The kernel's own log would flood the terminal.
        return super().setup_kernel(stdout=DEVNULL, stderr=DEVNULL, **options)

    def _remarks(self, cell: NotebookNode, where: str) -> list[str]:
        """Name the causes of lost points that may lie with the grading machine."""
        errors = _errors(cell) + [
            answer.text for part in _recorded(cell) for answer in part if answer.kind == "failure"
        ]
        remarks = [
            error
            for error in errors
            if error.startswith(("ModuleNotFound", "ImportError", "FileNotFound", "MemoryError"))
        ]
        if any(error.startswith("CellTimeoutError") for error in errors):
            remarks.append(f"{where} was stopped after {self.timeout} s")
        return remarks


def _errors(cell: NotebookNode) -> list[str]:
    return [f"{out.ename}: {out.evalue:.200}" for out in cell.outputs if out.output_type == "error"]


def _recorded(cell: NotebookNode) -> list[list[Answer]]:
    """Read the last record, which holds every part that was finished."""
    records = [out.data[RECORD_TYPE] for out in cell.outputs if RECORD_TYPE in out.get("data", {})]
    parts = json.loads(records[-1]) if records else []
    return [[Answer(*fields) for fields in part] for part in parts]


def _verdict(cell: NotebookNode, problem: Problem, seed: str) -> Verdict:
    answers, errors = _recorded(cell), _errors(cell)
    if any(error.startswith("CellTimeoutError") for error in errors):
        verdict = judge(problem, seed, answers)
        report = f"{verdict.report}\n  The cell ran out of time. Look for a loop that never ends."
        return Verdict(verdict.points, report, (*verdict.mistakes, "out of time"))
    if not answers:
        cause = errors[0] if errors else "check recorded no answers, so it must have been replaced"
        return no_points(problem, f"Your function could not be tried. {cause}", "did not run")
    return judge(problem, seed, answers)


def _mark(cell: NotebookNode, problem: Problem, verdict: Verdict) -> None:
    points = cell.metadata.nbgrader.points * verdict.points / problem.points  # it may be reweighted
    cell.metadata[NOTES] = {"report": verdict.report, "mistakes": list(verdict.mistakes)}
    cell.outputs = [
        new_output("stream", name="stdout", text=verdict.report + "\n"),
        new_output("execute_result", {"text/plain": str(points)}, execution_count=None),
    ]


def _tidied(output: NotebookNode) -> NotebookNode:
    if RECORD_TYPE in output.get("data", {}):  # on stderr, so that it can never pass for a test
        return new_output("stream", name="stderr", text="Only a problem's test cell is marked.\n")
    if output.output_type == "stream" and len(output.text) > _MAX_PRINTED:
        output.text = output.text[:_MAX_PRINTED] + "\n... output cut ...\n"
    return output
