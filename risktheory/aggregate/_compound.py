"""The collective model."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import listed, positive, require, store, vector, whole
from risktheory.aggregate._lattice import Lattice, compound_on_lattice
from risktheory.aggregate._parts import Part, as_claims
from risktheory.aggregate._total import Total
from risktheory.distributions import ClaimCount, Distribution, Mixture, Poisson
from risktheory.distributions._conditioned import conditioned, mass_between
from risktheory.distributions._counts.tabulated import as_count


@dataclass(frozen=True, init=False, repr=False)
class Compound(Total):
    r"""The law of :math:`S = Y_1 + \dots + Y_N`, with all terms independent (Section 1.1).

    It has the methods of every law. Moments, cumulants and the mgf come from formulas. `cdf`, `sf`
    and `ppf` choose their own grid. Probabilities down to 1e-6 have a relative error below 1e-4,
    and quantiles below 1e-5. About 1e-8 is usual, also much further out. "Accuracy and limits" has
    the details.

    Parameters
    ----------
    count : law
        The law of :math:`N`: `Poisson`, `Binomial`, `NegativeBinomial`, `MixedPoisson`, or a
        `Discrete` law on 0, 1, 2, ...
    claims : law
        The law of :math:`Y_i \ge 0`.

    Examples
    --------
    >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=4, scale=3))
    >>> round(total.mean(), 6), round(total.var(), 6), round(total.ppf(0.99), 3)
    (20.0, 60.0, 42.989)
    """

    count: ClaimCount
    claims: Distribution

    def __init__(self, count: Any, claims: Any) -> None:
        store(self, count=as_count(count), claims=as_claims(claims))

    def __repr__(self) -> str:
        return f"Compound({self.count}, {self.claims})"

    def thin(self, q: float) -> Compound:
        """Return the total if each claim is kept with probability `q`, whatever its size."""
        return Compound(self.count.thin(q), self.claims)

    def split(self, thresholds: ArrayLike) -> tuple[Compound, ...]:
        r"""Return the totals of the size classes :math:`Y \le t_1`, :math:`t_1 < Y \le t_2`, ...

        There is one more class than `thresholds`. The totals are independent if the count is
        Poisson (Section 1.3), and not otherwise.

        Examples
        --------
        >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=2, scale=1))
        >>> small, large = total.split(3)
        >>> round(large.count.mean(), 6), round(large.claims.mean(), 6)
        (1.25, 7.0)
        """
        limits = vector("thresholds", np.atleast_1d(thresholds))
        require("thresholds", limits[1:], np.diff(limits) > 0, "be in increasing order")
        classes = []
        for lower, upper in pairwise([-math.inf, *limits.tolist(), math.inf]):
            share = float(mass_between(self.claims, lower, upper))
            claims = conditioned(self.claims, lower, upper) if share > 0 else self.claims
            classes.append(Compound(self.count.thin(share), claims))
        return tuple(classes)

    def lattice(
        self,
        *,
        step: float,
        size: int | None = None,
        method: Literal["fft", "panjer"] = "fft",
        rounding: Literal["nearest", "down", "up"] = "nearest",
    ) -> Lattice:
        """Return the law of the total when each claim is rounded to a multiple of `step`.

        This is Section 1.8. The probabilities are right to about 1e-11, as an absolute error.

        Parameters
        ----------
        step : float
            The distance between grid points, in money.
        size : int, optional
            The number of grid points, at most 4,194,304. By default they cover all but 1e-9 of
            the probability, or 1e-6 if the tail is too long for that.
        method : {"fft", "panjer"}
            Panjer's recursion needs a binomial, Poisson or negative binomial count. It takes at
            most 262,144 points, or more if the claims cover only a few.
        rounding : {"nearest", "down", "up"}
            The true tail lies between those for ``"down"`` and ``"up"``.

        Examples
        --------
        >>> total = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=4, scale=3))
        >>> [total.lattice(step=0.01, rounding=way).ppf(0.99) for way in ("down", "up")]
        [42.86, 43.12]
        """
        size = None if size is None else whole("size", size, minimum=1)
        [part] = self._find_parts()
        return compound_on_lattice(self, part, positive("step", step), size, method, rounding)

    def _find_parts(self) -> list[Part]:
        return [Part(self.count, self.claims)]

    def _with_claims(self, change: Callable[[Distribution], Distribution]) -> Compound:
        return Compound(self.count, change(self.claims))

    def _tilt(self, r: float) -> Distribution:
        if not self._parts:
            return self
        return Compound(self.count.tilt(self.claims._log_mgf(r)), self.claims.tilt(r))


def merge(risks: Iterable[Compound]) -> Compound:
    r"""Return the sum of independent compound Poisson risks, which is one again (Section 1.3).

    Its rate is :math:`\lambda = \sum_i \lambda_i`, and its claims have the law
    :math:`\sum_i \lambda_i G_i / \lambda`.

    Examples
    --------
    >>> motor = rt.Compound(rt.Poisson(rate=30), rt.Exponential(rate=1))
    >>> fire = rt.Compound(rt.Poisson(rate=10), rt.Exponential(rate=0.2))
    >>> both = rt.aggregate.merge([motor, fire])
    >>> both.count, both.claims.mean()
    (Poisson(rate=40.0), 2.0)
    """
    if isinstance(risks, Distribution) or not (risks := listed("risks", risks)):
        raise ValueError("risks must be a list of at least one compound Poisson law")
    for risk in risks:
        if not (isinstance(risk, Compound) and isinstance(risk.count, Poisson)):
            raise ValueError(f"only compound Poisson laws merge into one, got {risk!r:.80}")
    rates = np.array([risk.count.mean() for risk in risks])
    weights = rates / rates.sum() if rates.any() else None
    return Compound(Poisson(rate=rates.sum()), Mixture([risk.claims for risk in risks], weights))
