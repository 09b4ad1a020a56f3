"""The surplus as a diffusion that grows in proportion to its size (Chapter 12)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Seed,
    Values,
    as_floats,
    each,
    elementwise,
    generator,
    non_negative,
    number,
    positive,
    require,
    store,
    whole,
)
from risktheory._errors import AccuracyError, InfiniteMomentError, NoNetProfitError
from risktheory._quadrature import integral
from risktheory._roots import invert_tail
from risktheory.ruin._models.common.inputs import checked_path_request, require_ruin_level
from risktheory.ruin._simulation.diffusion_paths import DiffusionPath, estimate_ruin, simulate_paths
from risktheory.ruin._simulation.estimate import Estimate, for_each
from risktheory.ruin._solvers.diffusion.coefficients import Coefficients
from risktheory.ruin._solvers.diffusion.inversion import CheckedCurve, ruin_before
from risktheory.ruin._solvers.diffusion.mesh import first_convex_level
from risktheory.ruin._solvers.diffusion.transform import Curve, reaches_minimum, solve


@dataclass(frozen=True, kw_only=True)
class Diffusion:
    r"""The surplus :math:`dC_t = \delta C_t\,dt + \sqrt{v(C_t)}\,dW_t` (Section 12.3).

    Ruin is the first time :math:`\tau` at which :math:`C_t \le u_*`. It may be certain, if the
    variance grows fast, or impossible, if the variance vanishes at the minimum. Probabilities and
    transforms above 1e-280 have a relative error below 1e-6, usually about 1e-10. A call that
    cannot reach this raises :class:`~risktheory.AccuracyError`. A finite horizon gives fewer
    digits: see `ruin_probability`.

    Parameters
    ----------
    growth : float
        :math:`\delta`, the expected rate of growth per unit of time, as a force of interest.
    variance : callable or float
        :math:`v(x) \ge 0`, the variance per unit of time at the surplus :math:`x > u_*`. It may
        have jumps, and need not accept arrays. It is sampled up to 1e50, or until it overflows,
        and :math:`v(x)/x^2` is taken to be constant from there on. A spike narrower than 4% of
        :math:`x - u_*` can be missed.
    minimum : float
        :math:`u_* \ge 0`, the least surplus with which the insurer may trade.

    Examples
    --------
    >>> model = rt.Diffusion(growth=0.1, variance=lambda x: x / 2, minimum=1)
    >>> round(model.ruin_probability(5), 6)  # exp(-1.6)
    0.201897
    """

    growth: float
    variance: Callable[[Any], Any] | float
    minimum: float = 0

    def __post_init__(self) -> None:
        store(self, growth=number("growth", self.growth))
        store(self, minimum=non_negative("minimum", self.minimum))
        if not callable(self.variance):
            store(self, variance=non_negative("variance", self.variance))

    @property
    def _equation(self) -> Coefficients:
        return Coefficients(self.growth, self.variance, self.minimum)

    # The probability of ruin (Section 12.3).

    def ruin_probability(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return :math:`\psi(u) = P(\tau < \infty)`, which is 1 for :math:`u \le u_*`.

        .. math:: \psi(u) = \frac{\int_u^\infty s(x)\,dx}{\int_{u_*}^\infty s(x)\,dx}, \qquad
            s(x) = \exp\Big(-\int^x \frac{2\delta y}{v(y)}\,dy\Big)

        With a `horizon` t, return :math:`P(\tau \le t)`. It comes from inverting the transform,
        which takes up to some seconds for each horizon. The relative error is below 1e-4.
        Probabilities under about 1e-20 may be out of reach, as is a nearly fixed time of ruin.
        """

        def probability(u: Array, horizon: Array) -> Array:
            require("horizon", horizon, horizon >= 0, "be at least 0")
            result, solvent = np.ones(u.size), u > self.minimum
            for t in np.unique(horizon[solvent]):
                chosen = solvent & (horizon == t)
                result[chosen], settled = self._ruin_before(t)(u[chosen] - self.minimum)
                if not settled.all():
                    raise _out_of_reach(f"u = {u[chosen][~settled][0]:g}", t)
            return result

        return elementwise(probability, u=u, horizon=horizon)

    def required_capital(self, probability: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        r"""Return the capital :math:`u \ge u_*` above which :math:`\psi(u, t) \le` `probability`.

        Examples
        --------
        >>> model = rt.Diffusion(growth=0.1, variance=lambda x: x / 2, minimum=1)
        >>> round(model.required_capital(0.01), 4)  # 1 + 2.5 log 100
        12.5129
        """
        curves = cache(self._ruin_before)

        def capital(probability: float, horizon: float) -> float:
            require_ruin_level(probability)
            horizon = non_negative("horizon", horizon, allow_infinite=True)
            if probability == 1 or horizon == 0 or not reaches_minimum(self._equation):
                return self.minimum
            if horizon == math.inf and self.ruin_probability(math.inf) > 0:
                raise NoNetProfitError(
                    f"ruin is certain from any capital: growth = {self.growth:g} is too small "
                    "for this variance; give a horizon"
                )

            def tail(y: float) -> float:  # out of reach counts as 0, so the root is checked
                return max(curves(horizon)(np.array([y]))[0][0], math.ulp(0)) if y else 1

            excess = invert_tail(tail, probability, self.minimum or 1)
            if horizon < math.inf and not math.isclose(tail(excess), probability, rel_tol=1e-4):
                raise _out_of_reach(f"probability = {probability:g}", horizon)
            return self.minimum + excess

        return each(capital, probability=probability, horizon=horizon)

    def _ruin_before(self, horizon: float) -> CheckedCurve:
        if 0 < horizon < math.inf and reaches_minimum(self._equation):
            return ruin_before(self._equation, horizon)
        curve: Curve = self._ruin if horizon else np.zeros_like
        return lambda y: (curve(y), np.full(y.shape, True))

    @cached_property
    def _ruin(self) -> Curve:
        return solve(self._equation, 0)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_ruin"}

    # The time of ruin, and its cost (Section 12.4).

    def ruin_time_transform(self, u: ArrayLike, *, force: ArrayLike) -> Values:
        r"""Return :math:`E[e^{-\alpha\tau}; \tau < \infty]` for `force` α (Section 12.4).

        The force may be negative. The result is ``inf`` where the expectation diverges.

        Examples
        --------
        >>> model = rt.Diffusion(growth=0.1, variance=4, minimum=1)
        >>> model.ruin_time_transform(5, force=[0.03, 0, -0.03, -0.3]).round(4)
        array([0.284 , 0.3202, 0.3662, inf])
        """

        def transform(u: Array, force: Array) -> Array:
            require("force", force, np.isfinite(force), "be finite")
            result, solvent = np.ones(u.size), u > self.minimum
            for alpha in np.unique(force[solvent]):
                chosen = solvent & (force == alpha)
                curve = solve(self._equation, alpha) if alpha else self._ruin
                result[chosen] = curve(u[chosen] - self.minimum)
            return result

        return elementwise(transform, u=u, force=force)

    def insolvency_cost(
        self, u: ArrayLike, *, interest: float, inflation: float = 0, cost: float = 1
    ) -> Values:
        r"""Return the expected discounted cost of insolvency (Section 12.4).

        .. math:: E\Big[K_0 \Big(\frac{1 + k}{1 + j}\Big)^\tau;\ \tau < \infty\Big]

        If inflation outruns interest by too much, this is infinite, and the call raises
        :class:`~risktheory.InfiniteMomentError`.

        Parameters
        ----------
        u : array_like
            The initial capital.
        interest, inflation : float
            :math:`j` and :math:`k`, effective rates per unit of time (not forces), above −1.
        cost : float
            :math:`K_0`, what an insolvency would cost today.

        Examples
        --------
        >>> model = rt.Diffusion(growth=0.1, variance=4, minimum=1)
        >>> round(model.insolvency_cost(5, cost=100, interest=0.03, inflation=0.03), 2)
        32.02
        """
        cost = non_negative("cost", cost)
        force = _force_of("interest", interest) - _force_of("inflation", inflation)
        transform = self.ruin_time_transform(u, force=force)
        if np.isinf(transform).any():
            raise InfiniteMomentError(
                f"the expected cost is infinite: with inflation = {inflation:g} and interest = "
                f"{interest:g}, the cost of a late insolvency grows faster than its probability "
                "falls"
            )
        return cost * transform

    # A bound that needs no solver (Section 12.5).

    def ruin_bound(self, u: ArrayLike) -> Values:
        r"""Return an upper bound for :math:`\psi(u)`, or 1 if that is less (Section 12.5).

        .. math:: \Big(\frac{2u_*}{u} + \frac1\delta \int_u^\infty \frac{v(x)}{x^3}\,dx\Big)
            \Big/ \Big(1 - \frac{u_*}{u}\Big)^2

        The growth must be positive and the variance concave. Both are checked.

        Examples
        --------
        >>> rt.Diffusion(growth=0.1, variance=4, minimum=1).ruin_bound([5, 21]).round(4)
        array([1.   , 0.155])
        """
        growth, variance = positive("growth", self.growth), self._equation.variance_at
        with np.errstate(all="ignore"):
            if (level := first_convex_level(self._equation)) is not None:
                raise ValueError(
                    f"the bound needs a concave variance, and this one is not near {level:g}; "
                    "ruin_probability has no such condition"
                )

        def bound(u: float) -> float:
            if u <= self.minimum or u == math.inf:
                return float(u <= self.minimum)
            # In r = x/u. A concave v is at most linear, so nothing is left beyond r = 2^60.
            noise = integral(lambda r: variance(u * r) / r**3, 2.0 ** np.arange(61))
            ratio = self.minimum / u
            return min((2 * ratio + noise / growth / u / u) / (1 - ratio) ** 2, 1)

        return each(bound, u=u)

    # Simulation.

    def sample_paths(
        self,
        u: float,
        horizon: float,
        *,
        paths: int = 1,
        step: float | None = None,
        rng: Seed = None,
    ) -> list[DiffusionPath]:
        """Simulate paths from capital `u`, each with `times`, `surplus` and a `ruin_time`.

        A path ends at ruin or at the `horizon`. Time moves in equal steps of at most `step`, by
        default a thousandth of the horizon; all paths together may take ten million.

        The step costs accuracy. The variance is held fixed during it, and ruin is dated at its
        end, so estimates have a bias proportional to `step`. Ruin between two points of the grid
        is allowed for. If the variance vanishes at the minimum, the bias shrinks more slowly, and
        a path may be ruined although the model cannot be.

        Examples
        --------
        >>> model = rt.Diffusion(growth=0.1, variance=4, minimum=1)
        >>> model.sample_paths(50, horizon=10, step=0.5, rng=1)
        [DiffusionPath(<20 steps, ruin at inf>)]
        """
        u, horizon, paths = checked_path_request(u, horizon, paths)
        step = horizon / 1000 if step is None else positive("step", step)
        with np.errstate(all="ignore"):
            return simulate_paths(self._equation, u, horizon, step, paths, generator(rng))

    def simulate_ruin(
        self,
        u: ArrayLike,
        horizon: ArrayLike = math.inf,
        *,
        paths: int = 10_000,
        step: float | None = None,
        rng: Seed = None,
    ) -> Estimate:
        """Estimate the probability of ruin before a finite `horizon`, by counting ruined paths.

        The standard error and the interval leave out the bias from the `step`, for which see
        `sample_paths`.
        """
        paths, rng = whole("paths", paths, minimum=2), generator(rng)
        horizons = as_floats("horizon", horizon)
        finite = (horizons >= 0) & (horizons < math.inf)
        require("horizon", horizons, finite, "be finite and at least 0 (or use ruin_probability)")

        def estimate(u: float, horizon: float) -> Estimate:
            length = (horizon or 1) / 1000 if step is None else positive("step", step)
            with np.errstate(all="ignore"):
                return estimate_ruin(self._equation, number("u", u), horizon, length, paths, rng)

        return for_each(estimate, u, horizons, paths)


def _out_of_reach(where: str, horizon: float) -> AccuracyError:
    return AccuracyError(
        f"four digits are out of reach at {where} and horizon = {horizon:g}: ruin by then is too "
        "unlikely, or its time is too nearly fixed, in which case use simulate_ruin"
    )


def _force_of(name: str, rate: float) -> float:
    if number(name, rate) <= -1:
        raise ValueError(f"{name} must be above -1, got {rate}")
    return math.log1p(rate)
