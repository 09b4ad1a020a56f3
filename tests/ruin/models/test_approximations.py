"""The approximations. Schmidli's printed tables are checked in the tests of `reproduce`."""

import math

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

import risktheory as rt
from risktheory.ruin import (
    beekman_bowers,
    cramer_lundberg,
    de_vylder,
    diffusion,
    renyi,
    subexponential,
)

EXAMPLE_4_7 = rt.CramerLundberg(
    rt.Mixture([rt.Exponential(rate=rate) for rate in (1, 2, 3)]), claim_rate=1, premium_rate=1
)


def pareto(shape, premium_rate=2):
    return rt.CramerLundberg(
        rt.Pareto(shape=shape, scale=1), claim_rate=1, premium_rate=premium_rate
    )


@pytest.mark.parametrize(
    ("method", "closed_form"),
    [
        (cramer_lundberg, [0.5507900877120427, 0.33907547033702473, 2.0577679296024195e-09]),
        (diffusion, [1.0, 0.42437284567695, 1.2879632687141022e-15]),
        (renyi, [0.6111111111111112, 0.36193667662526796, 4.85978157001839e-10]),
        (de_vylder, [0.5774410774410774, 0.352009059272295, 1.4566469236219216e-09]),
        (beekman_bowers, [0.6111111111111112, 0.3497923782855051, 2.960647480107085e-09]),
    ],
)
def test_example_4_7(method, closed_form):
    assert_allclose(method(EXAMPLE_4_7, [0, 1, 40]), closed_form, rtol=1e-10)
    assert method(EXAMPLE_4_7, [-1, np.inf]).tolist() == [1, 0]
    assert method(rt.CramerLundberg(EXAMPLE_4_7.claims, claim_rate=1, loading=-0.1), 5) == 1


@pytest.mark.parametrize("method", [cramer_lundberg, de_vylder, beekman_bowers, renyi])
def test_exact_for_exponential_claims(method):
    model, u = rt.CramerLundberg(rt.Exponential(rate=2), claim_rate=3, loading=0.25), np.r_[0, 50]
    assert_allclose(method(model, u), 0.8 * np.exp(-0.4 * u), rtol=1e-10)


@pytest.mark.parametrize("loading", [0.2, 0, -0.3])
def test_diffusion_integrates_the_first_passage_density(loading):
    model = rt.CramerLundberg(rt.Degenerate(value=2), claim_rate=3, loading=loading)

    def density(t):
        return 5 / t * st.norm.pdf(5 + 6 * loading * t, scale=math.sqrt(12 * t))

    assert_allclose(diffusion(model, 5, horizon=4), quad(density, 0, 4)[0], rtol=1e-8)


def test_de_vylder_with_a_horizon_uses_the_printed_parameters():
    printed = rt.CramerLundberg(
        rt.Exponential(rate=1.17131), claim_rate=0.622472, premium_rate=0.920319
    )
    assert_allclose(de_vylder(EXAMPLE_4_7, 2, 5), printed.ruin_probability(2, 5), rtol=2e-5)


def test_interpolation_below_one_degree_of_freedom():
    model = rt.CramerLundberg(rt.LogNormal(mu=0, sigma=2), claim_rate=1, loading=1)
    values = beekman_bowers(model, [0, 1, 100], interpolate=True)
    assert values[0] == pytest.approx(0.5)
    assert values[0] > values[1] > values[2] > 0


def test_subexponential_is_the_limit():
    assert_allclose(subexponential(pareto(2.5), 1e7), pareto(2.5).ruin_probability(1e7), rtol=1e-5)


@pytest.mark.parametrize(
    ("method", "model", "error", "message"),
    [
        (de_vylder, pareto(3), rt.InfiniteMomentError, "third moment"),
        (beekman_bowers, pareto(3), rt.InfiniteMomentError, "third moment"),
        (diffusion, pareto(2), rt.InfiniteMomentError, "second moment"),
        (renyi, pareto(2), rt.InfiniteMomentError, "second moment"),
        (cramer_lundberg, pareto(9), rt.NoAdjustmentCoefficientError, "heavy-tailed"),
        (subexponential, EXAMPLE_4_7, ValueError, "light tail"),
        (lambda m, u: de_vylder(m, u, 1), pareto(4, 0.01), ValueError, "no premium income"),
        (renyi, rt.Exponential(rate=1), TypeError, "must be a CramerLundberg"),
    ],
)
def test_an_approximation_that_does_not_apply_says_why(method, model, error, message):
    with pytest.raises(error, match=message):
        method(model, 1)
