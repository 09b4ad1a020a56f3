"""The cases of Homework 5, in the ranges that its notebook states."""

import math
from random import Random
from typing import Any, Literal

import numpy as np
from scipy.optimize import brentq

import risktheory as rt

from .. import draw
from ..draw import Array, Case, Law

# Mistakes in conditioning on the first claim.
Slip = Literal["claim today", "ruin at zero", "one too many"] | None

CAPITALS = ((15, 25), (26, 40), (41, 55))  # apart, so that no constant fits


def renewal(
    claims: rt.Distribution,
    waits: rt.Distribution,
    premium_rate: float,
    first_wait: rt.Distribution | None = None,
) -> rt.Renewal:
    return rt.Renewal(claims, waits=waits, premium_rate=premium_rate, first_wait=first_wait)


def _whole(rng: Random, low: int, high: int) -> int:
    return int(rng.uniform(low, high + 1))


# Waits. No mean is near 1, where it could pass for the rate.


def regular(rng: Random) -> rt.Distribution:
    shape = draw.between(rng, 2, 5)
    return rt.Gamma(shape=shape, rate=draw.short(shape / rng.uniform(1.6, 2.9)))


def bursty(rng: Random) -> rt.Distribution:
    rates = draw.between(rng, 1.5, 2.5), draw.between(rng, 0.13, 0.2)
    return rt.Mixture([rt.Exponential(rate=rate) for rate in rates], [0.7, 0.3])


def constant(rng: Random) -> rt.Distribution:
    return rt.Degenerate(value=draw.between(rng, 1.5, 3))


def lognormal(rng: Random) -> rt.Distribution:
    return rt.LogNormal(mu=draw.between(rng, 0.1, 0.5), sigma=draw.between(rng, 1.1, 1.3))


def portfolio(rng: Random, claim_law: Law, wait_law: Law, loading: float | None = None) -> Case:
    claims, waits = claim_law(rng), wait_law(rng)
    loading = rng.uniform(0.3, 0.7) if loading is None else loading
    premium_rate = draw.short((1 + loading) * claims.mean() / waits.mean(), digits=4)
    return {"claims": claims, "waits": waits, "premium_rate": premium_rate}


def each_pair(rng: Random) -> list[Case]:
    laws = draw.gamma, draw.mixture, draw.discrete
    return [portfolio(rng, claims, waits) for claims in laws for waits in (regular, bursty)]


def around_break_even(rng: Random) -> list[Case]:
    size = _whole(rng, 1, 4)  # powers of two keep the means exact
    even = {"claims": rt.Gamma(shape=2 * size, rate=2), "waits": rt.Gamma(shape=4, rate=2)}
    return [
        portfolio(rng, draw.gamma, bursty, rng.uniform(0.21, 0.3)),
        portfolio(rng, draw.gamma, regular, rng.uniform(-0.3, -0.05)),
        {**even, "premium_rate": size / 2},
        portfolio(rng, draw.exponential, regular, rng.uniform(0.8, 0.99)),
    ]


def silences(rng: Random, youngest: float, oldest: float) -> list[Case]:
    """Ages are in mean waits."""

    def silence(waits: Law, exponent: float) -> Case:
        case = portfolio(rng, draw.exponential, waits)
        u = draw.short(exponent / renewal(**case).adjustment_coefficient())
        age = draw.short(rng.uniform(youngest, oldest) * case["waits"].mean())
        return {"u": u, "age": age, **case}

    return [silence(law, x) for law in (regular, bursty) for x in (rng.uniform(1, 3.9), 0)]


# Whole numbers


def remaining_wait(waits: rt.Discrete, age: int) -> rt.Discrete:
    """The law of T − age, given that T > age."""
    later = waits.values > age
    chances = waits.probabilities[later]
    return rt.Discrete(values=waits.values[later] - age, probabilities=chances / chances.sum())


def _three_values(rng: Random, *values: int) -> rt.Discrete:
    first, last = _whole(rng, 35, 55), _whole(rng, 15, 25)
    chances = [first / 100, (100 - first - last) / 100, last / 100]
    return rt.Discrete(values=list(values), probabilities=chances)


def whole_portfolio(rng: Random, c: int) -> Case:
    """A walk that can step by 0, so that ties matter."""
    while True:
        sizes = c, _whole(rng, c + 1, c + 3), _whole(rng, c + 4, 20)
        claims = _three_values(rng, *sizes)
        waits = _three_values(rng, 1, _whole(rng, 2, 4), _whole(rng, 6, 12))
        r = math.log(1e8) / 400  # R must exceed this, for ψ(400) to be below 1e-8
        loading = c * waits.mean() / claims.mean() - 1
        if 0.4 < loading < 0.99 and claims.mgf(r) * waits.mgf(-c * r) < 1:
            return {"claims": claims, "waits": waits, "premium_rate": c}


