"""Ruin before a horizon against high-precision references and simulation."""

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.integrate import fixed_quad

import risktheory as rt
from tests.ruin import references

EXPONENTIAL_CASES = [  # premium rate, capital, horizon; the claim rate and the mean claim are 1
    (1.1, 0, 1e-6),
    (1.1, 30, 4e-4),  # the premiums are less than one step of the lattice
    (1.1, 0, 1),
    (1.1, 10, 10),
    (1.1, 60, 2),  # about 1e-21, far below ψ(u)
    (1.1, 0.003, 3000),
    (1.1, 20, 1000),
    (1.01, 150, 10_000),
    (1.0, 50, 10_000),
    (0.9, 5, 20),
    (0.8, 250, 1000),
    (6, 3, 50),
    (1000, 3, 20),
]


@pytest.mark.parametrize(("premium_rate", "u", "horizon"), EXPONENTIAL_CASES)
def test_exponential_claims_by_both_methods(premium_rate, u, horizon):
    expected = references.finite_ruin_for_exponential_claims(1, premium_rate, u, horizon)
    series = rt.CramerLundberg(
        rt.Exponential(rate=0.5), claim_rate=4, premium_rate=8 * premium_rate
    )
    assert_allclose(series.ruin_probability(2 * u, horizon / 4), expected, rtol=1e-9)
    disguised = rt.Gamma(shape=1 + 1e-12, rate=1)  # goes to Seal's formulae
    general = rt.CramerLundberg(disguised, claim_rate=1, premium_rate=premium_rate)
    assert_allclose(general.ruin_probability(u, horizon), expected, rtol=1e-4)


@pytest.mark.parametrize(
    ("values", "probabilities", "claim_rate", "u", "horizon"),
    [
        ([0.8], [1], 1, 2.1, 7.3),
        ([1], [1], 0.9, 2, 10),  # capital and capital plus premiums are both possible totals
        ([1], [1], 1.5, 0, 0.4),
        ([1], [1], 1, 9.5, 0.1),
        ([0.3, 0.5, 2], [0.5, 0.3, 0.2], 1.2, 0.9, 6),
        ([0.7, 3.1], [0.96, 0.04], 0.93, 0.7, 3.1),
        ([1, 10_000], [1 - 1e-7, 1e-7], 0.8, 60, 3),  # nothing but rounding between the atoms
        ([1.1, 1.4], [0.8, 0.2], 0.2, 1.1, 0.02),  # an atom just out of reach
        ([3.7111, 3.9428, 1.7457], [0.29, 0.17, 0.54], 0.23, 3.7111, 3.9428),
        ([1.945266341, 1.781781905], [0.12, 0.88], 0.58, 1.945266341, 0.375),
        ([1, 1.41421356237], [0.6, 0.4], 0.7, 1.41421356237, 6),  # no usable common span
        ([1, 3.14159265359], [0.6, 0.4], 0.4, 3.14159265359, 0.5),
        ([1, 2.71828182846], [0.5, 0.5], 0.5, 12, 3),
    ],
)
def test_discrete_claims(values, probabilities, claim_rate, u, horizon):
    claims = rt.Discrete(values=values, probabilities=probabilities)
    model = rt.CramerLundberg(claims, claim_rate=claim_rate, premium_rate=1)
    expected = references.finite_ruin_for_discrete_claims(
        values, probabilities, claim_rate, u, horizon
    )
    on_a_lattice = values == [round(value, 1) for value in values]
    rtol = 1e-7 if on_a_lattice else 1e-4
    assert_allclose(model.ruin_probability(u, horizon), expected, rtol=rtol)


@pytest.mark.parametrize("seed", range(30))
def test_random_discrete_claims_at_their_kinks(seed):
    rng = np.random.default_rng(seed)
    values = np.round(rng.uniform([0.5, 2.5], [2, 4]), rng.choice([1, 4, 9])).tolist()
    u = float(rng.choice([*values, round(sum(values), 9), round(rng.uniform(0, 6), 3)]))
    horizon = float(rng.choice([*values, round(10 ** rng.uniform(-2, 0.8), 3)]))
    claims = rt.Discrete(values=values, probabilities=[0.25, 0.75])
    model = rt.CramerLundberg(claims, claim_rate=0.3, premium_rate=1)
    expected = references.finite_ruin_for_discrete_claims(values, [0.25, 0.75], 0.3, u, horizon)
    assert_allclose(model.ruin_probability(u, horizon), expected, rtol=1e-4)


