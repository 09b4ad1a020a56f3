"""The Markov-modulated model, against its differential equations and its two limits."""

import numpy as np
import pytest

import risktheory as rt
from tests.ruin import roots

U = np.array([0, 1, 10, 60])
CLAIMS = [rt.Exponential(rate=2), rt.Exponential(rate=1)]
GENERATOR = np.array([[-1.0, 1], [2, -2]])


def two_states(claims=CLAIMS, **changes):
    given = {"generator": GENERATOR, "claim_rates": [1, 3], "loading": 0.3} | changes
    return rt.MarkovModulated(claims, **given)


@pytest.mark.parametrize("seed", range(8))
def test_ruin_from_each_state_solves_the_differential_equations(seed):
    rng = np.random.default_rng(seed)
    states = rng.integers(2, 5)
    moves = rng.lognormal(0, 1.5, (states, states))
    generator = moves - np.diag(moves.sum(axis=1))
    rates, claim_rates = rng.lognormal(0, 0.7, (2, states))
    claims, loading = [rt.Exponential(rate=rate) for rate in rates], rng.uniform(0.02, 1)
    models = [
        two_states(claims, generator=generator, claim_rates=claim_rates, loading=loading, initial=p)
        for p in np.eye(states)
    ]
    exact = roots.markov(rates, generator, claim_rates, models[0].premium_rate, U)
    found = np.array([model.ruin_probability(U) for model in models])
    assert found == pytest.approx(exact, rel=1e-6, abs=0)


def test_a_stationary_start_with_no_capital_depends_only_on_the_loading():
    claims = [rt.Gamma(shape=3, rate=1), rt.Mixture(CLAIMS)]
    assert two_states(claims).ruin_probability(0) == pytest.approx(1 / 1.3, rel=1e-9)


def test_a_fast_environment_averages_out():
    fast = two_states(generator=1e6 * GENERATOR)
    mean = rt.CramerLundberg(rt.Mixture(CLAIMS, [0.4, 0.6]), claim_rate=5 / 3, loading=0.3)
    assert fast.ruin_probability(U) == pytest.approx(mean.ruin_probability(U), rel=1e-4, abs=0)
    assert two_states().adjustment_coefficient() < mean.adjustment_coefficient()


def test_a_state_without_claims_makes_a_renewal_model():
    """After a claim the chain is in state 1, so the waits are independent and of phase type."""
    on_and_off = two_states(CLAIMS[0], claim_rates=[0, 3], initial=[0, 1])
    waits = rt.PhaseType(initial=[0, 1], generator=GENERATOR - np.diag([0, 3]))
    renewal = rt.Renewal(CLAIMS[0], waits=waits, loading=0.3)
    for quantity in (
        lambda model: model.ruin_probability(U),
        lambda model: model.ruin_time_transform(U, force=0.2),
        lambda model: model.theta([-1, 0.3, 1.5]),
        lambda model: model.cramer_lundberg_constant(),
        lambda model: rt.ruin.diffusion(model, U),
    ):
        assert quantity(on_and_off) == pytest.approx(quantity(renewal), rel=1e-6, abs=0)


def test_heavy_tails_add_up_over_the_states():
    model = two_states([CLAIMS[0], rt.Pareto(shape=2, scale=1)])
    profit = 0.3 * (2 / 3 * 0.5 + 1)
    assert rt.ruin.subexponential(model, 999) == pytest.approx(1 / 1000 / profit)
    with pytest.raises(rt.AccuracyError, match="simulate_ruin"):
        model.ruin_probability(1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"generator": [[0.5, 0.5], [0.2, 0.8]]}, "row 0 of generator adds up to 1"),
        ({"generator": [[1, -1], [2, -2]]}, "not be negative off the diagonal"),
        ({"generator": [[-1, 1, 0], [2, -2, 0]]}, "square"),
        ({"generator": [[-1, 1], [np.nan, -2]]}, "generator"),
        ({"generator": [[-1, 1], [0, 0]]}, "reducible: state 1 cannot reach state 0"),
        ({"generator": [[0, 0], [1, -1]]}, "reducible: state 1 cannot be reached"),
        ({"claim_rates": [1, 2, 3]}, "2 states, but claim_rates has 3"),
        ({"claims": CLAIMS[:1]}, "2 states, but claims_by_state has 1"),
        ({"claim_rates": [0, 0]}, "not all be zero"),
        ({"claim_rates": [-1, 2]}, "claim_rates must not be negative"),
        ({"initial": [1, 0, 0]}, "initial"),
        ({"initial": [0.5, 0.6]}, "initial"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        two_states(**changes)
