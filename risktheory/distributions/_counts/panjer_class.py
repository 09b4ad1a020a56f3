"""The Poisson, binomial and negative binomial laws of the number of claims."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from risktheory._arguments import (
    Array,
    non_negative,
    positive,
    probability,
    store,
    whole,
)
from risktheory.distributions._counts.base import ClaimCount
from risktheory.distributions._cumulants import log_derivatives
from risktheory.distributions._incomplete_gamma import gammainc, gammaincc, poisson_term


@dataclass(frozen=True, kw_only=True)
class Poisson(ClaimCount):
    r"""The Poisson law, :math:`P(N = k) = e^{-\lambda}\lambda^k/k!` (Section 1.3).

    Parameters
    ----------
    rate : float
        :math:`\lambda \ge 0`, the expected number of claims in the period.

    Examples
    --------
    >>> rt.Poisson(rate=20).thin(0.1)
    Poisson(rate=2.0)
    """

    rate: float

    def __post_init__(self) -> None:
        store(self, rate=non_negative("rate", self.rate))

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf if self.rate else 0.0

    def _pmf(self, k: Array) -> Array:
        return poisson_term(k, self.rate)

    def _cdf(self, x: Array) -> Array:
        return gammaincc(np.floor(x) + 1, self.rate)

    def _sf(self, x: Array) -> Array:
        return gammainc(np.floor(x) + 1, self.rate)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.poisson(self.rate, size).astype(float)

    def _log_pgf(self, w: Array) -> Array:
        return self.rate * w

    def _factorial_cumulants(self, n: int) -> list[float]:
        return [self.rate] + [0.0] * (n - 1)

    def _panjer_class(self) -> tuple[float, float, float]:
        return 0.0, self.rate, 1.0

    def _thin(self, q: float) -> ClaimCount:
        return Poisson(rate=q * self.rate)

    def _tilt(self, r: float) -> ClaimCount:
        return Poisson(rate=self.rate * math.exp(r))


@dataclass(frozen=True, kw_only=True)
class Binomial(ClaimCount):
    r"""The binomial law, :math:`P(N = k) = \binom{n}{k} p^k (1 - p)^{n - k}` (Section 1.2).

    Parameters
    ----------
    n : int
        The number of policies.
    p : float
        The probability that a policy has a claim.

    Examples
    --------
    >>> count = rt.Binomial(n=100, p=0.25)
    >>> count.mean(), count.var()
    (25.0, 18.75)
    """

    n: int
    p: float

    def __post_init__(self) -> None:
        store(self, n=whole("n", self.n), p=probability("p", self.p))

    def support(self) -> tuple[float, float]:
        return float(self.n if self.p == 1 else 0), float(self.n if self.p else 0)

    def _pmf(self, k: Array) -> Array:
        log_choices = -math.log1p(self.n) - scipy.special.betaln(k + 1, self.n - k + 1)
        return np.exp(log_choices + k * math.log(self.p) + (self.n - k) * math.log1p(-self.p))

    def _cdf(self, x: Array) -> Array:
        return scipy.special.betaincc(np.floor(x) + 1, self.n - np.floor(x), self.p)

    def _sf(self, x: Array) -> Array:
        return scipy.special.betainc(np.floor(x) + 1, self.n - np.floor(x), self.p)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.binomial(self.n, self.p, size).astype(float)

    def _log_pgf(self, w: Array) -> Array:
        return log_power(self.p * w, self.n)

    def _cgf(self, r: float) -> float:
        if abs(r) < 1:
            return super()._cgf(r)
        return self.n * float(np.logaddexp(np.log1p(-self.p), np.log(self.p) + r))

    def _factorial_cumulants(self, n: int) -> list[float]:
        return [self.n * derivative for derivative in log_derivatives(n, self.p)]

    def _panjer_class(self) -> tuple[float, float, float]:
        return -self.p, (self.n + 1) * self.p, 1 - self.p

    def _thin(self, q: float) -> ClaimCount:
        return Binomial(n=self.n, p=q * self.p)

    def _tilt(self, r: float) -> ClaimCount:
        return Binomial(n=self.n, p=scipy.special.expit(scipy.special.logit(self.p) + r))


@dataclass(frozen=True, kw_only=True)
class NegativeBinomial(ClaimCount):
    r"""The negative binomial law, with mean :math:`\alpha(1 - p)/p` (Section 1.5).

    .. math:: P(N = k) = \frac{\Gamma(\alpha + k)}{k!\,\Gamma(\alpha)}\,p^\alpha (1 - p)^k

    Parameters
    ----------
    shape : float
        :math:`\alpha > 0`. It is `n` in scipy.stats and `size` in R.
    p : float
        :math:`0 < p \le 1`, as in scipy.stats and R. It is the mean divided by the variance.

    Examples
    --------
    >>> count = rt.NegativeBinomial(shape=3, p=0.25)
    >>> count.mean(), count.var()
    (9.0, 36.0)
    """

    shape: float
    p: float

    def __post_init__(self) -> None:
        store(self, shape=positive("shape", self.shape), p=positive("p", probability("p", self.p)))

    @classmethod
    def _with_odds(cls, shape: float, odds: float) -> NegativeBinomial:
        """Keep the odds as given: if claims are very rare, p rounds to 1 and loses them."""
        law = cls(shape=shape, p=1 / (1 + odds))
        store(law, _odds=odds)
        return law

    @cached_property
    def _odds(self) -> float:
        return (1 - self.p) / self.p

    @property
    def _q(self) -> float:
        """1 − p."""
        return self._odds / (1 + self._odds)

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf if self._odds else 0.0

    def _pmf(self, k: Array) -> Array:
        log_choices = -np.log(self.shape + k) - scipy.special.betaln(k + 1, self.shape)
        log_p, log_q = -math.log1p(self._odds), -math.log1p(1 / self._odds)
        return np.exp(log_choices + self.shape * log_p + k * log_q)

    def _cdf(self, x: Array) -> Array:
        if self.p > 0.5:
            return scipy.special.betaincc(np.floor(x) + 1, self.shape, self._q)
        return scipy.special.betainc(self.shape, np.floor(x) + 1, self.p)

    def _sf(self, x: Array) -> Array:
        if self.p > 0.5:
            return scipy.special.betainc(np.floor(x) + 1, self.shape, self._q)
        return scipy.special.betaincc(self.shape, np.floor(x) + 1, self.p)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.negative_binomial(self.shape, self.p, size).astype(float)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, math.log1p(1 / self._odds) if self._odds else math.inf

    def _log_pgf(self, w: Array) -> Array:
        return log_power(-self._odds * w, -self.shape)

    def _factorial_cumulants(self, n: int) -> list[float]:
        return [-self.shape * derivative for derivative in log_derivatives(n, -self._odds)]

    def _panjer_class(self) -> tuple[float, float, float]:
        return self._q, (self.shape - 1) * self._q, 1.0

    def _thin(self, q: float) -> ClaimCount:
        return self._with_odds(self.shape, q * self._odds)

    def _tilt(self, r: float) -> ClaimCount:
        p = positive("the tilted p", self.p - self._q * math.expm1(r))
        return self._with_odds(self.shape, self._q * math.exp(r) / p)


def log_power(x: Array, exponent: float) -> Array:
    """Return exponent·log(1 + x), which stays a number where a complex x is exactly −1."""
    log = scipy.special.log1p(x)
    if not exponent:
        return np.zeros_like(x)
    return (
        exponent * log.real + 1j * (exponent * log.imag) if np.iscomplexobj(x) else exponent * log
    )
