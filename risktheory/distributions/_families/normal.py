"""The normal law."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from risktheory._arguments import Array, number, positive, store
from risktheory.distributions._base import Distribution


@dataclass(frozen=True, kw_only=True)
class Normal(Distribution):
    r"""The normal law. It takes negative values, so ruin models refuse it as a claim size.

    Parameters
    ----------
    mu : float
        The mean :math:`\mu`.
    sigma : float
        The standard deviation :math:`\sigma > 0`, not the variance.

    Examples
    --------
    >>> round(rt.Normal(mu=10, sigma=2).ppf(0.975), 3)
    13.92
    """

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        store(self, mu=number("mu", self.mu), sigma=positive("sigma", self.sigma))

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _pdf(self, x: Array) -> Array:
        z = (x - self.mu) / self.sigma
        return np.exp(-(z**2) / 2) / (self.sigma * math.sqrt(2 * math.pi))

    def _cdf(self, x: Array) -> Array:
        return scipy.special.ndtr((x - self.mu) / self.sigma)

    def _sf(self, x: Array) -> Array:
        return scipy.special.ndtr((self.mu - x) / self.sigma)

    def _ppf(self, q: Array) -> Array:
        return self.mu + self.sigma * scipy.special.ndtri(q)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.normal(self.mu, self.sigma, size)

    def _moment(self, n: int) -> float:
        previous, current = 1.0, self.mu
        for k in range(1, n):
            previous, current = current, self.mu * current + k * self.sigma**2 * previous
        return current

    def _central_moment(self, n: int) -> float:
        return Normal(mu=0, sigma=self.sigma).moment(n)

    def _cumulant(self, n: int) -> float:
        return self.sigma**2 if n == 2 else 0.0

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _cgf(self, r: float) -> float:
        return r * (self.mu + self.sigma**2 * r / 2)

    def _limited_mean(self, m: Array) -> Array:
        return self.mu * self._cdf(m) - self.sigma**2 * self._pdf(m) + m * self._sf(m)

    def _stop_loss(self, d: Array) -> Array:
        return np.maximum(self.sigma**2 * self._pdf(d) + (self.mu - d) * self._sf(d), 0)

    def _tilt(self, r: float) -> Distribution:
        return Normal(mu=self.mu + self.sigma**2 * r, sigma=self.sigma)
