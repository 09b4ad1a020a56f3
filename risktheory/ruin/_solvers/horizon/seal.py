"""Ruin before a finite horizon by Seal's formulae (Section 4.13), for any claim law.

A ruined path either ends below zero, or climbs through zero for a last time and stays above it.
If claims are multiples of a step h, the surplus can be zero only at the times s_j = (jh − u)/c, so

    ψ(u, t) = P(S_t > u + ct) + Σ_j P(S_{s_j} = jh) δ(0, t − s_j),   δ(0, s) = E[(1 − S_s/cs)+],

exactly. Each term is a coefficient of the generating function exp(λs(Q(z) − 1)) of S_s, found by
a Fourier sum on a circle. Other claims are moved to ever finer grids until the result settles.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory.distributions import Distribution
from risktheory.distributions._rounding import lattice_tails
from risktheory.ruin._solvers.grids import extrapolate
from risktheory.ruin._solvers.horizon.lattices import MAX_POINTS, lattices

_TOLERANCE = 2e-5  # on the estimated error; 1e-4 is promised
_UNDERFLOW = math.log(1e-290)
_MAX_TERMS = 2e10  # in the Fourier sums of one block of times
_INSTEAD = (
    "simulate_ruin estimates it, ruin.diffusion approximates it if the claims have two finite "
    "moments, and ruin.de_vylder if they have three"
)


def seal(claims: Distribution, expected_claims: float, premiums: float, u: float) -> float:
    """Return ψ(u, t), where `expected_claims` is λt and `premiums` is ct."""
    reach = u + premiums  # any larger claim ruins, whatever its size
    logs = []
    for grid in lattices(claims, expected_claims, premiums, u):
        rounded, corrected = lattice_tails(claims, grid.step, u, reach)
        in_steps = expected_claims * grid.step / premiums, u / grid.step, premiums / grid.step
        tilt, log_bound = _lundberg_bound(rounded, *in_steps)
        if log_bound < _UNDERFLOW:  # nothing but a single ruinous claim has a chance
            return -math.expm1(-expected_claims * claims.sf(reach))
        if grid.exact:
            return float(np.clip(_lattice_ruin(rounded, tilt, *in_steps), 0, 1))
        value = _lattice_ruin(corrected, tilt, *in_steps)
        if value == 0:
            return 0.0
        logs.append(np.log(value))
        if len(logs) >= 4:
            estimate, error = extrapolate(np.array(logs[-4:]))
            if grid.blurs_a_kink:  # the error is then erratic, and only proportional to the step
                error = np.max(np.r_[error, abs(np.diff(logs[-4:])) / [4, 2, 1]])
            if error <= _TOLERANCE:
                return min(math.exp(estimate), 1.0)
    raise AccuracyError(
        f"ruin from u = {u:g} within a horizon of {expected_claims:g} expected claims does not "
        f"settle to four digits on a grid of {MAX_POINTS:,} points; {_INSTEAD}"
    )


def _lattice_ruin(tail: Array, tilt: float, rate: float, u: float, t: float) -> float:
    """Apply Seal's formula to whole-number claims that arrive at `rate`, with premium rate 1."""
    top, first = tail.size - 1, int(u) + 1
    masses = -np.diff(tail, prepend=1)
    ruinous_claim = -np.expm1(-rate * t * tail[-1])
    if tail[0] - tail[-1] <= 1e-12 * tail[0]:  # there are no other claims
        return ruinous_claim

    # P(S_t > top, and no claim above top) has the generating function (P(1) − P(z))/(1 − z).
    log_z, exponent, weights = _circle(masses, tilt)
    difference = np.exp(-rate * t * tail[-1] - top * log_z)
    difference -= np.exp(rate * t * exponent - top * log_z)
    ends_below_zero = ruinous_claim + (weights @ (difference / -np.expm1(log_z))).real

    count, spare = top + 1 - first, max(u + t - top, 0)
    if count <= 0:
        return ends_below_zero
    at_zero = diagonal_coefficients(masses, rate, tilt, first, first - u, count, lambda z: 1)
    mean_surplus = diagonal_coefficients(
        masses, rate, 0, 0, spare, count, lambda z: z / (1 - z) ** 2 + spare / (1 - z)
    )
    survival = np.r_[
        np.exp(-rate * spare * tail[0]), mean_surplus[1:] / (spare + np.arange(1, count))
    ]
    return ends_below_zero + at_zero @ survival[::-1]


