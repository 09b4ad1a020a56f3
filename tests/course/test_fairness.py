"""Every homework is fair: right answers always get full marks, and wrong ones never do.

The answers are those of solutions/hwNN/answers.py. They meet the public cases and one course's in
`make test`, and more courses' in `make test-all`. RISKTHEORY_TEST_SEEDS=100 tries a hundred.
"""

import inspect
import math
import os
import re
from importlib import import_module
from types import FunctionType

import numpy as np
import pytest

import risktheory as rt
from risktheory.course._checking.answers import ask
from risktheory.course._checking.homework import HOMEWORK, find_problem, problems_of
from risktheory.course._checking.problem import PUBLIC_SEED, draw_cases, public_seeds
from risktheory.course._checking.rounds import self_check
from solutions.fairness import (
    Edit,
    Right,
    Shortcut,
    Sloppy,
    Wrong,
    as_function,
    function_in,
    model_answer,
    verdict,
)
from tests.course.notebooks import blank

FEW = ["0"]
MANY = [PUBLIC_SEED, *map(str, range(int(os.environ.get("RISKTHEORY_TEST_SEEDS", 5))))]
MODULES = {homework: import_module(f"solutions.{homework}.answers") for homework in HOMEWORK}
NAMES = [f"{homework}.{problem.name}" for homework in HOMEWORK for problem in problems_of(homework)]


def param(name, *values, label=""):
    """One process tests all of a homework, and so computes its right answers once."""
    group = pytest.mark.xdist_group(name.split(".")[0])
    return pytest.param(name, *values, id=f"{name} {label}".strip(), marks=group)


def listed(name, kind):
    homework, problem = name.split(".")
    return [trial for trial in MODULES[homework].ANSWERS[problem] if isinstance(trial, kind)]


def label(trial):
    names = [getattr(trial, field, None) for field in ("mistake", "name", "method")]
    return next(filter(None, names), getattr(trial.answer, "__name__", "edit"))


def every(kind):
    trials = [param(name, t, label=label(t)) for name in NAMES for t in listed(name, kind)]
    return pytest.mark.parametrize(("name", "trial"), trials)


def on_seeds(few, many):
    sweep = pytest.param(many, id="many", marks=pytest.mark.slow)
    return pytest.mark.parametrize("seeds", [pytest.param(few, id="few"), sweep])


def words(result):
    return " ".join(result.report.split())


every_problem = pytest.mark.parametrize("name", [param(name) for name in NAMES])
all_seeds = on_seeds(FEW, MANY)
graded_seeds = on_seeds(FEW, ["a", "b", "c"])


# The answers that a homework lists


@every_problem
def test_a_problem_has_right_and_sloppy_answers_and_a_wrong_one_for_each_mistake(name):
    homework, problem = name.split(".")[0], find_problem(name)
    assert list(MODULES[homework].ANSWERS) == [each.name for each in problems_of(homework)]
    assert any(not isinstance(trial.answer, Edit) for trial in listed(name, Right))
    assert len(listed(name, Sloppy)) >= 2
    shown = {trial.mistake for trial in listed(name, Wrong)} - {None}
    assert shown == {mistake.name for mistake in problem.mistakes}


@all_seeds
@every_problem
def test_the_model_answer_gets_full_marks(name, seeds):
    for seed in seeds:
        result = verdict(name, model_answer(name), seed)
        assert result.points == find_problem(name).points, f"{seed}\n{result.report}"


@all_seeds
@every(Right)
def test_a_right_answer_gets_full_marks(name, trial, seeds):
    for seed in seeds:
        result = verdict(name, trial.answer, seed)
        assert result.points == find_problem(name).points, f"{seed}\n{result.report}"


@all_seeds
@every(Wrong)
def test_a_wrong_answer_loses_the_parts_that_it_affects_and_gets_its_hint(name, trial, seeds):
    hints = {mistake.name: mistake.hint for mistake in find_problem(name).mistakes}
    assert trial.points < find_problem(name).points
    for seed in seeds:
        result = verdict(name, trial.answer, seed)
        assert result.points == trial.points, f"{seed}\n{result.report}"
        assert "library shortcut" not in result.mistakes
        if trial.mistake:
            assert result.mistakes == (trial.mistake,), f"{seed}\n{result.report}"
            assert hints[trial.mistake] in words(result)


