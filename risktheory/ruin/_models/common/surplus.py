"""What every model with a θ(r) offers, and the cases of ruin that need no formula."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, each, elementwise, number, require
from risktheory._errors import NoNetProfitError
from risktheory.ruin._models.common.inputs import require_ruin_level

BREAK_EVEN = 1e-12  # a loading this close to zero is rounding error


class Surplus(ABC):
    """A surplus whose loss over a long time t has the log-mgf t·θ(r)."""

    def theta(self, r: ArrayLike) -> Values:
        r"""Return :math:`\theta(r)`, or ``inf`` where an mgf in it diverges (Section 4.4).

        With independent increments, :math:`\theta(r) = \log E[e^{-r(C_1 - u)}]`.
        """
        return each(lambda r: self._theta(number("r", r)), r=r)

    def adjustment_coefficient(self) -> float:
        r"""Return :math:`R`, the positive root of :math:`\theta(r) = 0`, to about ten digits.

        Heavy-tailed claims, or no net profit, raise a ``NoAdjustmentCoefficientError``.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.adjustment_coefficient(), 10)
        0.2
        """
        self._require_net_profit("ruin is certain and there is no adjustment coefficient")
        return self._lundberg_root

    def required_capital(self, probability: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return the smallest :math:`u \ge 0` with :math:`\psi(u, t) \le` `probability`.

        The ruin probability at the result is as accurate as `ruin_probability` is. Where the
        :math:`\psi` of an `Annuity` jumps past that level, the result is just above the jump.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.required_capital(0.008), 3)  # 5 log 100
        23.026
        """

        def capital(probability: float, horizon: float) -> float:
            require_ruin_level(probability)
            if horizon == math.inf and probability < 1:
                self._require_net_profit("no capital prevents ultimate ruin; give a horizon")
            return self._capital(probability, horizon)

        return each(capital, probability=probability, horizon=horizon)

    @abstractmethod
    def _theta(self, r: float) -> float:
        """θ(r), or inf where an mgf in it diverges."""

    @property
    @abstractmethod
    def _lundberg_root(self) -> float:
        """R, under net profit."""

    @abstractmethod
    def _capital(self, probability: float, horizon: float) -> float:
        """The u at which ψ(u, horizon) comes down to `probability`, given that there is one."""

    @abstractmethod
    def _typical_amount(self) -> float:
        """A sum of money at which searches start."""

    @property
    @abstractmethod
    def _loading(self) -> float:
        """The expected income over the expected outgo, less 1."""

    def _loading_in_words(self) -> str:
        return f"the loading is {self._loading:.3g}"

    def _has_net_profit(self) -> bool:
        return self._loading > BREAK_EVEN

    def _has_net_loss(self) -> bool:
        return self._loading < -BREAK_EVEN

    def _require_net_profit(self, consequence: str) -> None:
        if not self._has_net_profit():
            raise NoNetProfitError(
                f"there is no net profit ({self._loading_in_words()}), so {consequence}"
            )


def ruin_is_certain(u: Values, horizon: Values, loading: float) -> Values:
    """Negative capital is ruin at once, and without net profit ruin comes in the end."""
    return (u < 0) | ((horizon == math.inf) & (loading <= BREAK_EVEN))


def ruin_by(
    ultimate: Callable[[Array], Array],
    u: ArrayLike,
    *,
    loading: float,
    horizon: ArrayLike = math.inf,
    finite: Callable[[float, float], float] | None = None,
) -> Values:
    """Evaluate formulas for ψ(u) and ψ(u, t), after settling the cases that need none."""

    def probabilities(u: Array, horizon: Array) -> Array:
        require("horizon", horizon, horizon >= 0, "not be negative")
        certain, unlimited = ruin_is_certain(u, horizon, loading), horizon == np.inf
        result = certain.astype(float)
        open_cases = ~certain & (u < np.inf) & (horizon > 0)
        if (chosen := open_cases & unlimited).any():
            result[chosen] = ultimate(u[chosen])
        if finite is not None:
            for index in np.flatnonzero(open_cases & ~unlimited):
                result[index] = finite(float(u[index]), float(horizon[index]))
        return result

    return elementwise(probabilities, u=u, horizon=horizon)
