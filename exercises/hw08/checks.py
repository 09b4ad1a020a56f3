"""The checks of Homework 8: simulating rare events."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Any

import numpy as np
from scipy.optimize import brentq

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal, simulation_slack

from .. import draw
from ..draw import Array, Case, Law, classical
from . import cases
from .cases import renewal

Formula = Callable[..., float]  # of the arguments of a case

# 1. How far to tilt

LAWS = draw.exponential, cases.gamma, draw.discrete


def tilt_with_slope(
    slope: Callable[[float], float], target: float, claims: rt.Distribution
) -> float:
    """Solve slope(r) = target, among the r at which the claims have an mgf."""
    below, above = 0.0, 10.0
    for _ in range(64):
        r = (below + above) / 2
        if math.isinf(claims.mgf(r)):
            above = r
        elif slope(r) < target:
            below = r
        else:
            return brentq(lambda r: slope(r) - target, below, r)
    raise ValueError("no tilt has this slope")


def tilt_for_horizon(
    u: float, horizon: float, claims: rt.Distribution, rate: float, c: float
) -> float:
    """The root of θ′(r) = u/t."""
    return tilt_with_slope(
        lambda r: rate * claims.mgf(r) * claims.tilt(r).mean() - c, u / horizon, claims
    )


def without_mgf_factor(
    u: float, horizon: float, claims: rt.Distribution, rate: float, c: float
) -> float:
    return tilt_with_slope(lambda r: rate * claims.tilt(r).mean() - c, u / horizon, claims)


def best_tilt(u: float, horizon: float, *portfolio: Any) -> float:
    """R serves unless the horizon is so short that it raises Lundberg's exponent."""
    model = classical(*portfolio)
    root = model.adjustment_coefficient()
    is_short = model.lundberg_exponent(latest=horizon / u) > root
    return tilt_for_horizon(u, horizon, *portfolio) if is_short else root


BEST_TILT = Problem(
    name="best_tilt",
    reference=best_tilt,
    rounds=45,
    tolerance=1e-3,
    forbidden=["lundberg_exponent", "RuinModel.lundberg_bound", "RuinModel.simulate_ruin"],
    parts=(
        Part(
            "short horizon",
            10,
            lambda rng: [cases.short_horizon(rng, law)[0] for law in LAWS * 2],
            "Solve λM′(r) − c = u/t. The left side increases, so bisection works: count an r with "
            "an infinite mgf as too large.",
        ),
        Part(
            "long horizon",
            5,
            lambda rng: [cases.long_horizon(rng, law)[0] for law in LAWS],
            "Compare θ′(R) with u/t first. If the tilt R is fast enough, it is the answer.",
        ),
    ),
    mistakes=(
        Mistake(
            "always R",
            lambda u, horizon, *portfolio: classical(*portfolio).adjustment_coefficient(),
            "Under the tilt R, ruin takes about u/θ′(R), which is longer than this horizon. Tilt "
            "further, until θ′(r) = u/t.",
        ),
        Mistake(
            "below R",
            tilt_for_horizon,
            "This root of θ′(r) = u/t lies below R. With time to spare, R is the better tilt.",
        ),
        Mistake(
            "tilted mean for M′(r)",
            without_mgf_factor,
            "Tilting also makes claims more frequent. M′(r) is claims.tilt(r).mean() times "
            "claims.mgf(r).",
        ),
    ),
)

# What Problems 2 to 4 share


@lru_cache(maxsize=512)
def remembered(formula: Formula, *arguments: Any) -> float:
    """Every comparison needs the exact value for its slack, and so do several mistakes."""
    return formula(*arguments)


@dataclass(frozen=True)
class Noise:
    """The error of a mean of terms between 0 and `bound`, whose expectation is `exact`."""

    exact: Formula
    bound: Formula

    def relative(self, case: Case) -> float:
        ratio = remembered(self.bound, *case.values()) / remembered(self.exact, *case.values())
        variance = max(ratio - 1, 0)  # the most that a term over its expectation can have
        return simulation_slack(variance, max(variance, 1), case["paths"]) + 1e-3

    def slack(self, case: Case) -> float:
        return self.relative(case) * remembered(self.exact, *case.values())

    def covers(self, case: Case, given: float, target: float) -> bool:
        """For the right answer this repeats `slack`. A mistake's noise is scaled to its size."""
        return abs(given - target) <= self.relative(case) * target


