"""The linear algebra of a Markov environment (Chapter 9)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from risktheory._arguments import Array, vector


@dataclass(frozen=True, eq=False)
class Environment:
    """An irreducible Markov chain with the `generator` η."""

    generator: Array

    @property
    def moves(self) -> Array:
        """The generator without its diagonal."""
        return self.generator - np.diag(self.generator.diagonal())

    @cached_property
    def stationary(self) -> Array:
        """π, with πη = 0."""
        weights = _positive_null_vector(self.generator.T, fixed=0)
        return vector("stationary law", weights / weights.sum())

    def eigenvector(self, growth: Array) -> Array:
        """Return the g > 0 with πg = 1 that belongs to `largest_eigenvalue`."""
        matrix = self.generator + np.diag(growth)
        values, left, right = scipy.linalg.eig(matrix, left=True)
        largest = values.real.argmax()
        # Solving again gives the small entries their relative accuracy, and their sign.
        fixed = int(abs(left[:, largest] * right[:, largest]).argmax())
        g = _positive_null_vector(matrix - values.real[largest] * np.eye(growth.size), fixed)
        return g / (self.stationary @ g)

    def largest_eigenvalue(self, growth: Array) -> float:
        """Return that of η + diag(growth), or inf if that is too large to compute."""
        if not growth.max() < 1e150:
            return np.inf
        # As πη = 0, the eigenvalue is an average of the diagonal, which is accurate near 0.
        return float(self.stationary @ (growth * self.eigenvector(growth)))

    def variance_rate(self, flow: Array) -> float:
        """Return the long-run variance, per unit of time, of a `flow` that the state sets."""
        excess = flow - self.stationary @ flow
        # The excess still to be expected from each state, which solves −η·x = excess.
        scale = abs(self.generator).max() or 1.0
        to_come = np.linalg.solve(scale * self.stationary - self.generator, excess)
        return 2 * self.stationary @ (excess * to_come)


def _positive_null_vector(matrix: Array, fixed: int) -> Array:
    """Solve matrix·x = 0 with x[fixed] = 1, for an irreducible matrix like a generator."""
    others = np.arange(len(matrix)) != fixed
    x = np.ones(len(matrix))
    x[others] = np.linalg.solve(matrix[np.ix_(others, others)], -matrix[others, fixed])
    return x
