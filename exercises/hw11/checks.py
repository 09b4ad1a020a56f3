"""The checks of Homework 11: discounted claims.

A `contract` is the arguments that end every signature: claims, claim_rate, force and horizon.
"""

import math
from functools import lru_cache
from typing import Any

import risktheory as rt
from risktheory.course import Mistake, Part, Problem

from .. import draw
from ..draw import Array, Case
from . import cases
from .cases import INFLATION, INTEREST, NEITHER, paid, premium, present_value, shortfall

# 1. What the claims are worth


def three_moments(*contract: Any) -> list[float]:
    value = present_value(*contract)
    return [value.mean(), value.std(), value.skewness()]


def moments_at_single_force(*contract: Any) -> list[float]:
    value = present_value(*contract)
    mean, (first, second, third) = value.mean(), map(value.claims.moment, (1, 2, 3))
    variance = mean * second / first
    return [mean, math.sqrt(variance), mean * third / first / variance**1.5]


def moments_from_variance(*contract: Any) -> list[float]:
    value = present_value(*contract)
    spread = value.std() * value.claims.std() / math.sqrt(value.claims.moment(2))
    return [value.mean(), spread, value.cumulant(3) / spread**3]


def moments_without_square_root(*contract: Any) -> list[float]:
    value = present_value(*contract)
    return [value.mean(), value.var(), value.skewness()]


THREE_MOMENTS = Problem(
    name="three_moments",
    reference=three_moments,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["DiscountedCompound"],
    parts=(
        Part(
            "a positive force",
            7,
            lambda rng: cases.contracts(rng, INTEREST),
            "Find the first three cumulants from Section 11.3. The second is the variance, and "
            "the skewness divides the third by the variance to the power 1.5.",
        ),
        Part(
            "a negative force, or none",
            4,
            lambda rng: cases.contracts(rng, INFLATION, NEITHER),
            "A negative force needs no change to the formula. At force 0 it reads 0/0, and the "
            "annuity is then simply the horizon.",
        ),
        Part(
            "cover without end",
            4,
            lambda rng: [
                case | {"horizon": math.inf}
                for case in cases.contracts(rng, INTEREST, INFLATION, NEITHER)[:7]
            ],
            "With a positive force the annuity tends to 1/force. With any other, 0 included, the "
            "present value is infinite: raise ValueError.",
        ),
    ),
    mistakes=(
        Mistake(
            "the same force in every cumulant",
            moments_at_single_force,
            "The n-th cumulant contains the n-th power of the discount factor, so its annuity is "
            "taken at n times the force.",
        ),
        Mistake(
            "variance for second moment",
            moments_from_variance,
            "You seem to use the variance of a claim for μ₂. The number of claims is random too, "
            "so μ₂ is E[Y²], claims.moment(2).",
        ),
        Mistake(
            "variance for standard deviation",
            moments_without_square_root,
            "Your second number is the variance. Return its square root.",
        ),
    ),
)

# 2. Part of the way through


