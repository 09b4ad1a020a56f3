"""The cases of Homework 4, in the ranges that its notebook states."""

import math
from random import Random

import numpy as np
from scipy.optimize import brentq

import risktheory as rt

from .. import draw
from ..draw import Array, Case, Law, classical

LIGHT_TAILS = (draw.mixture, draw.gamma, draw.discrete)
RETENTION_TOLERANCE, COEFFICIENT_TOLERANCE = 0.02, 5e-4  # in Problem 5, meeting either is enough


def _portfolio(rng: Random, law: Law, loading: float, claim_rate: float | None = None) -> Case:
    claims, claim_rate = law(rng), claim_rate or draw.between(rng, 2, 8)
    premium_rate = draw.short((1 + loading) * claim_rate * claims.mean(), digits=4)
    return {"claims": claims, "claim_rate": claim_rate, "premium_rate": premium_rate}


def thin_and_generous(rng: Random, *laws: Law, claim_rate: float | None = None) -> list[Case]:
    """Each law with a thin and with a generous loading."""
    return [
        _portfolio(rng, law, rng.uniform(*loadings), claim_rate)
        for law in laws
        for loadings in ((0.11, 0.3), (0.7, 0.99))
    ]


def with_capital(rng: Random, portfolios: list[Case]) -> list[Case]:
    """Add a capital of the order of 1/R, so that ruin is neither certain nor remote."""

    def capital(claims: rt.Distribution, claim_rate: float, premium_rate: float) -> float:
        profit = premium_rate - claim_rate * claims.mean()
        return draw.short(rng.uniform(0.5, 2) * claim_rate * claims.moment(2) / profit)

    return [{"u": capital(**portfolio), **portfolio} for portfolio in portfolios]


def small_and_large_capital(rng: Random) -> list[Case]:
    """Only at small capital can the Cramér–Lundberg approximation be told from ψ itself."""
    small = [
        {"u": draw.between(rng, 0.05, 0.2), **case} for case in thin_and_generous(rng, draw.mixture)
    ]
    return small + with_capital(rng, thin_and_generous(rng, *LIGHT_TAILS))


def around_break_even(rng: Random) -> list[Case]:
    claim_rate = float(round(rng.uniform(2, 8)))
    exactly = {  # halving is exact, so c = λμ holds in floating point too
        "claims": rt.Exponential(rate=2),
        "claim_rate": claim_rate,
        "premium_rate": claim_rate / 2,
    }
    losses = [_portfolio(rng, law, rng.uniform(-0.2, -0.02)) for law in LIGHT_TAILS]
    return [*thin_and_generous(rng, draw.gamma), *losses, exactly]


def best_retention(
    history: Array, claim_rate: float, premium_rate: float, reinsurer_loading: float
) -> float:
    model = classical(rt.Empirical(history), claim_rate, premium_rate)
    return model.optimal_retention(rt.ExcessOfLoss, loading=reinsurer_loading)


def net_coefficient(
    retention: float, history: Array, claim_rate: float, premium_rate: float, loading: float
) -> float:
    """R after reinsurance, or NaN for a retention that leaves none."""
    model = classical(rt.Empirical(history), claim_rate, premium_rate)
    try:
        treaty = rt.ExcessOfLoss(retention=retention)
        return model.reinsure(treaty, loading=loading).adjustment_coefficient()
    except ValueError:
        return math.nan


def _best_is_below(
    retention: float, history: Array, claim_rate: float, premium_rate: float, loading: float
) -> bool:
    """A quick test: exp(RM) exceeds 1 + loading just when M lies above the best retention."""
    kept, r = np.minimum(history, retention), math.log1p(loading) / retention
    income = premium_rate / claim_rate - (1 + loading) * (history - kept).mean()
    return bool(np.expm1(r * kept).mean() < income * r)


def decision(rng: Random, lowest: float, highest: float) -> Case:
    """A history whose best retention, as a share of its largest claim, lies in a given range."""
    while True:
        history, claim_rate = draw.history(rng), draw.between(rng, 2, 8)
        loading = rng.uniform(0.11, 0.3)
        case: Case = {
            "history": history,
            "claim_rate": claim_rate,
            "premium_rate": draw.short((1 + loading) * claim_rate * history.mean(), digits=4),
            "reinsurer_loading": draw.short(loading * rng.uniform(1.3, 6)),
        }
        largest = history.max()
        too_low, low_enough = (
            _best_is_below(share * largest, *case.values()) for share in (lowest, highest)
        )
        if too_low or (highest < 1 and not low_enough):
            continue
        best = best_retention(**case)
        coefficient = net_coefficient(best, *case.values())
        if coefficient >= 0.01:
            gain = coefficient / net_coefficient(largest, *case.values())
            if best == largest or gain > 1.005:  # the decision must be clear
                return case


def equally_safe(case: Case, first: float, second: float) -> bool:
    """R is flat at its peak, so errors that Problem 1 allows in R can move the peak a long way."""
    one, other = (net_coefficient(each, *case.values()) for each in (first, second))
    return math.isclose(one, other, rel_tol=COEFFICIENT_TOLERANCE)


def _highest_accepted(case: Case) -> float:
    """The highest retention that is marked right, where some cover pays."""
    best, values = best_retention(**case), case.values()
    least = (1 - COEFFICIENT_TOLERANCE) * net_coefficient(best, *values)
    edge = brentq(
        lambda m: net_coefficient(m, *values) - least, best, case["history"].max(), rtol=1e-4
    )
    return max(edge, (1 + RETENTION_TOLERANCE) * best)


def with_and_without_cover(rng: Random) -> list[Case]:
    """Cover pays in the middle case alone, and no one retention is right in all three."""
    while True:
        first, covered, last = (decision(rng, *shares) for shares in ((1, 1), (0.75, 0.9), (1, 1)))
        highest = _highest_accepted(covered)
        for case in (first, last):
            largest = case["history"].max()
            if highest < (1 - RETENTION_TOLERANCE) * largest and not equally_safe(
                case, highest, largest
            ):
                return [first, covered, last]
