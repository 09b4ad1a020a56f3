"""The gamma process against Laplace inversion, and as a limit of compound Poisson processes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import risktheory as rt
from risktheory.ruin import GammaProcess
from tests.ruin import annuity_references as references


@pytest.mark.parametrize(("u", "t", "c"), [(0.01, 1, 0.8), (3, 10, 0.5), (2, 4, 1), (5, 9, 2)])
def test_against_laplace_inversion_in_other_units(u, t, c):
    dam = GammaProcess(shape=4, rate=0.001, payment_rate=4000 * c)
    expected = references.gamma_process_by_inversion(u, t, c, gains=True)
    assert_allclose(dam.ruin_probability(1000 * u, t / 4), expected, rtol=1e-8)
    insurer = GammaProcess(shape=4, rate=0.001, premium_rate=4000 * c)
    expected = references.gamma_process_by_inversion(0, t, c, gains=False)
    assert_allclose(insurer.ruin_probability([0, 1e-9], t / 4), expected, rtol=1e-8)


@pytest.mark.parametrize(("u", "c"), [(0.001, 1.2), (5, 1.2), (60, 1.5), (500, 1.01), (2, 50)])
def test_ultimate_ruin_by_claims(u, c):
    values = GammaProcess(shape=1, rate=1, premium_rate=c).ruin_probability(u, [1e8, np.inf])
    assert_allclose(values, references.gamma_process_ultimate(u, c), rtol=1e-8)


def test_kendalls_density_adds_up_to_ultimate_ruin():
    dam = GammaProcess(shape=2, rate=3, payment_rate=0.5)
    coefficient, u = dam.adjustment_coefficient(), np.array([0.01, 1, 100])
    assert_allclose(0.5 * coefficient, 2 * np.log1p(coefficient / 3), rtol=1e-12)
    assert_allclose(dam.ruin_probability(u, 1e6), np.exp(-coefficient * u), rtol=1e-8)
    assert_allclose(dam.theta([coefficient, -3]), [0, np.inf], atol=1e-12)
    assert_allclose(dam.required_capital(0.01), np.log(100) / coefficient)


def test_many_small_jumps_approach_it():
    jumps = rt.Gamma(shape=0.001, rate=1)
    insurer = rt.CramerLundberg(jumps, claim_rate=1000, premium_rate=1.2)
    limit = GammaProcess(shape=1, rate=1, premium_rate=1.2)
    assert_allclose(limit.ruin_probability(2, 5), insurer.ruin_probability(2, 5), rtol=2e-3)
    assert_allclose(limit.adjustment_coefficient(), insurer.adjustment_coefficient(), rtol=2e-3)


def test_edges_and_errors():
    dam = GammaProcess(shape=1, rate=1, payment_rate=2)
    assert dam.ruin_probability([-1, 0, 2, 2], [0, 0, 1, np.inf]).tolist() == [1, 1, 0, 1]
    assert repr(dam) == "GammaProcess(shape=1.0, rate=1.0, payment_rate=2.0)"
    assert GammaProcess(shape=1, rate=1, premium_rate=2).required_capital(0.6) == 0
    with pytest.raises(rt.NoNetProfitError):
        dam.adjustment_coefficient()
    with pytest.raises(ValueError, match="either premium_rate or payment_rate"):
        GammaProcess(shape=1, rate=1)
    with pytest.raises(ValueError, match="shape must be positive"):
        GammaProcess(shape=0, rate=1, premium_rate=1)
    with pytest.raises(rt.AccuracyError, match="too long"):
        dam.ruin_probability(1e15, 1e15)


def test_lundbergs_bound_is_exact_for_gains_and_strict_for_claims():
    u = np.array([-1, 0, 3, np.inf])
    dam = rt.ruin.GammaProcess(shape=1, rate=1, payment_rate=np.log(2))  # log(1 + R) = cR at R = 1
    assert_allclose(dam.lundberg_bound(u), [1, 1, np.exp(-3), 0])
    fund = rt.Annuity(rt.Exponential(rate=0.8), gain_rate=1, payment_rate=1)  # R = λ/c − β
    assert_allclose(fund.lundberg_bound(u), [1, 1, np.exp(-0.6), 0])
    insurer = rt.ruin.GammaProcess(shape=1, rate=1, premium_rate=1.2)
    assert insurer.ruin_probability(3) < insurer.lundberg_bound(3) < 1
    with pytest.raises(rt.NoNetProfitError):
        rt.ruin.GammaProcess(shape=1, rate=1, payment_rate=2).lundberg_bound(1)
