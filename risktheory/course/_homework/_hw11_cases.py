"""Homework 11: its cases, within the ranges that hw11.md states."""

import math
from collections.abc import Callable
from random import Random

import numpy as np

import risktheory as rt
from risktheory.course._checking.problem import Case
from risktheory.course._homework import _draw as draw
from risktheory.course._homework._hw11_answers import paid, premium, present_value

Law = Callable[[Random], rt.Distribution]
Range = tuple[float, float]

# Ranges of δt. Discounting is strong enough to tell right answers from the usual shortcuts.
INTEREST, INFLATION, NEITHER = (1.0, 1.45), (-0.78, -0.6), (0.0, 0.0)
LAWS = (draw.gamma, draw.discrete, draw.lognormal)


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


def mildly_averse(rng: Random, law: Law, exponent: Range) -> Case:
    """The mgf of the present value does not overflow, which is the subject of another part."""
    while True:
        case = averse(rng, law, exponent, (0.2, 0.35))
        if case["aversion"] * premium(**case) < 700:
            return case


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
