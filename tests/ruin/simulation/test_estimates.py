"""Simulated ruin, against exact values."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import risktheory as rt
from tests.ruin.examples import ENVIRONMENT, EXACT, MODELS, WEATHER

CLASSICAL = EXACT["classical"]
HEAVY = rt.CramerLundberg(rt.Pareto(shape=2.5, scale=1.5), claim_rate=1, loading=0.3)
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def assert_agrees(estimate, exact, precision):
    assert np.all(abs(estimate.value - exact) < 4 * estimate.stderr)
    assert np.all(estimate.stderr < precision * exact)


@pytest.mark.parametrize("model", EXACT.values(), ids=EXACT)
def test_tilting_agrees_with_the_exact_methods(model):
    u = np.array([0, 5, model.required_capital(1e-18)])
    assert_agrees(model.simulate_ruin(u, paths=4000, rng=1), model.ruin_probability(u), 0.02)
    discounted = model.simulate_ruin(5, force=0.1, paths=4000, rng=2)
    assert_agrees(discounted, model.ruin_time_transform(5, force=0.1), 0.02)


@pytest.mark.parametrize("name", ["classical", "renewal", "Ammeter", "Markov"])
def test_twenty_thousand_paths_give_one_per_cent_far_in_the_tail(name):
    model = MODELS[name]
    found = model.simulate_ruin(41 / model.adjustment_coefficient(), paths=20_000, rng=1)
    assert 1e-19 < found.value < 1e-17 and found.stderr < 0.01 * found.value


@pytest.mark.parametrize(("u", "horizon"), [(0, 0.1), (5, 3), (5, 100), (40, 5)])
@pytest.mark.parametrize("loading", [0.4, 0, -0.2])
def test_a_horizon_with_any_loading(u, horizon, loading):
    model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=2, loading=loading)
    found = model.simulate_ruin(u, horizon, paths=10_000, rng=1)
    assert_agrees(found, model.ruin_probability(u, horizon), 0.06)


@every_model
def test_tilted_and_crude_paths_agree(model):
    crude = model.simulate_ruin(6, 4, paths=100_000, rng=1, method="crude")
    tilted = model.simulate_ruin(6, 4, paths=20_000, rng=2)
    assert (crude.method, tilted.method) == ("crude", "tilted")
    assert abs(crude.value - tilted.value) < 4 * math.hypot(crude.stderr, tilted.stderr)


def test_heavy_tails_condition_on_the_ladder_heights():
    u = np.array([1, 100, 1e9])
    found = HEAVY.simulate_ruin(u, paths=20_000, rng=1)
    assert found.method == "conditional"
    assert_agrees(found, HEAVY.ruin_probability(u), 0.03)
    assert_agrees(HEAVY.simulate_ruin(5, 10, rng=1), HEAVY.ruin_probability(5, 10), 0.03)


@pytest.mark.parametrize(
    ("model", "u", "horizon", "method"),
    [
        (EXACT["Markov"], 10, math.inf, "tilted"),
        (CLASSICAL, 15, 3, "tilted"),
        (CLASSICAL, 5, 3, "crude"),
        (HEAVY, 30, math.inf, "conditional"),
    ],
)
def test_intervals_cover_at_their_stated_rate(model, u, horizon, method):
    runs, exact = 300, model.ruin_probability(u, horizon)
    found = model.simulate_ruin(np.full(runs, u), horizon, paths=400, rng=1, method=method)
    covered = np.count_nonzero((found.interval[0] <= exact) & (exact <= found.interval[1]))
    assert stats.binom.ppf(0.001, runs, 0.95) <= covered < runs


def test_no_ruined_path_still_gives_an_upper_limit():
    found = CLASSICAL.simulate_ruin(100, 1, paths=1000, rng=1, method="crude")
    assert found.interval == pytest.approx((0, 1 - 0.025 ** (1 / 1000)))


@every_model
def test_a_seed_repeats(model):
    first, again, other = (model.simulate_ruin(3, paths=200, rng=seed).value for seed in (1, 1, 2))
    assert first == again != other


def test_memory_does_not_grow_with_the_paths():
    def peak(paths):
        tracemalloc.start()
        try:
            CLASSICAL.simulate_ruin(2, paths=paths, rng=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(400_000) < 1.3 * peak(40_000)


def test_progress_is_shown_only_on_request(capsys):
    CLASSICAL.simulate_ruin(1, paths=20_000, rng=1)
    assert capsys.readouterr().err == ""
    CLASSICAL.simulate_ruin(1, paths=20_000, rng=1, progress=True)
    assert capsys.readouterr().err.endswith("\r16,384 of 20,000 paths\r20,000 of 20,000 paths\n")


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (CLASSICAL, {"method": "crude"}, "cannot be run to an infinite horizon"),
        (
            rt.Renewal(HEAVY.claims, waits=rt.Degenerate(value=1), loading=0.3),
            {},
            "cannot be run to an infinite horizon",
        ),
        (HEAVY, {"method": "tilted"}, "needs light tails"),
        (EXACT["renewal"], {"method": "conditional"}, "CramerLundberg"),
        (CLASSICAL, {"method": "fast"}, "method must be one of"),
        (CLASSICAL, {"paths": 1}, "paths"),
        (CLASSICAL, {"paths": 10**12}, "take fewer paths"),
        (CLASSICAL, {"horizon": -1}, "horizon"),
    ],
)
def test_refusals_name_the_cause(model, options, message):
    with pytest.raises(ValueError, match=message):
        model.simulate_ruin(5, **options)


@pytest.mark.parametrize(
    "model",
    [
        rt.MarkovModulated(HEAVY.claims, **ENVIRONMENT, loading=0.3),
        rt.Ammeter(HEAVY.claims, intensity=WEATHER, loading=0.3, first_period=0.5),
    ],
    ids=["Markov", "Ammeter"],
)
def test_advice_for_heavy_tails_can_be_followed(model):
    with pytest.raises(rt.AccuracyError, match=r"with a horizon, or ruin\.subexponential$"):
        model.ruin_probability(5)
    with pytest.raises(rt.AccuracyError, match=r"\(force=\.\.\.\) with a horizon$"):
        model.ruin_time_transform(5, force=0.1)
    assert model.simulate_ruin(5, 10, force=0.1, paths=500, rng=1).value > 0
    assert rt.ruin.subexponential(model, 5) > 0


def test_advice_for_light_tails_needs_no_horizon():
    with pytest.raises(rt.AccuracyError, match="use simulate_ruin, or ruin_bounds"):
        MODELS["Ammeter"].ruin_probability(5)


def test_fewer_paths_are_not_advised_if_two_are_too_many():
    with pytest.raises(rt.AccuracyError, match=r"1e\+10: give a shorter horizon"):
        CLASSICAL.simulate_ruin(1e12)


def test_few_long_paths():
    # The surplus is a Brownian motion but for terms of order 1/u.
    model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0)
    found = model.simulate_ruin(400, 2e5, paths=100, rng=1)
    assert_agrees(found, 2 * stats.norm.sf(400 / math.sqrt(2 * 2e5)), 0.12)
