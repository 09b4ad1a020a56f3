"""An insurer's premiums against its claims, per unit of time in the long run."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from risktheory._arguments import number, positive
from risktheory._errors import InfiniteMomentError
from risktheory.distributions import Distribution

ClaimFlows: TypeAlias = list[tuple[float, Distribution]]  # (claims per unit of time, their law)


@dataclass(frozen=True)
class Balance:
    flows: ClaimFlows
    premium_rate: float
    loading: float

    @property
    def drift(self) -> float:
        """c − λμ, the expected profit per unit of time."""
        return self.loading * outflow(self.flows)

    @property
    def rho(self) -> float:
        """λμ/c, which is ψ(0) in the classical model under net profit."""
        return outflow(self.flows) / self.premium_rate

    @property
    def typical_amount(self) -> float:
        """The mean claim, or the premiums per claim if those are less."""
        return self.premium_rate / sum(rate for rate, _ in self.flows) / max(1 + self.loading, 1)


def outflow(flows: ClaimFlows) -> float:
    """Return λμ, the expected claims per unit of time."""
    return sum(rate * claims.mean() for rate, claims in flows)


def checked_loading(loading: Any, flows: ClaimFlows) -> float:
    """Check that `loading` can set a premium for these claims."""
    loading = number("loading", loading)
    if loading <= -1:
        raise ValueError(f"loading must exceed -1, got {loading:g}")
    for _, claims in flows:
        if math.isinf(claims.mean()):
            raise InfiniteMomentError(
                f"a loading sets no premium for {claims}, whose mean is infinite"
            )
    return loading


def premium_and_loading(premium_rate: Any, loading: Any, flows: ClaimFlows) -> tuple[float, float]:
    """Return both, given one of them."""
    if (premium_rate is None) == (loading is None):
        raise ValueError("give either premium_rate or loading, and not both")
    if loading is None:
        premium_rate = positive("premium_rate", premium_rate)
        return premium_rate, premium_rate / outflow(flows) - 1
    loading = checked_loading(loading, flows)
    return (1 + loading) * outflow(flows), loading