def mean_weight(
    model: rt.Renewal, u: float, horizon: float, log_weight: Callable[[Array, Array], Array]
) -> float:
    """Run `model`, and average a weight that depends on the time of ruin and the loss by then."""
    paths, rng = 20_000, np.random.default_rng(0)
    time, loss, total = np.zeros(paths), np.zeros(paths), 0.0
    while time.size:
        wait = model.waits.rvs(time.size, rng)
        time += wait
        loss += model.claims.rvs(time.size, rng) - model.premium_rate * wait
        in_time, ruined = time <= horizon, loss > u
        total += np.exp(log_weight(time, loss)[in_time & ruined]).sum()
        time, loss = time[in_time & ~ruined], loss[in_time & ~ruined]
    return total / paths


DEFICIT_HINT = (
    "Your weight has exp(−ru) for the loss. At ruin the company has lost more than u: use the "
    "whole loss u − C, in which the surplus C is negative."
)

# 2. Ruin within a short time

# The routines that return ψ(u, t), or from which it follows at once.
EXACT_EARLY_RUIN = [
    "RuinModel.ruin_probability",
    "RuinModel.required_capital",
    "MixedPoissonProcess.ruin_probability",
    "ruin.de_vylder",
]


def early_ruin(u: float, horizon: float, r: float, *rest: Any) -> float:
    return classical(*rest[:3]).ruin_probability(u, horizon)


def early_bound(u: float, horizon: float, r: float, *rest: Any) -> float:
    return math.exp(-r * u + classical(*rest[:3]).theta(r) * horizon)


def early_without(missing: str) -> Formula:
    """The estimate whose weights lack a factor."""

    def estimate(u: float, horizon: float, r: float, *rest: Any) -> float:
        model = classical(*rest[:3])
        tilted, theta = model.tilt(r), model.theta(r)
        log_weights: dict[str, Callable[[Array, Array], Array]] = {
            "weight": lambda time, loss: 0 * time,
            "time": lambda time, loss: -r * loss,
            "deficit": lambda time, loss: -r * u + theta * time,
        }
        waits = rt.Exponential(rate=tilted.claim_rate)
        return mean_weight(
            renewal(tilted.claims, waits, model.premium_rate), u, horizon, log_weights[missing]
        )

    return estimate


EARLY_NOISE = Noise(early_ruin, early_bound)


def sharp_pair(rng: Random, horizon: Callable[[Random, Law], tuple[Case, float]]) -> list[Case]:
    """Draw again in the rare event that the noise would excuse an error of 20%."""
    while True:
        pair = cases.tilted_pair(rng, horizon)
        if all(EARLY_NOISE.relative(case) < 0.2 for case in pair):
            return pair


EARLY_RUIN = Problem(
    name="early_ruin",
    reference=early_ruin,
    rounds=25,
    tolerance=0,
    slack=EARLY_NOISE.slack,
    equally_good=EARLY_NOISE.covers,
    forbidden=["RuinModel.simulate_ruin", *EXACT_EARLY_RUIN],
    parts=(
        Part(
            "the tilt R",
            8,
            lambda rng: sharp_pair(rng, cases.long_horizon),
            "Under the tilt, claims arrive at the rate λM(r), and NumPy's exponential takes 1 over "
            "that rate. Divide the sum of the weights by all the paths, ruined or not.",
        ),
        Part(
            "a larger tilt",
            12,
            lambda rng: sharp_pair(rng, cases.short_horizon),
            "The weight is exp(−r(u − C) + θ(r)τ), with the surplus C and the time τ at ruin, and "
            "the θ of the real model. A claim that comes after the horizon must not count.",
        ),
    ),
    mistakes=(
        Mistake(
            "no weights",
            early_without("weight"),
            "This is the tilted company's probability of ruin. Weight each ruined path by 1/L.",
        ),
        Mistake(
            "time left out",
            early_without("time"),
            "Your estimate is far too small. Check that your weight has the factor exp(θ(r)τ), "
            "with a plus sign. It is 1 only for r = R.",
        ),
        Mistake("deficit left out", early_without("deficit"), DEFICIT_HINT),
    ),
)

