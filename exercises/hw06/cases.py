"""The cases of Homework 6, in the ranges that its notebook states."""

import math
from random import Random
from typing import Literal

import numpy as np
from scipy.optimize import brentq

import risktheory as rt
from risktheory.course import Refusal

from .. import draw
from ..draw import Array, Case

LOADING, CONFIDENCE = 0.25, 0.9  # the reinsurer's, in Problem 5

# The right answers by which cases are chosen


def hill_interval(claims: Array, k: int, confidence: float) -> Array:
    _, shapes, lower, upper = rt.tails.hill_plot(np.sort(claims)[-k - 1 :], confidence=confidence)
    return np.array([lower[-1], shapes[-1], upper[-1]])


def fit_pareto(
    claims: Array, deductible: float, method: Literal["mle", "moments"] = "mle"
) -> Array:
    try:
        law = rt.tails.fit(claims - deductible, "pareto", method=method)
    except ValueError as error:
        raise Refusal from error
    assert isinstance(law, rt.Pareto)
    return np.array([law.shape, law.scale - deductible])


def heavy_law(claims: Array, threshold: float, shape: float) -> rt.Distribution:
    return rt.tails.splice(claims, rt.Pareto(shape=shape, scale=threshold), above=threshold)


def layer_mean(law: rt.Distribution, bottom: float, top: float) -> float:
    return float(
        (law.mean() if top == math.inf else law.limited_mean(top)) - law.limited_mean(bottom)
    )


def priced_law(claims: Array, k: int, end: int = 0) -> rt.Distribution:
    """`end` picks the shape from the lower end, the estimate and the upper end."""
    return heavy_law(claims, np.sort(claims)[-k - 1], hill_interval(claims, k, CONFIDENCE)[end])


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
    law = priced_law(claims, k, end)
    kept = law.limited_mean(limit) - budget / ((1 + loading) * claim_rate)
    return 0.0 if kept <= 0 else brentq(lambda m: law.limited_mean(m) - kept, 0, limit, rtol=1e-6)


# The cases


def whole(rng: Random, low: int, high: int) -> int:
    return int(rng.uniform(low, high + 1))


def _claims(rng: Random, fewest: int = 30, most: int = 60) -> Array:
    """Pareto claims in no order. Each has its own slice of probability, so no two are equal."""
    count, shape, scale = whole(rng, fewest, most), rng.uniform(1.1, 2), rng.uniform(4, 12)
    tails = [(rank + rng.uniform(0.2, 0.8)) / count for rank in range(count)]
    tails.sort(key=lambda _: rng.random())
    return np.array([draw.short(scale * (tail ** (-1 / shape) - 1), digits=4) for tail in tails])


def _tied(claims: Array, rank: int) -> Array:
    """Give the claims on both sides of the one with `rank` larger claims its value."""
    lower, middle, upper = np.sort(claims)[-rank - 2 : claims.size - rank + 1]
    return np.where((claims == lower) | (claims == upper), middle, claims)


def _gap(claims: Array, rank: int) -> float:
    """A level that `rank` claims exceed, and that none equals."""
    return round(float(np.sort(claims)[[-rank - 1, -rank]].mean()), 6)


def between_claims(rng: Random) -> Case:
    claims = _claims(rng)
    levels = [_gap(claims, whole(rng, 2, 6)), 0, _gap(claims, whole(rng, 10, 25))]
    return {"claims": claims, "thresholds": np.array(levels)}


def at_claims(rng: Random) -> Case:
    rank = whole(rng, 5, 15)
    claims = _tied(_claims(rng), rank)
    return {"claims": claims, "thresholds": np.sort(claims)[[0, -rank - 1, -2]]}


def near_largest(rng: Random, ratio: float) -> Case:
    case = between_claims(rng)
    case["thresholds"][-1] = draw.short(ratio * case["claims"].max(), digits=4)
    return case


def hill_case(rng: Random, k: int | None, confidence: float, *, ties: bool = False) -> Case:
    """Without a `k`, all the claims but one are used."""
    claims = _claims(rng)
    k = k or claims.size - 1
    return {"claims": _tied(claims, k) if ties else claims, "k": k, "confidence": confidence}


def reported(rng: Random, *, deductible: bool, light: bool = False) -> Case:
    while True:
        excesses = _claims(rng, 60, 150)
        if light:
            excesses = np.log1p(excesses) ** 0.6 * rng.uniform(3, 8)
        least = draw.between(rng, 1, 3) if deductible else 0.0
        case: Case = {"claims": (least + excesses).round(4), "deductible": least}
        if light:
            return case
        shape, scale = fit_pareto(**case)
        if 0.8 < shape < 4 and scale > max(least, 1):
            return case


def layer_case(
    rng: Random, bottom: float, top: float, shape: float | None = None, *, ties: bool = False
) -> Case:
    """A layer whose ends are roughly the given multiples of the threshold."""
    claims, rank = _claims(rng), whole(rng, 6, 12)
    threshold = float(np.sort(claims)[-rank - 1])
    if ties:
        claims = _tied(claims, rank)
    else:
        threshold = _gap(claims, rank)
    return {
        "claims": claims,
        "threshold": threshold,
        "shape": shape or draw.between(rng, 1.2, 3),
        "bottom": draw.short(bottom * threshold * rng.uniform(0.9, 1.1)),
        "top": draw.short(top * threshold * rng.uniform(0.9, 1.1)),
    }


def purchase(rng: Random, retention: float, spare: float = 1) -> Case:
    """A budget of `spare` times the price of cover from `retention` times the threshold."""
    claims, k, claim_rate = _claims(rng, 60, 100), whole(rng, 10, 25), draw.between(rng, 20, 200)
    threshold, limit = np.sort(claims)[-k - 1], draw.short(claims.max() * rng.uniform(3, 6))
    cost = layer_mean(priced_law(claims, k), retention * threshold, limit)
    budget = draw.short(spare * (1 + LOADING) * claim_rate * cost, digits=4)
    return {"claims": claims, "k": k, "claim_rate": claim_rate, "limit": limit, "budget": budget}


def tight_purchase(rng: Random) -> Case:
    """A budget so small that each mistake gives a retention of its own, and not 0."""
    while True:
        case = purchase(rng, rng.uniform(3, 8))
        slips: list[Case] = [{}, {"end": 1}, {"end": 2}, {"loading": 0}]
        retentions = np.sort([lowest_retention(**case, **slip) for slip in slips])
        if (
            retentions[-1] < case["limit"] / 2
            and (np.diff(retentions) > 0.05 * retentions[1:]).all()
        ):
            return case
