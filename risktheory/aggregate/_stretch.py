"""How to compute the tail of a total S on a stretch [start, end] of the axis.

An FFT's rounding error is relative to the largest value that it handles, and its cost grows with
the length of axis that it covers. Three devices keep both small, at any size of portfolio.

- An *origin*, below which S practically never falls, is subtracted.
- Claims are *capped* where a single one takes S past the end, which changes nothing before it.
- The law is *tilted* by exp(rx), with the r that makes the stretch typical (the saddle point).

A stretch over which the tail changes too much for one r is cut in two.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from risktheory._arguments import Array
from risktheory._quadrature import gauss_rule
from risktheory.aggregate._parts import Part, log_transform

_LOG_RANGE = 12  # by which the tail's logarithm may change on one stretch
_LOG_NEGLIGIBLE = -70  # the relative mass that may lie below the origin
_NARROWEST = 2.0**-20  # as a share of the end; this matters only at the edge of a bounded law
_MESH = np.r_[np.linspace(0, 1, 65), 2.0 ** np.arange(-30, -6)]  # on which exp(rx) is smooth


class Stretch:
    """`span` is the step of a lattice that holds all claims, or None."""

    def __init__(self, parts: Sequence[Part], span: float | None, start: float, end: float) -> None:
        self.parts, self.span, self.start, self.end = parts, span, start, end
        self._halves: dict[int, Stretch] = {}
        width = end - start
        self.origin = self._find_origin(CappedCgf(parts, end + width / 8))
        self.cap = end + width / 8 - self.origin
        if span:
            self.cap = span * (self.cap // span + 1)

        cgf = CappedCgf(parts, self.cap)
        (r_start, bound_start), (r_end, bound_end) = (
            self._saddle(cgf, start),
            self._saddle(cgf, end),
        )
        # Chernoff's bounds, on the logarithms of the tail and the cdf throughout the stretch.
        self.log_sf_bound = bound_start if r_start > 0 else 0.0
        self.log_cdf_bound = bound_end if r_end < 0 else 0.0
        self.tilt = max(r_start, 0.0) + min(r_end, 0.0)
        steep = max(abs(r_start), abs(r_end)) * width > _LOG_RANGE
        self.too_wide = steep and width > max(span or 0, _NARROWEST * end)

    def half(self, which: int) -> Stretch:
        """Return the first (0) or second (1) half."""
        if which not in self._halves:
            ends = self.start, (self.start + self.end) / 2, self.end
            self._halves[which] = Stretch(self.parts, self.span, ends[which], ends[which + 1])
        return self._halves[which]

    def _saddle(self, cgf: CappedCgf, x: float, *, below: float = math.inf) -> tuple[float, float]:
        """Return the r that minimises log E[exp(r(S − x))], and that minimum."""
        return _minimise(lambda r: cgf(r) - r * x, unit=1 / self.end, below=below)

    def _find_origin(self, cgf: CappedCgf) -> float:
        """Apply Chernoff's bound to the left tail of the law tilted towards the start."""
        r, bound = self._saddle(cgf, self.start, below=0)
        log_mgf = bound + r * self.start

        def minus_origin(step: Array) -> Array:
            return (cgf(r + step) - log_mgf - _LOG_NEGLIGIBLE) / abs(step)

        origin = min(-_minimise(minus_origin, unit=1 / self.end, below=0)[1], self.start)
        # The cap needs a bound on the total of the other claims, which may be one claim fewer.
        origin = max(origin - max(part.typical_claim for part in self.parts), 0.0)
        return self.span * (origin // self.span) if self.span else origin


class CappedCgf:
    """The function log E[exp(rS)] of the total, when no claim may exceed `cap`."""

    def __init__(self, parts: Sequence[Part], cap: float) -> None:
        self.parts, self.cap = parts, cap
        self.rules = [self._rule(part) for part in parts]

    def _rule(self, part: Part) -> tuple[Array, Array]:
        """Return points and the logarithms of their weights, in a sum over atoms or the tail."""
        if part.claims._only_atoms:
            values, probabilities = part.positive_atoms
            points, starts = np.unique(np.minimum(values, self.cap), return_index=True)
            return points, np.log(np.add.reduceat(probabilities, starts))
        knots = part.claims._knots
        end = min(self.cap, knots[-1])
        mesh = np.union1d(knots[knots < end], end * _MESH)
        nodes, weights = gauss_rule(mesh[:-1], mesh[1:])
        return nodes.ravel(), np.log(weights * part.claims.sf(nodes)).ravel()

    def _mgf_minus_one(self, r: Array, part: Part, points: Array, log_weights: Array) -> Array:
        exponents = np.outer(r, points)
        if not part.claims._only_atoms:
            return (r * np.exp(exponents + log_weights).sum(axis=1)).clip(-1)
        if r.max() * points[-1] < 700:  # nothing can overflow
            return (np.expm1(exponents, out=exponents) @ np.exp(log_weights)).clip(-1)
        sizes = log_weights + exponents.clip(0) + np.log(-np.expm1(-abs(exponents)))
        return (np.sign(r) * np.exp(sizes).sum(axis=1)).clip(-1)

    def __call__(self, r: Array) -> Array:
        pairs = zip(self.parts, self.rules, strict=True)
        transforms = [self._mgf_minus_one(r, part, *rule) for part, rule in pairs]
        cgf = log_transform(self.parts, (np.minimum(w, 1e300) for w in transforms))
        for part, w in zip(self.parts, transforms, strict=True):
            lost_to_rounding = part.count_is_rigid & (w < -0.99)
            cgf[lost_to_rounding | (w > 1e300)] = np.inf
        return np.where(np.isfinite(cgf), cgf, np.inf)


def _minimise(function: Callable[[Array], Array], unit: float, below: float) -> tuple[float, float]:
    """Return a rough minimiser and minimum of a function with one valley, for |r| < 1e7 units.

    scipy's minimisers stumble on infinite values, and cannot try many points in one call.
    """
    lower, upper = -17.0, 17.0 if below > 0 else 0.0
    for _ in range(7):
        grid = np.linspace(lower, upper, 9)
        values = function(unit * np.sinh(grid))
        best = int(values.argmin()) if np.isfinite(values).any() else int(abs(grid).argmin())
        lower, upper = grid[max(best - 1, 0)], grid[min(best + 1, 8)]
    return unit * math.sinh(grid[best]), float(values[best])