def remaining(
    now: float, claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> rt.DiscountedCompound:
    """The law of the claims still to come, valued at time `now`."""
    return cases.shared_value(claims, claim_rate, force, horizon - now)


def final_cost(times: Array, amounts: Array, now: float, *contract: Any) -> list[float]:
    rest = remaining(now, *contract)
    to_start = math.exp(-rest.force * now)
    return [paid(times, amounts, rest.force) + to_start * rest.mean(), to_start * rest.std()]


def cost_with_future_at_review(
    times: Array, amounts: Array, now: float, *contract: Any
) -> list[float]:
    rest = remaining(now, *contract)
    return [paid(times, amounts, rest.force) + rest.mean(), rest.std()]


def cost_if_luck_evens_out(times: Array, amounts: Array, now: float, *contract: Any) -> list[float]:
    _, spread = final_cost(times, amounts, now, *contract)
    return [present_value(*contract).mean(), spread]


FINAL_COST = Problem(
    name="final_cost",
    reference=final_cost,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["DiscountedCompound"],
    parts=(
        Part(
            "no claim so far",
            6,
            lambda rng: cases.under_way(rng, 0, INTEREST),
            "Only the increment is left. It has the law of a new contract for the remaining "
            "years, discounted from now to time 0. Variances subtract; standard deviations do not.",
        ),
        Part(
            "some claims so far",
            6,
            lambda rng: cases.under_way(rng, 6, INTEREST),
            "Add the value at time 0 of the claims so far to the mean. They are known, so they "
            "add nothing to the standard deviation.",
        ),
        Part(
            "a negative force, or none",
            3,
            lambda rng: cases.under_way(rng, 4, INFLATION, NEITHER),
            "Nothing changes for a negative force. At force 0, do not divide by it.",
        ),
    ),
    mistakes=(
        Mistake(
            "future valued at the review",
            cost_with_future_at_review,
            "You value the remaining claims at time now. Multiply their mean and their standard "
            "deviation by exp(−force·now), to bring them back to time 0.",
        ),
        Mistake(
            "past claims not discounted",
            lambda times, *rest: final_cost(0 * times, *rest),
            "You add up the past claims as they were paid. Discount each from its own date.",
        ),
        Mistake(
            "luck evens out",
            cost_if_luck_evens_out,
            "Your mean is the one from before the contract began. The future is independent of "
            "the past, so a gain or loss to date stays in the estimate: it is a martingale.",
        ),
    ),
)

# 3. A premium for the risk


def average_discount(claims: rt.Distribution, rate: float, force: float, horizon: float) -> float:
    return present_value(claims, rate, force, horizon).mean() / (rate * horizon * claims.mean())


def discounted_premium(
    aversion: float, claims: rt.Distribution, rate: float, force: float, horizon: float
) -> float:
    factor = average_discount(claims, rate, force, horizon)
    return factor * premium(aversion, claims, rate, 0, horizon)


EXPONENTIAL_PREMIUM = Problem(
    name="exponential_premium",
    rounds=40,
    reference=premium,
    tolerance=1e-3,
    forbidden=["DiscountedCompound"],
    parts=(
        Part(
            "any force",
            8,
            lambda rng: [
                cases.mildly_averse(rng, law, exponent)
                for law in (draw.gamma, draw.discrete)
                for exponent in (INTEREST, INFLATION, NEITHER)
            ],
            "Integrate M(a·exp(−force·s)) − 1 over the dates s, with M the mgf of a claim. For a "
            "very small aversion, your premium should be near the mean of Problem 1.",
        ),
        Part(
            "a large portfolio",
            3,
            lambda rng: [
                cases.averse(rng, law, INTEREST, (0.2, 0.35), size=1000)
                for law in (draw.gamma, draw.discrete)
            ],
            "The exponential overflows here. The logarithm undoes it, so leave out both.",
        ),
        Part(
            "with and without a finite mgf",
            4,
            cases.around_infinite_mgf,
            "Test claims.mgf at the largest argument that the integral needs, and raise "
            "ValueError if it is inf. With a negative force, that is at the horizon, not at 0.",
        ),
    ),
    mistakes=(
        Mistake(
            "premium discounted as a whole",
            discounted_premium,
            "You price the undiscounted claims and then discount the premium. The discount "
            "factor belongs inside the mgf, as it makes each claim a smaller risk (Section 11.8).",
        ),
        Mistake(
            "not divided by the aversion",
            lambda aversion, *contract: aversion * premium(aversion, *contract),
            "This is the logarithm of the mgf. Divide it by the aversion to get money.",
        ),
        Mistake(
            "the 1 left out",
            lambda aversion, claims, rate, force, horizon: (
                premium(aversion, claims, rate, force, horizon) + rate * horizon / aversion
            ),
            "Subtract 1 from the mgf of a claim before you integrate. Without it, even claims "
            "of size 0 would cost something.",
        ),
    ),
)

# 4. Will the fund last?


def chance_of_lasting(fund: float, *contract: Any) -> float:
    """A fund of 0 needs no grid, and so stays right."""
    return 1 - shortfall(fund, *contract) if fund else shortfall(fund, *contract)


def shortfall_with_one_factor(
    fund: float, claims: rt.Distribution, rate: float, force: float, horizon: float
) -> float:
    factor = average_discount(claims, rate, force, horizon)
    return shortfall(fund / factor, claims, rate, 0, horizon)


SHORTFALL_PARTS = (
    Part(
        "a positive force",
        10,
        lambda rng: cases.two_funds(rng, (cases.gamma, INTEREST), (cases.lognormal, INTEREST)),
        "Check your grid law of one claim first: its mean times claim_rate·horizon must be "
        "the mean of Problem 1. Rounding every claim up or down spoils that. Then check that "
        "the masses of the total die out before the grid ends.",
    ),
    Part(
        "a negative force, or none",
        5,
        lambda rng: cases.two_funds(rng, (cases.gamma, INFLATION), (cases.exponential, NEITHER)),
        "Averaging over dates works for any force, with no division by it. Inflation makes "
        "the total larger, so it may need a longer grid.",
    ),
    Part(
        "few claims, or no fund",
        5,
        cases.few_claims,
        "With no claim at all, even a fund of 0 lasts. Keep that atom at the first grid "
        "point, and count only totals strictly above the fund.",
    ),
)

SHORTFALL = Problem(
    name="shortfall",
    rounds=20,
    reference=shortfall,
    tolerance=0.02,
    forbidden=["DiscountedCompound"],
    parts=SHORTFALL_PARTS,
    mistakes=(
        Mistake(
            "chance that the fund lasts",
            chance_of_lasting,
            "This is the chance that the fund lasts. Return the chance that it does not.",
        ),
        Mistake(
            "one discount factor for all",
            shortfall_with_one_factor,
            "You discount every claim by the same average factor. That gets the mean right but "
            "misses the risk that claims come early: average the tail over the dates.",
        ),
        Mistake(
            "dates too late",
            lambda fund, claims, rate, force, horizon: shortfall(
                fund * math.exp(force * horizon / 40), claims, rate, force, horizon
            ),
            "This is the answer for claims that each come half a period too late. Check that "
            "your dates are the midpoints of the 20 periods, and not their ends.",
        ),
        Mistake(
            "force with the wrong sign",
            lambda fund, claims, rate, force, horizon: shortfall(
                fund, claims, rate, -force, horizon
            ),
            "A claim at time s is worth more than x today if it exceeds x·exp(+force·s). You "
            "have the other sign, which accumulates the claims.",
        ),
        Mistake(
            "normal approximation",
            lambda fund, *contract: rt.aggregate.normal(present_value(*contract)).sf(fund),
            "This is about what the normal approximation gives, which understates the far tail. "
            "Compute the whole law. If you do, check that your grid rounds no claim down.",
        ),
    ),
)

# 5. The review


def balance(fund: float, times: Array, amounts: Array, now: float, force: float) -> float:
    return math.exp(force * now) * (fund - paid(times, amounts, force))


def top_up(
    fund: float, times: Array, amounts: Array, now: float, risk: float, *contract: Any
) -> float:
    rest = remaining(now, *contract)
    return rest.ppf(1 - risk) - balance(fund, times, amounts, now, rest.force)


@lru_cache(maxsize=1024)  # every comparison asks for the slack, and a quantile is slow
def required_balance(now: float, risk: float, *contract: Any) -> float:
    return remaining(now, *contract).ppf(1 - risk)


def top_up_slack(case: Case) -> float:
    _fund, _times, _amounts, *review = case.values()
    return 0.01 * required_balance(*review) + 0.02


def top_up_without_interest(fund: float, times: Array, amounts: Array, *review: Any) -> float:
    return required_balance(*review) - (fund - amounts.sum())


def top_up_with_balance_at_time_zero(
    fund: float, times: Array, amounts: Array, now: float, risk: float, *contract: Any
) -> float:
    force = remaining(now, *contract).force
    return required_balance(now, risk, *contract) - (fund - paid(times, amounts, force))


def top_up_at_time_zero(
    fund: float, times: Array, amounts: Array, now: float, risk: float, *contract: Any
) -> float:
    force = remaining(now, *contract).force
    payment = required_balance(now, risk, *contract) - balance(fund, times, amounts, now, force)
    return payment * math.exp(-force * now)


def top_up_by_normal_law(
    fund: float, times: Array, amounts: Array, now: float, risk: float, *contract: Any
) -> float:
    rest = remaining(now, *contract)
    return rt.aggregate.normal(rest).ppf(1 - risk) - balance(fund, times, amounts, now, rest.force)


QUANTILES = [
    "DiscountedCompound.ppf",
    "Compound.ppf",
    "IndividualModel.ppf",
    "premiums.percentile",
    "solvency.required_capital",
    "tails.quantile_plot",
    "Agent.optimal_deductible",  # it tends to a quantile as the aversion grows
]

TOP_UP = Problem(
    name="top_up",
    rounds=20,
    reference=top_up,
    tolerance=0,
    slack=top_up_slack,
    forbidden=QUANTILES,
    parts=(
        Part(
            "pay in or take out",
            14,
            lambda rng: [
                cases.long_review(rng, cases.gamma, INTEREST, cover=3),
                cases.long_review(rng, cases.lognormal, INFLATION, cover=0.8),
            ],
            "Find the balance now (Section 11.1). The remaining claims are a new contract of "
            "horizon − now years: solve for the fund whose shortfall probability is the risk, "
            "and subtract the balance.",
        ),
        Part(
            "few claims to come",
            6,
            cases.reviews_near_the_end,
            "If the chance of any further claim is below the risk, there is no root to find: a "
            "balance of 0 is enough, and everything may be taken out.",
        ),
    ),
    mistakes=(
        Mistake(
            "balance without interest",
            top_up_without_interest,
            "You subtract the claims from the fund as if it had earned nothing. Its balance at "
            "time s is exp(force·s)·(fund − Z_s), as in Section 11.1.",
        ),
        Mistake(
            "balance valued at time 0",
            top_up_with_balance_at_time_zero,
            "You subtract fund − Z_s, which is the balance valued at time 0. Multiply it by "
            "exp(force·now), to compare it with the balance that is required now.",
        ),
        Mistake(
            "money of time 0",
            top_up_at_time_zero,
            "This is the payment's value at time 0. It is made now: multiply by exp(force·now).",
        ),
        Mistake(
            "sign reversed",
            lambda *case: -top_up(*case),
            "The size is right. Money paid in counts as positive, and money taken out as negative.",
        ),
        Mistake(
            "normal approximation",
            top_up_by_normal_law,
            "You take the required balance from the normal law, which sets it too low for skewed "
            "claims. Solve for it with the probabilities of Problem 4.",
        ),
    ),
)
