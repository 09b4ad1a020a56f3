"""A simulated value, with its uncertainty."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, as_floats, each, require

_TAILS = 0.025, 0.975


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """The result of a simulation. Its numbers are arrays if several capitals were given."""

    value: Values
    """The estimate."""

    stderr: Values
    """Its standard error. It is 0 if no path was ruined, so look at `interval` then."""

    interval: tuple[Values, Values]
    """The ends of a 95% confidence interval. It errs on the wide side if few paths count."""

    paths: int
    """The number of paths."""

    method: str
    """``"tilted"``, ``"conditional"`` or ``"crude"``, or ``"exact"`` if none was needed."""

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        def show(values: Values, digits: int) -> str:
            texts = [f"{value:.{digits}g}" for value in np.ravel(values)]
            return f"[{', '.join(texts)}]" if np.ndim(values) else texts[0]

        value, stderr = show(self.value, 4), show(self.stderr, 2)
        return f"Estimate({value} ± {stderr}, {self.paths:,} paths, {self.method})"


def exactly(value: float, paths: int) -> Estimate:
    return Estimate(value, 0.0, (value, value), paths, "exact")


def for_each(
    estimate: Callable[[float, float], Estimate], u: ArrayLike, horizon: ArrayLike, paths: int
) -> Estimate:
    """Run `estimate` for each pair of capital and horizon."""
    horizon, estimates = as_floats("horizon", horizon), []
    require("horizon", horizon, horizon >= 0, "not be negative")

    def run(u: float, horizon: float) -> float:
        estimates.append(estimate(u, horizon))
        return estimates[-1].value

    return _stack(estimates, np.shape(each(run, u=u, horizon=horizon)), paths)


def _stack(estimates: list[Estimate], shape: tuple[int, ...], paths: int) -> Estimate:
    """Make one estimate of arrays from those for single capitals."""
    if not shape:
        return estimates[0]
    rows = np.array([(one.value, one.stderr, *one.interval) for one in estimates])
    value, stderr, lower, upper = rows.reshape(-1, 4).T.reshape(4, *shape)
    methods = dict.fromkeys(one.method for one in estimates if one.method != "exact")
    return Estimate(value, stderr, (lower, upper), paths, " and ".join(methods) or "exact")


class Tally:
    """Sums up the paths' contributions, which need not be kept."""

    def __init__(self) -> None:
        self.paths, self.total, self.squares, self.largest = 0, 0.0, 0.0, 0.0

    def add(self, contributions: Array) -> None:
        self.paths += contributions.size
        self.total += float(contributions.sum())
        self.squares += float(contributions @ contributions)
        self.largest = max(self.largest, float(contributions.max()))

    def proportion(self) -> Estimate:
        """For contributions of 0 and 1, with Clopper and Pearson's interval."""
        hits, misses = self.total, self.paths - self.total
        lower = scipy.special.betaincinv(hits, misses + 1, _TAILS[0]) if hits else 0
        upper = scipy.special.betaincinv(hits + 1, misses, _TAILS[1]) if misses else 1
        mean, variance = self._mean_and_its_variance()
        return Estimate(mean, variance**0.5, (float(lower), float(upper)), self.paths, "crude")

    def mean(self, method: str, *, unit: float = 1.0, bound: float = 1.0) -> Estimate:
        """For contributions up to `bound`, in multiples of `unit`.

        The interval is Fay and Feuer's. It takes quantiles of gamma laws, the upper one as if
        there had been one more contribution like the largest. With many, it is the normal one.
        """
        mean, variance = self._mean_and_its_variance()
        one_more = (self.largest or bound) / self.paths
        lower = _gamma_quantile(mean, variance, _TAILS[0])
        upper = _gamma_quantile(mean + one_more, variance + one_more**2, _TAILS[1])
        interval = unit * lower, unit * min(upper, bound)
        return Estimate(unit * mean, unit * math.sqrt(variance), interval, self.paths, method)

    def _mean_and_its_variance(self) -> tuple[float, float]:
        mean = self.total / self.paths
        return mean, max(self.squares / self.paths - mean**2, 0) / (self.paths - 1)


def _gamma_quantile(mean: float, variance: float, level: float) -> float:
    if not variance:
        return mean
    return float(scipy.special.gammaincinv(mean**2 / variance, level)) * variance / mean
