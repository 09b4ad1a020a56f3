"""Frozen scipy.stats laws, given the methods of this library."""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from risktheory import _quadrature
from risktheory._arguments import Array, store, vector
from risktheory._errors import AccuracyError
from risktheory._quadrature import Function
from risktheory.distributions._base import Distribution
from risktheory.distributions._discrete import Discrete
from risktheory.distributions._families.gamma import Exponential, Gamma
from risktheory.distributions._families.heavy import LogNormal, Pareto, Weibull
from risktheory.distributions._families.normal import Normal

_MAX_DISCRETE_VALUES = 2**22

# Families that have closed forms here, as functions of scipy's shape and scale.
_OWN_FAMILIES: dict[str, Any] = {
    "expon": lambda scale: Exponential(rate=1 / scale),
    "gamma": lambda a, scale: Gamma(shape=a, rate=1 / scale),
    "erlang": lambda a, scale: Gamma(shape=a, rate=1 / scale),
    "chi2": lambda df, scale: Gamma(shape=df / 2, rate=0.5 / scale),
    "lomax": lambda c, scale: Pareto(shape=c, scale=scale),
    "lognorm": lambda s, scale: LogNormal(mu=math.log(scale), sigma=s),
    "weibull_min": lambda c, scale: Weibull(shape=c, c=scale**-c),
}


def as_distribution(law: Any) -> Distribution:
    """Return `law` as a :class:`Distribution`, converting a frozen scipy.stats law.

    Every function that takes a law does this for you. For a family that the library does not
    have, the weight of the tail is read from the density far out. A discrete law is tabulated
    until its probabilities underflow, which must happen within about four million values.

    Examples
    --------
    >>> import scipy.stats
    >>> rt.as_distribution(scipy.stats.gamma(2, scale=4))
    Gamma(shape=2.0, rate=0.25)
    >>> round(rt.as_distribution(scipy.stats.uniform(0, 10)).stop_loss(6), 10)
    0.8
    """
    if isinstance(law, Distribution):
        return law
    if not (hasattr(law, "dist") and hasattr(law, "kwds")):
        raise TypeError(
            "expected a law such as Exponential(rate=1), or a frozen scipy.stats law such as "
            f"scipy.stats.gamma(2, scale=3), got {law!r:.80}; for data, use Empirical(data)"
        )
    ends = np.asarray(law.support(), dtype=float)
    if ends.shape != (2,) or np.isnan(ends).any():
        raise ValueError(f"the parameters of {_describe(law)} must be single numbers in its domain")
    if hasattr(law.dist, "pmf"):
        return TabulatedScipy(law)
    shapes = (law.dist.shapes or "").replace(",", " ").split()
    parameters = {"loc": 0, "scale": 1}
    parameters |= dict(zip([*shapes, "loc", "scale"], law.args, strict=False)) | law.kwds
    location = parameters.pop("loc")
    if law.dist.name == "norm":
        return Normal(mu=location, sigma=parameters["scale"])
    if law.dist.name == "weibull_min" and abs(parameters["c"] * np.log(parameters["scale"])) > 690:
        return ContinuousScipy(law)  # the c of a Weibull would be out of floating-point range
    if law.dist.name in _OWN_FAMILIES and location == 0:
        return _OWN_FAMILIES[law.dist.name](**parameters)
    return ContinuousScipy(law)


def _describe(frozen: Any) -> str:
    arguments = [*map(str, frozen.args), *(f"{k}={v}" for k, v in frozen.kwds.items())]
    return f"scipy.stats.{frozen.dist.name}({', '.join(arguments)})"


