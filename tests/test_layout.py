"""The rules of the layout that import-linter cannot hold."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

from risktheory.course._checking.homework import HOMEWORK

ROOT = Path(__file__).parents[1]
PACKAGE = [p for p in (ROOT / "risktheory").rglob("*") if p.is_file() and p.suffix != ".pyc"]
HOMEWORK_CODE = sorted([*ROOT.glob("exercises/**/*.py"), *ROOT.glob("solutions/*/*.py")])


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def private_names(tree):
    """Yield each private name that is imported, read from an object, or overridden in a class."""
    for node in tree:
        names = []
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
        elif isinstance(node, ast.Attribute):
            names = [node.attr]
        elif isinstance(node, ast.ClassDef) and node.bases:
            names = [member.name for member in node.body if isinstance(member, ast.FunctionDef)]
        yield from (name for name in names if re.search(r"(^|\.)_[^_]", name))


def test_no_folder_of_the_package_has_over_twenty_files():
    sizes = Counter(path.parent for path in PACKAGE)
    assert len(sizes) > 15
    assert {folder: size for folder, size in sizes.items() if size > 20} == {}


def test_the_package_names_no_particular_homework():
    code = [path for path in PACKAGE if path.suffix == ".py"]
    lines = [line for path in code for line in path.read_text("utf-8").splitlines()]
    assert [line for line in lines if re.search(r"hw\d\d", line) and "help=" not in line] == []


def test_each_homework_has_its_checks_and_its_answers():
    assert [path.parent.name for path in sorted(ROOT.glob("solutions/*/answers.py"))] == HOMEWORK
    assert [path.stem for path in sorted(ROOT.glob("exercises/*/*.ipynb"))] == HOMEWORK


@pytest.mark.parametrize("path", HOMEWORK_CODE, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_homework_uses_public_names_only(path):
    assert list(private_names(nodes(path))) == []


def test_a_private_name_would_be_noticed():
    code = "from a._b import c\nfrom a import _d\nx._e\nclass F(G):\n    def _h(self): ..."
    assert set(private_names(ast.walk(ast.parse(code)))) == {"a._b", "_d", "_e", "_h"}


@pytest.mark.parametrize("homework", HOMEWORK)
def test_a_problem_fits_on_a_screen(homework):
    calls = [n for n in nodes(ROOT / "exercises" / homework / "checks.py") if type(n) is ast.Call]
    problems = [call for call in calls if getattr(call.func, "id", "") == "Problem"]
    assert 0 < max(call.end_lineno - call.lineno + 1 for call in problems) <= 60