@pytest.mark.parametrize(
    ("claims", "premium_rate", "u", "by_extrapolated_lattice"),
    [
        (rt.Pareto(shape=2, scale=1), 1.1, 10, 0.09324083443134275),
        (rt.Gamma(shape=2, rate=2), 1.2, 4, 0.17175914558324967),
    ],
)
def test_continuous_claims(claims, premium_rate, u, by_extrapolated_lattice):
    model = rt.CramerLundberg(claims, claim_rate=1, premium_rate=premium_rate)
    assert_allclose(model.ruin_probability(u, 10), by_extrapolated_lattice, rtol=1e-4)


@pytest.mark.parametrize(
    "claims",
    [
        rt.ExcessOfLoss(retention=2).retained(rt.LogNormal(mu=0, sigma=1)),
        rt.Pareto(shape=2.5, scale=2),
    ],
)
def test_discounting_the_horizon_gives_the_ruin_time_transform(claims):
    """E[exp(−ατ)] is ψ(u, T) averaged over an exponential T; the two methods share no solver."""
    model = rt.CramerLundberg(claims, claim_rate=1, loading=0.2)
    averaged, _ = fixed_quad(  # over the square root of the horizon
        lambda s: 1.6 * s * np.exp(-0.8 * s**2) * model.ruin_probability(7, s**2), 0, 5, n=40
    )
    assert_allclose(averaged, model.ruin_time_transform(7, force=0.8), rtol=1e-4)


@pytest.mark.parametrize(
    "claims", [rt.Pareto(shape=0.8, scale=0.3), rt.Empirical([0, 0.37, 1.9, 4.2]), st.fisk(3)]
)
def test_simulated_paths_are_ruined_as_often(claims):
    model, paths = rt.CramerLundberg(claims, claim_rate=2, premium_rate=3), 10_000
    times = np.array([path.ruin_time for path in model.sample_paths(3, 8, paths=paths, rng=1)])
    exact = model.ruin_probability(3, [2, 8])
    assert_allclose([(times <= 2).mean(), (times <= 8).mean()], exact, atol=2 / paths**0.5)


def test_a_huge_capital_is_lost_only_to_one_huge_claim():
    heavy = rt.CramerLundberg(rt.Pareto(shape=3, scale=2), claim_rate=1, loading=0.1)
    assert_allclose(heavy.ruin_probability(1e6, 5), 5 * heavy.claims.sf(1e6), rtol=1e-4)
    for light in (rt.Degenerate(value=1), rt.Weibull(shape=3, c=1), rt.Exponential(rate=1)):
        assert rt.CramerLundberg(light, claim_rate=1, loading=0.1).ruin_probability(1e4, 5) == 0


@pytest.mark.parametrize("claims", [rt.Exponential(rate=1), rt.Gamma(shape=2, rate=2)])
def test_a_very_long_horizon_gives_ultimate_ruin(claims):
    model = rt.CramerLundberg(claims, claim_rate=1, loading=0.5)
    assert model.ruin_probability(5, 1e12) == model.ruin_probability(5)


def test_a_horizon_out_of_reach_is_refused():
    model = rt.CramerLundberg(rt.Gamma(shape=2, rate=2), claim_rate=1, loading=0)
    with pytest.raises(rt.AccuracyError, match=r"horizon of 1e\+09 expected claims"):
        model.ruin_probability(5, 1e9)


def test_capital_and_horizon_broadcast():
    model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, premium_rate=0.9)
    table = model.ruin_probability([[-1], [5], [np.inf]], horizon=[0, 20, np.inf])
    assert_allclose(table, [[1, 1, 1], [0, 0.4591346552548282, 1], [0, 0, 1]])
