"""Section 3 of Prabhu's paper against the general solver, and the errata in it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from scipy.integrate import fixed_quad, quad

import risktheory as rt
from tests.ruin import annuity_references as references
from tests.ruin.annuity_references import bessel, bessel_slope


def insurer(claims):
    return rt.CramerLundberg(claims, claim_rate=1, premium_rate=1)


def test_formulas_3_3_and_3_6_and_3_13():
    model, n = insurer(rt.Gamma(shape=2, rate=3)), np.arange(1, 700)

    def crossing(s, u=1.5):
        return stats.poisson.pmf(n, s) @ stats.gamma.pdf(u + s, 2 * n, scale=1 / 3)

    def from_zero(t):
        surplus = t * special.gammainc(2 * n, 3 * t) - n / 1.5 * special.gammainc(2 * n + 1, 3 * t)
        return np.exp(-t) + stats.poisson.pmf(n, t) @ surplus / t

    assert_allclose(1 - from_zero(4), model.ruin_probability(0, 4), rtol=1e-5)
    recovered = fixed_quad(np.vectorize(lambda s: crossing(s) * from_zero(4 - s)), 0, 4, n=20)[0]
    negative = stats.poisson.pmf(n, 4) @ special.gammaincc(2 * n, 3 * 5.5)
    assert_allclose(negative + recovered, model.ruin_probability(1.5, 4), rtol=1e-5)
    assert_allclose(quad(crossing, 0, 500, limit=200)[0] / 3, model.ruin_probability(1.5))


def test_formula_3_7_links_the_two_processes():
    claims = rt.LogNormal(mu=-0.5, sigma=0.8)
    eta = -np.log(rt.Annuity(claims, gain_rate=1, payment_rate=1).ruin_time_transform(1, force=0.2))
    assert_allclose(insurer(claims).ruin_time_transform(0, force=0.2), 1 - 0.2 / eta, rtol=1e-5)


@pytest.mark.parametrize("u", [0, 0.3, 1.1])
def test_constant_claims_need_the_sums_to_start_one_later(u):
    within, ever = insurer(rt.Degenerate(value=0.7)).ruin_probability(u, [5, np.inf])
    assert_allclose(1 - references.constant_claims_survival(u, 5, 0.7), within, rtol=1e-8)
    assert_allclose(references.constant_claims_ruin(u, 0.7), ever, rtol=1e-5)
    assert abs(1 - references.constant_claims_survival(u, 5, 0.7, first=0) - within) > 0.1
    assert abs(references.constant_claims_ruin(u, 0.7, first=0) - ever) > 0.1


@pytest.mark.parametrize("rate", [1.5, 3])
def test_exponential_claims_and_the_factor_that_3_19_lacks(rate):
    model, t, u = insurer(rt.Exponential(rate=rate)), 4, 2
    above = np.exp(-rate * t) * quad(lambda x: np.exp(-x) * bessel(rate * t * x), 0, t)[0]
    below = rate * quad(lambda x: np.exp(-t - rate * x) * x * bessel_slope(rate * t * x), 0, t)[0]
    assert_allclose(above + below, model.ruin_probability(0, t))  # (3.18)

    def integrand(s):
        root = np.sqrt(rate * s * (s + u))
        return np.exp(2 * root - (1 + rate) * s) * s * special.ive(1, 2 * root) / root

    printed = (1 - 1 / rate) * np.exp(-rate * u) * quad(integrand, 0, np.inf)[0]
    assert_allclose(rate * printed, model.ruin_probability(u))
