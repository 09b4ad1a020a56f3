"""The cases of Homework 1, in the ranges that its notebook states."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from random import Random

import numpy as np
from scipy.integrate import fixed_quad

import risktheory as rt
from risktheory.aggregate import Lattice
from risktheory.course import Refusal
from risktheory.distributions import ClaimCount, Distribution

from .. import draw
from ..draw import Array, Case, Law

Count = Callable[[Random, float], ClaimCount]  # with about the given mean

STEP, RETENTIONS, LEVEL = 0.25, np.arange(1.0, 7), 0.005
TOLERANCE = 1e-3  # of Problem 5


def payment_moments(claims: Distribution, retention: float, limit: float) -> Array:
    """E[Z], E[Z²] and E[Z³]. One fixed rule suits this homework's laws, and is quick."""
    orders = np.array([[1], [2], [3]])

    def integrand(t: Array) -> Array:
        x = 1 / (1 / limit + np.exp(-t))  # from 0 to the limit, which may be inf
        return orders * x ** (orders + 1) * np.exp(-t) * claims.sf(retention + x)

    return fixed_quad(integrand, -30, 30, n=400)[0]


def gamma(rng: Random) -> Distribution:
    """A shape below 1, so that every layer is reached often enough to matter."""
    shape = draw.between(rng, 0.4, 0.7)
    return rt.Gamma(shape=shape, rate=draw.short(shape / rng.uniform(1.1, 1.8)))


def pareto(rng: Random) -> Distribution:
    """Four moments, so that an integral for the third converges quickly."""
    return rt.Pareto(shape=draw.between(rng, 4.3, 5), scale=draw.between(rng, 4, 6))


def poisson(_: Random, mean: float) -> ClaimCount:
    """A count whose variance is its mean."""
    return rt.Poisson(rate=draw.short(mean))


def binomial(rng: Random, mean: float) -> ClaimCount:
    """p is exact in binary, so n can be recovered exactly, and keeps the recursion stable."""
    p = 0.25 if rng.random() < 0.5 else 0.375
    return rt.Binomial(n=round(mean / p), p=p)


def negative_binomial(rng: Random, mean: float) -> ClaimCount:
    """p is never near ½, where it could pass for 1 − p."""
    p = round(rng.uniform(0.3, 0.42) if mean < 100 else rng.uniform(0.75, 0.85), 2)
    return rt.NegativeBinomial(shape=draw.short(mean * p / (1 - p)), p=p)


CLAIMS = (gamma, draw.lognormal, pareto)
OTHER_COUNTS = (negative_binomial, binomial)


def layer(rng: Random, count: Count, law: Law) -> Case:
    """A portfolio, and a layer with both a retention and a limit."""
    return {
        "count": count(rng, rng.uniform(6, 59)),
        "claims": law(rng),
        "retention": draw.between(rng, 0.5, 1.5),
        "limit": draw.between(rng, 2, 4),
    }


def open_layers(rng: Random) -> list[Case]:
    """The two sides of an excess-of-loss treaty, and the gross total."""
    return [
        layer(rng, negative_binomial, pareto) | {"limit": math.inf},
        layer(rng, binomial, draw.lognormal) | {"retention": 0.0},
        layer(rng, poisson, gamma) | {"retention": 0.0, "limit": math.inf},
    ]


def total(rng: Random, count: Count, law: Law) -> Case:
    """A compound law and a level."""
    level = round(1 - 10 ** rng.uniform(-3, -1), 4)
    return {"total": rt.Compound(count(rng, rng.uniform(6, 59)), law(rng)), "level": level}


def doubtful_totals(rng: Random) -> list[Case]:
    """Fixed sums with positive and negative skewness, and Pareto claims with finite and not."""

    def fixed_sums(low: float, high: float) -> Case:
        lives = rt.Binomial(n=int(rng.uniform(30, 60)), p=draw.between(rng, low, high))
        return total(rng, lambda *_: lives, lambda _: rt.Degenerate(value=draw.between(rng, 5, 9)))

    heavy = draw.pareto, draw.pareto_without_third_moment
    return [fixed_sums(0.1, 0.3), fixed_sums(0.7, 0.9), *(total(rng, poisson, x) for x in heavy)]


def lattices(rng: Random, *, retained: bool, steps: tuple[int, int]) -> list[Case]:
    """A layer for each law of claims, whose limit is a number of steps in the given range."""
    return [
        {
            "claims": law(rng),
            "retention": draw.between(rng, 0.3, 2) if retained else 0.0,
            "limit": step * int(rng.uniform(steps[0], steps[1] + 1)),
            "step": step,
        }
        for law, step in zip(CLAIMS, (0.125, 0.5, 0.25), strict=True)
    ]


def _payments(rng: Random, length: int, *, with_zero: bool = True) -> Array:
    """Probabilities in whole thousandths."""
    zero = int(rng.uniform(100, 200)) if with_zero else 0
    weights = np.array([rng.uniform(1, 2) / k for k in range(1, length)])
    larger = np.floor((1000 - zero) * weights / weights.sum())[1:]
    return np.r_[zero, 1000 - zero - larger.sum(), larger] / 1000


