"""The present value of the claims of a Poisson process."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, partial

import numpy as np
import scipy

from risktheory._arguments import Array, non_negative, number, store, whole
from risktheory._errors import AccuracyError
from risktheory.aggregate._compound import Compound
from risktheory.aggregate._discounted_claim import discounted
from risktheory.aggregate._parts import Part, as_claims
from risktheory.aggregate._solver import Solver
from risktheory.aggregate._total import Total
from risktheory.distributions import Binomial, Distribution, Gamma, Poisson, as_distribution
from risktheory.distributions._base import mgf_minus_one

# Limits on δt, which keep the discounted amounts within the range of floating-point numbers.
_MAX_GROWTH, _MAX_DISCOUNT = 100, 560
_NEGLIGIBLE = 1e-12  # a share of an amount, or of the claims
_DISCOUNT_STEP = 80  # a long future is cut off where δt is a multiple of this


@dataclass(frozen=True)
class DiscountedCompound(Total):
    r"""The law of :math:`Z_t = \sum_{i=1}^{N_t} Y_i e^{-\delta T_i}` (Chapter 11).

    This is the present value of the claims that arrive up to time :math:`t`, at the times
    :math:`T_i` of a Poisson process. It is compound Poisson, with claims :math:`Y e^{-\delta U}`
    for a :math:`U` that is uniform on :math:`(0, t)`, and has the methods and the accuracy of
    `Compound`. Cumulants are exact, and the logarithm of the mgf is right to about 1e-9. The
    chance that nothing is paid is ``pmf(0)``. A treaty acts on each :math:`Y_i` before discounting.

    Parameters
    ----------
    claims : law
        The law of :math:`Y_i \ge 0`.
    claim_rate : float
        :math:`\lambda`, the expected number of claims per unit of time.
    force : float
        :math:`\delta`, the force of interest: :math:`\log(1 + i)` for an effective rate :math:`i`.
        Subtract the force of claims inflation; the result may be zero or negative.
    horizon : float
        :math:`t`. It may be ``inf`` if the force is positive.

    Examples
    --------
    >>> claims = rt.Exponential(rate=1)
    >>> value = rt.DiscountedCompound(claims, claim_rate=4, force=0.05, horizon=5)
    >>> round(value.mean(), 4), round(value.var(), 4), round(value.sf(25), 6)
    (17.6959, 31.4775, 0.10338)
    >>> for_ever = rt.DiscountedCompound(claims, claim_rate=4, force=0.05, horizon=float("inf"))
    >>> round(for_ever.ppf(0.99), 4), round(rt.Gamma(shape=80, rate=1).ppf(0.99), 4)
    (102.265, 102.265)
    """

    claims: Distribution
    _: KW_ONLY
    claim_rate: float
    force: float
    horizon: float

    def __post_init__(self) -> None:
        store(
            self,
            claims=as_claims(self.claims),
            claim_rate=non_negative("claim_rate", self.claim_rate),
            force=number("force", self.force),
            horizon=non_negative("horizon", self.horizon, allow_infinite=True),
        )
        if math.isinf(self.horizon) and self.force <= 0:
            raise ValueError(
                f"with force={self.force:g}, the present value of all future claims diverges: "
                "give a positive force or a finite horizon"
            )
        if (exponent := self.force * self.horizon) < -_MAX_GROWTH:
            raise ValueError(f"force * horizon must be at least {-_MAX_GROWTH}, got {exponent:g}")
        if exponent > _MAX_DISCOUNT and math.isinf(self._large_claim):
            raise ValueError(
                f"the tail of {self.claims} is too heavy for horizon={self.horizon:g}: the present "
                "value diverges if E[log Y] is infinite, and here it does or very nearly does; "
                "shorten the horizon or cap the claims"
            )

    def given_count(self, count: int) -> Distribution:
        r"""Return the law of :math:`Z_t` given :math:`N_t` = `count` (Section 11.3).

        It is that of a sum of `count` independent copies of :math:`Y e^{-\delta U}`. So
        ``Compound(Poisson(rate=λt), given_count(1))`` is :math:`Z_t` again, and offers `lattice`.

        Examples
        --------
        >>> claims = rt.Exponential(rate=1)
        >>> value = rt.DiscountedCompound(claims, claim_rate=4, force=0.05, horizon=5)
        >>> round(value.given_count(20).mean(), 4), round(value.given_count(20).var(), 4)
        (17.6959, 15.8202)
        """
        count, exponent = self._checked_count(count), self.force * self.horizon
        if exponent > _MAX_DISCOUNT:
            raise ValueError(f"force * horizon must be at most {_MAX_DISCOUNT}, got {exponent:g}")
        claim = discounted(self.claims, exponent)
        return claim if count == 1 else Compound(Binomial(n=count, p=1), claim)

    def arrival_time(self, i: int, *, count: int | None = None) -> Distribution:
        r"""Return the law of :math:`T_i`, the time of claim number `i` = 1, 2, ... (Section 11.2).

        Given :math:`N_t` = `count`, the ratio :math:`T_i/t` has the beta law with parameters `i`
        and ``count - i + 1``. With no `count`, :math:`T_i` is gamma and may exceed the horizon.

        Examples
        --------
        >>> claims = rt.Exponential(rate=1)
        >>> value = rt.DiscountedCompound(claims, claim_rate=4, force=0.05, horizon=5)
        >>> value.arrival_time(3).mean(), round(value.arrival_time(3, count=9).mean(), 9)
        (0.75, 1.5)
        """
        i = whole("i", i, minimum=1)
        if count is None:
            if not self.claim_rate:
                raise ValueError("with claim_rate=0, no claim ever arrives")
            return Gamma(shape=i, rate=self.claim_rate)
        if i > (count := self._checked_count(count)):
            raise ValueError(f"i must be at most count={count}, got {i}")
        from scipy import stats

        return as_distribution(stats.beta(i, count - i + 1, scale=self.horizon))

    def _checked_count(self, count: int) -> int:
        count = whole("count", count)
        if math.isinf(self.horizon):
            raise ValueError("a given count needs a finite horizon")
        if count and not self.claim_rate * self.horizon:
            raise ValueError(f"count must be 0 when claim_rate or horizon is, got {count}")
        return count

    def _with_claims(self, change: Callable[[Distribution], Distribution]) -> DiscountedCompound:
        return replace(self, claims=change(self.claims))

    def _cumulant(self, n: int) -> float:
        """Return λ E[Yⁿ] ∫ exp(−nδs) ds."""
        if math.isinf(self.horizon):
            annuity = 1 / (n * self.force)
        else:
            annuity = self.horizon * scipy.special.exprel(-n * self.force * self.horizon)
        return self.claim_rate * self.claims.moment(n) * annuity if self._pays else 0.0

    def _tail_index(self) -> float:
        return self.claims._tail_index() if self._pays else math.inf

    # The rest comes from a compound Poisson law. It leaves out claims that arrive so late that
    # they cannot matter, and the smaller the amount in question, the later that is.

    @cached_property
    def _large_claim(self) -> float:
        """An amount that a negligible share of claims exceeds, or inf if there is none in range."""
        knots = self.claims._knots
        return float(
            knots[self.claims.sf(knots) <= _NEGLIGIBLE * self.claims.sf(0)].min(initial=math.inf)
        )

    def _discount_needed(self, x: Array) -> Array:
        """Return a δt after which all claims together are worth a negligible share of x > 0."""
        rest = self._large_claim * (1 + self.claim_rate / self.force)
        x = x.clip(max=self._typical_claim)
        return _DISCOUNT_STEP * np.ceil((np.log(rest / _NEGLIGIBLE) - np.log(x)) / _DISCOUNT_STEP)

    @cached_property
    def _typical_claim(self) -> float:
        return Part(Poisson(rate=1), self.claims).typical_claim

    @cached_property
    def _pays(self) -> bool:
        return bool(self.claim_rate and self.horizon and self.claims.sf(0))

    @property
    def _is_long(self) -> bool:
        return self._pays and self.force * self.horizon > _DISCOUNT_STEP

    def _cut_off(self, x: Array) -> Array:
        """Return the time up to which claims are counted, for each amount x > 0."""
        if not self._is_long:
            return np.full(x.shape, self.horizon if self._pays else 0.0)
        discount = self._discount_needed(x).clip(max=_MAX_DISCOUNT)
        return np.minimum(discount / self.force, self.horizon)

    @cached_property
    def _compounds(self) -> dict[float, Compound]:
        return {}

    def _until(self, time: float) -> Compound:
        if time not in self._compounds:
            claim = discounted(self.claims, self.force * time)
            self._compounds[time] = Compound(Poisson(rate=self.claim_rate * time), claim)
        return self._compounds[time]

    def _near(self, amount: float) -> Compound:
        """Return a compound Poisson law that agrees with this one from `amount` upwards."""
        with np.errstate(divide="ignore"):
            return self._until(self._cut_off(np.array([amount])).item())

    @cached_property
    def _solver(self) -> Solver:
        return self._near(math.inf)._solver

    def _find_parts(self) -> list[Part]:
        return self._near(math.inf)._parts

    def _cgf(self, r: float) -> float:
        self._check_reach(np.array([1 / abs(r)]))
        parts = self._near(1 / abs(r))._parts
        return sum(part.count.mean() * mgf_minus_one(part.claims, r) for part in parts)

    def _tilt(self, r: float) -> Distribution:
        return self._near(1 / abs(r))._tilt(r)

    def _check_reach(self, x: Array) -> None:
        """Refuse amounts so small that even the claims past the latest cut-off matter."""
        if self.force * self.horizon > _MAX_DISCOUNT and self._is_long:
            beyond_reach = x[self._discount_needed(x) > _MAX_DISCOUNT]
            if beyond_reach.size and self._near(0).cdf(beyond_reach.max()) > 1e-10:
                raise AccuracyError(f"{beyond_reach.max():g} is too small an amount for {self}")

    def _evaluate(self, formula: Callable[[Compound, Array], Array], x: Array) -> Array:
        self._check_reach(x)
        result, times = np.empty(x.shape), self._cut_off(x)
        for time in np.unique(times).tolist():
            result[times == time] = formula(self._until(time), x[times == time])
        return result

    @property
    def _expected_payments(self) -> float:
        return self.claim_rate * self.claims.sf(0) * self.horizon

    def _cdf(self, x: Array) -> Array:
        at_zero = math.exp(-self._expected_payments)
        return np.piecewise(x, [x > 0], [partial(self._evaluate, Compound._cdf), at_zero])

    def _sf(self, x: Array) -> Array:
        at_zero = -math.expm1(-self._expected_payments)
        return np.piecewise(x, [x > 0], [partial(self._evaluate, Compound._sf), at_zero])

    def _pdf(self, x: Array) -> Array:
        above_zero = partial(self._evaluate, Compound._pdf)
        return np.piecewise(x, [x > 0], [above_zero, self._density_at_zero])

    def _density_at_zero(self, zeros: Array) -> Array:
        if math.isfinite(self.horizon):  # it comes from a single claim: λ g(0) ∫ exp(δs) ds
            exponent = self.force * self.horizon
            log_rest = max(exponent, 0) - self._expected_payments
            of_claim = self.claim_rate * self.horizon * self.claims._density(zeros)
            return np.exp(np.log(of_claim * scipy.special.exprel(-abs(exponent))) + log_rest)
        shape = self.claim_rate * self.claims.sf(0) / self.force  # the density is like x^(shape−1)
        if math.isclose(shape, 1):
            return self._evaluate(Compound._pdf, zeros + 1e-100 * self._typical_claim)
        return zeros if shape > 1 else zeros + math.inf
