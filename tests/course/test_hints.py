"""A slip in Python gets a hint about Python, and a mistake is named only if the evidence fits."""

import math

import pytest
from scipy import integrate, optimize

from risktheory.course import Mistake, Part, Problem, Refusal, check
from risktheory.course._checking import check as check_module
from risktheory.course._checking.answers import answer_part, ask
from risktheory.course._checking.judge import judge
from risktheory.course._checking.problem import draw_cases, public_seeds
from risktheory.course._checking.rounds import self_check
from risktheory.course._checking.slips import SLIPS
from solutions.fairness import Edit, verdict

DOUBLED = Mistake("doubled", lambda x: 2 * math.sqrt(x), "Halve it.")


def roots(*mistakes, **settings):
    part = Part("all", 1, lambda rng: [{"x": rng.uniform(2, 9)} for _ in range(4)], "Think.")
    return Problem(
        name="f",
        reference=lambda x: math.sqrt(x),
        tolerance=1e-6,
        parts=[part],
        mistakes=mistakes,
        **settings,
    )


def marked(problem, answer):
    return judge(problem, "a", [answer_part(problem, problem.parts[0], "a", answer)])


def unwritten_above_five(x):
    if x > 5:
        raise NotImplementedError
    return math.sqrt(x)


@pytest.mark.parametrize(
    ("answer", "slip"),
    [
        (lambda x: print(math.sqrt(x)), "no return"),
        (lambda x: optimize.root_scalar(lambda r: r * r - x, x0=1), "wrong kind of result"),
        (lambda x: optimize.minimize_scalar(lambda r: (r * r - x) ** 2), "wrong kind of result"),
        (lambda x: integrate.quad(math.exp, 0, x), "wrong kind of result"),
        (lambda x: f"{math.sqrt(x)}", "wrong kind of result"),
        (lambda x: round(math.sqrt(x), 3), "rounded"),
        (lambda x: float(f"{math.sqrt(x):.4g}"), "rounded"),
        (lambda x: sqrt(x), "unknown name"),  # noqa: F821
        (lambda x: math.root(x), "unknown name"),
        (lambda x, y: x, "wrong arguments"),
        (lambda x: (-x) ** 0.5, "complex number"),
        (lambda x: x ^ 0.5, "wrong type"),
        (lambda x: [][0], "programming error"),
        (unwritten_above_five, "unwritten function"),
    ],
)
def test_a_slip_gets_a_hint_about_the_slip(answer, slip):
    result = marked(roots(DOUBLED), answer)
    assert result.mistakes == (slip,) and "Think." not in result.report
    assert SLIPS[slip] in " ".join(result.report.split())


@pytest.mark.parametrize("answer", [lambda x: 0.0, lambda x: round(x, 2), lambda x: 1 / 0])
def test_other_wrong_answers_get_the_advice_of_the_part(answer):
    result = marked(roots(DOUBLED), answer)
    assert result.mistakes == () and "Think." in result.report


@pytest.mark.parametrize("instead", ["return print(", "return ValueError(", "return ("])
def test_returning_in_place_of_raising_is_told_to_raise(instead):
    edit = Edit("raise ValueError(", instead)
    assert verdict("hw04.de_vylder", edit, "a").mistakes == ("no error raised",)


def test_one_chance_match_among_many_wrong_numbers_is_no_evidence():
    parts = [Part("one", 1, lambda _: [{"x": 4}]), Part("more", 1, lambda _: [{"x": 9}, {"x": 25}])]
    problem = Problem(**vars(roots(DOUBLED)) | {"parts": parts})
    answers = [answer_part(problem, part, "a", lambda x: x) for part in parts]  # 4 is twice 2
    assert judge(problem, "a", answers).mistakes == ()


def test_a_whole_number_in_place_of_an_error_is_not_called_rounded():
    def reference(x):
        if x < 0:
            raise Refusal
        return x

    part = Part("all", 1, lambda _: [{"x": 3}, {"x": -2}], "Think.")
    problem = Problem(name="f", reference=reference, tolerance=0, parts=[part])
    assert "Think." in marked(problem, abs).report


def test_a_mistake_is_not_asserted_of_somebody_who_avoids_it_elsewhere():
    problem = roots(DOUBLED)
    largest = max(case["x"] for case in draw_cases(problem, problem.parts[0], "a"))

    def doubled_once(x):
        return math.sqrt(x) * (2 if x == largest else 1)

    assert marked(problem, DOUBLED.answer).mistakes == ("doubled",)
    assert marked(problem, doubled_once).mistakes == ()
    occasional = Mistake("doubled", DOUBLED.answer, "Halve it.", occasional=True)
    problem = Problem(**vars(problem) | {"mistakes": [occasional]})
    assert marked(problem, doubled_once).mistakes == ("doubled",)


@pytest.mark.parametrize(
    "signature",
    [
        "a, b, c",
        "x, *, y, z",
        "x, *, z, y",
        "*, x, y, z",
        "a, *, b, c",
        "a, *, z, b",
        "a, b, *, c, d=0",
    ],
)
def test_parameters_may_be_renamed_or_keyword_only(signature):
    names = [next(n for n in pair if n in signature) for pair in ("xa", "yb", "zc")]
    function = eval(f"lambda {signature}: 100 * {names[0]} + 10 * {names[1]} + {names[2]}")
    assert ask(function, {"x": 1, "y": 2, "z": 3}).value == 123


def test_the_self_check_finds_a_method_that_fails_in_one_corner():
    """One graded case in a thousand would lie there."""
    result = self_check(roots(rounds=20), lambda x: math.sqrt(min(x, 8.993)))
    assert result.verdict.points == 0 and result.fails_rarely


def test_public_cases_keep_to_their_range_and_crowd_its_ends():
    problem = roots()
    seeds = public_seeds(problem)
    xs = [case["x"] for seed in seeds for case in draw_cases(problem, problem.parts[0], seed)]
    assert len(set(seeds)) == problem.rounds and 2 < min(xs) < 2.001 and 8.999 < max(xs) < 9
    assert sum(5 < x < 6 for x in xs) > len(xs) / 20


def test_a_check_that_runs_out_of_time_says_so_and_prints_one_round(monkeypatch, capsys):
    monkeypatch.setattr(check_module, "find_problem", lambda _: roots())
    check("f", lambda x: print("Working") or math.sqrt(x))
    printed = capsys.readouterr().out
    assert printed.count("Working") == 4 and "all 800 cases right" in printed
    assert "time for only" not in printed
    monkeypatch.setattr(check_module, "TIME_LIMIT", 0)
    check("f", math.sqrt)
    assert "There was time for only 1 of the 200 rounds" in capsys.readouterr().out
