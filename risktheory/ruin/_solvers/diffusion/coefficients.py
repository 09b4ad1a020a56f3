"""The coefficients of the equation dC = δC dt + √v(C) dW, with checks on what v returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from risktheory._arguments import Array


@dataclass(frozen=True)
class Coefficients:
    """`growth` is δ, and `variance` is v, which is given above the `minimum`."""

    growth: float
    variance: Callable[[Any], Any] | float
    minimum: float

    def variance_at(self, x: Array) -> Array:
        values = self._call_variance(x.flatten())
        if (bad := ~(values >= 0)).any():
            raise ValueError(
                f"variance must be at least 0 above the minimum, but is {values[bad][0]:g} at "
                f"{x.ravel()[bad][0]:g}"
            )
        return abs(values).reshape(x.shape)  # −0.0 would divide to −∞

    def _call_variance(self, x: Array) -> Array:
        if not callable(self.variance):
            return np.full(x.shape, self.variance)
        try:
            values = np.asarray(self.variance(x.copy()))
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != x.shape:  # the function takes one number at a time
            values = np.array([self.variance(level) for level in x])
        if values.shape != x.shape or values.dtype.kind not in "fiu":
            raise ValueError(f"variance must return one real number, got {values[0]!r:.80}")
        return values.astype(float)

    def overflows(self, x: float) -> bool:
        try:
            with np.errstate(over="raise"):
                self._call_variance(np.array([x]))
        except (OverflowError, FloatingPointError):
            return True
        return False