def _portfolio(count: ClaimCount, f: Array) -> Case:
    """The grid ends a little past the mean, so that much of the law lies beyond it."""
    law = rt.Compound(count, rt.Discrete(values=np.arange(f.size), probabilities=f))
    return {"count": count, "f": f, "size": int(law.mean() + law.std()) + 2}


def small_portfolios(rng: Random, *counts: Count) -> list[Case]:
    """For each count: payments that can and cannot be zero, and a grid shorter than `f`."""
    cases = []
    for count in counts:
        cases += [
            _portfolio(count(rng, rng.uniform(5, 9)), _payments(rng, 5)),
            _portfolio(count(rng, rng.uniform(10, 30)), _payments(rng, 4, with_zero=False)),
            _portfolio(count(rng, rng.uniform(2.3, 4)), _payments(rng, 8)) | {"size": 5},
        ]
    return cases


def large_portfolios(rng: Random) -> list[Case]:
    """So many claims that the probability of a zero total underflows."""
    kinds = (poisson, False), (poisson, True), (negative_binomial, True), (binomial, True)
    cases = [
        _portfolio(count(rng, rng.uniform(1200, 1450)), _payments(rng, 3, with_zero=with_zero))
        for count, with_zero in kinds
    ]
    # The longest grid, and a total that wraps round the next power of two.
    f = np.array([0, *_payments(rng, 5, with_zero=False)[:0:-1]])
    return [*cases, {"count": poisson(rng, 4000 / float(f @ np.arange(5))), "f": f, "size": 4000}]


@lru_cache(maxsize=512)
def _offers(count: ClaimCount, claims: Distribution) -> list[tuple[float, float, Lattice]]:
    """For each retention: the ceded mean and standard deviation, and the rounded retained total."""
    offers = []
    for retention in RETENTIONS:
        first, second, _ = payment_moments(claims, retention, math.inf)
        variance = count.mean() * second + (count.var() - count.mean()) * first**2
        retained = rt.ExcessOfLoss(retention=retention).retained(claims)
        kept = rt.Compound(count, retained).lattice(step=STEP, size=512)
        offers.append((count.mean() * first, math.sqrt(variance), kept))
    return offers


def decide(
    count: ClaimCount, claims: Distribution, funds: float, loading: float, error: float = 0
) -> tuple[float, float]:
    """The largest safe retention and its risk, if prices and risks have a relative `error`."""
    for retention, (mean, std, kept) in zip(
        RETENTIONS[::-1], _offers(count, claims)[::-1], strict=True
    ):
        insolvency = kept.sf(funds - (1 + error) * (mean + loading * std))
        if (1 + error) * insolvency <= LEVEL:
            return retention, insolvency
    raise Refusal


def _insurer(rng: Random, count: Count, law: Law, choose_funds: Callable[[Array], float]) -> Case:
    """Choose funds from those that each retention needs, and pass over close calls."""
    while True:
        number, claims = count(rng, rng.uniform(5.5, 12)), law(rng)
        loading = draw.between(rng, 0.2, 0.6)
        needs = [
            m + loading * std + kept.ppf(1 - LEVEL) for m, std, kept in _offers(number, claims)
        ]
        funds = round(float(choose_funds(np.array(needs))), 2)
        case = {"count": number, "claims": claims, "funds": funds, "loading": loading}
        if funds < min(needs) - STEP:
            return case
        try:
            if len({decide(number, claims, funds, loading, e) for e in (-0.002, 0.002)}) == 1:
                return case
        except Refusal:
            continue


def decisions(rng: Random, count: Count, laws: tuple[Law, ...]) -> list[Case]:
    """Two middling retentions, where the money left lies early and late in a step."""

    def funds(spare: float, needs: Array) -> float:
        drawn = rng.uniform(needs[1], needs[4])
        need = needs[np.flatnonzero(needs <= drawn)[-1]]
        return float(need + STEP * ((drawn - need) // STEP + spare))

    def decision(law: Law, spare: float) -> Case:
        while True:  # the spare money can reach the next retention, whose steps lie elsewhere
            case = _insurer(rng, count, law, partial(funds, spare))
            offers = dict(zip(RETENTIONS, _offers(case["count"], case["claims"]), strict=True))
            mean, std, _ = offers[decide(**case)[0]]
            if abs((case["funds"] - mean - case["loading"] * std) / STEP % 1 - spare) < 0.2:
                return case

    early = decision(laws[0], 0.3)
    while True:  # no one answer may be right for both
        late = decision(laws[1], 0.7)
        if not np.allclose(decide(**early), decide(**late), rtol=2.01 * TOLERANCE, atol=0):
            return [early, late]


def extreme_decisions(rng: Random) -> list[Case]:
    """Funds that allow every retention, only the lowest, and none."""
    return [
        _insurer(rng, negative_binomial, pareto, lambda needs: needs[-1] + rng.uniform(0.3, 2)),
        _insurer(rng, poisson, gamma, lambda needs: rng.uniform(needs[0], needs[1])),
        _insurer(rng, poisson, pareto, lambda needs: needs.min() - rng.uniform(0.3, 1)),
    ]
