"""Ultimate ruin in the renewal model, for any claims.

The Wiener–Hopf factorisation on a lattice gives the ladder heights, and the maximal loss is a
geometric sum of these. The lattice is made finer and longer until the answer settles.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import cache, cached_property

import numpy as np

from risktheory._arguments import Array
from risktheory._errors import AccuracyError, AccuracyWarning
from risktheory._spans import common_span
from risktheory.distributions import Degenerate, Discrete, Distribution
from risktheory.distributions._base import far_end
from risktheory.ruin._solvers.ultimate.factorisation import Factors, factorise
from risktheory.ruin._solvers.ultimate.ladder_law import Ladder, TabulatedHeight, has_mgf_at

_TOLERANCE = 4e-4  # on the change from one lattice to the next; 1e-3 is promised
_FIRST_CELLS, _MAX_CELLS = 2**11, 2**19
_SPARSE_CLAIMS = 50  # premiums per claim at which a claim covers few points of the lattice
_NOISE = 1e-10  # the FFTs' results are unreliable below this


class Unsettled(AccuracyError):
    """The factorisation fails. The message gives the cause, and the caller adds what to do."""


class WienerHopf:
    """The walk whose steps are `claims` less the `premiums` earned between two of them.

    It must drift downwards. `coefficient` is its adjustment coefficient, if it has one.
    """

    def __init__(
        self, claims: Distribution, premiums: Distribution, coefficient: float | None
    ) -> None:
        self.claims, self.premiums, self.coefficient = claims, premiums, coefficient
        self._ladders: list[Ladder] = []

    def ruin_probability(self, u: Array, first: Distribution | None = None) -> Array:
        """`first` is the law of the premiums before the first claim, if that is special."""

        def on_lattice(ladder: Ladder, side: int = 1) -> Array:
            if not ladder.blur:
                return ladder.ruin_probability(u, self.claims, first)
            # Atoms of the maximal loss are blurred, so approach u from above.
            blur = ladder.blur * np.where(u > 2 * ladder.blur, side, 1)
            near, far = (ladder.ruin_probability(u + k * blur, self.claims, first) for k in (1, 2))
            return np.where(blur > 0, np.maximum(2 * near - far, near), 2 * near - far)

        def near_a_jump(ladder: Ladder) -> bool:
            """If so, two lattices can agree and both put u on the wrong side of it."""
            if not ladder.blur:
                return False
            return bool((on_lattice(ladder, -1) > (1 + 2 * _TOLERANCE) * on_lattice(ladder)).any())

        return on_lattice(self._settle(on_lattice, needs_finest=near_a_jump))

    def rho_and_height(self) -> tuple[float, Distribution]:
        def summary(ladder: Ladder) -> Array:
            median = self.claims.ppf(1 - self.claims.sf(0) / 2)
            return np.array([ladder.rho, 1 - ladder.rho, ladder.height.limited_mean(median)])

        ladder = self._settle(summary)
        if not ladder.rho:
            raise ValueError(
                "no claim can exceed the premiums since the last, so no low is ever set"
            )
        return ladder.rho, ladder.height

    def _settle(
        self,
        answer: Callable[[Ladder], Array],
        needs_finest: Callable[[Ladder], bool] = lambda _: False,
    ) -> Ladder:
        """Return the first ladder that agrees with the one before; the last if `needs_finest`."""
        if self._exact:
            return self._exact
        answer_at = cache(lambda level: answer(self._ladders[level]))
        settled = None
        for level, (step, size) in enumerate(self._lattices()):
            if level == len(self._ladders):
                # If the claims are totals, blur in their atoms is finer than this lattice.
                with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
                    self._ladders.append(self._approximate(step, size))
            if not (level and self._ladders[level].trusted):
                continue
            try:
                previous, current = answer_at(level - 1), answer_at(level)
                agree = (abs(current - previous) <= _TOLERANCE * current + 1e-250).all()
                settled = self._ladders[level] if agree else None
                if settled and not needs_finest(settled):
                    break
            except AccuracyError:  # the atoms have become too sharp for Compound's grids
                break
        if settled:
            return settled
        cause = (
            f"the Wiener–Hopf factorisation does not reach three digits on {_MAX_CELLS:,} points"
        )
        if (ratio := self.premiums.mean() / self.claims.mean()) > _SPARSE_CLAIMS:
            cause += (
                f", as the premiums between two claims are {ratio:.0f} times a claim, and one "
                "lattice must hold both"
            )
        raise Unsettled(cause)

    def _lattices(self) -> Iterator[tuple[float, int]]:
        """Yield steps and sizes. A lattice grows longer too, until it holds claims and premiums."""
        claims, premiums = self.claims, self.premiums
        length = np.clip(premiums.ppf(1 - 1e-6), 8 * premiums.mean(), 64 * premiums.mean())
        detail = min(claims.mean() / claims.sf(0), claims.support()[1] - premiums.support()[0])
        cells = max(_FIRST_CELLS, 2 ** math.ceil(math.log2(16 * length / detail)))
        largest = max(claims.support()[1], premiums.support()[1])  # no step of the walk is longer
        while cells <= _MAX_CELLS:
            yield length / cells, int(min(cells, cells * largest / length + 16)) + 1
            cells *= 4
            if claims.stop_loss(length) + premiums.stop_loss(length) > 1e-9 * claims.mean():
                length *= 2

    @property
    def _atoms(self) -> tuple[Array, Array]:
        """The values of the claims, and of the premiums, that have positive probability."""
        return self.claims._atoms()[0], self.premiums._atoms()[0]

    @cached_property
    def _exact(self) -> Ladder | None:
        """The ladder of a walk that never rises, or that lives on a lattice."""
        if self.claims.support()[1] <= self.premiums.support()[0]:
            return Ladder(0.0, Degenerate(value=0))
        laws = self.claims, self.premiums
        if not all(law._only_atoms for law in laws):
            return None
        reach, values = max(far_end(law) for law in laws), np.union1d(*self._atoms)
        if not (span := common_span(values[values > 0], smallest=reach / 2**16)):
            return None
        size = 2 ** math.ceil(math.log2(reach / span + 1)) + 1
        odds, visits = self._factorise(span, size, tolerance=1e-12)
        # The far tail drowns in the FFTs' noise, yet it decides the rate at which ψ falls.
        tail = np.trim_zeros(self.claims.sf(span * (np.arange(size) + 0.5)), "b")
        for j in np.flatnonzero(odds < 1e-5 * odds[0]):
            odds[j] = tail[j:] @ visits[: tail[j:].size]
        masses = -np.diff(np.r_[odds, 0]).clip(max=0)
        height = Discrete(values=span * np.arange(1, size + 1), probabilities=masses / masses.sum())
        ladder = self._ladder(odds[0], height, blur=0.0)
        return ladder if ladder.trusted else None

    def _approximate(self, step: float, size: int) -> Ladder:
        lattice = self._factorise(step, size, tolerance=1e-8)
        reliable = max(int(np.sum(lattice.odds > _NOISE * max(lattice.odds[0], 1))), 2)
        near, odds = step * (np.arange(reliable) + 0.5), lattice.odds[:reliable]
        at_zero = odds[0] * math.sqrt(min(odds[0] / odds[1], 4))
        far = near[-1] * np.r_[1.01 ** np.arange(1, 700), 1.3 ** np.arange(27, 900)]
        far = far[far < far_end(self.claims)]
        odds = np.r_[at_zero, odds, self._far_odds(lattice, step, far)]
        height = TabulatedHeight(self.claims, np.r_[0, near, far], odds / at_zero, step * size)

        of_claims, of_premiums = self._atoms
        has_atoms = of_claims.max(initial=0) > of_premiums.min(initial=math.inf)
        return self._ladder(at_zero, height, blur=6 * step * has_atoms)

    def _factorise(self, step: float, size: int, tolerance: float) -> Factors:
        try:
            return factorise(self.claims, self.premiums, self.coefficient, step, size, tolerance)
        except AccuracyError as error:
            raise Unsettled(str(error)) from None

    def _far_odds(self, lattice: Factors, step: float, x: Array) -> Array:
        """Sum over the visits directly, with two points for each group of lattice points."""
        size, visits = lattice.visits.size, lattice.visits
        starts = np.unique(np.r_[0, np.geomspace(1, size - 1, 200).astype(int)])
        mass, first, second = (
            np.add.reduceat(visits * np.arange(size) ** k, starts) for k in range(3)
        )
        mean, square = first[mass > 0] / mass[mass > 0], second[mass > 0] / mass[mass > 0]
        spread = np.sqrt((square - mean**2).clip(0))
        tails = sum(self.claims.sf(x[:, None] + step * (mean + k * spread)) for k in (-1, 1)) / 2
        profit = self.premiums.mean() - self.claims.mean()
        return tails @ mass[mass > 0] + self.claims.stop_loss(x + step * size) / profit

    def _ladder(self, odds: float, height: Distribution, blur: float) -> Ladder:
        if not odds > 10 * _NOISE:
            raise Unsettled("ruin is too unlikely for the Wiener–Hopf factorisation")
        r = self.coefficient
        if not (r and has_mgf_at(height, r)):
            return Ladder(odds / (1 + odds), height, blur)
        # Lemma 5.4 gives the same odds, and makes ψ fall at exactly the rate R.
        exact_odds = 1 / math.expm1(height._log_mgf(r))
        trusted = abs(exact_odds / odds - 1) < 5 * _TOLERANCE
        return Ladder(exact_odds / (1 + exact_odds), height, blur, trusted)
