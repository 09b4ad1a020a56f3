"""The Ammeter model (Chapter 7)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, as_floats, number, positive, store
from risktheory._errors import InfiniteMomentError
from risktheory.aggregate import Compound
from risktheory.aggregate._parts import as_claims
from risktheory.distributions import Degenerate, Distribution, MixedPoisson
from risktheory.distributions._base import is_heavy_tailed, mgf_minus_one
from risktheory.distributions._parts import scaled
from risktheory.ruin._models.classical import CramerLundberg
from risktheory.ruin._models.common.balance import ClaimFlows
from risktheory.ruin._models.common.inputs import checked_claims, finite_mean
from risktheory.ruin._models.common.ruin_model import RuinModel
from risktheory.ruin._models.renewal import Renewal
from risktheory.ruin._simulation.arrivals import AmmeterArrivals
from risktheory.ruin._simulation.first_period import Start


@dataclass(frozen=True, init=False, repr=False)
class Ammeter(RuinModel):
    r"""The surplus when each period draws a new claim intensity, independently of the others.

    Here :math:`\theta(r) = \log M_L(\Delta(M_Y(r) - 1))/\Delta - cr`. Unless the intensity is
    constant, no formula gives the ruin probability: `ruin_bounds` brackets it, and `simulate_ruin`
    estimates it.

    Parameters
    ----------
    claims : law
        The law of a claim :math:`Y`.
    intensity : law
        The law of a period's claim rate :math:`L \ge 0`, per unit of time, with a finite mean.
    premium_rate : float, optional
        :math:`c`, the premium income per unit of time.
    loading : float, optional
        :math:`\xi`, in place of the premium rate :math:`c = (1 + \xi) E[L] \mu`.
    period : float
        :math:`\Delta`, the time between draws. For a single draw, see `ruin.MixedPoissonProcess`.
    first_intensity : law or number, optional
        The intensity :math:`\lambda_0` at time 0. By default it is drawn like any other.
    first_period : law, number or "stationary", optional
        The time :math:`V_0 \le \Delta` until the first change, independent of :math:`\lambda_0`
        (Section 7.3.2). By default it is a whole period. ``"stationary"`` is uniform.

    Examples
    --------
    >>> weather = rt.Gamma(shape=2, rate=2)
    >>> model = rt.Ammeter(rt.Exponential(rate=1), intensity=weather, premium_rate=1.3)
    >>> round(model.adjustment_coefficient(), 6)
    0.183883
    >>> [round(bound, 3) for bound in model.ruin_bounds(10)]
    [0.11, 0.14]
    """

    claims: Distribution
    intensity: Distribution
    premium_rate: float
    period: float
    _first: Start | None  # None if the first period is like any other
    loading: float = field(compare=False)

    def __init__(
        self,
        claims: Any,
        *,
        intensity: Any,
        premium_rate: float | None = None,
        loading: float | None = None,
        period: float = 1,
        first_intensity: Any = None,
        first_period: Any = None,
    ) -> None:
        if number("period", period, allow_infinite=True) == math.inf:
            raise ValueError("period must be finite; ruin.MixedPoissonProcess draws only once")
        intensity = finite_mean("intensity", checked_claims(intensity, "intensity"))
        period, first = positive("period", period), None
        if first_intensity is not None or first_period is not None:
            first_intensity = intensity if first_intensity is None else _law_of(first_intensity)
            first_intensity = as_claims(first_intensity, "first_intensity")
            first = Start(first_intensity, _checked_first_period(first_period, period))
        store(self, claims=checked_claims(claims), intensity=intensity, period=period, _first=first)
        self._store_premium(premium_rate, loading)

    def __repr__(self) -> str:
        return (
            f"Ammeter({self.claims}, intensity={self.intensity}, premium_rate={self.premium_rate:g}"
            f", period={self.period:g}{', <its own first period>' if self._first else ''})"
        )

    def _claim_flows(self) -> ClaimFlows:
        return [(self.intensity.mean(), self.claims)]

    def _like(
        self, claims: Distribution, intensity: Distribution, premium: float, first: Start | None
    ) -> Self:
        model = type(self)(claims, intensity=intensity, premium_rate=premium, period=self.period)
        store(model, _first=first)
        return model

    def _with_claims(self, change: Callable[[Distribution], Distribution], premium: float) -> Self:
        return self._like(change(self.claims), self.intensity, premium, self._first)

    def _variance_rate(self) -> float:
        of_intensity = self.period * self.intensity.var() * self.claims.mean() ** 2
        return self.intensity.mean() * self.claims.moment(2) + of_intensity

    # Bounds from the surplus at the ends of periods (Section 7.2).

    def period_model(self) -> Renewal:
        r"""Return the renewal model :math:`C^\Delta`, which pays all claims at the period's end.

        It is that of the ordinary case, which starts with a whole period (Section 7.2).
        """
        return self._period_model

    def ruin_bounds(self, u: ArrayLike) -> tuple[Values, Values]:
        r"""Return the bounds :math:`\psi_\Delta(u) \le \psi(u) \le \psi_\Delta(u - c\Delta)`.

        This is Lemma 7.1, for the ordinary case. Each bound has a relative error below 1e-3. They
        are close when one period's premium is small beside :math:`1/R`, or the tail is heavy.
        """
        if self._first:
            raise ValueError(
                "Lemma 7.1 is for a model without first_intensity and first_period: use "
                "lundberg_bound or simulate_ruin"
            )
        u, premium = as_floats("u", u), self.premium_rate * self.period
        lower, upper = self._period_model.ruin_probability(np.stack([u, u - premium]))
        return (lower, upper) if u.ndim else (float(lower), float(upper))

    @cached_property
    def _period_model(self) -> Renewal:
        total = Compound(MixedPoisson(scaled(self.intensity, self.period)), self.claims)
        return Renewal(total, waits=Degenerate(value=self.period), premium_rate=self.premium_rate)

    # θ(r) and the martingale (Section 7.3).

    def _discount(self, r: float) -> float:
        """Return θ(r) + cr."""
        growth = mgf_minus_one(self.claims, r)
        return self.intensity._log_mgf(self.period * growth) / self.period

    def _theta(self, r: float) -> float:
        return self._discount(r) - self.premium_rate * r

    def _tilted_start(self, first: Start, r: float) -> Start:
        tilted = first.tilt(self.claims.mgf(r), self._discount(r))
        if math.isinf(tilted.log_mgf(first.remaining.support()[1])):
            raise InfiniteMomentError(
                f"first_intensity has too heavy a tail for a martingale at r = {r:g} (Theorem 7.8)"
            )
        return tilted

    def _theta_slope(self, r: float) -> float:
        ordinary = self._like(self.claims, self.intensity, self.premium_rate, None)
        return ordinary._theta_slope(r) if self._first else super()._theta_slope(r)

    def _log_h(self, r: float, tilted_states: Array) -> Values:
        tilted_intensity, remaining = tilted_states
        growth = -tilted_intensity * math.expm1(-self.claims._log_mgf(r))  # λ(M − 1)
        return (growth - self._discount(r)) * remaining

    def _log_mean_h(self, r: float) -> float:
        if not (self._first and r):
            return 0.0
        return self._tilted_start(self._first, r).log_normaliser - self._first.log_normaliser

    def _log_smallest_h(self, r: float) -> float:
        return -self._discount(r) * self.period

    # A constant intensity gives the classical model.

    @cached_property
    def _classical(self) -> CramerLundberg | None:
        lower, upper = self.intensity.support()
        if lower < upper or self._first:
            return None
        return CramerLundberg(self.claims, claim_rate=lower, premium_rate=self.premium_rate)

    def _ultimate_ruin(self, u: Array) -> Array:
        if not self._classical:
            bounds = "" if self._first else ", or ruin_bounds to bracket it"
            raise self._only_by_simulation("ruin", self._simulation_advice() + bounds)
        return self._classical.ruin_probability(u)

    def _finite_horizon_ruin(self, u: float, horizon: float) -> float:
        if not self._classical:
            return super()._finite_horizon_ruin(u, horizon)
        return self._classical.ruin_probability(u, horizon)

    def cramer_lundberg_constant(self) -> float:
        r"""Return :math:`\lim \psi(u) e^{Ru}` for a constant intensity, or raise an error."""
        self.adjustment_coefficient()  # there must be one
        if not self._classical:
            raise self._only_by_simulation(
                "the constant", "simulate_cramer_lundberg_constant, or simulate_ruin for ψ itself"
            )
        return self._classical.cramer_lundberg_constant()

    # Heavy tails, of the claims or of the intensity (Section 7.4).

    def _has_heavy_tail(self) -> bool:
        return super()._has_heavy_tail() or is_heavy_tailed(self.intensity)

    def _large_claim_rate(self, u: Array) -> Array:
        mean, result = self.claims.mean(), np.zeros(u.size)
        if super()._has_heavy_tail():
            result += super()._large_claim_rate(u)
        if is_heavy_tailed(self.intensity):
            result += mean * self.intensity.stop_loss(u / (mean * self.period))
        return result

    # Simulation (Chapter 8).

    def _arrivals(self) -> AmmeterArrivals:
        return AmmeterArrivals(self.claims, self.intensity, self.period, self._first)

    def _tilt(self, r: float) -> Self:
        growth = math.expm1(self.claims._log_mgf(r))
        intensity = scaled(self.intensity.tilt(self.period * growth), self.claims.mgf(r))
        first = self._first and self._tilted_start(self._first, r)
        return self._like(self.claims.tilt(r), intensity, self.premium_rate, first)


def _law_of(value: Any) -> Any:
    return Degenerate(value=float(value)) if isinstance(value, Real) else value


def _checked_first_period(first_period: Any, period: float) -> Distribution:
    if isinstance(first_period, str):
        if first_period != "stationary":
            raise ValueError(
                f'first_period must be a law, a number or "stationary", got {first_period!r}'
            )
        return Degenerate(value=period).integrated_tail()
    law = as_claims(_law_of(period if first_period is None else first_period), "first_period")
    if law.support()[1] > period:
        raise ValueError(f"first_period must not exceed period = {period:g}, but {law} can")
    return law
