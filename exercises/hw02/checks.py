"""The checks of Homework 2: utility theory."""

import math
from functools import partial

import numpy as np

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal
from risktheory.utility import Agent, RiskExchange

from ..draw import Array, Case
from . import cases
from .cases import AVERSIONS, BOLD, CAUTIOUS, LOGARITHMIC, TIMID

# 1. What is a risky wealth worth?


def agent(wealth: float, gamma: float) -> Agent:
    utility = rt.utility.Logarithmic() if gamma == 1 else rt.utility.Power(exponent=1 - gamma)
    return Agent(utility, wealth=wealth)


def law(values: Array, probabilities: Array) -> rt.Distribution:
    return rt.Discrete(values=values, probabilities=probabilities)


def equivalent(wealths: Array, probabilities: Array, gamma: float) -> float:
    if wealths.min() < 0:
        raise Refusal
    best = wealths.max()
    return agent(best, gamma).certainty_equivalent(law(best - wealths, probabilities))


INDIFFERENCE_PREMIUMS = "maximum_premium", "minimum_premium", "premium_range", "zero_utility"

CERTAINTY_EQUIVALENT = Problem(
    name="certainty_equivalent",
    reference=equivalent,
    tolerance=1e-4,
    forbidden=[
        "Agent.certainty_equivalent",
        "expected_utility",
        "mean_value",
        *INDIFFERENCE_PREMIUMS,
    ],
    parts=(
        Part(
            "power utility",
            7,
            lambda rng: [cases.gamble(rng, aversion) for aversion in (BOLD, CAUTIOUS, TIMID)],
            "The answer must lie between the smallest wealth and the mean. The factor 1/(1 − γ) "
            "appears in u and is undone in its inverse, so you can leave it out of both.",
        ),
        Part(
            "logarithmic utility",
            4,
            lambda rng: [cases.gamble(rng, LOGARITHMIC) for _ in range(3)],
            "At γ = 1 the power formula divides by zero. Use the logarithm, and undo it with exp.",
        ),
        Part(
            "with and without a negative wealth",
            4,
            lambda rng: [
                cases.gamble(rng, CAUTIOUS),
                *(
                    cases.gamble(rng, aversion, (-40, -10))
                    for aversion in (LOGARITHMIC, (3, 3), BOLD)
                ),
            ],
            "Test for a negative wealth before you compute, and raise ValueError. NumPy only "
            "warns, and for a whole γ it does not even do that.",
        ),
    ),
    mistakes=(
        Mistake(
            "expected utility for its equivalent",
            lambda wealths, chances, gamma: agent(1, gamma).utility(
                equivalent(wealths, chances, gamma)
            ),
            "This is the expected utility. Apply the inverse of u to turn it into money.",
        ),
        Mistake(
            "mean wealth",
            lambda wealths, chances, _: chances @ wealths,
            "This is the mean wealth. Apply u to each wealth first, and average afterwards.",
        ),
        Mistake(
            "probabilities ignored",
            lambda wealths, _, gamma: equivalent(
                wealths, np.full(wealths.size, 1 / wealths.size), gamma
            ),
            "You treat the wealths as equally likely. Weight each utility by its probability.",
        ),
    ),
)

# 2. Is there room for a contract?


def limits(
    losses: Array,
    probabilities: Array,
    deductible: float,
    wealth: float,
    gamma: float,
    tolerance: float,
) -> Array:
    deal = rt.utility.premium_range(
        law(losses, probabilities),
        insured=agent(wealth, gamma),
        insurer=Agent(rt.utility.Exponential(aversion=1 / tolerance)),
        treaty=rt.StopLoss(retention=deductible),
    )
    return np.array(deal)


def payment_as_whole_loss(losses: Array, chances: Array, deductible: float, *rest: float) -> Array:
    return limits(np.maximum(losses - deductible, 0), chances, 0, *rest)


def difference_of_equivalents(
    losses: Array, chances: Array, deductible: float, wealth: float, gamma: float, tolerance: float
) -> list[float]:
    insured = equivalent(wealth - np.minimum(losses, deductible), chances, gamma)
    lowest, _ = limits(losses, chances, deductible, wealth, gamma, tolerance)
    return [lowest, insured - equivalent(wealth - losses, chances, gamma)]


