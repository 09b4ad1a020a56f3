"""The right and wrong answers that prove Homework 2 fair."""

import itertools
import math
from functools import partial

import numpy as np
from scipy import optimize

import risktheory as rt
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict

# Right answers that share no code with the model answers, and are as crude as the text allows.


def u(y, gamma):
    return np.log(y) if gamma == 1 else (y ** (1 - gamma) - 1) / (1 - gamma)


def agent(wealth, gamma):
    utility = rt.utility.Logarithmic() if gamma == 1 else rt.utility.Power(exponent=1 - gamma)
    return rt.utility.Agent(utility, wealth=wealth)


def equivalent_by_bisection(ys, ps, gamma):
    if any(y < 0 for y in ys):
        raise ValueError
    expected = sum(p * u(y, gamma) for y, p in zip(ys, ps, strict=True))
    return optimize.bisect(lambda y: u(y, gamma) - expected, 1, 500, xtol=1e-4)


def limits_by_two_equations(xs, ps, b, w, gamma, t):
    owner, paid = agent(w, gamma), np.clip(xs - b, 0, None)
    kept = rt.Discrete(values=xs - paid, probabilities=ps)
    alone = owner.certainty_equivalent(rt.Discrete(values=xs, probabilities=ps))
    equations = (
        lambda price: ps @ np.exp((paid - price) / t) - 1,
        lambda price: owner.certainty_equivalent(kept, premium=price) - alone,
    )
    return tuple(optimize.brentq(f, -1, paid.max() + 1, xtol=1e-6) for f in equations)


def outcomes(xs, ps, w, loading, deductibles):
    paid = np.clip(xs - np.reshape(deductibles, (-1, 1)), 0, None)
    return w - xs + paid - (1 + loading) * (paid @ ps)[:, None]


def deductible_on_a_grid(xs, ps, w, gamma, loading, points=4000):
    grid = np.linspace(0, xs.max(), points, endpoint=False)
    return grid[(u(outcomes(xs, ps, w, loading, grid), gamma) @ ps).argmax()]


def deductible_from_the_slope(xs, ps, w, gamma, loading):
    def slope(b):
        [needs] = outcomes(xs, ps, w, loading, b) ** -gamma
        return (1 + loading) * (ps @ needs) / needs.max() - 1

    if loading == 0:
        return 0
    return math.inf if slope(xs.max()) > 0 else optimize.brentq(slope, 0, xs.max())


def shares_from_the_first_members_wealth(total, ws, gammas):
    def paid(first):
        return ws - (ws**-gammas * (first / ws[0]) ** -gammas[0]) ** (-1 / gammas)

    # For too large a total, brentq itself raises ValueError.
    return list(
        paid(optimize.brentq(lambda y: paid(y).sum() - total, 1e-12, 2 * ws[0], xtol=1e-20))
    )


def gains_over_every_outcome(ws, gammas, loss, p, loading):
    years = np.array(list(itertools.product([0, 1], repeat=len(ws))))
    chances = np.where(years, p, 1 - p).prod(axis=1)
    shares = rt.utility.RiskExchange(map(agent, ws, gammas)).shares(loss * years.sum(axis=1))
    own = np.array([loss, 0]), np.array([p, 1 - p])
    gains = []
    for w, gamma, share in zip(ws, gammas, shares, strict=True):
        [insured] = outcomes(*own, w, loading, deductible_on_a_grid(*own, w, gamma, loading))
        mutual = equivalent_by_bisection(w - share, chances, gamma)
        gains.append(mutual - equivalent_by_bisection(insured, own[1], gamma))
    return gains


# Ways of leaving the work to the library.


def law(values, ps):
    return rt.Discrete(values=values, probabilities=ps)


def valuing(value, name):
    """Put Problem 1 to a function of a person and of their loss from the best wealth."""
    return Shortcut(lambda ys, ps, g: value(agent(ys.max(), g), law(ys.max() - ys, ps)), name)


def pricing(price, name):
    """Put Problem 2 to a function of the person, the insurer and the loss."""

    def answer(xs, ps, b, w, gamma, t):
        insurer = rt.utility.Agent(rt.utility.Exponential(aversion=1 / t))
        return price(agent(w, gamma), insurer, law(xs, ps))

    return Shortcut(answer, name)


def zero_utility(person, risk):
    return rt.premiums.zero_utility(risk, utility=person.utility, wealth=person.wealth)


