"""A described surplus process, and its paths run until ruin."""

import math
from typing import NamedTuple

import numpy as np

from risktheory._arguments import Array
from risktheory._spans import TIE
from risktheory.ruin._simulation.arrivals import Arrivals

EVENTS_AT_ONCE = 2**17


class Process(NamedTuple):
    """A surplus that earns premiums steadily and pays the claims of `arrivals`."""

    arrivals: Arrivals
    premium_rate: float
    drift: float  # the expected profit per unit of time
    typical_amount: float


def run_to_ruin(
    process: Process, u: float, horizon: float, size: int, rng: np.random.Generator, most_steps: int
) -> tuple[Array, Array, Array]:
    """Run paths side by side. Return the time, deficit and state at ruin of those that meet it."""
    state, time, loss = process.arrivals.start(size, rng), np.zeros(size), np.zeros(size)
    limit = u + TIE * (u + process.typical_amount)
    found: list[tuple[Array, Array, Array]] = []
    while time.size:
        steps = min(EVENTS_AT_ONCE // time.size, most_steps)
        waits, claims, states = process.arrivals.advance(state, steps, rng)
        claims -= process.premium_rate * waits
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


def run_down(
    mirror: Process, u: float, horizon: float, size: int, rng: np.random.Generator, most_steps: int
) -> Array:
    """Return the times of ruin of a fund that pays `mirror`'s premiums and gains its claims."""
    c, limit = mirror.premium_rate, horizon * (1 + TIE)
    time, runs_out, found = np.zeros(size), np.full(size, u / c), []
    while time.size:
        steps = min(EVENTS_AT_ONCE // time.size, most_steps)
        waits, gains, _ = mirror.arrivals.advance(np.empty((0, time.size)), steps, rng)
        times = time + np.cumsum(waits, axis=0)
        deadlines = np.cumsum(np.vstack([runs_out, gains / c]), axis=0)  # each gain buys time
        too_late = times > deadlines[:-1]
        ended = too_late.any(axis=0)
        found.append(deadlines[too_late.argmax(axis=0)[ended], ended])
        running = ~ended & (deadlines[-1] <= limit)
        time, runs_out = times[-1, running], deadlines[-1, running]
    times = np.concatenate(found)
    return times[times <= limit]


def _running_totals(start: Array, steps: Array) -> Array:
    """Add up the rows, overwriting them. With many columns a loop is far quicker than cumsum."""
    if start.size < 500:
        return start + np.cumsum(steps, axis=0)
    for step in steps:
        start = np.add(start, step, out=step)
    return steps
