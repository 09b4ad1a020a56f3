"""Solve the renewal equation f(u) = z(u) + ∫_0^u f(u − x) k(x) dx to a small relative error.

Ruin probabilities, the severity of ruin and the transform of the ruin time all satisfy one. The
kernel k has mass at most 1, so f may fall through hundreds of orders of magnitude.

1. Multiply by exp(ru), with r chosen to give the kernel mass 1 on [0, u]. This is the step that
   proves the Cramér–Lundberg approximation (Section 4.6). The tilted solution is of order 1 near
   u, so rounding errors are relative, and it is nearly flat, so a coarse grid will do.
2. Move k and z to a grid, keeping their mass and mean, and the variance of k. The equation
   becomes a division of power series, which the FFT does.
3. The error is then close to a multiple of step². Extrapolate to step 0, and refine the grid
   until successive extrapolations agree.
"""

import math
from typing import NamedTuple, Self

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory._quadrature import Function, gauss_rule
from risktheory._roots import positive_root
from risktheory.ruin._solvers.grids import divide_series, extrapolate

_TOLERANCE = 1e-6  # on the estimated error; 1e-5 is promised
_GRID_SIZES = (2**11, 2**13, 2**15, 2**17, 2**19)
_COARSEST = 2**8
_UNDERFLOW = 800  # exp(−800) is 0


def solve_renewal_equation(
    kernel: Function, forcing: Function, knots: Array, u: Array, *, times: int = 1
) -> Array:
    """Return f at each u ≥ 0. Both functions must be smooth between the `knots`.

    With ``times=2`` the solution becomes the forcing of the same equation, solved once more.
    """
    solution = np.full(u.size, forcing(np.zeros(1))[0])
    pending = u > 1e-290  # a grid below this would underflow
    while pending.any():  # one grid serves amounts of similar size, the largest first
        batch = np.flatnonzero(pending & (u >= u[pending].max() / 16))
        values, settled = _solve_on_one_grid(kernel, forcing, knots, u[batch], times)
        solution[batch[settled]] = values[settled]
        pending[batch[settled]] = False
    return solution


def _solve_on_one_grid(
    kernel: Function, forcing: Function, knots: Array, u: Array, times: int
) -> tuple[Array, np.ndarray]:
    """Return estimates of f(u), and which of them are accurate. The one at the largest u is."""
    end = u.max() * (1 + 4 / _COARSEST)  # leaves room to interpolate
    knots = knots[(knots > 0) & (knots < end)]
    r = _tilt(kernel, forcing, knots, end)
    if r * u.max() > _UNDERFLOW:
        return np.zeros(u.size), r * u > _UNDERFLOW

    def tilted(function: Function, x: Array) -> Array:
        return np.exp(r * x + np.log(function(x)))

    z_at_zero, z_at_u = tilted(forcing, np.zeros(1)), tilted(forcing, u)
    for cells in _GRID_SIZES:
        grid = np.linspace(0, end, cells + 1)
        mesh = np.unique(np.r_[grid, knots, u])
        nodes, weights = gauss_rule(mesh[:-1], mesh[1:])
        k_masses = weights * tilted(kernel, nodes)
        k_on_grid = _OnGrid.share(k_masses, nodes, mesh, grid)
        z_on_grid = _OnGrid.share(weights * tilted(forcing, nodes), nodes, mesh, grid)
        # An atom of the claims makes k jump, and puts a kink in f. The kinks are all in
        # z(u) + z(0) ∫_0^u k, so that part is computed at u itself, and only the rest on the grid.
        k_integral = np.cumsum(np.r_[0, k_masses.sum(axis=1)])[np.searchsorted(mesh, u)]
        kinked_part = z_at_u + times * z_at_zero * k_integral
        estimates = []
        for _ in range(4):
            k, z = k_on_grid.with_true_variance(), z_on_grid.masses
            step = end / (k.size - 1)
            f = divide_series(z, k, times)
            smooth_part = (f - z) / step - times * z_at_zero * (np.cumsum(k) - k / 2)
            estimates.append(kinked_part + _interpolate(smooth_part, u / step))
            k_on_grid, z_on_grid = k_on_grid.coarser(), z_on_grid.coarser()
        value, error = extrapolate(np.array(estimates[::-1]))
        above_noise = value >= 1e-4 * value[u.argmax()]
        settled = (error <= _TOLERANCE * value) & above_noise
        if settled[u.argmax()] and settled[above_noise & (u >= u.max() / 2)].all():
            break
    if not settled[u.argmax()]:
        raise AccuracyError(
            f"the result at u = {u.max():g} does not settle to five digits on a grid of "
            f"{cells:,} points: the claim sizes have detail too fine for so large an amount. "
            "For ruin itself, use simulate_ruin"
        )
    return np.exp(np.log(value) - r * u), settled


def _tilt(kernel: Function, forcing: Function, knots: Array, end: float) -> float:
    """Return the r that gives exp(rx) k(x) mass 1 on [0, end], or less if that flattens z."""
    at_zero, at_end = forcing(np.array([0, end]))
    if at_end >= at_zero:
        return 0.0 if at_end > 0 else math.inf
    mesh = np.union1d(np.linspace(0, end, _COARSEST + 1), knots)
    nodes, weights = gauss_rule(mesh[:-1], mesh[1:])
    log_masses = np.log(weights * kernel(nodes))

    def log_mass(r: float) -> float:
        terms = r * nodes + log_masses  # scipy's logsumexp would take a fifth of the solver's time
        largest = terms.max()
        return largest + math.log(np.exp(terms - largest).sum()) if largest > -np.inf else largest

    if log_mass(0.01 / end) >= 0:
        return 0.0
    flattens_z = (np.log(at_zero) - np.log(at_end)) / end
    return min(positive_root(log_mass, 10 / end, rtol=1e-6) or math.inf, flattens_z)


class _OnGrid(NamedTuple):
    """Masses that were each shared between the two nearest grid points, keeping the mean."""

    masses: Array
    added_variance: Array  # by cell, in units of step²

    @classmethod
    def share(cls, masses: Array, nodes: Array, mesh: Array, grid: Array) -> Self:
        cell = np.searchsorted(grid, mesh[:-1], side="right") - 1
        fraction = (nodes - grid[cell, None]) / grid[1]

        def by_cell(shares: Array) -> Array:
            return np.bincount(cell, (masses * shares).sum(axis=1), grid.size - 1)

        shared = np.r_[by_cell(1 - fraction), 0] + np.r_[0, by_cell(fraction)]
        return cls(shared, by_cell(fraction * (1 - fraction)))

    def coarser(self) -> Self:
        """Share the mass of every second grid point between its neighbours."""
        dropped = self.masses[1::2]
        masses = self.masses[::2] + (np.r_[0, dropped] + np.r_[dropped, 0]) / 2
        return type(self)(masses, (self.added_variance.reshape(-1, 2).sum(axis=1) + dropped) / 4)

    def with_true_variance(self) -> Array:
        """Take the added variance out again. A second difference has no mass and no mean."""
        return self.masses - np.convolve(self.added_variance, [0.5, -1, 0.5])[:-1]


def _interpolate(values: Array, positions: Array) -> Array:
    near = np.arange(int(positions.min()) - 2, int(positions.max()) + 4)
    return scipy.interpolate.CubicSpline(near, values[near])(positions)
