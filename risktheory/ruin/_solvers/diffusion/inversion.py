"""Ruin of a diffusion by the time t, from its Laplace transform f_α/α (Section 12.4).

This is Abate and Whitt's method: the trapezoidal rule along the line Re α = damping/t, with Euler's
averaging of the partial sums. The rule adds about exp(−2·damping)·ψ(u, 3t) to the result, and
magnifies rounding errors by up to exp(damping). So heavier damping suits smaller probabilities.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import scipy
from numpy.typing import NDArray

from risktheory._arguments import Array
from risktheory.ruin._solvers.diffusion.coefficients import Coefficients
from risktheory.ruin._solvers.diffusion.mesh import FINE, ROUGH, Resolution, build_mesh
from risktheory.ruin._solvers.diffusion.transform import Curve, log_transform_on

CheckedCurve = Callable[[Array], tuple[Array, NDArray[np.bool_]]]

_DAMPINGS = 11, 30
_AVERAGED = 15  # partial sums


def ruin_before(equation: Coefficients, horizon: float) -> CheckedCurve:
    """Return a function of y > 0 that gives ψ, and whether an unrelated inversion agrees."""

    @cache
    def inversions(damping: int) -> tuple[Curve, Curve]:
        fine = _invert(equation, horizon, damping, FINE)
        return fine, _invert(equation, horizon, damping - 1, ROUGH)

    def probability(y: Array) -> tuple[Array, NDArray[np.bool_]]:
        result, settled = np.zeros(y.shape), np.zeros(y.shape, dtype=bool)
        for damping in _DAMPINGS:
            value, check = (curve(y) for curve in inversions(damping))
            agree = ~settled & np.isclose(check, value, rtol=1e-5, atol=1e-290)
            result[agree], settled = value[agree], settled | agree
            if settled.all():
                break
        return result.clip(0, 1), settled

    return probability


def _invert(equation: Coefficients, horizon: float, damping: int, resolution: Resolution) -> Curve:
    k = np.arange(damping + 10 + _AVERAGED)
    forces = (damping + 1j * math.pi * k) / horizon
    weights = (
        (-1.0) ** k * scipy.special.bdtrc(k - damping - 10, _AVERAGED, 0.5) * np.where(k, 1, 0.5)
    )
    shallow = replace(resolution, depth=resolution.depth / 5)  # the far tail is out of reach
    logs = [log_transform_on(build_mesh(equation, force, shallow)) for force in forces]

    def probability(y: Array) -> Array:
        transforms = np.exp(damping + np.array([log(np.log(y)) for log in logs]))
        return (weights / forces @ transforms).real / horizon

    return probability
