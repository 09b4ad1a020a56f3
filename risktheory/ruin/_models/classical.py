"""The Cramér–Lundberg model (Chapter 4)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, each, elementwise, number, positive, require, store
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory.distributions import Distribution
from risktheory.distributions._base import mgf_minus_one
from risktheory.reinsurance import ExcessOfLoss, Proportional
from risktheory.ruin._models.common.balance import ClaimFlows, checked_loading
from risktheory.ruin._models.common.inputs import checked_claims
from risktheory.ruin._models.common.ruin_model import RuinModel
from risktheory.ruin._models.common.surplus import BREAK_EVEN, ruin_by
from risktheory.ruin._simulation.arrivals import PoissonArrivals
from risktheory.ruin._solvers.horizon.compound_poisson import finite_horizon_ruin
from risktheory.ruin._solvers.retention import best_cap, best_share
from risktheory.ruin._solvers.ultimate.first_drop import FirstDrop
from risktheory.ruin._solvers.ultimate.maximal_loss import (
    bracket_tail,
    geometric_sum,
    premiums_until_ruin,
)


@dataclass(frozen=True, init=False)
class CramerLundberg(RuinModel):
    r"""The surplus :math:`C_t = u + ct - \sum_{i=1}^{N_t} Y_i` with Poisson claim arrivals.

    Here :math:`\theta(r) = \lambda (M_Y(r) - 1) - cr`. Ultimate ruin is exact for phase-type
    claims and otherwise has a relative error below 1e-5, as have the severity and the time of
    ruin. Ruin before a horizon has a relative error below 1e-4, and below 1e-6 for exponential
    claims. A call that cannot reach this raises :class:`~risktheory.AccuracyError`.

    Parameters
    ----------
    claims : Distribution or frozen scipy.stats law
        The law of a claim :math:`Y_i`, which must not be negative.
    claim_rate : float
        :math:`\lambda`, the expected number of claims per unit of time.
    premium_rate : float, optional
        :math:`c`, the premium income per unit of time.
    loading : float, optional
        :math:`\xi`, in place of the premium rate :math:`c = (1 + \xi)\lambda\mu`.

    Examples
    --------
    >>> model = rt.CramerLundberg(rt.Gamma(shape=2, rate=2), claim_rate=1, loading=0.2)
    >>> model.ruin_probability([0, 4, 20]).round(4)
    array([0.8333, 0.3439, 0.0091])
    >>> round(model.ruin_probability(4, horizon=10), 4)
    0.1718
    >>> round(model.required_capital(0.01), 2)
    19.6
    """

    claims: Distribution
    claim_rate: float
    premium_rate: float
    loading: float = field(repr=False, compare=False)

    def __init__(
        self,
        claims: Any,
        *,
        claim_rate: float,
        premium_rate: float | None = None,
        loading: float | None = None,
    ) -> None:
        store(self, claims=checked_claims(claims), claim_rate=positive("claim_rate", claim_rate))
        self._store_premium(premium_rate, loading)

    def _claim_flows(self) -> ClaimFlows:
        return [(self.claim_rate, self.claims)]

    def _variance_rate(self) -> float:
        return self.claim_rate * self.claims.moment(2)

    # θ(r) and the adjustment coefficient (Sections 4.4 to 4.6).

    def _theta(self, r: float) -> float:
        return self.claim_rate * mgf_minus_one(self.claims, r) - self.premium_rate * r

    def adjustment_coefficient_bounds(self) -> tuple[float, float]:
        r"""Return a lower and an upper bound for :math:`R` that need no mgf (Section 4.4).

        .. math:: \frac1M \log\frac{c}{\lambda\mu} < R < \frac{2(c - \lambda\mu)}{\lambda\mu_2},

        where :math:`M` is the largest possible claim. For unbounded claims the lower bound is 0.
        """
        self.adjustment_coefficient()  # there must be an R to bound
        upper = 2 * self._balance.drift / (self.claim_rate * self.claims.moment(2))
        return math.log1p(self.loading) / self.claims.support()[1], upper

    def cramer_lundberg_constant(self) -> float:
        r"""Return :math:`\lim \psi(u) e^{Ru} = (c - \lambda\mu)/\theta'(R)` (Section 4.6)."""
        return self._balance.drift * self.critical_value()

    # Reinsurance (Section 4.7).

    def _with_claims(self, change: Callable[[Distribution], Distribution], premium: float) -> Self:
        return type(self)(change(self.claims), claim_rate=self.claim_rate, premium_rate=premium)

    def optimal_retention(
        self, kind: type[Proportional | ExcessOfLoss], *, loading: float
    ) -> float:
        """Return the retention that maximises the adjustment coefficient (Section 4.7).

        If no reinsurance is best, this is 1 for a share and the largest possible claim for a cap.

        Parameters
        ----------
        kind : type
            The class ``Proportional`` or ``ExcessOfLoss``.
        loading : float
            The reinsurer's loading, which must exceed the insurer's.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.2)
        >>> round(model.optimal_retention(rt.Proportional, loading=0.3), 4)
        0.6257
        """
        if kind is not Proportional and kind is not ExcessOfLoss:
            raise TypeError(f"kind must be the class Proportional or ExcessOfLoss, got {kind}")
        loading = checked_loading(loading, self._claim_flows())
        self._require_net_profit("no retention gives an adjustment coefficient")
        if loading <= self.loading + BREAK_EVEN:
            raise ValueError(
                f"loading must exceed the insurer's own, {self.loading:g}, got {loading:g}: "
                "otherwise ceding ever more removes the risk at no loss"
            )
        with np.errstate(all="ignore"):
            if kind is ExcessOfLoss:
                return best_cap(self.claims, self.premium_rate / self.claim_rate, loading)
            coefficient = self.adjustment_coefficient()  # a share of a heavy tail is heavy too
            shortfall = (1 + loading) * self.claim_rate * self.claims.mean() - self.premium_rate
            return best_share(self.theta, self._theta_slope, coefficient, shortfall)

    # The severity of ruin, and the maximal aggregate loss (Sections 4.8 and 4.9).

    def _first_drop(self, force: float = 0.0) -> FirstDrop:
        """The first drop below the starting level, discounted by the s with θ(−s) = force."""
        s: float | None = 0.0
        if force > 0 or self._has_net_loss():
            guess = (force + self.claim_rate) / self.premium_rate
            s = positive_root(lambda s: (self.theta(-s) - force) / s, guess)
        if s is None:
            raise AccuracyError(f"force = {force:g} is too extreme to solve θ(−s) = force")
        return FirstDrop(self.claims, self.claim_rate / self.premium_rate, s)

    def severity_of_ruin(self, u: ArrayLike, *, deficit: ArrayLike) -> Values:
        r"""Return :math:`\psi_x(u) = P(\tau < \infty, C_\tau < -x)` for `deficit` x (Section 4.8).

        Divide by ``ruin_probability(u)`` for the tail of the deficit, given ruin.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.severity_of_ruin(0, deficit=1), 4)  # 0.8 / e
        0.2943
        """

        def probabilities(u: Array, deficit: Array) -> Array:
            require("u", u, np.isfinite(u), "be finite")
            require("deficit", deficit, deficit >= 0, "not be negative")
            result = (u < -deficit).astype(float)
            for x in np.unique(deficit[np.isfinite(deficit)]):
                chosen = (deficit == x) & (u >= 0)
                result[chosen] = self._first_drop().severity(u[chosen], x)
            return result

        return elementwise(probabilities, u=u, deficit=deficit)

    def ladder_height(self) -> Distribution:
        r"""Return the law of the amount by which a new low undercuts the last (Section 4.8).

        Its density is :math:`(1 - G(x))/\mu`.
        """
        if self._has_net_loss():
            self._require_net_profit("ladder heights do not have the integrated-tail law")
        return self.claims.integrated_tail()

    def maximal_loss(self) -> Distribution:
        r"""Return the law of the maximal aggregate loss :math:`\sup_t (u - C_t)` (Section 4.8).

        It is a geometric sum of ladder heights, and its tail is :math:`\psi`.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Degenerate(value=1), claim_rate=1, loading=0.25)
        >>> round(model.maximal_loss().mean(), 10)
        2.0
        """
        self._require_net_profit("the maximal aggregate loss is infinite")
        return self._maximal_loss

    @cached_property
    def _maximal_loss(self) -> Distribution:
        return geometric_sum(self.ladder_height(), self._balance.rho)

    def _ultimate_ruin(self, u: Array) -> Array:
        return self._maximal_loss.sf(u)

    def pollaczek_khintchine(self, u: ArrayLike, *, step: float) -> tuple[Values, Values]:
        r"""Return a lower and an upper bound for :math:`\psi(u)` (Section 4.8).

        They are the Pollaczek–Khintchine series with every ladder height rounded down, and up,
        to a multiple of `step`. Their gap is proportional to `step`. At most 50,000 steps are
        taken.
        """
        step = positive("step", step)

        def bound(side: int, u: Array) -> Array:
            return bracket_tail(self.ladder_height(), self._balance.rho, u, step)[side]

        lower, upper = (ruin_by(partial(bound, side), u, loading=self.loading) for side in (0, 1))
        return lower, upper

    def ruin_laplace_transform(self, s: ArrayLike) -> Values:
        r"""Return :math:`\hat\psi(s) = \int_0^\infty e^{-su}\psi(u)\,du` (Section 4.9).

        It is ``inf`` where it diverges. That of the survival probability is
        :math:`1/s - \hat\psi(s)`.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.ruin_laplace_transform(0.3), 10)  # 0.8 / (0.2 + 0.3)
        1.6
        """

        def transform(s: float) -> float:
            if not self._has_net_profit():
                return 1 / s if s > 0 else math.inf
            loss = self.maximal_loss()
            return -mgf_minus_one(loss, -number("s", s)) / s if s else loss.mean()

        return each(transform, s=s)

    # The time of ruin (Section 4.12).

    def _time_transform(self, u: Array, force: float) -> Array:
        return self._first_drop(force).ruin_time_transform(u)

    def expected_ruin_time(self, u: ArrayLike) -> Values:
        r"""Return :math:`E[\tau \mid \tau < \infty]`, given that ruin occurs (Section 4.12).

        It is ``inf`` at loading zero, and with net profit if the claims have no variance.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> model.expected_ruin_time([0, 10]).round(4)
        array([ 4., 36.])
        """

        def mean_time(u: Array) -> Array:
            require("u", u, np.isfinite(u), "be finite")
            return np.piecewise(u, [u >= 0], [self._expected_ruin_time])

        return elementwise(mean_time, u=u)

    def _expected_ruin_time(self, u: Array) -> Array:
        if self._has_net_loss():  # drops are certain, and each takes the mean time 1/(cs)
            drop = self._first_drop()
            return drop.solve(lambda x: np.full(x.shape, 1 / (self.premium_rate * drop.s)), u)
        if not self._has_net_profit() or math.isinf(self.claims.moment(2)):
            return np.full(u.size, np.inf)
        ruin = self.ruin_probability(u)
        if ruin.min() < 1e-250:
            raise AccuracyError(
                f"ruin from u = {u[ruin.argmin()]:g} is too rare to condition on in floating "
                "point; with light tails its time is close to u * critical_value()"
            )
        premiums = premiums_until_ruin(self.ladder_height(), self.ruin_probability(0), u)
        return premiums / (self.premium_rate * ruin)

    # Ruin before a horizon (Section 4.13).

    def _finite_horizon_ruin(self, u: float, horizon: float) -> float:
        return finite_horizon_ruin(
            self.claims, self.claim_rate, self.premium_rate, u, horizon, self.ruin_probability
        )

    # Simulation (Chapter 8).

    def _arrivals(self) -> PoissonArrivals:
        return PoissonArrivals(self.claims, self.claim_rate)

    def _tilt(self, r: float) -> Self:
        rate = self.claim_rate * self.claims.mgf(r)
        return type(self)(self.claims.tilt(r), claim_rate=rate, premium_rate=self.premium_rate)

    def _known_ladder(self) -> tuple[float, Distribution]:
        return self._balance.rho, self.ladder_height()