PREMIUM_LIMITS = Problem(
    name="premium_limits",
    reference=limits,
    returns_array=True,
    tolerance=1e-3,
    slack=lambda _: 1e-5,
    forbidden=[*INDIFFERENCE_PREMIUMS, "premiums.exponential"],
    parts=(
        Part(
            "full cover",
            7,
            lambda rng: [cases.policy(rng, aversion, (0, 0)) for aversion in AVERSIONS],
            "Entry 0 is t·log E[exp(X/t)]. With full cover, entry 1 is the wealth minus the "
            "certainty equivalent without insurance.",
        ),
        Part(
            "a deductible",
            9,
            lambda rng: [cases.policy(rng, aversion, (0.2, 0.5)) for aversion in AVERSIONS],
            "The premium lies between 0 and the largest payment. Beyond that, a wealth can turn "
            "negative and mislead the root finder.",
        ),
        Part(
            "little cover, or none",
            4,
            lambda rng: [
                cases.policy(rng, CAUTIOUS, (0.8, 0.9)),
                cases.policy(rng, LOGARITHMIC, (0.7, 0.8)),
                cases.policy(rng, BOLD, (1.05, 1.15)),
            ],
            "A policy that never pays is worth 0 to both sides. A root finder may fail on that "
            "case, so treat it separately.",
        ),
    ),
    mistakes=(
        Mistake(
            "wrong order",
            lambda *case: limits(*case)[::-1],
            "Return the insurer's least premium first, and the person's greatest second.",
        ),
        Mistake(
            "retained loss forgotten",
            payment_as_whole_loss,
            "You value the payment as if it were the person's only risk. But it comes when the "
            "deductible is lost as well, when a euro is worth more. Subtract min(X, b) too.",
        ),
        Mistake(
            "difference of certainty equivalents",
            difference_of_equivalents,
            "You subtract two certainty equivalents, which is right only for full cover or "
            "exponential utility. Paying the premium makes the person poorer and more averse to "
            "the retained risk, so the premium must stand inside u.",
        ),
    ),
)

# 3. The best deductible


def best_deductible(
    losses: Array, probabilities: Array, wealth: float, gamma: float, loading: float
) -> float:
    best = agent(wealth, gamma).optimal_deductible(law(losses, probabilities), loading=loading)
    return min(best, losses.max())


def insured_equivalent(
    losses: Array, chances: Array, wealth: float, gamma: float, loading: float, deductible: float
) -> float:
    """The certainty equivalent with a deductible bought on the market."""
    kept = np.minimum(losses, deductible)
    return equivalent(wealth - (1 + loading) * chances @ (losses - kept) - kept, chances, gamma)


def best_value(losses: Array, chances: Array, wealth: float, gamma: float, loading: float) -> float:
    case = losses, chances, wealth, gamma, loading
    value = insured_equivalent(*case, best_deductible(*case))
    if math.isclose(value, losses.max(), rel_tol=0.02):  # it would pass for buying no cover
        raise Refusal
    return value


def both_uninsured(case: Case, given: float, target: float) -> bool:
    """A target above the largest loss is a mistake's number, and no deductible."""
    largest = case["losses"].max()
    return bool(min(given, target) >= 0.99 * largest and target <= largest)


BEST_DEDUCTIBLE = Problem(
    name="best_deductible",
    reference=best_deductible,
    tolerance=0.01,
    slack=lambda _: 0.1,
    equally_good=both_uninsured,
    forbidden=["optimal_deductible"],
    parts=(
        Part(
            "some cover pays",
            10,
            lambda rng: [cases.offer(rng, aversion, (0.1, 0.5)) for aversion in AVERSIONS],
            "Plot the certainty equivalent against b. Maximise that, and not the expected "
            "utility, which can be so small that an optimiser stops at once.",
        ),
        Part(
            "very cheap and very dear cover",
            5,
            lambda rng: [
                cases.offer(rng, BOLD, (1.2, 2)),
                cases.offer(rng, CAUTIOUS, (0, 0)),
                cases.offer(rng, LOGARITHMIC, (0.02, 0.05)),
                cases.offer(rng, BOLD, (0.4, 0.6)),
            ],
            "Your search must reach both ends: 0 is best at no loading, and the largest loss if "
            "cover is too dear.",
        ),
    ),
    mistakes=(
        Mistake(
            "always full cover",
            lambda *_: 0.0,
            "Full cover is best only at a loading of 0. Do you charge (1 + ξ) times the expected "
            "payment, and take that from the wealth in every outcome?",
        ),
        Mistake(
            "only the losses tried",
            lambda losses, *others: max(losses, key=partial(insured_equivalent, losses, *others)),
            "You try only deductibles that equal a loss. The best one usually lies between two.",
        ),
        Mistake(
            "value for the deductible",
            best_value,
            "This is the largest certainty equivalent. Return the deductible that attains it.",
        ),
    ),
)

# 4. Sharing a loss


def exchange(wealths: Array, gammas: Array, weights: Array | None = None) -> RiskExchange:
    return RiskExchange(map(agent, wealths, gammas), weights=weights)


