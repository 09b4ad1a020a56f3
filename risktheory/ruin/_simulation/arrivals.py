"""The streams of claims that drive a surplus, drawn for many paths side by side."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from risktheory._arguments import Array
from risktheory._spans import TIE
from risktheory.distributions import Distribution
from risktheory.ruin._simulation.first_period import Start
from risktheory.ruin._simulation.paths import SamplePath, require_room, surplus_path
from risktheory.ruin._solvers.environment import Environment

_MAX_LOOPED_STEPS = 16  # for events that must be drawn one after another
_History = tuple[Array, Array, Array | None]  # one path's times, claims and environments


class Events(NamedTuple):
    """The next events of many paths, with a row for each step and a column for each path.

    An event is a claim, or a change of environment, whose claim is 0.
    """

    waits: Array
    claims: Array
    states: Array  # after each event; the first axis runs over the state variables


class Arrivals(ABC):
    """A stream of events. Its states have a row for each variable and a column for each path."""

    @abstractmethod
    def event_rate(self) -> float:
        """The number of events per unit of time in the long run."""

    def memory(self) -> float:
        """The time that the stream takes to forget its start."""
        return 1 / self.event_rate()

    def start(self, size: int, rng: np.random.Generator) -> Array:
        """Draw the first states of `size` paths."""
        return np.empty((0, size))

    @abstractmethod
    def advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        """Draw between 1 and `most_steps` further events of each path."""

    def shown(self, states: Array) -> Array | None:
        """The part of the states that a sample path shows as its environment."""
        return None

    def sample_paths(
        self, u: float, premium_rate: float, horizon: float, paths: int, rng: np.random.Generator
    ) -> list[SamplePath]:
        """Return paths of the surplus that pays these claims."""
        require_room(paths, horizon, self.event_rate() * horizon)
        return [
            surplus_path(u, premium_rate, times, sizes, horizon, environment)
            for times, sizes, environment in self._histories(horizon, paths, rng)
        ]

    def _histories(self, horizon: float, paths: int, rng: np.random.Generator) -> list[_History]:
        """Draw events until every path has passed the horizon, keeping those before it."""
        first = state = self.start(paths, rng)
        running, time, kept, count = np.arange(paths), np.zeros(paths), [], 0
        while running.size:
            waits, claims, states = self.advance(state, max(2**12 // running.size, 1), rng)
            times = time + np.cumsum(waits, axis=0)
            inside = step, path = np.nonzero(times <= horizon * (1 + TIE))
            kept.append((running[path], times[inside], claims[inside], states[:, step, path]))
            require_room(1, horizon, (count := count + path.size) / 2)
            more = times[-1] < horizon
            state, running, time = states[:, -1, more], running[more], times[-1, more]
        owner, times, claims, states = (np.concatenate(x, axis=-1) for x in zip(*kept, strict=True))
        times, ends = times.clip(max=horizon), np.cumsum(np.bincount(owner, minlength=paths))
        return [
            (times[own], claims[own], self.shown(np.c_[first[:, path], states[:, own]]))
            for path, own in enumerate(np.split(np.argsort(owner, kind="stable"), ends[:-1]))
        ]


@dataclass(frozen=True)
class PoissonArrivals(Arrivals):
    """Claims at a constant rate. There is no state."""

    claims: Distribution
    rate: float

    def event_rate(self) -> float:
        return self.rate

    def advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        shape = most_steps, states.shape[1]
        waits = rng.exponential(1 / self.rate, shape)
        return Events(waits, self.claims.rvs(shape, rng), np.empty((0, *shape)))

    def _histories(self, horizon: float, paths: int, rng: np.random.Generator) -> list[_History]:
        counts = rng.poisson(self.rate * horizon, paths)
        claims_by_path = np.split(self.claims.rvs(int(counts.sum()), rng), np.cumsum(counts)[:-1])
        return [  # given their number, Poisson arrival times are uniform
            (np.sort(rng.uniform(0, horizon, sizes.size)), sizes, None) for sizes in claims_by_path
        ]


@dataclass(frozen=True)
class RenewalArrivals(Arrivals):
    """Claims after independent waits. The state is 1 until the first claim, and then 0."""

    claims: Distribution
    waits: Distribution
    first_wait: Distribution | None

    def event_rate(self) -> float:
        return 1 / self.waits.mean()

    def memory(self) -> float:
        return max(self.waits.mean(), (self.first_wait or self.waits).ppf(0.9))

    def start(self, size: int, rng: np.random.Generator) -> Array:
        return np.ones((1, size))

    def advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        shape = most_steps, states.shape[1]
        waits = self.waits.rvs(shape, rng)
        if self.first_wait and states.any():
            waits[0] = self.first_wait.rvs(shape[1], rng)
        return Events(waits, self.claims.rvs(shape, rng), np.broadcast_to(0.0, (1, *shape)))


@dataclass(frozen=True)
class AmmeterArrivals(Arrivals):
    """Claims at a rate drawn for each period. The state is that rate and the time left of it."""

    claims: Distribution
    intensity: Distribution
    period: float
    first: Start | None

    def event_rate(self) -> float:
        return self.intensity.mean() + 1 / self.period

    def memory(self) -> float:
        return max(self.period, 1 / self.intensity.mean())

    def start(self, size: int, rng: np.random.Generator) -> Array:
        if self.first:
            return self.first.draw(size, rng)
        return np.array([self.intensity.rvs(size, rng), np.full(size, self.period)])

    def advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        intensity, remaining = states.copy()
        shape = min(most_steps, _MAX_LOOPED_STEPS), intensity.size
        waits, after = rng.standard_exponential(shape), np.empty((2, *shape))
        is_claim = np.empty(shape, dtype=bool)
        for step, wait in enumerate(waits):
            wait /= intensity
            is_claim[step] = wait < remaining
            np.minimum(wait, remaining, out=wait)
            remaining -= wait
            if (renewed := np.flatnonzero(~is_claim[step])).size:
                intensity[renewed] = self.intensity._rvs(renewed.size, rng)
                remaining[renewed] = self.period
            after[:, step] = intensity, remaining
        claims = np.zeros(shape)
        claims[is_claim] = self.claims.rvs(int(np.count_nonzero(is_claim)), rng)
        return Events(waits, claims, after)

    def shown(self, states: Array) -> Array:
        return states[0]


@dataclass(frozen=True, eq=False)
class MarkovArrivals(Arrivals):
    """Claims whose rate and law are set by the state of a Markov chain."""

    claims_by_state: tuple[Distribution, ...]
    claim_rates: Array
    environment: Environment
    initial: Array

    def event_rate(self) -> float:
        leaving = -self.environment.generator.diagonal()
        return float(self.environment.stationary @ (self.claim_rates + leaving))

    def memory(self) -> float:
        rates = np.sort(-np.linalg.eigvals(self.environment.generator).real)
        return 1 / min([self.event_rate(), *rates[1:]])

    def start(self, size: int, rng: np.random.Generator) -> Array:
        return rng.choice(self.claim_rates.size, (1, size), p=self.initial)

    def advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        # A claim is a move from a state to itself.
        up_to = np.cumsum(self.environment.moves + np.diag(self.claim_rates), axis=1)
        visited = np.repeat(states, min(most_steps, _MAX_LOOPED_STEPS) + 1, axis=0)
        for before, after in pairwise(visited):
            thresholds = up_to[before]
            draw = rng.random((before.size, 1)) * thresholds[:, -1:]
            after[:] = (draw >= thresholds[:, :-1]).sum(axis=1)
        before, after = visited[:-1], visited[1:]
        claims = np.zeros(before.shape)
        for state, law in enumerate(self.claims_by_state):
            chosen = (before == state) & (after == state)
            claims[chosen] = law._rvs(int(np.count_nonzero(chosen)), rng)
        waits = rng.standard_exponential(before.shape) / up_to[before, -1]
        return Events(waits, claims, after[None])

    def shown(self, states: Array) -> Array:
        return states[0]
