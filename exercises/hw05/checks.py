"""The checks of Homework 5: the renewal model."""

import math

import numpy as np
from scipy.optimize import brentq

import risktheory as rt
from risktheory.course import Mistake, Part, Problem

from .. import draw
from ..draw import Array
from . import cases
from .cases import heights_of, renewal

# The methods that return ψ, or from which it follows at once.
EXACT_RUIN = [
    "RuinModel.ruin_probability",
    "RuinModel.required_capital",
    "RuinModel.ruin_time_transform",
]

# 1. The adjustment coefficient


def coefficient(claims: rt.Distribution, waits: rt.Distribution, premium_rate: float) -> float:
    """Solve the equation itself. The library goes by way of θ, which takes ten times as long."""
    model = renewal(claims, waits, premium_rate)
    if model.loading <= 0:
        return model.adjustment_coefficient()  # refuses, and says why

    def excess(r: float) -> float:  # it has the sign of the product less 1, and stays finite
        return (1 - 1 / (claims.mgf(r) * waits.mgf(-premium_rate * r))) / r

    return brentq(excess, 0.01, 5)


def diffusion_exponent(
    claims: rt.Distribution, waits: rt.Distribution, premium_rate: float
) -> float:
    model = renewal(claims, waits, premium_rate)
    model.adjustment_coefficient()  # refuses a model without net profit
    return -math.log(rt.ruin.diffusion(model, 1))


# R can be read off from each of these. Far out, it is the rate at which ψ falls.
BUILT_ON_R = [
    "RuinModel.adjustment_coefficient",
    "RuinModel.lundberg_bound",
    "lundberg_exponent",
    "critical_value",
    "cramer_lundberg_constant",
    "ruin.cramer_lundberg",
    "Renewal.ruin_probability",
    "Renewal.required_capital",
    "Renewal.ruin_time_transform",
    "Renewal.simulate_ruin",
]

ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=coefficient,
    rounds=30,
    tolerance=2e-4,
    forbidden=BUILT_ON_R,
    parts=(
        Part(
            "regular and bursty waits",
            7,
            cases.each_pair,
            "Plot the product of the two mgfs. It is below 1 between 0 and R, and above 1 or inf "
            "after R. The argument of the waits' mgf is −cr, with its minus sign and its c.",
        ),
        Part(
            "constant and heavy-tailed waits",
            4,
            lambda rng: [
                cases.portfolio(rng, draw.discrete, cases.constant),
                cases.portfolio(rng, draw.mixture, cases.constant),
                cases.portfolio(rng, draw.exponential, cases.lognormal),
            ],
            "The same equation serves: at a negative argument, every law of waits has an mgf.",
        ),
        Part(
            "with and without net profit",
            4,
            cases.around_break_even,
            "Compare the premium for a mean wait with the mean claim before you search, and raise "
            "ValueError unless it is larger. Otherwise return R as usual.",
        ),
    ),
    mistakes=(
        Mistake(
            "the trivial root",
            lambda *case: 0 * coefficient(*case),  # no such hint where there is no root
            "r = 0 solves the equation in every model. Keep the search away from it.",
            occasional=True,
        ),
        Mistake(
            "Poisson arrivals",
            lambda claims, waits, c: coefficient(claims, rt.Exponential(rate=1 / waits.mean()), c),
            "This is the classical R, which knows only the mean wait. Use waits.mgf(−c * r).",
        ),
        Mistake(
            "diffusion exponent",
            diffusion_exponent,
            "This is the exponent of the diffusion approximation, which uses two moments. It is "
            "close to R only for a small loading: solve the equation itself.",
        ),
    ),
)

# 2. Ruin after a silence


def after_silence(
    u: float, age: float, claims: rt.Distribution, waits: rt.Distribution, premium_rate: float
) -> float:
    """The ordinary ψ(u) = (1 − Rμ)exp(−Ru), times the factor h(age) of Lemma 8.2."""
    model = renewal(claims, waits, premium_rate)
    root = model.adjustment_coefficient()
    discount = premium_rate * root
    factor = math.exp(discount * age) * waits.tilt(-discount).sf(age) / waits.sf(age)
    return factor * (1 - root * claims.mean()) * model.lundberg_bound(u)


def with_whole_wait(
    u: float, age: float, claims: rt.Distribution, waits: rt.Distribution, premium_rate: float
) -> float:
    discount = premium_rate * coefficient(claims, waits, premium_rate)
    return after_silence(u, age, claims, waits, premium_rate) * math.exp(-discount * age)


