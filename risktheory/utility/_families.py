"""The utility functions of Section 2.1."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from risktheory._arguments import Array, Values, number, positive, store
from risktheory._errors import InfiniteMomentError
from risktheory.distributions import Distribution
from risktheory.utility._expectation import expectation, finite_mean, spread
from risktheory.utility._exponential import exponential_premium
from risktheory.utility._utility import OutsideDomain, Utility, grow, undo_growth


@dataclass(frozen=True, kw_only=True)
class Exponential(Utility):
    """Exponential utility :math:`u(y) = -e^{-cy}`, whose risk aversion is constant.

    Premiums are computed from the mgf of the loss, so they stay accurate at a wealth at which
    :math:`u` itself underflows.

    Parameters
    ----------
    aversion : float
        :math:`c > 0`, in units of one over money.

    Examples
    --------
    >>> rt.utility.Exponential(aversion=0.01).risk_aversion([0, 1e9])
    array([0.01, 0.01])
    """

    aversion: float

    def __post_init__(self) -> None:
        store(self, aversion=positive("aversion", self.aversion))

    def domain(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _value(self, y: Array) -> Array:
        return -np.exp(-self.aversion * y)

    def _log_marginal(self, y: Values) -> Values:
        return math.log(self.aversion) - self.aversion * y

    def _tolerance(self, y: Values) -> Values:
        return 1 / self.aversion

    @property
    def _slope(self) -> float:
        return 0.0

    def _sure_loss(self, law: Distribution, wealth: float) -> float:
        return exponential_premium(law, self.aversion)


class _PowerOfDistance(Utility):
    """u′(y) = |y − edge|^(exponent − 1): above the edge if the exponent is below 1, else below."""

    exponent: float

    @property
    @abstractmethod
    def _edge(self) -> float: ...

    def domain(self) -> tuple[float, float]:
        return (self._edge, math.inf) if self.exponent < 1 else (-math.inf, self._edge)

    def _value(self, y: Array) -> Array:
        return np.sign(self._slope) * abs(y - self._edge) ** self.exponent / self.exponent

    def _log_marginal(self, y: Values) -> Values:
        return (self.exponent - 1) * np.log(abs(y - self._edge))

    def _tolerance(self, y: Values) -> Values:
        return self._slope * (y - self._edge)

    @property
    def _slope(self) -> float:
        return 1 / (1 - self.exponent)

    def _sure_loss(self, law: Distribution, wealth: float) -> float:
        room, side = wealth - self._edge, 1 if self.exponent < 1 else -1
        extreme = law.support()[side > 0]
        if side * (extreme - room) > 4 * np.spacing(abs(wealth) + abs(self._edge)):
            place = f"below {self._edge:g}, the limit" if side > 0 else "past the peak"
            raise OutsideDomain.on(side, law, f"{place} of {self}")
        mean = finite_mean(law, "an expected utility")
        if self.exponent >= law._tail_index():
            raise InfiniteMomentError(
                f"{self} needs a finite moment of order {self.exponent:g}, which {law} lacks"
            )
        if self.exponent <= 0 and extreme >= room and law.pmf(extreme) > 0:
            raise InfiniteMomentError(
                f"the expected utility is infinite: the loss {law} can be {extreme:g}, which "
                f"leaves a wealth of {self._edge:g}, where {self} is −inf; use a larger shift"
            )
        if spread(law) == 0:
            return mean
        with np.errstate(all="ignore"):
            return mean + self._risk_premium(law, side * max(side * room, side * extreme))

    def _risk_premium(self, law: Distribution, room: float) -> float:
        """The sure loss less the mean loss, if a loss of `room` would just reach the edge."""
        mean = law.mean()
        distance = np.float64(room - mean)

        def curvature(x: Array) -> Array:
            """The utility less its tangent at the mean, which has expectation zero."""
            change = (mean - x) / distance
            log_ratio = np.where(change > -0.5, np.log1p(change), np.log((room - x) / distance))
            return grow(self.exponent, log_ratio) - change

        noise = 1e-14 * spread(law) / abs(distance)
        log_ratio = undo_growth(self.exponent, expectation(law, curvature, noise=noise))
        return float(-distance * np.expm1(log_ratio))


@dataclass(frozen=True, kw_only=True)
class Logarithmic(_PowerOfDistance):
    r"""Logarithmic utility :math:`u(y) = \log(c + y)`, with risk aversion :math:`1/(c + y)`.

    Parameters
    ----------
    shift : float, default 0
        :math:`c`. Wealth must stay above :math:`-c`, so losses must be bounded.

    Examples
    --------
    >>> rt.utility.Logarithmic().risk_aversion([10, 100])
    array([0.1 , 0.01])
    """

    shift: float = 0.0
    exponent: ClassVar[float] = 0.0  # type: ignore[misc]

    def __post_init__(self) -> None:
        store(self, shift=number("shift", self.shift))

    @property
    def _edge(self) -> float:
        return 0.0 - self.shift

    def _value(self, y: Array) -> Array:
        return np.log(self.shift + y)


@dataclass(frozen=True, kw_only=True)
class Power(_PowerOfDistance):
    r"""Power utility :math:`(c + y)^\alpha/\alpha`, with risk aversion :math:`(1-\alpha)/(c+y)`.

    Parameters
    ----------
    exponent : float
        :math:`\alpha < 1`, not zero. A negative one is more cautious than the logarithm.
    shift : float, default 0
        :math:`c`. Wealth must stay above :math:`-c`, so losses must be bounded.

    Examples
    --------
    >>> rt.utility.Power(exponent=-1)([2, 4])
    array([-0.5 , -0.25])
    """

    exponent: float
    shift: float = 0.0

    def __post_init__(self) -> None:
        store(self, exponent=number("exponent", self.exponent), shift=number("shift", self.shift))
        if self.exponent >= 1 or self.exponent == 0:
            raise ValueError(
                f"exponent must be below 1 and not 0, got {self.exponent:g}; "
                "use Logarithmic for 0, and Satiated for an exponent above 1"
            )

    @property
    def _edge(self) -> float:
        return 0.0 - self.shift


@dataclass(frozen=True, kw_only=True)
class Satiated(_PowerOfDistance):
    r"""The utility :math:`-(c - y)^\alpha/\alpha`, with risk aversion :math:`(\alpha-1)/(c-y)`.

    It bears unbounded losses, if they have a finite moment of order :math:`\alpha`.

    Parameters
    ----------
    exponent : float
        :math:`\alpha > 1`.
    peak : float
        :math:`c`, the wealth at which the agent wants no more. It must not be exceeded.

    Examples
    --------
    >>> rt.utility.Satiated(exponent=3, peak=100).risk_aversion([0, 90])
    array([0.02, 0.2 ])
    """

    exponent: float
    peak: float

    def __post_init__(self) -> None:
        store(self, exponent=number("exponent", self.exponent), peak=number("peak", self.peak))
        if self.exponent <= 1:
            raise ValueError(f"exponent must be above 1, got {self.exponent:g}; see Power")

    @property
    def _edge(self) -> float:
        return self.peak


@dataclass(frozen=True, kw_only=True)
class Quadratic(_PowerOfDistance):
    """Quadratic utility :math:`u(y) = y - y^2/(2c)`, with risk aversion :math:`1/(c - y)`.

    It sees only the mean and variance of a loss.

    Parameters
    ----------
    peak : float
        :math:`c > 0`, the wealth at which :math:`u` stops rising. It must not be exceeded.

    Examples
    --------
    >>> rt.utility.Quadratic(peak=100)([0, 50, 100])
    array([ 0. , 37.5, 50. ])
    """

    peak: float
    exponent: ClassVar[float] = 2.0  # type: ignore[misc]

    def __post_init__(self) -> None:
        store(self, peak=positive("peak", self.peak))

    @property
    def _edge(self) -> float:
        return self.peak

    def _value(self, y: Array) -> Array:
        return y * (1 - y / (2 * self.peak))

    def _log_marginal(self, y: Values) -> Values:
        return np.log((self.peak - y) / self.peak)

    def _risk_premium(self, law: Distribution, room: float) -> float:
        distance = law.mean() - room
        return law.var() / (distance + math.hypot(distance, law.std()))
