"""What holds for every problem of every homework, and what a student sees of check."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import risktheory as rt
from risktheory.course import check
from risktheory.course._answers import ask
from risktheory.course._homework import PROBLEMS
from risktheory.course._problem import PUBLIC_SEED
from tests.course.notebooks import blank, function, verdict

every_problem = pytest.mark.parametrize("name", PROBLEMS)
SEEDS = ["a", "b", "c"]


@every_problem
def test_the_stub_scores_nothing(name):
    result = verdict(name, function(name, blank(name.split(".")[0])), "a")
    assert (result.points, result.mistakes) == (0, ("not attempted",))


@every_problem
def test_no_constant_earns_a_part(name):
    problem = PROBLEMS[name]
    for seed in SEEDS:  # a constant that earned a part would have to fit its first case
        fitting = [problem.reference(**problem.cases(part, seed)[0]) for part in problem.parts]
        for constant in [*fitting, 0, 1, math.inf, math.nan, None]:
            assert verdict(name, lambda *_, constant=constant: constant, seed).points == 0


@every_problem
@pytest.mark.parametrize("error", [ValueError, ZeroDivisionError, SystemExit])
def test_always_raising_scores_nothing(name, error):
    def answer(*_):
        raise error

    assert verdict(name, answer, "a").points == 0


@every_problem
def test_a_table_of_the_public_cases_scores_nothing_under_grading(name):
    problem, right = PROBLEMS[name], function(name)
    cases = [case for part in problem.parts for case in problem.cases(part, PUBLIC_SEED)]
    table = {repr(tuple(case.values())): ask(right, case) for case in cases}

    def look_up(*arguments):
        if table[repr(arguments)].kind == "refusal":
            raise ValueError
        return table[repr(arguments)].value

    assert verdict(name, look_up, PUBLIC_SEED).points == problem.points
    assert [verdict(name, look_up, seed).points for seed in SEEDS] == [0, 0, 0]


@every_problem
def test_the_library_shortcut_scores_nothing_and_says_why(name):
    problem = PROBLEMS[name]
    result = verdict(name, problem.reference, "a")
    assert result.points == 0
    assert f"uses the library's {next(iter(problem.shortcuts.values()))}" in result.report


def test_a_shortcut_is_seen_through_an_alias_and_a_try_block():
    alias, own = rt.CramerLundberg.cramer_lundberg_constant, function("hw04.cramer_lundberg")

    def answer(u, claims, lam, c):
        try:
            return alias(rt.CramerLundberg(claims, claim_rate=lam, premium_rate=c))
        except Exception:
            return own(u, claims, lam, c)

    assert verdict("hw04.cramer_lundberg", answer, "a").mistakes == ("library shortcut",)


def test_the_library_works_again_after_an_interrupted_check():
    def interrupted(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check("hw04.adjustment_coefficient", interrupted)
    model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, premium_rate=2)
    assert model.adjustment_coefficient() == pytest.approx(1 - 1 / 2)


@pytest.mark.parametrize(
    "half", [0.5, np.float32(0.5), np.array(0.5), [0.5], 0.5 + 0j, Fraction(1, 2), Decimal("0.5")]
)
def test_any_single_real_number_is_an_answer(half):
    assert ask(lambda: half, {}).value == 0.5


@pytest.mark.parametrize("other", [None, True, "0.5", [0.5, 0.5], [], 1j, (1, [2]), math.sin])
def test_anything_else_is_not(other):
    assert "not a single real number" in ask(lambda: other, {}).text


def test_success_goes_to_stdout_and_failure_to_stderr(capsys):
    assert check("hw04.de_vylder", function("hw04.de_vylder")) is None
    out, err = capsys.readouterr()
    assert out.startswith("de_vylder: 15 of 15 points") and not err
    check("hw04.de_vylder", lambda *_: 0.25)
    out, err = capsys.readouterr()
    assert err.startswith("de_vylder: 0 of 15 points") and not out


@every_problem
def test_a_reported_call_can_be_pasted_and_gives_the_expected_value(name):
    report = verdict(name, lambda *_: -1, "a").report
    shown = re.findall(r"call (.*?)\n +expected +(\S+)[^\n]*\n +got +-1", report, re.DOTALL)
    assert len(shown) == len(PROBLEMS[name].parts)
    for call, expected in shown:
        value = eval(call, {"rt": rt, "np": np, PROBLEMS[name].name: function(name)})
        assert value == pytest.approx(float(expected), rel=1e-4)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match=r"no problem 'hw04\.vylder'.*hw04\.de_vylder"):
        check("hw04.vylder", print)
    with pytest.raises(TypeError, match=r"de_vylder must be a function, but it is 0\.3"):
        check("hw04.de_vylder", 0.3)


def test_unconfigured_nbgrader_gets_an_error_and_not_full_marks(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    with pytest.raises(RuntimeError, match="configure"):
        check("hw04.de_vylder", function("hw04.de_vylder"))
