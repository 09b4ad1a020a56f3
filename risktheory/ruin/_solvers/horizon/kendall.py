"""Ruin before a horizon when the claims are negative (Section 10.3), for any law of the gains.

Time is measured here by the money paid out, so that gains arrive at the rate a = λ/c. If n gains
add up to y, ruin can only come at time u + y, and by Kendall's identity

    P(ruin after exactly n gains, by time u + x) = E[w_n(Y_1 + ... + Y_n); Y_1 + ... + Y_n ≤ x],

where w_n(y) is u/(u + y) times the Poisson probability of n gains in the time u + y.

Paths whose gains are all atoms make this jump in x, and are summed exactly. For the other paths,
the gains are moved to ever finer grids until the result settles.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from risktheory._arguments import Array, Values
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory._spans import TIE, common_span
from risktheory.aggregate._parts import Part
from risktheory.aggregate._sharp import ripples
from risktheory.distributions import Discrete, Distribution, Poisson
from risktheory.distributions._rounding import lattice_masses
from risktheory.ruin._solvers.grids import extrapolate
from risktheory.ruin._solvers.horizon.lattices import MAX_POINTS
from risktheory.ruin._solvers.horizon.seal import diagonal_coefficients

_TOLERANCE = 1e-5  # on the estimated error; 1e-4 is promised
_MAX_EXACT_POINTS = 2**18
_MAX_SUMS = 2**23  # of atoms that have no common divisor
_MANY_GAINS = 200  # from here on, Fourier sums are quicker than adding one gain after another
_MAX_WORK = 10**8  # grid points times convolutions, which take some seconds


@dataclass(frozen=True)
class Kendall:
    """Ruin from capital `u` > 0: after exactly `count` gains, or after any number if it is None."""

    gains: Distribution
    rate: float
    u: float
    count: int | None = None

    def with_count_by(self, x: float) -> float:
        """Like `by`, for a given count and an x that may be infinite."""
        assert self.count is not None
        reach = (self.count + 8 * math.sqrt(self.count) + 16) / self.rate
        while reach < x:  # w_n falls from here on, so it bounds what is left out
            value = self.by(reach)
            if math.exp(self._log_weight(self.count, reach)) <= 1e-7 * value:
                return value
            reach *= 2
        return self.by(x)

    def with_any_count_by(self, x: float, ultimate: float) -> float:
        """Like `by`. If the `ultimate` value is reached at a much smaller x, that settles it."""
        shorter = 500 * self.gains.limited_mean(1 / self.rate) * (1 + self.rate * self.u / 250)
        with suppress(AccuracyError):
            while shorter <= x / 4:
                if self.by(shorter) >= ultimate * (1 - _TOLERANCE):
                    return ultimate
                shorter *= 8
        return min(self.by(x), ultimate)

    def by(self, x: float) -> float:
        """Return the probability of such a ruin by time u + x."""
        slack = TIE * (self.u + x)
        values, masses = self.gains._atoms()
        fit = (values <= x + slack) & (masses > 0)
        values, masses = values[fit], masses[fit]
        exact, listed = self._of_atoms(values, masses, x + slack)
        complete = listed == math.inf
        no_room = x <= slack + self.gains.support()[0] * (self.count or 1)
        if self.count == 0 or no_room or (complete and self.gains._only_atoms):
            return exact

        typical = self.gains.limited_mean(x) / self.gains.sf(0)
        points = math.ceil(max(64 if complete else 2**11, x * self.rate, x / typical / 2))
        logs: list[float] = []
        finer = 3  # grids that must follow this one; an error estimate needs four
        while points * 2**finer <= MAX_POINTS:
            step = x / points
            atoms = np.zeros(points + 1)
            if values.size and listed >= (self.count or 1):
                law = Discrete(values=values, probabilities=masses / masses.sum())
                atoms = masses.sum() * lattice_masses(law, step, points)
            by_total = self._on_lattice(lattice_masses(self.gains, step, points), step, finer=finer)
            by_total -= self._on_lattice(atoms, step, listed)  # `exact` has these paths already
            value = exact + by_total.sum() - by_total[-1] / 2
            if abs(value) < 1e-290:
                return 0.0
            logs.append(np.log(value))
            finer = max(3 - len(logs), 0)
            if len(logs) >= 4:
                estimate, error = extrapolate(np.array(logs[-4:]))
                if not complete:  # blurred atoms make the error erratic
                    unseen = self._unseen_stairs(x / typical, step) * by_total[-1] / value
                    error = np.max(np.r_[error, abs(np.diff(logs[-4:])) / [8, 4, 2], unseen / 8])
                    finer = sum(abs(logs[-1] - logs[-2]) / k > _TOLERANCE for k in (4, 8))
                if error <= _TOLERANCE:
                    return min(math.exp(estimate), 1.0)
            points *= 2
        raise self._too_much_work(x)

    def _unseen_stairs(self, count: float, step: float) -> float:
        """Gains that lie nearly on a lattice make stairs. Bound those too fine for the grid.

        The result is half the width of a stair, in steps. The bound is cautious, so it may use up
        most of the promised error.
        """
        periods, amplitudes, _ = ripples([Part(Poisson(rate=self.count or count), self.gains)])
        return (periods * amplitudes)[periods < 12 * step].max(initial=0) / 2 / step

    def _log_weight(self, n: int, y: Values) -> Values:
        """log w_n(y)."""
        mean = self.rate * (self.u + y)
        return (
            np.log(self.u / (self.u + y))
            + scipy.special.xlogy(n, mean)
            - mean
            - scipy.special.gammaln(n + 1)
        )

    def _of_atoms(self, values: Array, masses: Array, x: float) -> tuple[float, float]:
        """Sum over the paths that have only these gains; say up to which count that was done."""
        positive = values[values > 0]
        if span := common_span(positive, x / _MAX_EXACT_POINTS) if positive.size else 2 * x:
            steps = np.rint(values / span).astype(int)
            on_span = np.bincount(steps, masses, minlength=int(x / span) + 1)
            with suppress(AccuracyError):
                return max(float(self._on_lattice(on_span, span).sum()), 0.0), math.inf

        last = _most_gains(self.rate * (self.u + x)) if self.count is None else self.count
        sums, chances, total, work = np.zeros(1), np.ones(1), 0.0, 0
        for n in range(last + 1):
            if self.count in (None, n):
                total += chances @ np.exp(self._log_weight(n, sums))
            if n == last or not sums.size:
                break
            if (work := work + sums.size * values.size + 1000) > _MAX_SUMS:
                return total, n
            sums, chances = np.add.outer(values, sums).ravel(), np.outer(masses, chances).ravel()
            order = np.flatnonzero(sums <= x)
            order = order[np.argsort(sums[order], kind="stable")]
            starts = np.flatnonzero(np.diff(sums[order], prepend=-x) > 1e-13 * x)
            sums, chances = sums[order][starts], np.add.reduceat(chances[order], starts)
        return total, math.inf

    def _on_lattice(
        self, masses: Array, step: float, most: float = math.inf, finer: int = 0
    ) -> Array:
        """Return P(ruin at time u + j·step, after at `most` so many gains) for lattice gains.

        The masses are tilted by exp(−rj) to make such a ruin typical. Rounding errors are then
        small beside its probability, however small that is. The work must leave room for `finer`
        halvings of the step, so that a refusal comes early.
        """
        j = np.arange(masses.size)
        if self.count == 0 or not (masses > 0).any():
            return np.where((j == 0) & (not self.count), np.exp(self._log_weight(0, 0.0)), 0.0)
        if self.count is not None:
            return self._one_count(masses, self._log_weight(self.count, j * step), self.count)

        rate, u = self.rate * step, self.u / step
        r = _lundberg_tilt(masses.clip(0), rate, u)
        tilted, log_mgf = _tilted(masses, r)
        last = _most_gains(rate * math.exp(log_mgf) * (u + masses.size))
        if _MANY_GAINS < last <= most:
            try:
                at_zero = diagonal_coefficients(masses, rate, -r, 0, u, masses.size, lambda z: 1)
                return u / (u + j) * at_zero
            except AccuracyError:
                raise self._too_much_work(j[-1] * step) from None
        last = int(min(last, most))
        if last * masses.size * 2**finer > _MAX_WORK:
            raise self._too_much_work(j[-1] * step)

        length = scipy.fft.next_fast_len(2 * masses.size, real=True)
        transform, power = scipy.fft.rfft(tilted, length), (j == 0).astype(float)
        log_weight = self._log_weight(0, j * step) + r * j
        log_mean = np.log(rate * (u + j)) + log_mgf
        result = power * np.exp(log_weight[0])
        for n in range(1, last + 1):
            power = scipy.fft.irfft(scipy.fft.rfft(power, length) * transform, length)[
                : masses.size
            ]
            log_weight += log_mean - math.log(n)
            result += power * np.exp(log_weight)
        return result

    @staticmethod
    def _one_count(masses: Array, log_weights: Array, n: int) -> Array:
        """Return the weights times the n-fold convolution of the masses."""
        j = np.arange(masses.size)

        def log_bound(stretched: float) -> float:
            r = math.sinh(stretched) / j.size
            return float(n * _tilted(masses, r)[1] + (log_weights + r * j).max())

        best = scipy.optimize.minimize_scalar(log_bound, bounds=(-14, 14), options={"xatol": 1e-3})
        r = math.sinh(best.x) / j.size
        tilted, log_mgf = _tilted(masses, r)
        power = tilted
        for digit in f"{n:b}"[1:]:
            power = _convolve(power, power)
            power = _convolve(power, tilted) if digit == "1" else power
        return power * np.exp(log_weights + r * j + n * log_mgf)

    def _too_much_work(self, x: float) -> AccuracyError:
        return AccuracyError(
            f"ruin from u = {self.u:g} within {self.rate * (self.u + x):g} expected gains needs "
            "too fine a grid to reach four digits; simulate_ruin estimates it"
        )


def _most_gains(expected: float) -> int:
    """A number that a Poisson count exceeds with a probability below 1e-13."""
    return math.ceil(expected + 8 * math.sqrt(expected) + 16)


def _tilted(masses: Array, r: float) -> tuple[Array, float]:
    """Return the masses times exp(−rj), scaled to add up to 1, and the logarithm of the scale."""
    logs = np.log(abs(masses)) - r * np.arange(masses.size)
    log_scale = float(scipy.special.logsumexp(logs, b=np.sign(masses), return_sign=True)[0])
    return np.sign(masses) * np.exp(logs - log_scale), log_scale


def _convolve(first: Array, second: Array) -> Array:
    length = scipy.fft.next_fast_len(2 * first.size, real=True)
    return scipy.fft.irfft(scipy.fft.rfft(first, length) * scipy.fft.rfft(second, length), length)[
        : first.size
    ]


def _lundberg_tilt(masses: Array, rate: float, u: float) -> float:
    """The smallest r at which θ(r) ≥ 0, and the tilted drift uses up u by the end of the grid."""
    j = np.arange(masses.size)

    def past_the_best(r: float) -> float:
        tilted = masses * np.exp(-r * j)
        theta, slope = r - rate * (1 - tilted.sum()), 1 - rate * (j @ tilted)
        return min(theta / r, slope - u / (u + j.size - 0.5))

    if past_the_best(1 / j.size) >= 0:
        return 0.0
    return positive_root(past_the_best, 2 / j.size, rtol=1e-6) or 0.0
