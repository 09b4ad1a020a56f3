"""Extreme parameters, against mpmath and closed forms."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import risktheory as rt


@pytest.fixture(autouse=True)
def forty_digits():
    with mp.workdps(40):
        yield


def gamma_cdf(shape, x):
    """Integrate the density, for an x some standard deviations below a large shape."""
    shape, x = mp.mpf(shape), mp.mpf(x)
    steps = [k * x / (shape - x) for k in (0, 2, 10, 50)]
    relative = mp.quad(lambda y: mp.exp((shape - 1) * mp.log1p(-y / x) + y), steps)
    return float(relative * mp.exp((shape - 1) * mp.log(x) - x - mp.loggamma(shape)))


@pytest.mark.parametrize("size", [9e4, 2e5, 1e7, 1e9])
@pytest.mark.parametrize("deviations", [3.9, 4.1, 5, 20])
def test_gamma_and_poisson_tails_at_a_huge_size(size, deviations):
    gap = round(deviations * size**0.5)
    gamma, poisson, k = rt.Gamma(shape=size, rate=1), rt.Poisson(rate=size), int(size + gap)
    level = gamma_cdf(size, size - gap)
    assert_allclose(gamma.cdf(size - gap), level, rtol=1e-9)
    assert_allclose(gamma.sf(size - gap), 1 - level, rtol=1e-12)
    assert_allclose(size - gamma.ppf(level), gap, rtol=1e-9)
    assert_allclose(poisson.sf(k), gamma_cdf(k + 1, size), rtol=1e-9)
    mass = mp.exp(k * mp.log(size) - size - mp.loggamma(k + 1))
    assert_allclose(poisson.pmf(k), float(mass), rtol=1e-9)


@pytest.mark.parametrize("shape", [1e-9, 1e-3, 0.1, 0.5, 0.999])
def test_the_tail_of_a_gamma_law_with_a_small_shape(shape):
    x = np.geomspace(1e-12, 30, 60)
    expected = [float(mp.gammainc(shape, each, regularized=True)) for each in x]
    assert_allclose(rt.Gamma(shape=shape, rate=1).sf(x), expected, rtol=1e-12)


def test_weibull_laws_whose_powers_leave_floating_point():
    steep = rt.Weibull(shape=1000, c=1)
    assert_allclose(steep.limited_mean(0.4), 0.4)
    assert_allclose(steep.stop_loss(0.4), float(mp.gamma("1.001")) - 0.4)
    assert_allclose(rt.Weibull(shape=0.01, c=100).moment(2), float(mp.gamma(201) / 100**200))


@pytest.mark.parametrize("share", [1e-3, 1e-12, 1e-20])
def test_a_negative_binomial_count_of_very_rare_claims(share):
    p = 1 / (1 + mp.mpf(share))
    expected = [2 * share, float(1 - p**2), float(2 * p**2 * (1 - p))]
    for count in (
        rt.NegativeBinomial(shape=2, p=0.5).thin(share),
        rt.MixedPoisson(rt.Gamma(shape=2, rate=1 / share)),
    ):
        assert_allclose([count.mean(), count.sf(0), count.pmf(1)], expected, rtol=1e-11)


def test_high_cumulants_of_a_normal_law_vanish():
    assert rt.Normal(mu=0, sigma=1.1).cumulant(30) == 0


@pytest.mark.parametrize("shape", [1 + 1e-9, 1.0001, 1.01])
@pytest.mark.parametrize("loading", [1e-4, 0.2])
def test_ruin_with_a_pareto_shape_just_above_one(shape, loading):
    def transform(s):
        height, rho = (shape - 1) * mp.exp(s) * mp.expint(shape, s), 1 / (1 + mp.mpf(loading))
        return rho * (1 - height) / s / (1 - rho * height)

    with mp.workdps(20):
        expected = float(mp.invertlaplace(transform, 1e9))
    model = rt.CramerLundberg(rt.Pareto(shape=shape, scale=1), claim_rate=1, loading=loading)
    assert_allclose(model.ruin_probability(1e9), expected, rtol=1e-5)


def test_simulation_copes_with_ladder_heights_that_overflow():
    model = rt.CramerLundberg(rt.Pareto(shape=1.0001, scale=1), claim_rate=1, loading=0.2)
    simulated = model.simulate_ruin(10, paths=4000, rng=1)
    assert abs(simulated.value - model.ruin_probability(10)) < 4 * simulated.stderr < 0.01


@pytest.mark.parametrize("seed", range(24))
def test_phase_type_tails_with_nearly_equal_rates_or_faint_links(seed):
    """Both make the eigenvectors unreliable, so the tail cannot always be summed from them."""
    rng = np.random.default_rng(seed)
    moves = 10 ** rng.uniform(-rng.choice([1, 6, 14]), 0, (3, 3)) * (1 - np.eye(3))
    moves = np.triu(moves) if seed % 3 else moves
    exits = 1 + 10 ** rng.uniform(-14, -2) * rng.random(3) if seed % 2 else rng.random(3) ** 4
    generator, initial = moves - np.diag(moves.sum(axis=1) + exits), rng.dirichlet(np.ones(3))
    law = rt.PhaseType(initial=initial, generator=generator)
    x = np.array([0.01, 500]) / -np.linalg.eigvals(generator).real.max()
    expected = [float(sum(mp.matrix(initial).T * mp.expm(mp.matrix(generator) * y))) for y in x]
    assert_allclose(law.sf(x), expected, rtol=1e-9)


@pytest.mark.parametrize("size", [1, 100, 260, 271, 272, 400])
def test_the_fft_wraps_nothing_round_wherever_its_grid_ends(size):
    """From 272 points on, less than 1e-6 lies past the grid, and a shorter period is used."""
    law = rt.Compound(rt.Poisson(rate=200), rt.Degenerate(value=1)).lattice(step=1, size=size)
    expected = [float(mp.exp(-200) * 200**k / mp.factorial(k)) for k in range(size)]
    assert_allclose(law.pmf(range(size)), expected, atol=1e-12, rtol=0)


@pytest.mark.parametrize("rate", [9e-7, 2e-6, 1e-3])
def test_the_fft_is_not_misled_by_rare_bursts_of_claims(rate):
    """All that lies past the grid lands on one of its points."""
    count = rt.Discrete(values=[0, 20, 40], probabilities=[1 - rate, rate / 2, rate / 2])
    law = rt.Compound(count, rt.Degenerate(value=1)).lattice(step=1, size=10)
    assert_allclose(law.cdf(range(10)), 1 - rate, atol=1e-12, rtol=0)