def premium_range(insured, insurer, risk):
    return rt.utility.premium_range(risk, insured=insured, insurer=insurer)


def mean_value(person, risk):
    return rt.premiums.mean_value(risk, value=lambda x: -person.utility(person.wealth - x))


def exponential_principle(_, insurer, risk):
    return rt.premiums.exponential(risk, aversion=insurer.utility.aversion)


def exchange(ws, gammas, **options):
    return rt.utility.RiskExchange(map(agent, ws, gammas), **options)


def shares_from_a_certain_total(total, ws, gammas):
    return ws - exchange(ws, gammas).certainty_equivalents(rt.Degenerate(value=total))


def shares_from_premiums(total, ws, gammas):
    """Members who have already paid the total somehow settle up by their premiums."""
    paid = total * ws / ws.sum()
    return paid + exchange(ws - paid, gammas, weights=ws**-gammas).premiums


# Each mistake is made as a student would make it, by an edit to the model answer.
IF_LOG = "    if gamma == 1:\n"
UTILITY = "np.log(wealths) if gamma == 1 else wealths ** (1 - gamma) / (1 - gamma)"
ROOT = "optimize.brentq(gain, 0, paid.max())"
PAYMENTS = "wealths * (1 - np.exp(-rise / gammas))"
RISE = "optimize.brentq(lambda rise: payments(rise).sum() - total, -1, 100)"
SEARCH = f"    rise = {RISE}\n"
EQUAL_NEEDS = "    payments = lambda rise: wealths - np.exp((30 - rise) / gammas)\n" + SEARCH
BEST = "best_deductible(losses, own_chances, wealth, gamma, loading)"

ANSWERS = {
    "certainty_equivalent": [
        Right(equivalent_by_bisection),
        Wrong(
            Edit(IF_LOG, f"    return probabilities @ ({UTILITY})\n{IF_LOG}"),
            0,
            "expected utility for its equivalent",
        ),
        Wrong(Edit(IF_LOG, f"    return probabilities @ wealths\n{IF_LOG}"), 0, "mean wealth"),
        Wrong(
            Edit(IF_LOG, f"    probabilities = np.ones(len(wealths)) / len(wealths)\n{IF_LOG}"),
            0,
            "probabilities ignored",
        ),
        Wrong(Edit("gamma == 1", "False"), 11),
        Wrong(Edit('raise ValueError("', 'return ("'), 11),
        valuing(rt.utility.Agent.certainty_equivalent, "Agent.certainty_equivalent"),
        valuing(rt.utility.Agent.expected_utility, "expected_utility"),
        valuing(rt.utility.Agent.maximum_premium, "maximum_premium"),
        valuing(rt.utility.Agent.minimum_premium, "minimum_premium"),
        valuing(lambda person, risk: premium_range(person, person, risk), "premium_range"),
        valuing(zero_utility, "zero_utility"),
        valuing(mean_value, "mean_value"),
        Sloppy(
            Edit(IF_LOG, f"    gamma = 1.0002 if gamma == 1 else gamma\n{IF_LOG}"),
            "γ = 1.0002 for the logarithm",
        ),
        Sloppy(
            Edit("(probabilities @ wealths**power)", "round(probabilities @ wealths**power, 9)"),
            "the expected utility to nine decimals",
            caught=False,
        ),
        Sloppy(Edit("(1 / power)", "round(1 / power, 4)"), "the exponent to four decimals"),
    ],
    "premium_limits": [
        Right(limits_by_two_equations),
        Wrong(Edit("[lowest, highest]", "[highest, lowest]"), 0, "wrong order"),
        Wrong(
            Edit(ROOT, "wealth - certainty_equivalent(wealth - paid, probabilities, gamma)"),
            7,
            "retained loss forgotten",
        ),
        Wrong(Edit(ROOT, "gain(0)"), 7, "difference of certainty equivalents"),
        pricing(lambda person, _, risk: person.maximum_premium(risk), "maximum_premium"),
        pricing(lambda _, insurer, risk: insurer.minimum_premium(risk), "minimum_premium"),
        pricing(lambda _, insurer, risk: zero_utility(insurer, risk), "zero_utility"),
        pricing(exponential_principle, "premiums.exponential"),
        Sloppy(Edit(ROOT, "optimize.fsolve(gain, 0)[0]"), "fsolve from 0"),
        Sloppy(
            Edit(ROOT, "optimize.brentq(gain, 0, wealth / 2)"), "a bracket up to half the wealth"
        ),
        Sloppy(
            Edit(ROOT, "optimize.bisect(gain, 0, paid.max(), xtol=0.005)"),
            "bisection to within 0.005",
        ),
    ],
    "best_deductible": [
        Right(deductible_on_a_grid),
        Right(deductible_from_the_slope),
        Wrong(Edit("(1 + loading) * ", ""), 0, "always full cover"),
        Wrong(Edit("best.x", "min(losses, key=badness)"), 0, "only the losses tried"),
        Wrong(Edit("best.x", "-best.fun"), 0, "value for the deductible"),
        Wrong(Edit("(0, losses.max())", "(1, losses.max())"), 10),
        Sloppy(partial(deductible_on_a_grid, points=300), "a grid of 300 points"),
        Sloppy(partial(deductible_on_a_grid, points=600), "a grid of 600 points"),
        Sloppy(Edit("best.x", "round(best.x)"), "whole deductibles only"),
    ],
    "pool_shares": [
        Right(shares_from_the_first_members_wealth),
        Wrong(Edit(PAYMENTS, "wealths * rise / gammas"), 5, "tolerances frozen"),
        Wrong(Edit(SEARCH, EQUAL_NEEDS), 0, "equal weights"),
        Wrong(
            Edit("return payments(rise)", "return wealths - payments(rise)"),
            0,
            "wealths for payments",
        ),
        Wrong(Edit("raise ValueError(", "return ("), 15),
        Shortcut(shares_from_a_certain_total, "RiskExchange.certainty_equivalents"),
        Shortcut(shares_from_premiums, "RiskExchange.premiums"),
        Sloppy(Edit("-1, 100)", "-1, np.log(1000))"), "a factor of 1,000 at most"),
        Sloppy(
            Edit(RISE, "optimize.newton(lambda rise: payments(rise).sum() - total, 1)"),
            "the secant method from 1",
            caught=False,
        ),
        Sloppy(Edit(RISE, f"round({RISE}, 3)"), "the unknown to three decimals"),
    ],
    "mutual_gains": [
        Right(gains_over_every_outcome),
        Wrong(Edit("mutual - market", "market - mutual"), 0, "sign reversed"),
        Wrong(Edit(BEST, "0"), 6, "full cover in the market"),
        Wrong(Edit(BEST, "loss"), 0, "no cover in the market"),
        Sloppy(Edit(BEST, f"10 * round({BEST} / 10)"), "deductibles in steps of 10"),
        Sloppy(
            Edit("wealth - share,", "wealth - share.round(2),"),
            "shares to two decimals",
            caught=False,
        ),
        Sloppy(
            Edit("len(wealths), probability)", "len(wealths), probability).round(5)"),
            "probabilities to five decimals",
        ),
    ],
}


