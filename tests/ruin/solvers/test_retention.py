"""The best retention for exponential claims with mean 1 and rate 1, at the premium rate 1.2."""

import math

import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar

import risktheory as rt
from risktheory.ruin._solvers.retention import best_cap, best_share


@pytest.mark.parametrize("reinsurer", [0.3, 0.5])
def test_the_best_share_of_example_4_8(reinsurer):
    def theta(r):
        return r / (1 - r) - 1.2 * r

    def slope(r):
        return 1 / (1 - r) ** 2 - 1.2

    share = best_share(theta, slope, coefficient=1 / 6, shortfall=reinsurer - 0.2)
    assert_allclose(share, min((1 - 0.2 / reinsurer) * (1 + (1 + reinsurer) ** -0.5), 1))


def test_the_best_cap_by_direct_search():
    def coefficient(cap):
        income = 1.2 - 1.4 * math.exp(-cap)
        return brentq(lambda r: math.expm1((r - 1) * cap) / (r - 1) - income, 1e-6, 0.9)

    best = minimize_scalar(lambda cap: -coefficient(cap), bounds=(1, 4), options={"xatol": 1e-8})
    assert_allclose(best_cap(rt.Exponential(rate=1), 1.2, 0.4), best.x, rtol=1e-5)
