"""The Wiener–Hopf factorisation of the random walk with steps Y − cT, on a lattice.

The walk's rises to a new maximum have a defective law, and its falls to a new minimum a proper one.
Each follows from the other, so we iterate between them:

    P(rise > x) = Σ_n P(Y > x + cT + n falls),    P(fall ≥ x) = Σ_n P(cT ≥ x + Y + n rises).
"""

from typing import NamedTuple

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory._quadrature import discounted_tail_integrals
from risktheory.distributions import Distribution
from risktheory.distributions._base import is_heavy_tailed
from risktheory.ruin._solvers.grids import divide_series

_MAX_ITERATIONS = 300


class Factors(NamedTuple):
    """Both are divided by the probability of no further rise."""

    odds: Array  # P(rise > j steps)
    visits: Array  # the expected number of claims that come j steps below the start, before a rise


def factorise(
    claims: Distribution,
    premiums: Distribution,
    coefficient: float | None,
    step: float,
    size: int,
    tolerance: float,
) -> Factors:
    """`premiums` is the law of cT, and `coefficient` the adjustment coefficient, if any."""
    # Rounding at random keeps the mean. The rounded law's tail is a difference of stop-losses.
    grid = step * np.arange(2 * size + 1)
    claim_excess, premium_excess = claims.stop_loss(grid) / step, premiums.stop_loss(grid) / step
    claim_tail, premium_tail = -np.diff(claim_excess), np.r_[1, -np.diff(premium_excess)]
    claim_masses, premium_masses = (
        -np.diff(np.r_[1, claim_tail[:size]]),
        -np.diff(premium_tail)[:size],
    )

    length = scipy.fft.next_fast_len(2 * size + 1, real=True)
    of_claims, of_premiums = (
        scipy.fft.rfft(claim_tail, length),
        scipy.fft.rfft(premium_tail, length),
    )

    def shifted_sums(weights: Array, tail_transform: Array) -> Array:
        """Return Σ_k weights[k]·tail[j + k] for j = 0, ..., size."""
        return scipy.fft.irfft(scipy.fft.rfft(weights, length).conj() * tail_transform, length)[
            : size + 1
        ]

    # Beyond the lattice, the visits above the start fall off at the rate R. Very long waits can
    # still come down from there.
    falls_from_beyond, depth_from_beyond = np.zeros(size + 1), 0.0
    if coefficient and premium_excess[size] > 0:
        x = np.linspace(grid[size], grid[-1], 33) - step / 2
        tails, excesses = (
            discounted_tail_integrals(function, premiums._knots, x, coefficient) / step
            for function in (premiums.sf, premiums.stop_loss)
        )
        falls_from_beyond, depth_from_beyond = np.interp(grid[size:], x, tails), excesses[0] / step

    noise = max(1e-12, 1e-15 * premium_excess[0])  # in the masses, which are second differences
    rise_tail, overshoots = np.zeros(size), is_heavy_tailed(premiums)
    for _ in range(_MAX_ITERATIONS):
        above = divide_series(claim_masses, np.r_[0, -np.diff(rise_tail)])
        fall_tail = shifted_sums(above, of_premiums) + above[-1] * falls_from_beyond
        depth = above @ premium_excess[:size] + above[-1] * depth_from_beyond
        mean_fall = depth / fall_tail[0]  # a fall is certain
        below = divide_series(premium_masses, -np.diff(fall_tail) / fall_tail[0])
        # Beyond the lattice, the renewal theorem gives 1/mean_fall visits to each point.
        previous = rise_tail
        rise_tail = shifted_sums(below, of_claims)[:size] + claim_excess[size:-1] / mean_fall
        no_rise = (premium_excess[0] - claim_excess[0]) / mean_fall  # by Wald's identity
        rise_tail /= max(rise_tail[0] / (1 - no_rise / 2), 1)  # an early guess may exceed 1
        rise_tail = (rise_tail + previous) / 2 if overshoots else rise_tail
        if abs(rise_tail - previous).max() <= tolerance * rise_tail[0] + 1e-13:
            return Factors(rise_tail / no_rise, np.where(below > noise, below, 0) / no_rise)
    raise AccuracyError("the Wiener–Hopf iteration does not converge")