def verify_buying_no_cover_is_not_taken_for_returning_the_value(seeds):
    for seed in seeds:
        result = verdict("hw02.best_deductible", Edit("premium - kept", "premium - losses"), seed)
        assert result.points == 0 and "value for the deductible" not in result.mistakes


def cases(name, seeds):
    found = cases_of(f"hw02.{name}", seeds)
    for case in found:
        assert within(case.get("gamma", case.get("gammas")), 0.4, 4)
        if "losses" in case:
            assert within(case["wealth"], 100, 400)
            assert case["losses"].size == 5 and within(case["losses"] / case["wealth"], 0, 0.85)
        if "gammas" in case:
            assert within(case["wealths"].size, 2, 6) and within(case["wealths"], 100, 400)
    return [case.values() for case in found]


def within(values, low, high):
    return low <= np.min(values) and np.max(values) <= high


def verify_cases_lie_in_the_stated_ranges(seeds):
    for wealths, _, _ in cases("certainty_equivalent", seeds):
        assert within(wealths.size, 3, 5) and within(abs(wealths), 10, 400)
    for *_, tolerance in cases("premium_limits", seeds):
        assert within(tolerance, 30, 600)
    for losses, chances, wealth, _, loading in cases("best_deductible", seeds):
        assert within(loading, 0, 10)
        assert outcomes(losses, chances, wealth, loading, np.linspace(0, wealth, 50)).min() > 0
    for total, wealths, _ in cases("pool_shares", seeds):
        assert within(total / wealths.sum(), 0, 0.9) or total > wealths.sum()
    for _, _, loss, probability, loading in cases("mutual_gains", seeds):
        assert within(loss, 60, 85) and within(probability, 0.1, 0.25) and within(loading, 0, 0.2)
