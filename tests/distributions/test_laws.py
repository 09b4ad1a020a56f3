"""Every law against scipy.stats, against plain quadrature of its density, and against samples."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

import risktheory as rt

TWINS = [
    (rt.Exponential(rate=2.5), st.expon(scale=0.4)),
    (rt.Gamma(shape=0.6, rate=2), st.gamma(0.6, scale=0.5)),
    (rt.Pareto(shape=4.5, scale=3), st.lomax(4.5, scale=3)),
    (rt.Weibull(shape=0.5, c=2), st.weibull_min(0.5, scale=0.25)),
    (rt.Weibull(shape=2, c=4), st.weibull_min(2, scale=0.5)),
    (rt.LogNormal(mu=0.3, sigma=0.8), st.lognorm(0.8, scale=math.exp(0.3))),
    (rt.LogGamma(shape=1, rate=4.5), st.pareto(4.5)),
    (rt.Normal(mu=-1, sigma=2), st.norm(-1, 2)),
    (rt.PhaseType(initial=[1, 0], generator=[[-3, 3], [0, -3]]), st.gamma(2, scale=1 / 3)),
    (rt.as_distribution(st.invgauss(0.5)), st.invgauss(0.5)),
    (rt.as_distribution(st.logistic(1, 2)), st.logistic(1, 2)),
    (rt.as_distribution(st.triang(0.3, 1, 2)), st.triang(0.3, 1, 2)),
    (rt.Proportional(retention=0.5).retained(rt.Pareto(shape=5, scale=4)), st.lomax(5, scale=2)),
]
LIGHT_MIXTURE = rt.Mixture([rt.Gamma(shape=2.5, rate=2), rt.Degenerate(value=1)], [0.7, 0.3])
LAWS = [law for law, _ in TWINS] + [
    rt.LogGamma(shape=2.5, rate=7),
    rt.Discrete(values=[3, 0, 1.5], probabilities=[0.2, 0.1, 0.7]),
    rt.Empirical([1, 1, 2, 7.5]),
    rt.PhaseType(initial=[0.5, 0.3], generator=[[-3, 1], [0.5, -1]]),
    rt.as_distribution(st.poisson(3)),
    LIGHT_MIXTURE,
    LIGHT_MIXTURE.integrated_tail(),
    rt.Proportional(retention=0.3).retained(LIGHT_MIXTURE),
    rt.ExcessOfLoss(retention=2).retained(rt.Pareto(shape=0.8, scale=1)),
    rt.ExcessOfLoss(retention=0.7).ceded(LIGHT_MIXTURE),
    rt.ExcessOfLoss(retention=2).retained(rt.Exponential(rate=1)).tilt(1.5),
    rt.Pareto(shape=1.5, scale=1).tilt(-0.5),
]


def expectation(law, function, above=-np.inf):
    """E[function(Y); Y > above] from the atoms and scipy's quadrature of the density."""
    total = sum(law.pmf(x) * function(x) for x in law._atoms()[0] if x > above)
    if isinstance(law, rt.Discrete):
        return total
    lower, upper = law.support()
    cuts = np.unique(np.clip([-np.inf, -30, 0, 1, 1.6, 3, 30, np.inf], max(lower, above), upper))

    def integrand(x):
        return function(x) * density if (density := law.pdf(x)) else 0

    pieces = itertools.pairwise(cuts)
    return total + sum(quad(integrand, a, b, epsabs=1e-13, epsrel=1e-10)[0] for a, b in pieces)


@pytest.mark.parametrize(("law", "twin"), TWINS)
def test_agrees_with_scipy(law, twin):
    q = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 0.9999])
    x = twin.ppf(q)
    for method in ("pdf", "cdf", "sf"):
        assert_allclose(getattr(law, method)(x), getattr(twin, method)(x), rtol=1e-9)
    assert_allclose(law.ppf(q), x, rtol=1e-9)
    assert_allclose([law.mean(), law.var(), law.skewness()], twin.stats("mvs"), 1e-9, atol=1e-12)
    assert law.std() == pytest.approx(twin.std(), rel=1e-9)


