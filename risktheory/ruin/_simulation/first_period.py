"""The first period of an Ammeter model: its intensity λ, and the time V that is left of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory.distributions import Distribution
from risktheory.distributions._points import weighted_points

_BINS = 32


@dataclass(frozen=True)
class Start:
    """λ = factor·L, for independent L and V whose joint law is reweighted by exp((a·L − b)·V).

    A change of measure does just that, so the tilted start is again of this form.
    """

    intensity: Distribution
    remaining: Distribution
    factor: float = 1.0
    a: float = 0.0
    b: float = 0.0

    def tilt(self, mgf: float, discount: float) -> Start:
        """Reweight by exp((λ(mgf − 1) − discount)·V), and multiply λ by the claims' mgf."""
        a = self.a + self.factor * (mgf - 1)
        return replace(self, factor=self.factor * mgf, a=a, b=self.b + discount)

    def log_mgf(self, time: float) -> float:
        """Return log E[exp(a·L·time)], before the reweighting."""
        return self.intensity._log_mgf(self.a * time)

    @cached_property
    def log_normaliser(self) -> float:
        breaks = np.linspace(*self.remaining.support(), _BINS)
        times, weights = weighted_points(self.remaining, breaks, negligible=1e-9)
        log_mgfs = np.array([self.log_mgf(time) for time in times])
        return float(scipy.special.logsumexp(log_mgfs - self.b * times, b=weights / weights.sum()))

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """Return a row of intensities and a row of times, by rejection sampling.

        A proposal replaces V in the weight by the end of its bin that makes the weight larger.
        """
        levels, tops, bottoms, laws, chances = self._bins
        result, pending = np.empty((2, size)), np.arange(size)
        while pending.size:
            bins = rng.choice(chances.size, pending.size, p=chances)
            times = self.remaining.ppf(rng.uniform(levels[bins], levels[bins + 1]))
            intensities = np.empty(pending.size)
            for each in np.unique(bins):
                chosen = bins == each
                intensities[chosen] = laws[each].rvs(int(np.count_nonzero(chosen)), rng)
            log_chance = self.a * intensities * (times - tops[bins]) - self.b * (
                times - bottoms[bins]
            )
            result[:, pending] = self.factor * intensities, times
            pending = pending[np.log(rng.random(pending.size)) > log_chance]
        return result

    @cached_property
    def _bins(self) -> tuple[Array, Array, Array, list[Distribution], Array]:
        lower, upper = self.remaining.support()
        edges = np.linspace(lower, upper, (_BINS if self.a and lower < upper else 1) + 1)
        levels = np.r_[0, self.remaining.cdf(edges[1:])]
        tops = edges[1:] if self.a > 0 else edges[:-1]
        bottoms = edges[:-1] if self.b > 0 else edges[1:]
        log_mgfs = np.array([self.log_mgf(top) for top in tops])
        chances = scipy.special.softmax(np.log(np.diff(levels)) + log_mgfs - self.b * bottoms)
        return levels, tops, bottoms, [self.intensity.tilt(self.a * top) for top in tops], chances
