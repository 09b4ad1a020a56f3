"""Simulated paths of a diffusion, on a grid of times."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy

from risktheory._arguments import vector
from risktheory._errors import AccuracyError
from risktheory.ruin._simulation.estimate import Estimate, Tally
from risktheory.ruin._simulation.paths import SamplePath
from risktheory.ruin._solvers.diffusion.coefficients import Coefficients

_MAX_STEPS = 10**5
_MAX_POINTS = 10**7


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DiffusionPath(SamplePath):
    """The surplus at evenly spaced times. The path ends at ruin, on the minimum."""

    ruined: bool

    @property
    def ruin_time(self) -> float:
        """The end of the step in which the minimum was reached, or ``inf`` if it was not."""
        return float(self.times[-1]) if self.ruined else math.inf

    def __repr__(self) -> str:
        return f"DiffusionPath(<{self.times.size - 1} steps, ruin at {self.ruin_time:g}>)"


def estimate_ruin(
    equation: Coefficients,
    u: float,
    horizon: float,
    step: float,
    paths: int,
    rng: np.random.Generator,
) -> Estimate:
    """Count the ruined paths, in batches that fit in memory."""
    tally, batch = Tally(), max(int(_MAX_POINTS / (horizon / step + 100)), 1)
    while (left := paths - tally.paths) > 0:
        drawn = simulate_paths(equation, u, horizon, step, min(batch, left), rng)
        tally.add(np.array([path.ruined for path in drawn], dtype=float))
    return tally.proportion()


def simulate_paths(
    equation: Coefficients,
    u: float,
    horizon: float,
    step: float,
    paths: int,
    rng: np.random.Generator,
) -> list[DiffusionPath]:
    """Hold the variance fixed during each step, which makes the step normal."""
    wanted = horizon / step * (1 - 1e-12) if horizon else 0
    if wanted > _MAX_STEPS or paths * max(wanted, 10) > _MAX_POINTS:
        raise ValueError(
            f"paths = {paths:,}, horizon = {horizon:g} and step = {step:g} need more than "
            f"{_MAX_STEPS:,} steps a path, or {_MAX_POINTS:,} in all"
        )
    steps = math.ceil(wanted)
    step = horizon / max(steps, 1)
    factor, spread = (
        np.exp(equation.growth * step),
        step * scipy.special.exprel(2 * equation.growth * step),
    )
    surplus, last = np.full((steps + 1, paths), u), np.zeros(paths, dtype=int)
    alive = np.arange(paths if u > equation.minimum else 0)
    for k in range(1, steps + 1):
        if not alive.size:
            break
        before = surplus[k - 1, alive]
        variance = spread * equation.variance_at(before)
        after = factor * before + np.sqrt(variance) * rng.standard_normal(alive.size)
        if not np.isfinite(after).all():
            raise AccuracyError(f"the surplus overflows at time {k * step:g}: shorten the horizon")
        # Between two points above the minimum, a Brownian bridge may still have touched it.
        clearance = 2 * factor * (before - equation.minimum) * (after - equation.minimum)
        survives = clearance > variance * rng.standard_exponential(alive.size)
        surplus[k, alive], last[alive] = np.where(survives, after, equation.minimum), k
        alive = alive[survives]
    times = vector("times", np.linspace(0, horizon, steps + 1))
    return [
        DiffusionPath(
            times[: end + 1],
            vector("surplus", surplus[: end + 1, path]),
            ruined=bool(surplus[end, path] <= equation.minimum),
        )
        for path, end in enumerate(last)
    ]
