"""Homework 8 is fair: right answers always get full marks, and wrong ones never do."""

import math

import numpy as np
import pytest
from scipy import optimize

import risktheory as rt
from risktheory.course._checking.problem import simulation_slack
from risktheory.course._homework import find_problem, problems_of
from tests.course import fairness
from tests.course.fairness import SEEDS
from tests.course.notebooks import function, verdict


def model(claims, lam, c):
    return rt.CramerLundberg(claims, claim_rate=lam, premium_rate=c)


def cases_of(problem):
    return [case for seed in SEEDS for part in problem.parts for case in problem.cases(part, seed)]


# Right answers that share no code with the model answers, and are as crude as the text allows.


def best_finite_time_exponent(u, t, claims, lam, c):
    insurer = model(claims, lam, c)
    highest = 0.9 * getattr(claims, "rate", 5)
    return optimize.minimize_scalar(
        lambda r: insurer.theta(r) * t - r * u, bounds=(insurer.adjustment_coefficient(), highest)
    ).x


def first_passage(u, waits, sizes, c):
    """Given a row of waits and of sizes for each path, return the times and losses at ruin."""
    times = waits.cumsum(axis=1)
    losses = sizes.cumsum(axis=1) - c * times
    first = np.arange(len(times)), (losses > u).argmax(axis=1)
    return np.where(losses[first] > u, times[first], np.inf), losses[first]


def whole_paths_at_once(u, t, r, claims, lam, c, paths, seed):
    rng, real = np.random.RandomState(seed), model(claims, lam, c)
    tilted, shape = real.tilt(r), (paths, 45)
    sizes = tilted.claims.rvs(shape, seed)
    time, loss = first_passage(u, rng.exponential(1 / tilted.claim_rate, shape), sizes, c)
    return np.exp(real.theta(r) * time[time <= t] - r * loss[time <= t]).sum() / paths


def tilt_that_absorbs_the_interest(u, force, claims, waits, c, paths, seed):
    real, rng = rt.Renewal(claims, waits=waits, premium_rate=c), np.random.default_rng(seed)
    r = optimize.brentq(
        lambda r: real.theta(r) - force, 0.99 * real.adjustment_coefficient(), 0.99 * claims.rate
    )
    tilted, surplus = real.tilt(r), np.full(paths, u)
    while count := np.count_nonzero(alive := surplus >= 0):
        surplus[alive] += c * tilted.waits.rvs(count, rng) - tilted.claims.rvs(count, rng)
    return np.exp(-r * (u - surplus)).mean()


def one_loss_at_a_time(level, count, claims, paths, seed):
    rng, total, largest = np.random.default_rng(seed + 1), np.zeros(paths), np.zeros(paths)
    for _ in range(count - 1):
        loss = claims.scale * rng.pareto(claims.shape, paths)
        total, largest = total + loss, np.fmax(largest, loss)
    return np.mean(count * np.fmin(claims.sf(largest), claims.sf(level - total)))


def by_the_library_simulation(u, dividends, probability, t, claims, lam, c, paths, seed):
    dividends = np.array(dividends)
    estimate = model(claims, lam, c).simulate_ruin(u - dividends, t, paths=paths, rng=seed)
    return dividends[estimate.value <= probability].max()  # ValueError if there is none


RIGHT = [
    ("best_tilt", best_finite_time_exponent),
    ("early_ruin", whole_paths_at_once),
    ("discounted_ruin", tilt_that_absorbs_the_interest),
    ("sum_tail", one_loss_at_a_time),
    ("largest_dividend", by_the_library_simulation),
]

