"""Mixtures of laws."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from risktheory._arguments import Array, listed, probability_vector, store, vector
from risktheory.distributions._base import Distribution
from risktheory.distributions._discrete import log_mean_exp, show
from risktheory.distributions._phases import Phases
from risktheory.distributions._scipy import as_distribution


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Mixture(Distribution):
    r"""The law :math:`\sum_i w_i G_i`: pick component :math:`i` with probability :math:`w_i`.

    Parameters
    ----------
    components : sequence of laws
        The laws :math:`G_i`. Those with weight zero are dropped.
    weights : array_like, optional
        The probabilities :math:`w_i`, which must add up to 1. They are equal by default.

    Examples
    --------
    >>> kinds = [rt.Exponential(rate=1), rt.Degenerate(value=5)]
    >>> rt.Mixture(kinds, weights=[0.75, 0.25]).mean()
    2.0
    """

    components: tuple[Distribution, ...]
    weights: Array

    def __init__(self, components: Iterable[Any], weights: ArrayLike | None = None) -> None:
        laws = [as_distribution(component) for component in listed("components", components)]
        if not laws:
            raise ValueError("components must hold at least one law")
        if weights is None:
            weights = np.full(len(laws), 1 / len(laws))
        weights = probability_vector("weights", weights, size=len(laws))
        store(
            self,
            components=tuple(law for law, weight in zip(laws, weights, strict=True) if weight),
            weights=vector("weights", weights[weights > 0]),
        )

    def __repr__(self) -> str:
        return f"Mixture({list(self.components)}, weights={show(self.weights)})"

    def _each(self, quantity: Callable[[Distribution], Any]) -> Array:
        return np.array([quantity(law) for law in self.components])

    def support(self) -> tuple[float, float]:
        ends = self._each(lambda law: law.support())
        return float(ends.min()), float(ends.max())

    def _pdf(self, x: Array) -> Array:
        return self.weights @ self._each(lambda law: law._density(x))

    def _cdf(self, x: Array) -> Array:
        return np.minimum(self.weights @ self._each(lambda law: law.cdf(x)), 1)

    def _sf(self, x: Array) -> Array:
        return np.minimum(self.weights @ self._each(lambda law: law.sf(x)), 1)

    def _limited_mean(self, m: Array) -> Array:
        return self.weights @ self._each(lambda law: law.limited_mean(m))

    def _stop_loss(self, d: Array) -> Array:
        return self.weights @ self._each(lambda law: law.stop_loss(d))

    def _atoms(self) -> tuple[Array, Array]:
        values = np.unique(np.concatenate([law._atoms()[0] for law in self.components]))
        return values, self.weights @ self._each(lambda law: law.pmf(values))

    def _find_knots(self) -> Array:
        return np.unique(np.concatenate([law._knots for law in self.components]))

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        chosen = rng.choice(len(self.components), size, p=self.weights)
        sample = np.empty(size)
        for index, law in enumerate(self.components):
            sample[chosen == index] = law._rvs(int(np.count_nonzero(chosen == index)), rng)
        return sample

    def _tail_index(self) -> float:
        return float(self._each(lambda law: law._tail_index()).min())

    def _moment(self, n: int) -> float:
        return float(self.weights @ self._each(lambda law: law.moment(n)))

    def _mgf_limits(self) -> tuple[float, float]:
        limits = self._each(lambda law: law._mgf_limits())
        return float(limits[:, 0].max()), float(limits[:, 1].min())

    def _cgf(self, r: float) -> float:
        return log_mean_exp(self._each(lambda law: law._cgf(r)), self.weights)

    def _tilt(self, r: float) -> Distribution:
        weights = scipy.special.softmax(
            self._each(lambda law: law._log_mgf(r)) + np.log(self.weights)
        )
        return Mixture([law.tilt(r) for law in self.components], weights)

    def _phase_type(self) -> Phases | None:
        parts = [part for law in self.components if (part := law._phase_type()) is not None]
        if len(parts) < len(self.components):
            return None
        initial = [weight * part.initial for weight, part in zip(self.weights, parts, strict=True)]
        generator = scipy.linalg.block_diag(*(part.generator for part in parts))
        return Phases(np.concatenate(initial), generator)
