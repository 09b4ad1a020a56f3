"""The annuity process, whose claims are negative (Chapter 10)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Values,
    each,
    elementwise,
    non_negative,
    positive,
    store,
    vector,
    whole,
)
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory._spans import TIE
from risktheory.aggregate import Compound
from risktheory.distributions import Distribution, Poisson
from risktheory.distributions._base import mgf_minus_one
from risktheory.ruin._models.classical import CramerLundberg
from risktheory.ruin._models.common.additive import AdditiveProcess
from risktheory.ruin._models.common.inputs import checked_claims, require_discounting
from risktheory.ruin._models.common.simulated import Simulated
from risktheory.ruin._models.common.surplus import BREAK_EVEN
from risktheory.ruin._simulation.estimate import Estimate, exactly
from risktheory.ruin._simulation.estimators import Simulation, Tilt
from risktheory.ruin._simulation.paths import AnnuityPath, SamplePath
from risktheory.ruin._solvers.horizon.kendall import Kendall


@dataclass(frozen=True, init=False)
class Annuity(AdditiveProcess, Simulated):
    r"""The surplus :math:`C_t = u - ct + \sum_{i=1}^{N_t} Y_i` of an annuity fund (Chapter 10).

    The fund pays out steadily, and gains the reserve of each annuitant who dies. Here
    :math:`\theta(r) = cr - \lambda (1 - M_Y(-r))`. Under net profit, :math:`\lambda\mu > c`,
    ultimate ruin has the probability :math:`e^{-Ru}` for any law of the gains, right to about ten
    digits in :math:`R`. Ruin before a horizon has a relative error below 1e-4, or the call raises
    :class:`~risktheory.AccuracyError`. With no capital, ruin comes at once.

    In `simulate_ruin`, ``"auto"`` is ``"tilted"``, which works for any gains. Without a horizon,
    every tilted path has the same weight, so the result is exact.

    The time of ruin is also the busy period of an M/G/1 queue that starts with the work `u`.

    Parameters
    ----------
    gains : Distribution or frozen scipy.stats law
        The law of a gain :math:`Y_i`, which must not be negative. Its mean may be infinite.
    gain_rate : float
        :math:`\lambda`, the expected number of gains per unit of time.
    payment_rate : float
        :math:`c`, the amount paid out per unit of time.

    Examples
    --------
    >>> fund = rt.Annuity(rt.Exponential(rate=0.8), gain_rate=1, payment_rate=1)
    >>> fund.ruin_probability(2, horizon=[1, 2, 9, np.inf]).round(4)
    array([0.    , 0.1353, 0.5084, 0.6703])
    >>> round(fund.required_capital(0.01), 3)  # 5 log 100
    23.026
    >>> estimate = fund.simulate_ruin(200, horizon=400, rng=1)
    >>> f"{estimate.value:.0e}", f"{fund.ruin_probability(200, horizon=400):.0e}"
    ('4e-25', '4e-25')
    >>> idle = rt.Annuity(rt.Exponential(rate=1), gain_rate=1e-9, payment_rate=2)
    >>> [path] = idle.sample_paths(5, horizon=10, rng=1)
    >>> path.ruin_time
    2.5
    """

    gains: Distribution
    gain_rate: float
    payment_rate: float

    _METHODS = ("auto", "tilted", "crude")

    def __init__(self, gains: Any, *, gain_rate: float, payment_rate: float) -> None:
        store(
            self,
            gains=checked_claims(gains, "gains"),
            gain_rate=positive("gain_rate", gain_rate),
            payment_rate=positive("payment_rate", payment_rate),
        )

    @property
    def _gains_per_payment(self) -> float:
        return self.gain_rate / self.payment_rate

    @property
    def _loading(self) -> float:
        return self._gains_per_payment * self.gains.mean() - 1

    def _typical_amount(self) -> float:
        return 1 / self._gains_per_payment

    # θ(r), and the transform of the time of ruin (Section 10.2).

    def _theta(self, r: float) -> float:
        return self.payment_rate * r + self.gain_rate * mgf_minus_one(self.gains, -r)

    def _theta_slope(self, r: float) -> float:
        if not (rate := self.gain_rate * self.gains.mgf(-r)):
            return self.payment_rate
        return self.payment_rate - rate * self.gains.tilt(-r).mean()

    def _root_of_theta(self, force: float) -> float:
        """The largest root of θ(r) = force. It is below (λ + force)/c."""
        if not force and not self._has_net_profit():
            return 0.0
        guess = (self.gain_rate + force) / self.payment_rate
        with np.errstate(all="ignore"):
            root = positive_root(lambda r: (self._theta(r) - force) / r, guess)
        if root is None:
            raise AccuracyError(f"θ(r) = {force:g} has no root at which θ can be computed")
        return root

    @cached_property
    def _lundberg_root(self) -> float:
        return self._root_of_theta(0.0)

    def ruin_time_transform(self, u: ArrayLike, *, force: ArrayLike) -> Values:
        r"""Return :math:`E[e^{-\alpha\tau}; \tau < \infty] = e^{-\eta u}` (Section 10.2).

        Here :math:`\alpha \ge 0` is `force`, and :math:`\eta` is the largest root of
        :math:`\theta(\eta) = \alpha`.

        Examples
        --------
        >>> fund = rt.Annuity(rt.Exponential(rate=1), gain_rate=1, payment_rate=1)
        >>> round(fund.ruin_time_transform(2, force=0.5), 4)  # η = 1
        0.1353
        """

        def transform(u: Array, force: Array) -> Array:
            require_discounting(force)
            forces, position = np.unique(force, return_inverse=True)
            eta = np.array([self._root_of_theta(alpha) for alpha in forces])[position]
            return np.where(u < np.inf, np.exp(-eta * u.clip(0)), eta == 0)

        return elementwise(transform, u=u, force=force)

    def expected_ruin_time(self, u: ArrayLike) -> Values:
        r"""Return :math:`E[\tau \mid \tau < \infty] = u/\theta'(R)` (Section 10.2).

        Without net profit, :math:`R` is 0 here, and at break-even the mean is ``inf``.

        Examples
        --------
        >>> fund = rt.Annuity(rt.Exponential(rate=0.8), gain_rate=1, payment_rate=1)
        >>> round(fund.expected_ruin_time(2), 6)
        10.0
        """
        even = abs(self._loading) <= BREAK_EVEN
        slope = 0.0 if even else self._theta_slope(self._root_of_theta(0.0))
        return elementwise(lambda u: np.where(u > 0, u / slope, 0.0), u=u)

    # The law of the time of ruin (Section 10.3).

    def _total(self, t: float) -> Compound:
        return Compound(Poisson(rate=self.gain_rate * t), self.gains)

    def _spare(self, u: float, t: float) -> float:
        """ct − u, the most that a fund can gain and still be ruined by time t."""
        if u == math.inf:
            return -math.inf
        spare = self.payment_rate * t - u
        return 0.0 if abs(spare) <= TIE * u else spare

    def _ruin(self, u: float, horizon: float) -> float:
        if u == 0:
            return 1.0
        ultimate, spare = math.exp(-self._lundberg_root * u), self._spare(u, horizon)
        if spare < 0 or not ultimate:
            return 0.0
        if spare == math.inf:
            return ultimate
        return Kendall(self.gains, self._gains_per_payment, u).with_any_count_by(spare, ultimate)

    def joint_ruin_probability(
        self, u: ArrayLike, horizon: ArrayLike = math.inf, *, gain_count: ArrayLike
    ) -> Values:
        r"""Return :math:`P(\tau \le t, N_\tau = n)`: ruin after exactly `gain_count` gains.

        The three arguments are broadcast together. The relative error is below 1e-4.

        Examples
        --------
        >>> fund = rt.Annuity(rt.Degenerate(value=1), gain_rate=1, payment_rate=1)
        >>> fund.joint_ruin_probability(1, gain_count=[0, 1]).round(4)  # 1/e and 1/e²
        array([0.3679, 0.1353])
        """

        def probability(u: float, horizon: float, gain_count: float) -> float:
            n = whole("gain_count", gain_count)
            spare = self._spare(u, non_negative("horizon", horizon, allow_infinite=True))
            if u <= 0 or spare < 0:
                return float(u <= 0 and n == 0)
            return Kendall(self.gains, self._gains_per_payment, u, n).with_count_by(spare)

        return each(probability, u=u, horizon=horizon, gain_count=gain_count)

    def ruin_time_pdf(self, u: ArrayLike, t: ArrayLike) -> Values:
        r"""Return the density of the ruin time, apart from its atoms (Section 10.3).

        By Kendall's identity it is :math:`u/t` times the density of the total gains :math:`S_t`
        at :math:`ct - u`. It has the accuracy of `Compound`.

        Examples
        --------
        >>> fund = rt.Annuity(rt.Exponential(rate=0.8), gain_rate=1, payment_rate=1)
        >>> fund.ruin_time_pdf(2, [1, 4]).round(4)
        array([0.    , 0.0601])
        """
        if self.gains._only_atoms:
            raise ValueError(
                f"the gains {self.gains} are discrete, so the time of ruin has no density: "
                "use ruin_time_pmf"
            )

        def density(u: float, t: float) -> float:
            spare = self._spare(u, t)
            return u / t * self._total(t).pdf(spare) if u > 0 and 0 <= spare < math.inf else 0.0

        return each(density, u=u, t=t)

    def ruin_time_pmf(self, u: ArrayLike, t: ArrayLike) -> Values:
        r"""Return :math:`P(\tau = t) = P(S_t = ct - u)\,u/(ct)` (Section 10.3).

        There is always an atom at :math:`t = u/c`, since no gain may come in time. Gains with
        atoms add more. At ``t=inf`` the result is the probability that ruin never comes.

        Examples
        --------
        >>> fund = rt.Annuity(rt.Exponential(rate=0.8), gain_rate=1, payment_rate=1)
        >>> fund.ruin_time_pmf(2, [2, 3]).round(4)
        array([0.1353, 0.    ])
        """

        def mass(u: float, t: float) -> float:
            if u <= 0:
                return float(t == 0)
            if t == math.inf:
                return 1 - self.ruin_probability(u)
            spare = self._spare(u, t)
            return u / (u + spare) * self._total(t).pmf(spare) if spare >= 0 else 0.0

        return each(mass, u=u, t=t)

    # Simulation.

    @cached_property
    def _mirror(self) -> CramerLundberg:
        """The insurer who receives what this fund pays, and pays what it gains."""
        return CramerLundberg(self.gains, claim_rate=self.gain_rate, premium_rate=self.payment_rate)

    def _sample_paths(
        self, u: float, horizon: float, paths: int, rng: np.random.Generator
    ) -> list[SamplePath]:
        return [
            AnnuityPath(path.times, vector("surplus", u - path.surplus))
            for path in self._mirror.sample_paths(0, horizon, paths=paths, rng=rng)
        ]

    def _estimate_ruin(
        self, simulation: Simulation, u: float, horizon: float, force: float, method: str
    ) -> Estimate:
        spare, paths = self._spare(u, horizon), simulation.paths
        if u <= 0 or spare < 0:
            return exactly(float(u <= 0), paths)
        if spare == 0:  # ruin comes at the horizon, unless there is a gain
            return exactly(self.ruin_time_pmf(u, horizon) * math.exp(-force * horizon), paths)
        if method == "crude" and horizon == math.inf:
            raise ValueError("crude paths cannot be run to an infinite horizon: give a horizon")
        if horizon == math.inf:
            return exactly(self.ruin_time_transform(u, force=force), paths)
        r = 0.0 if method == "crude" else self._best_tilt(u / horizon, force)
        tilt = Tilt(self._mirror.tilt(-r)._process(), r, self._theta(r))
        return simulation.ruin_by_payments(tilt, u, horizon, force)

    def _best_tilt(self, speed: float, force: float) -> float:
        """The root of θ(r) = force, or the larger r at which the surplus falls at this `speed`."""
        r = self._root_of_theta(force)
        if self._theta_slope(r) >= speed:
            return r
        guess = self._gains_per_payment
        return positive_root(lambda r: self._theta_slope(r) - speed, guess, rtol=1e-3) or r
