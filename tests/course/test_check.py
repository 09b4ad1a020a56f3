"""What holds for every problem of every homework, and what a student sees of check."""

import inspect
import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import risktheory as rt
from risktheory.course import check
from risktheory.course._checking.answers import answer_part, ask
from risktheory.course._checking.judge import judge
from risktheory.course._checking.problem import PUBLIC_SEED, Part, Problem, simulation_slack
from risktheory.course._homework import HOMEWORK, problems_of
from tests.course.notebooks import blank, function, verdict

PROBLEMS = {f"{each}.{problem.name}": problem for each in HOMEWORK for problem in problems_of(each)}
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
        firsts = [problem.cases(part, seed)[0] for part in problem.parts]
        fitting = [ask(problem.reference, c, array=problem.returns_array).value for c in firsts]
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
    table = {repr(tuple(c.values())): ask(right, c, array=problem.returns_array) for c in cases}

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
    report = " ".join(result.report.split())
    assert any(f"uses the library's {routine}," in report for routine in problem.shortcuts.values())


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
def test_a_reported_call_can_be_pasted(name):
    problem, calls = PROBLEMS[name], []
    report = verdict(name, lambda *_: "wrong", "a").report
    for call in re.findall(r"call (.*?)\n +expected ", report, re.DOTALL):
        eval(call, {"rt": rt, "np": np, problem.name: lambda **case: calls.append(case)})
    for pasted, part in zip(calls, problem.parts, strict=True):
        assert list(pasted) == list(inspect.signature(function(name)).parameters)
        found, expected = (
            ask(problem.reference, case, array=problem.returns_array).value
            for case in (pasted, problem.cases(part, "a")[0])
        )
        assert found == pytest.approx(expected, rel=1e-6, nan_ok=True)


def report_on(answer, **settings):
    part = Part("all", 1, lambda _: [{"x": 1.0}])
    problem = Problem(name="f", tolerance=0.01, parts=[part], mistakes=[], shortcuts={}, **settings)
    return judge(problem, "a", [answer_part(problem, part, "a", lambda _: answer)]).report


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        ((1, 2, math.inf), "1 of 1 points"),
        (np.array([[1.005], [2], [math.inf]]), "1 of 1 points"),
        ([1, 2.1, math.inf], "entry 1 is 2.1 and should be 2"),
        ([1, 2, 1e300], "entry 2 is 1e+300 and should be inf"),
        ([math.nan, 2, math.inf], "entry 0 is nan"),
        ([1, 2], "got [1, 2] (length 2)"),
        (np.eye(3), "not a list or array"),
    ],
)
def test_every_entry_of_an_array_must_be_right(answer, outcome):
    report = report_on(answer, reference=lambda x: [x, 2, math.inf], returns_array=True)
    report = " ".join(report.split())
    assert outcome in report and ("1 of 1 points" in report) == (outcome == "1 of 1 points")


def test_slack_allows_an_absolute_error():
    noisy = {"reference": lambda x: x, "slack": lambda _: 0.2}
    assert "1 of 1 points" in report_on(1.19, **noisy)
    assert "1 to within ±0.2" in report_on(1.21, **noisy)


@pytest.mark.parametrize(("p", "paths"), [(0.5, 100), (0.3, 10_000), (1e-3, 2000)])
def test_a_correct_simulation_almost_never_leaves_its_slack(p, paths):
    slack, hits = simulation_slack(p * (1 - p), 1, paths), stats.binom(paths, p)
    assert hits.cdf(paths * (p - slack)) + hits.sf(paths * (p + slack)) < 1e-8
    assert hits.sf(paths * (p + slack / 2)) > 1e-8  # nor is it needlessly wide


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match=r"no problem 'hw04\.vylder'.*hw04\.de_vylder"):
        check("hw04.vylder", print)
    with pytest.raises(TypeError, match=r"de_vylder must be a function, but it is 0\.3"):
        check("hw04.de_vylder", 0.3)


def test_unconfigured_nbgrader_gets_an_error_and_not_full_marks(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    with pytest.raises(RuntimeError, match="configure"):
        check("hw04.de_vylder", function("hw04.de_vylder"))
