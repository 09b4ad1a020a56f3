"""Far out in a heavy tail, one large claim or one large count decides whether S > x."""

import math
from collections.abc import Sequence

import numpy as np

from risktheory._arguments import Array
from risktheory.aggregate._parts import Part
from risktheory.distributions import Distribution, MixedPoisson


def heavy_mixing(parts: Sequence[Part]) -> Distribution | None:
    """The law of the Poisson mean, if it is heavy-tailed. No other count can be."""
    count = parts[0].count
    return count.mixing if isinstance(count, MixedPoisson) and not count._mgf_limits()[1] else None


def far_amount(parts: Sequence[Part]) -> float:
    """An amount from which `far_tail` is worth a try, or ``inf`` for a light tail."""
    heavy_claims, mixing = any(not p.claims._mgf_limits()[1] for p in parts), heavy_mixing(parts)
    if not (heavy_claims or mixing):
        return math.inf
    far = max(part.claim_exceeded_by(1e-9 / (1 + part.expected_payments)) for part in parts)
    last_atom = max(part.positive_atoms[0].max(initial=0) for part in parts)
    of_count = mixing.ppf(1 - 1e-8) * parts[0].claims.limited_mean(far) if mixing else 0
    return max(far, 4 * last_atom, of_count)


def far_tail(parts: Sequence[Part], x: Array) -> Array:
    """Return rows for the cdf, the tail and the density."""
    mixing = heavy_mixing(parts)
    tail, density = _large_count(mixing, parts[0], x) if mixing else _large_claim(parts, x)
    return np.array([1 - tail, tail, density])


def _large_claim(parts: Sequence[Part], x: Array) -> tuple[Array, Array]:
    """One claim exceeds what the others leave of x."""
    means = [part.claims.limited_mean(x) for part in parts]
    total = sum(part.count.mean() * mean for part, mean in zip(parts, means, strict=True))
    tail, density = np.zeros(x.size), np.zeros(x.size)
    for part, mean in zip(parts, means, strict=True):
        others = total + (part.count.var() / part.count.mean() - 1) * mean
        tail += part.count.mean() * part.claims.sf(x - others)
        density += part.count.mean() * part.claims._density(x - others)
    return tail, density


def _large_count(mixing: Distribution, part: Part, x: Array) -> tuple[Array, Array]:
    """The Poisson mean exceeds the time T that claims at rate 1 need to add up to x.

    T is replaced by two points with its mean and variance. Or else one claim does it alone.
    """
    mean, square = part.claims.limited_mean(x), part.claims.moment(2)
    delay = square / mean**2 if math.isfinite(square) else 0.0
    times = x / mean + delay / 2 + np.outer([-1, 1], np.ones(x.size)) * np.sqrt(delay * x / mean)
    count = part.expected_payments / part.claims.sf(0)
    tail = mixing.sf(times).mean(axis=0) + count * part.claims.sf(x)
    density = sum(map(mixing._density, times)) / (2 * mean) + count * part.claims._density(x)
    return tail, density
