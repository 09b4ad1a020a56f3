"""Solve ½vf″ + δxf′ = αf for the transform f of a diffusion's time of ruin (Section 12.4).

In t = log(x − minimum) the equation is f″ = (1 − a)f′ + bf. The transform is the solution that
falls fastest as t grows. Followed downwards it outgrows every other, so errors die out. We carry
its slope p = −f′/f from piece to piece, and add up logarithms, so that nothing underflows.
For α < 0 the transform is infinite exactly if this solution has a zero. A complex α, which
serves for inverting the transform, must have a positive real part.
"""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory.ruin._solvers.diffusion.coefficients import Coefficients
from risktheory.ruin._solvers.diffusion.mesh import (
    FINE,
    MAX_CHANGE,
    POINTS,
    ROUGH,
    TO_SERIES,
    Mesh,
    build_mesh,
    drift_and_dwell,
    first_edges,
)

Curve = Callable[[Array], Array]

# Takes values at POINTS to the integrals from each point up to 1.
_INTEGRATE = -chebyshev.chebval(POINTS, chebyshev.chebint(TO_SERIES, lbnd=1)).T
_FLAT = 1e-12  # a slope below this is rounding error


class _Diverges(Exception):
    """The solution changes sign."""


def reaches_minimum(equation: Coefficients) -> bool:
    """Apply Feller's test, for a variance that behaves like a power of y near the minimum."""
    a, dwell = drift_and_dwell(equation, first_edges(equation, FINE)[[0, 4]])
    if a[0] > 1 - 1e-9:  # the drift overpowers the noise
        if a[1] > 1.001 * a[0]:
            raise AccuracyError("the variance is too small beside the minimum to be resolved")
        return False
    halving_time = dwell / (1 - a)  # infinitely many halvings must take a finite time
    return bool(a[1] >= 1 or dwell[0] == 0 or halving_time[0] < (1 - 1e-6) * halving_time[1])


def solve(equation: Coefficients, force: float) -> Curve:
    """Return the transform as a function of y > 0. Two unrelated meshes must agree on it."""
    if not reaches_minimum(equation):
        return np.zeros_like
    if force == 0 and equation.growth < 0:
        return np.ones_like
    mesh = build_mesh(equation, force, FINE)
    if force <= 0 and 1 < mesh.a[-1, -1] < 0.999 * mesh.a[-20:][0, 0]:
        raise AccuracyError(
            "the variance grows a little faster than x², and whether that makes ruin certain is "
            "decided beyond the largest surplus that is examined"
        )
    fine, rough = log_transform_on(mesh), log_transform_on(build_mesh(equation, force, ROUGH))

    def transform(y: Array) -> Array:
        value, check = np.exp(fine(np.log(y))), np.exp(rough(np.log(y)))
        agree = np.isclose(check, value, rtol=1e-7, atol=1e-290)
        if not agree.all():
            raise AccuracyError(
                f"six digits are out of reach at u = {equation.minimum + y[~agree][0]:g} and "
                f"force = {force:g}: the model is too close to a borderline (certain ruin, "
                "impossible ruin, an infinite transform), or its variance is tiny or irregular"
            )
        return value if force < 0 else np.minimum(value, 1)

    return transform


def log_transform_on(mesh: Mesh) -> Curve:
    """Return log f as a function of t, scaled so that f is 1 at the minimum."""
    edges, widths, room = mesh.edges, np.diff(mesh.edges), 1 - mesh.a[0, 0]
    try:
        shapes, falls, first_slope, last_slope = _sweep_down(mesh)
        gap = first_slope / room  # below the mesh, f′ shrinks like exp(room · t)
        if np.isrealobj(gap) and gap <= -1:
            raise _Diverges
    except _Diverges:
        return lambda t: np.full(t.shape, math.inf)
    at_edges = -np.cumsum(np.r_[np.log1p(gap), falls])
    series = TO_SERIES @ shapes.T
    stiff = mesh.change > MAX_CHANGE

    def log_transform(t: Array) -> Array:
        piece = np.searchsorted(edges[1:-1], t)
        share = ((t - edges[piece]) / widths[piece]).clip(0, 1)
        shape = chebyshev.chebval(2 * share - 1, series[:, piece], tensor=False)
        inside = at_edges[piece] + np.where(stiff[piece], -share * falls[piece], np.log(shape))
        below = np.log1p(-gap / (1 + gap) * np.exp(room * (t - edges[0])))
        above = at_edges[-1] - (last_slope * (t - edges[-1]) if abs(last_slope) > _FLAT else 0)
        return np.select([t < edges[0], t > edges[-1]], [below, above], inside)

    return log_transform


