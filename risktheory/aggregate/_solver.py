"""The cdf, tail and density of a total at any point, each on a grid that is fine enough there."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property

import numpy as np

from risktheory._arguments import Array
from risktheory._errors import AccuracyError, AccuracyWarning
from risktheory._spans import common_span
from risktheory.aggregate._atoms import SAME_AMOUNT, AtomList
from risktheory.aggregate._far_tail import far_amount, far_tail, heavy_mixing
from risktheory.aggregate._inversion import Estimate, Inversion, OnLattice, Smoothed
from risktheory.aggregate._parts import Part, log_transform
from risktheory.aggregate._sharp import ShiftedClaim, ripples, shifted_claims
from risktheory.aggregate._stretch import Stretch

CDF, SF, PDF = range(3)  # the rows of a result

# Grid sizes, each with the estimated relative error that it must reach, or else the next is tried.
_GRIDS = {2**10: 1e-8, 2**12: 1e-8, 2**14: 1e-7, 2**16: 1e-6, 2**18: 1e-5, 2**20: 1e-4}
_FIRST_SHARP_GRID = 2**12  # on coarser grids, atoms and kinks are not worth taking out
_PROMISED_WITH_BLUR = 5e-7  # the smallest tail that is checked, if not all atoms can be listed
_ABSOLUTE_ERROR = 1e-10  # always accepted from the finest grid
_LOG_UNDERFLOW, _LOG_ROUNDING = -620, -40
_MAX_STORED_BYTES = 2**27


_blur_accepted_from: ContextVar[int | None] = ContextVar("blur_accepted_from", default=None)


@contextmanager
def accepting_blur(*, from_size: int) -> Iterator[None]:
    """Let unlisted atoms stay blurred on a grid of this size, as quantiles and integrals can."""
    token = _blur_accepted_from.set(from_size)
    try:
        yield
    finally:
        _blur_accepted_from.reset(token)


class Solver:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self._octaves: dict[int, Stretch] = {}
        self._inversions: dict[tuple[Stretch, int], Inversion] = {}
        self._formula_matches: dict[int, bool] = {}

    @cached_property
    def only_atoms(self) -> bool:
        return all(part.claims._only_atoms for part in self.parts)

    @cached_property
    def span(self) -> float | None:
        """The step of the lattice on which the total lies, if there is one."""
        if not self.only_atoms:
            return None
        values = np.unique(np.concatenate([part.positive_atoms[0] for part in self.parts]))
        return common_span(values, smallest=values[-1] / 2**24)

    @cached_property
    def atoms(self) -> AtomList:
        return AtomList(self.parts)

    def evaluate(self, x: Array, row: int) -> Array:
        """Return the cdf, tail or density at points x ≥ 0."""
        if self.span:  # the middle of a step is the safest place to measure its height
            x = (np.floor(x / self.span * (1 + SAME_AMOUNT)) + 0.5) * self.span
        result = np.empty(x.size)
        near_zero = self._is_near_zero(x)
        result[near_zero] = self._near_zero(x[near_zero], row)
        octaves = np.frexp(x)[1]
        for octave in np.unique(octaves[~near_zero]).tolist():
            chosen = (octaves == octave) & ~near_zero
            if self._is_far(octave):
                result[chosen] = far_tail(self.parts, x[chosen])[row]
            else:
                result[chosen] = self._descend(self._octave(octave), x[chosen], row)
        return result.clip(0, math.inf if row == PDF else 1)

    def nearest_atom(self, x: Array) -> Array:
        """Move each x that is an atom but for rounding onto that atom."""
        if self.span:
            return np.rint(x / self.span) * self.span
        atom = np.r_[0, self.atoms.values][self.atoms.count_up_to(x)]
        return np.where(abs(atom - x) <= 4 * SAME_AMOUNT * x, atom, x)

    # Near zero, S ≤ x if no claim exceeds x, since two claims between 0 and x are too unlikely.

    def _is_near_zero(self, x: Array) -> Array:
        small_claims = sum(
            (1 + part.expected_payments) * (1 - part.claims.sf(x) / part.claims.sf(0))
            for part in self.parts
        )
        return np.asarray(small_claims < 1e-7)

    def _near_zero(self, x: Array, row: int) -> Array:
        log_cdf = log_transform(self.parts, (-part.claims.sf(x) for part in self.parts))
        if row != PDF:
            return np.exp(log_cdf) if row == CDF else -np.expm1(log_cdf)
        density = np.zeros(x.size)
        for part in self.parts:  # the product rule, with a difference for the pgf's derivative
            w, change = -part.claims.sf(x), 1e-7 * part.claims.sf(0) / (1 + part.expected_payments)
            own, raised = part.count._log_pgf(w), part.count._log_pgf(w + change)
            others = np.exp(log_cdf - own) if len(self.parts) > 1 else 1.0
            slope = np.nan_to_num(others) * np.exp(raised) * -np.expm1(own - raised) / change
            density += np.where(slope > 0, slope * part.claims._density(x), 0)
        return density

    # Far out in a heavy tail, a formula takes over.

    @cached_property
    def _first_far_octave(self) -> float:
        far = far_amount(self.parts)
        return math.frexp(far)[1] + 1 if far < math.inf else far

    def _is_far(self, octave: int) -> bool:
        """Say whether the formula has matched the inversion at the start of an octave so far."""
        if octave < self._first_far_octave:
            return False
        noise = 1e-14 if heavy_mixing(self.parts) else 1e-250  # such a count cannot be tilted
        for earlier in range(int(self._first_far_octave), octave + 1):
            if earlier not in self._formula_matches:
                start = np.array([2.0 ** (earlier - 1)])
                [inverted] = self._descend(self._octave(earlier), start, SF)
                [formula] = far_tail(self.parts, start)[SF]
                self._formula_matches[earlier] = abs(formula - inverted) <= 3e-7 * inverted + noise
            if self._formula_matches[earlier]:
                return True
        return False

    # Everywhere else, the transform is inverted.

    def _octave(self, octave: int) -> Stretch:
        if octave not in self._octaves:
            start = 2.0 ** (min(octave, 1000) - 1)
            self._octaves[octave] = Stretch(self.parts, self.span, start, 2 * start)
        return self._octaves[octave]

    def _descend(self, stretch: Stretch, x: Array, row: int) -> Array:
        if stretch.log_sf_bound < (_LOG_ROUNDING if row == CDF else _LOG_UNDERFLOW):
            return np.full(x.size, float(row == CDF))
        if stretch.log_cdf_bound < (_LOG_ROUNDING if row == SF else _LOG_UNDERFLOW):
            return np.full(x.size, float(row == SF))
        if not stretch.too_wide:
            return self._refine(stretch, x.clip(max=stretch.end))[row]
        result, in_first = np.empty(x.size), x < (stretch.start + stretch.end) / 2
        for which, chosen in enumerate([in_first, ~in_first]):
            if chosen.any():
                result[chosen] = self._descend(stretch.half(which), x[chosen], row)
        return result

    def _refine(self, stretch: Stretch, x: Array) -> Array:
        """Try ever finer grids, each for the points that the last one did not settle."""
        values, densities, pending = np.empty(x.size), np.empty(x.size), np.arange(x.size)
        for size in _GRIDS:
            estimate = self._estimate(stretch, size, x[pending])
            above_noise = estimate.value > 10 * estimate.rounding_error
            values[pending] = np.where(above_noise, estimate.value, 0)
            densities[pending] = np.where(above_noise, estimate.density, 0)
            pending = pending[~self._settled(x[pending], size, estimate)]
            if not pending.size:
                break
        rows = [values, 1 - values] if stretch.tilt < 0 else [1 - values, values]
        return np.array([*rows, densities])

    def _settled(self, x: Array, size: int, estimate: Estimate) -> Array:
        """Say which points need no finer grid, and report any that miss the promised accuracy."""
        if size >= (_blur_accepted_from.get() or math.inf) and not self.atoms.complete:
            return np.ones(x.size, dtype=bool)
        value, _, grid_error, rounding_error = estimate
        smaller = np.minimum(abs(value), abs(1 - value))
        tolerance = np.full(x.size, _GRIDS[size])
        if size >= 2**16:  # do not strain for digits that nobody was promised
            tolerance[smaller < (1e-12 if self.atoms.complete else _PROMISED_WITH_BLUR)] = 1e-2
        settled = (grid_error <= tolerance * smaller + 4 * rounding_error) | (size == max(_GRIDS))

        error = grid_error + rounding_error
        failed = settled & (error > np.maximum(1e-4 * smaller, _ABSOLUTE_ERROR))
        advice = 'Compound.lattice with rounding="down" and "up" gives bounds'
        if failed.any() and self.atoms.complete:
            raise AccuracyError(
                f"this law cannot be computed to 1e-4 at {x[failed][0]:g}; {advice}"
            )
        if (failed := failed & (smaller > _PROMISED_WITH_BLUR)).any():
            warnings.warn(
                f"the total has too many atoms to list, and those next to x = {x[failed][0]:g} are "
                f"blurred, so the probability there may be off by {error[failed][0]:.0e}; {advice}",
                AccuracyWarning,
                stacklevel=2,
            )
        return settled

    def _estimate(self, stretch: Stretch, size: int, x: Array) -> Estimate:
        if self.span and OnLattice.size_for(stretch, self.span) <= max(4 * size, 2**16):
            return self._inversion(stretch, 0)(x)
        inversion = self._inversion(stretch, size)
        value, density, grid_error, rounding_error = inversion(x)
        periods, amplitudes, of_remainder = self._ripples
        if size >= _FIRST_SHARP_GRID and self.atoms.complete:
            amplitudes = of_remainder
        unseen = (periods < 4 * inversion.step) & (periods > 1.2 * (self.span or 0))
        ripple = (periods * amplitudes)[unseen].max(initial=0) / 2 * abs(density)
        listed, shifted = self._sharp_terms(stretch, size)
        if listed.stop:
            passed = self.atoms.count_up_to(x)
            if stretch.tilt < 0:
                value += self.atoms.mass(listed.start, passed, from_above=False)
            else:
                value += self.atoms.mass(passed, listed.stop, from_above=True)
        for term in shifted:
            rows = term.evaluate(x)
            value += rows[CDF if stretch.tilt < 0 else SF]
            density += rows[PDF]
        return Estimate(value, density, grid_error + ripple, rounding_error)

    @cached_property
    def _ripples(self) -> tuple[Array, Array, Array]:
        return ripples(self.parts)

    @cached_property
    def _shifted_claims(self) -> list[ShiftedClaim]:
        return shifted_claims(self.parts)

    def _sharp_terms(self, stretch: Stretch, size: int) -> tuple[slice, list[ShiftedClaim]]:
        """The listed atoms and shifted claims that matter to a stretch, to be added exactly."""
        if size < _FIRST_SHARP_GRID:
            return slice(0, 0), []
        lower, upper = stretch.origin, stretch.origin + stretch.cap
        shifted = []
        for part, shifts, weights in self._shifted_claims:
            inside = (lower <= shifts) & (shifts <= upper)
            if inside.any():
                shifted.append(ShiftedClaim(part, shifts[inside], weights[inside]))
        return slice(*self.atoms.count_up_to(np.array([lower, upper]) * (1 - 1e-9))), shifted

    def _inversion(self, stretch: Stretch, size: int) -> Inversion:
        """Size 0 stands for the lattice."""
        stored = self._inversions
        if (stretch, size) not in stored:
            while sum(each.table.nbytes for each in stored.values()) > _MAX_STORED_BYTES:
                del stored[max(stored, key=lambda key: stored[key].table.nbytes)]
            if self.span and not size:
                stored[stretch, size] = OnLattice(stretch, self.span)
            else:
                listed, shifted = self._sharp_terms(stretch, size)
                atoms = np.empty(0), np.empty(0)
                if listed.stop:
                    atoms = self.atoms.values[listed], self.atoms.masses[listed]
                stored[stretch, size] = Smoothed(stretch, size, atoms, shifted)
        return stored[stretch, size]