@pytest.mark.parametrize("law", LAWS)
def test_integrals_agree_with_the_density(law):
    d = law.mean() + 0.3 * law.std()
    tail, excess = expectation(law, lambda y: 1, d), expectation(law, lambda y: y - d, d)
    assert_allclose([law.sf(d), law.cdf(d)], [tail, 1 - tail], rtol=1e-8)
    assert_allclose([law.stop_loss(d), law.mean_excess(d)], [excess, excess / tail], rtol=1e-8)
    assert_allclose(law.limited_mean(d), expectation(law, lambda y: y) - excess, rtol=1e-8)
    for n in (0, 2, 3):
        diverges = law.sf(1e30) * 1e30**n > 1e-3  # the tail falls no faster than x^−n
        moment = math.inf if diverges else expectation(law, lambda y, n=n: y**n)
        assert_allclose(law.moment(n), moment, rtol=1e-8)


@pytest.mark.parametrize("r", [-0.3, 0.2])
@pytest.mark.parametrize("law", LAWS)
def test_mgf_and_tilt_agree_with_the_density(law, r):
    if law.sf(1000) > math.exp(-1000 * r):  # the tail falls more slowly than exp(rx) grows
        assert law.mgf(r) == math.inf
        with pytest.raises(rt.InfiniteMomentError, match="mgf is infinite"):
            law.tilt(r)
        return
    mgf, d, tilted = expectation(law, lambda y: math.exp(r * y)), law.mean(), law.tilt(r)
    tail = expectation(law, lambda y: math.exp(r * y), d) / mgf
    assert_allclose(law.mgf(r), mgf, rtol=1e-8)
    assert_allclose(tilted.mean(), expectation(law, lambda y: y * math.exp(r * y)) / mgf, 1e-8)
    assert_allclose([tilted.sf(d), tilted.cdf(d)], [tail, 1 - tail], rtol=1e-8)


@pytest.mark.parametrize("law", [law for law in LAWS if law.support()[0] >= 0])
def test_integrated_tail(law):
    ladder, x = law.integrated_tail(), 0.8 * law.mean()
    assert_allclose(ladder.pdf(x), law.sf(x) / law.mean(), rtol=1e-9)
    assert_allclose(ladder.sf(x), expectation(law, lambda y: y - x, x) / law.mean(), rtol=1e-8)
    assert_allclose(ladder.mean(), law.moment(2) / (2 * law.mean()), rtol=1e-9)


@pytest.mark.parametrize("law", LAWS)
def test_quantiles_and_samples_follow_the_cdf(law):
    q = np.array([0.05, 0.35, 0.62, 0.97])
    x = law.ppf(q)
    assert (law.cdf(x) >= q - 1e-12).all()
    assert (law.cdf(x - 1e-6) < q).all()
    sample = law.rvs(4000, rng=1)
    assert_allclose((sample[:, None] <= x).mean(axis=0), law.cdf(x), atol=4 * 0.5 / 4000**0.5)
    assert (law.rvs(5, rng=2) == law.rvs(5, rng=np.random.default_rng(2))).all()


@pytest.mark.parametrize("law", LAWS)
def test_shapes_and_ends(law):
    for method in (law.cdf, law.sf, law.pmf, law.ppf, law.limited_mean, law.stop_loss, law.mgf):
        assert type(method(np.float32(0))) is float
        assert method(np.zeros((2, 3))).shape == (2, 3)
        assert method([]).shape == (0,)
        with pytest.raises(ValueError, match="NaN"):
            method([0, math.nan])
    assert law.sf([-np.inf, np.inf]).tolist() == [1, 0]
    assert tuple(law.ppf([0, 1])) == law.support()
    assert law.limited_mean(np.inf) == law.mean()
    assert type(law.rvs(rng=1)) is float
    assert law.rvs((2, 3), rng=1).shape == (2, 3)


