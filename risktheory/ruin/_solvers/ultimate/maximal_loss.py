"""The sum of a geometric number of ladder heights, whose tail is the probability of ruin."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from risktheory._arguments import Array
from risktheory._quadrature import Function, knots_for
from risktheory._roots import invert_tail, positive_root
from risktheory.distributions import Distribution, PhaseType
from risktheory.distributions._base import mgf_minus_one
from risktheory.distributions._from_tail import SMALLEST_TAIL
from risktheory.ruin._solvers.renewal_equation import solve_renewal_equation

_MAX_BRACKET_POINTS = 50_000  # the recursion takes their square in operations


def geometric_sum(height: Distribution, rho: float) -> Distribution:
    """Return the law of L_1 + … + L_K, where P(K ≥ n) = rho^n and each L has the law `height`."""
    if (form := height._phase_type()) is None:
        return MaximalLoss(height, rho)
    # When one height ends, another starts with probability rho: again a phase-type law.
    restart = rho * form.initial
    return PhaseType(initial=restart, generator=form.generator + np.outer(form.exit_rates, restart))


def premiums_until_ruin(height: Distribution, rho: float, u: Array) -> Array:
    """Return c·E[τ; τ < ∞] in the classical model.

    It solves the equation of ψ with the forcing ∫_u^∞ ψ. That integral solves the same equation,
    so solving twice avoids the difference of near-equal terms in (4.18).
    """
    return MaximalLoss(height, rho)._stop_loss(u, times=2)


def bracket_tail(height: Distribution, rho: float, u: Array, step: float) -> tuple[Array, Array]:
    """Bound P(L_1 + … + L_K > u) by rounding every height down, and up, to a multiple of step."""
    from scipy.signal import lfilter

    if u.max() / step > _MAX_BRACKET_POINTS:
        raise ValueError(
            f"step = {step:g} needs more than {_MAX_BRACKET_POINTS:,} points to reach u = "
            f"{u.max():g}: take a larger step, or use ruin_probability"
        )
    index = np.floor(u / step * (1 + 1e-14)).astype(int)
    tail = height.sf(step * np.arange(index.max() + 2))
    bounds = []
    for lattice_tail in (tail[1:], tail[:-1]):
        masses = -np.diff(np.r_[1, lattice_tail])
        # ψ[n] = rho (lattice_tail[n] + Σ masses[j] ψ[n − j]) is a recursive filter
        feedback = np.r_[1 - rho * masses[0], -rho * masses[1:]]
        bounds.append(lfilter([rho], feedback, lattice_tail)[index])
    return bounds[0], bounds[1]


@dataclass(frozen=True)
class MaximalLoss(Distribution):
    height: Distribution
    rho: float

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _solve(self, forcing: Function, x: Array, times: int = 1) -> Array:
        """Solve f = rho·forcing + rho·(f ∗ density of a height), by the first ladder step."""
        return solve_renewal_equation(
            lambda y: self.rho * self.height.pdf(y),
            lambda y: self.rho * forcing(y),
            self.height._knots,
            x,
            times=times,
        )

    def _sf(self, x: Array) -> Array:
        return np.minimum(self._solve(self.height.sf, x), self.rho)

    def _cdf(self, x: Array) -> Array:
        tail = self._sf(x)
        small = tail > 0.9  # 1 − tail would lose digits
        result = 1 - tail
        result[small] = self._solve(lambda y: np.full(y.shape, 1 / self.rho - 1), x[small])
        return result

    def _pdf(self, x: Array) -> Array:
        return (1 - self.rho) * self._solve(self.height.pdf, x)

    def _limited_mean(self, m: Array) -> Array:
        return self._solve(self.height.limited_mean, m)

    def _stop_loss(self, d: Array, times: int = 1) -> Array:
        def first_step(y: Array) -> Array:
            return self.height.stop_loss(y) + self.mean() * self.height.sf(y)

        return self._solve(first_step, d, times)

    def _atoms(self) -> tuple[Array, Array]:
        return np.zeros(1), np.array([1 - self.rho])

    def _ppf(self, q: Array) -> Array:
        return np.array([invert_tail(self.sf, 1 - p, self.height.ppf(0.5)) for p in q])

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        counts = rng.geometric(1 - self.rho, size) - 1
        heights = self.height._rvs(int(counts.sum()), rng)
        return np.bincount(np.repeat(np.arange(size), counts), heights, size).astype(float)

    def _find_knots(self) -> Array:
        seeds = self.height.ppf(0.5) * np.r_[0, 2.0 ** np.arange(-20, 200)]
        knots = knots_for(lambda x: np.log(self.sf(x)), np.union1d(seeds, self.height._knots))
        return knots[self.sf(knots) >= SMALLEST_TAIL]

    def _tail_index(self) -> float:
        return self.height._tail_index()

    def _moment(self, n: int) -> float:
        terms = (
            math.comb(n, k) * self.height.moment(k) * self.moment(n - k) for k in range(1, n + 1)
        )
        return self.rho / (1 - self.rho) * sum(terms)

    @cached_property
    def _decay_rate(self) -> float:
        limit = self.height._mgf_limits()[1]
        if limit == 0:
            return 0.0
        guess = (1 - self.rho) / self.height.mean()
        return positive_root(lambda r: math.log(self.rho) + self.height._log_mgf(r), guess) or limit

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, self._decay_rate

    def _cgf(self, r: float) -> float:
        growth = self.rho / (1 - self.rho) * mgf_minus_one(self.height, r)
        return -math.log1p(-growth) if growth < 1 else math.inf
