"""The cases of Homework 3, in the ranges that its notebook states."""

import itertools
import math
import warnings
from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np

import risktheory as rt

from .. import draw
from ..draw import Array, Case


def _whole(rng: Random, low: int, high: int) -> int:
    return int(rng.uniform(low, high + 1))


def _cars(rng: Random, years: int, size: float) -> Array:
    return np.array([math.ceil(size * rng.uniform(0.5, 1.5)) for _ in range(years)], dtype=float)


def _history(rng: Random, volumes: Array, step: float, claims: int | None = None) -> Case:
    """Three rates, each `step` times the last, and a record that leaves the fleet's in doubt."""
    lowest, good = draw.between(rng, 0.1, 0.2), round(rng.uniform(0.5, 0.7), 2)
    rates = np.array([draw.short(lowest * step**power, digits=4) for power in range(3)])
    counts = np.round(volumes * rng.uniform(rates[0], rates[1])).astype(int)
    if claims is not None:
        counts[:] = 0
        counts[_whole(rng, 0, counts.size - 1)] = claims
    probabilities = np.array([good, round(0.9 - good, 2), 0.1])
    return {"counts": counts, "volumes": volumes, "rates": rates, "probabilities": probabilities}


def single_cars(rng: Random) -> list[Case]:
    return [_history(rng, np.ones(_whole(rng, 2, 7)), 2, claims) for claims in (1, 0, 3)]


def small_fleets(rng: Random) -> list[Case]:
    volumes = [_cars(rng, _whole(rng, 3, 7), 8) for _ in range(3)]
    volumes[1][1] = 0
    return [_history(rng, cars, 1.5) for cars in [*volumes, np.zeros(2)]]


def large_fleets(rng: Random) -> list[Case]:
    return [_history(rng, _cars(rng, 6, size), 1.04) for size in (1500, 2000, 2500)]


def per_car(losses: Array, volumes: Array) -> Array:
    return losses / np.where(volumes > 0, volumes, 1)


def fit_table(losses: Array, volumes: Array, **options: Any) -> rt.credibility.Credibility:
    options = {"within": "pooled"} | options
    with warnings.catch_warnings(action="ignore"):  # of a negative v², which some cases have
        return rt.credibility.buhlmann_straub(per_car(losses, volumes), volumes, **options)


def portfolio(rng: Random, *, holes: bool = False, alike: bool = False) -> Case:
    """Fleets whose estimate of v² is clearly positive, or if they are alike, clearly negative."""
    while True:
        fleets, years = _whole(rng, 6 if holes else 5, 9), _whole(rng, 4, 7)
        volumes = np.array([_cars(rng, years, 3 * 12 ** rng.uniform(0, 1)) for _ in range(fleets)])
        means = np.array([[10 if alike else rng.uniform(7, 13)] for _ in range(fleets)])
        noise = np.array([[rng.uniform(-15, 15) for _ in range(years)] for _ in range(fleets)])
        losses = np.maximum(volumes * means + np.sqrt(volumes) * noise, 0.5).round(1)
        if holes:
            late, new, gappy, lucky = sorted(range(fleets), key=lambda _: rng.random())[:4]
            volumes[late, :-1] = volumes[new] = volumes[gappy, 1:3] = 0
            losses[volumes == 0] = losses[lucky, volumes[lucky].argmin()] = 0
        fit = fit_table(losses, volumes)
        signal = fit.raw_between_variance * volumes.sum() / fleets / fit.within_variance
        if signal < -0.2 if alike else signal > 1:
            return {"losses": losses, "volumes": volumes}


def with_variances(rng: Random, table: Case, *, alike: bool = False) -> Case:
    between = 0.0 if alike else draw.between(rng, 1.5, 4)
    return table | {"within": draw.between(rng, 60, 200), "between": between}


def drifting(rng: Random, correlation: float, *missing: int) -> Case:
    volumes = _cars(rng, _whole(rng, 4, 7), rng.uniform(5, 30))
    volumes[list(missing)] = 0
    return with_variances(rng, {"volumes": volumes}) | {"correlation": draw.short(correlation)}


def outlook(losses: Array, volumes: Array, next_volumes: Array) -> tuple[Array, Array, Array]:
    """Return the premiums, their mean squared errors, and the variances of next year's noise."""
    fit = fit_table(losses, volumes, collective="credibility")
    doubt = (1 - np.asarray(fit.factors)) * fit.between_variance
    return np.asarray(fit.premiums), doubt, fit.within_variance / next_volumes


# The size of a prediction's error, from its two sources.
ERRORS: dict[str, Callable[[Array, Array], Array]] = {
    "right": lambda doubt, noise: np.sqrt(doubt + noise),
    "no noise": lambda doubt, _: np.sqrt(doubt),
    "no doubt": lambda _, noise: np.sqrt(noise),
    "added roots": lambda doubt, noise: np.sqrt(doubt) + np.sqrt(noise),
}


def renewal(rng: Random, margin: float, *, holes: bool = False, alike: bool = False) -> Case:
    """Offers on both sides of the hurdle, for which each wrong error gives its own profit."""
    while True:
        case, margin = portfolio(rng, holes=holes, alike=alike), draw.short(margin)
        cars = case["next_volumes"] = _cars(rng, len(case["losses"]), 25)
        premiums, doubt, noise = outlook(**case)
        hurdles = [premiums + margin * error(doubt, noise) for error in ERRORS.values()]
        for _ in range(20):
            moves = np.array([rng.uniform(-1, 1) for _ in cars])
            offers = (hurdles[0] + moves * (0.4 * margin or 1) * np.sqrt(doubt + noise)).round(2)
            profits = [(cars * (offers - premiums))[offers >= each].sum() for each in hurdles]
            gaps = [abs(first - second) for first, second in itertools.combinations(profits, 2)]
            clear = (abs(offers / hurdles[0] - 1) > 0.002).all() and moves.min() < -0.3
            # An error in the premiums that Problem 3 allows must not matter either.
            robust = profits[0] > 0.05 * (cars * premiums)[offers >= hurdles[0]].sum()
            if clear and robust and (alike or not margin or min(gaps) > 0.03 * max(profits)):
                return case | {"offers": offers, "margin": margin}
