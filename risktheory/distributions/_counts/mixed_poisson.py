"""The Poisson law with a random mean."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from risktheory._arguments import Array, store
from risktheory._quadrature import piece_integrals
from risktheory.distributions._base import Distribution
from risktheory.distributions._conditioned import mass_between
from risktheory.distributions._counts.base import ClaimCount
from risktheory.distributions._counts.laplace import Transform
from risktheory.distributions._counts.panjer_class import NegativeBinomial, Poisson
from risktheory.distributions._discrete import Discrete
from risktheory.distributions._families.gamma import Exponential, Gamma
from risktheory.distributions._parts import scaled
from risktheory.distributions._scipy import as_distribution


@dataclass(frozen=True, init=False, repr=False)
class MixedPoisson(ClaimCount):
    r"""The Poisson law whose mean :math:`\Lambda` is random (Section 1.4).

    .. math:: P(N = k) = E[e^{-\Lambda}\Lambda^k/k!]

    Parameters
    ----------
    mixing : law
        The law of :math:`\Lambda \ge 0`. A gamma law gives the negative binomial count.

    Examples
    --------
    >>> count = rt.MixedPoisson(rt.Discrete(values=[1, 3], probabilities=[0.5, 0.5]))
    >>> count.mean(), count.var(), round(count.pmf(0), 6)
    (2.0, 3.0, 0.208833)
    """

    mixing: Distribution

    _MAX_VALUES = 2**15  # each costs an integral

    def __init__(self, mixing: Any) -> None:
        store(self, mixing=as_distribution(mixing))
        if self.mixing.support()[0] < 0:
            raise ValueError(f"mixing is the law of a mean, so cannot be negative: {self.mixing}")

    def __repr__(self) -> str:
        return f"MixedPoisson({self.mixing})"

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf if self.mixing.support()[1] else 0.0

    @cached_property
    def _closed_form(self) -> ClaimCount | None:
        mixing = self.mixing
        if isinstance(mixing, Exponential | Gamma):
            shape = getattr(mixing, "shape", 1)
            return NegativeBinomial._with_odds(shape, 1 / mixing.rate)
        lower, upper = mixing.support()
        return Poisson(rate=lower) if lower == upper else None

    def _before_arrival(self, k: Array, probability: Callable[[Array], Array]) -> Array:
        """Average `probability` over the time of arrival k + 1 in a Poisson process of rate 1."""

        def average(k: float) -> float:
            spread = np.r_[np.arange(-40, 10, 0.5), np.geomspace(10, 700, 100)] * math.sqrt(k + 1)
            mesh = np.r_[0, (k + spread)[k + spread > 0]]
            mesh = np.union1d(mesh, self.mixing._knots[self.mixing._knots < mesh[-1]])
            density = Gamma(shape=k + 1, rate=1)._pdf
            mass = piece_integrals(density, mesh[:-1], mesh[1:]).sum()  # 1, but for rounding
            parts = piece_integrals(lambda t: density(t) * probability(t), mesh[:-1], mesh[1:])
            return parts.sum() / mass

        if k.max(initial=0) > 1e12:  # the arrival time is as good as constant
            far = [k > 1e12]
            return np.piecewise(
                k, far, [probability, lambda k: self._before_arrival(k, probability)]
            )
        distinct, position = np.unique(k, return_inverse=True)
        return np.array([average(value) for value in distinct])[position]

    def _cdf(self, x: Array) -> Array:
        if self._closed_form:
            return self._closed_form._cdf(x)
        return self._before_arrival(np.floor(x), self.mixing.cdf)

    def _sf(self, x: Array) -> Array:
        if self._closed_form:
            return self._closed_form._sf(x)
        return self._before_arrival(np.floor(x), self.mixing.sf)

    def _pmf(self, k: Array) -> Array:
        if self._closed_form:
            return self._closed_form._pmf(k)
        if isinstance(self.mixing, Discrete):
            atoms = zip(*self.mixing._atoms(), strict=True)
            return np.sum([weight * Poisson(rate=rate).pmf(k) for rate, weight in atoms], axis=0)
        return mass_between(self, k - 1, k).clip(0)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return rng.poisson(self.mixing._rvs(size, rng)).astype(float)

    def _tail_index(self) -> float:
        return self.mixing._tail_index()

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, math.log1p(self.mixing._mgf_limits()[1])

    def _cgf(self, r: float) -> float:
        return self.mixing._log_mgf(np.expm1(r))

    @cached_property
    def _transform(self) -> Transform:
        return Transform(self.mixing)

    def _log_pgf(self, w: Array) -> Array:
        if self._closed_form:
            return self._closed_form._log_pgf(w)
        return self._transform.log_mgf(w)

    def _factorial_cumulants(self, n: int) -> list[float]:
        return [self.mixing.cumulant(k) for k in range(1, n + 1)]

    def _panjer_class(self) -> tuple[float, float, float] | None:
        return self._closed_form._panjer_class() if self._closed_form else None

    def _thin(self, q: float) -> ClaimCount:
        return MixedPoisson(scaled(self.mixing, q))

    def _tilt(self, r: float) -> ClaimCount:
        return MixedPoisson(scaled(self.mixing.tilt(math.expm1(r)), math.exp(r)))
