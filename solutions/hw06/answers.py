"""The right and wrong answers that prove Homework 6 fair."""

import itertools
import math
import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import integrate, stats

import risktheory as rt
from exercises.hw06.cases import fit_pareto, lowest_retention
from risktheory.course import Refusal
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict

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


def pareto_on_a_grid(claims, deductible, points=1000):
    scales = np.geomspace(0.9, 110, points)
    shapes, likelihood = profile(claims, deductible, scales)
    if (best := likelihood.argmax()) == points - 1:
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


# Each mistake is made as a student would make it, by an edit to the model answer.
EXCESS = "claims[claims > level] - level"
QUANTILES = "stats.gamma.ppf([outside, 1 - outside], k) / k"
FIT = "    return best_shape(scale), scale - deductible"
MOMENTS = """    shape = 2 * excesses.var() / (excesses.var() - excesses.mean() ** 2)
    return shape, excesses.mean() * (shape - 1) - deductible"""
SEARCH = "optimize.brentq(overspend, 0, limit)"
BELOW = "np.clip(capped - bottom, 0, top - bottom).mean()"
MIDPOINTS = """max(min(top, threshold) - bottom, 0) * np.mean(
        claims[:, None] > np.linspace(bottom, min(top, threshold), 161)[1::2])"""
SHARE = "np.mean(claims > threshold)"

ANSWERS = {
    "mean_excess": [
        Right(excess_from_sums),
        Wrong(Edit(" - level", ""), 0, "threshold not subtracted"),
        Wrong(Edit(EXCESS, "np.maximum(claims - level, 0)"), 0, "divided by all claims"),
        Wrong(Edit("claims > level", "claims >= level"), 7, "claims at the threshold counted"),
        Wrong(Edit(">= claims.max()", "> claims.max()"), 8),
        Shortcut(lambda claims, levels: rt.Empirical(claims).mean_excess(levels), "mean_excess"),
        Sloppy(
            Edit(f"np.mean({EXCESS})", f"np.mean({EXCESS}).round(3)"), "results to three decimals"
        ),
        Sloppy(Edit("claims > level", "claims > level + 0.02"), "claims within 0.02 taken as ties"),
        Sloppy(
            Edit(EXCESS, "claims[claims.astype(np.float32) > level] - level"),
            "claims compared in single precision",
        ),
    ],
    "hill_interval": [
        Right(hill_by_chi_squared),
        Wrong(Edit("falling[k]", "falling[k - 1]"), 0, "threshold one claim too high"),
        Wrong(Edit("1 / np.log", "np.log"), 0, "reciprocal of the shape"),
        Wrong(
            Edit(QUANTILES, "stats.norm.ppf([outside, 1-outside], 1, k**-0.5)"),
            0,
            "normal approximation",
        ),
        Wrong(Edit("(1 - confidence) / 2", "1 - confidence"), 0, "one-sided quantiles"),
        Wrong(Edit("(1 - confidence) / 2", "0.025"), 8),
        Wrong(Edit("falling[:k]", "claims[claims > falling[k]]"), 12),
        Shortcut(lambda claims, k, _: rt.tails.hill(claims, k).shape, "hill"),
        Sloppy(
            Edit(QUANTILES, QUANTILES.replace(" / k", ".round(3) / k")),
            "quantiles to three decimals",
        ),
        Sloppy(
            Edit("falling[k]).mean()", "falling[k]).mean().round(4)"),
            "the mean logarithm to four decimals",
            caught=False,
        ),
        Sloppy(Edit("falling[k]", "(falling[k] + 1e-5)"), "0.00001 added to the divisor"),
    ],
    "fit_pareto": [
        Right(pareto_on_a_grid),
        Right(pareto_by_scipy),
        Wrong(Edit("scale - deductible", "scale"), 14, "scale of the excesses"),
        Wrong(
            Edit("    excesses =", "    deductible = 0\n    excesses ="), 14, "deductible ignored"
        ),
        Wrong(Edit(FIT, MOMENTS), 0, "method of moments"),
        Wrong(Edit("raise ValueError(", "return best_shape(1000), 1000  # "), 16),
        Sloppy(partial(pareto_on_a_grid, points=250), "a grid of 250 scales"),
        Sloppy(partial(pareto_on_a_grid, points=330), "a grid of 330 scales"),
        Sloppy(
            Edit("optimize.brentq(slope, 0.1, 1000)", "optimize.fsolve(slope, 10)[0]"),
            "fsolve from 10",
        ),
    ],
    "layer_cost": [
        Right(layer_piece_by_piece),
        Wrong(Edit(SHARE, "1"), 0, "every claim taken as large"),
        Wrong(Edit(SHARE, "np.mean(claims >= threshold)"), 13, "claims at the threshold counted"),
        Wrong(
            Edit(
                "    capped =",
                "    return np.clip(claims - bottom, 0, top - bottom).mean()\n    capped =",
            ),
            0,
            "past claims only",
        ),
        Wrong(Edit("shape == 1", "False"), 15),
        Wrong(Edit("below + ", ""), 13),
        Sloppy(Edit(BELOW, MIDPOINTS), "80 midpoints below the threshold"),
        Sloppy(
            Edit(
                "max(top / threshold, 1)",
                "max((min(top, 1e15) if shape > 1 else top) / threshold, 1)",
            ),
            "10¹⁵ for infinity",
        ),
        Sloppy(Edit(SHARE, f"{SHARE}.round(3)"), "the share to three decimals"),
    ],
    "lowest_retention": [
        Right(retention_by_library_and_bisection),
        Wrong(Edit("0.9)[0]", "0.9)[1]"), 0, "estimate for the end"),
        Wrong(Edit("0.9)[0]", "0.9)[2]"), 0, "the wrong end"),
        Wrong(Edit("1.25 * ", ""), 0, "loading left out"),
        Wrong(Edit("0 if overspend(0) <= 0 else ", ""), 16),
        Wrong(Edit("0.9)", "0.95)"), 0),
        Sloppy(
            Edit(SEARCH, "optimize.fsolve(lambda m: overspend(m[0]), threshold)"),
            "fsolve from the threshold",
            caught=False,
        ),
        Sloppy(Edit("0.9)[0]", "0.9)[0].round(2)"), "the shape to two decimals"),
        Sloppy(
            Edit(SEARCH, "optimize.bisect(overspend, 0, limit, xtol=0.1)"),
            "bisection to within 0.1",
        ),
    ],
}


