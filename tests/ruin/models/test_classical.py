"""The other results of Chapter 4, against the closed forms in Schmidli's examples."""

import math

import mpmath as mp
import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import risktheory as rt
from tests.ruin import references

BETA, LAMBDA, C = 2.0, 3.0, 1.8
R = BETA - LAMBDA / C
U = np.array([0, 0.7, 40])
HEAVY = rt.CramerLundberg(rt.LogNormal(mu=0, sigma=1), claim_rate=1, loading=0.2)
UNPROFITABLE = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, premium_rate=0.8)


@pytest.fixture(params=[1, 1 + 1e-13], ids=["phase-type", "general"])
def exponential(request):
    """Exponential claims, once for the closed forms and once for the numerical methods."""
    claims = rt.Gamma(shape=request.param, rate=BETA)
    return rt.CramerLundberg(claims, claim_rate=LAMBDA, premium_rate=C)


def exact_ruin(u):
    return LAMBDA / (BETA * C) * np.exp(-R * u)


def test_adjustment_coefficient_and_constant(exponential):
    assert_allclose(exponential.adjustment_coefficient(), R, rtol=1e-10)
    assert_allclose(exponential.cramer_lundberg_constant(), exact_ruin(0), rtol=1e-10)
    assert_allclose(exponential.theta([-1, 1, 2]), [0.8, 1.2, np.inf], rtol=1e-10)


@pytest.mark.parametrize("loading", [1e-4, 0.3, 1000])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_adjustment_coefficient_at_the_extremes(loading, unit):
    model = rt.CramerLundberg(rt.Exponential(rate=1 / unit), claim_rate=7, loading=loading)
    assert_allclose(model.adjustment_coefficient() * unit, loading / (1 + loading), rtol=1e-10)
    uniform = rt.CramerLundberg(st.uniform(0, unit), claim_rate=7, loading=loading)
    r = uniform.adjustment_coefficient()
    with mp.workdps(40):
        root = mp.findroot(
            lambda r: (mp.expm1(r) / r - 1) / r - (1 + mp.mpf(loading)) / 2, r * unit
        )
    assert_allclose(r * unit, float(root), rtol=1e-10)
    lower, upper = uniform.adjustment_coefficient_bounds()
    assert_allclose([lower * unit, upper * unit], [math.log1p(loading), 3 * loading])
    assert lower < r < upper


def test_the_smaller_root_of_example_4_5():
    claims = rt.Mixture([rt.Exponential(rate=1), rt.Exponential(rate=4)], [0.3, 0.7])
    model = rt.CramerLundberg(claims, claim_rate=2, premium_rate=1.5)
    roots = np.roots([1.5, -(5 * 1.5 - 2), 4 * 1.5 - 2 * (0.7 + 0.3 * 4)])  # equation (4.6)
    assert_allclose(model.adjustment_coefficient(), roots.min(), rtol=1e-12)


def test_severity_is_memoryless(exponential):
    severity = exponential.severity_of_ruin(U[:, None], deficit=[0, 0.4, 15])
    assert_allclose(severity, np.outer(exact_ruin(U), np.exp([0, -0.8, -30])), rtol=1e-6)
    assert_allclose(UNPROFITABLE.severity_of_ruin(U, deficit=2), math.exp(-2), rtol=1e-6)
    assert exponential.severity_of_ruin(-1, deficit=[0.5, 2]).tolist() == [1, 0]


def test_severity_satisfies_the_martingale_identity():
    """E[exp(−R C_τ); τ < ∞] = exp(−Ru) ties the whole law of the deficit to R."""
    model = rt.CramerLundberg(rt.Degenerate(value=1), claim_rate=1, loading=0.4)
    r = model.adjustment_coefficient()
    integral, _ = quad(
        lambda x: r * math.exp(r * x) * model.severity_of_ruin(1.5, deficit=x),
        *(0, 1),
        points=[0.5],
        epsabs=1e-6,
    )
    assert_allclose(model.ruin_probability(1.5) + integral, math.exp(-1.5 * r), rtol=1e-6)
    assert model.severity_of_ruin(1.5, deficit=1) == 0


