"""The mean of a ruin probability over a claim rate that is random (Section 7.1)."""

import math
from collections.abc import Callable

from risktheory.distributions import Distribution


def average_over_rate(
    given: Callable[[float], float], rates: Distribution, critical: float, *, ultimate: bool
) -> float | None:
    """Return E[given(rate)] to three digits, or None if it hangs on rates that are too unlikely.

    `given` rises with the rate. If it is an `ultimate` probability, it is flat from `critical` on.
    """
    from scipy.integrate import quad

    if rates._only_atoms:
        return sum(chance * given(rate) for rate, chance in zip(*rates._atoms(), strict=True))
    # Integrate over the logarithm of the chance of a higher rate, where little can hide.
    certain = rates.sf(critical) if ultimate else 0.0
    if certain == 1:
        return given(rates.ppf(0.5))

    def integrand(depth: float) -> float:
        chance = (1 - certain) * math.exp(-depth)
        return chance * given(rates.ppf(1 - certain - chance))

    deepest = min(math.log(1e5 / certain), 30) if certain else 30
    value, error, *_ = quad(
        integrand, 0, deepest, epsabs=1e-4 * certain, epsrel=1e-4, full_output=True
    )
    total = value + certain * given(2 * critical) if certain else value
    left_out = math.exp(-deepest) * given(min(rates.support()[1], critical)) * (deepest == 30)
    return None if error + left_out > 5e-4 * total else total
