"""A law of positive amounts moved to a lattice, keeping its mean, or its variance too."""

import numpy as np

from risktheory._arguments import Array
from risktheory._quadrature import PIECES_AT_ONCE, Function, gauss_rule, piece_integrals
from risktheory.distributions._base import Distribution


def lattice_tails(claims: Distribution, step: float, u: float, reach: float) -> tuple[Array, Array]:
    """Return two versions of P(Y > j·step) up to `reach`, with the claims moved to the lattice.

    The first rounds at random, keeping the mean. The second also takes out the variance that this
    adds, which would pile up over a long horizon; some of its masses may be negative. In both, a
    claim above `reach` stays above it, and the last cell is averaged from `u` on.
    """
    return _rounded_tails(claims.sf, claims._knots, step, u, reach)


def lattice_masses(law: Distribution, step: float, points: int) -> Array:
    """The masses at 0, step, ..., points·step of a lattice law with the same mean and variance."""
    reach = (points + 4.5) * step
    tail = lattice_tails(law, step, reach, reach)[1][: points + 1]
    masses = -np.diff(tail, prepend=1)
    if near_one := np.count_nonzero(tail > 1 - 1e-4):  # there the cdf has the digits
        reach = (near_one + 4.5) * step
        tail_less_one = _rounded_tails(lambda x: -law.cdf(x), law._knots, step, reach, reach)[1]
        masses[:near_one] = -np.diff(tail_less_one[:near_one], prepend=0)
    return masses


def _rounded_tails(
    sf: Function, knots: Array, step: float, u: float, reach: float
) -> tuple[Array, Array]:
    """`sf` is a tail, or a tail plus a constant, and is smooth between the `knots`."""
    size = int(reach / step) + 1
    grid = step * np.arange(size + 1)
    knots_inside = np.r_[knots[knots < reach], min(reach, knots[-1], grid[-1])]
    mesh = np.union1d(grid[grid < knots[-1] + step], knots_inside)
    cell = np.searchsorted(grid, mesh[:-1], side="right") - 1
    # Integrating only the departure from the middle value leaves no rounding noise between atoms.
    middle = sf(np.minimum(grid[:-1] + step / 2, reach))
    rounded, added_variance = middle.copy(), np.zeros(size)
    for part in np.array_split(np.arange(cell.size), cell.size // PIECES_AT_ONCE + 1):
        nodes, weights = gauss_rule(mesh[part], mesh[part + 1])
        departure = sf(np.minimum(nodes, reach)) - middle[cell[part], None]
        areas, fraction = weights * departure / step, nodes / step - cell[part, None]
        np.add.at(rounded, cell[part], areas.sum(axis=1))
        np.add.at(added_variance, cell[part], (areas * (1 - 2 * fraction)).sum(axis=1))
    # Take each cell's share out at its two ends alike. Nothing can be moved below 0.
    at_points = (np.r_[0, added_variance] + np.r_[added_variance, 0]) / 2
    at_points[:2] += at_points[0] * np.array([-1, 1])
    corrected = rounded + np.diff(at_points) / 2
    # Over a very short horizon ruin hangs on the last cell, and only on the part from u to reach.
    start = max(u, grid[-2])
    rounded[-1] = at_reach = sf(np.array(reach))
    if reach - start > 1e-8 * step:
        part_of_cell = np.r_[start, knots[(knots > start) & (knots < reach)], reach]
        left, right = part_of_cell[:-1], part_of_cell[1:]
        area = piece_integrals(lambda x: sf(x) - at_reach, left, right).sum()
        rounded[-1] += area / (reach - start)
    corrected[-1] = rounded[-1]
    return rounded, corrected