def test_laplace_transform(exponential):
    s = np.array([-0.2, 0, 1e-10, 1, 1e6])
    assert_allclose(exponential.ruin_laplace_transform(s), exact_ruin(0) / (R + s), rtol=1e-9)
    assert exponential.ruin_laplace_transform(-0.4) == math.inf
    assert UNPROFITABLE.ruin_laplace_transform([4, 0]).tolist() == [0.25, math.inf]


def test_laplace_transform_for_heavy_tails():
    nodes, weights = np.polynomial.laguerre.laggauss(60)
    expected = [weights @ HEAVY.ruin_probability(nodes / 2) / 2, math.inf]
    assert_allclose(HEAVY.ruin_laplace_transform([2, -1e-9]), expected, rtol=1e-6)


@pytest.mark.parametrize("force", [0, 1e-9, 0.05, 500])
def test_ruin_time_transform_of_example_4_18(exponential, force):
    lower, upper = np.sort(np.roots([C, BETA * C - LAMBDA - force, -force * BETA]))
    expected = LAMBDA / (C * (BETA + upper)) * np.exp(lower * U)
    assert_allclose(exponential.ruin_time_transform(U, force=force), expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("claims", "transform", "premium_rate"),
    [
        (rt.Pareto(shape=1.5, scale=1), references.pareto_transform(1.5, 1), 2.5),
        (rt.Pareto(shape=0.5, scale=1), references.pareto_transform(0.5, 1), 2.5),
        (rt.Gamma(shape=3, rate=2), references.gamma_transform(3, 2), 1.2),
        (rt.Gamma(shape=0.5, rate=1), references.gamma_transform(0.5, 1), 0.4),
    ],
)
def test_ruin_time_transform_against_inversion(claims, transform, premium_rate):
    model, u = rt.CramerLundberg(claims, claim_rate=1, premium_rate=premium_rate), [0.5, 200]
    expected = [
        float(references.ruin_time_transform_by_inversion(transform, 1, premium_rate, 0.1, x))
        for x in u
    ]
    assert_allclose(model.ruin_time_transform(u, force=0.1), expected, rtol=1e-5)


def test_expected_ruin_time_of_example_4_18(exponential):
    u = np.r_[U, 900]
    expected = (LAMBDA * u + C) / (C * (BETA * C - LAMBDA))
    assert_allclose(exponential.expected_ruin_time(u), expected, rtol=1e-6)


def test_expected_ruin_time_without_profit_is_walds():
    assert_allclose(UNPROFITABLE.expected_ruin_time(U), (U + 1) / 0.2, rtol=1e-6)


@pytest.mark.parametrize(
    "claims", [rt.Degenerate(value=1), rt.Pareto(shape=2.5, scale=1)], ids=repr
)
def test_expected_ruin_time_is_lemma_4_19(claims):
    model = rt.CramerLundberg(claims, claim_rate=1, loading=0.3)
    y, drift = np.linspace(0, 3, 3001), 0.3 * claims.mean()
    ruin = model.ruin_probability(y)
    convolution = np.trapezoid(ruin[::-1] * (1 - ruin), y)
    formula = (claims.moment(2) / (2 * drift) * (1 - ruin[-1]) - convolution) / drift
    assert_allclose(model.expected_ruin_time(3), formula / ruin[-1], rtol=1e-5)


def test_expected_ruin_time_can_be_infinite():
    for shape, loading in [(2, 0.2), (5, 0)]:
        model = rt.CramerLundberg(rt.Pareto(shape=shape, scale=1), claim_rate=1, loading=loading)
        assert model.expected_ruin_time(1) == math.inf