# Each mistake as a student would make it: an edit to the model answer, and the points left.
ESTIMATE = "count * claims.sf(needed).mean()"
MISTAKES = {
    "best_tilt": {
        "always R": ("return above", "return model.adjustment_coefficient()", 5),
        "below R": ("model.adjustment_coefficient(), 5.0", "0.0, 5.0", 10),
        "tilted mean for M′(r)": ("claim_rate * claims.mgf(r) *", "claim_rate *", 0),
    },
    "early_ruin": {
        "no weights": ("np.exp(-r * loss + theta * time)", "np.ones(time.size)", 0),
        "time left out": (" + theta * time", "", 8),
        "deficit left out": ("-r * loss", "-r * u", 0),
    },
    "discounted_ruin": {
        "no discount": (" - force * time", "", 0),
        "deficit left out": ("-root * loss", "-root * u", 0),
        "waits tilted by −R": ("-premium_rate * root", "-root", 0),
    },
    "sum_tail": {
        "factor n left out": ("return count * ", "return ", 0),
        "maximum left out": ("others.max(axis=1, initial=0)", "0", 0),
        "one large claim only": ("sf(needed).mean()", "sf(level)", 0),
        "counting": (ESTIMATE, "np.mean(claims.rvs((paths, count), seed).sum(axis=1) > level)", 0),
    },
    "largest_dividend": {
        "dividend not deducted": ("capital = u - dividend", "capital = u", 0),
        "the smallest proposal": (", reverse=True", "", 0),
        "capital for dividend": ("return dividend", "return capital", 0),
    },
}

test_right_answers_get_full_marks = fairness.right_answers("hw08", RIGHT)
test_each_mistake_loses_points_and_gets_its_hint = fairness.mistakes("hw08", MISTAKES)


@pytest.mark.parametrize(
    ("name", "edit", "points"),
    [
        ("early_ruin", ("weight[in_time & ruined]", "weight[ruined]"), 8),
        ("early_ruin", ("+ theta * time", "+ theta * horizon"), 8),
        ("early_ruin", ("1 / tilted_rate", "1 / claim_rate"), 0),
        ("sum_tail", (", initial=0", ""), 11),
        ("largest_dividend", ("raise ValueError(", "print("), 10),
    ],
)
def test_a_slip_loses_the_parts_that_it_affects(name, edit, points):
    answer = function(f"hw08.{name}", edit=edit)
    assert max(verdict(f"hw08.{name}", answer, seed).points for seed in SEEDS) == points


def test_noise_cannot_change_a_decision_on_the_dividend():
    for case in cases_of(find_problem("hw08.largest_dividend")):
        u, dividends, probability, t, *portfolio, paths, _ = case.values()
        capitals, insurer = u - np.array(dividends), model(*portfolio)
        assert len(dividends) == 4 and capitals.min() > 0 and 1e-12 <= probability <= 1e-3
        exact, bound = insurer.ruin_probability(capitals, t), insurer.lundberg_bound(capitals, t)
        for psi, most in zip(exact, bound, strict=True):
            assert simulation_slack(psi * (most - psi), most, paths) < abs(psi - probability)


@pytest.mark.parametrize("problem", problems_of("hw08")[:4], ids=lambda problem: problem.name)
def test_cases_lie_in_the_ranges_that_the_text_states(problem):
    for case in cases_of(problem):
        claims, answer = case["claims"], problem.reference(**case)
        assert problem.slack(case) < 0.2 * answer
        if problem.name == "sum_tail":
            assert 1e-12 <= answer <= 0.5 and 1 <= case["count"] <= 6
            continue
        waits = case.get("waits") or rt.Exponential(rate=case["claim_rate"])
        insurer = rt.Renewal(claims, waits=waits, premium_rate=case["premium_rate"])
        root = insurer.adjustment_coefficient()
        assert 0.2 <= insurer.loading <= 1
        if problem.name == "best_tilt":
            assert 0.01 <= answer <= 5 and claims.mgf(answer / 0.9) < math.inf
        elif problem.name == "early_ruin":
            assert case["r"] >= root and 1e-16 <= answer <= 1e-2
            assert case["horizon"] * case["claim_rate"] * claims.mgf(case["r"]) <= 20
        else:
            assert 2 <= root * case["u"] <= 5 and case["force"] >= 0
