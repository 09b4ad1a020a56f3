"""A ladder height known only numerically, and the ruin probabilities that follow from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory._quadrature import knots_for, refine
from risktheory.aggregate._parts import Part
from risktheory.aggregate._total import Total
from risktheory.distributions import Binomial, Distribution, NegativeBinomial
from risktheory.distributions._base import far_end
from risktheory.distributions._from_tail import SMALLEST_TAIL
from risktheory.distributions._points import weighted_points


class Ladder:
    """New lows follow each other with probability `rho`, by amounts with the law `height`.

    `blur` is a distance over which atoms of the height have been smeared.
    """

    def __init__(
        self, rho: float, height: Distribution, blur: float = 0.0, trusted: bool = True
    ) -> None:
        self.rho, self.height, self.blur, self.trusted = rho, height, blur, trusted
        self._lows = Part(NegativeBinomial(shape=1, p=1 - rho), height)
        self._maximal_loss = _Sum((self._lows,))
        self._after_a_claim: _Sum | None = None

    def ruin_probability(self, u: Array, claims: Distribution, first: Distribution | None) -> Array:
        """`first` is the law of the premiums before the first claim, if that is special."""
        if first is None:
            return self._maximal_loss.sf(u)
        # Ruin comes if the first claim and the maximal loss after it exceed u and those premiums.
        loss = self._after_a_claim or _Sum((Part(Binomial(n=1, p=1), claims), self._lows))
        self._after_a_claim = loss
        jumps = (loss if loss._only_atoms else claims)._atoms()[0]

        def average(capital: float) -> float:
            breaks = np.r_[jumps, claims.support()] - capital
            premiums, weights = weighted_points(first, breaks, negligible=1e-9)
            return weights @ loss.sf(capital + premiums)

        return np.array([average(capital) for capital in u])


def has_mgf_at(height: Distribution, r: float) -> bool:
    """Say whether a table goes far enough for this. It may not if the mgf nearly diverges."""
    if not isinstance(height, TabulatedHeight):
        return True
    end = height.support()[1]
    return r * end + math.log(height.sf(end * (1 - 1e-12))) < -16 or height.is_whole


@dataclass(frozen=True, eq=False)
class _Sum(Total):
    terms: tuple[Part, ...]

    def _find_parts(self) -> list[Part]:
        return list(self.terms)

    def _with_claims(self, change: Callable[[Distribution], Distribution]) -> Total:
        return _Sum(tuple(Part(term.count, change(term.claims)) for term in self.terms))


class TabulatedHeight(Distribution):
    """Interpolates the logarithm of a tail, against x up to `scale` and against log x beyond."""

    def __init__(self, claims: Distribution, x: Array, tail: Array, scale: float) -> None:
        tail = np.minimum.accumulate(tail)
        kept = max(np.count_nonzero(tail > SMALLEST_TAIL), 2)
        self.is_whole = far_end(claims) >= claims.support()[1]
        self._claims, self._x, self._scale = claims, x[:kept], scale
        self._log_tail = scipy.interpolate.PchipInterpolator(
            np.arcsinh(self._x / scale), np.log(tail[:kept])
        )

    def __repr__(self) -> str:
        return f"<ladder height for claims {self._claims}>"

    def support(self) -> tuple[float, float]:
        return 0.0, float(self._x[-1])

    def _sf(self, x: Array) -> Array:
        return np.exp(self._log_tail(np.arcsinh(x / self._scale)))

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(self._log_tail(np.arcsinh(x / self._scale)))

    def _pdf(self, x: Array) -> Array:
        slope = self._log_tail(np.arcsinh(x / self._scale), 1) / np.hypot(x, self._scale)
        return -slope * self._sf(x)

    def _find_knots(self) -> Array:
        seeds = np.r_[0, self._x[1] * 2.0 ** np.arange(400)]
        seeds = np.r_[seeds[seeds < self._x[-1]], self._x[-1]]
        return refine(self._sf, knots_for(lambda x: np.log(self._sf(x)), seeds), rtol=1e-7)

    def _tail_index(self) -> float:
        return self._claims._tail_index() - 1

    def _mgf_limits(self) -> tuple[float, float]:
        return -np.inf, self._claims._mgf_limits()[1]
