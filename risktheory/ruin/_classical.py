"""The Cramér–Lundberg model (Chapter 4)."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Seed,
    Values,
    each,
    elementwise,
    non_negative,
    number,
    positive,
    require,
    store,
    whole,
)
from risktheory._errors import InfiniteMomentError
from risktheory.distributions import Distribution, as_distribution
from risktheory.reinsurance import ExcessOfLoss, Proportional
from risktheory.ruin import _first_drop, _retention
from risktheory.ruin._finite_horizon import finite_horizon_ruin
from risktheory.ruin._maximal_loss import bracket_tail, geometric_sum
from risktheory.ruin._model import BREAK_EVEN, RuinModel
from risktheory.ruin._paths import MAX_SIMULATED_CLAIMS, SamplePath, surplus_path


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
        claims, claim_rate = as_distribution(claims), positive("claim_rate", claim_rate)
        if claims.support()[0] < 0:
            raise ValueError(f"claims must not be negative, but {claims} can be")
        if claims.support()[1] == 0:
            raise ValueError("claims must not all be zero")
        if (premium_rate is None) == (loading is None):
            raise ValueError("give either premium_rate or loading, and not both")
        outflow = claim_rate * claims.mean()
        if loading is None:
            premium_rate = positive("premium_rate", premium_rate)
            loading = premium_rate / outflow - 1
        else:
            loading = _checked_loading(loading, claims)
            premium_rate = (1 + loading) * outflow
        store(
            self, claims=claims, claim_rate=claim_rate, premium_rate=premium_rate, loading=loading
        )

    def adjustment_coefficient_bounds(self) -> tuple[float, float]:
        r"""Return a lower and an upper bound for :math:`R` that need no mgf (Section 4.4).

        .. math:: \frac1M \log\frac{c}{\lambda\mu} < R < \frac{2(c - \lambda\mu)}{\lambda\mu_2},

        where :math:`M` is the largest possible claim. For unbounded claims the lower bound is 0.
        """
        self.adjustment_coefficient()  # there must be an R to bound
        upper = 2 * self._drift / (self.claim_rate * self.claims.moment(2))
        return math.log1p(self.loading) / self.claims.support()[1], upper

    def cramer_lundberg_constant(self) -> float:
        r"""Return :math:`\lim \psi(u) e^{Ru} = (c - \lambda\mu)/\theta'(R)` (Section 4.6)."""
        return self._drift * self.critical_value()

    def reinsure(self, treaty: Proportional | ExcessOfLoss, *, loading: float) -> CramerLundberg:
        r"""Return the insurer's model net of a treaty on each claim (Section 4.7).

        The reinsurer charges :math:`1 + \vartheta` times the expected ceded claims, where
        :math:`\vartheta` is `loading`. Some premium income must be left over.

        Examples
        --------
        >>> gross = rt.CramerLundberg(rt.Pareto(shape=2, scale=1), claim_rate=1, loading=0.2)
        >>> net = gross.reinsure(rt.ExcessOfLoss(retention=3), loading=0.4)
        >>> round(net.premium_rate, 4), round(net.adjustment_coefficient(), 4)
        (0.85, 0.1405)
        """
        if not isinstance(treaty, Proportional | ExcessOfLoss):
            raise TypeError(f"treaty must be Proportional(...) or ExcessOfLoss(...), got {treaty}")
        ceded = treaty.ceded(self.claims)
        price = (1 + _checked_loading(loading, ceded)) * self.claim_rate * ceded.mean()
        if price >= self.premium_rate:
            raise ValueError(
                f"{treaty} costs {price:g} per unit of time, which uses up the premium rate "
                f"{self.premium_rate:g}: raise the retention"
            )
        return CramerLundberg(
            treaty.retained(self.claims),
            claim_rate=self.claim_rate,
            premium_rate=self.premium_rate - price,
        )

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
        loading = _checked_loading(loading, self.claims)
        self._require_net_profit("no retention gives an adjustment coefficient")
        if loading <= self.loading + BREAK_EVEN:
            raise ValueError(
                f"loading must exceed the insurer's own, {self.loading:g}, got {loading:g}: "
                "otherwise ceding ever more removes the risk at no loss"
            )
        best = _retention.best_share if kind is Proportional else _retention.best_cap
        with np.errstate(all="ignore"):
            return best(self, loading)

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
                result[chosen] = _first_drop.severity(self, u[chosen], x)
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

    def pollaczek_khintchine(self, u: ArrayLike, *, step: float) -> tuple[Values, Values]:
        r"""Return a lower and an upper bound for :math:`\psi(u)` (Section 4.8).

        They are the Pollaczek–Khintchine series with every ladder height rounded down, and up,
        to a multiple of `step`. Their gap is proportional to `step`. At most 50,000 steps are
        taken.
        """
        step = positive("step", step)

        def bound(side: int) -> Values:
            return self._ruin_by(
                lambda u: bracket_tail(self.ladder_height(), self._rho, u, step)[side], None, u
            )

        return bound(0), bound(1)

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
            return -np.expm1(loss._log_mgf(-number("s", s))) / s if s else loss.mean()

        return each(transform, s=s)

    def ruin_time_transform(self, u: ArrayLike, *, force: ArrayLike) -> Values:
        r"""Return :math:`E[e^{-\alpha\tau}; \tau < \infty]` for `force` α ≥ 0 (Section 4.12).

        This is the present value of 1 paid at ruin. It is exact for phase-type claims.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.ruin_time_transform(0, force=0.75), 10)
        0.4
        """

        def transform(u: Array, force: Array) -> Array:
            require("force", force, (force >= 0) & np.isfinite(force), "be finite and at least 0")
            result = (u < 0).astype(float)
            result[force == 0] = self.ruin_probability(u[force == 0])
            for alpha in np.unique(force[force > 0]):
                chosen = (force == alpha) & (u >= 0) & np.isfinite(u)
                result[chosen] = _first_drop.ruin_time_transform(self, u[chosen], alpha)
            return result

        return elementwise(transform, u=u, force=force)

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
            return np.piecewise(u, [u >= 0], [lambda u: _first_drop.expected_ruin_time(self, u)])

        return elementwise(mean_time, u=u)

    def sample_paths(
        self, u: float, horizon: float, *, paths: int = 1, rng: Seed = None
    ) -> list[SamplePath]:
        """Simulate the surplus from capital `u` up to a finite `horizon`.

        `rng` is a seed or a ``numpy.random.Generator``. At most ten million claims are expected
        over all `paths` together.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.2)
        >>> [path] = model.sample_paths(5, horizon=10, rng=1)
        >>> float(path.surplus[0]), float(path.times[-1])
        (5.0, 10.0)
        """
        u, horizon = number("u", u), non_negative("horizon", horizon)
        paths, rng = whole("paths", paths, minimum=1), np.random.default_rng(rng)
        if paths * max(self.claim_rate * horizon, 10) > MAX_SIMULATED_CLAIMS:
            raise ValueError(
                f"paths = {paths:,} and horizon = {horizon:g} need room for more than "
                f"{MAX_SIMULATED_CLAIMS:,} claims"
            )
        counts = rng.poisson(self.claim_rate * horizon, paths)
        claims_by_path = np.split(self.claims.rvs(int(counts.sum()), rng), np.cumsum(counts)[:-1])
        return [  # given their number, Poisson arrival times are uniform
            surplus_path(
                u, self.premium_rate, np.sort(rng.uniform(0, horizon, sizes.size)), sizes, horizon
            )
            for sizes in claims_by_path
        ]

    @property
    def _rho(self) -> float:
        """λμ/c, which is ψ(0) under net profit."""
        return self.claim_rate * self.claims.mean() / self.premium_rate

    @property
    def _drift(self) -> float:
        """c − λμ, the expected profit per unit of time."""
        return self.loading * self.claim_rate * self.claims.mean()

    @cached_property
    def _maximal_loss(self) -> Distribution:
        return geometric_sum(self.ladder_height(), self._rho)

    def _theta(self, r: float) -> float:
        return self.claim_rate * np.expm1(self.claims._log_mgf(r)) - self.premium_rate * r

    def _theta_slope(self, r: float) -> float:
        mgf = self.claims.mgf(r)
        if math.isinf(mgf):
            return math.inf
        return self.claim_rate * mgf * self.claims.tilt(r).mean() - self.premium_rate

    def _ultimate_ruin(self, u: Array) -> Array:
        return self._maximal_loss.sf(u)

    def _finite_horizon_ruin(self, u: float, horizon: float) -> float:
        return finite_horizon_ruin(self, u, horizon)

    def _typical_amount(self) -> float:
        return min(self.claims.mean(), self.premium_rate / self.claim_rate)

    def _has_heavy_tail(self) -> bool:
        return self.claims._mgf_limits()[1] == 0


def _checked_loading(loading: float, claims: Distribution) -> float:
    """Check that `loading` can set a premium for `claims`."""
    loading = number("loading", loading)
    if loading <= -1:
        raise ValueError(f"loading must exceed -1, got {loading:g}")
    if math.isinf(claims.mean()):
        raise InfiniteMomentError(f"a loading sets no premium for {claims}, whose mean is infinite")
    return loading
