"""Running a submission, and then judging its recorded answers outside its kernel."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute
from traitlets import Bool, Integer, default

from risktheory.course._checking.answers import Answer
from risktheory.course._checking.judge import Verdict, judge, no_points
from risktheory.course._checking.problem import Problem
from risktheory.course._grading.cells import (
    NOTES,
    checked_problem,
    grade_id,
    short_name,
    uses_check,
)
from risktheory.course._grading.definitions import Definitions
from risktheory.course._grading.folder import homework_seed
from risktheory.course._grading.sandbox.confine import confinement, obstacle
from risktheory.course._grading.sandbox.kernel import Kernel, Run
from risktheory.course._grading.sandbox.session import Session
from risktheory.course._grading.submissions import copy_contents

UNCONFINED = "Warning: students' code runs unconfined, with your rights to files and the network"
SHORTCUT = "scores nothing because it uses"

_ADVICE = {  # the mistake for the class summary, and what the student is told
    "time": ("out of time", "The cell ran out of time. Look for a loop that never ends."),
    "memory": ("out of memory", "The cell ran out of memory. Look for a huge list or array."),
    "crash": ("kernel died", "Python ended or crashed while it ran your function."),
    "killed": ("kernel died", "Python was killed while it ran your function."),
}


class ExecuteAndJudge(Execute):
    """Replace the output of each test cell with a report, and the points for nbgrader to save."""

    memory_limit = Integer(4096, help="The megabytes that a notebook may use.").tag(config=True)
    confined = Bool(help="Whether notebooks run under bubblewrap.").tag(config=True)

    @default("confined")
    def _confined_if_possible(self) -> bool:
        if why := obstacle(Path.cwd()):
            self.log.warning("%s: %s", UNCONFINED, why)
        return why is None

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        if not uses_check(nb):
            return super().preprocess(nb, resources, km)
        # nbgrader works in the course folder
        seed = homework_seed(Path.cwd(), resources["nbgrader"]["assignment"])
        with self._session(Path(resources["metadata"]["path"]), seed) as session:
            code = [cell for cell in nb.cells if cell.cell_type == "code" and cell.source.strip()]
            remarks = self._run_cells(code, session, seed)
        nb.metadata.setdefault(NOTES, {})["remarks"] = list(dict.fromkeys(remarks))
        return nb, resources

    def _run_cells(self, cells: list[NotebookNode], session: Session, seed: str) -> list[str]:
        """Run the cells in order, and return the remarks on them.

        In Jupyter a student can run cells in any order. So a problem that has lost points is tried
        again whenever a later cell defines something that it needs, and its best try counts.
        """
        definitions = Definitions()
        remarks: list[list[str]] = [[] for _ in cells]
        tried: dict[int, tuple[Problem, Verdict]] = {}

        def attempt(index: int, problem: Problem, *notes: str) -> None:
            run = session.run(cells[index].source, needed_later=False)
            verdict = _verdict(run, problem, seed)
            if index not in tried or verdict.points > tried[index][1].points:
                tried[index] = problem, verdict
                remarks[index] = [*self._remarks(run, _where(cells[index])), *notes]
                _mark(cells[index], problem, verdict)

        for index, cell in enumerate(cells):
            cell.execution_count = index + 1
            if problem := checked_problem(cell):
                attempt(index, problem)
                continue
            source, stubs = definitions.without_stubs(cell.source)
            run = session.run(source, needed_later=True)
            cell.outputs = run.outputs + _explanation(run)
            remarks[index] = self._remarks(run, _where(cell))
            remarks[index] += [f"{name} was taken from a cell above its stub" for name in stubs]
            changed = definitions.add(source)
            for earlier, (problem, verdict) in list(tried.items()):
                names = sorted(changed & definitions.needed_by(problem.name))
                if names and verdict.points < problem.points:
                    note = f"{problem.name} was marked with {', '.join(names)} from further down"
                    attempt(earlier, problem, note)
        return [remark for own in remarks for remark in own]

    @contextmanager
    def _session(self, folder: Path, seed: str) -> Iterator[Session]:
        """Work in a copy of the student's files, so that nothing it writes reaches the course."""
        too_long = self.confined and len(gettempdir()) > 60  # for the address of a socket
        with TemporaryDirectory(
            dir="/tmp" if too_long else None, ignore_cleanup_errors=True
        ) as name:
            scratch = Path(name).resolve()
            (scratch / "tmp").mkdir()
            copy_contents(folder, scratch / "work")
            prefix = confinement(scratch, Path.cwd()) if self.confined else []
            seconds = self.timeout if self.timeout and self.timeout > 0 else math.inf
            kernel = Kernel(scratch, prefix, seed, seconds, self.memory_limit * 2**20)
            try:
                yield Session(kernel)
            finally:
                kernel.stop()

    def _remarks(self, run: Run, where: str) -> list[str]:
        """Name the causes of lost points that the instructor may want to look into."""
        answers = [answer for part in _recorded(run) for answer in part]
        errors = _errors(run) + [answer.text for answer in answers if answer.kind == "failure"]
        remarks = [e for e in errors if e.startswith(("ModuleNotFound", "ImportE", "FileNotFound"))]
        if run.stop == "time":
            remarks.append(f"{where} was stopped after {self.timeout} s")
        elif run.stop == "memory" or any(error.startswith("MemoryError") for error in errors):
            remarks.append(f"{where} needed more than {self.memory_limit} MB of memory")
        elif run.stop:
            remarks.append(f"the kernel died in {where}")
        if any(error.startswith("SystemExit") for error in errors):
            remarks.append(f"{where} called exit()")
        if shortcut := next((each.text for each in answers if each.kind == "shortcut"), None):
            remarks.append(f"{where} {SHORTCUT} {shortcut}")
        return remarks


