"""How far the sample mean of heavy-tailed claims usually falls short."""

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, elementwise, require
from risktheory._errors import InfiniteMomentError


def mean_bias(shape: ArrayLike, *, n: ArrayLike, p: ArrayLike) -> Values:
    r"""Return the relative bias of a Pareto sample mean, given that no claim is exceptional.

    Of all samples of :math:`n` claims, keep the share :math:`p` with the smallest maximum. On
    average their mean is off by (Section 6.1)

    .. math:: -\alpha \, \frac{q^{1 - 1/\alpha} - q}{1 - q}, \qquad q = 1 - p^{1/n},

    times the true mean, whatever the scale. The formula is exact.

    Parameters
    ----------
    shape : array_like
        The Pareto shape :math:`\alpha > 1`.
    n : array_like
        The sample size.
    p : array_like
        The share of samples kept, in (0, 1].

    Examples
    --------
    >>> round(rt.tails.mean_bias(1.25, n=1000, p=0.99), 3)
    -0.125
    """

    def bias(shape: Array, n: Array, p: Array) -> Array:
        if (shape <= 1).any():
            raise InfiniteMomentError(f"shape must exceed 1 for a finite mean, got {shape.min():g}")
        require("shape", shape, np.isfinite(shape), "be finite")
        require("n", n, (n >= 1) & (n % 1 == 0), "be a whole number of at least 1")
        require("p", p, (p > 0) & (p <= 1), "lie in (0, 1]")
        kept = p ** (1 / n)  # 1 − q
        log_q = np.where(kept < 0.5, np.log1p(-kept), np.log(-np.expm1(np.log(p) / n)))
        return shape * np.exp(log_q * (1 - 1 / shape)) * np.expm1(log_q / shape) / kept + 0.0

    return elementwise(bias, shape=shape, n=n, p=p)
