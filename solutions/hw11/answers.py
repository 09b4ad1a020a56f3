"""The right and wrong answers that prove Homework 11 fair."""

import math
import warnings

import numpy as np
from scipy import integrate, optimize, stats

import risktheory as rt
from exercises.hw11.checks import TOP_UP
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, model_answer, verdict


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


def tail_as_the_text_says(claims, lam, delta, t, step=0.01, points=2**15):
    grid = step * np.arange(points)
    dates = (np.arange(20) + 0.5) * t / 20
    edges = grid[grid < claims.ppf(1 - 1e-7) * math.exp(max(-delta * t, 0))] + step / 2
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


def top_up_by(required):
    """An answer that finds the required balance from the risk and the law of the rest."""

    def answer(u, times, amounts, s, risk, claims, lam, delta, t):
        rest = value(claims, lam, delta, t - s)
        return required(rest, risk) - balance_step_by_step(u, times, amounts, s, delta)

    return answer


def root_of_the_library_tail(rest, risk):
    return rest.sf(0) > risk and optimize.brentq(lambda x: rest.sf(x) - risk, 0, 200)


# Ways round the ppf of the remaining claims.


def quantile_of_a_compound(rest, risk):
    count = rt.Poisson(rate=rest.claim_rate * rest.horizon)
    return rt.Compound(count, rest.given_count(1)).ppf(1 - risk)


def quantile_of_one_policy(rest, risk):
    return rt.IndividualModel(rest, probabilities=1).ppf(1 - risk)


def quantile_from_a_plot(rest, risk):
    quantiles, _ = rt.tails.quantile_plot(np.ones(999), rest)
    return np.interp(1 - risk, np.arange(1, 1000) / 1000, quantiles)


def deductible_of_a_timid_agent(rest, risk):
    agent = rt.utility.Agent(rt.utility.Exponential(aversion=1000))
    return agent.optimal_deductible(rest, loading=1 / risk - 1)


# Each mistake is made as a student would make it, by an edit to the model answer.
FACTOR = "(-np.expm1(-force * horizon) / (force * horizon) if force else 1)"
PLAIN_PREMIUM = "claim_rate * horizon * (claims.mgf(aversion) - 1) / aversion"
MOMENTS = "mean, sd, _ = three_moments(claims, claim_rate, force, horizon"
WRONG_SIGN = Edit("np.exp(force * dates)", "np.exp(-force * dates)")

# Fragile methods.
COST = "[known + to_start * mean, to_start * spread]"
EXCESS_MGF = "claims.mgf(aversion * np.exp(-force * s)) - 1"
REQUIRED = "optimize.brentq(excess_risk, 0, 200, xtol=1e-3)"


def premium_by(rule, points):
    return Edit(
        f"area, _ = integrate.quad(lambda s: {EXCESS_MGF}, 0, horizon)",
        f"s = np.linspace(0, horizon, {points}); area = integrate.{rule}({EXCESS_MGF}, x=s)",
    )


def shortfall_on_a_grid(step):
    def answer(u, claims, lam, delta, t):
        _, tail = tail_as_the_text_says(claims, lam, delta, t, step, 2**13)
        return tail[int(u / step)]

    return answer


