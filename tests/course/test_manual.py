"""The manual's examples of homework are true."""

import re
from pathlib import Path

import jupytext

from risktheory.course._checking.answers import answer_part
from risktheory.course._checking.judge import judge
from risktheory.course._checking.problem import PUBLIC_SEED
from risktheory.course._checking.rounds import self_check
from solutions.fairness import Edit, verdict

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, fence):
    ticks = fence.rstrip("abcdefghijklmnopqrstuvwxyz")
    text = (DOCS / page).read_text("utf-8")
    return re.findall(rf"^{fence}\n(.*?)^{ticks}$", text, re.DOTALL | re.MULTILINE)


def test_the_report_shown_to_students_is_what_check_prints():
    [shown] = blocks("homework.md", "```text")
    survival = Edit("return ", "return 1 - ")
    assert verdict("hw04.de_vylder", survival, PUBLIC_SEED).report.startswith(shown)


def test_the_problem_shown_to_authors_is_fair():
    author = {}
    exec("\n".join(blocks("writing-homework.md", "```python")), author)
    problem, (right, wrong, *sloppy) = author["RENYI"], author["ANSWERS"]["renyi"]
    [cells] = blocks("writing-homework.md", "````markdown")
    [source] = [c.source for c in jupytext.reads(cells, "md:myst").cells if "def " in c.source]

    def written(code):
        student = {}
        exec(f"import numpy as np\n{code}", student)
        return student["renyi"]

    def marked(answer):
        return judge(problem, "a", [answer_part(problem, p, "a", answer) for p in problem.parts])

    assert marked(written(source)).points == marked(right.answer).points == 15
    result = marked(written(wrong.answer.apply(source)))
    assert (result.points, result.mistakes) == (wrong.points, (wrong.mistake,))
    assert {
        self_check(problem, written(s.answer.apply(source))).verdict.points for s in sloppy
    } == {0}