def _sweep_down(mesh: Mesh) -> tuple[Array, Array, Any, Any]:
    """Return f on each piece over its first value, the falls in log f, and p at both ends."""
    widths, stiff = np.diff(mesh.edges), mesh.change > MAX_CHANGE
    real = np.isrealobj(mesh.b)
    values, slopes = np.ones((2, *mesh.a.shape, 2), mesh.b.dtype)
    values[~stiff], slopes[~stiff] = _collocate(mesh.a[~stiff], mesh.b[~stiff], widths[~stiff])
    steep, _ = _constant_slopes(mesh.a[-1, -1], mesh.b[-1, -1])
    if real and steep.imag:
        raise _Diverges
    p = last_slope = steep.real if real else steep
    shapes, falls = np.ones_like(mesh.b), np.empty(widths.size, mesh.b.dtype)
    for i in reversed(range(widths.size)):
        if stiff[i]:
            falls[i], p = _constant_step(mesh.a[i].mean(), mesh.b[i].mean(), widths[i], p)
            continue
        f = values[i, :, 0] + p * values[i, :, 1]
        if real and f.min() <= 0:
            raise _Diverges
        shapes[i], falls[i] = f / f[0], np.log(f[0])
        p = (slopes[i, 0, 0] + p * slopes[i, 0, 1]) / f[0]
    return shapes, falls, p, last_slope


def _collocate(a: Array, b: Array, widths: Array) -> tuple[Array, Array]:
    """Return f and −f′ on each piece, for the solutions that end with (1, 0) and with (0, 1)."""
    integral = widths[:, None, None] / 2 * _INTEGRATE
    of_b = integral * b[:, None]
    system = np.eye(POINTS.size) + integral * (1 - a[:, None]) - of_b @ integral
    slopes = np.linalg.solve(system, np.stack([of_b.sum(axis=2), np.ones_like(a)], axis=2))
    return integral @ slopes + [1, 0], slopes


def _constant_slopes(a: float, b: float) -> tuple[complex, complex]:
    """Return both p, the larger first, for which exp(−pt) is a solution if a and b are constant."""
    half = (a - 1) / 2 if abs(a - 1) > _FLAT else 0.0
    square = half**2 + b
    root = cmath.sqrt(square if abs(square) > 1e-14 * abs(b) else 0)
    if not root.real:
        return half + root, half - root
    return (half + root, -b / (half + root)) if half > 0 else (-b / (half - root), half - root)


def _constant_step(a: float, b: float, width: float, p: Any) -> tuple[Any, Any]:
    """Cross a piece too deep in the tail to be resolved. Return the fall in log f and the new p."""
    steep, gentle = _constant_slopes(a, b)
    if isinstance(b, complex):  # f has long since underflowed
        return steep * width, steep
    spread = steep - gentle
    if steep.imag * width >= math.pi:
        raise _Diverges
    if a > 1 and spread.real > 1 and p <= gentle.real:
        raise AccuracyError(
            "the variance is so small at some level, and so large above it, that it is unclear "
            "whether the surplus can come back down"
        )
    faded = cmath.exp(-spread * width)
    f = faded + (p - gentle) * (-np.expm1(-spread * width) / spread if spread else width)
    size = (f * cmath.exp(1j * steep.imag * width)).real
    if size <= 0:
        raise _Diverges
    return steep.real * width + math.log(size), (steep + (p - steep) * faded / f).real