def verify_a_slip_costs_the_same_where_numpy_only_warns(seeds):
    """The tests turn warnings into errors, but a student's kernel does not."""
    for name, trials in ANSWERS.items():
        for slip in (each for each in trials if isinstance(each, Wrong) and not each.mistake):
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                points = {verdict(f"hw06.{name}", slip.answer, seed).points for seed in seeds}
            assert points == {slip.points}, slip


def verify_the_share_above_the_bottom_is_not_taken_for_every_claim(seeds):
    for seed in [*seeds, "public", "public corner 1", "public round 2"]:
        result = verdict("hw06.layer_cost", Edit(SHARE, "np.mean(claims > bottom)"), seed)
        assert result.points == 0 and "every claim taken as large" not in result.mistakes


def verify_too_low_a_price_is_told_at_most_a_possible_cause(seeds):
    for edit in (Edit("1.25", "0.25"), Edit("1.25 * claim_rate", "1.25")):
        results = [verdict("hw06.lowest_retention", edit, seed) for seed in [*seeds, "public"]]
        hinted = [" ".join(result.report.split()) for result in results if result.mistakes]
        assert hinted and all("too cheap. One cause" in text for text in hinted)


def cases(name, seeds):
    return cases_of(f"hw06.{name}", seeds)


def verify_cases_lie_in_the_stated_ranges(seeds):
    for case in (case for name in ANSWERS for case in cases(name, seeds)):
        assert 30 <= case["claims"].size <= 150
        assert case["claims"].min() > case.get("deductible", 0)
    for case in cases("mean_excess", seeds):
        assert 2 <= case["thresholds"].size <= 4 and case["thresholds"].min() >= 0
    for case in cases("hill_interval", seeds):
        assert 3 <= case["k"] < case["claims"].size and 0.8 <= case["confidence"] <= 0.99
    for case in cases("layer_cost", seeds):
        assert 0.7 <= case["shape"] <= 3 and 0 <= case["bottom"] < case["top"]
        assert case["threshold"] < case["claims"].max()
    for case in cases("lowest_retention", seeds):
        claims, k, _, limit, _ = case.values()
        assert 10 <= k <= 25 and claims.max() < limit
        assert np.sum(claims == np.sort(claims)[-k - 1]) == 1
        retention = lowest_retention(**case)
        assert retention == 0 or 0.1 <= retention <= limit / 2


def verify_a_pareto_likelihood_has_one_peak_in_the_stated_range_or_none(seeds):
    for case in cases("fit_pareto", seeds):
        claims, deductible = case.values()
        rising = np.diff(profile(claims, deductible, np.geomspace(0.01, 1e4, 100))[1]) > 0
        try:
            shape, scale = fit_pareto(**case)
        except Refusal:
            assert rising.all()
        else:
            assert np.count_nonzero(np.diff(rising)) == 1
            assert 0.8 <= shape <= 4 and scale >= case["deductible"]
            assert 1 <= scale + case["deductible"] <= 100
