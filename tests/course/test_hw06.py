"""Homework 6 is fair: right answers always get full marks, and wrong ones never do."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import risktheory as rt
from risktheory.course._checking.problem import Refusal
from risktheory.course._homework import find_problem, problems_of
from tests.course import fairness
from tests.course.fairness import SEEDS
from tests.course.notebooks import function, verdict

# Right answers that share no code with the model answers, and are as crude as the text allows.


def excess_from_sums(claims, thresholds):
    above = (claims[:, None] > thresholds).sum(axis=0)
    if not above.all():
        raise ValueError
    return pd.Series(np.maximum(claims[:, None] - thresholds, 0).sum(axis=0) / above)


def hill_by_chi_squared(claims, k, confidence):
    claims.sort()
    total = sum(math.log(y) - math.log(claims[-k - 1]) for y in claims[-k:])
    lower, upper = stats.chi2.interval(confidence, 2 * k)
    return [lower / (2 * total), k / total, upper / (2 * total)]


def profile(claims, deductible, scales):
    shapes = 1 / np.log1p((claims - deductible) / scales[:, None]).mean(axis=1)
    return shapes, np.log(shapes / scales) - 1 / shapes


def pareto_on_a_grid(claims, deductible):
    scales = np.geomspace(0.9, 110, 1000)
    shapes, likelihood = profile(claims, deductible, scales)
    if (best := likelihood.argmax()) == 999:
        raise ValueError
    return shapes[best], scales[best] - deductible


def pareto_by_scipy(claims, deductible):
    excesses = claims - deductible
    if excesses.std() < excesses.mean():
        raise ValueError
    shape, _, scale = stats.lomax.fit(excesses, floc=0)
    return shape, scale - deductible


def layer_piece_by_piece(claims, threshold, shape, bottom, top):
    if top == math.inf and shape <= 1:
        return math.inf
    steps = sorted({bottom, top, *(y for y in [*claims, threshold] if bottom < y < top)})
    return sum(
        (b - a) * np.mean(claims > a)
        if b <= threshold
        else np.mean(claims > threshold)
        * integrate.quad(lambda y: (threshold / y) ** shape, a, b)[0]
        for a, b in itertools.pairwise(steps)
    )


def retention_by_library_and_bisection(claims, k, claim_rate, limit, budget):
    ks, _, lower, _ = rt.tails.hill_plot(claims, confidence=0.9)
    threshold = sorted(claims, reverse=True)[k]
    tail = rt.Pareto(shape=lower[ks == k][0] * 1.0001, scale=threshold)  # as Problem 2 allows
    law = rt.tails.splice(claims, tail, above=threshold)
    low, high, whole = 0, limit, law.limited_mean(limit)
    while high - low > 5e-4 + 1e-4 * low:
        middle = (low + high) / 2
        cost = 0.999 * (whole - law.limited_mean(middle))  # as Problem 4 allows
        affordable = 1.25 * claim_rate * cost <= budget
        low, high = (low, middle) if affordable else (middle, high)
    return high


RIGHT = [
    ("mean_excess", excess_from_sums),
    ("hill_interval", hill_by_chi_squared),
    ("fit_pareto", pareto_on_a_grid),
    ("fit_pareto", pareto_by_scipy),
    ("layer_cost", layer_piece_by_piece),
    ("lowest_retention", retention_by_library_and_bisection),
]

# Each mistake as a student would make it: an edit to the model answer, and the points left.
EXCESS = "claims[claims > level] - level"
QUANTILES = "stats.gamma.ppf([outside, 1 - outside], k) / k"
FIT = "    return best_shape(scale), scale - deductible"
MOMENTS = """    shape = 2 * excesses.var() / (excesses.var() - excesses.mean() ** 2)
    return shape, excesses.mean() * (shape - 1) - deductible"""
SHARE = "np.mean(claims > threshold)"
MISTAKES = {
    "mean_excess": {
        "threshold not subtracted": (" - level", "", 0),
        "divided by all claims": (EXCESS, "np.maximum(claims - level, 0)", 0),
        "claims at the threshold counted": ("claims > level", "claims >= level", 7),
    },
    "hill_interval": {
        "threshold one claim too high": ("falling[k]", "falling[k - 1]", 0),
        "reciprocal of the shape": ("1 / np.log", "np.log", 0),
        "normal approximation": (QUANTILES, "stats.norm.ppf([outside, 1-outside], 1, k**-0.5)", 0),
        "one-sided quantiles": ("(1 - confidence) / 2", "1 - confidence", 0),
    },
    "fit_pareto": {
        "scale of the excesses": ("scale - deductible", "scale", 14),
        "deductible ignored": ("    excesses =", "    deductible = 0\n    excesses =", 14),
        "method of moments": (FIT, MOMENTS, 0),
    },
    "layer_cost": {
        "every claim taken as large": (SHARE, "1", 0),
        "claims at the threshold counted": (SHARE, "np.mean(claims >= threshold)", 13),
        "past claims only": (
            "    capped =",
            "    return np.clip(claims - bottom, 0, top - bottom).mean()\n    capped =",
            0,
        ),
    },
    "lowest_retention": {
        "estimate for the end": ("0.9)[0]", "0.9)[1]", 0),
        "the wrong end": ("0.9)[0]", "0.9)[2]", 0),
        "loading left out": ("1.25 * ", "", 0),
    },
}

test_right_answers_get_full_marks = fairness.right_answers("hw06", RIGHT)
test_each_mistake_loses_points_and_gets_its_hint = fairness.mistakes("hw06", MISTAKES)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "edit", "points"),
    [
        ("mean_excess", (">= claims.max()", "> claims.max()"), 8),
        ("hill_interval", ("(1 - confidence) / 2", "0.025"), 8),
        ("hill_interval", ("falling[:k]", "claims[claims > falling[k]]"), 12),
        ("fit_pareto", ("raise ValueError(", "return best_shape(1000), 1000  # "), 16),
        ("layer_cost", ("shape == 1", "False"), 15),
        ("layer_cost", ("below + ", ""), 13),
        ("lowest_retention", ("0 if overspend(0) <= 0 else ", ""), 16),
        ("lowest_retention", ("0.9)", "0.95)"), 0),
    ],
)
def test_a_slip_loses_only_the_parts_that_it_affects(name, edit, points):
    answer = function(f"hw06.{name}", edit=edit)
    assert {verdict(f"hw06.{name}", answer, seed).points for seed in SEEDS} == {points}


def cases(name):
    problem = find_problem(f"hw06.{name}")
    return [case for seed in SEEDS for part in problem.parts for case in problem.cases(part, seed)]


def test_cases_lie_in_the_ranges_that_the_text_states():
    for case in (case for problem in problems_of("hw06") for case in cases(problem.name)):
        assert 30 <= case["claims"].size <= 150
        assert case["claims"].min() > case.get("deductible", 0)
    for case in cases("mean_excess"):
        assert 2 <= case["thresholds"].size <= 4 and case["thresholds"].min() >= 0
    for case in cases("hill_interval"):
        assert 3 <= case["k"] < case["claims"].size and 0.8 <= case["confidence"] <= 0.99
    for case in cases("layer_cost"):
        assert 0.7 <= case["shape"] <= 3 and 0 <= case["bottom"] < case["top"]
        assert case["threshold"] < case["claims"].max()
    for case in cases("lowest_retention"):
        claims, k, _, limit, _ = case.values()
        assert 10 <= k <= 25 and claims.max() < limit
        assert np.sum(claims == np.sort(claims)[-k - 1]) == 1
        retention = find_problem("hw06.lowest_retention").reference(**case)
        assert retention == 0 or 0.1 <= retention <= limit / 2


def test_a_pareto_likelihood_has_one_peak_in_the_stated_range_or_none():
    for case in cases("fit_pareto"):
        rising = np.diff(profile(*case.values(), np.geomspace(0.01, 1e4, 100))[1]) > 0
        try:
            shape, scale = find_problem("hw06.fit_pareto").reference(**case)
        except Refusal:
            assert rising.all()
        else:
            assert np.count_nonzero(np.diff(rising)) == 1
            assert 0.8 <= shape <= 4 and scale >= case["deductible"]
            assert 1 <= scale + case["deductible"] <= 100
