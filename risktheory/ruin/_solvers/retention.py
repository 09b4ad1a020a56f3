"""The retention that maximises the adjustment coefficient (Section 4.7).

R is the largest r with θ(r) ≤ 0. So the best retention for the best r is the one that minimises
θ(r), and setting that derivative to zero leaves a single equation in one unknown.
"""

import math
from collections.abc import Callable

from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory.distributions import Distribution
from risktheory.distributions._parts import capped


def best_share(
    theta: Callable[[float], float],
    slope: Callable[[float], float],
    coefficient: float,
    shortfall: float,
) -> float:
    """At the best share α, s = αR solves θ′(s) = shortfall.

    `theta`, its `slope` and its root `coefficient` are those without reinsurance. `shortfall` is
    the part of the price of full cover that the premiums do not pay.
    """
    if slope(coefficient) <= shortfall:
        return 1.0
    s = _solved(positive_root(lambda s: slope(s) - shortfall, coefficient))
    return s / (s - theta(s) / shortfall)


def best_cap(claims: Distribution, premium_per_claim: float, loading: float) -> float:
    """At the best cap M, exp(RM) = 1 + loading, where that is the reinsurer's loading."""

    def margin(cap: float) -> float:  # −θ(r)/(λr) under this cap, at its r
        r = math.log1p(loading) / cap
        income = premium_per_claim - (1 + loading) * claims.stop_loss(cap)
        return income - math.expm1(capped(claims, cap)._log_mgf(r)) / r

    return min(_solved(positive_root(margin, claims.mean())), claims.support()[1])


def _solved(root: float | None) -> float:
    if root is None:
        raise AccuracyError("the best retention is beyond the range of floating-point numbers")
    return root
