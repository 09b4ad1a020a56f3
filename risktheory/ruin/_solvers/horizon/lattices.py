"""The lattices on which Seal's formulae are applied.

Atoms of the claims put kinks in ψ(u, t): where u is an atom, and where u + ct is a sum of atoms.
A lattice that misses those atoms blurs the kink, so the lattices are chosen to hit them.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from risktheory._spans import common_span, on_lattice
from risktheory.distributions import Distribution

MAX_POINTS = 2**21
_FIRST_POINTS = 2**8
_MANY_CLAIMS = 300  # from here on, no single total is likely enough for its kink to matter


class Lattice(NamedTuple):
    step: float
    exact: bool  # every claim that matters is a multiple of the step
    blurs_a_kink: bool


def lattices(
    claims: Distribution, expected_claims: float, premiums: float, u: float
) -> Iterator[Lattice]:
    """Yield lattices up to u + premiums, each about twice as fine as the last."""
    reach = u + premiums
    atoms, probabilities = claims._atoms()
    only_atoms = probabilities.sum() > 1 - 1e-12
    relevant = (atoms > 0) & (atoms <= reach)
    atoms, probabilities = atoms[relevant], probabilities[relevant]
    span = common_span(atoms, smallest=reach / MAX_POINTS)
    exact_step = span if only_atoms else None

    wanted = min(reach / _FIRST_POINTS, max(premiums / expected_claims, u / _FIRST_POINTS))
    if span and span >= wanted / 16:
        unit = span
    elif atoms.size and not np.isclose(atoms, u, rtol=1e-9, atol=0).any():
        unit = atoms[probabilities.argmax()]
    else:
        unit = u or premiums
    step = unit * 2.0 ** math.floor(math.log2(wanted) - math.log2(unit))

    for done in count():
        if exact_step and (unit == exact_step or step <= 2 * exact_step):
            yield Lattice(exact_step, exact=True, blurs_a_kink=False)
            return
        if reach / step * 2 ** max(3 - done, 0) > MAX_POINTS:  # an error estimate needs four
            return
        missed = atoms[~on_lattice(atoms, step)]
        at_risk = missed if expected_claims < _MANY_CLAIMS else missed[abs(missed - u) < 8 * step]
        yield Lattice(step, exact=False, blurs_a_kink=at_risk.size > 0)
        # Halving could miss an atom by the same distance every time, and so hide the error.
        step = unit / (2 * round(unit / step) + 1) if at_risk.size and step <= unit else step / 2
