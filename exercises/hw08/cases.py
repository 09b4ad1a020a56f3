"""The cases of Homework 8, in the ranges that its notebook states."""

import math
from collections.abc import Callable
from random import Random

import risktheory as rt

from .. import draw
from ..draw import Case, Law, classical


def renewal(claims: rt.Distribution, waits: rt.Distribution, premium_rate: float) -> rt.Renewal:
    return rt.Renewal(claims, waits=waits, premium_rate=premium_rate)


def gamma(rng: Random) -> rt.Distribution:
    """The shape is whole, so that the library knows the renewal model's answer."""
    return rt.Gamma(shape=int(rng.uniform(2, 4)), rate=draw.between(rng, 1.5, 3.5))


def _run(rng: Random, paths: int) -> Case:
    return {"paths": paths, "seed": int(rng.uniform(0, 1e6))}


def _portfolio(rng: Random, law: Law, loading: float) -> Case:
    claims, claim_rate = law(rng), draw.between(rng, 2, 8)
    premium_rate = draw.short((1 + loading) * claim_rate * claims.mean(), digits=4)
    return {"claims": claims, "claim_rate": claim_rate, "premium_rate": premium_rate}


def _slide(rng: Random, model: rt.CramerLundberg, r: float) -> tuple[float, float]:
    """Return a capital and the time, some 15 claims, in which the tilt r uses it up."""
    tilted = model.tilt(r)
    horizon = draw.short(rng.uniform(12, 15) / tilted.claim_rate)
    fall = tilted.claim_rate * tilted.claims.mean() - model.premium_rate
    return draw.short(fall * horizon), horizon


def short_horizon(rng: Random, law: Law) -> tuple[Case, float]:
    """Return a case of Problem 1, and its tilt to three digits."""
    portfolio = _portfolio(rng, law, rng.uniform(0.25, 0.35))
    model = classical(**portfolio)
    r = draw.short(model.adjustment_coefficient() * rng.uniform(2.2, 2.6))
    u, horizon = _slide(rng, model, r)
    return {"u": u, "horizon": horizon, **portfolio}, r


def long_horizon(rng: Random, law: Law) -> tuple[Case, float]:
    """Return a case of Problem 1, and R rounded up."""
    portfolio = _portfolio(rng, law, rng.uniform(0.8, 0.98))
    model = classical(**portfolio)
    r = math.ceil(1e4 * model.adjustment_coefficient()) / 1e4
    u, time = _slide(rng, model, r)
    return {"u": u, "horizon": draw.short(time * rng.uniform(1.15, 1.3)), **portfolio}, r


def tilted_pair(rng: Random, horizon: Callable[[Random, Law], tuple[Case, float]]) -> list[Case]:
    """Two cases of Problem 2, whose answers are so far apart that no constant fits both."""
    while True:
        pair, exponents = [], []
        for law in (draw.exponential, gamma):
            case, r = horizon(rng, law)
            u, t = case.pop("u"), case.pop("horizon")
            exponents.append(r * u - classical(**case).theta(r) * t)
            pair.append({"u": u, "horizon": t, "r": r, **case, **_run(rng, 20_000)})
        if abs(exponents[0] - exponents[1]) > 1.5:
            return pair


def dividends(rng: Random, law: Law, allowed: int) -> Case:
    """From one proposal to the next ψ grows about sixfold, and the limit lies midway."""
    case, r = short_horizon(rng, law)
    critical, horizon, step = 1.3 * case.pop("u"), case.pop("horizon"), math.log(6) / r
    first = rng.uniform(1, 2) * step
    amounts = [draw.short(first + k * step) for k in (1, 3, 0, 2)]
    probability = draw.short(classical(**case).ruin_probability(critical, horizon), digits=2)
    if probability < 1e-12:
        return dividends(rng, law, allowed)
    return {
        "u": draw.short(critical + first + (allowed - 0.5) * step, digits=4),
        "dividends": amounts,
        "probability": probability,
        "horizon": horizon,
        **case,
        **_run(rng, 4000),
    }


# Waits are long, so that c is far from 1, where the tilt −cR could pass for −R.


def poisson(rng: Random) -> rt.Distribution:
    return rt.Exponential(rate=draw.between(rng, 0.06, 0.1))


def regular(rng: Random) -> rt.Distribution:
    return rt.Gamma(shape=draw.between(rng, 2, 3), rate=draw.between(rng, 0.12, 0.2))


def bursty(rng: Random) -> rt.Distribution:
    rates = draw.between(rng, 0.15, 0.2), draw.between(rng, 0.04, 0.05)
    return rt.Mixture([rt.Exponential(rate=rate) for rate in rates])


def guarantee(
    rng: Random, claim_law: Law, wait_law: Law, exponent: float, *, interest: bool = True
) -> Case:
    """Ru is a little above `exponent`. The interest takes away about half of the value."""
    claims, waits = claim_law(rng), wait_law(rng)
    premium_rate = draw.short(rng.uniform(1.45, 1.7) * claims.mean() / waits.mean())
    model = renewal(claims, waits, premium_rate)
    u = draw.short((exponent + rng.uniform(0, 0.4)) / model.adjustment_coefficient())
    force = draw.short(interest * rng.uniform(0.8, 1.1) / (model.critical_value() * u))
    portfolio = {"claims": claims, "waits": waits, "premium_rate": premium_rate}
    return {"u": u, "force": force, **portfolio, **_run(rng, 20_000)}


def storm(rng: Random, count: int, *, remote: bool) -> Case:
    """At a moderate level one claim is not the whole story. At a remote one, counting fails."""
    shape, scale = draw.between(rng, 1.2, 1.5), draw.between(rng, 2, 5)
    size = 10 ** (rng.uniform(8, 11) / shape) if remote else count * rng.uniform(3, 4)
    claims = rt.Pareto(shape=shape, scale=scale)
    return {"level": draw.short(scale * size), "count": count, "claims": claims} | _run(rng, 50_000)
