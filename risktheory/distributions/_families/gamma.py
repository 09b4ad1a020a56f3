"""The exponential and gamma laws."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from risktheory._arguments import Array, positive, store
from risktheory.distributions._base import Distribution
from risktheory.distributions._incomplete_gamma import (
    LARGE_SHAPE,
    gammainc,
    gammaincc,
    poisson_term,
)
from risktheory.distributions._phases import Phases

_MAX_ERLANG_PHASES = 50  # beyond this the matrix formulas are slower than the general methods


@dataclass(frozen=True, kw_only=True)
class Exponential(Distribution):
    r"""The exponential law, with tail :math:`e^{-\alpha x}` and mean :math:`1/\alpha`.

    Parameters
    ----------
    rate : float
        :math:`\alpha > 0`. It is 1/scale in scipy.stats.

    Examples
    --------
    >>> claims = rt.Exponential(rate=2)
    >>> claims.mean(), claims.mgf(1), claims.mgf(2)
    (0.5, 2.0, inf)
    """

    rate: float

    def __post_init__(self) -> None:
        store(self, rate=positive("rate", self.rate))

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _pdf(self, x: Array) -> Array:
        return self.rate * np.exp(-self.rate * x)

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(-self.rate * x)

    def _sf(self, x: Array) -> Array:
        return np.exp(-self.rate * x)

    def _ppf(self, q: Array) -> Array:
        return -np.log1p(-q) / self.rate

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.exponential(1 / self.rate, size)

    def _moment(self, n: int) -> float:
        return float(math.factorial(n)) / np.float64(self.rate) ** n

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, self.rate

    def _cgf(self, r: float) -> float:
        return -math.log1p(-r / self.rate)

    def _limited_mean(self, m: Array) -> Array:
        return self._cdf(m) / self.rate

    def _stop_loss(self, d: Array) -> Array:
        return self._sf(d) / self.rate

    def _mean_excess(self, d: Array) -> Array:
        return 1 / self.rate - np.minimum(d, 0)

    def _tilt(self, r: float) -> Distribution:
        return Exponential(rate=self.rate - r)

    def _integrated_tail(self) -> Distribution:
        return self

    def _phase_type(self) -> Phases:
        return Phases(np.ones(1), np.array([[-self.rate]]))


@dataclass(frozen=True, kw_only=True)
class Gamma(Distribution):
    r"""The gamma law, with density :math:`\alpha^\gamma x^{\gamma-1}e^{-\alpha x}/\Gamma(\gamma)`.

    Parameters
    ----------
    shape : float
        :math:`\gamma > 0`. A whole number gives the Erlang law.
    rate : float
        :math:`\alpha > 0`. It is 1/scale in scipy.stats.

    Examples
    --------
    >>> rt.Gamma(shape=3, rate=2).tilt(0.5)
    Gamma(shape=3.0, rate=1.5)
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        store(self, shape=positive("shape", self.shape), rate=positive("rate", self.rate))

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _pdf(self, x: Array) -> Array:
        y = self.rate * x
        if self.shape > LARGE_SHAPE:
            return self.rate * poisson_term(self.shape - 1, y)
        return self.rate * np.exp(
            scipy.special.xlogy(self.shape - 1, y) - y - math.lgamma(self.shape)
        )

    def _cdf(self, x: Array) -> Array:
        return gammainc(self.shape, self.rate * x)

    def _sf(self, x: Array) -> Array:
        return gammaincc(self.shape, self.rate * x)

    def _ppf(self, q: Array) -> Array:
        if self.shape > LARGE_SHAPE:
            return super()._ppf(q)
        return scipy.special.gammaincinv(self.shape, q) / self.rate

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.gamma(self.shape, 1 / self.rate, size)

    def _moment(self, n: int) -> float:
        return math.prod((self.shape + k) / self.rate for k in range(n))

    def _central_moment(self, n: int) -> float:
        return self._moment_from_cumulants(n, central=True)

    def _cumulant(self, n: int) -> float:
        return math.factorial(n - 1) * self.shape / self.rate**n

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, self.rate

    def _cgf(self, r: float) -> float:
        return -self.shape * math.log1p(-r / self.rate)

    def _limited_mean(self, m: Array) -> Array:
        return self.mean() * gammainc(self.shape + 1, self.rate * m) + m * self._sf(m)

    def _stop_loss(self, d: Array) -> Array:
        above = self.mean() * gammaincc(self.shape + 1, self.rate * d)
        return np.maximum(above - d * self._sf(d), 0)

    def _tilt(self, r: float) -> Distribution:
        return Gamma(shape=self.shape, rate=self.rate - r)

    def _phase_type(self) -> Phases | None:
        if not self.shape.is_integer() or self.shape > _MAX_ERLANG_PHASES:
            return None
        phases = int(self.shape)
        stay, move_on = np.eye(phases), np.eye(phases, k=1)
        return Phases(stay[0], self.rate * (move_on - stay))
