"""What a student sees of check, and what the author of a faulty problem is told."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from risktheory.course import check
from risktheory.course._checking.answers import answer_part, ask
from risktheory.course._checking.judge import judge
from risktheory.course._checking.problem import Part, Problem, simulation_slack
from solutions.fairness import model_answer


@pytest.mark.parametrize(
    "half", [0.5, np.float32(0.5), np.array(0.5), [0.5], 0.5 + 0j, Fraction(1, 2), Decimal("0.5")]
)
def test_any_single_real_number_is_an_answer(half):
    assert ask(lambda: half, {}).value == 0.5


@pytest.mark.parametrize("other", [None, True, "0.5", [0.5, 0.5], [], 1j, (1, [2]), math.sin])
def test_anything_else_is_not(other):
    assert "not a single real number" in ask(lambda: other, {}).text


def test_success_goes_to_stdout_and_failure_to_stderr(capsys):
    assert check("hw04.de_vylder", model_answer("hw04.de_vylder")) is None
    out, err = capsys.readouterr()
    assert out.startswith("de_vylder: 15 of 15 points") and not err
    check("hw04.de_vylder", lambda *_: 0.25)
    out, err = capsys.readouterr()
    assert err.startswith("de_vylder: 0 of 15 points") and not out


def report_on(answer, **settings):
    part = Part("all", 1, lambda _: [{"x": 1.0}])
    problem = Problem(name="f", tolerance=0.01, parts=[part], **settings)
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
        check("hw04.de_vylder", model_answer("hw04.de_vylder"))


ONE_PART = [Part("all", 1, lambda _: [{"x": 1.0}])]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"parts": []}, "f needs at least one part"),
        ({"parts": ONE_PART * 2}, "a different title for each"),
        ({"tolerance": -1}, "the tolerance of f must not be negative"),
        ({"forbidden": "Compound"}, r"write \['Compound'\]"),
        ({"forbidden": ["ruin.reny"]}, "f forbids 'ruin.reny', but the library has no such"),
        ({"parts": [Part("all", 1, lambda _: [])]}, "at least one dictionary"),
        ({"parts": [Part("all", 1, lambda _: {"x": 1.0})]}, "must draw a list"),
    ],
)
def test_a_faulty_problem_gets_a_clear_error(settings, message):
    sound = {"name": "f", "reference": abs, "tolerance": 0.01, "parts": ONE_PART}
    with pytest.raises((ValueError, TypeError), match=message):
        problem = Problem(**sound | settings)
        answer_part(problem, problem.parts[0], "a", abs)


def test_a_part_is_worth_whole_points():
    with pytest.raises(ValueError, match="the points of the part 'all' must be a whole number"):
        Part("all", 0, list)
