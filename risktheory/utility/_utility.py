"""What every utility function offers.

In all five families the risk tolerance 1/a(y) is a linear function of wealth. Let t be the rise in
log u′ that a loss brings. Then the loss is proportional to 1 − exp(−slope·t), and the fall in
utility to exp((1 − slope) t) − 1. Neither is a difference of two utilities, so a small loss is not
drowned by a large wealth.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, elementwise, require
from risktheory.distributions import Distribution


class OutsideDomain(ValueError):
    """The largest losses (`side` 1) or the smallest (−1) leave a wealth that has no utility."""

    side = 1

    @classmethod
    def on(cls, side: int, law: Distribution, reason: str) -> "OutsideDomain":
        remedy = "; cap the loss, or use a utility without this limit" if side > 0 else ""
        end = law.support()[side > 0]
        reach = f"can be as {'large' if side > 0 else 'small'} as {end:g}"
        if math.isinf(end):
            reach = f"has no {'upper' if side > 0 else 'lower'} bound"
        error = cls(f"the loss {law} {reach}, which takes the wealth {reason}{remedy}")
        error.side = side
        return error


def grow(rate: float, t: Values) -> Values:
    """Return (exp(rate·t) − 1)/rate, which is t at rate 0."""
    return np.expm1(rate * t) / rate if rate else t


def undo_growth(rate: float, grown: Values) -> Values:
    """Return the t at which `grow` has the value `grown`."""
    return np.log1p(np.maximum(rate * grown, -1)) / rate if rate else grown


class Utility(ABC):
    """A strictly increasing, strictly concave function :math:`u` of wealth (Section 2.1).

    Call it like a function. A scalar gives a float and an array an array, exact up to rounding.
    A wealth outside `domain` raises a ``ValueError``.

    Examples
    --------
    >>> u = rt.utility.Power(exponent=0.5)
    >>> u(25), u.marginal(25), u.risk_aversion(25)
    (10.0, 0.2, 0.02)
    """

    @abstractmethod
    def domain(self) -> tuple[float, float]:
        """Return the least and the greatest wealth, between which :math:`u` is a utility."""

    def __call__(self, wealth: ArrayLike) -> Values:
        """Return :math:`u(y)`."""
        return elementwise(lambda y: self._value(self._inside(y)), wealth=wealth)

    def marginal(self, wealth: ArrayLike) -> Values:
        """Return :math:`u'(y)`."""
        return elementwise(lambda y: np.exp(self._log_marginal(self._inside(y))), wealth=wealth)

    def risk_aversion(self, wealth: ArrayLike) -> Values:
        """Return :math:`a(y) = -u''(y)/u'(y)`, in units of one over money."""
        return elementwise(
            lambda y: np.ones(y.size) / abs(self._tolerance(self._inside(y))), wealth=wealth
        )

    @abstractmethod
    def _value(self, y: Array) -> Array: ...

    @abstractmethod
    def _log_marginal(self, y: Values) -> Values: ...

    @abstractmethod
    def _tolerance(self, y: Values) -> Values:
        """The reciprocal of the risk aversion."""

    @property
    @abstractmethod
    def _slope(self) -> float:
        """The derivative of the tolerance."""

    @abstractmethod
    def _sure_loss(self, law: Distribution, wealth: float) -> float:
        """The amount C with u(wealth − C) = E[u(wealth − X)]."""

    def _loss_at(self, wealth: float, t: Values) -> Values:
        """The loss that raises log u′ by t."""
        return self._tolerance(wealth) * grow(-self._slope, t)

    def _rise_at(self, wealth: float, loss: Values) -> Values:
        """The rise in log u′ that a loss brings."""
        return undo_growth(-self._slope, loss / self._tolerance(wealth))

    def _inside(self, y: Array) -> Array:
        lower, upper = self.domain()
        condition = f"lie between {lower:g} and {upper:g} for {self}"
        require("wealth", y, (lower <= y) & (y <= upper), condition)
        return y
