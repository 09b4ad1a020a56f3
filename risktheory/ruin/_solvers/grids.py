"""What the solvers on a grid share: division of power series, and extrapolation to step 0."""

import numpy as np
import scipy

from risktheory._arguments import Array


def divide_series(z: Array, k: Array, times: int = 1) -> Array:
    """Return the first coefficients of the power series z / (1 − k)^times."""
    length = 4 * (z.size - 1)
    damping = np.exp(-8 * np.linspace(0, 1, z.size))  # what wraps round is damped by exp(−32)
    quotient = (
        scipy.fft.rfft(z * damping, length) / (1 - scipy.fft.rfft(k * damping, length)) ** times
    )
    return scipy.fft.irfft(quotient, length)[: z.size] / damping


def extrapolate(estimates: Array) -> tuple[Array, Array]:
    """Take four estimates, each at half the step of the last, to step 0; also give the error."""
    first, second, third = (4 * estimates[1:] - estimates[:-1]) / 3
    # One difference can vanish by chance, so the one before it has a say too.
    return third, np.maximum(abs(third - second), abs(second - first) / 8)