def even_portfolio(rng: Random) -> Case:
    """Every step is even, so the odd heights are 0."""
    while True:
        case = whole_portfolio(rng, 2)
        if not (case["claims"].values % 2).any():
            return case


def heights_of(claims: rt.Discrete, waits: rt.Discrete, premium_rate: float) -> Array:
    """The defective law of a ladder height, on 1, ..., m.

    By the Wiener–Hopf factorisation, the roots of zᵐ − h₁zᵐ⁻¹ − ... − hₘ are the m smallest of
    E[z^(cT − Y)] = 1. This is far quicker than the library's general method.
    """
    gains = (premium_rate * waits.values[:, None] - claims.values).astype(int).ravel()
    chances = np.outer(waits.probabilities, claims.probabilities).ravel()
    deepest = -gains.min()
    polynomial = np.bincount(gains + deepest, chances)
    polynomial[deepest] -= 1
    roots = sorted(np.roots(polynomial[::-1]), key=abs)
    return -np.poly(roots[:deepest]).real[1:].astype(float)


def ruin_by_capital(
    age: int, claims: rt.Discrete, waits: rt.Discrete, premium_rate: int, slip: Slip = None
) -> Array:
    """ψ(0), ..., ψ(100) after a silence. For so many capitals, (5.5) is the quickest way."""
    heights = heights_of(claims, waits, premium_rate)[::-1]
    ordinary = np.ones(170)  # entry 20 is for the capital 0
    for k in range(20, 170):
        ordinary[k] = heights @ ordinary[k - heights.size : k]
    if slip == "ruin at zero":
        ordinary[20] = 1
    later = waits.values >= age if slip == "claim today" else waits.values > age
    incomes, chances = premium_rate * (waits.values[later] - age), waits.probabilities[later]
    after = (np.arange(101)[:, None, None] + incomes[:, None] - claims.values).astype(int)
    if slip == "one too many":
        after -= 1
    return np.asarray(ordinary[20 + after] @ claims.probabilities @ chances / chances.sum())


def capital(probability: float, *arguments: Any) -> int:
    """The smallest whole capital, for the arguments of `ruin_by_capital`."""
    return int(np.argmax(ruin_by_capital(*arguments) <= probability))


def visit(rng: Random, least: int, most: int, *, silent: bool, slip: Slip = None) -> Case:
    """The target lies midway between two capitals' risks. A silence and a `slip` both matter."""
    while True:
        case, u = whole_portfolio(rng, _whole(rng, 1, 2)), _whole(rng, least, most)
        claims, waits, c = case.values()
        age = _whole(rng, int(waits.values[1]) + 1, int(waits.values[2]) - 1) if silent else 0
        if slip == "claim today":
            age = int(waits.values[_whole(rng, 0, 1)])
        if slip == "ruin at zero":  # the largest claim takes all that there is
            u = int(claims.values[-1] - c * (waits.values[-1] - age))
        shift = abs(remaining_wait(waits, age).mean() - waits.mean())
        if not least <= u <= most or (silent and shift < 1.5):
            continue
        above, below = np.r_[0.5, ruin_by_capital(age, claims, waits, c)][[u, u + 1]]
        probability = draw.short(math.sqrt(above * below))
        if not (1e-4 < probability < 0.5 and 1.015 * below < probability < above / 1.015):
            continue
        if silent and capital(probability, 0, claims, waits, c) == u:
            continue
        taken = [u]
        if slip == "claim today":  # by the other mistakes, whose hints would be shown
            taken += [u + 1, u - c * age, capital(probability, 0, claims, waits, c)]
        if not slip or capital(probability, age, claims, waits, c, slip) not in taken:
            return {"probability": probability, "age": age, **case}


def ladder(rng: Random, u: float) -> Case:
    weights = np.array([rng.uniform(0.2, 1) for _ in range(_whole(rng, 3, 8))])
    heights = rng.uniform(0.42, 0.88) * weights / weights.sum()
    return {"u": float(u), "heights": heights.round(3)}


def remote_ladder(rng: Random) -> Case:
    while True:
        heights = ladder(rng, 0)["heights"]
        u = round(rng.uniform(50, 85) / _decay(heights))
        if u <= 800:
            return {"u": float(u), "heights": heights}


def _decay(heights: Array) -> float:
    """R, by Lemma 5.4."""
    return brentq(lambda r: heights @ np.exp(r * np.arange(1, heights.size + 1)) - 1, 0, 2)
