"""Ruin before a horizon for compound Poisson claims: the choice of method."""

from collections.abc import Callable
from contextlib import suppress

from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution
from risktheory.ruin._solvers.horizon.exponential import exponential_ruin
from risktheory.ruin._solvers.horizon.seal import seal


def finite_horizon_ruin(
    claims: Distribution,
    claim_rate: float,
    premium_rate: float,
    u: float,
    horizon: float,
    ultimate_ruin: Callable[[float], float],
) -> float:
    """Return ψ(u, horizon) for u ≥ 0 and a positive, finite horizon."""
    phases = claims._phase_type()
    exponential = phases is not None and phases.initial.size == 1

    def within(t: float) -> float:
        expected_claims, premiums = claim_rate * t, premium_rate * t
        if phases and exponential:
            rate = -phases.generator[0, 0]
            return exponential_ruin(phases.initial[0] * expected_claims, rate * premiums, rate * u)
        return seal(claims, expected_claims, premiums, u)

    # ψ(u, t) rises to ψ(u). If it has arrived by a much shorter horizon, that settles it.
    shorter, longest, gap = (1e4, 1e8, 1e-9) if exponential else (10.0, 1e4, 2e-5)  # in claims
    shorter *= min(
        claim_rate * claims.mean() / premium_rate, 1
    )  # high premiums decide the matter sooner
    longest = min(claim_rate * horizon / 8, longest)
    if shorter <= longest:
        with suppress(AccuracyError):
            ultimate = ultimate_ruin(u)
            while shorter <= longest:
                if within(shorter / claim_rate) >= ultimate * (1 - gap):
                    return ultimate
                shorter *= 10
    return within(horizon)