def _lundberg_bound(tail: Array, rate: float, u: float, t: float) -> tuple[float, float]:
    """Return the r of the best finite-time Lundberg bound (Section 4.14), and its logarithm.

    On the circle |z| = exp(r) no Fourier term exceeds that bound, so rounding errors are small
    relative to the ruin probability itself.
    """
    masses = -np.diff(tail, prepend=1)
    sizes = np.flatnonzero(masses > 0)
    log_masses = np.log(masses[sizes])

    def theta_and_slope(r: float) -> tuple[float, float]:
        tilted = np.exp(r * sizes + log_masses)
        return rate * (tilted.sum() - 1) - r, rate * (sizes @ tilted) - 1

    def past_the_best(r: float) -> float:
        theta, slope = theta_and_slope(r)
        return min(theta / r, slope - u / t)

    if past_the_best(1 / tail.size) >= 0:
        return 0.0, 0.0
    r = positive_root(past_the_best, 2 / tail.size, rtol=1e-6) or 0.0
    return r, t * max(theta_and_slope(r)[0], 0) - r * u


def _circle(masses: Array, tilt: float) -> tuple[np.ndarray, np.ndarray, Array]:
    """Return log z, Q(z) − 1 and the weights of a Fourier sum over the upper half of a circle."""
    length = 2 * scipy.fft.next_fast_len(2 * masses.size, real=True)
    log_radius = tilt - 6 / masses.size  # what wraps round is damped by exp(−24)
    if abs(log_radius) * masses.size < 1:  # keep away from the pole at z = 1
        log_radius = -1 / masses.size
    tilted = np.sign(masses) * np.exp(log_radius * np.arange(masses.size) + np.log(abs(masses)))
    q = scipy.fft.rfft(tilted, length)
    weights = np.r_[1, np.full(q.size - 2, 2), 1] / length
    return log_radius - 2j * np.pi * np.arange(q.size) / length, q - 1, weights


def diagonal_coefficients(
    masses: Array,
    rate: float,
    tilt: float,
    level: int,
    time: float,
    count: int,
    factor: Callable[[np.ndarray], np.ndarray | int],
) -> Array:
    """For k < count, return the coefficient of z^(level + k) in factor(z) E[z^S(time + k)]."""
    blocks, start = [], 0
    while start < count:  # early times need a short circle, and late times few of its points
        stop = min(max(2 * start, 64), count)
        log_z, exponent, weights = _circle(masses[: level + stop], tilt)
        alive = rate * (time + start) * (exponent[0] - exponent).real < 40
        if alive.sum() * (stop - start) > _MAX_TERMS:
            raise AccuracyError(
                f"this horizon needs more than {_MAX_TERMS:.0e} operations to reach four digits; "
                f"{_INSTEAD}"
            )
        log_z, exponent = log_z[alive], rate * exponent[alive]
        first_terms = np.log(weights[alive] * factor(np.exp(log_z)) + 0j)
        first_terms += (time + start) * exponent - (level + start) * log_z
        blocks.append((first_terms, exponent - log_z, stop - start))
        start = stop
    return np.concatenate([_sums_of_powers(*block) for block in blocks])  # once none is refused


def _sums_of_powers(log_first: np.ndarray, log_ratio: np.ndarray, count: int) -> Array:
    """Return Re Σ first·ratio^k for k < count. With k = a·width + b it is a matrix product."""
    width = math.isqrt(count - 1) + 1
    total = np.zeros((width, width))
    for start in range(0, log_first.size, 2048):
        part = slice(start, start + 2048)
        strides = _powers(np.exp(log_first[part]), np.exp(width * log_ratio[part]), width)
        conjugates = _powers(1, np.exp(log_ratio[part].conj()), width)
        total += strides.view(float) @ conjugates.view(float).T  # the real part, at half the cost
    return total.ravel()[:count]


def _powers(first: np.ndarray | int, ratio: np.ndarray, count: int) -> np.ndarray:
    """Return the rows first·ratio^k for k < count."""
    rows = np.empty((count, ratio.size), dtype=complex)
    rows[0] = first
    for k in range(1, count):
        np.multiply(rows[k - 1], ratio, out=rows[k])
    return rows
