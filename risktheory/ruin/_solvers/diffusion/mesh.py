"""A mesh on which the variance function of a diffusion is resolved.

The variable is t = log y, where y = x − minimum is the surplus in excess of the minimum. The
variance v enters only through the *dwell* w = 2y²/v(x): roughly, the time that noise alone takes to
double or halve y. Neither depends on the unit of money, apart from a shift in t.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory.ruin._solvers.diffusion.coefficients import Coefficients

POINTS = chebyshev.chebpts2(20)  # they include both ends of a piece, so that no jump can hide
TO_SERIES = np.linalg.inv(chebyshev.chebvander(POINTS, POINTS.size - 1))
MAX_CHANGE = 8  # these points follow exp(−t) over a length of 8 to twelve digits
NO_NOISE = 1e130  # the dwell where the variance is zero
_MAX_PIECES = 30_000


@dataclass(frozen=True)
class Resolution:
    reach: float  # y runs from 1/reach to reach
    nearest: float  # but starts at this fraction of a positive minimum
    widest: float  # pieces, in t
    narrowest: float
    depth: float  # pieces are refined until solutions have changed by exp(depth)


FINE = Resolution(reach=1e50, nearest=1e-11, widest=0.5, narrowest=1e-12, depth=3000)
ROUGH = Resolution(reach=1e45, nearest=1e-10, widest=0.7, narrowest=1e-11, depth=2600)


class Mesh(NamedTuple):
    """The equation f″ = (1 − a)f′ + bf in t, with a row of `a` and of `b` for each piece."""

    edges: Array
    a: Array
    b: Array

    @property
    def change(self) -> Array:
        """For each piece, a bound on what a and b add to the change in the log of a solution."""
        return (abs(self.a) + 2 * np.sqrt(abs(self.b))).max(axis=1) * np.diff(self.edges)


def first_edges(equation: Coefficients, resolution: Resolution) -> Array:
    """Space t evenly, as far as the variance function can be evaluated without overflow."""
    lowest = equation.minimum * resolution.nearest or 1 / resolution.reach
    highest = max(equation.minimum, 1) * resolution.reach
    edges = np.arange(math.log(lowest), math.log(highest), resolution.widest)
    while edges.size > 4 and equation.overflows(equation.minimum + np.exp(edges[-1])):
        edges = edges[:-1]
    return edges


def drift_and_dwell(equation: Coefficients, t: Array) -> tuple[Array, Array]:
    """Return a = 2δxy/v and w = 2y²/v."""
    x = equation.minimum + np.exp(t)
    y = x - equation.minimum  # as rounded, which is what the variance function sees
    dwell = np.minimum(2 * y**2 / equation.variance_at(x), NO_NOISE)
    return equation.growth * dwell * x / y, dwell


def build_mesh(equation: Coefficients, force: Any, resolution: Resolution) -> Mesh:
    """Halve pieces until the dwell is a polynomial on each, and solutions change moderately."""
    edges = seeds = first_edges(equation, resolution)
    a, dwell = drift_and_dwell(equation, _nodes(edges[:-1], edges[1:]))
    seed_dwell = dwell[:, 0]
    depth = resolution.depth * (10 if equation.growth < 0 else 1)  # then f is slow to underflow
    while True:
        change, widths = Mesh(edges, a, force * dwell).change, np.diff(edges)
        matters = np.r_[0, np.cumsum(change[:-1])] < depth
        rounding = 1e-14 * equation.minimum / np.exp(edges[:-1])
        misfit = abs(dwell @ TO_SERIES[-3:].T).max(axis=1)
        smooth = misfit <= (resolution.narrowest / widths + rounding) * dwell.max(axis=1) + 1e-300
        narrow = widths <= resolution.narrowest
        split = matters & ~narrow & (~smooth | (change > MAX_CHANGE))
        if not split.any():
            break
        if edges.size > _MAX_PIECES:
            raise AccuracyError("the variance function is too irregular to be integrated")
        edges = np.sort(np.r_[edges, (edges[:-1] + widths / 2)[split]])
        a, dwell, new = (np.repeat(rows, 1 + split, axis=0) for rows in (a, dwell, split))
        a[new], dwell[new] = drift_and_dwell(equation, _nodes(edges[:-1][new], edges[1:][new]))

    # A growing surplus never comes back down through a level at which the variance vanishes.
    nearby = seed_dwell[np.searchsorted(seeds, edges[:-1], side="right") - 1]
    peak = dwell.max(axis=1)
    spike = (widths <= 100 * resolution.narrowest) & (nearby > 0) & (peak > 1e10 * nearby)
    vanishes = spike | (peak == NO_NOISE)
    if equation.growth > 0 and vanishes.any():
        end = vanishes.argmax() + 1
        edges, a, dwell = edges[: end + 1], a[:end], dwell[:end]
        a[-1], dwell[-1] = NO_NOISE, 0
    elif (vanishes & matters).any():
        level = equation.minimum + math.exp(edges[vanishes.argmax()])
        raise ValueError(f"variance must be positive unless growth is, but vanishes at {level:g}")
    return Mesh(edges, a, force * dwell)


def first_convex_level(equation: Coefficients) -> float | None:
    """Return the lowest surplus at which the variance is seen not to be concave, if any."""
    t = first_edges(equation, replace(FINE, nearest=1e-6))
    x = equation.minimum + np.exp(np.arange(t[0], t[-1], 0.04))
    v, share = equation.variance_at(x), np.diff(x)[:-1] / (x[2:] - x[:-2])
    chord = (1 - share) * v[:-2] + share * v[2:]
    convex = ~(v[1:-1] >= (1 - 1e-8) * chord)
    return float(x[1:-1][convex][0]) if convex.any() else None


def _nodes(left: Array, right: Array) -> Array:
    return left[:, None] + (right - left)[:, None] * (1 + POINTS) / 2
