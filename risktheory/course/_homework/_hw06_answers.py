"""The right answers to Homework 6, and the wrong ones that its hints explain."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

import risktheory as rt
from risktheory._arguments import Array, Values
from risktheory.course._checking.problem import Case, Refusal

LOADING, CONFIDENCE = 0.25, 0.9  # the reinsurer's, in Problem 5


def mean_excess(claims: Array, thresholds: Array) -> Values:
    if thresholds.max() >= claims.max():
        raise Refusal
    return rt.tails.mean_excess(claims, thresholds)


def hill_interval(claims: Array, k: int, confidence: float) -> Array:
    _, shapes, lower, upper = rt.tails.hill_plot(np.sort(claims)[-k - 1 :], confidence=confidence)
    return np.array([lower[-1], shapes[-1], upper[-1]])


def threshold_too_high(claims: Array, k: int, confidence: float) -> Array:
    largest = np.sort(claims)[-k:]
    return hill_interval(np.r_[largest[0], largest], k, confidence)


def normal_interval(claims: Array, k: int, confidence: float) -> Array:
    half_width = ndtri((1 + confidence) / 2) / math.sqrt(k)
    return rt.tails.hill(claims, k).shape * (1 + half_width * np.array([-1, 0, 1]))


def fit_pareto(
    claims: Array, deductible: float, method: Literal["mle", "moments"] = "mle"
) -> Array:
    try:
        law = rt.tails.fit(claims - deductible, "pareto", method=method)
    except ValueError as error:
        raise Refusal from error
    assert isinstance(law, rt.Pareto)
    return np.array([law.shape, law.scale - deductible])


def _heavy_law(claims: Array, threshold: float, shape: float) -> rt.Distribution:
    return rt.tails.splice(claims, rt.Pareto(shape=shape, scale=threshold), above=threshold)


def layer_mean(law: rt.Distribution, bottom: float, top: float) -> float:
    return float(
        (law.mean() if top == math.inf else law.limited_mean(top)) - law.limited_mean(bottom)
    )


def layer_cost(claims: Array, threshold: float, shape: float, bottom: float, top: float) -> float:
    return layer_mean(_heavy_law(claims, threshold, shape), bottom, top)


def with_share(share: Callable[[Array, float], float]) -> Callable[..., float]:
    """Return the cost of a layer when `share` of the claims are taken to exceed the threshold."""

    def cost(claims: Array, threshold: float, shape: float, bottom: float, top: float) -> float:
        law = _heavy_law(claims, threshold, shape)
        below = layer_mean(law, min(bottom, threshold), min(top, threshold))
        above = layer_mean(law, max(bottom, threshold), max(top, threshold))
        return below + above * share(claims, threshold) / float(law.sf(threshold))

    return cost


def lowest_retention(
    claims: Array,
    k: int,
    claim_rate: float,
    limit: float,
    budget: float,
    *,
    end: int = 0,
    loading: float = LOADING,
) -> float:
    """`end` picks the shape from the lower end, the estimate and the upper end."""
    law = _heavy_law(claims, np.sort(claims)[-k - 1], hill_interval(claims, k, CONFIDENCE)[end])
    kept = law.limited_mean(limit) - budget / ((1 + loading) * claim_rate)
    return 0.0 if kept <= 0 else brentq(lambda m: law.limited_mean(m) - kept, 0, limit, rtol=1e-6)


def equally_dear(case: Case, given: float, right: float) -> bool:
    """A low retention moves a long way for the error that Problem 4 allows in a premium."""
    if not (0 < given < case["limit"] and right > 0):
        return False
    claims, k = case["claims"], case["k"]
    law = _heavy_law(claims, np.sort(claims)[-k - 1], hill_interval(claims, k, CONFIDENCE)[0])
    return math.isclose(*(layer_mean(law, m, case["limit"]) for m in (given, right)), rel_tol=2e-3)
