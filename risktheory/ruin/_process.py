"""What a ruin model must supply, for the shared results and the simulation to work on it."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Values,
    elementwise,
    require,
    store,
)
from risktheory._errors import (
    AccuracyError,
    NoNetProfitError,
)
from risktheory.distributions import Distribution
from risktheory.ruin._inputs import ClaimFlows, premium_and_loading
from risktheory.ruin._paths import Events

BREAK_EVEN = 1e-12  # a loading this close to zero is rounding error


class Process(ABC):
    """A surplus process whose loss over a long time t has the log-mgf t·θ(r)."""

    premium_rate: float
    loading: float

    # Its description.

    @abstractmethod
    def _claim_flows(self) -> ClaimFlows:
        """The laws of its claims, each with the number of them per unit of time in the long run."""

    @abstractmethod
    def _with_claims(self, change: Callable[[Distribution], Distribution], premium: float) -> Self:
        """The same model with other claims and another premium rate."""

    @abstractmethod
    def _variance_rate(self) -> float:
        """θ″(0), the variance of the surplus per unit of time in the long run."""

    def _has_heavy_tail(self) -> bool:
        return any(claims._mgf_limits()[1] == 0 for _, claims in self._claim_flows())

    def _large_claim_rate(self, u: Array) -> Array:
        """The mean amount per unit of time by which single shocks exceed u."""
        return sum(rate * claims.stop_loss(u) for rate, claims in self._claim_flows())

    def _largest_loss(self) -> float:
        """The capital from which ruin is impossible."""
        return math.inf

    # Its martingale h(state)·exp(−r·C − θ(r)·t), and the change of measure by it.

    @abstractmethod
    def _theta(self, r: float) -> float:
        """θ(r), or inf where an mgf in it diverges."""

    @abstractmethod
    def _tilt(self, r: float) -> Self:
        """The model of the same kind whose θ(s) is θ(r + s) − θ(r)."""

    def _log_h(self, r: float, tilted_states: Array) -> Values:
        """log h at the time of a claim, given the states of the tilted model."""
        return 0.0

    def _log_mean_h(self, r: float) -> float:
        """log E[h] at time 0."""
        return 0.0

    def _log_smallest_h(self, r: float) -> float:
        """A lower bound for log h at the time of a claim."""
        return 0.0

    # Its events.

    def _start(self, size: int, rng: np.random.Generator) -> Array:
        """The first states, with a row for each variable and a column for each path."""
        return np.empty((0, size))

    @abstractmethod
    def _advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        """Draw between 1 and `most_steps` further events of each path."""

    def _environment(self, states: Array) -> Array | None:
        return None

    def _event_rate(self) -> float:
        return sum(rate for rate, _ in self._claim_flows())

    def _memory(self) -> float:
        """The time that the model takes to forget its start."""
        return 1 / self._event_rate()

    # Whichever exact results it has.

    @abstractmethod
    def _ultimate_ruin(self, u: Array) -> Array:
        """ψ(u) for u ≥ 0 under net profit. Without a formula, raise `_only_by_simulation`."""

    def _finite_horizon_ruin(self, u: float, horizon: float) -> float:
        raise self._only_by_simulation("ruin before a horizon")

    def _known_ladder(self) -> tuple[float, Distribution] | None:
        """ψ(0) and the law of a ladder height, where formulas give them."""
        return None

    # Helpers.

    def _store_premium(self, premium_rate: float | None, loading: float | None) -> None:
        premium_rate, loading = premium_and_loading(premium_rate, loading, self._claim_flows())
        store(self, premium_rate=premium_rate, loading=loading)

    @property
    def _drift(self) -> float:
        """c − λμ, the expected profit per unit of time."""
        outflow = sum(rate * claims.mean() for rate, claims in self._claim_flows())
        return self.loading * outflow

    def _typical_amount(self) -> float:
        """A sum of money at which searches start."""
        rate = sum(rate for rate, _ in self._claim_flows())
        return self.premium_rate / rate / max(1 + self.loading, 1)

    def _has_net_profit(self) -> bool:
        return self.loading > BREAK_EVEN

    def _has_net_loss(self) -> bool:
        return self.loading < -BREAK_EVEN

    def _require_net_profit(self, consequence: str) -> None:
        if not self._has_net_profit():
            raise NoNetProfitError(
                f"there is no net profit (the loading is {self.loading:.3g}), so {consequence}"
            )

    def _only_by_simulation(self, what: str, instead: str = "simulate_ruin") -> AccuracyError:
        name = type(self).__name__
        return AccuracyError(f"in this {name} model, {what} can only be simulated: use {instead}")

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
