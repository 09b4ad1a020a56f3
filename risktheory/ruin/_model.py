"""What every ruin model shares: the results that follow from θ(r), and required capital."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Values,
    each,
    elementwise,
    non_negative,
    number,
    require,
)
from risktheory._errors import AccuracyError, NoAdjustmentCoefficientError, NoNetProfitError
from risktheory._roots import invert_tail, positive_root

BREAK_EVEN = 1e-12  # a loading this close to zero is rounding error


class RuinModel(ABC):
    """A surplus process whose loss over a long time t has the log-mgf t·θ(r)."""

    loading: float

    def ruin_probability(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return :math:`\psi(u, t)`, the probability that the surplus is ever negative by time t.

        Without net profit, ultimate ruin is certain. Negative capital is ruin at once. The
        class describes the accuracy.

        Parameters
        ----------
        u : array_like
            The initial capital.
        horizon : array_like, optional
            The time :math:`t`, broadcast against `u`. By default there is no limit.
        """
        return self._ruin_by(self._ultimate_ruin, self._finite_horizon_ruin, u, horizon)

    def required_capital(self, probability: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return the smallest :math:`u \ge 0` with :math:`\psi(u, t) \le` `probability`.

        The ruin probability at the result is as accurate as `ruin_probability` is.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.required_capital(0.008), 3)  # 5 log 100
        23.026
        """

        def capital(probability: float, horizon: float) -> float:
            if not 0 < probability <= 1:
                raise ValueError(f"probability must lie in (0, 1], got {probability:g}")
            if horizon == math.inf and probability < 1:
                self._require_net_profit("no capital prevents ultimate ruin; give a horizon")
            return invert_tail(
                lambda u: self.ruin_probability(u, horizon), probability, self._typical_amount()
            )

        return each(capital, probability=probability, horizon=horizon)

    def theta(self, r: ArrayLike) -> Values:
        r"""Return :math:`\theta(r)`, or ``inf`` where the claims have no mgf (Section 4.4)."""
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
        return self._lundberg_root

    def critical_value(self) -> float:
        r"""Return :math:`y_0 = 1/\theta'(R)`. For large u, ruin comes near time :math:`y_0 u`."""
        return 1 / self._theta_slope(self.adjustment_coefficient())

    def lundberg_exponent(self, *, earliest: float = 0, latest: float = math.inf) -> float:
        r"""Return the finite-time Lundberg exponent :math:`R(\underline y, \bar y)` (Section 4.14).

        It gives the bound
        :math:`P(\underline y u < \tau \le \bar y u) \le e^{-R(\underline y, \bar y) u}`, and is
        the adjustment coefficient if the window contains the critical value.

        Parameters
        ----------
        earliest, latest : float
            :math:`\underline y` and :math:`\bar y`, in time per unit of initial capital.
        """
        earliest = non_negative("earliest", earliest)
        latest = number("latest", latest, allow_infinite=True)
        if latest <= earliest:
            raise ValueError(f"latest must exceed earliest = {earliest:g}, got {latest:g}")
        coefficient, critical = self.adjustment_coefficient(), self.critical_value()
        if earliest <= critical <= latest:
            return coefficient
        y = latest if latest < critical else earliest
        with np.errstate(all="ignore"):
            r = positive_root(lambda r: y * self._theta_slope(r) - 1, coefficient)
        if r is None:
            raise AccuracyError(f"θ'(r) = 1/{y:g} has no root at which the mgf can be computed")
        return r - y * self.theta(r)

    def lundberg_bound(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return the upper bound :math:`e^{-Ru}` for the ruin probability (Section 4.5).

        With a horizon :math:`t` the exponent is :math:`R(0, t/u)`, which is at least :math:`R`.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> model.lundberg_bound([0, 5]).round(4)
        array([1.    , 0.3679])
        """
        coefficient = self.adjustment_coefficient()

        def finite(u: float, horizon: float) -> float:
            return math.exp(-u * self.lundberg_exponent(latest=horizon / u)) if u else 1.0

        return self._ruin_by(lambda u: np.exp(-coefficient * u), finite, u, horizon)

    @abstractmethod
    def _theta(self, r: float) -> float: ...

    @abstractmethod
    def _theta_slope(self, r: float) -> float: ...

    @abstractmethod
    def _ultimate_ruin(self, u: Array) -> Array: ...

    @abstractmethod
    def _finite_horizon_ruin(self, u: float, horizon: float) -> float: ...

    @abstractmethod
    def _typical_amount(self) -> float:
        """A sum of money at which searches start."""

    @abstractmethod
    def _has_heavy_tail(self) -> bool: ...

    def _has_net_profit(self) -> bool:
        return self.loading > BREAK_EVEN

    def _has_net_loss(self) -> bool:
        return self.loading < -BREAK_EVEN

    def _require_net_profit(self, consequence: str) -> None:
        if not self._has_net_profit():
            raise NoNetProfitError(
                f"there is no net profit (the loading is {self.loading:.3g}), so {consequence}"
            )

    @cached_property
    def _lundberg_root(self) -> float:
        self._require_net_profit("ruin is certain and there is no adjustment coefficient")
        if self._has_heavy_tail():
            raise NoAdjustmentCoefficientError(
                "the claims are heavy-tailed: their mgf is infinite for every r > 0, so there is "
                "no adjustment coefficient. Use ruin_probability or ruin.subexponential, or cap "
                "the claims with ExcessOfLoss"
            )
        guess = min(self.loading, 1) / self._typical_amount()
        root = positive_root(lambda r: self.theta(r) / r, guess)
        if root is None:
            raise NoAdjustmentCoefficientError(
                "θ(r) stays negative as far as the mgf of the claims is finite and can be "
                "computed, so no adjustment coefficient was found. Use ruin_probability"
            )
        return root

    def _ruin_by(
        self,
        ultimate: Callable[[Array], Array],
        finite: Callable[[float, float], float] | None,
        u: ArrayLike,
        horizon: ArrayLike = math.inf,
    ) -> Values:
        """Evaluate a formula for ψ, after settling the cases that need none."""

        def probabilities(u: Array, horizon: Array) -> Array:
            require("horizon", horizon, horizon >= 0, "not be negative")
            unlimited = horizon == np.inf
            certain = (u < 0) | (unlimited & (not self._has_net_profit()))
            result = certain.astype(float)
            open_cases = ~certain & (u < np.inf) & (horizon > 0)
            if (chosen := open_cases & unlimited).any():
                result[chosen] = ultimate(u[chosen])
            if finite is not None:
                for index in np.flatnonzero(open_cases & ~unlimited):
                    result[index] = finite(float(u[index]), float(horizon[index]))
            return result

        return elementwise(probabilities, u=u, horizon=horizon)
