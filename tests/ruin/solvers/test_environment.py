"""A random environment, against the formulas for two states and for a uniform rate."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import risktheory as rt
from risktheory.ruin._solvers.environment import Environment
from risktheory.ruin._solvers.rate_average import average_over_rate

TWO_STATES = Environment(np.array([[-1.0, 1], [2, -2]]))


def test_the_largest_eigenvalue_and_its_vector():
    """[[−1, 1], [2, 0]] has the eigenvalue 1, with the vector (1, 2)."""
    growth = np.array([0, 2.0])
    assert_allclose(TWO_STATES.stationary, [2 / 3, 1 / 3])
    assert_allclose(TWO_STATES.largest_eigenvalue(growth), 1)
    assert_allclose(TWO_STATES.eigenvector(growth), [0.75, 1.5])


def test_the_variance_of_the_time_spent_in_a_state():
    """With the rates a and b of leaving, it grows by 2ab/(a + b)³."""
    assert_allclose(TWO_STATES.variance_rate(np.array([0, 1.0])), 4 / 27)


@pytest.mark.parametrize(
    ("rates", "expected"),
    [(stats.uniform(0, 2), 0.75), (rt.Discrete(values=[0.5, 3], probabilities=[0.8, 0.2]), 0.6)],
)
def test_the_average_of_ruin_from_no_capital(rates, expected):
    average = average_over_rate(lambda x: min(x, 1), rt.as_distribution(rates), 1, ultimate=True)
    assert_allclose(average, expected, rtol=1e-3)


def test_an_average_that_hangs_on_unlikely_rates_is_withheld():
    def given(rate):
        return math.exp(min(rate - 100, 0))

    assert average_over_rate(given, rt.Exponential(rate=1), 100, ultimate=False) is None
