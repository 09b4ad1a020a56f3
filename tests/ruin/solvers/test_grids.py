"""Power series, extrapolation and the renewal equation, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from risktheory.ruin._solvers.grids import divide_series, extrapolate
from risktheory.ruin._solvers.renewal_equation import solve_renewal_equation

U = np.array([0, 0.3, 7, 400])


def test_division_gives_the_geometric_series_and_its_square():
    n = np.arange(40)
    one, k = (n == 0).astype(float), 0.9 * (n == 1)
    assert_allclose(divide_series(one, k), 0.9**n, rtol=1e-9)
    assert_allclose(divide_series(one, k, times=2), (n + 1) * 0.9**n, rtol=1e-9)


def test_extrapolation_removes_the_square_of_the_step_and_bounds_the_rest():
    step = 0.5 ** np.arange(4)
    assert extrapolate(3 + step**2) == pytest.approx((3, 0))
    value, error = extrapolate(3 + step**2 + step**4)
    assert 0 < abs(value - 3) < error


@pytest.mark.parametrize(("times", "factor"), [(1, 1), (2, 1 + 0.8 * U)])
def test_an_exponential_kernel_far_into_the_tail(times, factor):
    """The transforms are 1/(s + 0.2) and (s + 1)/(s + 0.2)²."""
    f = solve_renewal_equation(
        lambda x: 0.8 * np.exp(-x), lambda x: np.exp(-x), np.arange(500.0), U, times=times
    )
    assert_allclose(f, factor * np.exp(-0.2 * U), rtol=1e-5)


def test_the_renewal_function_of_uniform_waits():
    """It is exp(u) up to 1, and exp(u) − (u − 1)exp(u − 1) from 1 to 2."""
    u = np.array([0.5, 1, 1.7])
    f = solve_renewal_equation(lambda x: (x < 1) * 1.0, np.ones_like, np.array([0, 1.0]), u)
    assert_allclose(f, np.exp(u) - (u - 1).clip(0) * np.exp(u - 1), rtol=1e-5)
