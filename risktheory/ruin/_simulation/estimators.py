"""Ruin probabilities by simulation (Chapter 8).

Under the measure tilted by r, the process is one of the same kind in which ruin is common. A path
that is ruined at time τ then counts with its likelihood ratio,

    E[h(start)] / h(state at τ) · exp(−r(u − C_τ) + θ(r)τ),

where h is the factor that makes its exponential a martingale. r = 0 is crude simulation.
"""

import math
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from risktheory._arguments import Array, Values
from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution
from risktheory.ruin._simulation.estimate import Estimate, Tally
from risktheory.ruin._simulation.process import EVENTS_AT_ONCE, Process, run_down, run_to_ruin

_PATHS_AT_ONCE = 2**14
_FEW_PATHS = 256
_SHORT_BLOCK, _LONG_BLOCK = 2**9, 2**14  # events drawn ahead, for each path
_MAX_EVENTS = 10**10  # expected over all paths, which takes several minutes


class Tilt(NamedTuple):
    """The `process` under the measure tilted by r, and the parts of the likelihood ratio."""

    process: Process
    r: float = 0.0
    theta: float = 0.0  # θ(r)
    log_h: Callable[[Array], Values] = lambda states: 0.0  # at a claim
    log_mean_h: float = 0.0  # at time 0
    log_smallest_h: float = 0.0


class Simulation:
    """The estimators, each of which draws so many `paths` in batches."""

    def __init__(self, paths: int, rng: np.random.Generator, progress: bool = False) -> None:
        self.paths, self.rng, self.progress = paths, rng, progress
        self.is_long = False
        self.most_steps = _SHORT_BLOCK

    def ruin_by_claims(
        self, tilt: Tilt, u: float, horizon: float, force: float, log_factor: float = 0.0
    ) -> Estimate:
        """Estimate E[exp(−force·τ); τ ≤ horizon], times exp(log_factor)."""
        process, r, slope = tilt.process, tilt.r, -tilt.process.drift
        time_to_ruin = (u + process.typical_amount) / slope if 0 < slope < np.inf else math.inf
        self._check_work(process.arrivals.event_rate() * min(horizon, time_to_ruin))

        # The ratio's growth in time is taken out, so that nothing underflows.
        growth = tilt.theta - force if horizon < math.inf else 0.0
        most_growth = max(growth, 0) * horizon if growth else 0.0

        def log_ratios(size: int) -> Array:
            time, deficit, state = run_to_ruin(process, u, horizon, size, self.rng, self.most_steps)
            return growth * time - most_growth - r * deficit - tilt.log_h(state)

        log_unit = tilt.log_mean_h - r * u + most_growth + log_factor
        return self._mean_ratio(log_ratios, log_unit, tilt, force)

    def ruin_by_payments(self, tilt: Tilt, u: float, horizon: float, force: float) -> Estimate:
        """The same for the mirror image of the process, which pays the premiums and gains claims.

        Ruin leaves no deficit, so the likelihood ratio is exp(−ru + θ(r)τ).
        """
        process, r, growth = tilt.process, tilt.r, tilt.theta - force
        time_to_ruin = u / process.drift if process.drift > 0 else math.inf
        self._check_work(process.arrivals.event_rate() * min(horizon, time_to_ruin))

        most_growth = max(growth * horizon, growth * u / process.premium_rate)

        def log_ratios(size: int) -> Array:
            time = run_down(process, u, horizon, size, self.rng, self.most_steps)
            return growth * time - most_growth

        return self._mean_ratio(log_ratios, most_growth - r * u, tilt, force)

    def _mean_ratio(
        self, log_ratios: Callable[[int], Array], log_unit: float, tilt: Tilt, force: float
    ) -> Estimate:
        """Average the likelihood ratios of the ruined paths, counting 0 for the others."""
        tally = Tally()
        for size in self._batches(_PATHS_AT_ONCE):
            ratios = np.exp(log_ratios(size))
            tally.add(np.r_[ratios, np.zeros(size - ratios.size)])
        if not tilt.r and not force:
            return tally.proportion()
        bound = float(np.exp(-tilt.log_smallest_h))
        return tally.mean("tilted" if tilt.r else "crude", unit=math.exp(log_unit), bound=bound)

    def geometric_sum_tail(self, rho: float, height: Distribution, u: float) -> Estimate:
        """Asmussen and Kroese's estimator, for a sum of K ladder heights.

        Each height is equally likely to be the largest. So draw all but one, and count K times
        the probability that the last is the largest and takes the sum above u. Heights that
        come near overflow cannot be ordered, so each of these is the largest with equal chance.
        """
        self._check_work(1 / (1 - rho))
        tally, huge = Tally(), max(u, 1e250)
        for size in self._batches(math.ceil(EVENTS_AT_ONCE * (1 - rho))):
            counts = self.rng.geometric(1 - rho, size)  # K, given that it is not 0
            ends, (total, largest, ties) = np.cumsum(counts - 1), np.zeros((3, size))
            for start in range(0, ends[-1], EVENTS_AT_ONCE):
                draws = np.arange(start, min(start + EVENTS_AT_ONCE, ends[-1]))
                path = np.searchsorted(ends, draws, side="right")
                heights = height.rvs(draws.size, self.rng)
                np.add.at(total, path, heights)
                np.maximum.at(largest, path, heights)
                np.add.at(ties, path[heights > huge], 1)
            to_exceed = np.maximum(largest, u - total).clip(max=huge)
            tally.add(counts * height.sf(to_exceed) / (1 + ties))
        return tally.mean("conditional", unit=rho, bound=1 / rho)

    def _check_work(self, events_per_path: float) -> None:
        """Refuse too much work, and choose how to divide the rest."""
        if (events := self.paths * events_per_path) > _MAX_EVENTS:
            fewer = "take fewer paths, or " if 2 * events_per_path <= _MAX_EVENTS else ""
            raise AccuracyError(
                f"{self.paths:,} paths need about {events:.0e} claims, and the limit is "
                f"{_MAX_EVENTS:.0e}: {fewer}give a shorter horizon"
            )
        self.is_long = events > 100 * EVENTS_AT_ONCE
        few_and_long = self.paths < _FEW_PATHS and events_per_path > EVENTS_AT_ONCE
        self.most_steps = _LONG_BLOCK if few_and_long else _SHORT_BLOCK

    def _batches(self, most: int) -> Iterator[int]:
        """Yield sizes that add up to the number of paths, and show the progress if asked to."""
        if self.is_long:  # so that there is some progress to show
            most = min(most, max(self.paths // 10, 1000))
        for done in range(0, self.paths, most):
            self._report(done, end="")
            yield min(most, self.paths - done)
        self._report(self.paths, end="\n")

    def _report(self, done: int, end: str) -> None:
        if self.progress:
            print(f"\r{done:,} of {self.paths:,} paths", end=end, file=sys.stderr, flush=True)