def _where(cell: NotebookNode) -> str:
    return short_name(grade_id(cell)) or "an added cell"


def _errors(run: Run) -> list[str]:
    return [f"{out.ename}: {out.evalue:.200}" for out in run.outputs if out.output_type == "error"]


def _recorded(run: Run) -> list[list[Answer]]:
    """Read the last record, which holds every part that was finished."""
    return [[Answer(*fields) for fields in part] for part in json.loads(run.record or "[]")]


def _verdict(run: Run, problem: Problem, seed: str) -> Verdict:
    answers, errors = _recorded(run), _errors(run)
    if run.stop:
        mistake, advice = _ADVICE[run.stop]
        if run.stop in ("crash", "killed"):  # which parts got out before a crash is luck
            return no_points(problem, advice, mistake)
        verdict = judge(problem, seed, answers)
        return Verdict(
            verdict.points, f"{verdict.report}\n  {advice}", (*verdict.mistakes, mistake)
        )
    if not answers:
        cause = errors[0] if errors else "check recorded no answers, so it must have been replaced"
        return no_points(problem, f"Your function could not be tried. {cause}", "did not run")
    return judge(problem, seed, answers)


def _mark(cell: NotebookNode, problem: Problem, verdict: Verdict) -> None:
    points = cell.metadata.nbgrader.points * verdict.points / problem.points  # it may be reweighted
    report = verdict.report.encode(errors="replace").decode()
    cell.metadata[NOTES] = {"report": report, "mistakes": list(verdict.mistakes)}
    cell.outputs = [
        new_output("stream", name="stdout", text=report + "\n"),
        new_output("execute_result", {"text/plain": str(points)}, execution_count=None),
    ]


def _explanation(run: Run) -> list[NotebookNode]:
    """Explain a cell that is no problem's test: on stderr, so that it can never pass for one."""
    lines = ["Only a problem's test cell is marked.\n"] if run.record else []
    if run.stop:
        lines.append(f"This cell did not finish: {_ADVICE[run.stop][0]}.\n")
    return [new_output("stream", name="stderr", text=line) for line in lines]
