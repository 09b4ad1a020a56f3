"""Homework 11: discounted claims. Its text is hw11.md."""

import math
from collections.abc import Callable
from typing import Any

import risktheory as rt
from risktheory.aggregate._discounted_claim import DiscountedClaim
from risktheory.aggregate._total import Total
from risktheory.course._checking.problem import Mistake, Part, Problem
from risktheory.course._homework import _draw as draw
from risktheory.course._homework import _hw11_answers as answers
from risktheory.course._homework import _hw11_cases as cases
from risktheory.course._homework._hw11_cases import INFLATION, INTEREST, NEITHER

_THE_LAW: dict[Callable[..., Any], str] = {
    rt.DiscountedCompound.__post_init__: "DiscountedCompound",
    DiscountedClaim.__init__: "DiscountedCompound",
}

THREE_MOMENTS = Problem(
    name="three_moments",
    reference=answers.of_value(answers.moments),
    returns_array=True,
    tolerance=1e-4,
    shortcuts=_THE_LAW,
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
            answers.of_value(answers.moments_at_single_force),
            "The n-th cumulant contains the n-th power of the discount factor, so its annuity is "
            "taken at n times the force.",
        ),
        Mistake(
            "variance for second moment",
            answers.of_value(answers.moments_from_variance),
            "You seem to use the variance of a claim for μ₂. The number of claims is random too, "
            "so μ₂ is E[Y²], claims.moment(2).",
        ),
        Mistake(
            "variance for standard deviation",
            answers.of_value(lambda value: [value.mean(), value.var(), value.skewness()]),
            "Your second number is the variance. Return its square root.",
        ),
    ),
)

FINAL_COST = Problem(
    name="final_cost",
    reference=answers.final_cost,
    returns_array=True,
    tolerance=1e-4,
    shortcuts=_THE_LAW,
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
            answers.with_slip(answers.final_cost, "future"),
            "You value the remaining claims at time now. Multiply their mean and their standard "
            "deviation by exp(−force·now), to bring them back to time 0.",
        ),
        Mistake(
            "past claims not discounted",
            answers.with_slip(answers.final_cost, "past"),
            "You add up the past claims as they were paid. Discount each from its own date.",
        ),
        Mistake(
            "luck evens out",
            answers.with_slip(answers.final_cost, "evens out"),
            "Your mean is the one from before the contract began. The future is independent of "
            "the past, so a gain or loss to date stays in the estimate: it is a martingale.",
        ),
    ),
)

EXPONENTIAL_PREMIUM = Problem(
    name="exponential_premium",
    reference=answers.premium,
    tolerance=1e-3,
    shortcuts=_THE_LAW,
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
            lambda rng: [
                cases.averse(rng, draw.exponential, INTEREST, (0.7, 0.85)),
                cases.averse(rng, draw.exponential, INFLATION, (0.25, 0.35)),
                cases.averse(rng, draw.exponential, INFLATION, (0.7, 0.85)),
                cases.averse(rng, draw.gamma, INTEREST, (1.2, 1.5)),
                cases.averse(rng, draw.lognormal, INTEREST, (0.1, 0.3)),
            ],
            "Test claims.mgf at the largest argument that the integral needs, and raise "
            "ValueError if it is inf. With a negative force, that is at the horizon, not at 0.",
        ),
    ),
    mistakes=(
        Mistake(
            "premium discounted as a whole",
            answers.discounted_premium,
            "You price the undiscounted claims and then discount the premium. The discount "
            "factor belongs inside the mgf, as it makes each claim a smaller risk (Section 11.8).",
        ),
        Mistake(
            "not divided by the aversion",
            lambda aversion, *contract: aversion * answers.premium(aversion, *contract),
            "This is the logarithm of the mgf. Divide it by the aversion to get money.",
        ),
        Mistake(
            "the 1 left out",
            lambda aversion, claims, rate, force, horizon: (
                answers.premium(aversion, claims, rate, force, horizon) + rate * horizon / aversion
            ),
            "Subtract 1 from the mgf of a claim before you integrate. Without it, even claims "
            "of size 0 would cost something.",
        ),
    ),
)

SHORTFALL = Problem(
    name="shortfall",
    reference=answers.shortfall,
    tolerance=0.02,
    shortcuts=_THE_LAW,
    parts=(
        Part(
            "a positive force",
            10,
            lambda rng: [
                cases.funded(rng, law, INTEREST) for law in (cases.gamma, cases.lognormal)
            ],
            "Check your grid law of one claim first: its mean times claim_rate·horizon must be "
            "the mean of Problem 1. Rounding every claim up or down spoils that. Then check that "
            "the masses of the total die out before the grid ends.",
        ),
        Part(
            "a negative force, or none",
            5,
            lambda rng: [
                cases.funded(rng, cases.gamma, INFLATION),
                cases.funded(rng, cases.exponential, NEITHER),
            ],
            "Averaging over dates works for any force, with no division by it. Inflation makes "
            "the total larger, so it may need a longer grid.",
        ),
        Part(
            "few claims, or no fund",
            5,
            lambda rng: [
                cases.funded(rng, cases.gamma, INTEREST, (0.55, 1.5)),
                {"fund": 0.0, **cases.one_contract(rng, cases.gamma, INTEREST, (0.55, 2))},
            ],
            "With no claim at all, even a fund of 0 lasts. Keep that atom at the first grid "
            "point, and count only totals strictly above the fund.",
        ),
    ),
    mistakes=(
        Mistake(
            "chance that the fund lasts",
            lambda *case: 1 - answers.remembered_shortfall(*case),
            "This is the chance that the fund lasts. Return the chance that it does not.",
        ),
        Mistake(
            "one discount factor for all",
            answers.with_one_factor,
            "You discount every claim by the same average factor. That gets the mean right but "
            "misses the risk that claims come early: average the tail over the dates.",
        ),
        Mistake(
            "force with the wrong sign",
            lambda fund, claims, rate, force, horizon: answers.remembered_shortfall(
                fund, claims, rate, -force, horizon
            ),
            "A claim at time s is worth more than x today if it exceeds x·exp(+force·s). You "
            "have the other sign, which accumulates the claims.",
        ),
        Mistake(
            "normal approximation",
            lambda fund, *contract: rt.aggregate.normal(answers.present_value(*contract)).sf(fund),
            "This is the normal approximation. The present value is skewed, so that understates "
            "the far tail. Compute the whole law.",
        ),
    ),
)

TOP_UP = Problem(
    name="top_up",
    reference=answers.top_up,
    tolerance=0,
    slack=answers.top_up_slack,
    shortcuts={Total._ppf: "ppf"},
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
            answers.with_slip(answers.top_up, "no interest"),
            "You subtract the claims from the fund as if it had earned nothing. Its balance at "
            "time s is exp(force·s)·(fund − Z_s), as in Section 11.1.",
        ),
        Mistake(
            "money of time 0",
            answers.with_slip(answers.top_up, "time 0"),
            "This is the payment's value at time 0. It is made now: multiply by exp(force·now).",
        ),
        Mistake(
            "sign reversed",
            answers.with_slip(answers.top_up, "sign"),
            "The size is right. Money paid in counts as positive, and money taken out as negative.",
        ),
        Mistake(
            "normal approximation",
            answers.with_slip(answers.top_up, "normal"),
            "You take the required balance from the normal law, which sets it too low for skewed "
            "claims. Solve for it with the probabilities of Problem 4.",
        ),
    ),
)

PROBLEMS = (THREE_MOMENTS, FINAL_COST, EXPONENTIAL_PREMIUM, SHORTFALL, TOP_UP)
