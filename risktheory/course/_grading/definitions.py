"""What a notebook's code defines, and what each definition needs. Nothing is run here."""

import ast
import builtins
import re
import symtable
import warnings
from contextlib import suppress
from functools import lru_cache


@lru_cache(maxsize=64)  # a cell is read several times, and most are the same in every notebook
def statements(source: str) -> list[ast.stmt] | None:
    """Parse a cell, IPython's magics included. Return None if it has a syntax error."""
    from IPython.core.inputtransformer2 import TransformerManager

    source = re.sub(r"\A\s*%%(time|capture)\b.*", "", source)  # these run the cell as it is
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(TransformerManager().transform_cell(source)).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def is_stub(statement: ast.stmt) -> bool:
    """Say whether this is a function that does nothing, or raises NotImplementedError at once."""
    if not isinstance(statement, ast.FunctionDef):
        return False
    lines = [
        ast.unparse(line) for line in statement.body[ast.get_docstring(statement) is not None :]
    ]
    lines = [line for line in lines if line not in ("pass", "...")]
    return not lines or lines[0].startswith("raise NotImplementedError")


class Definitions:
    """The names that the cells so far have defined, each with the global names that it uses."""

    def __init__(self) -> None:
        self._uses: dict[str, set[str]] = {}

    def without_stubs(self, source: str) -> tuple[str, list[str]]:
        """Drop each stub that would replace an earlier definition. Return their names too."""
        body = statements(source) or []
        stubs = {s: s.name for s in body if isinstance(s, ast.FunctionDef) and is_stub(s)}
        dropped = {stub: name for stub, name in stubs.items() if name in self._uses}
        if not dropped:
            return source, []
        return "\n".join(ast.unparse(s) for s in body if s not in dropped), [*dropped.values()]

    def add(self, source: str) -> set[str]:
        """Take note of a cell, and return the names to which it may give a new meaning."""
        changed = set()
        for statement in statements(source) or []:
            if is_stub(statement):
                continue
            bound, used = _names(statement)
            if isinstance(statement, ast.Import):
                bound -= self._uses.keys()
            elif isinstance(statement, ast.ImportFrom):
                if (statement.module or "").startswith("risktheory"):  # no answer of the student's
                    changed |= bound & self._undefined()
                    continue
                changed |= self._undefined() if statement.names[0].name == "*" else set()
            changed |= bound
            self._uses |= dict.fromkeys(bound, used)
        return changed

    def needed_by(self, name: str) -> set[str]:
        """Return a name, the names that its definition uses, those that theirs use, and so on."""
        needed, waiting = set(), {name}
        while waiting:
            needed |= waiting
            waiting = {used for each in waiting for used in self._uses.get(each, ())} - needed
        return needed

    def _undefined(self) -> set[str]:
        used = {name for names in self._uses.values() for name in names}
        return used - self._uses.keys() - set(dir(builtins))


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """Return the global names that a statement binds, and those that it or its functions read."""
    bound, used = set(), set()
    with suppress(SyntaxError, RecursionError), warnings.catch_warnings(action="ignore"):
        scopes = [symtable.symtable(ast.unparse(statement), "cell", "exec")]
        bound = {
            s.get_name() for s in scopes[0].get_symbols() if s.is_assigned() or s.is_imported()
        }
        for scope in scopes:
            used |= {
                s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()
            }
            scopes += scope.get_children()
    return bound, used
