"""The methods that every law of a number of claims offers."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Values,
    elementwise,
    probability,
    require,
)
from risktheory._errors import AccuracyError
from risktheory._roots import first_float_where
from risktheory.distributions._base import Distribution
from risktheory.distributions._cumulants import chain_rule
from risktheory.distributions._from_tail import SMALLEST_TAIL


class ClaimCount(Distribution):
    """The law of a number of claims :math:`N`. It has the methods of every law, and two more."""

    _only_atoms = True
    _MAX_VALUES = 2**23  # that can be listed, for sums over the whole law

    def pgf(self, z: ArrayLike) -> Values:
        """Return the generating function :math:`E[z^N]` for z ≥ −1; ``inf`` where it diverges."""

        def values(z: Array) -> Array:
            require("z", z, (z >= -1) & np.isfinite(z), "be finite and at least -1")
            inside = np.piecewise(z, [z > 1], [lambda z: np.log(z) < self._mgf_limits()[1], 1]) > 0
            result = np.full(z.size, np.inf)
            result[inside] = np.exp(self._log_pgf(z[inside] - 1 + 0j)).real
            return result

        return elementwise(values, z=z)

    def thin(self, q: float) -> ClaimCount:
        """Return the law of the number left if each claim is kept with probability `q`."""
        return self._thin(probability("q", q))

    def pdf(self, x: ArrayLike) -> float:
        """Raise an error: a count has no density. Use `pmf`."""
        raise ValueError(f"{self} is discrete and has no density: use pmf")

    def pmf(self, x: ArrayLike) -> Values:
        """Return :math:`P(N = x)`."""
        lower, upper = self.support()

        def masses(x: Array) -> Array:
            possible = (x % 1 == 0) & (lower <= x) & (x <= upper)
            return np.piecewise(x, [possible], [self._pmf if lower < upper else 1.0, 0.0])

        return elementwise(masses, x=x)

    @abstractmethod
    def _pmf(self, k: Array) -> Array: ...

    @abstractmethod
    def _log_pgf(self, w: Array) -> Array:
        """log E[(1 + w)^N] for real or complex w. Passing z − 1 keeps its digits when z ≈ 1."""

    @abstractmethod
    def _factorial_cumulants(self, n: int) -> list[float]:
        """The first n derivatives of `_log_pgf` at 0."""

    @abstractmethod
    def _thin(self, q: float) -> ClaimCount: ...

    @abstractmethod
    def _tilt(self, r: float) -> ClaimCount: ...

    def _panjer_class(self) -> tuple[float, float, float] | None:
        """The a, b and c of c·p(k) = (a + b/k) p(k − 1), if there are any."""
        return None

    def _pdf(self, x: Array) -> Array:
        return np.zeros(x.size)

    def _cumulant(self, n: int) -> float:
        return chain_rule(self._factorial_cumulants(n), [1.0] * n)  # w = exp(r) − 1

    def _moment(self, n: int) -> float:
        return self._moment_from_cumulants(n)

    def _central_moment(self, n: int) -> float:
        return self._moment_from_cumulants(n, central=True)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _cgf(self, r: float) -> float:
        return float(self._log_pgf(np.expm1([r]))[0]) if self.mean() else 0.0

    def _find_knots(self) -> Array:
        lower, upper = self.support()[0], min(self.support()[1], 2.0**53)
        [first] = first_float_where(lambda x: self.cdf(x) > SMALLEST_TAIL, lower, upper, 1)
        [last] = first_float_where(lambda x: self.sf(x) < SMALLEST_TAIL, lower, upper, 1)
        if last - first > self._MAX_VALUES:
            raise AccuracyError(
                f"this needs a sum over all values of {self}, and more than "
                f"{self._MAX_VALUES:,} of them matter"
            )
        return np.arange(first, last + 1)

    def _atoms(self) -> tuple[Array, Array]:
        return self._knots, self._probabilities

    @cached_property
    def _probabilities(self) -> Array:
        return self.pmf(self._knots)
