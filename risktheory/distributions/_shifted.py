"""The law of a continuous amount plus a constant."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from risktheory._arguments import Array
from risktheory.distributions._base import Distribution


class Translation(Distribution):
    """The law of shift + X, for a continuous X. A subclass says how X is given."""

    shift: float

    @property
    @abstractmethod
    def _unshifted(self) -> Distribution:
        """The law of X."""

    def support(self) -> tuple[float, float]:
        lower, upper = self._unshifted.support()
        return self.shift + lower, self.shift + upper

    def _pdf(self, x: Array) -> Array:
        return self._unshifted._density(x - self.shift)

    def _cdf(self, x: Array) -> Array:
        return self._unshifted.cdf(x - self.shift)

    def _sf(self, x: Array) -> Array:
        return self._unshifted.sf(x - self.shift)

    def _ppf(self, q: Array) -> Array:
        return self.shift + self._unshifted._ppf(q)

    def _stop_loss(self, d: Array) -> Array:
        return self._unshifted.stop_loss(d - self.shift)

    def _tail_index(self) -> float:
        return self._unshifted._tail_index()

    def _central_moment(self, n: int) -> float:
        return self._unshifted._central_moment(n)

    def _mgf_limits(self) -> tuple[float, float]:
        return self._unshifted._mgf_limits()

    def _cgf(self, r: float) -> float:
        return r * self.shift + self._unshifted._log_mgf(r)


@dataclass(frozen=True)
class Shifted(Translation):
    """The translation of any continuous law."""

    law: Distribution
    shift: float

    @property
    def _unshifted(self) -> Distribution:
        return self.law

    def _find_knots(self) -> Array:
        return np.unique(self.shift + self.law._knots)

    def _moment(self, n: int) -> float:
        terms = (math.comb(n, k) * self.law.moment(k) * self.shift ** (n - k) for k in range(n + 1))
        return sum(terms)

    def _limited_mean(self, m: Array) -> Array:
        return self.shift + self.law.limited_mean(m - self.shift)

    def _tilt(self, r: float) -> Distribution:
        return Shifted(self.law.tilt(r), self.shift)