def _far_out(method: Function, x: Array) -> Array:
    """Call a scipy method at extreme points, where it may warn of overflow or give NaN."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return np.asarray(method(x), dtype=float)


def _tail_weight(log_density: Function, unit: float) -> tuple[float, float]:
    """Return the tail index, and the upper limit of the mgf, from the density at unit·2^k."""
    x = unit * 2.0 ** np.arange(200)
    logs = _far_out(log_density, x)
    # A log-density taken of an underflowing density has lost its digits just before it ends.
    usable = np.isfinite(logs) & ((logs > -700) | np.isfinite(logs[-1]))
    last = int(np.argmin(np.r_[usable, False])) - 1
    if last < 2:
        return math.inf, math.inf
    earlier, later = -np.diff(logs[last - 2 : last + 1])  # the drops over the last two doublings
    if abs(later - earlier) < 1e-6 * later:  # a power
        return round(later / math.log(2) - 1, 6), 0.0
    margin = 1e-9 if last == x.size - 1 else 0.05
    if abs(later / earlier - 2) < 2 * margin:  # an exponential, perhaps times a power
        return math.inf, float(f"{(later - earlier) / x[last - 2]:.12g}")
    return math.inf, math.inf if later > 2 * earlier else 0.0


@dataclass(frozen=True, repr=False, eq=False)
class ContinuousScipy(Distribution):
    frozen: Any

    def __repr__(self) -> str:
        return _describe(self.frozen)

    @cached_property
    def _ends(self) -> tuple[float, float]:
        lower, upper = self.frozen.support()
        return float(lower), float(upper)

    def support(self) -> tuple[float, float]:
        return self._ends

    @cached_property
    def _median_and_spread(self) -> tuple[float, float]:
        first, median, third = self.frozen.ppf([0.25, 0.5, 0.75])
        return median, third - first

    def _pdf(self, x: Array) -> Array:
        return np.nan_to_num(_far_out(self.frozen.pdf, x), nan=0.0, posinf=np.inf)

    def _cdf(self, x: Array) -> Array:
        result = np.empty(x.size)
        far = x > self._tail_start
        result[far], result[~far] = 1 - self.sf(x[far]), _far_out(self.frozen.cdf, x[~far])
        return np.nan_to_num(result, nan=0.0).clip(0, 1)

    def _sf(self, x: Array) -> Array:
        def near(x: Array) -> Array:
            return np.nan_to_num(_far_out(self.frozen.sf, x), nan=1.0).clip(0, 1)

        return np.piecewise(x, [x > self._tail_start], [self._integrated_density, near])

    # Many scipy families compute the tail as 1 − cdf, which is noise below 1e-16, and some run a
    # quadrature for every point. So an unbounded law is integrated from its density, once, except
    # for its first hundredth, where the density may be infinite.

    @cached_property
    def _tail_start(self) -> float:
        return float(self.frozen.ppf(0.01)) if math.isinf(self._ends[1]) else math.inf

    @cached_property
    def _density_knots(self) -> Array:
        spread = self._median_and_spread[1]
        seeds = np.unique(self._tail_start + spread * np.r_[0, 2.0 ** np.arange(-10, 400)])
        knots = _quadrature.knots_for(lambda x: np.log(self._pdf(x)), seeds, floor=-700)
        knots = knots[: np.flatnonzero(self._pdf(knots) > 1e-300)[-1] + 1]
        return _quadrature.refine(self._pdf, knots, rtol=1e-11)

    @cached_property
    def _tail_within_knots(self) -> Function:
        knots = self._density_knots
        return _quadrature.interpolant(
            lambda x: _quadrature.tail_integrals(self._pdf, knots, x, to_infinity=False), knots
        )

    def _integrated_density(self, x: Array) -> Array:
        end = self._density_knots[-1:]
        tail = np.piecewise(x, [x < end], [self._tail_within_knots]).clip(0)
        if math.isfinite(index := self._tail_index()):
            tail += self._pdf(end) * end / index * (end / np.maximum(x, end)) ** index
        return tail

    def _ppf(self, q: Array) -> Array:
        return self.frozen.ppf(q)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self.frozen.rvs(size=size, random_state=rng)

    def _weight_of_tail(self, side: int) -> tuple[float, float]:
        if math.isfinite(self._ends[side > 0]):
            return math.inf, math.inf
        median, spread = self._median_and_spread
        return _tail_weight(lambda x: self.frozen.logpdf(median + side * x), spread)

    @cached_property
    def _left(self) -> tuple[float, float]:
        return self._weight_of_tail(-1)

    @cached_property
    def _right(self) -> tuple[float, float]:
        return self._weight_of_tail(+1)

    def _tail_index(self) -> float:
        return self._right[0]

    def _mgf_limits(self) -> tuple[float, float]:
        return -self._left[1], self._right[1]

    def _moment(self, n: int) -> float:
        return (-1) ** n * math.inf if n >= self._left[0] else super()._moment(n)


class TabulatedScipy(Discrete):
    """A discrete scipy law, tabulated until its probabilities underflow."""

    _frozen: Any
    _limits: tuple[float, float]

    def __init__(self, frozen: Any) -> None:
        lower, upper = map(float, frozen.support())
        median = float(frozen.median())
        if hasattr(frozen.dist, "xk"):  # made by rv_discrete(values=...)
            values, probabilities = frozen.dist.xk + (lower - frozen.dist.xk[0]), frozen.dist.pk
        else:
            for reach in 2 ** np.arange(6, int(math.log2(_MAX_DISCRETE_VALUES))):
                if frozen.pmf([median - reach, median + reach]).max() < 1e-300:
                    break
            else:
                raise ValueError(
                    f"{_describe(frozen)} has more than {_MAX_DISCRETE_VALUES} values that matter; "
                    "use a continuous law, or a Discrete one on a coarser grid"
                )
            values = np.arange(max(lower, median - reach), min(upper, median + reach) + 1)
            probabilities = frozen.pmf(values)
        self._store(vector("values", values), probabilities * (probabilities > 1e-300))

        def limit(side: int, end: float) -> float:
            if math.isfinite(end):
                return math.inf
            return _tail_weight(lambda x: frozen.logpmf(median + side * x), 1.0)[1]

        store(self, _frozen=frozen, _limits=(-limit(-1, lower), limit(+1, upper)))

    def __repr__(self) -> str:
        return _describe(self._frozen)

    def _mgf_limits(self) -> tuple[float, float]:
        return self._limits

    def _cgf(self, r: float) -> float:
        result = super()._cgf(r)
        last_term = r * self.values[-1] + math.log(self.probabilities[-1])
        if self.values[-1] < self._frozen.support()[1] and last_term > result - 30:
            raise AccuracyError(f"the mgf of {self} at r = {r:g} needs values that underflow")
        return result
