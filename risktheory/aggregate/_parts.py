"""Independent groups of claims, from which every total is put together."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from risktheory._arguments import Array
from risktheory.distributions import ClaimCount, Distribution, as_distribution
from risktheory.distributions._cumulants import chain_rule


def as_claims(claims: Any, name: str = "claims") -> Distribution:
    """Return the law of a claim, or of another amount that cannot be negative."""
    law = as_distribution(claims)
    if law.support()[0] < 0:
        raise ValueError(f"{name} must not be negative, but {law} can be")
    return law


@dataclass(frozen=True, eq=False)
class Part:
    """A random number of independent claims with one law. Its total has the mgf P_N(M_Y(r))."""

    count: ClaimCount
    claims: Distribution

    def cumulant(self, n: int) -> float:
        orders = range(1, n + 1)
        return chain_rule([*map(self.count.cumulant, orders)], [*map(self.claims.cumulant, orders)])

    @cached_property
    def positive_atoms(self) -> tuple[Array, Array]:
        values, probabilities = self.claims._atoms()
        chosen = (values > 0) & (probabilities > 0)
        return values[chosen], probabilities[chosen]

    @cached_property
    def expected_payments(self) -> float:
        """The expected number of claims that are not zero, or its median if that is infinite."""
        mean = self.count.mean()
        return (mean if math.isfinite(mean) else self.count.ppf(0.5) + 1) * self.claims.sf(0)

    @cached_property
    def count_is_rigid(self) -> bool:
        """Whether the pgf nearly vanishes at 0, so that it needs every digit of a small z."""
        return self.count.support()[0] > 0 or self.count.var() < 0.01 * self.count.mean()

    @cached_property
    def typical_claim(self) -> float:
        """The median of the claims that are not zero."""
        return self.claim_exceeded_by(0.5)

    def claim_exceeded_by(self, share: float) -> float:
        """An amount that about this share of the claims above zero exceeds."""
        knots = self.claims._knots
        beyond = self.claims.sf(knots) <= share * self.claims.sf(0)
        return float(knots[beyond.argmax() if beyond.any() else -1])


def log_transform(parts: Iterable[Part], transforms_minus_one: Iterable[Array]) -> Array:
    """Return Σ log P_N(φ), the log of the total's transform, given φ − 1 for each part's claims."""
    total: Any = 0
    for part, w in zip(parts, transforms_minus_one, strict=True):
        total = total + part.count._log_pgf(w)
    return np.asarray(total)
