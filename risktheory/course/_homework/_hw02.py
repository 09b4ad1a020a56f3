"""Homework 2: utility theory. Its text, with the ranges of the cases, is hw02.md."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

import risktheory as rt
from risktheory._arguments import Array
from risktheory.course._checking.problem import Case, Mistake, Part, Problem, Refusal
from risktheory.course._homework import _hw02_cases as cases
from risktheory.course._homework._hw02_cases import AVERSIONS, BOLD, CAUTIOUS, LOGARITHMIC, TIMID
from risktheory.utility import Agent, RiskExchange
from risktheory.utility._cover import optimal_deductible
from risktheory.utility._exponential import exponential_premium
from risktheory.utility._families import _PowerOfDistance
from risktheory.utility._plain import Plain

# Right and wrong answers


def _agent(wealth: float, gamma: float) -> Agent:
    utility = rt.utility.Logarithmic() if gamma == 1 else rt.utility.Power(exponent=1 - gamma)
    return Agent(utility, wealth=wealth)


def _law(values: Array, probabilities: Array) -> rt.Distribution:
    return rt.Discrete(values=values, probabilities=probabilities)


def _equivalent(wealths: Array, probabilities: Array, gamma: float) -> float:
    if wealths.min() < 0:
        raise Refusal
    best = wealths.max()
    return _agent(best, gamma).certainty_equivalent(_law(best - wealths, probabilities))


def _limits(
    losses: Array,
    probabilities: Array,
    deductible: float,
    wealth: float,
    gamma: float,
    tolerance: float,
) -> Array:
    deal = rt.utility.premium_range(
        _law(losses, probabilities),
        insured=_agent(wealth, gamma),
        insurer=Agent(rt.utility.Exponential(aversion=1 / tolerance)),
        treaty=rt.StopLoss(retention=deductible),
    )
    return np.array(deal)


def _payment_as_whole_loss(losses: Array, chances: Array, deductible: float, *rest: float) -> Array:
    return _limits(np.maximum(losses - deductible, 0), chances, 0, *rest)


def _difference_of_equivalents(
    losses: Array, chances: Array, deductible: float, wealth: float, gamma: float, tolerance: float
) -> list[float]:
    insured = _equivalent(wealth - np.minimum(losses, deductible), chances, gamma)
    lowest, _ = _limits(losses, chances, deductible, wealth, gamma, tolerance)
    return [lowest, insured - _equivalent(wealth - losses, chances, gamma)]


def _deductible(
    losses: Array, probabilities: Array, wealth: float, gamma: float, loading: float
) -> float:
    best = _agent(wealth, gamma).optimal_deductible(_law(losses, probabilities), loading=loading)
    return min(best, losses.max())


def _insured(
    losses: Array, chances: Array, wealth: float, gamma: float, loading: float, deductible: float
) -> float:
    """The certainty equivalent with a deductible bought on the market."""
    kept = np.minimum(losses, deductible)
    return _equivalent(wealth - (1 + loading) * chances @ (losses - kept) - kept, chances, gamma)


def _both_uninsured(case: Case, first: float, second: float) -> bool:
    return bool(min(first, second) >= 0.99 * case["losses"].max())


def _exchange(wealths: Array, gammas: Array, weights: Array | None = None) -> RiskExchange:
    return RiskExchange(map(_agent, wealths, gammas), weights=weights)


def _shares(total: float, wealths: Array, gammas: Array) -> Array:
    if total > wealths.sum():
        raise Refusal
    return _exchange(wealths, gammas).shares(total)


def _gains(
    wealths: Array,
    gammas: Array,
    loss: float,
    probability: float,
    loading: float,
    deductible: float | None = None,
) -> Array:
    """Each member buys the given deductible, or by default their best one."""
    hit = np.arange(wealths.size + 1)
    total = _law(loss * hit, rt.Binomial(n=wealths.size, p=probability).pmf(hit))
    mutual = _exchange(wealths, gammas).certainty_equivalents(total)
    own, market = (np.array([0, loss]), np.array([1 - probability, probability])), []
    for wealth, gamma in zip(wealths, gammas, strict=True):
        chosen = _deductible(*own, wealth, gamma, loading) if deductible is None else deductible
        market.append(_insured(*own, wealth, gamma, loading, chosen))
    return mutual - market


# Problems

_AGENT: dict[Callable[..., object], str] = dict.fromkeys(
    [Agent.certainty_equivalent, _PowerOfDistance._sure_loss, Plain._sure_loss], "utility.Agent"
)

CERTAINTY_EQUIVALENT = Problem(
    name="certainty_equivalent",
    reference=_equivalent,
    tolerance=1e-4,
    shortcuts=_AGENT,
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
            lambda wealths, chances, gamma: _agent(1, gamma).utility(
                _equivalent(wealths, chances, gamma)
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
            lambda wealths, _, gamma: _equivalent(
                wealths, np.full(wealths.size, 1 / wealths.size), gamma
            ),
            "You treat the wealths as equally likely. Weight each utility by its probability.",
        ),
    ),
)

PREMIUM_LIMITS = Problem(
    name="premium_limits",
    reference=_limits,
    returns_array=True,
    tolerance=1e-3,
    slack=lambda _: 1e-5,
    shortcuts={
        rt.utility.premium_range: "premium_range",
        Agent.maximum_premium: "maximum_premium",
        Agent.minimum_premium: "minimum_premium",
        Agent._compensation: "minimum_premium",
        exponential_premium: "premiums.exponential",
    },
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
            lambda *case: _limits(*case)[::-1],
            "Return the insurer's least premium first, and the person's greatest second.",
        ),
        Mistake(
            "retained loss forgotten",
            _payment_as_whole_loss,
            "You value the payment as if it were the person's only risk. But it comes when the "
            "deductible is lost as well, when a euro is worth more. Subtract min(X, b) too.",
        ),
        Mistake(
            "difference of certainty equivalents",
            _difference_of_equivalents,
            "You subtract two certainty equivalents, which is right only for full cover or "
            "exponential utility. Paying the premium makes the person poorer and more averse to "
            "the retained risk, so the premium must stand inside u.",
        ),
    ),
)

BEST_DEDUCTIBLE = Problem(
    name="best_deductible",
    reference=_deductible,
    tolerance=0.01,
    slack=lambda _: 0.1,
    equally_good=_both_uninsured,
    shortcuts=dict.fromkeys([Agent.optimal_deductible, optimal_deductible], "optimal_deductible"),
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
            lambda losses, *others: max(losses, key=partial(_insured, losses, *others)),
            "You try only deductibles that equal a loss. The best one usually lies between two.",
        ),
        Mistake(
            "value for the deductible",
            lambda *case: _insured(*[*case, _deductible(*case)]),
            "This is the largest certainty equivalent. Return the deductible that attains it.",
        ),
    ),
)

POOL_SHARES = Problem(
    name="pool_shares",
    reference=_shares,
    returns_array=True,
    tolerance=1e-3,
    slack=lambda _: 1e-5,
    shortcuts=dict.fromkeys([RiskExchange.shares, RiskExchange._level], "utility.RiskExchange"),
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
            lambda total, wealths, gammas: _exchange(wealths, gammas, np.ones(wealths.size)).shares(
                total
            ),
            "You make the marginal utilities equal, which moves money even in a year without "
            "losses. Choose each θ so that nobody pays when the total is 0.",
        ),
        Mistake(
            "wealths for payments",
            lambda total, wealths, gammas: wealths - _shares(total, wealths, gammas),
            "These are the members' final wealths. Return what each pays.",
        ),
    ),
)

MUTUAL_GAINS = Problem(
    name="mutual_gains",
    reference=_gains,
    returns_array=True,
    tolerance=5e-3,
    slack=lambda _: 0.005,
    shortcuts={RiskExchange.certainty_equivalents: "certainty_equivalents"},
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
            lambda *case: -_gains(*case),
            "Subtract the market's certainty equivalent from the mutual's, not the reverse.",
        ),
        Mistake(
            "full cover in the market",
            partial(_gains, deductible=0),
            "You compare with full cover. At a positive loading, each member does better with "
            "their best deductible.",
        ),
        Mistake(
            "no cover in the market",
            partial(_gains, deductible=math.inf),
            "You compare with having no insurance. The alternative is the best deductible.",
        ),
    ),
)

PROBLEMS = (CERTAINTY_EQUIVALENT, PREMIUM_LIMITS, BEST_DEDUCTIBLE, POOL_SHARES, MUTUAL_GAINS)