def test_finite_time_exponents(exponential):
    def exponent(y):  # θ′(r) = 1/y can be solved by hand
        r = BETA - math.sqrt(LAMBDA * BETA / (C + 1 / y))
        return r - y * (LAMBDA * r / (BETA - r) - C * r)

    critical = LAMBDA / (C * (BETA * C - LAMBDA))
    assert_allclose(exponential.critical_value(), critical)
    assert_allclose(exponential.lundberg_exponent(latest=0.5), exponent(0.5))
    assert_allclose(exponential.lundberg_exponent(earliest=9, latest=10), exponent(9))
    assert_allclose(exponential.lundberg_exponent(earliest=1, latest=5), R)
    bounds = exponential.lundberg_bound(10, [5, 50, np.inf])
    assert_allclose(bounds, np.exp([-10 * exponent(0.5), -10 * R, -10 * R]))


def test_required_capital(exponential):
    levels = np.array([0.5, 1e-3, 1e-15])
    assert_allclose(exponential.required_capital(levels), np.log(exact_ruin(0) / levels) / R, 1e-6)
    assert exponential.required_capital(0.9) == 0


@pytest.mark.parametrize(("model", "horizon"), [(HEAVY, np.inf), (HEAVY, 5), (UNPROFITABLE, 50)])
def test_required_capital_inverts_the_ruin_probability(model, horizon):
    capital = model.required_capital(0.005, horizon)
    assert_allclose(model.ruin_probability(capital, horizon), 0.005, rtol=1e-4)


@pytest.mark.parametrize("reinsurer", [0.21, 0.3, 0.44, 0.6])
def test_best_share_of_example_4_8(exponential, reinsurer):
    share = min((1 - 0.2 / reinsurer) * (1 + (1 + reinsurer) ** -0.5), 1)
    assert_allclose(exponential.optimal_retention(rt.Proportional, loading=reinsurer), share, 1e-9)
    net = exponential.reinsure(rt.Proportional(retention=share), loading=reinsurer)
    expected = BETA * (1 / share - 1 / (share * (1 + reinsurer) - (reinsurer - 0.2)))
    assert_allclose(net.adjustment_coefficient(), expected, rtol=1e-9)


def test_excess_of_loss_against_plain_quadrature():
    gross = rt.CramerLundberg(rt.Pareto(shape=2, scale=1), claim_rate=1, loading=0.2)
    net = gross.reinsure(rt.ExcessOfLoss(retention=3), loading=0.4)
    root = brentq(lambda r: quad(lambda x: math.exp(r * x) / (1 + x) ** 2, 0, 3)[0] - 0.85, 0, 1)
    assert_allclose([net.premium_rate, net.adjustment_coefficient()], [0.85, root], rtol=1e-9)


@pytest.mark.parametrize("claims", [rt.Pareto(shape=2, scale=1), rt.Empirical([0.2, 0.5, 1, 4])])
def test_the_best_cap_is_found_by_direct_search(claims):
    model = rt.CramerLundberg(claims, claim_rate=3, loading=0.2)

    def minus_coefficient(cap):
        return -model.reinsure(rt.ExcessOfLoss(retention=cap), loading=0.4).adjustment_coefficient()

    search = minimize_scalar(minus_coefficient, bounds=(1.3, 4), options={"xatol": 1e-8})
    assert_allclose(model.optimal_retention(rt.ExcessOfLoss, loading=0.4), search.x, rtol=1e-5)


def test_dear_reinsurance_is_declined():
    model = rt.CramerLundberg(rt.Empirical([1, 2]), claim_rate=1, loading=0.1)
    assert model.optimal_retention(rt.ExcessOfLoss, loading=2) == 2


def test_sample_paths_rise_at_the_premium_rate_and_repeat():
    [path], [again] = (HEAVY.sample_paths(2, 30, rng=4) for _ in range(2))
    assert (path.surplus == again.surplus).all()
    assert_allclose(np.diff(path.surplus)[::2], HEAVY.premium_rate * np.diff(path.times)[::2])
    assert (np.diff(path.surplus)[1::2] < 0).all()
    assert HEAVY.sample_paths(-1, 0)[0].ruin_time == 0


