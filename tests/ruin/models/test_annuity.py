"""The annuity process against Prabhu's formulas, and against simulation."""

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.integrate import fixed_quad, quad

import risktheory as rt
from risktheory.ruin._solvers.horizon import kendall
from tests.ruin import annuity_references as references

CAPPED = rt.ExcessOfLoss(retention=2).retained(rt.Exponential(rate=0.5))
OFTEN_ZERO = rt.ExcessOfLoss(retention=1).ceded(rt.Exponential(rate=0.5))
LAWS = [
    rt.Gamma(shape=0.5, rate=0.4),
    rt.Degenerate(value=1.5),
    rt.Pareto(shape=0.5, scale=0.1),
    rt.LogNormal(mu=-1, sigma=1),  # no net profit
    CAPPED,
]


def fund(gains):
    return rt.Annuity(gains, gain_rate=1, payment_rate=1)


@pytest.mark.parametrize("rate", [0.8, 1, 1.5])
@pytest.mark.parametrize(("u", "t"), [(2, 9), (0.01, 5), (40, 45), (3, 3.001), (10, 250)])
def test_exponential_gains_follow_the_bessel_integral(rate, u, t):
    expected = references.exponential_gains(u, t, rate)
    assert_allclose(fund(rt.Exponential(rate=rate)).ruin_probability(u, t), expected, rtol=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_random_gamma_gains_in_random_units(seed):
    rng = np.random.default_rng(seed)
    u, spare, shape, mean, n, money, time = np.exp(
        rng.uniform([-4, -3, -2, -1, 0, -12, -8], [5, 5, 4, 1, 4, 12, 8])
    )
    gains = rt.Gamma(shape=shape, rate=shape / mean / money)
    model = rt.Annuity(gains, gain_rate=1 / time, payment_rate=money / time)
    t, n = u + spare, int(n)
    expected = references.gamma_gains(u, t, shape, shape / mean)
    assert_allclose(model.ruin_probability(u * money, t * time), expected, rtol=1e-5)
    joint = model.joint_ruin_probability(u * money, [t * time, np.inf], gain_count=n)
    expected = [references.gamma_term(n, u, end, shape, shape / mean) for end in (t, np.inf)]
    assert_allclose(joint, expected, rtol=1e-5, atol=1e-270)


@pytest.mark.parametrize(
    ("values", "probabilities", "u", "t"),
    [
        ([1.2], [1], 2, 5.6),  # the horizon is an atom, but for rounding
        ([1.2], [1], 2, 5.599),
        ([1], [1], 10, 3000),
        ([0.5, 3], [0.6, 0.4], 150, 170),
        ([1, 2**0.5], [0.5, 0.5], 1, 2 + 2**0.5),
        ([1, 2**0.5, np.pi], [0.5, 0.4, 0.1], 4, 40),
    ],
)
def test_discrete_gains_are_exact(values, probabilities, u, t):
    model = fund(rt.Discrete(values=values, probabilities=probabilities))
    expected = references.discrete_gains(u, t, values, probabilities)
    assert_allclose(model.ruin_probability(u, t), expected, rtol=1e-8)


def test_atoms_that_cannot_all_be_listed(monkeypatch):
    values, probabilities = np.sqrt([0.5, 1.1, 2.3, 3.7, 5.3]), np.full(5, 0.2)
    monkeypatch.setattr(kendall, "_MAX_SUMS", 10_000)
    value = fund(rt.Discrete(values=values, probabilities=probabilities)).ruin_probability(2, 16)
    assert_allclose(value, references.discrete_gains(2, 16, values, probabilities), rtol=1e-4)


def test_stairs_too_fine_for_the_grid_are_not_smoothed_over(monkeypatch):
    """Grids of this size agree with each other, but are 3e-4 from the exact lattice sum."""
    monkeypatch.setattr(kendall, "_MAX_WORK", 4 * 10**6)
    gains = rt.Empirical(np.r_[np.arange(80, 121) / 100, 1.2347])
    with pytest.raises(rt.AccuracyError, match="simulate_ruin"):
        fund(gains).ruin_probability(40, 100)
    monkeypatch.setattr(kendall.Kendall, "_unseen_stairs", lambda *_: 0)
    assert fund(gains).ruin_probability(40, 100) > 0


@pytest.mark.parametrize("t", [2.999, 3, 4.3, 6])
def test_gains_with_an_atom_and_a_density(t):
    gains = rt.Mixture([rt.Degenerate(value=1), rt.Gamma(shape=2, rate=1)], [0.7, 0.3])
    expected = references.atom_or_gamma_gains(2, t, 1, 0.7, 2, 1)
    assert_allclose(fund(gains).ruin_probability(2, t), expected, rtol=1e-5)


def test_gains_with_no_mean():
    model = fund(st.levy(scale=0.1))
    assert_allclose(model.ruin_probability(3, 20), references.levy_gains(3, 20, 0.1), rtol=1e-5)
    coefficient = model.adjustment_coefficient()
    assert_allclose(coefficient, 1 - np.exp(-np.sqrt(0.2 * coefficient)), rtol=1e-9)


def test_gains_of_zero_only_thin_the_others():
    thinned = rt.Annuity(rt.Exponential(rate=0.5), gain_rate=np.exp(-0.5), payment_rate=1)
    horizons = [2, 9, np.inf]
    expected = thinned.ruin_probability(2, horizons)
    assert_allclose(fund(OFTEN_ZERO).ruin_probability(2, horizons), expected, rtol=1e-5)


@pytest.mark.parametrize("gains", [*LAWS[:3], OFTEN_ZERO])
def test_the_joint_law_adds_up(gains):
    joint = fund(gains).joint_ruin_probability(1, 4.5, gain_count=range(20))
    assert_allclose(joint.sum(), fund(gains).ruin_probability(1, 4.5), rtol=1e-5)


def test_constant_gains_give_the_borel_tanner_law():
    n = np.array([0, 1, 7, 500])
    model, expected = fund(rt.Degenerate(value=0.9)), references.weight(n, 1.8, 0.9 * n)
    assert_allclose(model.joint_ruin_probability(1.8, gain_count=n), expected, rtol=1e-9)
    assert_allclose(model.ruin_time_pmf(1.8, 1.8 + 0.9 * n), expected, rtol=1e-6)
    assert model.ruin_time_pmf(1.8, [1, 2, np.inf]).tolist() == [0, 0, 0]


def test_the_atom_and_the_density_make_up_the_law():
    model = rt.Annuity(rt.Pareto(shape=2, scale=5), gain_rate=0.5, payment_rate=2)
    rest = fixed_quad(lambda t: model.ruin_time_pdf(4, t), 2, 5, n=10)[0]
    assert_allclose(model.ruin_time_pmf(4, 2), np.exp(-1))
    assert_allclose(np.exp(-1) + rest, model.ruin_probability(4, 5), rtol=1e-5)


def test_the_transform_and_the_mean_belong_to_that_law():
    model = rt.Annuity(rt.Exponential(rate=0.05), gain_rate=3, payment_rate=30)

    def expectation(function):  # in the units of (2.10), u = 2 and the gains have rate 0.5
        def density(s):
            return np.exp(1 - 1.5 * s) * references.bessel_slope(0.5 * (s - 2) * s)

        rest = quad(lambda s: function(s / 3) * density(s), 2, 400, limit=200)[0]
        return function(2 / 3) * np.exp(-2) + rest

    ultimate, discounted = expectation(lambda t: 1), expectation(lambda t: np.exp(-0.2 * t))
    assert_allclose(model.ruin_time_transform(20, force=[0, 0.2]), [ultimate, discounted])
    assert_allclose(model.expected_ruin_time(20), expectation(lambda t: t) / ultimate)
    assert_allclose(model.adjustment_coefficient(), 3 / 30 - 0.05, rtol=1e-12)
    assert model.theta(-0.05) == np.inf


def test_without_net_profit():
    losing, even = fund(rt.Exponential(rate=2)), fund(rt.Exponential(rate=1))
    assert_allclose(losing.expected_ruin_time(3), 6)
    assert even.expected_ruin_time(3) == np.inf
    for model in (losing, even):
        assert model.ruin_probability(1e6) == 1
        with pytest.raises(rt.NoNetProfitError, match="no adjustment coefficient"):
            model.adjustment_coefficient()
        with pytest.raises(rt.NoNetProfitError, match="give a horizon"):
            model.required_capital(0.01)


def test_long_horizons_reach_the_limit_or_are_refused():
    assert_allclose(fund(rt.Exponential(rate=0.8)).ruin_probability(10, 1e12), np.exp(-2))
    with pytest.raises(rt.AccuracyError, match="simulate_ruin"):
        fund(rt.Exponential(rate=1)).ruin_probability(1e7, 1e12)


def test_edges():
    model = fund(rt.Exponential(rate=0.8))
    values = model.ruin_probability([-1, 0, 2, 2, np.inf], [0, 0, 1.999, 2, np.inf])
    assert_allclose(values, [1, 1, 0, np.exp(-2), 0])
    assert model.joint_ruin_probability(0, gain_count=[0, 1]).tolist() == [1, 0]
    assert isinstance(model.ruin_probability(1, 2), float)
    assert model.ruin_probability(np.ones((2, 1)), [2, 3, 4]).shape == (2, 3)


def test_required_capital():
    model = fund(rt.Exponential(rate=0.8))
    assert_allclose(references.exponential_gains(model.required_capital(0.01, 20), 20, 0.8), 0.01)
    assert model.required_capital([1, 0.5], [5, 0]).tolist() == [0, 0]
    capital = model.required_capital(0.01, 3)  # less than the chance of no gain at all
    assert_allclose(capital, 3)
    assert model.ruin_probability(capital, 3) == 0


@pytest.mark.parametrize("gains", LAWS)
@pytest.mark.parametrize("method", ["crude", "tilted"])
def test_simulation_agrees(gains, method):
    model = rt.Annuity(gains, gain_rate=3, payment_rate=2.5)
    estimate = model.simulate_ruin(4, 4, paths=20_000, rng=1, method=method)
    assert abs(estimate.value - model.ruin_probability(4, 4)) < 4 * estimate.stderr


def test_simulation_of_a_rare_and_of_a_discounted_ruin():
    model = fund(rt.Exponential(rate=0.8))
    rare = model.simulate_ruin(100, 150, paths=20_000, rng=2)
    error = abs(rare.value - references.exponential_gains(100, 150, 0.8))
    assert error < 4 * rare.stderr < 0.1 * rare.value
    discounted = model.simulate_ruin(2, 60, paths=20_000, rng=2, force=0.3, method="crude")
    assert abs(discounted.value - model.ruin_time_transform(2, force=0.3)) < 4 * discounted.stderr


def test_paths_slide_into_ruin():
    model = rt.Annuity(rt.Degenerate(value=3), gain_rate=1, payment_rate=2)
    times = np.array([path.ruin_time for path in model.sample_paths(2, 4, paths=3000, rng=1)])
    assert set(times.round(9)) == {1, 2.5, 4, np.inf}
    assert abs(np.mean(times < np.inf) - references.discrete_gains(1, 4, [1.5], [1])) < 0.03
    assert [model.sample_paths(u, 1, rng=1)[0].ruin_time for u in (-1, 0)] == [0, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: fund(rt.Normal(mu=1, sigma=1)), "gains must not be negative"),
        (lambda m: rt.Annuity(m.gains, gain_rate=0, payment_rate=1), "gain_rate"),
        (lambda m: rt.Annuity(m.gains, gain_rate=1, payment_rate=-1), "payment_rate"),
        (lambda m: m.ruin_probability(np.nan), "u must not be NaN"),
        (lambda m: m.ruin_probability(1, -1), "horizon"),
        (lambda m: m.joint_ruin_probability(1, gain_count=1.5), "gain_count"),
        (lambda m: m.ruin_time_transform(1, force=-1), "force"),
        (lambda m: m.ruin_time_pdf(1, 2), "ruin_time_pmf"),
        (lambda m: m.required_capital(0), "probability"),
        (lambda m: m.simulate_ruin(1, method="crude"), "give a horizon"),
        (lambda m: m.simulate_ruin(1, 5, method="conditional"), "method"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(fund(rt.Degenerate(value=2)))
