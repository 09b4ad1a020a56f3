"""Laws for large claims: Pareto, Weibull, lognormal and loggamma."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from risktheory._arguments import Array, number, positive, store
from risktheory.distributions._base import Distribution
from risktheory.distributions._families.gamma import Exponential, Gamma
from risktheory.distributions._families.normal import Normal
from risktheory.distributions._phases import Phases


@dataclass(frozen=True, kw_only=True)
class Pareto(Distribution):
    r"""The Pareto law on :math:`[0, \infty)`, with tail :math:`(\beta/(\beta + x))^\alpha`.

    This is ``scipy.stats.lomax``, not ``scipy.stats.pareto``, which starts at its scale.

    Parameters
    ----------
    shape : float
        :math:`\alpha > 0`. Moments of order :math:`\alpha` and above are infinite.
    scale : float
        :math:`\beta > 0`.

    Examples
    --------
    >>> claims = rt.Pareto(shape=2, scale=3)
    >>> claims.mean(), claims.var(), claims.mean_excess(7)
    (3.0, inf, 10.0)
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        store(self, shape=positive("shape", self.shape), scale=positive("scale", self.scale))

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _pdf(self, x: Array) -> Array:
        return self.shape / (self.scale + x) * self._sf(x)

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(-self.shape * np.log1p(x / self.scale))

    def _sf(self, x: Array) -> Array:
        return np.exp(-self.shape * np.log1p(x / self.scale))

    def _ppf(self, q: Array) -> Array:
        return self.scale * np.expm1(-np.log1p(-q) / self.shape)

    def _tail_index(self) -> float:
        return self.shape

    def _moment(self, n: int) -> float:
        return math.prod(k * self.scale / (self.shape - k) for k in range(1, n + 1))

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, 0.0

    def _limited_mean(self, m: Array) -> Array:
        log_ratio = np.log1p(m / self.scale)  # exprel(x) = (e^x − 1)/x covers shape 1 too
        return self.scale * log_ratio * scipy.special.exprel((1 - self.shape) * log_ratio)

    def _stop_loss(self, d: Array) -> Array:
        return self.mean() * np.exp((1 - self.shape) * np.log1p(d / self.scale))

    def _mean_excess(self, d: Array) -> Array:
        if self.shape <= 1:
            return np.full(d.size, np.inf)
        return (self.scale + np.maximum(d, 0)) / (self.shape - 1) - np.minimum(d, 0)

    def _integrated_tail(self) -> Distribution:
        return Pareto(shape=self.shape - 1, scale=self.scale)


@dataclass(frozen=True, kw_only=True)
class Weibull(Distribution):
    r"""The Weibull law, with tail :math:`\exp(-c x^\alpha)`.

    Parameters
    ----------
    shape : float
        :math:`\alpha > 0`. The tail is heavy for :math:`\alpha < 1`.
    c : float
        :math:`c > 0`. The scale in scipy.stats is :math:`c^{-1/\alpha}`.

    Examples
    --------
    >>> claims = rt.Weibull(shape=0.5, c=1)
    >>> claims.mean(), claims.mgf(0.001)
    (2.0, inf)
    """

    shape: float
    c: float

    def __post_init__(self) -> None:
        store(self, shape=positive("shape", self.shape), c=positive("c", self.c))

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _pdf(self, x: Array) -> Array:
        log_power = scipy.special.xlogy(self.shape - 1, x)
        return self.shape * self.c * np.exp(log_power - self.c * x**self.shape)

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(-self.c * x**self.shape)

    def _sf(self, x: Array) -> Array:
        return np.exp(-self.c * x**self.shape)

    def _ppf(self, q: Array) -> Array:
        return (-np.log1p(-q) / self.c) ** (1 / self.shape)

    def _moment(self, n: int) -> float:
        power = n / self.shape
        if power > 100:  # both factors may overflow
            return np.exp(math.lgamma(1 + power) - power * math.log(self.c))
        return scipy.special.gamma(1 + power) / np.float64(self.c) ** power

    def _mgf_limits(self) -> tuple[float, float]:
        if self.shape == 1:
            return -math.inf, self.c
        return -math.inf, math.inf if self.shape > 1 else 0.0

    def _cgf(self, r: float) -> float:
        return Exponential(rate=self.c)._cgf(r) if self.shape == 1 else super()._cgf(r)

    def _limited_mean(self, m: Array) -> Array:
        hazard = self.c * m**self.shape  # it may underflow while m still matters
        return np.where(
            hazard < 1e-17, m, self.mean() * scipy.special.gammainc(1 / self.shape, hazard)
        )

    def _stop_loss(self, d: Array) -> Array:
        hazard, mean = self.c * d**self.shape, self.mean()
        return np.where(
            hazard < 1e-17, mean - d, mean * scipy.special.gammaincc(1 / self.shape, hazard)
        )

    def _tilt(self, r: float) -> Distribution:
        return Weibull(shape=1, c=self.c - r) if self.shape == 1 else super()._tilt(r)

    def _phase_type(self) -> Phases | None:
        return Exponential(rate=self.c)._phase_type() if self.shape == 1 else None