# 3. The price of a guarantee


def discounted_ruin(u: float, force: float, *rest: Any) -> float:
    return renewal(*rest[:3]).ruin_time_transform(u, force=force)


def discounted_without_deficit(u: float, force: float, *rest: Any) -> float:
    model = renewal(*rest[:3])
    root = model.adjustment_coefficient()
    return mean_weight(model.tilt(root), u, math.inf, lambda time, _: -root * u - force * time)


def waits_tilted_without_c(u: float, force: float, *rest: Any) -> float:
    model = renewal(*rest[:3])
    root = model.adjustment_coefficient()
    wrong = renewal(model.claims.tilt(root), model.waits.tilt(-root), model.premium_rate)
    return mean_weight(wrong, u, math.inf, lambda time, loss: -root * loss - force * time)


DISCOUNTED_NOISE = Noise(discounted_ruin, lambda u, _, *rest: renewal(*rest[:3]).lundberg_bound(u))

DISCOUNTED_RUIN = Problem(
    name="discounted_ruin",
    reference=discounted_ruin,
    rounds=16,
    tolerance=0,
    slack=DISCOUNTED_NOISE.slack,
    equally_good=DISCOUNTED_NOISE.covers,
    forbidden=[
        "RuinModel.simulate_ruin",
        "RuinModel.ruin_probability",
        "RuinModel.required_capital",
        "RuinModel.ruin_time_transform",
        "simulate_cramer_lundberg_constant",
        "Renewal.cramer_lundberg_constant",
        "ruin.cramer_lundberg",
    ],
    parts=(
        Part(
            "exponential waits",
            8,
            lambda rng: [
                cases.guarantee(rng, draw.exponential, cases.poisson, 2.3),
                cases.guarantee(rng, cases.gamma, cases.poisson, 4),
            ],
            "Each path contributes exp(−R(u − C) − δτ), with the surplus C and the time τ at ruin. "
            "Check that your tilted company has no net profit.",
        ),
        Part(
            "other waits",
            12,
            lambda rng: [
                cases.guarantee(rng, cases.gamma, cases.regular, 4),
                cases.guarantee(rng, draw.exponential, cases.bursty, 2.3),
                cases.guarantee(rng, cases.gamma, cases.regular, 3, interest=False),
            ],
            "Tilted waits are not exponential here, nor just rescaled. Use waits.tilt, and the R "
            "of the renewal model.",
        ),
    ),
    mistakes=(
        Mistake(
            "no discount",
            lambda u, force, *rest: remembered(discounted_ruin, u, 0, *rest),
            "This is the probability of ruin. Keep the time of each path, and multiply its weight "
            "by exp(−δτ).",
        ),
        Mistake("deficit left out", discounted_without_deficit, DEFICIT_HINT),
        Mistake(
            "waits tilted by −R",
            waits_tilted_without_c,
            "R is per unit of money, and a wait T earns cT. Tilt the waits by −cR.",
        ),
    ),
)

# 4. A heavy-tailed total


def sum_tail(level: float, count: int, claims: rt.Distribution, *_: int) -> float:
    return rt.Compound(rt.Binomial(n=count, p=1), claims).sf(level)


def sum_bound(level: float, count: int, claims: rt.Distribution, *_: int) -> float:
    return count * claims.sf(level / count)  # the largest term is at least the mean of all


def counted_tail(level: float, count: int, claims: rt.Distribution, paths: int, seed: int) -> float:
    """Counting finds nothing at a remote level. An exact 0 would match every answer below 1e-7."""
    exact = remembered(sum_tail, level, count, claims, paths, seed)
    return exact if exact * paths > 1 else 1e-300


