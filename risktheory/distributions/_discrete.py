"""Laws with finitely many values."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from risktheory._arguments import Array, number, probability_vector, store, vector
from risktheory.distributions._base import Distribution
from risktheory.distributions._from_tail import ROUNDING


def log_mean_exp(exponents: Array, weights: Array) -> float:
    """Return log Σ weight·exp(exponent) for weights that add up to 1, accurately near zero."""
    if abs(exponents).max() < 1:
        return math.log1p(weights @ np.expm1(exponents))
    return float(scipy.special.logsumexp(exponents + np.log(weights)))


def show(array: Array) -> str:
    """Write an array as a list, cut short if it is long."""
    entries = [show(row) if array.ndim > 1 else f"{row:.6g}" for row in array[:9]]
    if len(array) > 8:
        entries[3:] = [f"... {len(array) - 3} more"]
    return f"[{', '.join(entries)}]"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Discrete(Distribution):
    """The law that takes given values with given probabilities.

    Parameters
    ----------
    values : array_like
        The possible amounts, in any order. Repeated values are merged.
    probabilities : array_like
        Their probabilities, which must add up to 1.

    Examples
    --------
    >>> claims = rt.Discrete(values=[1, 10], probabilities=[0.75, 0.25])
    >>> claims.mean(), claims.sf(1), claims.stop_loss(4)
    (3.25, 0.25, 1.5)
    """

    values: Array
    probabilities: Array
    _weights: Array
    _only_atoms = True

    def __init__(self, *, values: ArrayLike, probabilities: ArrayLike) -> None:
        values = vector("values", values)
        self._store(values, probability_vector("probabilities", probabilities, size=values.size))

    def _store(self, values: Array, weights: Array) -> None:
        """Merge equal values. Counts serve as weights too, and then every sum is exact."""
        if not weights.min() > 0:
            values, weights = values[weights > 0], weights[weights > 0]
        if not (values[:-1] < values[1:]).all():
            values, position = np.unique(values, return_inverse=True)
            weights = np.bincount(position, weights)
        store(self, values=values, probabilities=weights / weights.sum(), _weights=weights)
        self.values.flags.writeable = self.probabilities.flags.writeable = False

    @cached_property
    def _up_to(self) -> Array:
        """The cdf at each value."""
        return np.cumsum(self._weights) / self._weights.sum()

    @cached_property
    def _above(self) -> Array:
        """The tail at each value."""
        return np.append(np.cumsum(self._weights[:0:-1])[::-1], 0) / self._weights.sum()

    def __repr__(self) -> str:
        return f"Discrete(values={show(self.values)}, probabilities={show(self.probabilities)})"

    def support(self) -> tuple[float, float]:
        return float(self.values[0]), float(self.values[-1])

    def pdf(self, x: ArrayLike) -> float:
        """Raise an error: a discrete law has no density. Use `pmf`."""
        raise ValueError(f"{self} is discrete and has no density: use pmf")

    def _pdf(self, x: Array) -> Array:
        return np.zeros(x.size)

    def _index(self, x: Array) -> np.ndarray:
        """The position of the largest value that is at most x."""
        return np.searchsorted(self.values, x, side="right") - 1

    def _cdf(self, x: Array) -> Array:
        return self._up_to[self._index(x)]

    def _sf(self, x: Array) -> Array:
        return self._above[self._index(x)]

    def _ppf(self, q: Array) -> Array:
        return self.values[np.searchsorted(self._up_to[:-1], q * (1 - ROUNDING))]

    def _atoms(self) -> tuple[Array, Array]:
        return self.values, self.probabilities

    def _find_knots(self) -> Array:
        return self.values

    def _moment(self, n: int) -> float:
        return float(self.probabilities @ self.values**n)

    def _central_moment(self, n: int) -> float:
        return float(self.probabilities @ (self.values - self.mean()) ** n)

    def _mgf_limits(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _cgf(self, r: float) -> float:
        return log_mean_exp(r * self.values, self.probabilities)

    @cached_property
    def _stop_loss_at_values(self) -> Array:
        layers = np.diff(self.values) * self._above[:-1]
        return np.cumsum(np.r_[0, layers[::-1]])[::-1]

    def _stop_loss(self, d: Array) -> Array:
        following = np.minimum(self._index(d) + 1, self.values.size - 1)
        return self._stop_loss_at_values[following] + (self.values[following] - d) * self._sf(d)

    def _tilt(self, r: float) -> Distribution:
        weights = scipy.special.softmax(r * self.values + np.log(self.probabilities))
        return Discrete(values=self.values, probabilities=weights)


class Degenerate(Discrete):
    """The law of a constant.

    Parameters
    ----------
    value : float
        The amount of every claim.

    Examples
    --------
    >>> rt.Degenerate(value=5).limited_mean([2, 8])
    array([2., 5.])
    """

    def __init__(self, *, value: float) -> None:
        self._store(np.array([number("value", value)]), np.ones(1))

    @property
    def value(self) -> float:
        """The constant."""
        return float(self.values[0])

    def __repr__(self) -> str:
        return f"Degenerate(value={self.value})"


class Empirical(Discrete):
    """The law that gives each of :math:`n` observations the probability :math:`1/n`.

    Its variance therefore divides by :math:`n`, not by :math:`n - 1`.

    Parameters
    ----------
    data : array_like
        The observed amounts.

    Examples
    --------
    >>> rt.Empirical([3, 1, 1, 7]).cdf([1, 5])
    array([0.5 , 0.75])
    """

    _size: int

    def __init__(self, data: ArrayLike) -> None:
        data = vector("data", data)
        self._store(data, np.ones(data.size))
        store(self, _size=data.size)

    def __repr__(self) -> str:
        lower, upper = self.support()
        return f"Empirical(<{self._size} observations from {lower:g} to {upper:g}>)"
