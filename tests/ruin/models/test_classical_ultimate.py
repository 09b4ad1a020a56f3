"""Ultimate ruin against closed forms and high-precision references."""

import math

import mpmath as mp
import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose

import risktheory as rt
from tests.ruin import references

THREE_EXPONENTIALS = rt.Mixture([rt.Exponential(rate=rate) for rate in (1, 2, 3)])


def test_phase_type_claims_are_exact():
    model = rt.CramerLundberg(THREE_EXPONENTIALS, claim_rate=1, premium_rate=1)
    by_partial_fractions = [11 / 18, 0.34790035061707775, 0.18583654340873398, 2.05776792960242e-9]
    assert_allclose(model.ruin_probability([0, 1, 2.25, 40]), by_partial_fractions, rtol=1e-12)


@pytest.mark.parametrize("claims", [rt.Exponential(rate=2), st.expon(scale=0.5)])
def test_exponential_claims_down_to_underflow(claims):
    u = np.array([0, 1e-9, 3, 1000, 1e7, np.inf])
    model = rt.CramerLundberg(claims, claim_rate=3, premium_rate=2)
    assert_allclose(model.ruin_probability(u), 0.75 * np.exp(-0.5 * u), rtol=1e-11)


@pytest.mark.parametrize(
    ("shape", "loading", "multiples_of_the_mean"),
    [
        (11.01, 1 / 9, [10, 300, 400, 500]),  # down to 1e-16; mpmath is slow at a whole shape
        (1.05, 0.3, [0.01, 1e5]),
        (1.5, 0.2, [1, 100, 1e5]),
        (2.5, 1e-4, [1e3, 1e5]),
        (3.3, 0.05, [200, 1e5, 1e8]),
        (5.5, 4, [0.5, 1e4]),
    ],
)
def test_pareto_claims_against_laplace_inversion(shape, loading, multiples_of_the_mean):
    model = rt.CramerLundberg(rt.Pareto(shape=shape, scale=1), claim_rate=1, loading=loading)
    u = np.array(multiples_of_the_mean) * model.claims.mean()
    transform = references.pareto_transform(mp.mpf(shape), 1)
    expected = [
        references.ruin_by_inversion(
            transform, lambda: 1 / (mp.mpf(shape) - 1), 1, model.premium_rate, capital
        )
        for capital in u
    ]
    assert_allclose(model.ruin_probability(u), expected, rtol=1e-5)


def test_table_4_5_to_five_digits():
    model = rt.CramerLundberg(rt.Pareto(shape=11, scale=1), claim_rate=9, premium_rate=1)
    by_laplace_inversion = [0.364544827786, 2.48859133558e-12, 1.59989778841e-15, 1.21350044798e-16]
    assert_allclose(model.ruin_probability([1, 30, 40, 50]), by_laplace_inversion, rtol=1e-5)


@pytest.mark.parametrize(("shape", "loading"), [(0.05, 0.5), (0.5, 1e-4), (2.5, 0.1), (1.5, 20)])
def test_gamma_claims_against_laplace_inversion(shape, loading):
    model = rt.CramerLundberg(rt.Gamma(shape=shape, rate=1), claim_rate=1, loading=loading)
    u = np.r_[1e-3, np.array([0.3, 5, 37]) / model.adjustment_coefficient()]
    transform = references.gamma_transform(shape, 1)
    expected = [
        references.ruin_by_inversion(transform, lambda: mp.mpf(shape), 1, model.premium_rate, x)
        for x in u
    ]
    assert_allclose(model.ruin_probability(u), expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("values", "probabilities", "claim_rate", "u"),
    [
        ([0.8], [1], 1, [0.5, 0.8, 1.6, 2.1, 40, 65]),
        ([1], [1], 0.02, [0.999, 1, 2, 3.5, 6]),
        ([1, math.pi, 20], [0.7, 0.29, 0.01], 0.4, [1, math.pi, 1 + math.pi, 20, 20.5, 41]),
    ],
)
def test_discrete_claims_at_and_between_their_atoms(values, probabilities, claim_rate, u):
    claims = rt.Discrete(values=values, probabilities=probabilities)
    model = rt.CramerLundberg(claims, claim_rate=claim_rate, premium_rate=1)
    expected = [
        references.ruin_for_discrete_claims(values, probabilities, claim_rate, x) for x in u
    ]
    assert_allclose(model.ruin_probability(u), expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("claims", "premium_rate", "u", "by_extrapolated_recursion"),
    [
        (rt.LogNormal(mu=-0.5, sigma=1), 1.2, [1, 100], [0.7063834829536981, 7.0974010686619e-05]),
        (rt.Weibull(shape=0.5, c=1), 2.5, [5, 50], [0.6330676804690626, 0.15657347321172474]),
    ],
)
def test_lognormal_and_weibull_claims(claims, premium_rate, u, by_extrapolated_recursion):
    model = rt.CramerLundberg(claims, claim_rate=1, premium_rate=premium_rate)
    assert_allclose(model.ruin_probability(u), by_extrapolated_recursion, rtol=1e-5)


