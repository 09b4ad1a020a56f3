"""The cases of Homework 6, within the ranges that hw06.md states."""

from random import Random

import numpy as np

from risktheory._arguments import Array
from risktheory.course._checking.problem import Case
from risktheory.course._homework import _draw as draw
from risktheory.course._homework import _hw06_answers as answers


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
        shape, scale = answers.fit_pareto(**case)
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
    shape = answers.hill_interval(claims, k, answers.CONFIDENCE)[0]
    cost = answers.layer_cost(claims, threshold, shape, retention * threshold, limit)
    budget = draw.short(spare * (1 + answers.LOADING) * claim_rate * cost, digits=4)
    return {"claims": claims, "k": k, "claim_rate": claim_rate, "limit": limit, "budget": budget}


def tight_purchase(rng: Random) -> Case:
    """A budget so small that each mistake gives a retention of its own, and not 0."""
    while True:
        case = purchase(rng, rng.uniform(3, 8))
        slips: list[Case] = [{}, {"end": 1}, {"end": 2}, {"loading": 0}]
        retentions = np.sort([answers.lowest_retention(**case, **slip) for slip in slips])
        if (
            retentions[-1] < case["limit"] / 2
            and (np.diff(retentions) > 0.05 * retentions[1:]).all()
        ):
            return case