ANSWERS = {
    "three_moments": [
        Right(moments_by_quadrature),
        Wrong(Edit("annuity(n * force)", "annuity(force)"), 0, "the same force in every cumulant"),
        Wrong(
            Edit("claims.moment(n)", "(claims.var() if n == 2 else claims.moment(n))"),
            0,
            "variance for second moment",
        ),
        Wrong(Edit("np.sqrt(variance)", "variance"), 0, "variance for standard deviation"),
        Sloppy(
            Edit("    def annuity", "    horizon = min(horizon, 150)\n    def annuity"),
            "150 years for ever",
        ),
        Sloppy(
            Edit("    def annuity", "    horizon = min(horizon, 180)\n    def annuity"),
            "180 years for ever",
        ),
        Sloppy(
            Edit("    def annuity", "    force = force or 1e-5\n    def annuity"),
            "a force of 0.00001 for 0",
            caught=False,
        ),
    ],
    "final_cost": [
        Right(final_cost_by_the_martingale),
        Wrong(Edit("np.exp(-force * now)", "1"), 0, "future valued at the review"),
        Wrong(Edit(" * np.exp(-force * times)", ""), 6, "past claims not discounted"),
        Wrong(
            Edit("known + to_start * mean", "three_moments(claims, claim_rate, force, horizon)[0]"),
            0,
            "luck evens out",
        ),
        Sloppy(Edit(COST, f"np.round({COST}, 3)"), "three decimals"),
        Sloppy(
            Edit("    known =", "    force = force or 1e-5\n    known ="),
            "a force of 0.00001 for 0",
        ),
        Sloppy(Edit(COST, f"np.round({COST}, 4)"), "four decimals", caught=False),
    ],
    "exponential_premium": [
        Right(premium_by_trapezia),
        Wrong(
            Edit("claim_rate * area / aversion", f"{FACTOR} * {PLAIN_PREMIUM}"),
            0,
            "premium discounted as a whole",
        ),
        Wrong(Edit("area / aversion", "area"), 0, "not divided by the aversion"),
        Wrong(Edit(" - 1, 0", ", 0"), 0, "the 1 left out"),
        Sloppy(premium_by("trapezoid", 60), "trapezoids on 60 points"),
        Sloppy(premium_by("simpson", 17), "Simpson's rule on 17 points"),
        Sloppy(premium_by("trapezoid", 70), "trapezoids on 70 points", caught=False),
    ],
    "shortfall": [
        Right(shortfall_without_interpolation),
        Wrong(Edit("1 - masses.sum()", "masses.sum()"), 0, "chance that the fund lasts"),
        Wrong(Edit("np.exp(force * dates)", f"1 / {FACTOR}"), 0, "one discount factor for all"),
        Wrong(Edit("np.arange(20) + 0.5", "np.arange(20) + 1"), 0, "dates too late"),
        Wrong(WRONG_SIGN, 0, "force with the wrong sign"),
        Wrong(
            Edit(
                "    if fund == 0:",
                f"    {MOMENTS})\n    return rt.Normal(mu=mean, sigma=sd).sf(fund)\n"
                "    if fund == 0:",
            ),
            0,
            "normal approximation",
        ),
        Sloppy(Edit("(np.arange(20) + 0.5) / 20", "(np.arange(10) + 0.5) / 10"), "10 dates"),
        Sloppy(shortfall_on_a_grid(0.05), "a grid with the step 0.05"),
        Sloppy(shortfall_on_a_grid(0.025), "a grid with the step 0.025", caught=False),
    ],
    "top_up": [
        Right(top_up_from_one_grid),
        Right(top_up_by(root_of_the_library_tail)),
        Wrong(
            Edit("    return required - balance", "    return required - fund + amounts.sum()"),
            0,
            "balance without interest",
        ),
        Wrong(
            Edit("required - balance", "(required - balance) / np.exp(force * now)"),
            0,
            "money of time 0",
        ),
        Wrong(Edit("np.exp(force * now) * ", ""), 0, "balance valued at time 0"),
        Wrong(Edit("required - balance", "balance - required"), 0, "sign reversed"),
        Wrong(
            Edit(
                "    def excess_risk",
                f"    {MOMENTS} - now)\n"
                "    return rt.Normal(mu=mean, sigma=sd).ppf(1 - risk) - balance\n"
                "    def excess_risk",
            ),
            0,
            "normal approximation",
        ),
        Shortcut(top_up_by(quantile_of_a_compound), "Compound.ppf"),
        Shortcut(top_up_by(quantile_of_one_policy), "IndividualModel.ppf"),
        Shortcut(
            top_up_by(lambda rest, risk: rt.premiums.percentile(rest, exceedance=risk)),
            "premiums.percentile",
        ),
        Shortcut(
            top_up_by(lambda rest, risk: rt.solvency.required_capital(rest, risk, loading=-1)),
            "solvency.required_capital",
        ),
        Shortcut(top_up_by(quantile_from_a_plot), "tails.quantile_plot"),
        Shortcut(top_up_by(deductible_of_a_timid_agent), "Agent.optimal_deductible"),
        Sloppy(Edit("0, 200,", "0, 100,"), "a bracket up to 100"),
        Sloppy(
            Edit(REQUIRED, "optimize.bisect(excess_risk, 0, 200, xtol=0.1)"), "bisection to 0.1"
        ),
        Sloppy(Edit("0, 200,", "0, 120,"), "a bracket up to 120", caught=False),
    ],
}

# These may warn of an overflow or a division by zero, which in a notebook is no error.
SLIPS = [
    ("three_moments", Edit(" if force else horizon", ""), 11),
    ("three_moments", Edit("force <= 0", "force < 0"), 11),
    ("exponential_premium", Edit("max(1, np.exp(-force * horizon))", "1"), 11),
    ("exponential_premium", Edit("claim_rate * area", "np.log(np.exp(claim_rate * area))"), 12),
    ("shortfall", Edit("-np.expm1(-expected_claims * claims.sf(0))", "1"), 15),
    ("top_up", Edit(" if excess_risk(0) > 0 else 0", ""), 14),
]


def verify_a_slip_loses_only_the_parts_that_it_affects(seeds):
    with warnings.catch_warnings(action="ignore"):
        for name, edit, points in SLIPS:
            assert {verdict(f"hw11.{name}", edit, seed).points for seed in seeds} == {points}, edit


def verify_a_mistake_that_fits_one_part_by_chance_gives_no_hint(_):
    result = verdict("hw11.shortfall", WRONG_SIGN, "5")  # a seed on which that happens
    assert result.mistakes == ("force with the wrong sign",)


def verify_claims_rounded_down_are_not_called_a_normal_approximation(_):
    rounded_down = Edit("np.arange(1000) + 0.5", "np.arange(1000) + 5")
    results = (verdict("hw11.shortfall", rounded_down, f"course {n}") for n in range(6))
    assert {(result.points, result.mistakes) for result in results} == {(0, ())}


def verify_cases_lie_in_the_stated_ranges(seeds):
    for name in ANSWERS:
        for case in cases_of(f"hw11.{name}", seeds):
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
                assert TOP_UP.slack(case) < 0.01 * 200 + 0.02
                if stats.poisson.sf(0, rate * years) < case["risk"]:
                    continue
            if "fund" in case:
                assert 0.8 <= claims.mean() <= 2
                assert 0.5 <= rate * years <= 30 and -0.8 <= force * years <= 1.5
            if name == "shortfall":
                assert 0.002 <= model_answer("hw11.shortfall")(**case) <= 0.9
