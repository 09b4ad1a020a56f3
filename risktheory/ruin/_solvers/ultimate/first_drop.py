"""When ruin comes and how deep it is, from the first drop below the starting level.

Discount at the force α, and let s solve θ(−s) = α. The discounted density of the first drop is
k(x) = (λ/c) E[exp(−s(Y − x)); Y > x], and its tail is (λ/c) ∫_x^∞ exp(−s(y − x)) P(Y > y) dy.
Each quantity here solves a renewal equation with that kernel (Sections 4.8 and 4.12).
"""

from dataclasses import dataclass

import numpy as np

from risktheory._arguments import Array
from risktheory._quadrature import Function, discounted_tail_integrals
from risktheory.distributions import Distribution, PhaseType
from risktheory.ruin._solvers.renewal_equation import solve_renewal_equation
from risktheory.ruin._solvers.ultimate.maximal_loss import geometric_sum


@dataclass(frozen=True)
class FirstDrop:
    """The first drop below the starting level, discounted at the force θ(−s)."""

    claims: Distribution
    intensity: float  # λ/c, the claims per unit of premium
    s: float = 0.0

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

    def severity(self, u: Array, deficit: float) -> Array:
        """Return the discounted probability of ruin with a deficit above `deficit`."""
        return np.minimum(self.solve(lambda x: self.tail(x + deficit), u, shift=deficit), 1)

    def ruin_time_transform(self, u: Array) -> Array:
        """Return E[exp(−force·τ); τ < ∞]."""
        if phases := self.claims._phase_type():
            start = self.intensity * phases.occupation(self.s)
            if start.sum() < 1 - 1e-9:  # otherwise rounding hides the chance of no further drop
                height = PhaseType(initial=start / start.sum(), generator=phases.generator)
                return geometric_sum(height, start.sum()).sf(u)
        return np.minimum(self.solve(self.tail, u), 1)
