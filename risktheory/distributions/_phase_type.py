"""Phase-type laws: the time that a Markov chain takes to be absorbed."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, as_floats, require, store, vector
from risktheory.distributions._base import Distribution
from risktheory.distributions._discrete import show
from risktheory.distributions._phases import Phases, reachable


@dataclass(frozen=True, init=False, repr=False, eq=False)
class PhaseType(Distribution):
    r"""The phase-type law, with tail :math:`\pi e^{Tx} \mathbf{1}`.

    Exponential and Erlang laws and their mixtures are of this type. With such claims the
    probability of ultimate ruin has a closed form (Section 4.8).

    Parameters
    ----------
    initial : array_like
        :math:`\pi`, the probability of starting in each phase. What it lacks of 1 is an atom
        at zero. Phases that can never be reached are dropped.
    generator : array_like
        :math:`T`, the rates between phases, with minus the total rate of leaving on the diagonal.

    Examples
    --------
    >>> two_stages = rt.PhaseType(initial=[1, 0], generator=[[-2, 2], [0, -4]])
    >>> two_stages.mean()
    0.75
    """

    initial: Array
    generator: Array

    def __init__(self, *, initial: ArrayLike, generator: ArrayLike) -> None:
        initial, generator = vector("initial", initial), as_floats("generator", generator)
        require("initial", initial, initial >= 0, "not be negative")
        if not 0 < initial.sum() <= 1 + 1e-9:
            raise ValueError(f"initial must add up to a number in (0, 1], got {initial.sum():g}")
        if generator.shape != (initial.size, initial.size):
            raise ValueError(
                f"generator must be {initial.size} by {initial.size}, like initial, "
                f"got shape {generator.shape}"
            )
        require("generator", generator, np.isfinite(generator), "be finite")
        moves = generator - np.diag(np.diag(generator))
        require("generator", moves, moves >= 0, "not be negative off the diagonal")
        row_sums, rounding = generator.sum(axis=1), 1e-14 * abs(np.diag(generator))
        require("each row of generator", row_sums, row_sums <= rounding, "add up to at most 0")
        used = reachable(initial > 0, moves)
        if not reachable(row_sums < -rounding, moves.T)[used].all():
            raise ValueError("generator has phases from which the chain is never absorbed")
        generator = generator[np.ix_(used, used)]
        initial = vector("initial", initial[used] / max(initial.sum(), 1))
        store(self, initial=initial, generator=generator)
        self.generator.flags.writeable = False

    def __repr__(self) -> str:
        return f"PhaseType(initial={show(self.initial)}, generator={show(self.generator)})"

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @cached_property
    def _phases(self) -> Phases:
        return Phases(self.initial, self.generator)

    def _pdf(self, x: Array) -> Array:
        return self._phases.state_at(x)[:, :-1] @ self._phases.exit_rates

    def _cdf(self, x: Array) -> Array:
        return np.minimum(self._phases.state_at(x)[:, -1], 1)

    @cached_property
    def _as_mixture(self) -> tuple[Array, Array] | None:
        """The weights and rates, if the tail is a sum of exponentials in which nothing cancels."""
        values, vectors = np.linalg.eig(self.generator)
        if np.iscomplexobj(values) or values.max() > 1e-4 * values.min():
            return None
        with suppress(np.linalg.LinAlgError):
            amounts = np.linalg.solve(vectors, np.ones(values.size))
            weights = self.initial @ vectors * amounts
            if weights.min() > 1e-5 * abs(amounts).max():
                return weights, -values
        return None

    def _sf(self, x: Array) -> Array:
        if self._as_mixture:
            weights, rates = self._as_mixture
            return np.minimum(weights @ np.exp(-np.outer(rates, x)), 1)
        return np.minimum(self._phases.state_at(x)[:, :-1].sum(axis=1), 1)

    def _stop_loss(self, d: Array) -> Array:
        mean_by_phase = self._phases.resolvent(0, np.ones(self.initial.size))
        return self._phases.state_at(d)[:, :-1] @ mean_by_phase

    def _atoms(self) -> tuple[Array, Array]:
        if not self._phases.mass_at_zero:
            return super()._atoms()
        return np.zeros(1), np.array([self._phases.mass_at_zero])

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        absorbed, leaving = self.initial.size, -np.diag(self.generator)
        thresholds = np.cumsum(self.generator + np.diag(leaving), axis=1) / leaving[:, None]
        phase = np.searchsorted(np.cumsum(self.initial), rng.random(size))
        total = np.zeros(size)
        while (running := np.flatnonzero(phase < absorbed)).size:
            total[running] += rng.exponential(1 / leaving[phase[running]])
            phase[running] = (rng.random((running.size, 1)) >= thresholds[phase[running]]).sum(1)
        return total

    def _moment(self, n: int) -> float:
        by_phase = np.ones(self.initial.size)
        for k in range(1, n + 1):
            by_phase = k * self._phases.resolvent(0, by_phase)
        return float(self.initial @ by_phase)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, self._phases.decay_rate * (1 - 1e-14)

    def _cgf(self, r: float) -> float:
        phases = self._phases
        mgf_minus_one = r * self.initial @ phases.resolvent(r, np.ones(self.initial.size))
        if mgf_minus_one > -0.5:
            return math.log1p(mgf_minus_one)
        mgf = phases.mass_at_zero + self.initial @ phases.resolvent(r, phases.exit_rates)
        return float(np.log(mgf))

    def _tilt(self, r: float) -> Distribution:
        phases = self._phases
        mgfs = phases.resolvent(r, phases.exit_rates)  # by starting phase
        moves = (self.generator - np.diag(np.diag(self.generator))) * mgfs / mgfs[:, None]
        leaving = moves.sum(axis=1) + phases.exit_rates / mgfs
        initial = self.initial * mgfs / (phases.mass_at_zero + self.initial @ mgfs)
        return PhaseType(initial=initial, generator=moves - np.diag(leaving))

    def _integrated_tail(self) -> PhaseType:
        # The constructor's checks could only round these valid phases, or drop some.
        law, initial = PhaseType.__new__(PhaseType), self._phases.integrated_tail().initial
        store(law, initial=vector("initial", initial), generator=self.generator)
        return law

    def _phase_type(self) -> Phases:
        return self._phases
