"""Ruin before a horizon for exponential claims, by the reflection principle."""

import math

import numpy as np
import scipy

from risktheory._errors import AccuracyError

_MAX_SERIES_TERMS = 10**6


def exponential_ruin(claims: float, premiums: float, u: float) -> float:
    """Return ψ(u, t) for exponential claims with mean 1, where claims = λt and premiums = ct.

    Scatter marks on the money axis as a Poisson process with rate 1, and let each claim use up
    the money as far as the next mark. The capital holds a Poisson(u) number of marks, premiums
    add Poisson(ct) more, and each claim removes one. So ruin is the event that a ±1 walk rises
    above the initial marks, which the reflection principle gives as a sum of positive terms.
    Unlike the integral (4.14), it loses no digits when ψ(u, t) is far below ψ(u).
    """
    size = int(abs(claims - premiums) + 40 * math.sqrt(claims + premiums) + 800)
    if size > _MAX_SERIES_TERMS:
        raise AccuracyError(
            f"a horizon of {claims:g} expected claims needs more than {_MAX_SERIES_TERMS:,} terms; "
            "ruin.diffusion approximates it"
        )
    # The end X of the walk has P(X = j) proportional to ρ^(j/2) I_j(z). The Bessel functions
    # would underflow, but their ratios I_j / I_(j−1) follow from a stable recursion.
    z, log_rho = 2 * math.sqrt(claims) * math.sqrt(premiums), math.log(claims / premiums)
    ratios = [0.0]
    for index in range(size, 0, -1):
        ratios.append(z / (2 * index + z * ratios[-1]))
    j = np.arange(1, size + 1)
    log_bessel = np.cumsum(np.log(ratios[:0:-1]))
    up, down = log_bessel + j * log_rho / 2, log_bessel - j * log_rho / 2  # X = j and X = −j
    log_total = scipy.special.logsumexp(np.r_[0, up, down])

    # P(max ≥ j) = P(X ≥ j) + ρ^j P(X < −j)
    ends_above = np.logaddexp.accumulate(up[::-1])[::-1]
    ends_below = np.logaddexp.accumulate(np.r_[-np.inf, down[:0:-1]])[::-1]
    reaches = np.logaddexp(ends_above, j * log_rho + ends_below) - log_total
    initial_marks = scipy.special.xlogy(j - 1, u) - u - scipy.special.gammaln(j)
    return min(float(np.exp(initial_marks + reaches).sum()), 1.0)
