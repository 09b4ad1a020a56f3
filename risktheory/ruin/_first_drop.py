"""When ruin comes and how deep it is, from the first drop below the starting level.

Discount at the force α, and let s solve θ(−s) = α. The discounted density of the first drop is
k(x) = (λ/c) E[exp(−s(Y − x)); Y > x], and its tail is (λ/c) ∫_x^∞ exp(−s(y − x)) P(Y > y) dy.
Each quantity here solves a renewal equation with that kernel (Sections 4.8 and 4.12).
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory._quadrature import Function, discounted_tail_integrals
from risktheory._roots import positive_root
from risktheory.distributions import PhaseType
from risktheory.ruin._maximal_loss import MaximalLoss, geometric_sum
from risktheory.ruin._renewal_equation import solve_renewal_equation

if TYPE_CHECKING:
    from risktheory.ruin._classical import CramerLundberg


class FirstDrop:
    """The first drop of `model` below its starting level, discounted at `force`."""

    def __init__(self, model: CramerLundberg, force: float) -> None:
        self.claims = model.claims
        self.intensity = model.claim_rate / model.premium_rate  # claims per unit of premium
        self.s = 0.0
        if force > 0 or model._has_net_loss():
            guess = (force + model.claim_rate) / model.premium_rate
            root = positive_root(lambda s: (model.theta(-s) - force) / s, guess)
            if root is None:
                raise AccuracyError(f"force = {force:g} is too extreme to solve θ(−s) = force")
            self.s = root

    def tail(self, x: Array) -> Array:
        if self.s == 0:
            return self.intensity * self.claims.stop_loss(x)
        integrals = discounted_tail_integrals(self.claims.sf, self.claims._knots, x, self.s)
        return self.intensity * integrals

    def density(self, x: Array) -> Array:
        discount = self.s * self.tail(x) if self.s else 0
        return np.maximum(self.intensity * self.claims.sf(x) - discount, 0)

    def solve(self, forcing: Function, u: Array, shift: float = 0) -> Array:
        """Solve the renewal equation, for a forcing that looks at the claims `shift` further on."""
        knots = self.claims._knots
        if self.s:  # the density rises within a few multiples of 1/s before a jump
            isolated = knots[np.diff(np.r_[0, knots]) * self.s > 2]
            knots = np.union1d(knots, isolated[:, None] - 2.0 ** np.arange(6) / self.s)
        return solve_renewal_equation(self.density, forcing, np.union1d(knots, knots - shift), u)


def severity(model: CramerLundberg, u: Array, deficit: float) -> Array:
    """Return P(ruin, with a deficit above `deficit`)."""
    drop = FirstDrop(model, force=0)
    return np.minimum(drop.solve(lambda x: drop.tail(x + deficit), u, shift=deficit), 1)


def ruin_time_transform(model: CramerLundberg, u: Array, force: float) -> Array:
    """Return E[exp(−force·τ); τ < ∞]."""
    drop = FirstDrop(model, force)
    if (form := model.claims._phase_type()) is not None:
        start = drop.intensity * form.occupation(drop.s)
        if start.sum() < 1 - 1e-9:  # otherwise rounding hides the chance of no further drop
            height = PhaseType(initial=start / start.sum(), generator=form.generator)
            return geometric_sum(height, start.sum()).sf(u)
    return np.minimum(drop.solve(drop.tail, u), 1)


def expected_ruin_time(model: CramerLundberg, u: Array) -> Array:
    """Return E[τ | τ < ∞]."""
    if model._has_net_loss():
        drop = FirstDrop(model, force=0)
        mean_wait_for_drop = 1 / (model.premium_rate * drop.s)
        return drop.solve(lambda x: np.full(x.shape, mean_wait_for_drop), u)
    if not model._has_net_profit() or math.isinf(model.claims.moment(2)):
        return np.full(u.size, np.inf)
    ruin = model.ruin_probability(u)
    if ruin.min() < 1e-250:
        raise AccuracyError(
            f"ruin from u = {u[ruin.argmin()]:g} is too rare to condition on in floating point; "
            "with light tails its time is close to u * critical_value()"
        )
    # E[τ; τ < ∞] solves the equation of ψ with the forcing ∫_u^∞ ψ / c. That integral solves the
    # same equation, so solving twice avoids the difference of near-equal terms in (4.18).
    loss = MaximalLoss(model.ladder_height(), model.ruin_probability(0))
    return loss._stop_loss(u, times=2) / (model.premium_rate * ruin)
