"""A law that follows the data where they are plentiful, and a fitted tail where they run out."""

from typing import Any

from numpy.typing import ArrayLike

from risktheory._arguments import non_negative
from risktheory.distributions import Distribution, Empirical, Mixture, as_distribution
from risktheory.distributions._shifted import Shifted
from risktheory.tails._sample import claims_above, sorted_claims


def splice(data: ArrayLike, excess: Any, *, above: float) -> Distribution:
    r"""Return the empirical law of the claims, with a fitted tail above a threshold.

    If :math:`k` of the :math:`n` claims exceed the threshold :math:`M`, the tail beyond it is

    .. math:: P(Y > M + x) = \frac kn \, P(X > x),

    where :math:`X` has the law `excess`. The case study of Chapter 6 uses it. It is as accurate as
    `excess` is.

    Parameters
    ----------
    data : array_like
        Two or more positive claims, in any order.
    excess : Distribution or frozen scipy.stats law
        A continuous law for the amount by which a large claim exceeds :math:`M`.
    above : float
        :math:`M`, which must be less than the largest claim.

    Examples
    --------
    >>> law = rt.tails.splice([1, 2, 3, 50], rt.Pareto(shape=2, scale=10), above=10)
    >>> law.sf([2, 10, 20]), law.mean()
    (array([0.5   , 0.25  , 0.0625]), 6.5)
    """
    claims, above = sorted_claims(data, minimum=2), non_negative("above", above)
    excess = as_distribution(excess)
    if excess.support()[0] < 0 or excess._atoms()[0].size:
        raise ValueError(f"excess must be a continuous law of positive amounts, got {excess}")
    share = claims_above(claims, above, minimum=1).size / claims.size
    tail = Shifted(excess, above)
    if share == 1:
        return tail
    return Mixture([Empirical(claims[claims <= above]), tail], weights=[1 - share, share])
