"""The interface that the four ruin models share."""

from __future__ import annotations

import math
from functools import partial
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Seed,
    Values,
    each,
    elementwise,
    generator,
    non_negative,
    number,
    require,
    whole,
)
from risktheory._roots import invert_tail
from risktheory.reinsurance import ExcessOfLoss, Proportional, StopLoss
from risktheory.ruin._estimate import Estimate, for_each
from risktheory.ruin._inputs import checked_loading
from risktheory.ruin._lundberg import LundbergTheory
from risktheory.ruin._paths import SamplePath, paths_from_events, require_room
from risktheory.ruin._simulation import METHODS, Simulation


class RuinModel(LundbergTheory):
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
        return self._ruin_by(self._ultimate_ruin, self._finite_horizon_ruin, u, horizon)

    def required_capital(self, probability: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return the smallest :math:`u \ge 0` with :math:`\psi(u, t) \le` `probability`.

        The ruin probability at the result is as accurate as `ruin_probability` is.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> round(model.required_capital(0.008), 3)  # 5 log 100
        23.026
        """

        def capital(probability: float, horizon: float) -> float:
            if not 0 < probability <= 1:
                raise ValueError(f"probability must lie in (0, 1], got {probability:g}")
            if horizon == math.inf and probability < 1:
                self._require_net_profit("no capital prevents ultimate ruin; give a horizon")
            return invert_tail(
                lambda u: self.ruin_probability(u, horizon), probability, self._typical_amount()
            )

        return each(capital, probability=probability, horizon=horizon)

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
            require("force", force, (force >= 0) & np.isfinite(force), "be finite and at least 0")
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
        price = (1 + checked_loading(loading, ceded)) * sum(r * law.mean() for r, law in ceded)
        if price >= self.premium_rate:
            raise ValueError(
                f"{treaty} costs {price:g} per unit of time, which uses up the premium rate "
                f"{self.premium_rate:g}: raise the retention"
            )
        return self._with_claims(cover.retained, self.premium_rate - price)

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
        paths = whole("paths", paths, minimum=1)
        require_room(paths, horizon, self._event_rate() * horizon)
        with np.errstate(all="ignore"):
            return self._sample_paths(u, horizon, paths, generator(rng))

    def simulate_ruin(
        self,
        u: ArrayLike,
        horizon: ArrayLike = math.inf,
        *,
        paths: int = 10_000,
        rng: Seed = None,
        method: Literal["auto", "tilted", "conditional", "crude"] = "auto",
        force: float = 0,
        progress: bool = False,
    ) -> Estimate:
        r"""Estimate :math:`\psi(u, t)` without bias, with a standard error (Chapter 8).

        An infinite horizon is never cut short. If no method can reach it, as with heavy tails
        outside the classical model, the call raises an error.

        Parameters
        ----------
        u, horizon : array_like
            As for `ruin_probability`. Each pair gets paths of its own.
        paths : int
            The number of paths. Memory does not grow with it.
        rng : int or numpy.random.Generator, optional
            A seed makes the result repeatable.
        method : {"auto", "tilted", "conditional", "crude"}
            ``"tilted"`` changes the measure, and needs light tails. Its relative error does not
            grow with `u`. ``"conditional"`` works on the ladder heights of the classical model,
            and is for heavy tails and no horizon. ``"crude"`` counts ruined paths, and needs a
            horizon. ``"auto"`` takes the first of these that applies.
        force : float
            Discount ruin at this force of interest, as `ruin_time_transform` does.
        progress : bool
            Show the number of finished paths on standard error.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> estimate = model.simulate_ruin(200, paths=2000, rng=1)
        >>> lower, upper = estimate.interval
        >>> f"{estimate.value:.1e}", lower < model.ruin_probability(200) < upper
        ('3.4e-18', True)
        """
        if method not in METHODS:
            raise ValueError(f"method must be one of {', '.join(METHODS)}; got {method!r}")
        force, simulation = non_negative("force", force), self._simulation(paths, rng, progress)
        estimate = partial(simulation.ruin, force=force, method=method)
        return for_each(estimate, u, horizon, simulation.paths)

    def simulate_cramer_lundberg_constant(
        self, *, paths: int = 10_000, rng: Seed = None, progress: bool = False
    ) -> Estimate:
        r"""Estimate :math:`C = \lim \psi(u) e^{Ru}`, for where no formula gives it (Chapter 8).

        Tilted paths start from a capital that is large beside the claims, beside :math:`1/R`, and
        beside the loss during the time that the model takes to forget its start. The standard
        error does not include what distance to the limit remains. If claims and premiums lie on a
        lattice, there is no limit, and the result is one value of an oscillation.
        """
        with np.errstate(all="ignore"):
            return self._simulation(paths, rng, progress).constant()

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

    def _simulation(self, paths: int, rng: Seed, progress: bool) -> Simulation:
        return Simulation(self, whole("paths", paths, minimum=2), generator(rng), progress)

    def _sample_paths(
        self, u: float, horizon: float, paths: int, rng: np.random.Generator
    ) -> list[SamplePath]:
        return paths_from_events(self, u, horizon, paths, rng)
