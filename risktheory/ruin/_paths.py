"""Simulated paths of the surplus."""

import math
from dataclasses import dataclass

import numpy as np

from risktheory._arguments import Array, vector

MAX_SIMULATED_CLAIMS = 10**7


@dataclass(frozen=True, eq=False, repr=False)
class SamplePath:
    """One path of the surplus. ``plot(path.times, path.surplus)`` draws it exactly.

    The path runs on to the horizon even after ruin.
    """

    times: Array
    """Time 0, each claim time twice, and the horizon."""

    surplus: Array
    """The surplus at those times: first just before a claim, then just after it."""

    @property
    def ruin_time(self) -> float:
        """The first time at which the surplus is negative, or ``inf`` if there is none."""
        ruined = self.times[self.surplus < 0]
        return float(ruined[0]) if ruined.size else math.inf

    def __repr__(self) -> str:
        claims = self.times.size // 2 - 1
        return f"SamplePath(<{claims} claims by {self.times[-1]:g}, ruin at {self.ruin_time:g}>)"


def surplus_path(
    u: float, premium_rate: float, arrivals: Array, sizes: Array, horizon: float
) -> SamplePath:
    """Build the path with claims of the given `sizes` at the sorted times `arrivals`."""
    times = np.r_[0, np.repeat(arrivals, 2), horizon]
    paid = np.repeat(np.cumsum(np.r_[0, sizes]), 2)
    return SamplePath(vector("times", times), vector("surplus", u + premium_rate * times - paid))
