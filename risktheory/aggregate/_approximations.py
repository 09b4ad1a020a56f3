"""Laws that match the first few cumulants of a total (Section 1.9)."""

import math
from typing import Any

from risktheory._errors import InfiniteMomentError
from risktheory.aggregate._approximate_laws import (
    Edgeworth,
    NormalPower,
    TranslatedGamma,
)
from risktheory.distributions import Normal, as_distribution


def normal(risk: Any) -> Normal:
    """Return the normal law with the mean and variance of `risk` (Section 1.9.1).

    It is defined on the whole line, and understates the far tail of a risk with positive skewness.

    Examples
    --------
    >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=4, scale=3))
    >>> round(rt.aggregate.normal(total).ppf(0.99), 2)
    38.02
    """
    mean, std = _shape_of(risk, 2, "normal")
    return Normal(mu=mean, sigma=std)


def translated_gamma(risk: Any) -> "TranslatedGamma":
    r"""Return the law of :math:`k + Z`, for a gamma :math:`Z`, that matches three moments.

    With mean :math:`m`, standard deviation :math:`\sigma` and skewness :math:`\beta > 0`, the
    result's `shape` is :math:`4/\beta^2`, its `rate` :math:`2/(\beta\sigma)` and its `shift`
    :math:`k = m - 2\sigma/\beta` (Section 1.9.2). It is valid from :math:`k` on, as ``support()``
    says.

    Examples
    --------
    >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=4, scale=3))
    >>> law = rt.aggregate.translated_gamma(total)
    >>> round(law.shift, 4), round(law.ppf(0.99), 2)
    (6.6667, 44.21)
    """
    mean, std, skewness = _shape_of(risk, 3, "translated gamma")
    _require_positive(skewness, "translated gamma")
    return TranslatedGamma(4 / skewness**2, 2 / (skewness * std), mean - 2 * std / skewness)


def edgeworth(risk: Any) -> "Edgeworth":
    r"""Return the normal law corrected for skewness and kurtosis (Section 1.9.3).

    .. math:: P(S \le x) \approx \Phi(z) - \frac{a_3}{6}\Phi^{(3)}(z)
        + \frac{a_4}{24}\Phi^{(4)}(z) + \frac{a_3^2}{72}\Phi^{(6)}(z)

    Here :math:`z` is :math:`x` standardised, and :math:`a_k` are the standardised cumulants. The
    formula can fall, or leave [0, 1]. ``support()`` gives its range of validity, the interval
    about the mean on which it does neither. What probability it leaves below that range sits at
    the lower end. Above the range, `pdf`, `cdf`, `sf` and `ppf` raise `AccuracyError`.
    Valid does not mean accurate: with a skewness much above 1 the formula is far off throughout.

    Examples
    --------
    >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=5, scale=4))
    >>> rt.aggregate.edgeworth(total).ppf([0.95, 0.99]).round(2)
    array([33.64, 42.99])
    """
    law = Edgeworth(*_shape_of(risk, 4, "Edgeworth"))
    law.support()  # raises if there is no range of validity
    return law


def normal_power(risk: Any) -> "NormalPower":
    r"""Return the law of :math:`m + \sigma(Z + \beta(Z^2 - 1)/6)` for a standard normal :math:`Z`.

    The skewness :math:`\beta` must be positive (Section 1.9.4). The parabola rises only for
    :math:`Z \ge -3/\beta`, and smaller values count as :math:`-3/\beta`. So ``support()`` gives the
    range of validity, and its lower end has probability :math:`\Phi(-3/\beta)`.

    Examples
    --------
    >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=4, scale=3))
    >>> law = rt.aggregate.normal_power(total)
    >>> round(law.support()[0], 6), round(law.ppf(0.99), 2)
    (8.5, 44.64)
    """
    mean, std, skewness = _shape_of(risk, 3, "normal power")
    _require_positive(skewness, "normal power")
    return NormalPower(mean, std, skewness)


def _shape_of(risk: Any, moments: int, name: str) -> list[float]:
    """Return the mean, the standard deviation, and the standardised cumulants after those."""
    law = as_distribution(risk)
    if not math.isfinite(law.cumulant(moments)):
        raise InfiniteMomentError(
            f"the {name} approximation needs {moments} finite moments, which {law} lacks; "
            "its own cdf, sf and ppf need none"
        )
    if not (std := law.std()) > 0:
        raise ValueError(f"the {name} approximation needs a positive variance: {law} is constant")
    return [law.mean(), std, *(law.cumulant(k) / std**k for k in range(3, moments + 1))]


def _require_positive(skewness: float, name: str) -> None:
    if skewness < 1e-8:
        raise ValueError(
            f"the {name} approximation needs positive skewness, got {skewness:.3g}: "
            "try aggregate.normal or aggregate.edgeworth"
        )