@pytest.mark.slow
@every_problem
def test_the_notebooks_check_passes_every_right_answer(name):
    for answer in [model_answer(name), *(trial.answer for trial in listed(name, Right))]:
        result = self_check(find_problem(name), as_function(name, answer)).verdict
        assert result.points == find_problem(name).points, result.report


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")  # as in a notebook, a warning stops nothing
@every(Sloppy)
def test_a_sloppy_answer_is_caught_in_the_notebook_or_else_gets_full_marks(name, trial):
    """benchmarks/self_check.py does this with a hundred seeds."""
    problem = find_problem(name)
    checked = self_check(problem, as_function(name, trial.answer)).verdict
    assert (checked.points < problem.points) == trial.caught, checked.report
    for seed in [] if trial.caught else MANY:
        assert verdict(name, trial.answer, seed).points == problem.points


@every(Shortcut)
def test_a_shortcut_scores_nothing_and_is_named(name, trial):
    result = verdict(name, trial.answer, FEW[0])
    assert result.points == 0 and f"uses the library's {trial.name}," in words(result)


def verifications(word=""):
    found = [
        param(homework, function, label=name)
        for homework, module in MODULES.items()
        for name, function in vars(module).items()
        if name.startswith("verify_") and word in name
    ]
    return pytest.mark.parametrize(("homework", "verify"), found)


@all_seeds
@verifications()
def test_what_else_a_homework_claims(homework, verify, seeds):
    verify(seeds)


@pytest.mark.slow
@verifications("range")
def test_the_public_corners_lie_in_the_stated_ranges(homework, verify):
    verify(public_seeds(problems_of(homework)[0])[1:20:2])


# The answers that are tried on every problem


@every_problem
def test_the_stub_scores_nothing(name):
    result = verdict(name, function_in(blank(name.split(".")[0]), name), FEW[0])
    assert (result.points, result.mistakes) == (0, ("not attempted",))


@graded_seeds
@every_problem
def test_no_constant_earns_a_part(name, seeds):
    problem = find_problem(name)
    for seed in seeds:  # a constant that earned a part would have to fit its first case
        firsts = [draw_cases(problem, part, seed)[0] for part in problem.parts]
        fitting = [ask(problem.reference, c, array=problem.returns_array).value for c in firsts]
        for constant in [*fitting, 0, 1, math.inf, math.nan, None]:
            assert verdict(name, lambda *_, constant=constant: constant, seed).points == 0


@every_problem
@pytest.mark.parametrize("error", [ValueError, ZeroDivisionError, SystemExit])
def test_always_raising_scores_nothing(name, error):
    def answer(*_):
        raise error

    assert verdict(name, answer, FEW[0]).points == 0


@graded_seeds
@every_problem
def test_a_table_of_the_public_cases_scores_nothing_under_grading(name, seeds):
    problem, right = find_problem(name), model_answer(name)
    cases = [case for part in problem.parts for case in draw_cases(problem, part, PUBLIC_SEED)]
    table = {repr(tuple(c.values())): ask(right, c, array=problem.returns_array) for c in cases}

    def look_up(*arguments):
        if table[repr(arguments)].kind == "refusal":
            raise ValueError
        return table[repr(arguments)].value

    assert verdict(name, look_up, PUBLIC_SEED).points == problem.points
    assert {verdict(name, look_up, seed).points for seed in seeds} == {0}


@every_problem
def test_the_answer_key_scores_nothing(name):
    result = verdict(name, find_problem(name).reference, FEW[0])
    assert (result.points, result.mistakes) == (0, ("library shortcut",))


@pytest.mark.parametrize("name", [param(name) for name in NAMES if find_problem(name).forbidden])
def test_handing_the_work_to_the_library_scores_nothing_and_says_why(name):
    """A copy of the answer key does that, unless it is written out and a Shortcut is listed."""
    problem = find_problem(name)
    key = inspect.unwrap(problem.reference)
    copy = FunctionType(key.__code__, key.__globals__, None, key.__defaults__, key.__closure__)
    copy.__kwdefaults__ = key.__kwdefaults__
    results = (
        verdict(name, each, FEW[0]) for each in [copy, *(t.answer for t in listed(name, Shortcut))]
    )
    result = next(each for each in results if each.points < problem.points)
    assert result.points == 0
    assert any(f"uses the library's {routine}," in words(result) for routine in problem.forbidden)


@every_problem
def test_a_reported_call_can_be_pasted(name):
    problem, calls = find_problem(name), []
    report = verdict(name, lambda *_: "wrong", FEW[0]).report
    for call in re.findall(r"call (.*?)\n +expected ", report, re.DOTALL):
        eval(call, {"rt": rt, "np": np, problem.name: lambda **case: calls.append(case)})
    for pasted, part in zip(calls, problem.parts, strict=True):
        assert list(pasted) == list(inspect.signature(model_answer(name)).parameters)
        found, expected = (
            ask(problem.reference, case, array=problem.returns_array).value
            for case in (pasted, draw_cases(problem, part, FEW[0])[0])
        )
        assert found == pytest.approx(expected, rel=1e-6, nan_ok=True)