@pytest.mark.parametrize(
    ("law", "x", "tail", "stop_loss"),
    [
        (rt.Gamma(shape=2, rate=1), 500, 501 * math.exp(-500), 502 * math.exp(-500)),
        (TWINS[8][0], 200, 601 * math.exp(-600), 602 / 3 * math.exp(-600)),
        (rt.as_distribution(st.fisk(3)), 1e9, 1e-27, 0.5e-18),  # scipy's own tail is 0 here
        (rt.as_distribution(st.pareto(1.05)), 1e20, 1e-21, 2),
    ],
)
def test_far_tails_keep_their_digits(law, x, tail, stop_loss):
    assert_allclose([law.sf(x), law.stop_loss(x)], [tail, stop_loss], rtol=1e-9)


def test_a_stiff_phase_type_law_keeps_its_digits():
    law = rt.PhaseType(initial=[0.5, 0.5], generator=np.diag([-1e6, -1e-6]))
    assert_allclose(law.sf([1e6, 1e8]), 0.5 * np.exp([-1, -100]), rtol=1e-11)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_numerical_defaults_do_not_depend_on_the_unit(unit):
    law = rt.Weibull(shape=2, c=unit**-2)  # a Rayleigh law, whose mgf is known
    mgf = 1 + math.sqrt(math.pi) * 1.5 * math.exp(2.25) * (1 + math.erf(1.5))
    assert_allclose(law.mgf(3 / unit), mgf, rtol=1e-10)
    assert_allclose(law.mgf(-1e4 / unit), 2e-8 * (1 - 6e-8), rtol=1e-10)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_a_narrow_scipy_weibull_law_converts_in_any_unit(unit):
    law = rt.as_distribution(st.weibull_min(50, scale=unit))
    assert_allclose([law.mean() / unit, law.sf(unit)], [math.gamma(1.02), 1 / math.e], rtol=1e-9)


def test_narrow_laws_have_an_accurate_variance():
    assert_allclose(rt.LogNormal(mu=0, sigma=1e-6).var(), 1e-12, rtol=1e-8)
    assert rt.Normal(mu=1e9, sigma=1).var() == 1


@pytest.mark.parametrize(
    ("law", "first_infinite"),
    [
        (rt.Pareto(shape=3, scale=1), 3),
        (rt.LogGamma(shape=2, rate=1.5), 2),
        (rt.Mixture([rt.Exponential(rate=1), rt.Pareto(shape=1, scale=1)]), 1),
        (st.pareto(3), 3),
        (st.genpareto(0.4), 3),
        (st.invgamma(2), 2),
        (st.t(4), 4),
    ],
)
def test_divergent_moments_are_infinite(law, first_infinite):
    law = rt.as_distribution(law)
    assert math.isfinite(law.moment(first_infinite - 1))
    assert law.moment(first_infinite) == law.mgf(1e-9) == math.inf


@pytest.mark.parametrize(
    ("frozen", "r", "mgf", "too_large"),
    [
        (st.gamma(2.5, loc=1, scale=0.5), 1, math.e * 2**2.5, 2.0001),
        (st.invgauss(0.5), 1.5, math.e, 2.0001),
        (st.geom(0.5), math.log(1.5), 3, 0.6932),
        (st.laplace(), -0.5, 4 / 3, -1.0001),
        (st.lognorm(1, loc=1), 0, 1, 1e-9),
        (st.weibull_min(0.9, loc=1), 0, 1, 1e-9),
    ],
)
def test_the_mgf_of_a_scipy_law_ends_where_it_should(frozen, r, mgf, too_large):
    law = rt.as_distribution(frozen)
    assert_allclose(law.mgf([r, too_large]), [mgf, math.inf], rtol=1e-9)


def test_an_mgf_beyond_floating_point_is_refused():
    with pytest.raises(rt.AccuracyError):
        rt.Weibull(shape=1.05, c=1).mgf(1.45)
    with pytest.raises(rt.AccuracyError):
        rt.as_distribution(st.geom(0.5)).mgf(0.69)


