"""What the two models of Chapter 10 share."""

import math
from abc import abstractmethod
from functools import cache

from numpy.typing import ArrayLike

from risktheory._arguments import Values, each, non_negative
from risktheory._roots import invert_tail
from risktheory.ruin._models.common.surplus import Surplus, ruin_is_certain


class AdditiveProcess(Surplus):
    """A surplus with independent, stationary increments."""

    def lundberg_bound(self, u: ArrayLike) -> Values:
        r"""Return :math:`e^{-Ru}`, a bound on :math:`\psi(u)` that is exact if jumps are gains."""
        coefficient = self.adjustment_coefficient()
        return each(lambda u: math.exp(-coefficient * max(u, 0)), u=u)

    def ruin_probability(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return :math:`\psi(u, t) = P(\tau \le t)`, for the capital `u` and the `horizon` t.

        They are broadcast together. Without net profit, ultimate ruin is certain. Negative
        capital is ruin at once. The class describes the accuracy.
        """

        def probability(u: float, horizon: float) -> float:
            horizon = non_negative("horizon", horizon, allow_infinite=True)
            if ruin_is_certain(u, horizon, self._loading):
                return 1.0
            return self._ruin(u, horizon) if u < math.inf else 0.0

        return each(probability, u=u, horizon=horizon)

    @abstractmethod
    def _ruin(self, u: float, horizon: float) -> float:
        """ψ(u, horizon) for a finite u ≥ 0. Without net profit, the horizon is finite."""

    def _capital(self, probability: float, horizon: float) -> float:
        """With gains, ψ can jump, at u = 0 too, and is 0 beyond all that is paid out."""
        if self.ruin_probability(1e-200 * self._typical_amount(), horizon) <= probability:
            return 0.0
        root = invert_tail(
            cache(lambda u: max(self.ruin_probability(u, horizon), probability / 1e20)),
            probability,
            self._typical_amount(),
        )
        return root * (1 + 2e-10)  # the root's tolerance

    def _loading_in_words(self) -> str:
        return f"expected income is {1 + self._loading:.4g} times expected outgo"
