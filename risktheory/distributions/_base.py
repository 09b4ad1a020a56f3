"""The methods that every law offers."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Seed,
    Values,
    each,
    elementwise,
    generator,
    number,
    require,
    whole,
)
from risktheory._errors import AccuracyError, InfiniteMomentError
from risktheory.distributions import _from_tail
from risktheory.distributions._cumulants import chain_rule, log_derivatives
from risktheory.distributions._phases import Phases

_Formula = Callable[[Array], Values] | float
_MAX_SAMPLE_SIZE = 10**8
_MAX_ORDER = 100  # of a moment or cumulant; not much later, factorials overflow


class Distribution(ABC):
    """The law of a random amount :math:`Y`, with distribution function :math:`G`.

    Laws are immutable. A scalar argument gives a float, and an array gives an array of its
    shape. Closed forms are used where they exist; other values are integrals of the tail
    :math:`1 - G`, with a relative error of about 1e-9 or less.
    """

    # A subclass gives its support, density, cdf and tail, and says how heavy the tail is. The
    # other private methods have numerical defaults, which it replaces where it has a formula.

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """Return the ends of the smallest interval that contains :math:`Y`."""

    def pdf(self, x: ArrayLike) -> Values:
        """Return the density at `x`. For a law with atoms, it is that of the continuous part."""
        return elementwise(self._density, x=x)

    def pmf(self, x: ArrayLike) -> Values:
        """Return :math:`P(Y = x)`, which is zero except at atoms."""
        values, probabilities = self._atoms()

        def look_up(x: Array) -> Array:
            index = np.searchsorted(values, x)
            return np.where(np.r_[values, np.nan][index] == x, np.r_[probabilities, 0][index], 0.0)

        return elementwise(look_up, x=x)

    def cdf(self, x: ArrayLike) -> Values:
        r"""Return :math:`G(x) = P(Y \le x)`."""
        return elementwise(lambda x: self._by_region(x, 0.0, self._cdf, 1.0), x=x)

    def sf(self, x: ArrayLike) -> Values:
        """Return the tail :math:`P(Y > x)`, which stays accurate where ``1 - cdf(x)`` is 0."""
        return elementwise(lambda x: self._by_region(x, 1.0, self._sf, 0.0), x=x)

    def ppf(self, q: ArrayLike) -> Values:
        r"""Return the quantile: the smallest :math:`x` with :math:`G(x) \ge q`."""
        lower, upper = self.support()

        def quantiles(q: Array) -> Array:
            require("q", q, (q >= 0) & (q <= 1), "lie between 0 and 1")
            return np.piecewise(q, [q == 0, q == 1], [lower, upper, self._ppf])

        return elementwise(quantiles, q=q)

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Values:
        """Draw a sample. `rng` is a seed or a ``numpy.random.Generator``."""
        lengths = np.atleast_1d([] if size is None else size)
        shape = tuple(whole("size", length) for length in lengths)
        if math.prod(shape) > _MAX_SAMPLE_SIZE:
            raise ValueError(f"size must be at most {_MAX_SAMPLE_SIZE:,}: draw in batches")
        with np.errstate(over="ignore"):
            sample = self._rvs(math.prod(shape), generator(rng))
        return sample.reshape(shape) if shape else sample.item()

    def moment(self, n: int) -> float:
        """Return the raw moment :math:`E[Y^n]` for a whole number `n`; ``inf`` if it diverges."""
        n = whole("n", n)
        if n >= self._tail_index():
            return math.inf
        return _of_order(self._moment, n) if n else 1.0

    def mean(self) -> float:
        """Return :math:`E[Y]`."""
        return self._mean

    def var(self) -> float:
        """Return the variance."""
        return math.inf if math.isinf(self.moment(2)) else self._central_moment(2)

    def std(self) -> float:
        """Return the standard deviation."""
        return math.sqrt(self.var())

    def skewness(self) -> float:
        """Return the third central moment divided by the cube of the standard deviation."""
        variance, third = self.var(), self.moment(3)
        if math.isinf(variance):
            raise InfiniteMomentError(f"skewness needs a finite variance, which {self} lacks")
        if variance == 0:
            raise ValueError(f"skewness needs a positive variance, but {self} is constant")
        return third if math.isinf(third) else self._central_moment(3) / variance**1.5

    def cumulant(self, n: int) -> float:
        """Return the `n`-th derivative of the log of the mgf at 0; ``inf`` if that moment diverges.

        The first three are the mean, the variance and the third central moment.
        """
        n = whole("n", n, minimum=1)
        if n >= self._tail_index():
            return math.inf
        return self.mean() if n == 1 else _of_order(self._cumulant, n)

    def mgf(self, r: ArrayLike) -> Values:
        """Return the moment generating function :math:`E[e^{rY}]`; ``inf`` where it diverges."""
        return each(lambda r: np.exp(self._log_mgf(number("r", r))), r=r)

    def limited_mean(self, m: ArrayLike) -> Values:
        r"""Return :math:`E[\min(Y, m)]`, the mean cost of a claim capped at `m`."""
        return elementwise(
            lambda m: self._by_region(m, lambda m: m, self._limited_mean, lambda _: self.mean()),
            m=m,
        )

    def stop_loss(self, d: ArrayLike) -> Values:
        """Return :math:`E[(Y - d)^+]`, the mean cost of a claim above the deductible `d`."""
        if self._tail_index() <= 1:
            return elementwise(lambda d: np.where(d < np.inf, np.inf, 0.0), d=d)
        return elementwise(
            lambda d: self._by_region(d, lambda d: self.mean() - d, self._stop_loss, 0.0), d=d
        )

    def mean_excess(self, d: ArrayLike) -> Values:
        r"""Return :math:`E[Y - d \mid Y > d]`."""
        return elementwise(self._mean_excess, d=d)

    def tilt(self, r: float) -> Distribution:
        """Return the exponentially tilted (Esscher) law :math:`e^{rx} dG(x) / M_Y(r)`.

        Its mean is :math:`M_Y'(r) / M_Y(r)`, which gives the derivative of the mgf.
        """
        r = number("r", r)
        if math.isinf(self._log_mgf(r)):
            raise InfiniteMomentError(f"cannot tilt {self} by r = {r:g}: its mgf is infinite there")
        return self._tilt(r) if r else self

    def integrated_tail(self) -> Distribution:
        """Return the law with density :math:`(1 - G(x)) / E[Y]`, that of a ladder height."""
        if self.support()[0] < 0 or self.support()[1] == 0:
            raise ValueError(f"an integrated tail needs positive amounts, but the law is {self}")
        if math.isinf(self.mean()):
            raise InfiniteMomentError(f"an integrated tail needs a finite mean, which {self} lacks")
        return self._integrated_tail()

    # Formulas. Those that take an array see only points of the support, except `_mean_excess`.

    @abstractmethod
    def _pdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _sf(self, x: Array) -> Array: ...

    @abstractmethod
    def _mgf_limits(self) -> tuple[float, float]:
        """The open interval on which the mgf is finite. A heavy tail has upper limit 0."""

    def _tail_index(self) -> float:
        """Moments of this order and above are infinite."""
        return math.inf

    def _atoms(self) -> tuple[Array, Array]:
        """The values that have positive probability, in order, and their probabilities."""
        return np.empty(0), np.empty(0)

    def _phase_type(self) -> Phases | None:
        """The Markov chain whose lifetime has this law, if there is one."""
        return None

    def _ppf(self, q: Array) -> Array:
        return _from_tail.quantiles(self, q)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self.ppf(rng.random(size))

    def _moment(self, n: int) -> float:
        return _from_tail.moment(self, n, about=0.0)

    def _central_moment(self, n: int) -> float:
        mean = self.mean()
        if mean**2 > 0.99 * self.moment(2):  # the raw moments would cancel
            return _from_tail.moment(self, n, about=mean)
        return sum(math.comb(n, k) * self.moment(k) * (-mean) ** (n - k) for k in range(n + 1))

    def _cumulant(self, n: int) -> float:
        central = [0.0, *(self._central_moment(k) for k in range(2, n + 1))]
        return chain_rule(log_derivatives(n), central)

    def _cgf(self, r: float) -> float:
        """The logarithm of the mgf, with full relative accuracy near r = 0."""
        return _from_tail.log_mgf(self, r)

    def _limited_mean(self, m: Array) -> Array:
        return _from_tail.limited_mean(self, m)

    def _stop_loss(self, d: Array) -> Array:
        return _from_tail.stop_loss(self, d)

    def _mean_excess(self, d: Array) -> Array:
        tail = self.sf(d)
        require("d", d, tail > 1e-270, "be exceeded with a probability above 1e-270")
        return self.stop_loss(d) / tail

    def _tilt(self, r: float) -> Distribution:
        from risktheory.distributions._reweighted import Tilted

        return Tilted(self, r)

    def _integrated_tail(self) -> Distribution:
        from risktheory.distributions._reweighted import IntegratedTail

        return IntegratedTail(self)

    def _find_knots(self) -> Array:
        return _from_tail.knots(self)

    # Helpers.

    @cached_property
    def _mean(self) -> float:
        return self.moment(1)

    @cached_property
    def _knots(self) -> Array:
        """Points, atoms among them, between which the tail is smooth enough to integrate."""
        with np.errstate(all="ignore"):
            return self._find_knots()

    @cached_property
    def _only_atoms(self) -> bool:
        values, probabilities = self._atoms()
        return bool(probabilities.sum() > 1 - 1e-14) and self.sf(values[-1]) < 1e-250

    def _log_mgf(self, r: float) -> float:
        lower, upper = self._mgf_limits()
        if r == 0:
            return 0.0
        with np.errstate(all="ignore"):
            return float(self._cgf(r)) if lower < r < upper else math.inf

    def _density(self, x: Array) -> Array:
        """The density of the continuous part, anywhere on the line."""
        lower, upper = self.support()
        return np.piecewise(x, [(lower <= x) & (x <= upper) & np.isfinite(x)], [self._pdf, 0.0])

    def _moment_from_cumulants(self, n: int, *, central: bool = False) -> float:
        first = 0.0 if central else self._cumulant(1)
        return chain_rule([1.0] * n, [first, *(self._cumulant(k) for k in range(2, n + 1))])

    def _by_region(
        self, x: Array, below: _Formula, inside: Callable[[Array], Array], above: _Formula
    ) -> Array:
        """Apply the formula for the part of the line that each x is in."""
        lower, upper = self.support()
        is_below, is_above = (x < lower) | (x == -np.inf), x >= upper
        if not (is_below.any() or is_above.any()):
            return inside(x)
        return np.piecewise(x, [is_below, is_above], [below, above, inside])


def is_heavy_tailed(law: Distribution) -> bool:
    """Say whether the mgf of `law` is infinite for every r > 0."""
    return law._mgf_limits()[1] == 0


def mgf_minus_one(law: Distribution, r: float) -> float:
    """Return M(r) − 1, which keeps its digits near r = 0 where ``mgf(r) - 1`` does not."""
    return np.expm1(law._log_mgf(r))


def far_end(law: Distribution) -> float:
    """Return the largest value of `law`, or else an amount at which its tail nearly underflows."""
    return law._knots[-1]


def _of_order(formula: Callable[[int], float], n: int) -> float:
    """Return a moment or cumulant that is known to exist."""
    if n > _MAX_ORDER:
        raise ValueError(f"n must be at most {_MAX_ORDER}, got {n}")
    with np.errstate(all="ignore"), suppress(OverflowError, ZeroDivisionError):
        if not math.isnan(value := float(formula(n))):
            return value
    raise AccuracyError(f"a moment of order {n} is out of floating-point range: change the unit")
