"""The Poisson probability and the incomplete gamma functions, right for huge shapes too.

From 4.5 standard deviations below a large shape, scipy cuts its series short: at a shape of 1e7,
``scipy.special.gammainc`` is 3% too small there.
"""

import numpy as np
import scipy

from risktheory._arguments import Values

LARGE_SHAPE = 1e5
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(20)


def poisson_term(k: Values, mean: Values) -> Values:
    """Return mean^k exp(−mean) / Γ(k + 1), for any real k > −1."""
    plain = np.exp(scipy.special.xlogy(k, mean) - mean - scipy.special.gammaln(k + 1))
    if not np.any(k > LARGE_SHAPE):
        return plain
    gap = (mean - k) / k  # with Stirling's formula, the large terms cancel on paper
    stirling = np.exp(k * (np.log1p(gap) - gap) - 1 / (12 * k)) / np.sqrt(2 * np.pi * k)
    return np.where(k > LARGE_SHAPE, stirling, plain)


def gammainc(shape: Values, x: Values) -> Values:
    """Return P(G ≤ x), where G has the gamma law with this shape and rate 1."""
    result = scipy.special.gammainc(shape, x)
    if not np.any(shape > LARGE_SHAPE):
        return result
    result, (shape, x) = np.array(result), np.broadcast_arrays(shape, x)
    far = _far_below(shape, x) & (result > 0)
    shape, x = shape[far], x[far]
    # Integrate the density at x·exp(−s) over s > 0. It falls nearly as exp(−(shape − x)s).
    integral = sum(
        weight * np.exp(-x * (np.expm1(-node / (shape - x)) + node / (shape - x)))
        for node, weight in zip(_NODES, _WEIGHTS, strict=True)
    )
    result[far] = poisson_term(shape, x) * shape / (shape - x) * integral
    return result[()]


def gammaincc(shape: Values, x: Values) -> Values:
    """Return P(G > x)."""
    if np.ndim(shape) == 0 and np.ndim(x) and shape < 1:
        # Near 0 the subtraction is up to 50 times as fast, and it may lose two digits.
        near_zero = x < min(1, scipy.special.gammainccinv(shape, 0.01))
        formulas = [
            lambda x: 1 - scipy.special.gammainc(shape, x),
            lambda x: scipy.special.gammaincc(shape, x),
        ]
        return np.piecewise(x, [near_zero], formulas)
    result = scipy.special.gammaincc(shape, x)
    if not np.any(shape > LARGE_SHAPE):
        return result
    return np.where(_far_below(shape, x), 1 - gammainc(shape, x), result)[()]


def _far_below(shape: Values, x: Values) -> Values:
    return (shape > LARGE_SHAPE) & (x < shape - 4 * np.sqrt(shape))
