"""Prabhu's formulas for ruin in a gamma process (Section 10.7), as integrals.

The units make X_t gamma with shape t and rate 1, and c is the steady flow. The integrands peak
near `usual_time`.
"""

import math

import numpy as np
import scipy

from risktheory._arguments import Array, Values
from risktheory._quadrature import Function, integral, knots_for
from risktheory.distributions._incomplete_gamma import gammainc, gammaincc


def ruin_with_gains(u: float, t: float, c: float, usual_time: float) -> float:
    """Integrate Kendall's density over the total gain y, for which ruin comes at (u + y)/c."""
    if (spare := c * t - u) <= 0:
        return 0.0
    tiny = 1e-13 * min(u, c, 1, spare)  # below it only the pole y^(u/c − 1) varies
    rest = _integrate(
        lambda y: np.log(u / (u + y)) + _log_density(y, (u + y) / c),
        np.r_[_doublings(tiny, spare), np.clip(c * usual_time - u, tiny, spare)],
    )
    return gammainc(u / c, tiny) + rest


def ruin_with_claims(u: float, t: float, c: float, usual_time: float) -> float:
    """Add the paths that end below zero and those that climb through it for a last time."""
    if t == 0:
        return 0.0
    if u == 0:
        return 1 / c if t == math.inf else gammaincc(t, c * t) + gammainc(t + 1, c * t) / c

    def log_last_crossing(s: Array) -> Array:
        left = (t - s).clip(1e-300)
        survival = gammainc(left, c * left) - gammainc(left + 1, c * left) / c
        survival = np.where(left < np.inf, survival.clip(0), 1 - 1 / c)
        return np.log(c * survival) + _log_density(u + c * s, s)

    end = t if t < math.inf else 1e3 * (usual_time + c / (c - 1) ** 2)
    seeds = _doublings(1e-13 * min(u / c, 1 / c, 1, end), end)
    recovered = _integrate(log_last_crossing, np.r_[seeds, end - seeds[:-1], min(usual_time, end)])
    return recovered + (gammaincc(t, u + c * t) if t < math.inf else 0.0)


def _log_density(x: Values, shape: Values) -> Values:
    """The gamma density, written around Stirling's formula so that large shapes lose no digits."""
    stirling = (shape - 0.5) * np.log(shape) - shape + math.log(2 * math.pi) / 2
    remainder = np.where(shape > 1e3, 1 / (12 * shape), scipy.special.gammaln(shape) - stirling)
    ratio = x / shape
    log_peak = np.log(shape / (2 * math.pi)) / 2 - np.log(x) - remainder
    return log_peak - shape * (ratio - 1 - np.log(ratio))


def _doublings(start: float, end: float) -> Array:
    return np.geomspace(start, end, math.ceil(math.log2(end) - math.log2(start)) + 1)


def _integrate(log_function: Function, seeds: Array) -> float:
    return integral(lambda x: np.exp(log_function(x)), knots_for(log_function, np.unique(seeds)))
