"""Random claim laws that several homeworks use. Parameters are short, so that a report is exact."""

import math
from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

import risktheory as rt

Array = NDArray[np.float64]
Case = dict[str, Any]  # the arguments of one call, in the order of the signature
Law = Callable[[Random], rt.Distribution]


def classical(claims: rt.Distribution, claim_rate: float, premium_rate: float) -> rt.CramerLundberg:
    """Build the Cramér–Lundberg model from the arguments of a case."""
    return rt.CramerLundberg(claims, claim_rate=claim_rate, premium_rate=premium_rate)


def short(value: float, digits: int = 3) -> float:
    """Round to significant digits."""
    return float(f"{value:.{digits}g}")


def between(rng: Random, low: float, high: float) -> float:
    """Draw a short number."""
    return short(rng.uniform(low, high))


def exponential(rng: Random) -> rt.Distribution:
    """The rate is never near 1, where it could pass for the mean."""
    return rt.Exponential(rate=between(rng, 1.3, 2.5))


def gamma(rng: Random) -> rt.Distribution:
    """The shape is never near 1, where the law is exponential."""
    shape = between(rng, 2, 5)
    return rt.Gamma(shape=shape, rate=short(shape / rng.uniform(0.6, 1.8)))


def mixture(rng: Random) -> rt.Distribution:
    """Many small claims and a few large ones, on which the approximations differ clearly."""
    rare = round(rng.uniform(0.1, 0.2), 2)
    small, large = between(rng, 3, 5), between(rng, 0.4, 0.6)
    return rt.Mixture([rt.Exponential(rate=small), rt.Exponential(rate=large)], [1 - rare, rare])


def discrete(rng: Random) -> rt.Distribution:
    """Three fixed sums insured."""
    values = [between(rng, 0.3, 0.6), between(rng, 1, 1.5), between(rng, 2.5, 4)]
    return rt.Discrete(values=values, probabilities=[0.6, 0.3, 0.1])


def lognormal(rng: Random) -> rt.Distribution:
    """A heavy tail with every moment."""
    return rt.LogNormal(mu=between(rng, -0.6, -0.1), sigma=between(rng, 0.9, 1.2))


def pareto(rng: Random) -> rt.Distribution:
    """A heavy tail with three moments."""
    return rt.Pareto(shape=between(rng, 3.3, 4.5), scale=between(rng, 2, 4))


def pareto_without_third_moment(rng: Random) -> rt.Distribution:
    """A heavy tail with only two moments."""
    return rt.Pareto(shape=between(rng, 2.2, 2.9), scale=between(rng, 1, 2))


def history(rng: Random) -> Array:
    """From 20 to 30 past claims between 0.2 and 20, most of them small."""
    count = int(rng.uniform(20, 31))
    return np.array([short(0.2 * math.pow(100, rng.random() ** 2)) for _ in range(count)])
