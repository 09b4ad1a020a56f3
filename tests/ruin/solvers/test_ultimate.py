"""The solvers for ultimate ruin, against closed forms and the references in high precision."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import risktheory as rt
from risktheory.distributions._phases import Phases
from risktheory.ruin._solvers.environment import Environment
from risktheory.ruin._solvers.ultimate.factorisation import factorise
from risktheory.ruin._solvers.ultimate.first_drop import FirstDrop
from risktheory.ruin._solvers.ultimate.ladder_law import Ladder, TabulatedHeight
from risktheory.ruin._solvers.ultimate.maximal_loss import (
    bracket_tail,
    geometric_sum,
    premiums_until_ruin,
)
from risktheory.ruin._solvers.ultimate.phase_ladder import (
    exponential_tail_constant,
    markov_maximal_loss,
    renewal_ladder,
)
from risktheory.ruin._solvers.ultimate.wiener_hopf import Unsettled, WienerHopf
from tests.ruin import references, roots

U = np.array([0, 1.5, 12])
EXPONENTIAL = rt.Exponential(rate=1)
PSI = 0.8 * np.exp(-0.2 * U)  # for these claims and λ/c = 0.8
UP_OR_DOWN = rt.Discrete(values=[0, 2], probabilities=[0.7, 0.3]), rt.Degenerate(value=1)


def exponential_phases(rates, weights):
    return Phases(np.array(weights, float), -np.diag(np.array(rates, float)))


def test_a_geometric_sum_of_exponentials_is_exponential_and_lies_in_its_bracket():
    assert_allclose(geometric_sum(EXPONENTIAL, 0.8).sf(U), PSI, rtol=1e-12)
    lower, upper = bracket_tail(EXPONENTIAL, 0.8, U, step=0.005)
    assert (lower < PSI).all()
    assert (upper >= PSI * (1 - 1e-12)).all()
    assert (upper < 1.02 * lower).all()


def test_a_geometric_sum_of_pareto_heights_against_laplace_inversion():
    transform = references.pareto_transform(3, 2)
    expected = references.ruin_by_inversion(transform, lambda: mp.mpf(1), 1, 1.25, 30)
    assert_allclose(geometric_sum(rt.Pareto(shape=2, scale=2), 0.8).sf(30), expected, rtol=1e-5)


def test_the_premiums_until_ruin_of_example_4_18():
    """With λ = 1 and c = 1.25, the mean time of ruin is 4 + 3.2u."""
    assert_allclose(premiums_until_ruin(EXPONENTIAL, 0.8, U), 1.25 * (4 + 3.2 * U) * PSI, rtol=1e-5)


def test_the_deficit_from_exponential_claims_is_exponential():
    assert_allclose(FirstDrop(EXPONENTIAL, 0.8).severity(U, 2), PSI * math.exp(-2), rtol=1e-5)


@pytest.mark.parametrize("shape", [2, 1.5], ids=["phase type", "any law"])
def test_the_discounted_first_drop_against_laplace_inversion(shape):
    transform, s = references.gamma_transform(shape, shape), 0.3
    force = 1.25 * s - (1 - transform(s))
    expected = references.ruin_time_transform_by_inversion(transform, 1, 1.25, force, 4)
    drop = FirstDrop(rt.Gamma(shape=shape, rate=shape), 0.8, s)
    assert_allclose(drop.ruin_time_transform(np.array([4.0])), float(expected), rtol=1e-5)


def test_the_renewal_ladder_against_the_roots_of_lundbergs_equation():
    claims, waits = exponential_phases([0.5, 3], [0.3, 0.7]), rt.Gamma(shape=1.5, rate=1.5)
    loss = renewal_ladder(claims, waits, None, 1.3, force=0, root=None).maximal_loss()
    expected = roots.renewal([0.5, 3], [0.3, 0.7], references.gamma_transform(1.5, 1.5), 1.3, U)
    assert_allclose(loss.sf(U), expected, rtol=1e-6)


def test_the_markov_ladder_against_the_differential_equations():
    generator, rates = np.array([[-1.0, 1], [2, -2]]), np.array([1.0, 3])
    claims = [exponential_phases([2], [1]), exponential_phases([1], [1])]
    loss = markov_maximal_loss(
        claims, rates, Environment(generator), np.array([0, 1.0]), 1.6, 0, None, None
    )
    assert_allclose(loss.sf(U), roots.markov([2, 1], generator, rates, 1.6, U)[1], rtol=1e-9)


def test_the_constant_of_a_sum_of_two_exponentials():
    """The tail is 2exp(−x) − exp(−2x)."""
    law = rt.PhaseType(initial=[1, 0], generator=[[-1, 1], [0, -2]])
    assert exponential_tail_constant(law) == pytest.approx(2)


def test_a_simple_random_walk_rises_as_a_gambler_does():
    """It ever rises by one step with probability 3/7, and by n steps with the n-th power."""
    odds, _ = factorise(*UP_OR_DOWN, math.log(7 / 3), step=1, size=5, tolerance=1e-12)
    assert_allclose(odds, [3 / 4, 0, 0, 0, 0], atol=1e-10)
    ruin = WienerHopf(*UP_OR_DOWN, math.log(7 / 3)).ruin_probability(U)
    assert_allclose(ruin, (3 / 7) ** (np.floor(U) + 1), rtol=1e-9)


def test_the_factorisation_with_exponential_premiums_is_the_classical_model():
    walk = WienerHopf(rt.Pareto(shape=3, scale=2), rt.Exponential(rate=0.5), None)
    rho, height = walk.rho_and_height()
    assert_allclose([rho, height.sf(2)], [0.5, 0.25], rtol=1e-3)


def test_the_factorisation_names_the_cause_of_a_failure():
    walk = WienerHopf(EXPONENTIAL, rt.as_distribution(stats.uniform(0, 1e5)), None)
    with pytest.raises(Unsettled, match=r"50000 times a claim, and one lattice must hold both$"):
        walk.ruin_probability(U)


def test_a_first_wait_like_the_others_changes_nothing():
    ladder = Ladder(0.8, EXPONENTIAL)
    assert_allclose(ladder.ruin_probability(U, EXPONENTIAL, None), PSI, rtol=1e-4)
    first = rt.Exponential(rate=0.8)
    assert_allclose(ladder.ruin_probability(U, EXPONENTIAL, first), PSI, rtol=1e-4)


def test_a_tabulated_height_follows_its_table():
    x = np.linspace(0, 40, 801)
    height = TabulatedHeight(EXPONENTIAL, x, np.exp(-x), scale=10)
    assert_allclose([height.sf(3.01), height.pdf(3.01)], math.exp(-3.01), rtol=1e-4)
    assert_allclose(height.mean(), 1, rtol=1e-6)
