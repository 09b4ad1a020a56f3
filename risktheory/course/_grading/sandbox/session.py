"""Running a notebook's cells so that a fatal one costs nothing but itself."""

import ast

from risktheory.course._grading.definitions import statements
from risktheory.course._grading.sandbox.kernel import Kernel, Run

_DEFINITIONS = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef)


class Session:
    """After the death of its kernel, starts another and runs the earlier cells again."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._history: list[str] = []

    def run(self, source: str, *, needed_later: bool) -> Run:
        """Run a cell. `needed_later` says whether later cells may rely on what it defines."""
        run = self._attempt(source)
        if run.stop == "killed":  # perhaps by a system that was short of memory for other reasons
            run = self._attempt(source)
        if needed_later:
            self._history += _harmless_statements(source) if run.stop else [source]
        return run

    def _attempt(self, source: str) -> Run:
        while not self._kernel.running:
            self._kernel.start()
            for index, earlier in enumerate(self._history):
                self._kernel.run(earlier)
                if not self._kernel.running:
                    del self._history[index]
                    break
        return self._kernel.run(source)


def _harmless_statements(source: str) -> list[str]:
    """Return a cell's imports, definitions and constants, without whatever stopped it."""
    return [
        ast.unparse(statement)
        for statement in statements(source) or []
        if isinstance(statement, _DEFINITIONS)
        or (isinstance(statement, ast.Assign | ast.AnnAssign) and _calls_nothing(statement))
    ]


def _calls_nothing(node: ast.AST) -> bool:
    if isinstance(node, ast.Lambda | ast.Call):
        return isinstance(node, ast.Lambda)
    return all(_calls_nothing(child) for child in ast.iter_child_nodes(node))
