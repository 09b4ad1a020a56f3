"""The renewal model, against characteristic roots, random walks and the classical model."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import risktheory as rt
from tests.ruin import roots

U = np.array([0, 0.7, 5, 40])
WAITS = {  # each with its Laplace transform
    "Erlang": (rt.Gamma(shape=3, rate=2), lambda s: (2 / (2 + s)) ** 3),
    "gamma": (rt.Gamma(shape=0.4, rate=0.5), lambda s: (0.5 / (0.5 + s)) ** 0.4),
    "fixed": (rt.Degenerate(value=1.5), lambda s: mpmath.exp(-1.5 * s)),
    "uniform": (stats.uniform(0, 2), lambda s: -mpmath.expm1(-2 * s) / (2 * s)),
    "Pareto": (
        rt.Pareto(shape=3, scale=2),
        lambda s: 3 * mpmath.exp(2 * s) * mpmath.expint(4, 2 * s),
    ),
}


@pytest.mark.parametrize("waits", WAITS)
@pytest.mark.parametrize("seed", range(2))
def test_phase_type_claims_at_any_premium_rate(waits, seed):
    rng = np.random.default_rng(seed)
    rates, weights = np.sort(rng.uniform(0.2, 6, 3)), rng.dirichlet(np.ones(3))
    claims = rt.Mixture([rt.Exponential(rate=rate) for rate in rates], weights)
    law, transform = WAITS[waits]
    model = rt.Renewal(claims, waits=law, loading=rng.uniform(0.05, 1))
    exact = roots.renewal(rates, weights, transform, model.premium_rate, U)
    assert model.ruin_probability(U) == pytest.approx(exact, rel=1e-6, abs=0)


def test_phases_that_outlast_many_waits():
    rates = np.geomspace(1e-5, 1, 12)
    weights = rates**3 / (rates**3).sum()
    claims = rt.Mixture([rt.Exponential(rate=rate) for rate in rates], weights)
    model, u = rt.Renewal(claims, waits=WAITS["fixed"][0], loading=0.2), [0, 100, 1e4, 1e6]
    exact = roots.renewal(rates, weights, WAITS["fixed"][1], model.premium_rate, u)
    assert model.ruin_probability(u) == pytest.approx(exact, rel=1e-6, abs=0)


@pytest.mark.parametrize("waits", WAITS)
def test_the_factorisation_agrees_with_the_roots(waits):
    disguised = stats.genpareto(0, scale=0.5)  # exponential, but not known to be of phase type
    assert rt.as_distribution(disguised)._phase_type() is None
    law, transform = WAITS[waits]
    model = rt.Renewal(disguised, waits=law, loading=0.3)
    exact = roots.renewal([2], [1], transform, model.premium_rate, U)
    assert model.ruin_probability(U) == pytest.approx(exact, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    "claims",
    [rt.Pareto(shape=2.5, scale=1.5), rt.LogNormal(mu=0, sigma=1), rt.Degenerate(value=1)],
    ids=repr,
)
def test_exponential_waits_give_the_classical_model(claims):
    model = rt.Renewal(claims, waits=rt.Exponential(rate=3), loading=0.25)
    exact = rt.CramerLundberg(claims, claim_rate=3, loading=0.25).ruin_probability(U)
    assert model.ruin_probability(U) == pytest.approx(exact, rel=1e-3, abs=0)


@pytest.mark.parametrize("claims", [rt.Gamma(shape=2, rate=3), rt.LogNormal(mu=0, sigma=0.7)])
def test_in_the_stationary_model_ruin_from_nothing_depends_only_on_the_loading(claims):
    waits = rt.Gamma(shape=2.5, rate=1)
    model = rt.Renewal(claims, waits=waits, loading=0.25, first_wait="stationary")
    assert model.ruin_probability(0) == pytest.approx(0.8, rel=1e-3)


def test_a_simple_random_walk_is_the_gamblers_ruin():
    claims = rt.Discrete(values=[0, 2], probabilities=[0.7, 0.3])
    model = rt.Renewal(claims, waits=rt.Degenerate(value=1), premium_rate=1)
    assert model.ruin_probability([0, 0.5, 1, 20]) == pytest.approx(
        (3 / 7) ** np.array([1, 1, 2, 21]), rel=1e-6, abs=0
    )


@pytest.mark.parametrize("q", [0.1, 0.2, 0.45])
def test_unbounded_claims_on_a_lattice(q):
    """A geometric claim has no memory, so neither has the deficit."""
    claims, u = rt.NegativeBinomial(shape=1, p=1 - q), np.array([0, 3, 40])
    model = rt.Renewal(claims, waits=rt.Degenerate(value=1), premium_rate=1)
    assert model.ruin_probability(u) == pytest.approx((q / (1 - q)) ** (u + 2), rel=1e-3, abs=0)


def test_claims_that_the_premiums_always_cover_never_ruin():
    model = rt.Renewal(stats.uniform(0, 1), waits=rt.Degenerate(value=1), premium_rate=1)
    assert model.ruin_probability(0) == model.simulate_ruin(0).value == 0


def test_the_variance_rate_is_not_the_classical_one():
    """Proposition 5.9 prints λμ₂ = 2; it is λVar[Y] + λ³μ²Var[T] = 1.25."""
    model = rt.Renewal(rt.Exponential(rate=1), waits=rt.Gamma(shape=4, rate=4), premium_rate=1.1)
    assert rt.ruin.diffusion(model, 10) == pytest.approx(math.exp(-2 * 10 * 0.1 / 1.25))
    ends = [path.surplus[-1] for path in model.sample_paths(0, 100, paths=3000, rng=1)]
    assert np.var(ends) / 100 == pytest.approx(1.25, rel=0.1)


def test_heavy_tails_forget_the_law_of_the_waits():
    model = rt.Renewal(rt.Pareto(shape=3, scale=2), waits=rt.Gamma(shape=3, rate=3), loading=0.5)
    assert model.ruin_probability(1e4) / rt.ruin.subexponential(model, 1e4) == pytest.approx(
        1, abs=0.003
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"waits": rt.Pareto(shape=1, scale=1)}, "waits must have a finite mean"),
        ({"waits": rt.Normal(mu=1, sigma=1)}, "waits must not be negative"),
        ({"waits": rt.Discrete(values=[0, 1], probabilities=[0.5, 0.5])}, "can be 0"),
        ({"first_wait": "steady"}, "first_wait must be a law"),
        ({"premium_rate": 2}, "either premium_rate or loading"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    given = {"waits": rt.Exponential(rate=1), "loading": 0.1} | arguments
    with pytest.raises(ValueError, match=message):
        rt.Renewal(rt.Exponential(rate=1), **given)


def test_premiums_that_dwarf_the_claims_are_named_as_the_cause():
    model = rt.Renewal(stats.geom(0.02), waits=rt.Gamma(shape=2, rate=2), loading=1000)
    with pytest.raises(rt.AccuracyError, match=r"1001 times a claim.*simulate_ruin with a horizon"):
        model.ruin_probability(0)
