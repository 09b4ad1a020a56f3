"""Compound laws with claims rounded to a lattice: Panjer's recursion and the FFT (Section 1.8)."""

from __future__ import annotations

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from risktheory._arguments import Array, Values, elementwise, store
from risktheory._errors import AccuracyError
from risktheory._spans import on_lattice
from risktheory.aggregate._atoms import SAME_AMOUNT
from risktheory.aggregate._parts import Part
from risktheory.distributions import ClaimCount, Discrete, Distribution
from risktheory.distributions._base import far_end

MAX_POINTS = 2**22
_MAX_PANJER_PRODUCTS = 2**36
_PANJER_BLOCK = 1024  # so many points fit in the processor's fastest cache
_NOISE = 1e-11  # a missing probability below this cannot be told from rounding error
_IGNORED_BY_TAILS, _IGNORED_BY_MOMENTS = 1e-9, 1e-6  # the most that may lie past the grid

# A rounded claim exceeds j steps if the claim exceeds j + offset steps, by more than the nudge.
_OFFSET_AND_NUDGE = {"down": (1, -SAME_AMOUNT), "nearest": (0.5, 0), "up": (0, SAME_AMOUNT)}


def compound_on_lattice(
    total: Distribution, part: Part, step: float, size: int | None, method: str, rounding: str
) -> Lattice:
    """Return the lattice law of `total`, the sum of the claims in `part`."""
    if method not in ("fft", "panjer"):
        raise ValueError(f'method must be "fft" or "panjer", got {method!r}')
    if rounding not in ("nearest", "down", "up"):
        raise ValueError(f'rounding must be "nearest", "down" or "up", got {rounding!r}')
    offset, nudge = _OFFSET_AND_NUDGE[rounding]
    limit = MAX_POINTS
    if method == "panjer":  # each point costs a sum over the points that one claim can reach
        reach = min(far_end(part.claims) / step + 2, math.sqrt(_MAX_PANJER_PRODUCTS))
        limit = min(limit, int(_MAX_PANJER_PRODUCTS / reach))
    size = size or _size_to_cover(total, part, step, 1 - offset, limit)
    if size > limit:
        raise ValueError(
            f"a grid of {size:,} points is past the limit of {limit:,} for {method}: choose a "
            "larger step or a smaller size, or call cdf, sf or ppf on the Compound itself"
        )
    tail = part.claims.sf(np.arange(offset, size + offset, dtype=float) * (step * (1 + nudge)))
    with np.errstate(all="ignore"):
        masses = (by_fft if method == "fft" else by_panjer)(part.count, tail)
    del tail  # for the law's own arrays to take its memory
    return Lattice(step, masses)


def _size_to_cover(
    total: Distribution, part: Part, step: float, most_added: float, limit: int
) -> int:
    """Rounding adds at most `most_added` steps to each claim, and none if they are on the grid."""
    claims = part.claims
    if claims._only_atoms and on_lattice(claims._atoms()[0], step).all():
        most_added = 0
    paid = part.count.thin(claims.sf(0))
    for left_out in (_IGNORED_BY_TAILS, _IGNORED_BY_MOMENTS):
        level = 1 - left_out / 2
        size = int(total.ppf(level) / step + most_added * paid.ppf(level)) + 2
        if size <= limit:
            break
    return size


def by_fft(count: ClaimCount, tail: Array) -> Array:
    """Return P(S = j), given P(Y > j), as the coefficients of P_N(E[z^Y]).

    The FFT adds the mass at j + period to that at j. Evaluating on a circle of radius below 1
    shrinks what wraps round in this way: by exp(−11) if little lies past the grid, and otherwise
    by exp(−30), however short the grid is.
    """
    damping = np.exp(-7.5 / tail.size * np.arange(tail.size))
    for padding in (1.5, 4):
        period = 2 * scipy.fft.next_fast_len(math.ceil(padding * tail.size / 2), real=True)
        # Taking fresh memory costs as much as the arithmetic, so few arrays are alive at once.
        values = np.zeros(period)
        np.multiply(damping, tail, out=values[: tail.size])
        values = scipy.fft.rfft(values)
        values *= _circle_minus_one(-7.5 / tail.size, period)  # E[z^Y] − 1
        np.exp(count._log_pgf(values), out=values)  # E[z^S]
        values = scipy.fft.irfft(values, period, overwrite_x=True)
        masses = values[: tail.size] / damping
        if masses.sum() > 1 - 3e-7:
            break
    return _without_noisy_end(masses)