def shares(total: float, wealths: Array, gammas: Array) -> Array:
    if total > wealths.sum():
        raise Refusal
    return exchange(wealths, gammas).shares(total)


def with_equal_weights(total: float, wealths: Array, gammas: Array) -> Array:
    return exchange(wealths, gammas, np.ones(wealths.size)).shares(total)


POOL_SHARES = Problem(
    name="pool_shares",
    reference=shares,
    returns_array=True,
    tolerance=1e-3,
    slack=lambda _: 1e-5,
    forbidden=[
        "RiskExchange.shares",
        "RiskExchange.premiums",
        "RiskExchange.certainty_equivalents",
    ],
    parts=(
        Part(
            "equal risk aversions",
            5,
            lambda rng: [cases.claim(rng, n * ((g, g),)) for n, g in ((2, 1), (3, 2.5), (5, 0.6))],
            "Each marginal utility must rise by the same factor, so with equal γ each member "
            "loses the same fraction of their wealth.",
        ),
        Part(
            "different risk aversions",
            10,
            lambda rng: [cases.claim(rng, aversions) for aversions in cases.MIXED],
            "The factor (1 − f/w)^(−γ) is the same for all members. Take it, or its logarithm, as "
            "the unknown, and solve for the payments to add up to the total.",
        ),
        Part(
            "no loss, a huge loss, and too large a loss",
            5,
            lambda rng: [
                cases.claim(rng, cases.MIXED[0], (0.8, 0.89)),
                cases.claim(rng, cases.MIXED[2], (0.8, 0.89)),
                cases.claim(rng, cases.MIXED[1], (0, 0)),
                cases.claim(rng, cases.MIXED[1], (1.05, 1.5)),
            ],
            "Marginal utility can rise by a factor of 10,000 here, so search widely enough. Raise "
            "ValueError only if the total exceeds the joint wealth.",
        ),
    ),
    mistakes=(
        Mistake(
            "tolerances frozen",
            lambda total, wealths, gammas: total * (wealths / gammas) / sum(wealths / gammas),
            "You share the whole loss by the risk tolerances at the start. That rule holds for "
            "each further euro, but the tolerances fall as the members pay, each at its own pace.",
        ),
        Mistake(
            "equal weights",
            with_equal_weights,
            "You make the marginal utilities equal, which moves money even in a year without "
            "losses. Choose each θ so that nobody pays when the total is 0.",
        ),
        Mistake(
            "wealths for payments",
            lambda total, wealths, gammas: wealths - shares(total, wealths, gammas),
            "These are the members' final wealths. Return what each pays.",
        ),
    ),
)

# 5. The mutual or the market?


def gains(
    wealths: Array,
    gammas: Array,
    loss: float,
    probability: float,
    loading: float,
    deductible: float | None = None,
) -> Array:
    """Each member buys the given deductible, or by default their best one."""
    hit = np.arange(wealths.size + 1, dtype=np.float64)
    total = law(loss * hit, rt.Binomial(n=wealths.size, p=probability).pmf(hit))
    mutual = exchange(wealths, gammas).certainty_equivalents(total)
    own, market = (np.array([0, loss]), np.array([1 - probability, probability])), []
    for wealth, gamma in zip(wealths, gammas, strict=True):
        chosen = best_deductible(*own, wealth, gamma, loading) if deductible is None else deductible
        market.append(insured_equivalent(*own, wealth, gamma, loading, chosen))
    return mutual - market


MUTUAL_GAINS = Problem(
    name="mutual_gains",
    reference=gains,
    returns_array=True,
    tolerance=5e-3,
    slack=lambda _: 0.005,
    forbidden=["certainty_equivalents"],
    rounds=120,
    parts=(
        Part(
            "a market without loading",
            6,
            partial(cases.mutuals, loading=(0, 0)),
            "Here the market leaves each member w − p·loss for certain. In the mutual, the number "
            "of losses is binomial, from 0 to the number of members.",
        ),
        Part(
            "a market with a loading",
            9,
            partial(cases.mutuals, loading=(0.1, 0.2)),
            "Each member has a best deductible of their own, and some buy no cover at all.",
        ),
    ),
    mistakes=(
        Mistake(
            "sign reversed",
            lambda *case: -gains(*case),
            "Subtract the market's certainty equivalent from the mutual's, not the reverse.",
        ),
        Mistake(
            "full cover in the market",
            partial(gains, deductible=0),
            "You compare with full cover. At a positive loading, each member does better with "
            "their best deductible.",
        ),
        Mistake(
            "no cover in the market",
            partial(gains, deductible=math.inf),
            "You compare with having no insurance. The alternative is the best deductible.",
        ),
    ),
)