RUIN_AFTER_SILENCE = Problem(
    name="ruin_after_silence",
    reference=after_silence,
    rounds=34,
    tolerance=5e-3,
    forbidden=[
        *EXACT_RUIN,
        "RuinModel.lundberg_bound",
        "Renewal.cramer_lundberg_constant",
        "ruin.cramer_lundberg",
    ],
    parts=(
        Part(
            "a claim has just been paid",
            6,
            lambda rng: cases.silences(rng, 0, 0),
            "At age 0 the first wait is an ordinary one, so the expectation is waits.mgf(−c * R).",
        ),
        Part(
            "some time has passed",
            14,
            lambda rng: cases.silences(rng, 0.7, 2.9),
            "The remaining wait has the density waits.pdf(age + t) / waits.sf(age) for t > 0. Try "
            "exponential waits, for which the age must make no difference.",
        ),
    ),
    mistakes=(
        Mistake(
            "age ignored",
            lambda u, age, *portfolio: after_silence(u, 0, *portfolio),
            "This is the ordinary model. Only exponential waits forget how long they have lasted: "
            "use the law of T − age, given that T > age.",
        ),
        Mistake(
            "not conditioned",
            lambda u, age, claims, waits, c: (
                after_silence(u, age, claims, waits, c) * waits.sf(age)
            ),
            "Beyond the age, the density of T has mass waits.sf(age), not 1. Divide by that.",
        ),
        Mistake(
            "whole wait for the remainder",
            with_whole_wait,
            "You credit the premiums of the whole wait T. Those of the past are already in u, so "
            "the first wait is T − age.",
        ),
    ),
)

# 3. Ladder heights


def ladder_heights(claims: rt.Discrete, waits: rt.Discrete, premium_rate: float) -> Array:
    model = renewal(claims, waits, premium_rate)
    deepest = claims.values[-1] - premium_rate * waits.values[0]
    law = model.ladder_height().pmf(np.arange(1, deepest + 1))
    return np.asarray(model.ruin_probability(0) * law)


def first_step(claims: rt.Discrete, waits: rt.Discrete, premium_rate: float) -> Array:
    """P(Y − cT = k) for k = 1, ..., m."""
    losses = claims.values[:, None] - premium_rate * waits.values
    chances = np.outer(claims.probabilities, waits.probabilities)
    return np.array([chances[losses == k].sum() for k in range(1, int(losses.max()) + 1)])


def weak_heights(claims: rt.Discrete, waits: rt.Discrete, premium_rate: float) -> Array:
    """Stopping at 0 too scales every height alike, and leaves one way to the deepest."""
    heights = heights_of(claims, waits, premium_rate)
    return heights / heights[-1] * first_step(claims, waits, premium_rate)[-1]


LADDER_HEIGHTS = Problem(
    name="ladder_heights",
    reference=ladder_heights,
    rounds=40,
    returns_array=True,
    tolerance=1e-4,
    slack=lambda _: 1e-7,
    forbidden=["Renewal.ladder_height", *EXACT_RUIN],
    parts=(
        Part(
            "premium rate 1",
            10,
            lambda rng: [cases.whole_portfolio(rng, 1) for _ in range(3)],
            "First find the law of a step Y − cT, adding up pairs that give the same step. If your "
            "entries are a little too small, take more rounds.",
        ),
        Part(
            "any premium rate",
            10,
            lambda rng: [
                cases.whole_portfolio(rng, 2),
                cases.whole_portfolio(rng, 3),
                cases.even_portfolio(rng),
            ],
            "A wait T earns cT. Return all m entries, even those that are 0. With np.convolve, "
            "keep track of which index stands for a step of 0.",
        ),
    ),
    mistakes=(
        Mistake(
            "scaled to mass 1",
            lambda *case: (heights := heights_of(*case)) / heights.sum(),
            "This is the law of the height given that there is one. A new low may never come, so "
            "the entries must add up to ψ(0) < 1.",
        ),
        Mistake(
            "first claim only",
            first_step,
            "You count only ruin at the first claim. The surplus may also rise first, and fall "
            "below zero many claims later.",
        ),
        Mistake(
            "stopped at zero",
            weak_heights,
            "You end a path whose surplus returns to exactly 0. It is not ruined, and goes on. In "
            "the factorisation, 0 belongs to the fall and not to the rise.",
        ),
        Mistake(
            "reversed order",
            lambda *case: heights_of(*case)[::-1],
            "The entries are in reverse order. The first is for a deficit of 1.",
        ),
    ),
)

# 4. From ladder heights to ruin


def from_heights(u: float, heights: Array) -> float:
    mass = heights.sum()
    height = rt.Discrete(values=np.arange(1, heights.size + 1), probabilities=heights / mass)
    return rt.Compound(rt.NegativeBinomial(shape=1, p=1 - mass), height).sf(u)


