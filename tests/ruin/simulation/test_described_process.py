"""The streams of claims and the estimators, with no model, against closed forms."""

import math

import numpy as np
import pytest

import risktheory as rt
from risktheory.ruin._simulation.arrivals import (
    AmmeterArrivals,
    MarkovArrivals,
    PoissonArrivals,
    RenewalArrivals,
)
from risktheory.ruin._simulation.estimators import Simulation, Tilt
from risktheory.ruin._simulation.process import Process
from risktheory.ruin._solvers.environment import Environment
from tests.ruin import annuity_references

CLAIMS, GAMMA = rt.Exponential(rate=1), rt.Gamma(shape=2, rate=1)
CHAIN = Environment(np.array([[-1.0, 1], [2, -2]]))
STATIONARY = [  # two claims are expected in each unit of time
    PoissonArrivals(CLAIMS, 2),
    RenewalArrivals(CLAIMS, rt.Degenerate(value=0.5), rt.Degenerate(value=0.5).integrated_tail()),
    AmmeterArrivals(CLAIMS, GAMMA, 1.5, None),
    MarkovArrivals((CLAIMS, CLAIMS), np.array([1.0, 4]), CHAIN, np.array([2, 1]) / 3),
]


def simulation():
    return Simulation(4000, np.random.default_rng(1))


def assert_close(estimate, expected):
    assert abs(estimate.value - expected) < 4 * estimate.stderr < 0.15 * expected


@pytest.mark.parametrize("arrivals", STATIONARY, ids=lambda arrivals: type(arrivals).__name__)
def test_the_surplus_drifts_by_premiums_less_expected_claims(arrivals):
    paths = arrivals.sample_paths(1, 3, 4.2, 1000, np.random.default_rng(1))
    ends = np.array([path.surplus[-1] for path in paths])
    assert abs(ends.mean() - 5.2) < 4 * ends.std() / math.sqrt(ends.size) < 0.8


def test_tilted_exponential_claims():
    """At λ = 1 and c = 1.25, R is 0.2 and ψ(u) is 0.8 exp(−Ru)."""
    tilted = Process(PoissonArrivals(rt.Exponential(rate=0.8), 1.25), 1.25, -0.3125, 1)
    estimate = simulation().ruin_by_claims(Tilt(tilted, r=0.2), 30, math.inf, force=0)
    assert_close(estimate, 0.8 * math.exp(-6))


def test_a_geometric_sum_of_exponentials():
    assert_close(simulation().geometric_sum_tail(0.8, CLAIMS, 2), 0.8 * math.exp(-0.4))


def test_a_fund_runs_down_as_prabhus_series_says():
    mirror = Process(PoissonArrivals(CLAIMS, 1), 1, 0, 1)
    estimate = simulation().ruin_by_payments(Tilt(mirror), 2, 9, force=0)
    assert_close(estimate, annuity_references.gamma_gains(2, 9, 1, 1))
