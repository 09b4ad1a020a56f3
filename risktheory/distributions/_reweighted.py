"""The tilted law and the integrated tail, for laws where they have no closed form."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from risktheory._arguments import Array
from risktheory._quadrature import gauss_rule, split_while
from risktheory.distributions._base import Distribution
from risktheory.distributions._conditioned import mass_between
from risktheory.distributions._from_tail import SMALLEST_TAIL, by_parts
from risktheory.distributions._phases import Phases
from risktheory.distributions._points import Sampler


class _Reweighted(Distribution):
    """Its cdf is an integral, too slow to invert for every draw."""

    @cached_property
    def _sampler(self) -> Sampler:
        with np.errstate(all="ignore"):
            return Sampler(self)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self._sampler(size, rng)


@dataclass(frozen=True)
class Tilted(_Reweighted):
    """The law exp(rx) dG(x) / M(r). Its tail is right as far as that of G does not underflow."""

    law: Distribution
    r: float

    def support(self) -> tuple[float, float]:
        return self.law.support()

    @cached_property
    def _log_normaliser(self) -> float:
        return self.law._log_mgf(self.r)

    def _reweigh(self, x: Array, mass: Array) -> Array:
        return np.exp(self.r * x - self._log_normaliser + np.log(np.maximum(mass, 0)))

    def _pdf(self, x: Array) -> Array:
        return self._reweigh(x, self.law._pdf(x))

    def _atoms(self) -> tuple[Array, Array]:
        values, probabilities = self.law._atoms()
        with np.errstate(divide="ignore"):
            return values, self._reweigh(values, probabilities)

    def _find_knots(self) -> Array:
        def matters(x: Array) -> np.ndarray:
            nearer_tail = np.minimum(self.law.cdf(x), self.law.sf(x) + self.law.pmf(x))
            return self._reweigh(x, nearer_tail) > SMALLEST_TAIL

        knots = split_while(
            lambda a, b: (abs(self.r) * (b - a) > 2) & (matters(a) | matters(b)), self.law._knots
        )
        return knots[: np.flatnonzero(matters(knots))[-1] + 2]

    def _mass(self, left: Array, right: Array) -> Array:
        """Return the probability of each short interval (left, right], integrating by parts."""
        untilted = partial(mass_between, self.law)
        nodes, weights = gauss_rule(left, right)
        if self.r > 0:  # start from the end with the smaller weight, so that no term is negative
            start, inner = left, untilted(nodes, right[:, None])
        else:
            start, inner = right, untilted(left[:, None], nodes)
        growth = abs(self.r) * (self._reweigh(nodes, inner) * weights).sum(axis=1)
        return self._reweigh(start, untilted(left, right)) + growth

    @cached_property
    def _piece_masses(self) -> Array:
        """The probability up to the first knot, and then between neighbouring knots."""
        knots = self._knots
        first = self._reweigh(knots[:1], self.law.cdf(knots[:1]))
        return np.r_[first, self._mass(knots[:-1], knots[1:])]

    def _piece_of(self, x: Array) -> tuple[Array, np.ndarray]:
        x = x.clip(self._knots[0], self._knots[-1])
        return x, np.searchsorted(self._knots[:-1], x, side="right") - 1

    def _cdf(self, x: Array) -> Array:
        x, piece = self._piece_of(x)
        before = np.cumsum(self._piece_masses)[piece]
        return np.minimum(before + self._mass(self._knots[piece], x), 1)

    def _sf(self, x: Array) -> Array:
        x, piece = self._piece_of(x)
        after = np.cumsum(np.r_[0, self._piece_masses[:1:-1]])[::-1][piece]
        return np.minimum(after + self._mass(x, self._knots[piece + 1]), 1)

    def _moment(self, n: int) -> float:
        # The terms below would cancel, or exp(rx) would grow too much before the first knot.
        if self.r < 0 or self.support()[0] < 0 or self.r * self.law._knots[0] > 1:
            return super()._moment(n)
        return by_parts(
            self.law,
            lambda x, tail: (n + self.r * x) * x ** (n - 1) * self._reweigh(x, tail),
            0.0,
            self.law._knots,
        )

    def _mgf_limits(self) -> tuple[float, float]:
        lower, upper = self.law._mgf_limits()
        return lower - self.r, upper - self.r

    def _cgf(self, r: float) -> float:
        difference = self.law._log_mgf(self.r + r) - self._log_normaliser
        return difference if abs(difference) > 1e-3 else super()._cgf(r)

    def _tilt(self, r: float) -> Distribution:
        return self.law.tilt(self.r + r)


@dataclass(frozen=True)
class IntegratedTail(_Reweighted):
    """The law with density P(Y > x) / E[Y]."""

    law: Distribution

    def support(self) -> tuple[float, float]:
        return 0.0, self.law.support()[1]

    def _pdf(self, x: Array) -> Array:
        return self.law.sf(x) / self.law.mean()

    def _cdf(self, x: Array) -> Array:
        return np.minimum(self.law.limited_mean(x) / self.law.mean(), 1)

    def _sf(self, x: Array) -> Array:
        return np.minimum(self.law.stop_loss(x) / self.law.mean(), 1)

    def _find_knots(self) -> Array:
        return np.union1d(0.0, self.law._knots)

    def _tail_index(self) -> float:
        return self.law._tail_index() - 1

    def _moment(self, n: int) -> float:
        return self.law.moment(n + 1) / ((n + 1) * self.law.mean())

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, self.law._mgf_limits()[1]

    def _cgf(self, r: float) -> float:
        direct = float(np.log(np.expm1(self.law._cgf(r)) / (r * self.law.mean())))
        return direct if abs(direct) > 1e-3 else super()._cgf(r)

    def _phase_type(self) -> Phases | None:
        form = self.law._phase_type()
        return None if form is None else form.integrated_tail()
