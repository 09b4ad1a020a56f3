"""Quantiles, moments and transforms of any law, computed from its cdf and tail alone.

Integration by parts gives E[g(Y)] − g(a) = ∫_a^∞ g′(x) P(Y > x) dx − ∫_−∞^a g′(x) P(Y ≤ x) dx.
This form needs no density, so atoms and infinite densities are no special cases.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from risktheory import _quadrature
from risktheory._arguments import Array
from risktheory._quadrature import POWERS_OF_TWO
from risktheory._roots import first_float_where

if TYPE_CHECKING:
    from risktheory.distributions._base import Distribution

SMALLEST_TAIL = 1e-280  # the knots end here, a little short of underflow
ROUNDING = 4 * float(np.finfo(float).eps)  # 0.1 + 0.7 must count as reaching 0.8


def knots(law: Distribution) -> Array:
    """Find the knots of a continuous law, whatever its scale."""
    lower, upper = law.support()
    ends = [end for end in (lower, upper) if math.isfinite(end)]
    seeds = np.add.outer(ends or [0.0], np.r_[-POWERS_OF_TWO, 0, POWERS_OF_TWO])
    smallest_cdf = 1e-18 if math.isfinite(lower) else SMALLEST_TAIL

    def log_odds(x: Array) -> Array:
        return np.log(law.cdf(x).clip(smallest_cdf / 10) / law.sf(x))

    points = _quadrature.knots_for(log_odds, np.unique(seeds.clip(lower, upper)))
    matter = (law.cdf(points) >= smallest_cdf) & (law.sf(points) >= SMALLEST_TAIL)
    noise = ROUNDING if math.isfinite(upper) else 0  # there a scipy tail may be 1 − cdf
    return _quadrature.refine(law.sf, np.union1d(points[matter], ends), rtol=1e-11, noise=noise)


def quantiles(law: Distribution, q: Array) -> Array:
    """Invert the cdf below the median and the tail above it."""
    result = np.empty(q.size)
    low, high = q[q <= 0.5], q[q > 0.5]
    allowed_tail = (1 - high) + np.minimum(ROUNDING, 1e-12 * (1 - high))
    result[q <= 0.5] = first_float_where(
        lambda x: law.cdf(x) >= low * (1 - ROUNDING), *law.support(), low.size
    )
    result[q > 0.5] = first_float_where(
        lambda x: law.sf(x) <= allowed_tail, *law.support(), high.size
    )
    return result


def moment(law: Distribution, n: int, *, about: float) -> float:
    """Return E[(Y − about)^n]."""

    def integrand(x: Array, probability: Array) -> Array:
        return n * (x - about) ** (n - 1) * probability

    with np.errstate(all="ignore"):
        return by_parts(law, integrand, about, law._knots)


def log_mgf(law: Distribution, r: float) -> float:
    """Return log E[exp(rY)]."""

    def integrand(x: Array, probability: Array) -> Array:
        return np.exp(r * x + np.log(probability))

    first, last = law._knots[[0, -1]]
    scales = 2.0 ** np.arange(-2, 11) / abs(r)  # where exp(rx) changes
    extra = np.r_[scales, first + scales, last - scales[last - scales > first]]
    if r > 0 and first > 0:
        extra = np.r_[extra, first - scales[scales < first]]
    mesh = np.union1d(law._knots, extra[extra < last])
    mgf_minus_one = r * by_parts(law, integrand, 0.0, mesh)
    if -0.99 < mgf_minus_one < math.inf and (r < 0 or r * last > -1):
        return math.log1p(mgf_minus_one)
    if r > 0:  # Adding 1 would cancel, or the mgf overflowed. Work in units of exp(r·origin).
        mesh = mesh[mesh >= first]
        origin = mesh[(r * mesh + np.log(law.sf(mesh))).argmax()]
        mass = _quadrature.integral(
            lambda x: integrand(x - origin, law.sf(x)), mesh, to_infinity=last < law.support()[1]
        )
        return r * origin + float(np.log(r * mass + np.exp(r * (first - origin))))
    # Adding 1 would cancel. Integrate by parts from the upper end, in units of exp(r·origin).
    origin = max(first, 0.0)
    mass = _quadrature.integral(lambda x: integrand(x - origin, law.cdf(x)), mesh)
    return r * origin + float(np.log(-r * mass + np.exp(r * (last - origin))))


def limited_mean(law: Distribution, m: Array) -> Array:
    """Return E[min(Y, m)], the integral of the tail up to m."""
    lower = law.support()[0]
    if math.isinf(lower):
        return law.mean() - law.stop_loss(m)
    mesh = np.union1d(law._knots[law._knots < m.max()], np.r_[lower, m])
    pieces = _quadrature.piece_integrals(law.sf, mesh[:-1], mesh[1:])
    return np.cumsum(np.r_[lower, pieces])[np.searchsorted(mesh, m)]


def stop_loss(law: Distribution, d: Array) -> Array:
    """Return E[(Y − d)+], the integral of the tail from d on."""
    unbounded = law._knots[-1] < law.support()[1]
    return _quadrature.tail_integrals(law.sf, law._knots, d, to_infinity=unbounded)


def by_parts(
    law: Distribution, integrand: Callable[[Array, Array], Array], start: float, mesh: Array
) -> float:
    """Return E[g(Y)] − g(start), where integrand(x, p) is g′(x) p."""
    lower, upper = law.support()
    right = _quadrature.integral(
        lambda x: integrand(x, law.sf(x)),
        np.r_[start, mesh[mesh > start]],
        to_infinity=mesh[-1] < upper,
    )
    left = _quadrature.integral(
        lambda x: integrand(-x, law.cdf(-x)),
        -np.r_[start, mesh[mesh < start][::-1]],
        to_infinity=mesh[0] > lower,
    )
    return right - left
