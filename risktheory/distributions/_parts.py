"""The laws of parts of a claim: a share of it, the part up to a cap, and the excess over it."""

import math
from dataclasses import dataclass

import numpy as np

from risktheory._arguments import Array
from risktheory.distributions._base import Distribution
from risktheory.distributions._discrete import Degenerate, Discrete
from risktheory.distributions._families.gamma import Exponential, Gamma
from risktheory.distributions._phase_type import PhaseType
from risktheory.distributions._phases import Phases


def scaled(law: Distribution, factor: float) -> Distribution:
    """Return the law of factor·Y."""
    if factor in (0, 1):
        return law if factor else Degenerate(value=0)
    if isinstance(law, Exponential):
        return Exponential(rate=law.rate / factor)
    if isinstance(law, Gamma):
        return Gamma(shape=law.shape, rate=law.rate / factor)
    return Scaled(law, factor)


def capped(law: Distribution, cap: float) -> Distribution:
    """Return the law of min(Y, cap)."""
    lower, upper = law.support()
    if cap >= upper:
        return law
    if cap <= lower:
        return Degenerate(value=cap)
    if isinstance(law, Discrete):
        return Discrete(values=np.minimum(law.values, cap), probabilities=law.probabilities)
    return Capped(law, cap)


def excess(law: Distribution, deductible: float) -> Distribution:
    """Return the law of max(Y − deductible, 0)."""
    return Excess(law, deductible) if law.sf(deductible) > 0 else Degenerate(value=0)


@dataclass(frozen=True)
class Scaled(Distribution):
    law: Distribution
    factor: float

    def support(self) -> tuple[float, float]:
        lower, upper = self.law.support()
        return self.factor * lower, self.factor * upper

    def _original(self, x: Array) -> Array:
        """Undo the scaling, so that a scaled atom maps back to the atom despite rounding."""
        return _on_same_side(x / self.factor, x, self.law._atoms()[0], self._atoms()[0])

    def _pdf(self, x: Array) -> Array:
        return self.law._density(x / self.factor) / self.factor

    def _cdf(self, x: Array) -> Array:
        return self.law.cdf(self._original(x))

    def _sf(self, x: Array) -> Array:
        return self.law.sf(self._original(x))

    def _ppf(self, q: Array) -> Array:
        return self.factor * self.law._ppf(q)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self.factor * self.law._rvs(size, rng)

    def _atoms(self) -> tuple[Array, Array]:
        values, probabilities = self.law._atoms()
        return self.factor * values, probabilities

    def _find_knots(self) -> Array:
        return np.unique(self.factor * self.law._knots)

    def _tail_index(self) -> float:
        return self.law._tail_index()

    def _moment(self, n: int) -> float:
        return self.factor**n * self.law.moment(n)

    def _mgf_limits(self) -> tuple[float, float]:
        lower, upper = self.law._mgf_limits()
        return lower / self.factor, upper / self.factor

    def _cgf(self, r: float) -> float:
        return self.law._log_mgf(self.factor * r)

    def _limited_mean(self, m: Array) -> Array:
        return self.factor * self.law.limited_mean(m / self.factor)

    def _stop_loss(self, d: Array) -> Array:
        return self.factor * self.law.stop_loss(d / self.factor)

    def _tilt(self, r: float) -> Distribution:
        return scaled(self.law.tilt(self.factor * r), self.factor)

    def _phase_type(self) -> Phases | None:
        if (form := self.law._phase_type()) is None:
            return None
        return PhaseType(initial=form.initial, generator=form.generator / self.factor)._phase_type()


@dataclass(frozen=True)
class Capped(Distribution):
    law: Distribution
    cap: float

    def support(self) -> tuple[float, float]:
        return self.law.support()[0], self.cap

    def _pdf(self, x: Array) -> Array:
        return self.law._pdf(x)

    def _cdf(self, x: Array) -> Array:
        return self.law._cdf(x)

    def _sf(self, x: Array) -> Array:
        return self.law._sf(x)

    def _ppf(self, q: Array) -> Array:
        return np.minimum(self.law._ppf(q), self.cap)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return np.minimum(self.law._rvs(size, rng), self.cap)

    def _atoms(self) -> tuple[Array, Array]:
        values, probabilities = self.law._atoms()
        below, at_cap = values < self.cap, self.law.sf(self.cap) + self.law.pmf(self.cap)
        return np.r_[values[below], self.cap], np.r_[probabilities[below], at_cap]

    def _find_knots(self) -> Array:
        knots = self.law._knots
        return knots if knots[-1] < self.cap else np.r_[knots[knots < self.cap], self.cap]

    def _moment(self, n: int) -> float:
        return self.law.limited_mean(self.cap) if n == 1 else super()._moment(n)

    def _mgf_limits(self) -> tuple[float, float]:
        return self.law._mgf_limits()[0], math.inf

    def _limited_mean(self, m: Array) -> Array:
        return self.law._limited_mean(m)


@dataclass(frozen=True)
class Excess(Distribution):
    law: Distribution
    deductible: float

    def support(self) -> tuple[float, float]:
        lower, upper = self.law.support()
        return max(lower - self.deductible, 0.0), upper - self.deductible

    def _original(self, x: Array) -> Array:
        atoms = self.law._atoms()[0]
        return _on_same_side(x + self.deductible, x, atoms, atoms - self.deductible)

    def _pdf(self, x: Array) -> Array:
        return self.law._density(x + self.deductible)

    def _cdf(self, x: Array) -> Array:
        return self.law.cdf(self._original(x))

    def _sf(self, x: Array) -> Array:
        return self.law.sf(self._original(x))

    def _ppf(self, q: Array) -> Array:
        return np.maximum(self.law._ppf(q) - self.deductible, 0)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return np.maximum(self.law._rvs(size, rng) - self.deductible, 0)

    def _atoms(self) -> tuple[Array, Array]:
        values, probabilities = self.law._atoms()
        above = values > self.deductible
        values = np.r_[0, values[above] - self.deductible]
        probabilities = np.r_[self.law.cdf(self.deductible), probabilities[above]]
        return values[probabilities > 0], probabilities[probabilities > 0]

    def _find_knots(self) -> Array:
        return np.unique(np.maximum(self.law._knots - self.deductible, 0))

    def _tail_index(self) -> float:
        return self.law._tail_index()

    def _moment(self, n: int) -> float:
        return self.law.stop_loss(self.deductible) if n == 1 else super()._moment(n)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, self.law._mgf_limits()[1]

    def _stop_loss(self, d: Array) -> Array:
        return self.law.stop_loss(d + self.deductible)


def _on_same_side(original: Array, x: Array, atoms: Array, images: Array) -> Array:
    """Nudge `original` to lie on the same side of each atom as x does of the atom's image."""
    passed = np.searchsorted(images, x, side="right")
    return original.clip(
        np.r_[-np.inf, atoms][passed], np.nextafter(np.r_[atoms, np.inf][passed], -np.inf)
    )
