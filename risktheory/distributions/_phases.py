"""The Markov chain behind a phase-type law, and the matrix formulas that it gives."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from risktheory._arguments import Array


@dataclass(frozen=True, eq=False)
class Phases:
    """A chain that starts by `initial` (π), and moves at the rates `generator` (T) until absorbed.

    Nothing is checked here. `PhaseType` is the law of its lifetime.
    """

    initial: Array
    generator: Array

    @cached_property
    def exit_rates(self) -> Array:
        return np.maximum(-self.generator.sum(axis=1), 0)

    @cached_property
    def mass_at_zero(self) -> float:
        missing = 1 - float(self.initial.sum())
        return missing if missing > 1e-15 else 0.0

    @cached_property
    def decay_rate(self) -> float:
        """The rate at which the tail falls far out."""
        return float(-np.linalg.eigvals(self.generator).real.max())

    def resolvent(self, r: float, right_side: Array) -> Array:
        """Return (−T − rI)⁻¹ right_side."""
        return np.linalg.solve(-self.generator - r * np.eye(self.initial.size), right_side)

    def state_at(self, x: Array) -> Array:
        """Return the law of the chain at each time x: a column per phase, and absorption last.

        ``scipy.linalg.expm`` takes one time per call and is accurate only relative to the
        largest entry. Adding nothing but positive terms keeps the smallest entries right too.
        """
        size = self.initial.size + 1
        rate = -np.diag(self.generator).min()
        jump = np.eye(size)  # the chain, seen at the events of a Poisson process with this rate
        jump[:-1] += np.c_[self.generator, self.exit_rates] / rate
        powers = [np.eye(size)]
        for _ in range(size + 18):
            powers.append(powers[-1] @ jump)
        counts = np.arange(len(powers))

        def poisson(mean: Array) -> Array:
            return (
                np.exp(-mean)[:, None]
                * np.vander(mean, counts.size, True)
                / scipy.special.factorial(counts)
            )

        steps, fraction = np.divmod(np.minimum(rate * x, 1e300), 1)
        state = poisson(fraction) @ (np.r_[self.initial, self.mass_at_zero] @ powers)
        transition = np.tensordot(poisson(np.ones(1))[0], powers, axes=1)
        while steps.any():  # whole steps, by their binary digits
            transition /= transition.sum(axis=1, keepdims=True)  # stops rounding from piling up
            steps, digit = np.divmod(steps, 2)
            state[digit == 1] = state[digit == 1] @ transition
            transition = transition @ transition
        return state

    def occupation(self, discount: float = 0) -> Array:
        """Return π (discount·I − T)⁻¹, the mean discounted time spent in each phase."""
        return np.maximum(self.initial @ self.resolvent(-discount, np.eye(self.initial.size)), 0)

    def integrated_tail(self) -> Phases:
        """Return the chain that starts as this one is found at a random time of its life."""
        occupation = self.occupation()
        return Phases(occupation / occupation.sum(), self.generator)


def reachable(start: np.ndarray, moves: Array) -> np.ndarray:
    """Mark the phases that a chain starting in `start` can visit."""
    for _ in range(start.size):
        start = start | (start @ moves > 0)
    return start
