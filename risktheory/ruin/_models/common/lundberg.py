"""The results that follow from θ(r), and so hold in every model."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, non_negative, number
from risktheory._errors import AccuracyError, InfiniteMomentError, NoAdjustmentCoefficientError
from risktheory._roots import positive_root
from risktheory.ruin._models.common.claims_process import ClaimsProcess
from risktheory.ruin._models.common.surplus import ruin_by


class LundbergTheory(ClaimsProcess):
    def critical_value(self) -> float:
        r"""Return :math:`y_0 = 1/\theta'(R)`. For large u, ruin comes near time :math:`y_0 u`."""
        return 1 / self._theta_slope(self.adjustment_coefficient())

    def lundberg_exponent(self, *, earliest: float = 0, latest: float = math.inf) -> float:
        r"""Return the finite-time Lundberg exponent :math:`R(\underline y, \bar y)` (Section 4.14).

        It bounds :math:`P(\underline y u < \tau \le \bar y u)` by a constant times
        :math:`e^{-R(\underline y, \bar y) u}`, and is the adjustment coefficient if the window
        contains the critical value. In the classical model the constant is 1.

        Parameters
        ----------
        earliest, latest : float
            :math:`\underline y` and :math:`\bar y`, in time per unit of initial capital.
        """
        earliest = non_negative("earliest", earliest)
        latest = number("latest", latest, allow_infinite=True)
        if latest <= earliest:
            raise ValueError(f"latest must exceed earliest = {earliest:g}, got {latest:g}")
        r, y = self._best_exponent(earliest, latest)
        return r - y * self.theta(r)

    def lundberg_bound(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return Lundberg's upper bound :math:`K e^{-Ru}` for the ruin probability.

        The constant :math:`K` is the bound at ``u=0``. It is 1 in the classical and the ordinary
        renewal model, and can exceed 1 in the others. With a horizon :math:`t` the result is the
        smallest of the bounds :math:`K(r) e^{-ru + \theta(r)t}` for :math:`r \ge R`. If the
        constant is 1, its exponent is :math:`R(0, t/u)`.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> model.lundberg_bound([0, 5]).round(4)
        array([1.    , 0.3679])
        """
        coefficient = self.adjustment_coefficient()

        def log_bound(r: float, u: Values, horizon: float = 0.0) -> Values:
            return self._log_mean_h(r) - self._log_smallest_h(r) - r * u + self._theta(r) * horizon

        def bound(u: Array) -> Array:
            return np.exp(log_bound(coefficient, u))

        def finite(u: float, horizon: float) -> float:
            highest = self._best_exponent(0, horizon / u)[0] if u else coefficient
            tried = [coefficient, highest]
            if highest > coefficient and log_bound(highest, 0):  # the constant favours a smaller r
                options = {"xatol": 1e-6 * coefficient}
                tried.append(
                    scipy.optimize.minimize_scalar(
                        log_bound, None, tried, (u, horizon), options=options
                    ).x
                )
            return math.exp(min(log_bound(r, u, horizon * (r > coefficient)) for r in tried))

        return ruin_by(bound, u, loading=self.loading, horizon=horizon, finite=finite)

    @abstractmethod
    def cramer_lundberg_constant(self) -> float:
        r"""Return :math:`C = \lim \psi(u) e^{Ru}`."""

    def tilt(self, r: float) -> Self:
        r"""Return the model under the measure :math:`Q_r` of Chapter 8. It is of the same kind.

        Its surplus drifts at the rate :math:`-\theta'(r)`, so at :math:`r = R` ruin is certain.

        Examples
        --------
        >>> rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, premium_rate=2).tilt(0.5)
        CramerLundberg(claims=Exponential(rate=0.5), claim_rate=2.0, premium_rate=2.0)
        """
        r = number("r", r)
        if math.isinf(self.theta(r)):
            raise InfiniteMomentError(f"cannot tilt by r = {r:g}, where θ(r) is infinite")
        with np.errstate(all="ignore"):
            return self._tilt(r) if r else self

    def _theta_slope(self, r: float) -> float:
        return math.inf if math.isinf(self._theta(r)) else -self.tilt(r)._balance.drift

    def _best_exponent(self, earliest: float, latest: float) -> tuple[float, float]:
        """Return the r and y at which r − yθ(r) is the exponent for this window of time."""
        coefficient, critical = self.adjustment_coefficient(), self.critical_value()
        if earliest <= critical <= latest:
            return coefficient, 0.0
        y = latest if latest < critical else earliest
        with np.errstate(all="ignore"):
            r = positive_root(lambda r: y * self._theta_slope(r) - 1, coefficient)
        if r is None:
            raise AccuracyError(f"θ'(r) = 1/{y:g} has no root at which the mgf can be computed")
        return r, y

    def _root_of_theta(self, force: float) -> float | None:
        """The largest root of θ(r) = force, for light tails."""
        if not force and not self._has_net_profit():
            return 0.0
        guess = (1 if force else min(self.loading, 1)) / self._typical_amount()
        return positive_root(lambda r: (self.theta(r) - force) / r, guess)

    @cached_property
    def _lundberg_root(self) -> float:
        if self._has_heavy_tail():
            raise NoAdjustmentCoefficientError(
                "the claims are heavy-tailed, in size or number: θ(r) is infinite for every r > 0, "
                "so there is no adjustment coefficient. Use ruin_probability or "
                "ruin.subexponential, or cap the claims with ExcessOfLoss"
            )
        if (root := self._root_of_theta(0.0)) is None:
            raise NoAdjustmentCoefficientError(
                "θ(r) stays negative as far as the mgf of the claims is finite and can be "
                "computed, so no adjustment coefficient was found. Use ruin_probability"
            )
        return root
