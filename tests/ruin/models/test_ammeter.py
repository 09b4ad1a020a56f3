"""The Ammeter model and the mixed Poisson process."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import risktheory as rt

CLAIMS, WEATHER = rt.Exponential(rate=1), rt.Gamma(shape=2, rate=2)


def ammeter(claims=CLAIMS, **changes):
    return rt.Ammeter(claims, **{"intensity": WEATHER, "premium_rate": 1.3} | changes)


def test_theta_is_that_of_negative_binomial_totals():
    r, period = 0.1, 3
    exact = -2 / period * math.log(1 - period * r / (1 - r) / 2) - 1.3 * r
    assert ammeter(period=period).theta(r) == pytest.approx(exact, rel=1e-12)
    assert ammeter(period=period).theta(0.5) == math.inf


@pytest.mark.parametrize(
    ("claims", "period"), [(CLAIMS, 1), (CLAIMS, 4), (rt.Degenerate(value=1), 0.5)], ids=repr
)
def test_the_bounds_hold_the_simulated_value(claims, period):
    model, u = ammeter(claims, period=period), np.array([0, 6, 50])
    lower, upper = model.ruin_bounds(u)
    simulated = model.simulate_ruin(u, paths=4000, rng=1)
    assert (lower < simulated.interval[0]).all() and (simulated.interval[1] < upper).all()
    assert model.period_model().adjustment_coefficient() == pytest.approx(
        model.adjustment_coefficient(), rel=1e-8
    )


def test_the_lower_bound_is_exact_for_a_geometric_total():
    """With exponential intensity the total is 0 or exponential, so ψ = (1 − R/β)exp(−Ru)."""
    model, u = ammeter(intensity=rt.Exponential(rate=1)), np.array([0, 10, 100])
    r = model.adjustment_coefficient()
    exact = (1 - r / 0.5) * np.exp(-r * u)
    assert model.ruin_bounds(u)[0] == pytest.approx(exact, rel=1e-3, abs=0)


def test_the_lower_bound_is_exact_for_unit_claims_and_a_geometric_count():
    model = ammeter(rt.Degenerate(value=1), intensity=rt.Exponential(rate=4), premium_rate=1)
    assert model.ruin_bounds([3, 10])[0] == pytest.approx([4.0**-5, 4.0**-12], rel=1e-3, abs=0)


def test_a_heavy_tailed_intensity_ruins_as_theorem_7_16_says():
    model = ammeter(intensity=rt.Pareto(shape=3, scale=2), premium_rate=2)
    assert rt.ruin.subexponential(model, 998) == pytest.approx(4 / 1000**2)
    assert model.ruin_bounds(998) == pytest.approx((4e-6, 4e-6), rel=0.03)
    with pytest.raises(rt.NoAdjustmentCoefficientError, match="size or number"):
        model.adjustment_coefficient()


def test_a_first_period_like_any_other_changes_nothing():
    general, ordinary = ammeter(first_intensity=WEATHER, first_period=1), ammeter()
    assert general.lundberg_bound(5) == pytest.approx(ordinary.lundberg_bound(5))
    one, other = (m.simulate_ruin(5, rng=seed) for seed, m in enumerate([general, ordinary]))
    assert abs(one.value - other.value) < 4 * math.hypot(one.stderr, other.stderr)


def test_a_stationary_start_with_no_capital_depends_only_on_the_loading():
    found = ammeter(period=3, first_period="stationary").simulate_ruin(0, paths=40_000, rng=2)
    assert abs(found.value - 1 / 1.3) < 4 * found.stderr < 0.02


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ammeter().ruin_probability(1), "simulate_ruin, or ruin_bounds"),
        (lambda: ammeter().cramer_lundberg_constant(), "simulate_cramer_lundberg_constant"),
        (lambda: ammeter(period=0), "period must"),
        (lambda: ammeter(period=math.inf), "MixedPoissonProcess"),
        (lambda: ammeter(first_period=2), "must not exceed period"),
        (lambda: ammeter(first_period=0.5).ruin_bounds(1), "Lemma 7.1"),
        (lambda: ammeter(intensity=rt.Pareto(shape=1, scale=1)), "finite mean"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("u", [0, 10, 300])
def test_a_rate_drawn_once_averages_the_classical_formula(u):
    rate = stats.gamma(8, scale=1 / 8)
    model = rt.ruin.MixedPoissonProcess(CLAIMS, intensity=rate, premium_rate=1.3)
    profitable, _ = integrate.quad(
        lambda x: rate.pdf(x) * x / 1.3 * math.exp(-(1 - x / 1.3) * u), 0, 1.3, points=[1.25]
    )
    assert model.ruin_probability(u) == pytest.approx(profitable + rate.sf(1.3), rel=1e-3)


def test_paths_with_a_rate_drawn_once_are_ruined_as_often_as_computed():
    rate = rt.Discrete(values=[0.5, 2], probabilities=[0.7, 0.3])
    model = rt.ruin.MixedPoissonProcess(CLAIMS, intensity=rate, premium_rate=1.3)
    ruined = sum(path.ruin_time <= 10 for path in model.sample_paths(3, 10, paths=3000, rng=1))
    assert stats.binomtest(ruined, 3000, model.ruin_probability(3, 10)).pvalue > 1e-3


def test_a_bound_with_a_horizon_weighs_its_constant_against_its_exponent():
    model = ammeter(intensity=rt.Gamma(shape=5, rate=0.5), premium_rate=12)
    r = np.linspace(model.adjustment_coefficient(), 0.33, 2000)
    best = np.exp(2 * model.theta(r) + 12 * r - 40 * r).min()
    assert model.lundberg_bound(40, horizon=1) == pytest.approx(best, rel=1e-5)
