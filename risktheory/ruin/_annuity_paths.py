"""Simulated paths of the annuity process, which slides into ruin between its jumps."""

import math

import numpy as np

from risktheory._arguments import Array
from risktheory.ruin._estimate import Estimate, Tally
from risktheory.ruin._model import RuinModel
from risktheory.ruin._paths import EVENTS_AT_ONCE, TIE, SamplePath
from risktheory.ruin._simulation import PATHS_AT_ONCE, Simulation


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


class AnnuitySimulation(Simulation):
    """Its model is the fund's mirror image: claims stand for gains, and premiums for payments."""

    def run_down(self, r: float, u: float, horizon: float, force: float) -> Estimate:
        """Estimate E[exp(−force·τ); τ ≤ horizon] under the measure tilted by r ≥ 0.

        Ruin leaves no deficit, so the likelihood ratio is exp(−ru + θ(r)τ).
        """
        tilted, growth = self.model.tilt(-r), self.model._theta(-r) - force
        slope = tilted._drift
        self._check_work(tilted._event_rate() * min(horizon, u / slope if slope > 0 else math.inf))
        most_growth = max(growth * horizon, growth * u / tilted.premium_rate)
        tally = Tally()
        for size in self._batches(PATHS_AT_ONCE):
            times = _ruin_times(tilted, u, horizon, size, self.most_steps, self.rng)
            tally.add(np.r_[np.exp(growth * times - most_growth), np.zeros(size - times.size)])
        if not r and not force:
            return tally.proportion()
        return tally.mean("tilted" if r else "crude", unit=math.exp(most_growth - r * u))


def _ruin_times(
    mirror: RuinModel,
    u: float,
    horizon: float,
    size: int,
    most_steps: int,
    rng: np.random.Generator,
) -> Array:
    """Run paths side by side, and return the times of those ruins that come by the horizon."""
    c, limit = mirror.premium_rate, horizon * (1 + TIE)
    time, runs_out, found = np.zeros(size), np.full(size, u / c), []
    while time.size:
        steps = min(EVENTS_AT_ONCE // time.size, most_steps)
        waits, gains, _ = mirror._advance(np.empty((0, time.size)), steps, rng)
        times = time + np.cumsum(waits, axis=0)
        deadlines = np.cumsum(np.vstack([runs_out, gains / c]), axis=0)  # each gain buys time
        too_late = times > deadlines[:-1]
        ended = too_late.any(axis=0)
        found.append(deadlines[too_late.argmax(axis=0)[ended], ended])
        running = ~ended & (deadlines[-1] <= limit)
        time, runs_out = times[-1, running], deadlines[-1, running]
    times = np.concatenate(found)
    return times[times <= limit]
