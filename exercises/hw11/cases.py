"""The cases of Homework 11, in the ranges that its notebook states."""

import math
from functools import lru_cache
from random import Random
from typing import Any

import numpy as np
from scipy.integrate import fixed_quad

import risktheory as rt
from risktheory.course import Refusal

from .. import draw
from ..draw import Array, Case, Law

Range = tuple[float, float]

# Ranges of δt. Discounting is strong enough to tell right answers from the usual shortcuts.
INTEREST, INFLATION, NEITHER = (1.0, 1.45), (-0.78, -0.6), (0.0, 0.0)
LAWS = (draw.gamma, draw.discrete, draw.lognormal)


def present_value(
    claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> rt.DiscountedCompound:
    if math.isinf(horizon) and force <= 0:
        raise Refusal
    return rt.DiscountedCompound(claims, claim_rate=claim_rate, force=force, horizon=horizon)


# A law keeps its tail once it is computed. Drawing, the right answer and the slack all need that.
shared_value = lru_cache(maxsize=32)(present_value)


def paid(times: Array, amounts: Array, force: float) -> float:
    """The value at time 0 of the claims so far."""
    return float(amounts @ np.exp(-force * times))


def premium(
    aversion: float, claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> float:
    value = present_value(claims, claim_rate, force, horizon)
    return rt.premiums.exponential(value, aversion=aversion)


def shortfall(fund: float, *contract: Any) -> float:
    return shared_value(*contract).sf(fund)


def one_contract(rng: Random, law: Law, exponent: Range, count: Range = (15, 29)) -> Case:
    """A contract for which δt and the expected number of claims lie in given ranges."""
    claims, horizon = law(rng), draw.between(rng, 10, 20)
    return {
        "claims": claims,
        "claim_rate": draw.short(rng.uniform(*count) / horizon),
        "force": draw.short(rng.uniform(*exponent) / horizon),
        "horizon": horizon,
    }


def contracts(rng: Random, *exponents: Range) -> list[Case]:
    return [one_contract(rng, law, exponent) for exponent in exponents for law in LAWS]


def _past(rng: Random, contract: Case, now: float, count: int) -> Case:
    """Claims up to `now`. Those of a long-tailed law are capped, so that none dwarfs the rest."""
    times = sorted(draw.short(now * rng.uniform(0.02, 0.98)) for _ in range(count))
    amounts = contract["claims"].ppf([rng.uniform(0.2, 0.95) for _ in times])
    return {
        "times": np.array(times),
        "amounts": np.array([draw.short(amount) for amount in amounts]),
        "now": now,
    }


def under_way(rng: Random, count: int, *exponents: Range) -> list[Case]:
    return [
        _past(rng, case, draw.short(case["horizon"] * rng.uniform(0.3, 0.6)), count) | case
        for case in contracts(rng, *exponents)
    ]


def averse(rng: Random, law: Law, exponent: Range, share: Range, size: float = 1) -> Case:
    """The aversion is a share of the claims' rate, or of 1 over their mean if they have none."""
    case = one_contract(rng, law, exponent, (15 * size, 29 * size))
    rate = getattr(case["claims"], "rate", 1 / case["claims"].mean())
    return {"aversion": draw.short(rate * rng.uniform(*share)), **case}


def _log_mgf(
    aversion: float, claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> float:
    """A quick value of the aversion times the premium."""
    area, _ = fixed_quad(lambda s: claims.mgf(aversion * np.exp(-force * s)) - 1, 0, horizon, n=40)
    return float(claim_rate * area)


def mildly_averse(rng: Random, law: Law, exponent: Range) -> Case:
    """The mgf of the present value does not overflow, which is the subject of another part."""
    while True:
        case = averse(rng, law, exponent, (0.2, 0.35))
        if _log_mgf(**case) < 700:
            return case


def around_infinite_mgf(rng: Random) -> list[Case]:
    return [
        averse(rng, draw.exponential, INTEREST, (0.7, 0.85)),
        averse(rng, draw.exponential, INFLATION, (0.25, 0.35)),
        averse(rng, draw.exponential, INFLATION, (0.7, 0.85)),
        averse(rng, draw.gamma, INTEREST, (1.2, 1.5)),
        averse(rng, draw.lognormal, INTEREST, (0.1, 0.3)),
    ]


def exponential(rng: Random) -> rt.Distribution:
    return rt.Exponential(rate=draw.between(rng, 0.52, 0.8))


def gamma(rng: Random) -> rt.Distribution:
    shape = draw.between(rng, 2, 3)
    return rt.Gamma(shape=shape, rate=draw.short(shape / rng.uniform(1.4, 1.95)))


def lognormal(rng: Random) -> rt.Distribution:
    return rt.LogNormal(mu=draw.between(rng, -0.3, -0.1), sigma=draw.between(rng, 0.9, 1))


def funded(rng: Random, law: Law, exponent: Range, count: Range = (15, 29)) -> Case:
    """The fund lies about two and a half standard deviations above the mean."""
    case = one_contract(rng, law, exponent, count)
    value = present_value(**case)
    return {"fund": draw.short(value.mean() + rng.uniform(2.2, 2.8) * value.std()), **case}


def two_funds(rng: Random, *kinds: tuple[Law, Range]) -> list[Case]:
    """The two answers are so far apart that no constant is within 2% of both."""
    while True:
        pair = [funded(rng, law, exponent) for law, exponent in kinds]
        low, high = sorted(shortfall(*case.values()) for case in pair)
        if 0.98 * high > 1.02 * low:
            return pair


def few_claims(rng: Random) -> list[Case]:
    """One contract with a fund, and one with none."""
    return [
        funded(rng, gamma, INTEREST, (0.55, 1.5)),
        {"fund": 0.0, **one_contract(rng, gamma, INTEREST, (0.55, 2))},
    ]


def _review(rng: Random, rest: Case, balance: float) -> Case:
    """A review at which the contract `rest` remains, and the fund holds about `balance`."""
    now = float(round(rng.uniform(4, 7)))
    past = _past(rng, rest, now, 5)
    fund = paid(past["times"], past["amounts"], rest["force"])
    fund += balance * math.exp(-rest["force"] * now)
    whole = rest | {"horizon": round(now + rest["horizon"], 6)}
    return {"fund": draw.short(fund), **past, "risk": draw.between(rng, 0.005, 0.02), **whole}


def long_review(rng: Random, law: Law, exponent: Range, cover: float) -> Case:
    """The balance is about `cover` times the expected value of the remaining claims."""
    rest = one_contract(rng, law, exponent)
    return _review(rng, rest, cover * rng.uniform(0.9, 1.1) * present_value(**rest).mean())


def reviews_near_the_end(rng: Random) -> list[Case]:
    few = one_contract(rng, exponential, INTEREST, (0.55, 1.5))
    last_day = one_contract(rng, gamma, INTEREST) | {"horizon": 0.001}
    return [_review(rng, rest, rng.uniform(2, 4)) for rest in (few, last_day)]
