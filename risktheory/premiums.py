"""The ten premium calculation principles of Section 1.10.

Each takes the law of a risk :math:`S`, which may have atoms, a heavy tail or negative values, and
returns a premium. The relative error is about 1e-9, or that of the law's own tail if this is
larger, as for a `Compound`. A premium that would be infinite raises `InfiniteMomentError`.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from risktheory._arguments import Array, non_negative, number, positive
from risktheory._errors import AccuracyError, InfiniteMomentError
from risktheory._roots import first_float_where
from risktheory.distributions import Distribution, as_distribution
from risktheory.distributions._from_tail import by_parts
from risktheory.utility import Agent, Utility
from risktheory.utility._expectation import finite_mean
from risktheory.utility._exponential import esscher_premium, exponential_premium
from risktheory.utility._plain import Plain, as_utility
from risktheory.utility._utility import OutsideDomain

__all__ = [
    "esscher",
    "expected_value",
    "exponential",
    "mean_value",
    "modified_variance",
    "percentile",
    "proportional_hazard",
    "standard_deviation",
    "variance",
    "zero_utility",
]


def expected_value(risk: Any, *, loading: float) -> float:
    r"""Return :math:`(1 + \theta) E[S]`, for a `loading` :math:`\theta \ge 0` (Section 1.10.1).

    Examples
    --------
    >>> rt.premiums.expected_value(rt.Exponential(rate=0.1), loading=0.25)
    12.5
    """
    mean = finite_mean(as_distribution(risk), "the expected value principle")
    return (1 + non_negative("loading", loading)) * mean


def variance(risk: Any, *, loading: float) -> float:
    r"""Return :math:`E[S] + \alpha \operatorname{Var}[S]` (Section 1.10.2).

    The `loading` :math:`\alpha \ge 0` is in units of one over money.

    Examples
    --------
    >>> rt.premiums.variance(rt.Normal(mu=10, sigma=4), loading=0.25)
    14.0
    """
    mean, var = _two_moments(as_distribution(risk), "variance")
    return mean + non_negative("loading", loading) * var


def standard_deviation(risk: Any, *, loading: float) -> float:
    r"""Return :math:`E[S] + \beta \sqrt{\operatorname{Var}[S]}` (Section 1.10.3).

    The `loading` :math:`\beta \ge 0` is a pure number.

    Examples
    --------
    >>> rt.premiums.standard_deviation(rt.Normal(mu=10, sigma=4), loading=0.25)
    11.0
    """
    mean, var = _two_moments(as_distribution(risk), "standard deviation")
    return mean + non_negative("loading", loading) * math.sqrt(var)


def modified_variance(risk: Any, *, loading: float) -> float:
    r"""Return :math:`E[S] + \alpha \operatorname{Var}[S]/E[S]` (Section 1.10.4).

    The `loading` :math:`\alpha \ge 0` is a pure number. The mean must be positive, except that a
    risk that is always zero costs nothing.

    Examples
    --------
    >>> rt.premiums.modified_variance(rt.Normal(mu=10, sigma=4), loading=0.25)
    10.4
    """
    law, loading = as_distribution(risk), non_negative("loading", loading)
    mean, var = _two_moments(law, "modified variance")
    if mean == var == 0:
        return 0.0
    if mean <= 0:
        raise ValueError(f"the modified variance principle needs a positive mean, got {mean:g}")
    return mean + loading * var / mean


def zero_utility(
    risk: Any, *, utility: Utility | Callable[[Any], Any], wealth: float = 0.0
) -> float:
    r"""Return the :math:`\pi` that solves :math:`E[v(w + \pi - S)] = v(w)` (Section 1.10.5).

    This is the `minimum_premium` of a `utility.Agent`, which gives the accuracy and the errors.

    Parameters
    ----------
    risk : law
        :math:`S`.
    utility : Utility or function
        :math:`v`, from `risktheory.utility`, or any strictly increasing function of one number.
    wealth : float, default 0
        :math:`w`, the insurer's capital.

    Examples
    --------
    >>> import math
    >>> coin = rt.Discrete(values=[0, 6], probabilities=[0.5, 0.5])
    >>> round(rt.premiums.zero_utility(coin, utility=math.log, wealth=4), 9)
    4.0
    """
    return Agent(utility, wealth=wealth).minimum_premium(risk)


def mean_value(risk: Any, *, value: Utility | Callable[[Any], Any]) -> float:
    r"""Return :math:`v^{-1}(E[v(S)])` (Section 1.10.6).

    With a plain function the relative error is at most about 1e-6.

    Parameters
    ----------
    risk : law
        :math:`S`, with a finite mean.
    value : function or Utility
        :math:`v`, a function of the *loss* that is strictly increasing over its whole range, and
        convex if the loading is to be positive. A `Utility` :math:`u` is a function of wealth, and
        stands for :math:`v(x) = -u(-x)`.

    Examples
    --------
    >>> round(rt.premiums.mean_value(rt.Pareto(shape=3, scale=2), value=lambda x: x**2), 9)
    2.0
    """
    law, function = as_distribution(risk), as_utility("value", value)
    if isinstance(function, Utility):
        return function._sure_loss(law, 0.0)
    try:
        return Plain(lambda wealth: -value(-wealth))._sure_loss(law, 0.0)
    except OutsideDomain:
        lower, upper = law.support()
        raise ValueError(
            f"value must be defined and increasing from {lower:g} to {upper:g}, the range of {law}"
        ) from None


def exponential(risk: Any, *, aversion: float) -> float:
    r"""Return :math:`\log M_S(\alpha)/\alpha` (Section 1.10.7).

    The `aversion` :math:`\alpha \ge 0` is in units of one over money. Zero gives the mean.

    Examples
    --------
    >>> rt.premiums.exponential(rt.Normal(mu=10, sigma=4), aversion=0.25)
    12.0
    """
    law, aversion = as_distribution(risk), non_negative("aversion", aversion)
    return exponential_premium(law, aversion) if aversion else finite_mean(law, "the net premium")


def esscher(risk: Any, *, tilt: float) -> float:
    r"""Return :math:`E[S e^{\alpha S}]/M_S(\alpha)` (Section 1.10.8).

    The `tilt` :math:`\alpha \ge 0` is in units of one over money. Zero gives the mean.

    Examples
    --------
    >>> rt.premiums.esscher(rt.Normal(mu=10, sigma=4), tilt=0.25)
    14.0
    """
    law, tilt = as_distribution(risk), non_negative("tilt", tilt)
    return esscher_premium(law, tilt) if tilt else finite_mean(law, "the net premium")


def proportional_hazard(risk: Any, *, power: float) -> float:
    r"""Return the mean of the law whose tail is :math:`P(S > x)^r` (Section 1.10.9).

    The `power` :math:`r` lies in :math:`(0, 1]`, and a smaller one gives a higher premium. Some
    books write it as :math:`1/\rho`. A power so small that probabilities beyond the range of
    floating-point numbers would count raises `AccuracyError`.

    Examples
    --------
    >>> round(rt.premiums.proportional_hazard(rt.Pareto(shape=3, scale=2), power=0.5), 9)
    4.0
    """
    law, power = as_distribution(risk), positive("power", power)
    if power > 1:
        raise ValueError(f"power must be at most 1, got {power:g}; a smaller power loads more")
    mean = finite_mean(law, "the proportional hazard principle")
    if power == 1:
        return mean
    if power * law._tail_index() <= 1:
        raise InfiniteMomentError(
            f"the tail of {law} falls like x^−{law._tail_index():g}, so the proportional hazard "
            f"premium is infinite unless power is above {1 / law._tail_index():g}"
        )
    median, knots = law.ppf(0.5), law._knots

    def distorted(x: Array, probability: Array) -> Array:
        """Above the median the probability is the tail, and below it the cdf."""
        return np.where(x > median, probability**power, -np.expm1(power * np.log1p(-probability)))

    try:
        with np.errstate(all="ignore"):
            above_median = by_parts(law, distorted, median, knots)
    except AccuracyError as error:
        raise AccuracyError(
            f"at power {power:g}, the premium needs a part of the tail of {law} that cannot be "
            "computed; choose a larger power"
        ) from error
    # A bounded law, or a table of an unbounded one, may go on where its tail has underflowed.
    tails = law.sf(knots)
    least = tails[tails > 0].min(initial=1)
    lost = least**power * (knots[-1] - median) * (least < 1e-250 and tails[-1] == 0)
    if lost > 1e-9 * (abs(median) + abs(above_median)):
        raise AccuracyError(
            f"at power {power:g}, the premium needs a tail of {law} that underflows"
        )
    return median + above_median


def percentile(risk: Any, *, exceedance: float) -> float:
    r"""Return the least :math:`x` with :math:`P(S > x) \le \varepsilon` (Section 1.10.10).

    The `exceedance` :math:`\varepsilon` is the probability that the premium falls short: 0.01 gives
    the 99% quantile, and 0 the largest possible loss. For a risk that can be negative, so can the
    premium.

    Examples
    --------
    >>> round(rt.premiums.percentile(rt.Pareto(shape=2, scale=1), exceedance=0.01), 9)
    9.0
    """
    law, exceedance = as_distribution(risk), number("exceedance", exceedance)
    if not 0 <= exceedance < 1:
        raise ValueError(f"exceedance must be at least 0 and below 1, got {exceedance:g}")
    if exceedance == 0:
        if math.isinf(largest := float(risk.support()[1])):
            raise InfiniteMomentError(f"{law} has no largest loss, so exceedance must be positive")
        return largest
    if exceedance >= 1e-4:
        return law.ppf(1 - exceedance)
    allowed = exceedance * (1 + 1e-12)  # 1 − exceedance would lose digits, so search the tail
    return first_float_where(lambda x: law.sf(x) <= allowed, *law.support(), 1).item()


def _two_moments(law: Distribution, principle: str) -> tuple[float, float]:
    if not math.isfinite(law.var()):
        raise InfiniteMomentError(
            f"the {principle} principle needs a finite variance, which {law} lacks; "
            "proportional_hazard and percentile need none"
        )
    return law.mean(), law.var()
