"""Choosing and comparing forms of cover: Arrow's deductible, and Ohlin's lemma."""

import math
from typing import Any

import numpy as np

from risktheory._arguments import Array, positive
from risktheory._errors import AccuracyError
from risktheory._quadrature import gauss_rule
from risktheory._roots import first_float_where, positive_root
from risktheory.distributions import Distribution, as_distribution
from risktheory.distributions._parts import capped
from risktheory.reinsurance import Proportional
from risktheory.utility._expectation import expectation, finite_mean, spread
from risktheory.utility._utility import Utility


def optimal_deductible(utility: Utility, wealth: float, law: Distribution, loading: float) -> float:
    """Solve E[u′(final wealth)] / u′(worst final wealth) = 1/(1 + loading)."""
    mean = _mean_of_loss(law, "the optimal deductible")

    def worst_wealth(deductible: float) -> float:
        return wealth - (1 + loading) * law.stop_loss(deductible) - deductible

    # Up to this deductible, raising it saves more premium than it can cost in any outcome.
    safest = law.ppf(loading / (1 + loading)) if loading else 0.0
    floor = utility.domain()[0]
    if worst_wealth(safest) <= floor:
        raise ValueError(
            f"at this loading no deductible keeps a wealth of {wealth:g} above {floor:g}, the "
            f"limit of {utility}"
        )

    def too_high(deductible: float) -> float:
        """Negative where raising the deductible raises the expected utility."""
        if deductible < safest:
            return -1.0
        if (worst := worst_wealth(deductible)) <= floor:
            return 1.0

        def relief(loss: Array) -> Array:
            return -np.expm1(utility._rise_at(worst, loss - deductible))

        return expectation(capped(law, deductible), relief) - loading / (1 + loading)

    largest = law.support()[1]
    if loading == 0:
        return 0.0
    if math.isfinite(largest) and (largest == safest or too_high(largest) <= 0):
        return math.inf
    root = positive_root(lambda b: too_high(min(b, largest)), max(safest, mean), rtol=1e-12)
    if root is None:
        raise AccuracyError(f"the optimal deductible for {law} is out of floating-point range")
    return root


def matching_treaty(kind: Any, risk: Any, *, net_premium: float) -> Any:
    r"""Return the treaty of a given `kind` whose mean payment :math:`E[r(X)]` is `net_premium`.

    Of all treaties with that mean, the `StopLoss` is best for the insured (Theorem 2.6). Of those
    that pay a growing share of a growing loss, the `Proportional` is best for the insurer
    (Theorem 2.7). The mean payment is matched to a relative error of about 1e-12. A proportional
    retention near 1 is rounded, which adds an error of about 1e-16 of :math:`E[X]`.

    Parameters
    ----------
    kind : {StopLoss, Proportional, ExcessOfLoss}
        The class itself.
    risk : law
        The loss :math:`X \ge 0`.
    net_premium : float
        Above 0 and at most :math:`E[X]`.

    Examples
    --------
    >>> loss = rt.Pareto(shape=2, scale=1)
    >>> rt.utility.matching_treaty(rt.Proportional, loss, net_premium=0.25)
    Proportional(retention=0.75)
    >>> round(rt.utility.matching_treaty(rt.ExcessOfLoss, loss, net_premium=0.25).retention, 9)
    3.0
    """
    if not (callable(kind) and hasattr(kind, "ceded")):
        raise TypeError(f"kind must be a class of treaty, such as StopLoss, got {kind!r:.80}")
    law, net_premium = as_distribution(risk), positive("net_premium", net_premium)
    mean = _mean_of_loss(law, "a matching treaty")
    if net_premium > mean * (1 + 1e-12):
        raise ValueError(f"net_premium must not exceed the mean loss {mean:g}, got {net_premium:g}")
    if net_premium >= mean * (1 - 1e-14):
        return kind(retention=0)
    if issubclass(kind, Proportional):
        return kind(retention=1 - net_premium / mean)
    root = positive_root(lambda b: net_premium - kind(retention=b).ceded(law).mean(), mean)
    if root is None:
        raise AccuracyError(f"the retention that leaves {net_premium:g} is out of range")
    return kind(retention=root)


def crossing_point(safer: Any, riskier: Any) -> float | None:
    r"""Test the condition of Ohlin's lemma (Section 2.2) on two laws with the same mean.

    Return a :math:`y_0` with :math:`F_1 \le F_2` below it and :math:`F_1 \ge F_2` above it, where
    :math:`F_1` is the distribution function of `safer`. Every risk-averse agent then finds that law
    at least as good. ``None`` means that there is no such point, and the lemma is silent.

    This is a numerical check on a fine grid, not a proof. Probabilities count as equal if they
    agree to five digits, and the means must agree to six.

    Examples
    --------
    >>> narrow, wide = rt.Normal(mu=5, sigma=1), rt.Normal(mu=5, sigma=2)
    >>> round(rt.utility.crossing_point(narrow, wide), 6), rt.utility.crossing_point(wide, narrow)
    (5.0, None)
    """
    first, second = as_distribution(safer), as_distribution(riskier)
    mean, other = (finite_mean(law, "Ohlin's lemma") for law in (first, second))
    if abs(mean - other) > 1e-6 * max(abs(mean), spread(second) * (second.support()[0] < 0)):
        raise ValueError(f"Ohlin's lemma needs equal means, got {mean:.9g} and {other:.9g}")

    def lead(x: Array) -> Array:
        """F₂ − F₁, relative to the nearer tail."""
        low = first.cdf(x) < 0.5
        a, b = (np.where(low, law.cdf(x), -law.sf(x)) for law in (first, second))
        return (b - a) / (abs(a) + abs(b) + 1e-50)

    knots = np.union1d(first._knots, second._knots)
    apart = np.diff(knots) > 1e-12 * abs(knots[1:])  # two atoms may differ by rounding alone
    grid = gauss_rule(knots[:-1][apart], knots[1:][apart])[0].ravel()
    leads = lead(grid)
    ahead, behind = grid[leads > 1e-5], grid[leads < -1e-5]
    if not (ahead.size and behind.size):
        return mean
    if ahead[-1] > behind[0]:
        return None
    return first_float_where(lambda x: lead(x) <= 0, ahead[-1], behind[0], 1).item()


def _mean_of_loss(law: Distribution, purpose: str) -> float:
    if law.support()[0] < 0:
        raise ValueError(f"{purpose} needs a loss that is never negative, but the law is {law}")
    return finite_mean(law, purpose)
