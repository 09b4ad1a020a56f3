"""The premium principles, against closed forms and against their own properties."""

import itertools
import math
from collections import defaultdict
from functools import partial

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import risktheory as rt
from risktheory import premiums, utility

UNIT = rt.Exponential(rate=1)
PRINCIPLES = {
    "expected_value": partial(premiums.expected_value, loading=0.2),
    "variance": partial(premiums.variance, loading=0.2),
    "standard_deviation": partial(premiums.standard_deviation, loading=0.5),
    "modified_variance": partial(premiums.modified_variance, loading=2),
    "zero_utility": partial(premiums.zero_utility, utility=utility.Satiated(exponent=3, peak=90)),
    "mean_value": partial(premiums.mean_value, value=lambda x: x + x**2),
    "exponential": partial(premiums.exponential, aversion=0.2),
    "esscher": partial(premiums.esscher, tilt=0.2),
    "proportional_hazard": partial(premiums.proportional_hazard, power=0.6),
    "percentile": partial(premiums.percentile, exceedance=0.1),
}


def close(expected, rel=1e-9):
    return approx(expected, rel=rel, abs=0)


def test_every_principle_is_tested():
    assert set(PRINCIPLES) == set(premiums.__all__)


@pytest.mark.parametrize(
    ("name", "expected"),  # by hand, for the exponential law with mean 2
    {
        "expected_value": 2.4,
        "variance": 2.8,
        "standard_deviation": 3,
        "modified_variance": 6,
        "mean_value": (math.sqrt(41) - 1) / 2,
        "exponential": -5 * math.log(0.6),
        "esscher": 1 / 0.3,
        "proportional_hazard": 2 / 0.6,
        "percentile": 2 * math.log(10),
    }.items(),
)
@pytest.mark.parametrize("risk", [rt.Exponential(rate=0.5), stats.genpareto(0, scale=2)])
def test_closed_forms(name, expected, risk):
    assert PRINCIPLES[name](risk) == close(expected)


@pytest.mark.parametrize("name", PRINCIPLES)
def test_a_compound_law_costs_what_the_same_law_does_in_closed_form(name):
    compound = rt.Compound(rt.NegativeBinomial(shape=1, p=0.5), UNIT)
    same = rt.Mixture([rt.Degenerate(value=0), rt.Exponential(rate=0.5)])
    assert PRINCIPLES[name](compound) == close(PRINCIPLES[name](same), 1e-6)


def test_compound_poisson_in_closed_form():
    risk = rt.Compound(rt.Poisson(rate=10), UNIT)
    assert premiums.exponential(risk, aversion=0.2) == close(10 / 0.8)
    assert premiums.esscher(risk, tilt=0.2) == close(10 / 0.8**2)
    huge = rt.Compound(rt.Poisson(rate=1e5), rt.Exponential(rate=1e-9))
    assert premiums.exponential(huge, aversion=2e-10) == close(1e14 / 0.8)


def test_kinks_in_the_tail_of_a_compound_law():
    risk = rt.Compound(rt.Binomial(n=2, p=0.3), stats.uniform(0, 2))
    second_moment = 2 * (0.3 * 4 / 3 - 0.3**2) + 0.6**2
    assert premiums.mean_value(risk, value=np.square) == close(second_moment**0.5, 1e-7)


def test_the_properties_that_the_book_proves():
    rng = np.random.default_rng(1)
    pairs = [(*rng.uniform(0, 10, (2, 6)), *rng.dirichlet(np.ones(6), 2)) for _ in range(8)]
    broken = defaultdict(set)
    for (x, y, p, q), (name, principle) in itertools.product(pairs, PRINCIPLES.items()):

        def price(values, probabilities, principle=principle):
            return principle(
                rt.Discrete(values=values.ravel(), probabilities=probabilities.ravel())
            )

        alone, total = price(x, p), price(np.add.outer(x, y), np.outer(p, q))
        holds = {
            "additive": total == close(alone + price(y, q)),
            "consistent": price(x + 3, p) == close(alone + 3),
            "scale": price(2 * x, p) == close(2 * alone),
            "loaded": alone > p @ x,
            "bounded": alone <= x.max(),
        }
        for quality in [quality for quality in holds if not holds[quality]]:
            broken[quality].add(name)
    additive = {"expected_value", "variance", "exponential", "esscher"}
    assert broken["additive"] == set(PRINCIPLES) - additive
    assert broken["consistent"] == {"expected_value", "modified_variance", "mean_value"}
    assert broken["scale"] == {"variance", "zero_utility", "mean_value", "exponential", "esscher"}
    assert broken["loaded"] <= {"percentile"}
    assert broken["bounded"] <= set(list(PRINCIPLES)[:4])


@pytest.mark.parametrize("name", list(PRINCIPLES)[1:])
@pytest.mark.parametrize("amount", [0, 7])
def test_a_sure_loss_has_no_loading(name, amount):
    assert PRINCIPLES[name](rt.Degenerate(value=amount)) == close(amount)


@pytest.mark.parametrize(
    ("risk", "power", "expected"),  # the distorted law is of a known family
    [
        (rt.Pareto(shape=3, scale=2), 0.5, 4),
        (rt.Pareto(shape=3, scale=2e9), 0.34, 1e11),
        (rt.Weibull(shape=0.5, c=1), 0.2, 50),
        (stats.uniform(-3, 10), 0.1, -3 + 10 / 1.1),
        (stats.logistic(-500), 0.3, -500 + special.psi(1) - special.psi(0.3)),
        (stats.geom(0.5), 0.3, 1 / (1 - 0.5**0.3)),
        (rt.Discrete(values=[0, 1], probabilities=[1 - 1e-12, 1e-12]), 0.5, 1e-6),
        (rt.Pareto(shape=1.5, scale=1), 1, 2),
    ],
)
def test_proportional_hazard(risk, power, expected):
    assert premiums.proportional_hazard(risk, power=power) == close(expected)


