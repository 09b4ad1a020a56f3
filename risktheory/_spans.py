"""Whether amounts lie on a lattice, and on which."""

from fractions import Fraction

import numpy as np

from risktheory._arguments import Array

TIE = 1e-11  # on a lattice, a surplus of exactly 0 must not count as ruin because of rounding


def common_span(values: Array, smallest: float) -> float | None:
    """Return the largest number that divides all `values`, unless it is below `smallest`."""
    span = values[0] if values.size else 0.0
    while span >= smallest:
        misfits = values[~on_lattice(values, span)]
        if not misfits.size:
            return float(span)
        span /= Fraction(misfits[0] / span).limit_denominator(int(span / smallest)).denominator
        if not on_lattice(misfits[:1], span).all():
            break
    return None


def on_lattice(values: Array, step: float) -> np.ndarray:
    """Say which `values` are multiples of `step`, up to rounding error."""
    return abs(values / step - np.round(values / step)) < 1e-8
