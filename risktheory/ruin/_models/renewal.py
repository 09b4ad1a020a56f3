"""The renewal model (Chapter 5)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from risktheory._arguments import Array, store
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory.distributions import Distribution
from risktheory.distributions._parts import scaled
from risktheory.ruin._models.common.balance import ClaimFlows
from risktheory.ruin._models.common.inputs import checked_claims, finite_mean
from risktheory.ruin._models.common.ruin_model import RuinModel
from risktheory.ruin._simulation.arrivals import RenewalArrivals
from risktheory.ruin._solvers.ultimate.ladder_law import has_mgf_at
from risktheory.ruin._solvers.ultimate.phase_ladder import PhaseLadder, renewal_ladder
from risktheory.ruin._solvers.ultimate.wiener_hopf import Unsettled, WienerHopf


@dataclass(frozen=True, init=False)
class Renewal(RuinModel):
    r"""The surplus when the times between claims are independent, with any one law.

    Here :math:`\theta(r)` solves :math:`M_Y(r)\,M_T(-\theta(r) - cr) = 1`. Ultimate ruin has a
    relative error below 1e-6 for phase-type claims, whatever the waits. For other claims it comes
    from the Wiener–Hopf factorisation, to 1e-3. Ruin before a horizon needs `simulate_ruin`.

    Parameters
    ----------
    claims : law
        The law of a claim :math:`Y`.
    waits : law
        The law of the time :math:`T > 0` between two claims, with a finite mean :math:`1/\lambda`.
    premium_rate : float, optional
        :math:`c`, the premium income per unit of time.
    loading : float, optional
        :math:`\xi`, in place of the premium rate :math:`c = (1 + \xi)\lambda\mu`.
    first_wait : law or "stationary", optional
        The law of the time to the first claim. By default it is `waits`, as if a claim had just
        occurred. ``"stationary"`` is the integrated tail of `waits`, as at a random time.

    Examples
    --------
    >>> waits = rt.Mixture([rt.Exponential(rate=3), rt.Exponential(rate=7)])
    >>> model = rt.Renewal(rt.Exponential(rate=1), waits=waits, premium_rate=5)
    >>> round(model.adjustment_coefficient(), 6), round(model.ruin_probability(10), 4)
    (0.140312, 0.2113)
    """

    claims: Distribution
    waits: Distribution
    premium_rate: float
    first_wait: Distribution | None
    loading: float = field(repr=False, compare=False)

    def __init__(
        self,
        claims: Any,
        *,
        waits: Any,
        premium_rate: float | None = None,
        loading: float | None = None,
        first_wait: Any = None,
    ) -> None:
        waits = finite_mean("waits", _checked_time("waits", waits))
        if isinstance(first_wait, str):
            if first_wait != "stationary":
                raise ValueError(f'first_wait must be a law or "stationary", got {first_wait!r}')
            first_wait = waits.integrated_tail()
        if first_wait is not None:
            first_wait = _checked_time("first_wait", first_wait)
        store(self, claims=checked_claims(claims), waits=waits, first_wait=first_wait)
        self._store_premium(premium_rate, loading)

    def _claim_flows(self) -> ClaimFlows:
        return [(1 / self.waits.mean(), self.claims)]

    def _with_claims(self, change: Callable[[Distribution], Distribution], premium: float) -> Self:
        claims = change(self.claims)
        return type(self)(
            claims, waits=self.waits, premium_rate=premium, first_wait=self.first_wait
        )

    def _variance_rate(self) -> float:
        rate, mean = 1 / self.waits.mean(), self.claims.mean()
        return rate * self.claims.var() + rate**3 * mean**2 * self.waits.var()

    # θ(r) and the martingale (Sections 5.2 and 5.3).

    def _discount(self, r: float) -> float:
        """Return θ(r) + cr, the s at which M_Y(r) M_T(−s) = 1."""
        log_mgf, sign = self.claims._log_mgf(r), math.copysign(1, r)
        if not log_mgf or math.isinf(log_mgf):
            return log_mgf
        size = positive_root(
            lambda s: -sign * (self.waits._log_mgf(-sign * s) + log_mgf),
            abs(log_mgf) / self.waits.mean(),
            rtol=1e-15,
        )
        if size is None and r < 0:
            raise ValueError(f"θ({r:g}) does not exist: the mgf of the waits never gets so large")
        return math.inf if size is None else sign * size

    def _theta(self, r: float) -> float:
        return self._discount(r) - self.premium_rate * r

    def _log_mean_h(self, r: float) -> float:
        if self.first_wait is None:
            return 0.0
        return self.claims._log_mgf(r) + self.first_wait._log_mgf(-self._discount(r))

    # The probability of ruin, and its limit (Sections 5.3 and 5.4).

    def _largest_loss(self) -> float:
        largest = self.claims.support()[1]
        if largest > self.premium_rate * self.waits.support()[0]:
            return math.inf
        return largest - self.premium_rate * (self.first_wait or self.waits).support()[0]

    def _ultimate_ruin(self, u: Array) -> Array:
        if self._phase_type_loss:
            return self._phase_type_loss.sf(u)
        first = self.first_wait and scaled(self.first_wait, self.premium_rate)
        with self._advising():
            return self._wiener_hopf.ruin_probability(u, first)

    def ladder_height(self) -> Distribution:
        r"""Return the law :math:`H/H(\infty)` of the amount by which a new low undercuts the last.

        :math:`H(\infty)` is :math:`\psi(0)` in the ordinary model (Section 5.3).
        """
        self._require_net_profit("the ladder heights are not computed")
        return self._ladder()[1]

    def cramer_lundberg_constant(self) -> float:
        r"""Return the constant :math:`C` of Theorem 5.7, times that of (5.7) for the first wait.

        If claims less premiums lie on a lattice, :math:`\psi(u)e^{Ru}` oscillates about it.
        """
        r = self.adjustment_coefficient()
        rho, height = self._ladder()
        if not has_mgf_at(height, r):
            raise self._only_by_simulation("the constant", "simulate_cramer_lundberg_constant")
        return math.exp(self._log_mean_h(r)) * (1 - rho) / (r * height.tilt(r).mean())

    def _time_transform(self, u: Array, force: float) -> Array:
        ladder = self._phase_ladder(force)
        return ladder.maximal_loss().sf(u) if ladder else super()._time_transform(u, force)

    # The ladder heights come from one of two solvers.

    def _ladder(self) -> tuple[float, Distribution]:
        with np.errstate(all="ignore"), self._advising():
            return (self._phase_ladder() or self._wiener_hopf).rho_and_height()

    def _phase_ladder(self, force: float = 0.0) -> PhaseLadder | None:
        """The exact ladder, if the claims are of phase type."""
        if not (phases := self.claims._phase_type()):
            return None
        root = self._root_of_theta(force)
        ladder = renewal_ladder(phases, self.waits, self.first_wait, self.premium_rate, force, root)
        if ladder is None:
            raise AccuracyError(f"the ladder heights of {self} do not settle: use simulate_ruin")
        return ladder

    @cached_property
    def _phase_type_loss(self) -> Distribution | None:
        ladder = self._phase_ladder()
        return ladder.maximal_loss() if ladder else None

    @cached_property
    def _wiener_hopf(self) -> WienerHopf:
        no_root = self._has_heavy_tail() or self._largest_loss() < math.inf
        coefficient = None if no_root else self._root_of_theta(0.0)
        return WienerHopf(self.claims, scaled(self.waits, self.premium_rate), coefficient)

    @contextmanager
    def _advising(self) -> Iterator[None]:
        """If the factorisation fails, say what to use instead."""
        try:
            yield
        except Unsettled as cause:
            raise AccuracyError(f"{cause}: use {self._simulation_advice()}") from None

    # Simulation (Chapter 8).

    def _arrivals(self) -> RenewalArrivals:
        return RenewalArrivals(self.claims, self.waits, self.first_wait)

    def _tilt(self, r: float) -> Self:
        s = self._discount(r)
        return type(self)(
            self.claims.tilt(r),
            waits=self.waits.tilt(-s),
            premium_rate=self.premium_rate,
            first_wait=self.first_wait and self.first_wait.tilt(-s),
        )


def _checked_time(name: str, law: Any) -> Distribution:
    law = checked_claims(law, name)
    if law.cdf(0) > 0:
        raise ValueError(
            f"{name} must be positive, but {law} can be 0; merge claims that come together into one"
        )
    return law