def without_maximum(
    level: float, count: int, claims: rt.Distribution, paths: int, seed: int
) -> float:
    """The excess comes from draws in which another loss is large. At a remote level none is."""
    exact = remembered(sum_tail, level, count, claims, paths, seed)
    return count * exact if exact * paths > 1 else exact


SUM_NOISE = Noise(sum_tail, sum_bound)

SUM_TAIL = Problem(
    name="sum_tail",
    reference=sum_tail,
    rounds=12,
    tolerance=0,
    slack=SUM_NOISE.slack,
    equally_good=SUM_NOISE.covers,
    forbidden=["Compound", "IndividualModel", "DiscountedCompound.given_count"],
    parts=(
        Part(
            "several sites",
            11,
            lambda rng: [cases.storm(rng, n, remote=far) for n in (4, 6) for far in (False, True)],
            "The last loss must exceed both the largest of the others and what they leave of the "
            "level. Use claims.sf: far out, 1 − cdf has no correct digits.",
        ),
        Part(
            "one or two sites",
            4,
            lambda rng: [cases.storm(rng, n, remote=far) for n in (1, 2) for far in (False, True)],
            "With one site there are no other losses: their sum and their maximum count as 0.",
        ),
    ),
    mistakes=(
        Mistake(
            "factor n left out",
            lambda level, count, *rest: remembered(sum_tail, level, count, *rest) / count,
            "This is the probability that the total is large and the last loss is the largest. Any "
            "of the n could be, so multiply by n.",
        ),
        Mistake(
            "maximum left out",
            without_maximum,
            "You count each large total n times. The factor n needs the last loss to be the "
            "largest, so it must also exceed the maximum of the others.",
        ),
        Mistake(
            "one large claim only",
            lambda level, count, claims, *_: count * claims.sf(level),
            "This is the subexponential limit, n times the tail of one loss. At a moderate level "
            "the other losses matter too.",
        ),
        Mistake(
            "counting",
            counted_tail,
            "At a remote level your estimate is next to 0. If you count simulated totals, none "
            "gets so far. Average the probability that the last loss is large enough.",
        ),
    ),
)

# 5. How large a dividend?


def largest_dividend(
    u: float, dividends: list[float], probability: float, horizon: float, *rest: Any
) -> float:
    for dividend in sorted(dividends, reverse=True):
        if classical(*rest[:3]).ruin_probability(u - dividend, horizon) <= probability:
            return dividend
    raise Refusal


def smallest_dividend(u: float, dividends: list[float], *rest: Any) -> float:
    return largest_dividend(u, [min(dividends)], *rest)


LARGEST_DIVIDEND = Problem(
    name="largest_dividend",
    reference=largest_dividend,
    rounds=20,
    tolerance=1e-4,
    forbidden=EXACT_EARLY_RUIN,
    parts=(
        Part(
            "some proposals are allowed",
            10,
            lambda rng: [
                cases.dividends(rng, law, allowed)
                for law, allowed in ((cases.gamma, 3), (draw.exponential, 2), (draw.exponential, 3))
            ],
            "Print your estimate for each proposal: it must grow with the dividend. Use the "
            "horizon, and an estimate, since Lundberg's bound is several times too large.",
        ),
        Part(
            "all, one or none",
            5,
            lambda rng: [
                cases.dividends(rng, law, allowed)
                for law, allowed in ((cases.gamma, 4), (draw.exponential, 1), (draw.exponential, 0))
            ],
            "Try every proposal, and raise ValueError if even the smallest is too large.",
        ),
    ),
    mistakes=(
        Mistake(
            "dividend not deducted",
            lambda u, dividends, *_: max(dividends),
            "This is the largest proposal, but it is too risky. Check which way you compare, and "
            "that you simulate from u − d with a tilt: without one every estimate is 0.",
        ),
        Mistake(
            "the smallest proposal",
            smallest_dividend,
            "This proposal is allowed, but so is a larger one. Start from the largest.",
        ),
        Mistake(
            "capital for dividend",
            lambda u, *rest: u - largest_dividend(u, *rest),
            "This is the capital that is left. Return the dividend.",
        ),
    ),
)
