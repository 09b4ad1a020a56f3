"""The laws that the approximations of Section 1.9 return."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.polynomial import HermiteE
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, as_floats
from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution, Gamma, Normal
from risktheory.distributions._shifted import Translation

_STANDARD_NORMAL = Normal(mu=0, sigma=1)
_FAR = 37  # standard deviations, beyond which the normal tail underflows


@dataclass(frozen=True)
class TranslatedGamma(Translation):
    shape: float
    rate: float
    shift: float

    @cached_property
    def _unshifted(self) -> Gamma:
        return Gamma(shape=self.shape, rate=self.rate)

    def _cumulant(self, n: int) -> float:
        return self._unshifted._cumulant(n) + (self.shift if n == 1 else 0)

    def _moment(self, n: int) -> float:
        return self._moment_from_cumulants(n)  # powers of a negative shift would cancel

    def _tilt(self, r: float) -> Distribution:
        return TranslatedGamma(self.shape, self.rate - r, self.shift)


@dataclass(frozen=True)
class _Standardised(Distribution):
    """A formula in z = (x − centre)/spread, valid on a range whose ends take what lies outside."""

    centre: float
    spread: float

    @abstractmethod
    def _z_range(self) -> tuple[float, float]: ...

    def _z(self, x: Array) -> Array:
        return (x - self.centre) / self.spread

    def support(self) -> tuple[float, float]:
        return self._ends

    @cached_property
    def _ends(self) -> tuple[float, float]:
        lower, upper = self._z_range()
        return self.centre + self.spread * lower, self.centre + self.spread * upper

    def _atoms(self) -> tuple[Array, Array]:
        ends = np.array(self.support())
        with np.errstate(all="ignore"):
            masses = np.r_[self._cdf(ends[:1]), self._sf(ends[1:])]
        held = np.isfinite(ends) & (masses > 0)
        return ends[held], masses[held]


@dataclass(frozen=True)
class NormalPower(_Standardised):
    beta: float

    def _z_range(self) -> tuple[float, float]:
        return -1.5 / self.beta - self.beta / 6, math.inf

    def _slope(self, x: Array) -> Array:
        """The derivative of the parabola, at the normal value that it maps to x."""
        return np.sqrt(2 * self.beta / 3 * (x - self.support()[0]) / self.spread)

    def _normal_value(self, x: Array) -> Array:
        """The root (slope − 1)·3/β, written so that nothing cancels when β is small."""
        return (2 * self._z(x) + self.beta / 3) / (1 + self._slope(x))

    def _pdf(self, x: Array) -> Array:
        density = _STANDARD_NORMAL._pdf(self._normal_value(x))
        return np.where(density > 0, density / (self.spread * self._slope(x)), 0)

    def _cdf(self, x: Array) -> Array:
        return scipy.special.ndtr(self._normal_value(x))

    def _sf(self, x: Array) -> Array:
        return scipy.special.ndtr(-self._normal_value(x))

    def _ppf(self, q: Array) -> Array:
        z, lowest = scipy.special.ndtri(q), self.support()[0]
        x = self.centre + self.spread * (z + self.beta * (z**2 - 1) / 6)
        return np.where(z > -3 / self.beta, np.maximum(x, lowest), lowest)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, 3 / (self.beta * self.spread)


@dataclass(frozen=True)
class Edgeworth(_Standardised):
    a3: float
    a4: float

    # The derivative of order k + 1 of Φ is (−1)^k He_k φ, where He_k is a Hermite polynomial.
    @cached_property
    def _density_factor(self) -> HermiteE:
        return HermiteE([1, 0, 0, self.a3 / 6, self.a4 / 24, 0, self.a3**2 / 72])

    def _correction(self, z: Array) -> Array:
        z = np.clip(z, -2 * _FAR, 2 * _FAR)
        return _STANDARD_NORMAL._pdf(z) * HermiteE(self._density_factor.coef[1:])(z)

    def _z_range(self) -> tuple[float, float]:
        if self._density_factor(0) <= 0 or abs(self._correction(np.zeros(1))[0]) >= 0.5:
            raise AccuracyError(
                f"the Edgeworth formula is no distribution function at the mean, for skewness "
                f"{self.a3:.3g} and excess kurtosis {self.a4:.3g}"
            )
        return self._end_of_range(-1), self._end_of_range(1)

    def _end_of_range(self, side: int) -> float:
        """Go out from the mean until the density or the probability further out turns negative."""

        def further_out(distance: Any) -> Any:
            return scipy.special.ndtr(-distance) + side * self._correction(side * distance)

        roots = side * self._density_factor.trim(1e-30).roots()
        end = roots.real[(roots.imag == 0) & (roots.real > 0)].min(initial=_FAR)
        if further_out(end) < 0:
            end = scipy.optimize.brentq(further_out, 0, end, xtol=1e-14)
        return side * (float(end) if end < _FAR else math.inf)

    def _pdf(self, x: Array) -> Array:
        z = self._z(x).clip(-2 * _FAR, 2 * _FAR)
        return (_STANDARD_NORMAL._pdf(z) * self._density_factor(z)).clip(0) / self.spread

    def _cdf(self, x: Array) -> Array:
        return (scipy.special.ndtr(self._z(x)) - self._correction(self._z(x))).clip(0, 1)

    def _sf(self, x: Array) -> Array:
        return (scipy.special.ndtr(-self._z(x)) + self._correction(self._z(x))).clip(0, 1)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def pdf(self, x: ArrayLike) -> Values:
        return super().pdf(self._within_range(x))

    def cdf(self, x: ArrayLike) -> Values:
        return super().cdf(self._within_range(x))

    def sf(self, x: ArrayLike) -> Values:
        return super().sf(self._within_range(x))

    def _ppf(self, q: Array) -> Array:
        x = super()._ppf(q)
        if (x >= self.support()[1]).any():
            raise self._out_of_range()
        return x

    def _within_range(self, x: ArrayLike) -> Array:
        x = as_floats("x", x)
        if (np.isfinite(x) & (x > self.support()[1])).any():
            raise self._out_of_range()
        return x

    def _out_of_range(self) -> AccuracyError:
        return AccuracyError(
            f"this Edgeworth approximation is valid only up to x = {self.support()[1]:g}, where "
            "its density or its tail turns negative"
        )
