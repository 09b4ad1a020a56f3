"""Counts that come as a table, or from scipy.stats."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory.distributions._counts.base import ClaimCount
from risktheory.distributions._counts.panjer_class import Binomial, NegativeBinomial, Poisson
from risktheory.distributions._cumulants import chain_rule, log_derivatives
from risktheory.distributions._discrete import Discrete
from risktheory.distributions._scipy import as_distribution


@dataclass(frozen=True, repr=False)
class TabulatedCount(ClaimCount):
    """A count given as a table of whole numbers and their probabilities."""

    table: Discrete

    def __repr__(self) -> str:
        return repr(self.table)

    def support(self) -> tuple[float, float]:
        return self.table.support()

    def _pmf(self, k: Array) -> Array:
        return self.table.pmf(k)

    def _cdf(self, x: Array) -> Array:
        return self.table._cdf(x)

    def _sf(self, x: Array) -> Array:
        return self.table._sf(x)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self.table._rvs(size, rng)

    def _cgf(self, r: float) -> float:
        return self.table._cgf(r)

    def _log_pgf(self, w: Array) -> Array:
        values, probabilities = self.table._atoms()
        # Take out the power that is largest, so that none of the others can overflow.
        largest = np.where(abs(1 + w) > 1, values[-1], values[0])
        log_z = scipy.special.log1p(np.where(w == -1, 2**-53 - 1, w))
        ratio, ratio_minus_one = np.zeros_like(w), np.zeros_like(w)
        for value, weight in zip(values, probabilities, strict=True):
            ratio += weight * np.exp((value - largest) * log_z)
            ratio_minus_one += weight * np.expm1((value - largest) * log_z)
        log_ratio = np.where(abs(ratio) < 0.5, np.log(ratio), scipy.special.log1p(ratio_minus_one))
        return largest * log_z + log_ratio

    def _cumulant(self, n: int) -> float:
        return self.table.cumulant(n)

    def _factorial_cumulants(self, n: int) -> list[float]:
        cumulants = [self._cumulant(k) for k in range(1, n + 1)]
        return [chain_rule(cumulants[:k], log_derivatives(k)) for k in range(1, n + 1)]

    def _thin(self, q: float) -> ClaimCount:
        kept = np.arange(self.support()[1] + 1)
        masses = sum(
            weight * Binomial(n=n, p=q).pmf(kept)
            for n, weight in zip(*self.table._atoms(), strict=True)
        )
        return TabulatedCount(Discrete(values=kept, probabilities=masses / np.sum(masses)))

    def _tilt(self, r: float) -> ClaimCount:
        return as_count(self.table.tilt(r))


def as_count(count: Any) -> ClaimCount:
    """Accept a count, a frozen scipy.stats count, or a `Discrete` law on the whole numbers."""
    if isinstance(count, ClaimCount):
        return count
    family = getattr(getattr(count, "dist", None), "name", None)
    if family in ("poisson", "binom", "nbinom") and count.support()[0] == 0:
        shapes = dict(zip(count.dist.shapes.split(", "), count.args, strict=False)) | count.kwds
        if family == "poisson":
            return Poisson(rate=shapes["mu"])
        if family == "binom":
            return Binomial(n=shapes["n"], p=shapes["p"])
        return NegativeBinomial(shape=shapes["n"], p=shapes["p"])
    table = as_distribution(count) if family else count
    if isinstance(table, Discrete) and table.values[0] >= 0 and not (table.values % 1).any():
        return TabulatedCount(table)
    raise ValueError(
        f"count must be a law on 0, 1, 2, ..., such as Poisson(rate=20), got {table!r:.80}"
    )
