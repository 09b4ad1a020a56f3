"""The tests that every homework's own file runs on its right answers and its mistakes.

RISKTHEORY_TEST_SEEDS=1000 tries more seeds than the usual few.
"""

import os

import pytest

from risktheory.course._checking.problem import PUBLIC_SEED
from risktheory.course._homework import find_problem, problems_of
from tests.course.notebooks import function, verdict

SEEDS = [PUBLIC_SEED, *map(str, range(int(os.environ.get("RISKTHEORY_TEST_SEEDS", 5))))]


def right_answers(homework, others):
    """`others` pairs each problem's name with an answer written unlike the model answer."""
    names = [problem.name for problem in problems_of(homework)]
    assert {name for name, _ in others} == set(names)
    models = [(name, function(f"{homework}.{name}")) for name in names]

    @pytest.mark.parametrize(("name", "answer"), [*models, *others])
    def test(name, answer):
        full_marks = find_problem(f"{homework}.{name}").points
        for seed in SEEDS:
            result = verdict(f"{homework}.{name}", answer, seed)
            assert result.points == full_marks, f"{seed}\n{result.report}"

    return test


def mistakes(homework, edits):
    """`edits[problem][mistake]` is (old, new, points): an edit to the model answer and its mark."""

    @pytest.mark.parametrize(
        ("name", "mistake"),
        [(problem.name, each) for problem in problems_of(homework) for each in problem.mistakes],
        ids=lambda value: getattr(value, "name", value),
    )
    def test(name, mistake):
        *edit, points = edits[name][mistake.name]
        assert points < find_problem(f"{homework}.{name}").points
        answer = function(f"{homework}.{name}", edit=edit)
        for seed in SEEDS:
            result = verdict(f"{homework}.{name}", answer, seed)
            found = result.points, result.mistakes
            assert found == (points, (mistake.name,)), f"{seed}\n{result.report}"
            assert mistake.hint in " ".join(result.report.split())

    return test