def _without_noisy_end(masses: Array) -> Array:
    """Clear the far end where only rounding noise is left, since moments would magnify it."""
    if masses[masses.size // 2 :].min() < 0:
        tail = np.cumsum(masses[::-1])[::-1]
        end = np.flatnonzero(abs(tail) > _NOISE / 10).max(initial=0) + 1
        masses[end:][np.logical_or.accumulate(masses[end:] < 0)] = 0
    return masses


def _circle_minus_one(log_radius: float, period: int) -> NDArray[np.complex128]:
    """Return z − 1 at the FFT's points, accurately near z = 1 and sooner than a complex expm1."""
    count, angle = period // 2 + 1, -2j * np.pi / period
    width = math.isqrt(count) + 1  # each z is one of a few coarse turns times a few fine ones
    coarse = np.expm1(angle * np.arange(0, count, width))[:, None]
    fine = np.expm1(log_radius + angle * np.arange(width))
    result = (1 + coarse) * fine
    result += coarse
    return result.ravel()[:count]


def by_panjer(count: ClaimCount, tail: Array) -> Array:
    """Return g(r) = P(S = r) from g(r) = Σ (a + b·i/r) f(i) g(r − i) / (1 − a·f(0))."""
    if (parameters := count._panjer_class()) is None:
        raise ValueError(
            "Panjer's recursion needs a binomial, Poisson or negative binomial count, got "
            f'{count}: use method="fft"'
        )
    a, b, c = parameters
    f = np.trim_zeros(-np.diff(tail), "b")[::-1].copy()  # ..., f(2), f(1)
    with_a, with_b = np.array([a * f, b * f * np.arange(f.size, 0, -1)]) / (c - a + a * tail[0])

    # g(0) underflows from about 740 expected claims on, so g is kept as a multiple of exp(scale).
    g = np.r_[1.0, np.zeros(tail.size - 1)]
    log_scale = count._log_pgf(-tail[:1])[0]
    sum_a, sum_b = sums = np.zeros((2, tail.size))  # the terms from finished blocks of g
    for start in range(0, tail.size, _PANJER_BLOCK):
        stop = min(start + _PANJER_BLOCK, tail.size)
        for r in range(max(start, 1), stop):
            recent = g[max(r - f.size, start) : r]
            first = f.size - recent.size
            g[r] = (sum_b[r] + with_b[first:].dot(recent)) / r
            if a:
                g[r] += sum_a[r] + with_a[first:].dot(recent)
            if g[r] > 1e200:
                log_scale += math.log(g[r])
                sums /= g[r]
                g[: r + 1] /= g[r]
        for later, weights in ((sum_a[stop:], with_a), (sum_b[stop:], with_b)):
            if later.size and weights.any():
                terms = np.convolve(g[start:stop], weights[::-1][: tail.size - start])
                terms = terms[_PANJER_BLOCK - 1 :][: later.size]
                later[: terms.size] += terms
    g *= np.exp(log_scale)
    if a < 0 and not abs(g - by_fft(count, tail)).max() < _NOISE:
        raise AccuracyError(
            f"Panjer's recursion breaks down for {count} with these claims, as terms of both signs "
            'cancel: use method="fft"'
        )
    return g


class Lattice(Discrete):
    """A discrete law on 0, `step`, 2·`step`, ..., as `Compound.lattice` returns it.

    Whatever probability lies past the grid is held by one further point. If that exceeds 1e-9,
    asking for a probability or quantile out there raises `AccuracyError`. If it exceeds 1e-6, so
    does asking for a moment. Other quantities treat the law as bounded, so for a premium that
    weighs the far tail, use the `Compound` itself.
    """

    step: float
    """The distance between grid points."""

    size: int
    """The number of grid points."""

    beyond: float
    """The probability past the last of them."""

    def __init__(self, step: float, masses: Array) -> None:
        beyond = float(1 - masses.sum())
        store(self, step=step, size=masses.size, beyond=beyond if beyond > _NOISE else 0.0)
        per_unit, values = round(1 / step), np.arange(masses.size + 1.0)
        if per_unit and 1 / per_unit == step:
            values /= per_unit  # 3 / 10 is the float 0.3, which 3 * 0.1 is not
        else:
            values *= step
        self._store(values, np.append(masses, self.beyond))

    def __repr__(self) -> str:
        return f"Lattice(step={self.step:g}, size={self.size}, beyond={self.beyond:.2g})"

    def _on_value(self, x: Array) -> Array:
        """Move each x that is one of the values but for rounding onto that value."""
        value = self.values[self._index(x * (1 + SAME_AMOUNT))]
        return np.where(abs(value - x) <= 2 * SAME_AMOUNT * value, value, x)

    def _on_grid(self, x: Values) -> Values:
        """Pass x on, unless the answer there depends on what lies past the grid."""
        past = np.isfinite(x) & (x * (1 + SAME_AMOUNT) >= self.size * self.step)
        if self.beyond > _IGNORED_BY_TAILS and np.any(past):
            raise self._too_short()
        return x

    def _too_short(self) -> AccuracyError:
        return AccuracyError(
            f"the grid ends at {(self.size - 1) * self.step:g}, and the total exceeds that with "
            f"probability {self.beyond:.3g}: choose a larger size or step"
        )

    def pmf(self, x: ArrayLike) -> Values:
        exactly_at = super().pmf
        return elementwise(lambda x: exactly_at(self._on_value(self._on_grid(x))), x=x)

    def _by_region(self, x: Array, *formulas: Values) -> Array:
        return super()._by_region(self._on_value(self._on_grid(x)), *formulas)

    def ppf(self, q: ArrayLike) -> Values:
        return self._on_grid(super().ppf(q))

    def _require_whole_law(self) -> None:
        if self.beyond > _IGNORED_BY_MOMENTS:
            raise self._too_short()

    def _moment(self, n: int) -> float:
        self._require_whole_law()
        return super()._moment(n)

    def _cgf(self, r: float) -> float:
        self._require_whole_law()
        log_mgf = super()._cgf(r)
        if r * self.values[-1] - log_mgf > math.log(_IGNORED_BY_MOMENTS / max(self.beyond, 1e-14)):
            raise AccuracyError(
                f"the mgf at {r:g} depends on the far end of the grid: use the Compound's own"
            )
        return log_mgf

    def _stop_loss(self, d: Array) -> Array:
        self._require_whole_law()
        return super()._stop_loss(d)
