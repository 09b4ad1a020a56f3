"""Panjer's recursion and the FFT."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import risktheory as rt
from tests.aggregate import exact

EXAMPLE = rt.Compound(rt.Poisson(rate=20), rt.Pareto(shape=4, scale=3))
both_methods = pytest.mark.parametrize("method", ["fft", "panjer"])


@both_methods
@pytest.mark.parametrize("count", [stats.poisson(4), stats.binom(12, 0.3), stats.nbinom(2.5, 0.4)])
def test_mass_at_zero_against_convolution_powers(count, method):
    masses = np.array([0.4, 0.1, 0, 0.3, 0.2])
    claims = rt.Discrete(values=[0, 0.1, 0.2, 0.3, 0.4], probabilities=masses)
    expected = exact.lattice_tail(exact.count_table(count), masses, 40)
    for rounding in ("nearest", "down", "up"):
        law = rt.Compound(count, claims).lattice(step=0.1, method=method, rounding=rounding)
        for x in (np.arange(40) * 0.1, np.arange(40) / 10):
            assert_allclose(law.sf(x), expected, atol=1e-11, rtol=0)
            assert_allclose(law.pmf(x[1:]), -np.diff(expected), atol=1e-11, rtol=0)
    assert law.pmf([-0.1, 0.15]).tolist() == [0, 0]


@both_methods
@pytest.mark.parametrize(
    "count", [stats.poisson(5000), stats.binom(20_000, 0.2), stats.nbinom(2000, 0.3)]
)
def test_thousands_of_claims_do_not_underflow(count, method):
    law = rt.Compound(count, rt.Degenerate(value=1)).lattice(step=1, method=method)
    x = count.ppf([1e-4, 0.5, 0.9999])
    assert_allclose(law.sf(x), count.sf(x), rtol=1e-7)
    assert law.mean() == pytest.approx(count.mean(), rel=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_panjer_equals_fft_and_rounding_brackets_the_truth(seed):
    rng = np.random.default_rng(seed)
    mean = 10 ** rng.uniform(-1, 1.5)
    count = [rt.Poisson(rate=mean), rt.MixedPoisson(rt.Gamma(shape=2, rate=2 / mean))][seed % 2]
    claims = rt.LogNormal(mu=rng.normal(), sigma=rng.uniform(0.3, 1.5))
    total = rt.Compound(count, claims)
    step = total.ppf(0.999) / 500
    x = step * np.arange(0, 600, 7)
    tails = {}
    for way in ("down", "nearest", "up"):
        tails[way] = total.lattice(step=step, size=600, rounding=way).sf(x)
        by_panjer = total.lattice(step=step, size=600, rounding=way, method="panjer").sf(x)
        assert_allclose(tails[way], by_panjer, atol=1e-12, rtol=0)
    for middle in (tails["nearest"], total.sf(x)):
        assert ((tails["down"] <= middle + 1e-12) & (middle <= tails["up"] + 1e-12)).all()


@both_methods
def test_a_short_grid_is_right_as_far_as_it_goes_and_no_further(method):
    short, long = (EXAMPLE.lattice(step=0.1, size=size, method=method) for size in (150, 5000))
    x = np.arange(150) / 10
    assert_allclose(short.cdf(x), long.cdf(x), atol=1e-12, rtol=0)
    assert short.beyond == pytest.approx(long.sf(14.9))
    assert short.limited_mean(10) == pytest.approx(long.limited_mean(10))
    calls = [short.mean, short.var, lambda: short.ppf(0.99), lambda: short.rvs(100, rng=1)]
    calls += [lambda f=f: f(20) for f in (short.sf, short.cdf, short.pmf)]
    calls += [lambda f=f: f(1) for f in (short.stop_loss, short.mgf, short.tilt)]
    calls += [lambda: short.ppf(1), lambda: rt.StopLoss(retention=20).retained(short).mean()]
    for call in calls:
        with pytest.raises(rt.AccuracyError, match=r"the grid ends at 14\.9"):
            call()


def test_a_quantile_past_a_long_grid_is_refused_too():
    law = EXAMPLE.lattice(step=0.1, size=3000)
    assert 1e-8 < law.beyond < 1e-6
    for call in (lambda: law.ppf(1 - 1e-9), lambda: law.sf(400)):
        with pytest.raises(rt.AccuracyError, match="the grid ends"):
            call()


@pytest.mark.parametrize("rounding", ["down", "nearest", "up"])
def test_the_default_grid_covers_the_law(rounding):
    law = EXAMPLE.lattice(step=0.5, rounding=rounding)
    assert law.beyond <= 1e-9
    assert law.sf(1e6) == 0


@pytest.mark.parametrize(
    "arguments",
    [
        {"step": 1e-9},
        {"step": 1, "size": 10**12},
        {"step": 1e-3, "size": 10**6, "method": "panjer"},
    ],
)
def test_a_huge_grid_is_refused_before_memory_is_taken(arguments):
    tracemalloc.start()
    with pytest.raises(ValueError, match="past the limit"):
        EXAMPLE.lattice(**arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**23


@pytest.mark.parametrize("p", [0.99, 1])
def test_unstable_binomial_recursion_is_refused(p):
    claims = rt.Discrete(values=[1, 2, 9], probabilities=[0.01, 0.5, 0.49])
    with pytest.raises(rt.AccuracyError, match='use method="fft"'):
        rt.Compound(rt.Binomial(n=100, p=p), claims).lattice(step=1, method="panjer")


def test_other_mixing_laws_work_by_fft_alone():
    count = rt.MixedPoisson(rt.LogNormal(mu=1, sigma=0.5))
    total = rt.Compound(count, rt.Degenerate(value=1))
    assert_allclose(total.lattice(step=1).pmf(range(20)), count.pmf(range(20)), atol=1e-11)
    with pytest.raises(ValueError, match="needs a binomial, Poisson or negative binomial"):
        total.lattice(step=1, method="panjer")


@pytest.mark.parametrize(
    "wrong", [{"step": 0}, {"size": 0}, {"size": 2.5}, {"method": "FFT"}, {"rounding": "floor"}]
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(ValueError, match=f"{next(iter(wrong))} must"):
        EXAMPLE.lattice(**{"step": 1} | wrong)


def test_an_mgf_that_hangs_on_the_end_of_the_grid_is_refused():
    law = EXAMPLE.lattice(step=0.5, rounding="up")
    assert law.mgf(-0.1) < EXAMPLE.mgf(-0.1)
    with pytest.raises(rt.AccuracyError, match="far end of the grid"):
        law.mgf(0.1)


@pytest.mark.parametrize("size", [1024, 1025, 2048, 5000])
@pytest.mark.parametrize(
    ("count", "claims"),
    [
        (rt.NegativeBinomial(shape=2, p=0.3), rt.Pareto(shape=2, scale=300)),
        (rt.Binomial(n=20, p=0.1), rt.Discrete(values=[1, 1024, 1025], probabilities=[1 / 3] * 3)),
        (rt.Poisson(rate=2000), rt.Pareto(shape=2, scale=1.5)),
    ],
)
def test_the_recursion_carries_claims_from_block_to_block(count, claims, size):
    total = rt.Compound(count, claims)
    laws = [total.lattice(step=1, size=size, method=method) for method in ("panjer", "fft")]
    assert_allclose(*(law.cdf(np.arange(size)) for law in laws), atol=1e-11, rtol=0)
