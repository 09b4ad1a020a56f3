"""The cases of Homework 4, in the ranges that its notebook states."""

import math
from random import Random

import risktheory as rt

from .. import draw
from ..draw import Array, Case, Law

LIGHT_TAILS = (draw.mixture, draw.gamma, draw.discrete)


def classical(claims: rt.Distribution, claim_rate: float, premium_rate: float) -> rt.CramerLundberg:
    return rt.CramerLundberg(claims, claim_rate=claim_rate, premium_rate=premium_rate)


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
        best, largest = best_retention(**case), history.max()
        coefficient = net_coefficient(best, *case.values())
        if lowest <= best / largest <= highest and coefficient >= 0.01:
            gain = coefficient / net_coefficient(largest, *case.values())
            if best == largest or gain > 1.005:  # the decision must be clear
                return case
