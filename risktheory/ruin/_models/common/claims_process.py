"""What an insurer's model must supply, for the shared results and the simulation to work on it."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Self

from risktheory._arguments import Array, Values, store
from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution
from risktheory.distributions._base import is_heavy_tailed
from risktheory.ruin._models.common.balance import Balance, ClaimFlows, premium_and_loading
from risktheory.ruin._models.common.surplus import Surplus
from risktheory.ruin._simulation.arrivals import Arrivals
from risktheory.ruin._simulation.process import Process


class ClaimsProcess(Surplus):
    """A surplus that earns premiums at a steady rate and pays claims."""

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
        return any(is_heavy_tailed(claims) for _, claims in self._claim_flows())

    def _large_claim_rate(self, u: Array) -> Array:
        """The mean amount per unit of time by which single shocks exceed u."""
        return sum(rate * claims.stop_loss(u) for rate, claims in self._claim_flows())

    def _largest_loss(self) -> float:
        """The capital from which ruin is impossible."""
        return math.inf

    # Its martingale h(state)·exp(−r·C − θ(r)·t), and the change of measure by it.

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

    @abstractmethod
    def _arrivals(self) -> Arrivals:
        """The stream of its claims, for simulation."""

    def _process(self) -> Process:
        balance = self._balance
        return Process(self._arrivals(), self.premium_rate, balance.drift, balance.typical_amount)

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
    def _loading(self) -> float:
        return self.loading

    @cached_property
    def _balance(self) -> Balance:
        return Balance(self._claim_flows(), self.premium_rate, self.loading)

    def _typical_amount(self) -> float:
        return self._balance.typical_amount

    def _only_by_simulation(self, what: str, instead: str = "simulate_ruin") -> AccuracyError:
        name = type(self).__name__
        return AccuracyError(f"in this {name} model, {what} can only be simulated: use {instead}")