def test_break_even_is_recognised_despite_rounding():
    model = rt.CramerLundberg(rt.Degenerate(value=0.3), claim_rate=3, premium_rate=0.9)
    assert model.ruin_probability(1e20) == 1


def build(claims=HEAVY.claims, claim_rate=1, **premium):
    return rt.CramerLundberg(claims, claim_rate=claim_rate, **premium)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (HEAVY.adjustment_coefficient, rt.NoAdjustmentCoefficientError, "heavy-tailed"),
        (HEAVY.adjustment_coefficient_bounds, rt.NoAdjustmentCoefficientError, "heavy-tailed"),
        (lambda: HEAVY.lundberg_bound(1), rt.NoAdjustmentCoefficientError, "subexponential"),
        (
            lambda: HEAVY.optimal_retention(rt.Proportional, loading=0.3),
            rt.NoAdjustmentCoefficientError,
            "heavy-tailed",
        ),
        (  # the mgf of this law ends at a finite value, before θ reaches zero
            build(st.invgauss(1), loading=5).adjustment_coefficient,
            rt.NoAdjustmentCoefficientError,
            "stays negative",
        ),
        (UNPROFITABLE.adjustment_coefficient, rt.NoNetProfitError, "loading is -0.2"),
        (UNPROFITABLE.maximal_loss, rt.NoNetProfitError, "infinite"),
        (UNPROFITABLE.ladder_height, rt.NoNetProfitError, "ladder"),
        (lambda: UNPROFITABLE.required_capital(0.1), rt.NoNetProfitError, "give a horizon"),
        (lambda: build(rt.Pareto(shape=1, scale=1), loading=1), rt.InfiniteMomentError, "mean"),
        (lambda: build(rt.Normal(mu=9, sigma=1), loading=1), ValueError, "must not be negative"),
        (lambda: build(rt.Degenerate(value=0), premium_rate=1), ValueError, "all be zero"),
        (lambda: build(claim_rate=math.nan, loading=1), ValueError, "claim_rate must not be NaN"),
        (lambda: build(premium_rate=0), ValueError, "premium_rate must be positive"),
        (lambda: build(loading=-1), ValueError, "loading must exceed -1"),
        (lambda: build(premium_rate=1, loading=1), ValueError, "not both"),
        (build, ValueError, "either premium_rate or loading"),
        (lambda: HEAVY.ruin_probability([1, math.nan]), ValueError, "u must not be NaN"),
        (lambda: HEAVY.ruin_probability(1, -1), ValueError, "horizon must not be negative"),
        (lambda: HEAVY.ruin_probability([1, 2], [1, 2, 3]), ValueError, "shapes of u"),
        (lambda: HEAVY.required_capital(0), ValueError, "probability must lie"),
        (lambda: HEAVY.ruin_time_transform(1, force=-1), ValueError, "force must be"),
        (lambda: HEAVY.severity_of_ruin(1, deficit=-1), ValueError, "deficit must not"),
        (lambda: HEAVY.pollaczek_khintchine(1e3, step=1e-6), ValueError, "larger step"),
        (lambda: HEAVY.sample_paths(1, math.inf), ValueError, "horizon must be finite"),
        (lambda: HEAVY.sample_paths(1, 1e6, paths=1000), ValueError, "10,000,000 claims"),
        (lambda: HEAVY.optimal_retention(rt.ExcessOfLoss, loading=0.2), ValueError, "must exceed"),
        (lambda: HEAVY.reinsure(rt.Proportional(retention=0.1), loading=1), ValueError, "uses up"),
        (lambda: rt.Proportional(retention=1.2), ValueError, "between 0 and 1"),
        (lambda: rt.ExcessOfLoss(retention=-1), ValueError, "retention must not be negative"),
    ],
)
def test_an_impossible_request_names_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()
