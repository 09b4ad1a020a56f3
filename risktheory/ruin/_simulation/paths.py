"""Simulated paths of the surplus."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from risktheory._arguments import Array, vector
from risktheory._spans import TIE
from risktheory.distributions import Distribution

MAX_SIMULATED_CLAIMS = 10**7


@dataclass(frozen=True, eq=False, repr=False)
class SamplePath:
    """One path of the surplus. ``plot(path.times, path.surplus)`` draws it exactly.

    The path runs on to the horizon even after ruin.
    """

    times: Array
    """Time 0, the time of each claim or change of environment twice, and the horizon."""

    surplus: Array
    """The surplus at those times: first just before a claim, then just after it."""

    environment: Array | None = None
    """At those times, the intensity of an `Ammeter` model, or the state if `MarkovModulated`."""

    @property
    def ruin_time(self) -> float:
        """The first time at which the surplus is negative, or ``inf`` if there is none."""
        ruined = self.times[self.surplus < -TIE * np.maximum.accumulate(self.surplus).clip(0)]
        return float(ruined[0]) if ruined.size else math.inf

    def __repr__(self) -> str:
        claims = np.count_nonzero(np.diff(self.surplus)[1::2])
        return f"SamplePath(<{claims} claims by {self.times[-1]:g}, ruin at {self.ruin_time:g}>)"


class AnnuityPath(SamplePath):
    """A path that falls steadily and jumps upwards."""

    @property
    def ruin_time(self) -> float:
        """The time at which the surplus first runs out, or ``inf`` if it lasts."""
        [ruined] = np.nonzero(self.surplus <= TIE * np.maximum.accumulate(self.surplus).clip(0))
        if not ruined.size:
            return math.inf
        last_piece = [ruined[0], max(ruined[0] - 1, 0)]
        return float(np.interp(0, self.surplus[last_piece], self.times[last_piece]))


def surplus_path(
    u: float,
    premium_rate: float,
    arrivals: Array,
    sizes: Array,
    horizon: float,
    environment: Array | None = None,
) -> SamplePath:
    """Build the path with claims of the given `sizes` at the sorted times `arrivals`.

    `environment` has the value at the start, and that after each arrival.
    """
    times = np.r_[0, np.repeat(arrivals, 2), horizon]
    paid = np.repeat(np.cumsum(np.r_[0, sizes]), 2)
    return SamplePath(
        vector("times", times),
        vector("surplus", u + premium_rate * times - paid),
        None if environment is None else vector("environment", np.repeat(environment, 2)),
    )


def mixed_poisson_paths(
    claims: Distribution,
    intensity: Distribution,
    u: float,
    premium_rate: float,
    horizon: float,
    paths: int,
    rng: np.random.Generator,
) -> list[SamplePath]:
    """Draw a claim rate for each path, and then Poisson arrivals at that rate."""
    require_room(paths, horizon, intensity.mean() * horizon)
    rates = intensity.rvs(paths, rng)
    require_room(paths, horizon, rates.mean() * horizon)

    def path(rate: float) -> SamplePath:
        times = np.sort(rng.uniform(0, horizon, rng.poisson(rate * horizon)))
        sizes, environment = claims.rvs(times.size, rng), np.full(times.size + 1, rate)
        return surplus_path(u, premium_rate, times, sizes, horizon, environment)

    return [path(rate) for rate in rates]


def require_room(paths: int, horizon: float, events_per_path: float) -> None:
    if paths * max(events_per_path, 10) > MAX_SIMULATED_CLAIMS:
        raise ValueError(
            f"paths = {paths:,} and horizon = {horizon:g} need room for more than "
            f"{MAX_SIMULATED_CLAIMS:,} claims"
        )
