"""The solvers for ruin before a horizon, against the references in high precision."""

import math

import pytest
from numpy.testing import assert_allclose
from scipy import stats

import risktheory as rt
from risktheory.ruin._solvers.gamma_integrals import ruin_with_claims, ruin_with_gains
from risktheory.ruin._solvers.horizon.compound_poisson import finite_horizon_ruin
from risktheory.ruin._solvers.horizon.exponential import exponential_ruin
from risktheory.ruin._solvers.horizon.kendall import Kendall
from risktheory.ruin._solvers.horizon.lattices import Lattice, lattices
from risktheory.ruin._solvers.horizon.seal import seal
from tests.ruin import annuity_references, references

EXPONENTIAL = rt.Exponential(rate=1)


@pytest.mark.parametrize("c", [0.8, 1.25])
def test_exponential_claims_against_the_integral_4_14(c):
    expected = references.finite_ruin_for_exponential_claims(1, c, 3, 6)
    assert_allclose(exponential_ruin(6, 6 * c, 3), expected, rtol=1e-9)
    assert_allclose(seal(EXPONENTIAL, 6, 6 * c, 3), expected, rtol=1e-4)


def test_seals_formula_is_exact_on_a_lattice():
    claims = rt.Discrete(values=[0.5, 2], probabilities=[0.6, 0.4])
    assert list(lattices(claims, 3.2, 4, 1.2)) == [Lattice(0.5, exact=True, blurs_a_kink=False)]
    expected = references.finite_ruin_for_discrete_claims([0.5, 2], [0.6, 0.4], 0.8, 1.2, 4)
    assert_allclose(seal(claims, 3.2, 4, 1.2), expected, rtol=1e-8)


def test_the_choice_of_method_in_other_units_and_for_a_horizon_out_of_reach():
    def ruin(horizon):
        claims = rt.Exponential(rate=0.1)
        return finite_horizon_ruin(claims, 2, 25, 30, horizon, lambda u: 0.8 * math.exp(-u / 50))

    expected = references.finite_ruin_for_exponential_claims(1, 1.25, 3, 6)
    assert_allclose(ruin(3), expected, rtol=1e-9)
    assert_allclose(ruin(1e15), 0.8 * math.exp(-0.6), rtol=1e-9)


def test_kendalls_identity_against_prabhus_series():
    ruin = Kendall(rt.Gamma(shape=1.5, rate=1.2), rate=1, u=2).by(7)
    assert_allclose(ruin, annuity_references.gamma_gains(2, 9, 1.5, 1.2), rtol=1e-4)


def test_constant_gains_give_the_borel_tanner_law():
    ruin = Kendall(rt.Degenerate(value=1), rate=0.7, u=2, count=3).with_count_by(math.inf)
    assert_allclose(ruin, 2 / 5 * stats.poisson.pmf(3, 0.7 * 5), rtol=1e-9)


def test_the_gamma_process_against_laplace_inversion():
    by_inversion = annuity_references.gamma_process_by_inversion
    assert_allclose(ruin_with_gains(2, 9, 1.25, 6), by_inversion(2, 9, 1.25, True), rtol=1e-7)
    assert_allclose(ruin_with_claims(0, 9, 1.25, 0), by_inversion(0, 9, 1.25, False), rtol=1e-7)
    ultimate = annuity_references.gamma_process_ultimate(2, 1.25)
    assert_allclose(ruin_with_claims(2, math.inf, 1.25, usual_time=6), ultimate, rtol=1e-7)
