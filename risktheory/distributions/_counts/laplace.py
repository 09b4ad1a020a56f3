"""The moment generating function of any law on [0, ∞), at complex arguments.

There exp(wx) may oscillate too fast for a quadrature rule. So the law's tail is replaced by a
polynomial between each pair of knots, and polynomial times exponential is integrated exactly.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy
from numpy.polynomial import chebyshev, polynomial

from risktheory._arguments import Array
from risktheory.distributions._base import Distribution

_DEGREE = 12
_SERIES_TERMS = 26  # of exp(z), for |z| up to 2.5


class Transform:
    """Computes log E[exp(wY)] for arrays of w."""

    def __init__(self, law: Distribution) -> None:
        self.law = law
        knots = np.union1d(0.0, law._knots)
        self.last = knots[-1]
        self.of_tail, self.of_cdf = _Pieces(law.sf, knots), _Pieces(law.cdf, knots)

    def log_mgf(self, w: Array) -> Array:
        """Return ``inf`` where the mgf diverges."""
        result = np.full_like(w, np.inf)
        finite = (w.real <= 0) | (w.real < self.law._mgf_limits()[1])
        w = w[finite]
        log_scale, integral = self.of_tail.integrate(w)  # M(w) = 1 + w ∫ exp(wx) P(Y > x) dx
        log_mgf = np.where(
            log_scale > 600,
            log_scale + np.log(w * integral),
            scipy.special.log1p(w * integral * np.exp(log_scale)),
        )
        cancels = ~(log_mgf.real > -5) & (w.real < 0)  # then integrate by parts from the other end
        log_scale, integral = self.of_cdf.integrate(w[cancels])
        at_end = np.exp(w[cancels] * self.last - log_scale)
        log_mgf[cancels] = log_scale + np.log(at_end - w[cancels] * integral)
        result[finite] = log_mgf
        return result


class _Pieces:
    """A function, as a polynomial p(t) in t ∈ [−1, 1] on each piece."""

    def __init__(self, function: Callable[[Array], Array], knots: Array) -> None:
        self.middle, self.half = (knots[:-1] + knots[1:]) / 2, np.diff(knots) / 2
        points = chebyshev.chebpts1(_DEGREE + 1)
        values = function(self.middle + self.half * points[:, None])
        self.log_height = np.log(values.max(axis=0).clip(1e-300))
        p = polynomial.polyfit(points, values / np.exp(self.log_height) - 1, _DEGREE)
        p[0] += 1  # fitting the departure from 1 keeps a constant exact
        # ∫ p(t) exp(zt) dt is a power series in z, and by parts a polynomial in 1/z at each end.
        powers = np.add.outer(np.arange(_SERIES_TERMS), np.arange(_DEGREE + 1))
        factorials = scipy.special.factorial(np.arange(_SERIES_TERMS))[:, None]
        self.series = (powers % 2 == 0) * 2 / (powers + 1) / factorials @ p
        derivatives = [polynomial.polyder(p, k) for k in range(_DEGREE + 1)]
        self.left = np.array([polynomial.polyval(-1, each) for each in derivatives])
        self.right = np.array([polynomial.polyval(1, each) for each in derivatives])

    def integrate(self, w: Array) -> tuple[Array, Array]:
        """Return ∫ exp(wx) f(x) dx as the logarithm of a scale, and a multiple of that scale."""
        log_scale, integral = np.empty(w.size), np.empty_like(w)
        block = math.ceil(2**18 / self.half.size)
        for start in range(0, w.size, block):
            part = slice(start, start + block)
            log_scale[part], integral[part] = self._integrate_block(w[part])
        return log_scale, integral

    def _integrate_block(self, w: Array) -> tuple[Array, Array]:
        log_size = np.outer(w.real, self.middle) + np.outer(abs(w.real), self.half)
        log_size += self.log_height + np.log(np.minimum(self.half, 1 / abs(w)[:, None]))
        log_scale = log_size.max(axis=1)
        row, piece = np.nonzero(log_size > log_scale[:, None] - 40)  # the rest are negligible
        z = w[row] * self.half[piece]
        log_height = self.log_height[piece] - log_scale[row]
        terms = np.empty_like(z)

        near = abs(z) <= 2.5
        series = polynomial.polyval(z[near], self.series[:, piece[near]], tensor=False)
        terms[near] = series * np.exp((log_height + w[row] * self.middle[piece])[near])

        far, terms[~near] = ~near, 0
        for sign, derivatives in ((1, self.right), (-1, self.left)):
            at_end = polynomial.polyval(-1 / z[far], derivatives[:, piece[far]], tensor=False)
            end = (self.middle + sign * self.half)[piece[far]]
            terms[far] += sign * at_end / z[far] * np.exp(log_height[far] + w[row[far]] * end)

        integral = np.zeros_like(w)
        np.add.at(integral, row, terms * self.half[piece])
        return log_scale, integral
