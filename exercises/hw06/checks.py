"""The checks of Homework 6: heavy tails."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtri

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal

from .. import draw
from ..draw import Array, Case
from . import cases
from .cases import fit_pareto, heavy_law, hill_interval, layer_mean, lowest_retention

# 1. The mean excess


def mean_excess(claims: Array, thresholds: Array) -> Array:
    if thresholds.max() >= claims.max():
        raise Refusal
    return np.asarray(rt.tails.mean_excess(claims, thresholds))


MEAN_EXCESS = Problem(
    name="mean_excess",
    reference=mean_excess,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["mean_excess"],
    parts=(
        Part(
            "thresholds between the claims",
            5,
            lambda rng: [cases.between_claims(rng) for _ in range(3)],
            "For each threshold, keep the claims above it, subtract it, and average. At 0 you "
            "must get the mean claim.",
        ),
        Part(
            "thresholds at the claims",
            3,
            lambda rng: [cases.at_claims(rng) for _ in range(2)],
            "Count the claims strictly above the threshold. Several may be equal to it, so their "
            "number cannot be read from a position in the sorted array.",
        ),
        Part(
            "thresholds near the largest claim",
            2,
            lambda rng: [cases.near_largest(rng, ratio) for ratio in (0.9, 1, 1.2)],
            "From the largest claim on there is nothing to average. Raise ValueError then, and "
            "only then.",
        ),
    ),
    mistakes=(
        Mistake(
            "threshold not subtracted",
            lambda claims, thresholds: mean_excess(claims, thresholds) + thresholds,
            "This is the mean of the large claims. Their excess is what is left after the "
            "threshold is taken off.",
        ),
        Mistake(
            "divided by all claims",
            lambda claims, thresholds: rt.Empirical(claims).stop_loss(thresholds),
            "You average over all claims, which gives the stop-loss premium. Divide by the "
            "number of claims above the threshold.",
        ),
        Mistake(
            "claims at the threshold counted",
            lambda claims, thresholds: mean_excess(claims, thresholds - 1e-9),
            "A claim that equals the threshold does not exceed it. Use > and not >=.",
        ),
    ),
)

# 2. Hill's estimator, and how sure it is


def threshold_too_high(claims: Array, k: int, confidence: float) -> Array:
    largest = np.sort(claims)[-k:]
    return hill_interval(np.r_[largest[0], largest], k, confidence)


def with_reciprocal_shape(claims: Array, k: int, confidence: float) -> Array:
    return hill_interval(claims, k, confidence) / rt.tails.hill(claims, k).shape ** 2


def normal_interval(claims: Array, k: int, confidence: float) -> Array:
    half_width = ndtri((1 + confidence) / 2) / math.sqrt(k)
    return rt.tails.hill(claims, k).shape * (1 + half_width * np.array([-1, 0, 1]))


HILL_INTERVAL = Problem(
    name="hill_interval",
    reference=hill_interval,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["hill", "hill_plot"],
    parts=(
        Part(
            "95% intervals",
            8,
            lambda rng: [cases.hill_case(rng, cases.whole(rng, 10, 25), 0.95) for _ in range(3)],
            "Entry 1 is the estimate: 1 over the mean of the k natural logarithms. For the ends, "
            "multiply it by quantiles of the gamma law with shape k and rate 1, and divide by k.",
        ),
        Part(
            "any confidence, and any k",
            4,
            lambda rng: [
                cases.hill_case(rng, k, draw.between(rng, 0.8, 0.93)) for k in (3, 12, None)
            ],
            "Take the quantiles from the confidence that is passed. For k = n − 1 the threshold "
            "is the smallest claim.",
        ),
        Part(
            "with and without ties at the threshold",
            3,
            lambda rng: [
                cases.hill_case(rng, cases.whole(rng, 5, 20), c, ties=c > 0.9)
                for c in (0.95, 0.9, 0.99)
            ],
            "Choose the k claims by their rank, and not by comparing them with the threshold. "
            "One that equals it adds 0 to the sum, and 1 to the count.",
        ),
    ),
    mistakes=(
        Mistake(
            "threshold one claim too high",
            threshold_too_high,
            "Your threshold is the k-th largest claim, so one of your logarithms is always 0. "
            "Take the next claim below it.",
        ),
        Mistake(
            "reciprocal of the shape",
            with_reciprocal_shape,
            "The mean of the logarithms estimates 1/α. Take its reciprocal.",
        ),
        Mistake(
            "normal approximation",
            normal_interval,
            "Your estimate is right, but the interval is the normal approximation. The exact one "
            "is not symmetric: use stats.gamma.ppf.",
        ),
        Mistake(
            "one-sided quantiles",
            lambda claims, k, confidence: hill_interval(claims, k, 2 * confidence - 1),
            "You leave 1 − confidence outside at each end. The two ends must share it.",
        ),
    ),
)

# 3. The claims that were never reported

FIT_PARETO = Problem(
    name="fit_pareto",
    reference=fit_pareto,
    returns_array=True,
    tolerance=0.01,
    forbidden=["tails.fit"],
    parts=(
        Part(
            "no deductible",
            10,
            lambda rng: [cases.reported(rng, deductible=False) for _ in range(3)],
            "For each scale β the best shape is 1 over the mean of log(1 + Y/β). Plot the "
            "log-likelihood at that shape against β, and then find its peak.",
        ),
        Part(
            "a deductible",
            6,
            lambda rng: [cases.reported(rng, deductible=True) for _ in range(3)],
            "The excesses over d are Pareto, with the same shape and the scale β + d.",
        ),
        Part(
            "with and without a maximum",
            4,
            lambda rng: [
                cases.reported(rng, deductible=deductible, light=light)
                for deductible, light in [(False, False), (False, True), (True, True)]
            ],
            "An optimiser returns something even if there is no peak. If the likelihood is still "
            "rising at a scale beyond the stated range, raise ValueError.",
        ),
    ),
    mistakes=(
        Mistake(
            "scale of the excesses",
            lambda claims, deductible: fit_pareto(claims - deductible, 0),
            "This is the law of the excesses, whose scale is β + d. Subtract the deductible to "
            "get the scale of all losses.",
        ),
        Mistake(
            "deductible ignored",
            lambda claims, _: fit_pareto(claims, 0),
            "You fit the reported claims as if there had been no smaller ones, which makes the "
            "tail look too light. Fit their excesses over the deductible.",
        ),
        Mistake(
            "method of moments",
            partial(fit_pareto, method="moments"),
            "These are the moment estimates. Their shape always exceeds 2, however heavy the "
            "tail. Maximise the likelihood.",
        ),
    ),
)

# 4. The cost of a layer


def layer_cost(claims: Array, threshold: float, shape: float, bottom: float, top: float) -> float:
    return layer_mean(heavy_law(claims, threshold, shape), bottom, top)


def with_share(share: Callable[[Array, float], float]) -> Callable[..., float]:
    """Return the cost of a layer when `share` of the claims are taken to exceed the threshold."""

    def cost(claims: Array, threshold: float, shape: float, bottom: float, top: float) -> float:
        law = heavy_law(claims, threshold, shape)
        below = layer_mean(law, min(bottom, threshold), min(top, threshold))
        above = layer_mean(law, max(bottom, threshold), max(top, threshold))
        return below + above * share(claims, threshold) / float(law.sf(threshold))

    return cost


def with_every_claim_large(
    claims: Array, threshold: float, shape: float, bottom: float, top: float
) -> float:
    if bottom == 0:  # the share of claims above the bottom, another error, is 1 here too
        raise Refusal
    return with_share(lambda *_: 1)(claims, threshold, shape, bottom, top)


LAYER_COST = Problem(
    name="layer_cost",
    reference=layer_cost,
    tolerance=1e-3,
    forbidden=["splice"],
    parts=(
        Part(
            "layers above the threshold",
            8,
            lambda rng: [cases.layer_case(rng, *ends) for ends in [(1.2, 3), (2, 10), (30, 100)]],
            "Integrate (M/y)^α from the bottom to the top, and multiply by the share of the "
            "claims that exceed M.",
        ),
        Part(
            "layers that reach below it",
            7,
            lambda rng: [
                cases.layer_case(rng, *ends, ties=True) for ends in [(0.5, 4), (0.2, 0.7), (0, 2)]
            ],
            "Split the layer at M. Below it, the integral is the average of what the layer would "
            "have paid on all the claims, each capped at M.",
        ),
        Part(
            "unlimited cover, and shapes up to 1",
            5,
            lambda rng: [
                cases.layer_case(rng, 2, top, shape)
                for top in (math.inf, 20)
                for shape in (None, 1.0, draw.between(rng, 0.7, 0.9))
            ],
            "At α = 1 the integral is a logarithm. For α ≤ 1 unlimited cover costs np.inf, but "
            "a layer with a top still has a finite cost.",
        ),
    ),
    mistakes=(
        Mistake(
            "every claim taken as large",
            with_every_claim_large,
            "(M/y)^α is the tail of a claim that is known to exceed M. Multiply it by the share "
            "of the claims that do.",
        ),
        Mistake(
            "claims at the threshold counted",
            with_share(lambda claims, threshold: float(np.mean(claims >= threshold))),
            "A claim that equals M does not exceed it, and is no part of the power tail. Use > "
            "and not >=.",
        ),
        Mistake(
            "past claims only",
            lambda claims, _, __, *ends: layer_mean(rt.Empirical(claims), *ends),
            "This is what the layer would have paid on the past claims. It gives away all cover "
            "above the largest. From M on, use the power tail.",
        ),
    ),
)

# 5. What does the budget buy?


def equally_dear(case: Case, given: float, right: float) -> bool:
    """A low retention moves a long way for the error that Problem 4 allows in a premium."""
    if not (0 < given < case["limit"] and right > 0):
        return False
    law = cases.priced_law(case["claims"], case["k"])
    return math.isclose(*(layer_mean(law, m, case["limit"]) for m in (given, right)), rel_tol=2e-3)


# Many errors make cover cheap enough for a retention of 0, so the hints name a possible cause.
LOWEST_RETENTION = Problem(
    name="lowest_retention",
    reference=lowest_retention,
    tolerance=0.01,
    slack=lambda _: 1e-3,
    equally_good=equally_dear,
    rounds=100,
    parts=(
        Part(
            "a small budget",
            10,
            lambda rng: [cases.tight_purchase(rng), cases.purchase(rng, rng.uniform(1.2, 2))],
            "The premium falls as the retention rises, so find where it equals the budget. The "
            "threshold is the (k + 1)-th largest claim, and the interval is the one for 90%.",
        ),
        Part(
            "larger budgets too",
            6,
            lambda rng: [cases.purchase(rng, rng.uniform(0.2, 0.8)), cases.tight_purchase(rng)],
            "The retention can lie below the threshold, where the law is that of the past claims.",
        ),
        Part(
            "whether the budget buys everything",
            4,
            lambda rng: [
                cases.purchase(rng, 0, 1.1),
                cases.purchase(rng, 0.15),
                cases.tight_purchase(rng),
            ],
            "If even a retention of 0 is within the budget, there is no root to find. Test for "
            "that before you search.",
        ),
    ),
    mistakes=(
        Mistake(
            "estimate for the end",
            partial(lowest_retention, end=1),
            "Your cover is too cheap. One cause of just this retention is to price with Hill's "
            "estimate itself. The reinsurer allows for its error, and takes an end of the 90% "
            "interval.",
        ),
        Mistake(
            "the wrong end",
            partial(lowest_retention, end=2),
            "Your cover is too cheap. One cause of just this retention is to take the upper end of "
            "the interval, as a larger shape means a lighter tail. Check too that you multiply "
            "the cost per claim by the claim rate and by 1.25.",
        ),
        Mistake(
            "loading left out",
            partial(lowest_retention, loading=0),
            "Your cover is too cheap. One cause of just this retention is to leave out the "
            "reinsurer's 25%, which the budget must cover as well as the expected payments.",
        ),
    ),
)