@pytest.mark.parametrize(
    ("risk", "r", "exponential", "esscher"),  # from the mgf in closed form
    [
        (stats.uniform(0, 1), 1e6, 1 - math.log(1e6) / 1e6, 1 - 1e-6),
        (stats.gamma(2, loc=1e4), 0.5, 1e4 + 4 * math.log(2), 1e4 + 4),
        (stats.logistic(-60), 0.5, -60 + 2 * math.log(math.pi / 2), -58),
        (rt.Normal(mu=-1e4, sigma=100), 1, -5e3, 0),
        (rt.Exponential(rate=1e-9), 1e-21, 1e9, 1e9),
        (rt.Pareto(shape=2, scale=1), 0, 1, 1),
    ],
)
def test_an_mgf_that_overflows_or_cancels(risk, r, exponential, esscher):
    assert premiums.exponential(risk, aversion=r) == close(exponential)
    assert premiums.esscher(risk, tilt=r) == close(esscher)


@pytest.mark.parametrize(
    ("risk", "value", "expected"),  # from moments in closed form
    [
        (rt.Pareto(shape=2.01, scale=1), np.square, math.sqrt(2 / 1.01 / 0.01)),
        (rt.LogNormal(mu=0, sigma=3), lambda x: x**4, math.exp(18)),
        (rt.LogNormal(mu=1, sigma=1), math.log, math.e),
        (rt.Normal(mu=-3, sigma=2), math.exp, -1),
        (UNIT, utility.Exponential(aversion=0.5), 2 * math.log(2)),
        (UNIT, utility.Quadratic(peak=1), math.sqrt(5) - 1),
    ],
)
def test_mean_value(risk, value, expected):
    assert premiums.mean_value(risk, value=value) == close(expected)


def test_zero_utility_with_plain_functions():
    kinked = premiums.zero_utility(UNIT, utility=lambda y: min(y, 2 * y))
    assert kinked == close(float(1 + mpmath.lambertw(1 / mpmath.e)))  # π − 1 = exp(−π)
    nearly_infinite = premiums.zero_utility(UNIT, utility=lambda y: 1 - math.exp(-0.99 * y))
    assert nearly_infinite == close(math.log(100) / 0.99)


def test_percentile_at_atoms_and_far_out():
    coin = rt.Discrete(values=[-2, 1], probabilities=[0.99, 0.01])
    assert [premiums.percentile(coin, exceedance=e) for e in (0.01, 0.009, 0)] == [-2, 1, 1]
    rare = rt.Discrete(values=[0, 1], probabilities=[1 - 1e-9, 1e-9])
    assert premiums.percentile(rare, exceedance=1e-9) == 0
    assert premiums.percentile(UNIT, exceedance=1e-30) == close(30 * math.log(10))


@pytest.mark.parametrize(
    ("name", "risk", "arguments", "cause"),
    [
        ("expected_value", stats.cauchy(), {"loading": 1}, "finite mean"),
        ("variance", rt.Pareto(shape=2, scale=1), {"loading": 1}, "finite variance"),
        ("exponential", UNIT, {"aversion": 1}, "infinite from 1 on"),
        ("esscher", rt.LogNormal(mu=0, sigma=1), {"tilt": 1e-9}, "has none"),
        ("proportional_hazard", rt.Pareto(shape=3, scale=2), {"power": 1 / 3}, "above 0.333"),
        ("percentile", stats.poisson(3), {"exceedance": 0}, "no largest loss"),
        ("mean_value", rt.Pareto(shape=2, scale=1), {"value": np.square}, "is infinite"),
        ("mean_value", rt.LogNormal(mu=0, sigma=0.01), {"value": np.exp}, "is infinite"),
        ("zero_utility", stats.geom(0.5), {"utility": lambda y: -np.exp(-y)}, "is infinite"),
    ],
)
def test_an_infinite_premium_names_its_cause(name, risk, arguments, cause):
    with pytest.raises(rt.InfiniteMomentError, match=cause):
        getattr(premiums, name)(risk, **arguments)


@pytest.mark.parametrize("risk", [UNIT, stats.geom(0.5), stats.beta(1, 5000)])
def test_a_tail_that_underflows_is_not_ignored(risk):
    with pytest.raises(rt.AccuracyError, match=r"at power 0\.01"):
        premiums.proportional_hazard(risk, power=0.01)


@pytest.mark.parametrize(
    ("name", "risk", "arguments", "message"),
    [
        ("variance", UNIT, {"loading": -1}, "loading"),
        ("exponential", UNIT, {"aversion": math.nan}, "aversion"),
        ("esscher", UNIT, {"tilt": -1}, "tilt"),
        ("proportional_hazard", UNIT, {"power": 2}, "power must be at most 1"),
        ("percentile", UNIT, {"exceedance": 95}, "exceedance"),
        ("modified_variance", rt.Normal(mu=0, sigma=1), {"loading": 1}, "positive mean"),
        ("mean_value", rt.Normal(mu=5, sigma=1), {"value": np.square}, "increasing"),
    ],
)
def test_bad_arguments(name, risk, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(premiums, name)(risk, **arguments)
