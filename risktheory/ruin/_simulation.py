"""Ruin probabilities by simulation (Chapter 8).

Under the measure tilted by r, the model is one of the same kind in which ruin is common. A path
that is ruined at time τ then counts with its likelihood ratio,

    E[h(start)] / h(state at τ) · exp(−r(u − C_τ) + θ(r)τ),

where h is the factor that makes the model's exponential a martingale. r = 0 is crude simulation.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory.distributions import Distribution
from risktheory.ruin._estimate import Estimate, Tally, exactly
from risktheory.ruin._paths import EVENTS_AT_ONCE, TIE

if TYPE_CHECKING:
    from risktheory.ruin._model import RuinModel

METHODS = ("auto", "tilted", "conditional", "crude")
PATHS_AT_ONCE = 2**14
_FEW_PATHS = 256
_SHORT_BLOCK, _LONG_BLOCK = 2**9, 2**14  # events drawn ahead, for each path
_MAX_EVENTS = 10**10  # expected over all paths, which takes several minutes


class Simulation:
    def __init__(
        self, model: RuinModel, paths: int, rng: np.random.Generator, progress: bool
    ) -> None:
        self.model, self.paths, self.rng, self.progress = model, paths, rng, progress
        self.is_long = False
        self.most_steps = _SHORT_BLOCK

    def ruin(self, u: float, horizon: float, force: float, method: str) -> Estimate:
        """Estimate E[exp(−force·τ); τ ≤ horizon]."""
        model, unlimited = self.model, horizon == math.inf
        if u < 0 or (unlimited and not force and not model._has_net_profit() and u < math.inf):
            return exactly(1.0, self.paths)
        if u == math.inf or not horizon or u >= model._largest_loss():
            return exactly(0.0, self.paths)

        r = self._best_tilt(u, horizon, force) if method in ("auto", "tilted") else None
        if method == "tilted" and r is None:
            raise ValueError(
                'method="tilted" needs light tails, and θ(r) = force to have a root: use "auto"'
            )
        ladder = model._known_ladder() if unlimited and not force else None
        if ladder and r is None and method != "crude":
            return self._conditional(*ladder, u)
        if method == "conditional":
            raise ValueError(
                'method="conditional" is for ultimate ruin in a CramerLundberg model, with no force'
            )
        if unlimited and not r:
            raise self._never_ending(method)
        return self._weighted(r or 0.0, u, horizon, force)

    def constant(self) -> Estimate:
        """Estimate ψ(u)·exp(Ru) at a u so large that the path has forgotten its start."""
        r = self.model.adjustment_coefficient()
        tilted = self.model.tilt(r)
        claim = max(law.moment(2) / law.mean() for _, law in tilted._claim_flows())
        u = max(20 * claim, 3 / r, -10 * tilted._drift * tilted._memory())
        return self._weighted(r, u, math.inf, 0.0, log_factor=r * u)

    def _never_ending(self, method: str) -> ValueError:
        heavy = self.model._has_heavy_tail()
        cause = "with heavy tails" if heavy else "with no root of θ(r) = force to tilt by"
        paths = "crude paths" if method == "crude" else f"{cause}, paths"
        return ValueError(
            f"{paths} cannot be run to an infinite horizon, as those that survive never end. "
            f"Give a horizon, or see ruin_probability{' and ruin.subexponential' if heavy else ''}"
        )

    def _best_tilt(self, u: float, horizon: float, force: float) -> float | None:
        """Return the root of θ(r) = force, or the larger r that brings ruin on by the horizon."""
        model = self.model
        if model._has_heavy_tail():
            return None
        r = model._root_of_theta(force)
        if horizon < math.inf and (r is None or horizon * model._theta_slope(r) < u):
            if horizon * model._theta_slope(0.0) >= u:
                return 0.0
            guess = 1 / model._typical_amount()
            faster = positive_root(lambda r: horizon * model._theta_slope(r) - u, guess, rtol=1e-4)
            return faster or r or 0.0
        return r

    def _weighted(
        self, r: float, u: float, horizon: float, force: float, log_factor: float = 0.0
    ) -> Estimate:
        model, theta = self.model, self.model._theta(r) if r else 0.0
        tilted = model.tilt(r)
        slope = -tilted._drift
        time_to_ruin = (u + tilted._typical_amount()) / slope if 0 < slope < np.inf else math.inf
        self._check_work(tilted._event_rate() * min(horizon, time_to_ruin))

        # The ratio's growth in time is taken out, so that nothing underflows.
        growth = theta - force if horizon < math.inf else 0.0
        most_growth = max(growth, 0) * horizon if growth else 0.0
        tally = Tally()
        for size in self._batches(PATHS_AT_ONCE):
            time, deficit, state = run_to_ruin(tilted, u, horizon, size, self.rng, self.most_steps)
            log_ratio = growth * time - most_growth - r * deficit - model._log_h(r, state)
            tally.add(np.r_[np.exp(log_ratio), np.zeros(size - time.size)])
        if not r and not force:
            return tally.proportion()
        log_start = model._log_mean_h(r)
        unit = math.exp(log_start - r * u + most_growth + log_factor)
        bound = float(np.exp(-model._log_smallest_h(r)))
        return tally.mean("tilted" if r else "crude", unit=unit, bound=bound)

    def _conditional(self, rho: float, height: Distribution, u: float) -> Estimate:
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
                heights = height._rvs(draws.size, self.rng)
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


def run_to_ruin(
    model: RuinModel,
    u: float,
    horizon: float,
    size: int,
    rng: np.random.Generator,
    most_steps: int = _SHORT_BLOCK,
) -> tuple[Array, Array, Array]:
    """Run paths side by side. Return the time, deficit and state at ruin of those that meet it."""
    state, time, loss = model._start(size, rng), np.zeros(size), np.zeros(size)
    limit = u + TIE * (u + model._typical_amount())
    found: list[tuple[Array, Array, Array]] = []
    while time.size:
        steps = min(EVENTS_AT_ONCE // time.size, most_steps)
        waits, claims, states = model._advance(state, steps, rng)
        claims -= model.premium_rate * waits
        times, losses = _running_totals(time, waits), _running_totals(loss, claims)
        ruined = losses > limit
        if horizon < math.inf:
            ruined &= times <= horizon * (1 + TIE)
        ended = np.zeros(time.size, dtype=bool)
        if ruined.any() or not found:  # long paths go through many blocks without a ruin
            ended |= ruined.any(axis=0)
            path = np.flatnonzero(ended)
            step = ruined[:, path].argmax(axis=0)
            found.append((times[step, path], losses[step, path] - u, states[:, step, path]))
        running = ~ended & (times[-1] < horizon)
        state, time, loss = states[:, -1][:, running], times[-1][running], losses[-1][running]
    time, deficit, state = (np.concatenate(each, axis=-1) for each in zip(*found, strict=True))
    return time, deficit, state


def _running_totals(start: Array, steps: Array) -> Array:
    """Add up the rows, overwriting them. With many columns a loop is far quicker than cumsum."""
    if start.size < 500:
        return start + np.cumsum(steps, axis=0)
    for step in steps:
        start = np.add(start, step, out=step)
    return steps
