"""The cases of Homework 7, in the ranges that its notebook states."""

import math
from random import Random

import risktheory as rt

from .. import draw
from ..draw import Case, Law

LAWS = (draw.exponential, draw.gamma, draw.mixture, draw.discrete)
MOST_REGIONS = 12
# The share of the period that has gone, and the claims so far as a multiple of those expected.
SPRINGS = ((0.25, 2.5), (0.75, 0), (0.35, 2))


def model(
    claims: rt.Distribution, intensity: rt.Distribution, premium_rate: float, period: float
) -> rt.Ammeter:
    """Return the model of a case."""
    return rt.Ammeter(claims, intensity=intensity, premium_rate=premium_rate, period=period)


def gamma_model(
    claims: rt.Distribution, shape: float, rate: float, premium_rate: float, period: float
) -> rt.Ammeter:
    """Return the model of a case with a gamma intensity."""
    return model(claims, rt.Gamma(shape=shape, rate=rate), premium_rate, period)


def spread(
    regions: int, claims: rt.Distribution, shape: float, rate: float, premium_rate: float
) -> rt.Ammeter:
    """Return the model of a business that is spread evenly over independent regions."""
    return gamma_model(claims, regions * shape, regions * rate, premium_rate, 1)


def gamma_weather(rng: Random) -> rt.Gamma:
    """From 6 to 12 claims a year."""
    shape = draw.between(rng, 3, 6)
    return rt.Gamma(shape=shape, rate=draw.short(shape / rng.uniform(6, 12)))


def _three_kinds_of_year(rng: Random) -> rt.Distribution:
    values = [0, draw.between(rng, 5, 8), draw.between(rng, 15, 20)]
    return rt.Discrete(values=values, probabilities=[0.2, 0.6, 0.2])


def insurer(rng: Random, law: Law, weather: Law, period: float, loading: float = 0) -> Case:
    """By default the loading is between 0.2 and 0.6."""
    claims, intensity = law(rng), weather(rng)
    outgo = claims.mean() * intensity.mean()
    premium = draw.short((1 + (loading or rng.uniform(0.2, 0.6))) * outgo, digits=4)
    return {"claims": claims, "intensity": intensity, "premium_rate": premium, "period": period}


def any_period(rng: Random) -> list[Case]:
    """Short and long periods, with both kinds of intensity."""
    weathers = 2 * [_three_kinds_of_year, gamma_weather]
    settings = zip(LAWS, weathers, (0.25, 0.5, 4.0, 2.0), strict=True)
    return [insurer(rng, *setting) for setting in settings]


def around_break_even(rng: Random) -> list[Case]:
    """A thin profit, a loss, and a premium that equals the mean claims with no rounding error."""
    thin, loss = (
        insurer(rng, draw.exponential, gamma_weather, 1.0, sign * rng.uniform(0.05, 0.1))
        for sign in (1, -1)
    )
    shape = int(rng.uniform(3, 9))
    even = {"claims": rt.Exponential(rate=2), "intensity": rt.Gamma(shape=shape, rate=0.5)}
    return [thin, loss, even | {"premium_rate": float(shape), "period": 1.0}]


def unit_claims(rng: Random, period: float, least: float, most: float) -> Case:
    """The capital is between `least` and `most` times the premium of a period."""
    premium, shape = int(rng.uniform(8, 21)), draw.between(rng, 2.5, 4)
    rate = draw.short(shape * period * rng.uniform(1.4, 1.7) / premium)
    u = round(premium * rng.uniform(least, most))
    return {
        "u": u,
        "shape": shape,
        "rate": rate,
        "premium_rate": premium / period,
        "period": period,
    }


def _gamma_insurer(rng: Random, period: float) -> tuple[Case, rt.Ammeter]:
    case = insurer(rng, LAWS[int(rng.uniform(0, len(LAWS)))], gamma_weather, period)
    weather = case["intensity"]
    parameters = {"claims": case["claims"], "shape": weather.shape, "rate": weather.rate}
    return parameters | {"premium_rate": case["premium_rate"]}, model(**case)


def news(rng: Random, period: float, gone: float, storminess: float) -> Case:
    """A company part of the way through a period, as in SPRINGS."""
    case, company = _gamma_insurer(rng, period)
    elapsed = draw.short(gone * period * rng.uniform(0.8, 1.2), digits=2)
    count = round(storminess * elapsed * company.intensity.mean())
    u = company.premium_rate * period + rng.uniform(3.5, 5) / company.adjustment_coefficient()
    return {"u": draw.short(u), "elapsed": elapsed, "count": count, **case, "period": period}


def pareto_pairs(rng: Random, claims_lighter: float, intensity_lighter: float) -> list[Case]:
    """Each argument is added to the shape of its law."""

    def pareto(shape: float, mean: float) -> rt.Distribution:
        return rt.Pareto(shape=round(shape, 1), scale=draw.short(mean * (shape - 1)))

    def pair(shape: float, period: float) -> Case:
        claims = pareto(shape + claims_lighter, rng.uniform(1.5, 3))
        intensity = pareto(shape + intensity_lighter, rng.uniform(2, 4))
        return insurer(rng, lambda _: claims, lambda _: intensity, period)

    return [
        pair(round(rng.uniform(low, low + 0.3), 1), period)
        for low, period in ((1.5, 1.0), (2.3, 0.5), (3.2, 2.0))
    ]


def decision(rng: Random, regions: int) -> Case:
    """The target lies midway, on a log scale, between the bounds of `regions` and one fewer."""
    while True:
        case, company = _gamma_insurer(rng, 1.0)
        u = draw.short(company.premium_rate + rng.uniform(3, 5) / company.adjustment_coefficient())
        met = spread(regions, **case).lundberg_bound(u)
        missed = spread(regions - 1, **case).lundberg_bound(u) if regions > 1 else 4 * met
        if missed > 1.04 * met:
            return {"u": u, "target": draw.short(math.sqrt(met * missed)), **case}