@pytest.mark.parametrize(
    "claims",
    [
        rt.ExcessOfLoss(retention=3).retained(rt.Pareto(shape=1.5, scale=1)),
        rt.ExcessOfLoss(retention=1).ceded(rt.LogNormal(mu=0, sigma=1)),
        rt.Empirical(np.random.default_rng(1).pareto(1.5, 500) + 1),
        rt.LogGamma(shape=0.5, rate=2.5),
        st.beta(0.5, 0.5),
        st.geom(0.4),
    ],
)
def test_inside_the_pollaczek_khintchine_bracket(claims):
    model, u = rt.CramerLundberg(claims, claim_rate=2, loading=0.3), np.array([0.5, 3, 6])
    ruin = model.ruin_probability(u)
    coarse = np.array(model.pollaczek_khintchine(u, step=2**-9))
    fine = np.array(model.pollaczek_khintchine(u, step=2**-10))
    assert (np.diff([coarse[0], fine[0], ruin, fine[1], coarse[1]], axis=0) > 0).all()
    assert_allclose(ruin, 2 * fine[1] - coarse[1], rtol=3e-5)  # the bound's error is O(step)


@pytest.mark.parametrize("claims", [rt.Empirical([1, 1.7, 12.3]), st.uniform(1, 2), st.halfnorm()])
def test_light_tails_reach_the_cramer_lundberg_limit(claims):
    model = rt.CramerLundberg(claims, claim_rate=1, loading=0.15)
    u = np.array([37, 600]) / model.adjustment_coefficient()
    assert_allclose(model.ruin_probability(u), rt.ruin.cramer_lundberg(model, u), rtol=1e-5)


def test_a_scipy_law_gives_what_its_twin_gives():
    u = [0.5, 30, 1e5]
    generic = rt.CramerLundberg(st.genpareto(0.25, scale=0.5), claim_rate=1, loading=0.1)
    own = rt.CramerLundberg(rt.Pareto(shape=4, scale=2), claim_rate=1, loading=0.1)
    assert_allclose(generic.ruin_probability(u), own.ruin_probability(u), rtol=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_properties_of_random_models(seed):
    rng = np.random.default_rng(seed)
    shape, cap, loading = rng.uniform([0.3, 1, 0.02], [4, 10, 1.5])
    money, time = 10 ** rng.uniform(-9, 9, size=2)

    def model(money, time):
        claims = rt.Gamma(shape=shape, rate=1 / money)
        claims = rt.ExcessOfLoss(retention=cap * money).retained(claims)
        return rt.CramerLundberg(claims, claim_rate=1 / time, loading=loading)

    plain, rescaled, u = model(1, 1), model(money, time), np.sort(rng.uniform(0, 60, 20))
    ruin = plain.ruin_probability(u)
    assert (np.diff(ruin) < 0).all()
    assert (ruin < plain.lundberg_bound(u)).all()
    assert_allclose(rescaled.ruin_probability(u * money), ruin, rtol=1e-5)
    assert_allclose(plain.ruin_probability(u[7]), ruin[7], rtol=1e-5)
    finite = plain.ruin_probability(u[2], [1, 4, 16])
    assert (np.diff(np.r_[finite, ruin[2] * (1 + 1e-4)]) > 0).all()
    assert (finite < plain.lundberg_bound(u[2], [1, 4, 16])).all()
    assert_allclose(rescaled.ruin_probability(u[2] * money, 4 * time), finite[1], rtol=1e-4)


@pytest.mark.parametrize("claims", [THREE_EXPONENTIALS, rt.Gamma(shape=2.5, rate=2)])
def test_the_maximal_loss_is_a_whole_law(claims):
    model = rt.CramerLundberg(claims, claim_rate=2, loading=0.05)
    loss, mean = model.maximal_loss(), claims.mean()
    assert_allclose(loss.pmf(0), 0.05 / 1.05)
    assert_allclose(loss.mean(), claims.moment(2) / (2 * 0.05 * mean))
    assert_allclose(
        loss.mgf(0.02), 0.05 * mean * 0.02 / (1 + 1.05 * mean * 0.02 - claims.mgf(0.02))
    )
    assert loss.mgf(1.001 * model.adjustment_coefficient()) == math.inf
    assert_allclose(loss.cdf([0.1, 9]) + loss.sf([0.1, 9]), 1, rtol=1e-7)
    assert_allclose(loss.limited_mean(9) + loss.stop_loss(9), loss.mean(), rtol=1e-6)
    assert_allclose(loss.pdf(9), (loss.sf(8.99) - loss.sf(9.01)) / 0.02, rtol=1e-5)
    assert_allclose(loss.ppf([0.01, 0.99]), [0, model.required_capital(0.01)], rtol=1e-6)
    assert abs(loss.rvs(4000, rng=1).mean() - loss.mean()) < 4 * loss.std() / 4000**0.5