def test_scipy_parameters_are_read_by_position_and_by_name():
    assert rt.as_distribution(st.gamma(2, 0, 4)) == rt.as_distribution(st.gamma(a=2, scale=4))
    assert rt.as_distribution(st.expon(3)).mean() == pytest.approx(4)  # 3 is a location
    table = st.rv_discrete(values=([0.5, 2], [0.25, 0.75]))(loc=1)
    assert rt.as_distribution(table).mean() == 2.625


def test_empirical_quantiles_are_numpys():
    data, q = np.random.default_rng(1).exponential(size=10), np.arange(1, 21) / 20
    assert (rt.Empirical(data).ppf(q) == np.sort(data)[np.arange(20) // 2]).all()


def test_laws_are_immutable_and_keyword_only():
    data = np.array([1.0, 2.0])
    law = rt.Empirical(data)
    data[0] = 5
    assert law.mean() == 1.5
    with pytest.raises(ValueError, match="read-only"):
        law.values[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        rt.Gamma(shape=1, rate=1).rate = 2
    with pytest.raises(TypeError):
        rt.Exponential(2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rt.Exponential(rate=0), "rate must be positive"),
        (lambda: rt.Exponential(rate="2"), "rate must be real"),
        (lambda: rt.Gamma(shape=math.nan, rate=1), "shape must not be NaN"),
        (lambda: rt.Pareto(shape=2, scale=math.inf), "scale must be finite"),
        (lambda: rt.LogNormal(mu=[0, 1], sigma=1), "mu must be a single number"),
        (lambda: rt.Discrete(values=[1, 2], probabilities=[0.5, 0.4]), "add up to 0.9"),
        (lambda: rt.Discrete(values=[1, 2], probabilities=[1]), "must have 2 entries"),
        (lambda: rt.Empirical([]), "data must be a non-empty"),
        (lambda: rt.Empirical([1, None]), "data must not be NaN or missing"),
        (lambda: rt.Empirical([1]).pdf(1), "use pmf"),
        (lambda: rt.Empirical([1]).mean_excess(1), "d must be exceeded"),
        (lambda: rt.Mixture([]), "at least one law"),
        (lambda: rt.PhaseType(initial=[1, 0], generator=[[-1, 1], [1, -1]]), "never absorbed"),
        (lambda: rt.PhaseType(initial=[1, 0], generator=[[-1, 2], [0, -1]]), "at most 0"),
        (lambda: rt.PhaseType(initial=[1], generator=np.eye(2)), "1 by 1"),
        (lambda: rt.Exponential(rate=1).ppf(1.5), "q must lie between"),
        (lambda: rt.Exponential(rate=1).moment(1.5), "n must be a whole number"),
        (lambda: rt.Pareto(shape=2, scale=1).skewness(), "finite variance"),
        (lambda: rt.Pareto(shape=1, scale=1).integrated_tail(), "finite mean"),
        (lambda: rt.Normal(mu=1, sigma=1).integrated_tail(), "positive amounts"),
        (lambda: rt.as_distribution(st.gamma(-1)), "in its domain"),
        (lambda: rt.as_distribution(st.zipf(3)), "values that matter"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("law", [st.gamma, [1, 2, 3], 2.0])
def test_what_is_not_a_law_is_refused(law):
    with pytest.raises(TypeError, match="frozen"):
        rt.as_distribution(law)


def test_a_log_mgf_far_from_zero_keeps_its_digits():
    """The closed forms are πr/sin(πr) for the logistic law, and (e^r − 1)/r for the uniform."""
    for centre in (-60, -1e4):
        law = rt.as_distribution(st.logistic(centre))
        assert law._log_mgf(0.5) == pytest.approx(centre / 2 + math.log(math.pi / 2), abs=1e-8)
    uniform = rt.as_distribution(st.uniform())
    assert uniform._log_mgf(800) == pytest.approx(800 - math.log(800), abs=1e-8)


def test_cumulants_against_scipy():
    for frozen in (st.gamma(2.5), st.lognorm(0.5), st.lomax(6), st.uniform(1e6, 1)):
        law = rt.as_distribution(frozen)
        scaled = [law.cumulant(n) / law.std() ** n for n in (3, 4)]
        assert scaled == pytest.approx(frozen.stats("sk"), abs=1e-6)