RUIN_FROM_HEIGHTS = Problem(
    name="ruin_from_heights",
    reference=from_heights,
    rounds=160,
    tolerance=1e-4,
    forbidden=["Compound", "DiscountedCompound.given_count", *EXACT_RUIN],
    parts=(
        Part(
            "whole capital",
            7,
            lambda rng: [cases.ladder(rng, u) for u in (0, 1, 2, 9, 20)],
            "ψ(0) is the sum of the heights. After a first height k ≤ u the company starts again "
            "from u − k, and after a larger one it is ruined. heights[0] is for k = 1.",
        ),
        Part(
            "any capital",
            4,
            lambda rng: [cases.ladder(rng, u + draw.between(rng, 0.6, 0.9)) for u in (0, 3, 12)],
            "The losses are whole numbers. Which of them ruin a company with a capital of 3.7?",
        ),
        Part(
            "far in the tail",
            4,
            lambda rng: [cases.remote_ladder(rng) for _ in range(2)],
            "Run the recursion on ψ itself, so that it only adds positive terms. Use a loop that "
            "keeps the earlier values, and do not cut a series short.",
        ),
    ),
    mistakes=(
        Mistake(
            "survival for ruin",
            lambda u, heights: 1 - from_heights(u, heights),
            "This is the probability of survival, 1 − ψ(u).",
        ),
        Mistake(
            "ruin at zero",
            lambda u, heights: from_heights(u - 1, heights),
            "This is ψ(u − 1). A loss equal to the capital leaves a surplus of 0, and is not ruin.",
        ),
        Mistake(
            "one step too many",
            lambda u, heights: from_heights(u + 1, heights),
            "This is ψ(u + 1). Check which entry of your list belongs to the capital 0.",
        ),
        Mistake(
            "capital rounded up",
            lambda u, heights: from_heights(math.ceil(u), heights),
            "A capital of 3.7 does not survive a loss of 4, so it is worth no more than 3. Round "
            "it down.",
        ),
    ),
)

# 5. How much capital today?


def capital_with_whole_wait(
    probability: float, age: int, claims: rt.Discrete, waits: rt.Discrete, premium_rate: int
) -> int:
    return max(cases.capital(probability, age, claims, waits, premium_rate) - premium_rate * age, 0)


def capital_without_conditioning(
    probability: float, age: int, claims: rt.Discrete, waits: rt.Discrete, premium_rate: int
) -> int:
    return cases.capital(probability / waits.sf(age), age, claims, waits, premium_rate)


CAPITAL_MISTAKES = (
    Mistake(
        "age ignored",
        lambda probability, age, *portfolio: cases.capital(probability, 0, *portfolio),
        "This is the capital on the day of a claim. The silence since then rules out the short "
        "waits, and uses up part of the long ones.",
    ),
    Mistake(
        "whole wait for the remainder",
        capital_with_whole_wait,
        "You credit the premiums of the whole wait T. Only T − age is still to come.",
    ),
    Mistake(
        "not conditioned",
        capital_without_conditioning,
        "The waits above the age have the probability waits.sf(age), not 1. Divide by that.",
    ),
    Mistake(
        "one too many",
        lambda *case: cases.capital(*case, "one too many"),
        "You ask for 1 too much. A surplus of exactly 0 is not ruin, so ψ°(0) is below 1.",
    ),
    Mistake(
        "claim today",
        lambda *case: cases.capital(*case, "claim today"),
        "You keep a wait equal to the age, but no claim has come today. Use > and not >=.",
    ),
)

CAPITAL_TODAY = Problem(
    name="capital_today",
    reference=cases.capital,
    rounds=60,
    tolerance=0,
    slack=lambda _: 1e-6,
    forbidden=["RuinModel.required_capital"],
    parts=(
        Part(
            "a claim has just been paid",
            4,
            lambda rng: [cases.visit(rng, *sizes, silent=False) for sizes in cases.CAPITALS],
            "At age 0 the model is ordinary. Try u = 0, 1, 2, ... until ψ(u) ≤ probability. "
            "Below 0, ψ° is 1, whereas a negative index counts from the end of an array.",
        ),
        Part(
            "some months have passed",
            7,
            lambda rng: [
                cases.visit(rng, *sizes, silent=True, slip=None if n else "claim today")
                for n, sizes in enumerate(cases.CAPITALS)
            ],
            "Keep the waits above the age, scale their probabilities to add up to 1, and subtract "
            "the age. Then average ψ°(u + cT₁ − Y), which is 1 where its argument is negative.",
        ),
        Part(
            "little or no capital",
            4,
            lambda rng: [
                cases.visit(rng, 2, 14, silent=True, slip="ruin at zero"),
                cases.visit(rng, 0, 0, silent=True),
            ],
            "Start from u = 0. If the first claim leaves less than 0, ψ° is 1; a negative index "
            "would count from the end of your array.",
        ),
    ),
    mistakes=CAPITAL_MISTAKES,
)