class _ExponentialOf(Distribution):
    """The law of exp(X), where X has the law `_logarithm`."""

    _logarithm: Distribution

    def support(self) -> tuple[float, float]:
        return math.exp(self._logarithm.support()[0]), math.inf

    def _pdf(self, x: Array) -> Array:
        return np.where(x > 0, self._logarithm._pdf(np.log(x)) / x, 0.0)

    def _cdf(self, x: Array) -> Array:
        return self._logarithm._cdf(np.log(x))

    def _sf(self, x: Array) -> Array:
        return self._logarithm._sf(np.log(x))

    def _ppf(self, q: Array) -> Array:
        return np.exp(self._logarithm._ppf(q))

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return np.exp(self._logarithm._rvs(size, rng))

    def _tail_index(self) -> float:
        return self._logarithm._mgf_limits()[1]

    def _moment(self, n: int) -> float:
        return self._logarithm.mgf(n)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, 0.0

    # E[Y; Y > d] is the mean times the probability of X > log d under the law tilted by 1.

    def _limited_mean(self, m: Array) -> Array:
        if math.isinf(self.mean()):
            return super()._limited_mean(m)
        return self.mean() * self._logarithm._tilt(1)._cdf(np.log(m)) + m * self._sf(m)

    def _stop_loss(self, d: Array) -> Array:
        above = self.mean() * self._logarithm._tilt(1)._sf(np.log(d))
        return np.maximum(above - d * self._sf(d), 0)


@dataclass(frozen=True, kw_only=True)
class LogNormal(_ExponentialOf):
    r"""The law of :math:`e^X` for a normal :math:`X`. It has all moments, yet no mgf.

    Parameters
    ----------
    mu : float
        The mean of :math:`X`. The mean of the law is :math:`e^{\mu + \sigma^2/2}`.
    sigma : float
        The standard deviation of :math:`X`.

    Examples
    --------
    >>> rt.LogNormal(mu=-0.5, sigma=1).mean()
    1.0
    """

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        store(self, mu=number("mu", self.mu), sigma=positive("sigma", self.sigma))
        store(self, _logarithm=Normal(mu=self.mu, sigma=self.sigma))


@dataclass(frozen=True, kw_only=True)
class LogGamma(_ExponentialOf):
    r"""The law of :math:`e^X` for a gamma :math:`X`. It lives on :math:`[1, \infty)`.

    This is not ``scipy.stats.loggamma``, which is the law of :math:`\log X`.

    Parameters
    ----------
    shape : float
        The shape :math:`\gamma > 0` of :math:`X`.
    rate : float
        The rate :math:`\alpha > 0` of :math:`X`. Moments of this order and above are infinite.

    Examples
    --------
    >>> claims = rt.LogGamma(shape=2, rate=2)
    >>> claims.mean(), claims.moment(2)
    (4.0, inf)
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        store(self, shape=positive("shape", self.shape), rate=positive("rate", self.rate))
        store(self, _logarithm=Gamma(shape=self.shape, rate=self.rate))
