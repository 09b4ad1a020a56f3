"""The interface that the four ruin models share."""

from __future__ import annotations

import math
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Seed, Values, elementwise
from risktheory._roots import invert_tail, positive_root
from risktheory.reinsurance import ExcessOfLoss, Proportional, StopLoss
from risktheory.ruin._models.common.balance import checked_loading, outflow
from risktheory.ruin._models.common.inputs import require_discounting
from risktheory.ruin._models.common.lundberg import LundbergTheory
from risktheory.ruin._models.common.simulated import Simulated
from risktheory.ruin._models.common.surplus import ruin_by, ruin_is_certain
from risktheory.ruin._simulation.estimate import Estimate, exactly
from risktheory.ruin._simulation.estimators import Simulation, Tilt
from risktheory.ruin._simulation.paths import SamplePath


class RuinModel(LundbergTheory, Simulated):
    """The methods of `CramerLundberg`, `Renewal`, `Ammeter` and `MarkovModulated`.

    Each model says which ruin probabilities it can compute without simulation, and how accurately.
    For the rest, it raises an ``AccuracyError`` that names `simulate_ruin`.
    """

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
        ultimate, finite = self._ultimate_ruin, self._finite_horizon_ruin
        return ruin_by(ultimate, u, loading=self.loading, horizon=horizon, finite=finite)

    def ruin_time_transform(self, u: ArrayLike, *, force: ArrayLike) -> Values:
        r"""Return :math:`E[e^{-\alpha\tau}; \tau < \infty]` for `force` α ≥ 0 (Section 4.12).

        This is the present value of 1 paid at ruin. It is exact for phase-type claims, which the
        renewal and Markov-modulated models need here.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.ruin_time_transform(0, force=0.75), 10)
        0.4
        """

        def transform(u: Array, force: Array) -> Array:
            require_discounting(force)
            result = (u < 0).astype(float)
            result[force == 0] = self.ruin_probability(u[force == 0])
            for alpha in np.unique(force[force > 0]):
                chosen = (force == alpha) & (u >= 0) & np.isfinite(u)
                result[chosen] = self._time_transform(u[chosen], alpha)
            return result

        return elementwise(transform, u=u, force=force)

    def reinsure(self, treaty: Proportional | ExcessOfLoss, *, loading: float) -> Self:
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
        # A claim is capped as a whole, even if its law is itself compound.
        cover = treaty if isinstance(treaty, Proportional) else StopLoss(retention=treaty.retention)
        ceded = [(rate, cover.ceded(claims)) for rate, claims in self._claim_flows()]
        price = (1 + checked_loading(loading, ceded)) * outflow(ceded)
        if price >= self.premium_rate:
            raise ValueError(
                f"{treaty} costs {price:g} per unit of time, which uses up the premium rate "
                f"{self.premium_rate:g}: raise the retention"
            )
        return self._with_claims(cover.retained, self.premium_rate - price)

    def simulate_cramer_lundberg_constant(
        self, *, paths: int = 10_000, rng: Seed = None, progress: bool = False
    ) -> Estimate:
        r"""Estimate :math:`C = \lim \psi(u) e^{Ru}`, for where no formula gives it (Chapter 8).

        Tilted paths start from a capital that is large beside the claims, beside :math:`1/R`, and
        beside the loss during the time that the model takes to forget its start. The standard
        error does not include what distance to the limit remains. If claims and premiums lie on a
        lattice, there is no limit, and the result is one value of an oscillation.
        """
        simulation = self._simulation(paths, rng, progress)
        with np.errstate(all="ignore"):
            r = self.adjustment_coefficient()
            tilt, flows = self._change_of_measure(r), self.tilt(r)._claim_flows()
            claim = max(law.moment(2) / law.mean() for _, law in flows)
            u = max(20 * claim, 3 / r, -10 * tilt.process.drift * tilt.process.arrivals.memory())
            return simulation.ruin_by_claims(tilt, u, math.inf, force=0.0, log_factor=r * u)

    def _capital(self, probability: float, horizon: float) -> float:
        ruin = partial(self.ruin_probability, horizon=horizon)
        return invert_tail(ruin, probability, self._typical_amount())

    def _time_transform(self, u: Array, force: float) -> Array:
        """The exact `ruin_time_transform`, for u ≥ 0 and a positive force."""
        instead = self._simulation_advice(force)
        raise self._only_by_simulation("the transform of the ruin time", instead)

    def _simulation_advice(self, force: float = 0.0) -> str:
        """What to call for ultimate ruin where a solver fails. Untilted paths need a horizon."""
        call = "simulate_ruin(force=...)" if force else "simulate_ruin"
        if self._has_heavy_tail():
            return f"{call} with a horizon" + ("" if force else ", or ruin.subexponential")
        return call if self._root_of_theta(force) else f"{call} with a horizon"

    # Simulation (Chapter 8).

    def _sample_paths(
        self, u: float, horizon: float, paths: int, rng: np.random.Generator
    ) -> list[SamplePath]:
        return self._arrivals().sample_paths(u, self.premium_rate, horizon, paths, rng)

    def _estimate_ruin(
        self, simulation: Simulation, u: float, horizon: float, force: float, method: str
    ) -> Estimate:
        unlimited = horizon == math.inf
        if u < 0 or (not force and u < math.inf and ruin_is_certain(u, horizon, self.loading)):
            return exactly(1.0, simulation.paths)
        if u == math.inf or not horizon or u >= self._largest_loss():
            return exactly(0.0, simulation.paths)

        r = self._best_tilt(u, horizon, force) if method in ("auto", "tilted") else None
        if method == "tilted" and r is None:
            raise ValueError(
                'method="tilted" needs light tails, and θ(r) = force to have a root: use "auto"'
            )
        ladder = self._known_ladder() if unlimited and not force else None
        if ladder and r is None and method != "crude":
            return simulation.geometric_sum_tail(*ladder, u)
        if method == "conditional":
            raise ValueError(
                'method="conditional" is for ultimate ruin in a CramerLundberg model, with no force'
            )
        if unlimited and not r:
            raise self._never_ending(method)
        return simulation.ruin_by_claims(self._change_of_measure(r or 0.0), u, horizon, force)

    def _best_tilt(self, u: float, horizon: float, force: float) -> float | None:
        """Return the root of θ(r) = force, or the larger r that brings ruin on by the horizon."""
        if self._has_heavy_tail():
            return None
        r = self._root_of_theta(force)
        if horizon < math.inf and (r is None or horizon * self._theta_slope(r) < u):
            if horizon * self._theta_slope(0.0) >= u:
                return 0.0
            guess = 1 / self._typical_amount()
            faster = positive_root(lambda r: horizon * self._theta_slope(r) - u, guess, rtol=1e-4)
            return faster or r or 0.0
        return r

    def _change_of_measure(self, r: float) -> Tilt:
        return Tilt(
            self.tilt(r)._process(),
            r,
            theta=self._theta(r) if r else 0.0,
            log_h=partial(self._log_h, r),
            log_mean_h=self._log_mean_h(r),
            log_smallest_h=self._log_smallest_h(r),
        )

    def _never_ending(self, method: str) -> ValueError:
        heavy = self._has_heavy_tail()
        cause = "with heavy tails" if heavy else "with no root of θ(r) = force to tilt by"
        paths = "crude paths" if method == "crude" else f"{cause}, paths"
        return ValueError(
            f"{paths} cannot be run to an infinite horizon, as those that survive never end. "
            f"Give a horizon, or see ruin_probability{' and ruin.subexponential' if heavy else ''}"
        )
