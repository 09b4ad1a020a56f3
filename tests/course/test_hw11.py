"""Homework 11 is fair: right answers always get full marks, and wrong ones never do."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import risktheory as rt
from risktheory.course._homework import find_problem, problems_of
from tests.course import fairness
from tests.course.fairness import SEEDS
from tests.course.notebooks import function, verdict


def value(claims, claim_rate, force, horizon):
    return rt.DiscountedCompound(claims, claim_rate=claim_rate, force=force, horizon=horizon)


# Right answers that share no code with the model answers, and are as crude as the text allows.


def cumulant(n, claims, lam, delta, start, end):
    return (
        lam * claims.moment(n) * integrate.quad(lambda s: math.exp(-n * delta * s), start, end)[0]
    )


def moments_by_quadrature(claims, lam, delta, t):
    if math.isinf(t) and not delta > 0:
        raise ValueError
    k1, k2, k3 = (cumulant(n, claims, lam, delta, 0, t) for n in (1, 2, 3))
    return k1, k2**0.5, k3 / k2**1.5


def final_cost_by_the_martingale(times, amounts, s, claims, lam, delta, t):
    so_far = sum(y * math.exp(-delta * time) for time, y in zip(times, amounts, strict=True))
    loss_to_date = so_far - cumulant(1, claims, lam, delta, 0, s)
    mean = cumulant(1, claims, lam, delta, 0, t) + loss_to_date
    return np.array([mean, math.sqrt(cumulant(2, claims, lam, delta, s, t))])


def premium_by_trapezia(a, claims, lam, delta, t):
    dates = np.linspace(0, t, 150)
    premium = lam * integrate.trapezoid(claims.mgf(a * np.exp(-delta * dates)) - 1, dates) / a
    if premium == math.inf:
        raise ValueError
    return premium


def tail_as_the_text_says(claims, lam, delta, t):
    grid = 0.01 * np.arange(2**15)
    dates = (np.arange(20) + 0.5) * t / 20
    edges = grid[grid < claims.ppf(1 - 1e-7) * math.exp(max(-delta * t, 0))] + 0.005
    cdf = np.mean([claims.cdf(edges * math.exp(delta * s)) for s in dates], axis=0)
    transform = np.fft.fft(np.diff(cdf, prepend=0), grid.size)
    return grid, 1 - np.fft.ifft(np.exp(lam * t * (transform - 1))).real.cumsum()


def shortfall_without_interpolation(u, *contract):
    _, tail = tail_as_the_text_says(*contract)
    return tail[int(u / 0.01)]


def balance_step_by_step(balance, times, amounts, now, delta):
    for wait, claim in zip(np.diff([0, *times, now]), [*amounts, 0], strict=True):
        balance = balance * math.exp(delta * wait) - claim
    return balance


def top_up_from_one_grid(u, times, amounts, s, risk, claims, lam, delta, t):
    grid, tail = tail_as_the_text_says(claims, lam, delta, t - s)
    required = grid[np.argmax(1.02 * tail <= risk)]  # as rough as Problem 4 allows
    return required - balance_step_by_step(u, times, amounts, s, delta)


RIGHT = [
    ("three_moments", moments_by_quadrature),
    ("final_cost", final_cost_by_the_martingale),
    ("exponential_premium", premium_by_trapezia),
    ("shortfall", shortfall_without_interpolation),
    ("top_up", top_up_from_one_grid),
]

# Each mistake as a student would make it: an edit to the model answer, and the points left.
FACTOR = "(-np.expm1(-force * horizon) / (force * horizon) if force else 1)"
PLAIN_PREMIUM = "claim_rate * horizon * (claims.mgf(aversion) - 1) / aversion"
MOMENTS = "mean, sd, _ = three_moments(claims, claim_rate, force, horizon"
MISTAKES = {
    "three_moments": {
        "the same force in every cumulant": ("annuity(n * force)", "annuity(force)", 0),
        "variance for second moment": (
            "claims.moment(n)",
            "(claims.var() if n == 2 else claims.moment(n))",
            0,
        ),
        "variance for standard deviation": ("np.sqrt(variance)", "variance", 0),
    },
    "final_cost": {
        "future valued at the review": ("np.exp(-force * now)", "1", 0),
        "past claims not discounted": (" * np.exp(-force * times)", "", 6),
        "luck evens out": (
            "known + to_start * mean",
            "three_moments(claims, claim_rate, force, horizon)[0]",
            0,
        ),
    },
    "exponential_premium": {
        "premium discounted as a whole": (
            "claim_rate * area / aversion",
            f"{FACTOR} * {PLAIN_PREMIUM}",
            0,
        ),
        "not divided by the aversion": ("area / aversion", "area", 0),
        "the 1 left out": (" - 1, 0", ", 0", 0),
    },
    "shortfall": {
        "chance that the fund lasts": ("1 - masses.sum()", "masses.sum()", 0),
        "one discount factor for all": ("np.exp(force * dates)", f"1 / {FACTOR}", 0),
        "force with the wrong sign": ("np.exp(force * dates)", "np.exp(-force * dates)", 0),
        "normal approximation": (
            "    if fund == 0:",
            f"    {MOMENTS})\n    return rt.Normal(mu=mean, sigma=sd).sf(fund)\n    if fund == 0:",
            0,
        ),
    },
    "top_up": {
        "balance without interest": (
            "    return required - balance",
            "    return required - fund + amounts.sum()",
            0,
        ),
        "money of time 0": ("required - balance", "(required - balance) / np.exp(force * now)", 0),
        "sign reversed": ("required - balance", "balance - required", 0),
        "normal approximation": (
            "    def excess_risk",
            f"    {MOMENTS} - now)\n"
            "    return rt.Normal(mu=mean, sigma=sd).ppf(1 - risk) - balance\n    def excess_risk",
            0,
        ),
    },
}


test_right_answers_get_full_marks = fairness.right_answers("hw11", RIGHT)
test_each_mistake_loses_points_and_gets_its_hint = fairness.mistakes("hw11", MISTAKES)


@pytest.mark.parametrize(
    ("name", "edit", "points"),
    [
        ("three_moments", (" if force else horizon", ""), 11),
        ("three_moments", ("force <= 0", "force < 0"), 11),
        ("exponential_premium", ("max(1, np.exp(-force * horizon))", "1"), 11),
        ("exponential_premium", ("claim_rate * area", "np.log(np.exp(claim_rate * area))"), 12),
        ("shortfall", ("-np.expm1(-expected_claims * claims.sf(0))", "1"), 15),
        ("top_up", (" if excess_risk(0) > 0 else 0", ""), 14),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_a_slip_loses_only_the_parts_that_it_affects(name, edit, points):
    answer = function(f"hw11.{name}", edit=edit)
    assert {verdict(f"hw11.{name}", answer, seed).points for seed in SEEDS} == {points}


def test_a_mistake_that_fits_one_part_by_chance_gives_no_hint():
    *edit, _ = MISTAKES["shortfall"]["force with the wrong sign"]
    result = verdict("hw11.shortfall", function("hw11.shortfall", edit=edit), "5")
    assert result.mistakes == ("force with the wrong sign",)


def test_the_last_problem_may_take_probabilities_from_the_library():
    def answer(u, times, amounts, s, risk, claims, lam, delta, t):
        rest = value(claims, lam, delta, t - s)
        required = rest.sf(0) > risk and optimize.brentq(lambda x: rest.sf(x) - risk, 0, 200)
        return required - balance_step_by_step(u, times, amounts, s, delta)

    assert verdict("hw11.top_up", answer, SEEDS[0]).points == 20


def test_cases_lie_in_the_ranges_that_the_text_states():
    for problem in problems_of("hw11"):
        for case in (c for s in SEEDS for part in problem.parts for c in problem.cases(part, s)):
            claims, rate, force = case["claims"], case["claim_rate"], case["force"]
            years = case["horizon"] - case.get("now", 0)
            assert abs(force) <= 0.15 and years > 0
            if "now" in case:
                assert np.all((case["times"] > 0) & (case["times"] < case["now"]))
            if "aversion" in case:
                assert abs(force * years) <= 1.5
                limit = getattr(claims, "rate", math.inf) * min(1, math.exp(force * years))
                assert not 0.9 <= case["aversion"] / limit <= 1.1
            if "risk" in case:
                past = case["fund"], case["times"], case["amounts"], case["now"], force
                assert 0.005 <= case["risk"] <= 0.05 and balance_step_by_step(*past) > 0
                assert problem.slack(case) < 0.01 * 200 + 0.02
                if stats.poisson.sf(0, rate * years) < case["risk"]:
                    continue
            if "fund" in case:
                assert 0.8 <= claims.mean() <= 2
                assert 0.5 <= rate * years <= 30 and -0.8 <= force * years <= 1.5
            if problem is find_problem("hw11.shortfall"):
                assert 0.002 <= function("hw11.shortfall")(**case) <= 0.9
