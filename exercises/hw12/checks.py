"""The checks of Homework 12: solvency."""

import math
from typing import Any

from scipy.optimize import brentq
from scipy.special import ndtri

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal

from .. import draw
from . import cases
from .cases import diffusion, yearly_total

# 1. Capital for one year

ONE_YEAR_CAPITAL = Problem(
    name="one_year_capital",
    reference=lambda *case: max(cases.gap(*case), 0),
    tolerance=1e-3,
    forbidden=["solvency.required_capital", "aggregate.normal_power"],
    parts=(
        Part(
            "capital is needed",
            9,
            lambda rng: [cases.year(rng, law) for law in cases.LAWS],
            "Take z standard deviations of the total, subtract the expected profit, and add the "
            "term for skewness. Here z is the upper quantile, stats.norm.isf(probability).",
        ),
        Part(
            "with and without a need for capital",
            3,
            lambda rng: [
                cases.year(rng, law, needed) for law in cases.LAWS[:2] for needed in (True, False)
            ],
            "A large company's loading can cover the whole quantile. Its capital is then 0.",
        ),
        Part(
            "with and without a third moment",
            3,
            cases.pareto_years,
            "Raise ValueError if claims.moment(3) is inf, and only then.",
        ),
    ),
    mistakes=(
        Mistake(
            "no term for skewness",
            lambda claims, size, loading, level: rt.solvency.required_capital(
                yearly_total(claims, size), level, loading=loading, method="normal"
            ),
            "This is the plain normal formula, which asks for too little. Add (z² − 1)μ₃/(6μ₂).",
        ),
        Mistake(
            "variance for second moment",
            cases.gap_with_variance,
            "You seem to use the variance for μ₂. The number of claims is random too, so the "
            "total has the variance λE[Y²].",
        ),
        Mistake(
            "negative capital",
            cases.gap,
            "The formula is negative here, because the premium is more than enough. Return 0.",
        ),
    ),
)

# 2. Large enough to be safe


def worst_size(u: float, claims: rt.Distribution, loading: float, probability: float) -> float:
    if loading <= 0:
        raise Refusal
    return rt.solvency.worst_claim_rate(claims, u, loading=loading, method="normal")


def safe_size(u: float, claims: rt.Distribution, loading: float, probability: float) -> float:
    def excess_risk(size: float) -> float:
        total = yearly_total(claims, size)
        risk = rt.solvency.ruin_probability(total, u, loading=loading, method="normal")
        return risk - probability

    worst = max(worst_size(u, claims, loading, probability), 1e-6)
    without_capital = claims.moment(2) * (ndtri(probability) / (loading * claims.mean())) ** 2
    return (
        brentq(excess_risk, worst, 1.01 * without_capital, rtol=1e-8)
        if excess_risk(worst) > 0
        else 0
    )


def first_crossing(*case: Any) -> float:
    """The two crossings have the worst size as their geometric mean."""
    return worst_size(*case) ** 2 / safe_size(*case)


SAFE_SIZE = Problem(
    name="safe_size",
    rounds=150,
    reference=safe_size,
    tolerance=1e-3,
    forbidden=["solvency.ruin_probability", "solvency.required_capital"],
    parts=(
        Part(
            "some sizes fail",
            9,
            lambda rng: (
                [cases.growth_plan(rng, law, 0.2, 0.8) for law in cases.LAWS]
                + [cases.growth_plan(rng, draw.gamma, 0, 0)]
            ),
            "Set the cushion d equal to z. That is a quadratic equation in √λ, with μ₂ = E[Y²].",
        ),
        Part(
            "whether any size fails",
            3,
            lambda rng: [
                cases.growth_plan(rng, draw.gamma, low, low + 0.1) for low in (0.8, 1.1, 3)
            ],
            "If the insurer passes even at the worst size, the quadratic has no root. Return 0.",
        ),
        Part(
            "with and without a loading",
            3,
            lambda rng: [
                cases.growth_plan(rng, draw.gamma, 0.2, 0.8) | change
                for change in ({}, {"loading": 0.0}, {"loading": -0.05})
            ],
            "Unless the loading is positive, every large enough insurer fails. Raise ValueError.",
        ),
    ),
    mistakes=(
        Mistake(
            "the smaller root",
            first_crossing,
            "At this size the insurer starts to fail. It passes again at the larger root.",
            occasional=True,
        ),
        Mistake(
            "root not squared",
            lambda *case: math.sqrt(safe_size(*case)),
            "This is √λ, the unknown of the quadratic equation. Square it.",
        ),
        Mistake(
            "the worst size",
            lambda *case: worst_size(*case) if safe_size(*case) else 0,
            "At u/(ξμ) the insurer is least safe. Find where, beyond it, the probability is ε.",
        ),
    ),
)

# 3. Ruin of a growing company

SOLVERS = [
    "Diffusion.ruin_probability",
    "Diffusion.ruin_time_transform",
    "Diffusion.insolvency_cost",
]


def ruin(u: float, growth: float, variance: list[float], minimum: float) -> float:
    return diffusion(growth, variance, minimum).ruin_probability(u)


def survival_unless_ruin_is_certain(*case: Any) -> float:
    probability = ruin(*case)
    return 1.0 if math.isclose(probability, 1) else 1 - probability


ULTIMATE_RUIN = Problem(
    name="ultimate_ruin",
    rounds=35,
    reference=ruin,
    tolerance=1e-3,
    forbidden=[*SOLVERS, "Diffusion.required_capital"],
    parts=(
        Part(
            "one source of risk",
            6,
            lambda rng: [cases.at_risk(rng, terms) for terms in "abc"],
            "Section 12.3 has a closed form for each of these. Compare your integrals with them.",
        ),
        Part(
            "several sources of risk",
            9,
            lambda rng: [cases.at_risk(rng, terms) for terms in ("ab", "ac", "bc", "abc")],
            "Integrate 2δy/v(y) to get s, and then integrate s. If c > 0, then s falls only like "
            "a power, so its integral must reach far.",
        ),
        Part(
            "whether ruin is certain",
            5,
            cases.around_certain_ruin,
            "For large x, s(x) behaves like x to the power −2δ/c. For which c, the border "
            "included, does its integral diverge? Ruin is also certain at or below the minimum.",
        ),
    ),
    mistakes=(
        Mistake(
            "survival for ruin",
            survival_unless_ruin_is_certain,
            "This is the probability of survival. For ruin, integrate s from u upwards.",
        ),
        Mistake(
            "factor 2 left out",
            lambda u, growth, *rest: ruin(u, growth / 2, *rest),
            "The generator has ½v in front of g″, so the scale density has 2δy/v(y).",
        ),
    ),
)

# 4. The price of a guarantee


def price(
    u: float,
    growth: float,
    variance: list[float],
    minimum: float,
    interest: float,
    inflation: float,
) -> float:
    model = diffusion(growth, variance, minimum)
    return model.insolvency_cost(u, interest=interest, inflation=inflation)


GUARANTEE_PRICE = Problem(
    name="guarantee_price",
    rounds=20,
    reference=price,
    tolerance=1e-3,
    forbidden=SOLVERS,
    parts=(
        Part(
            "interest above inflation",
            9,
            lambda rng: [cases.guarantee(rng, inflation_wins=False) for _ in range(3)],
            "Solve for f and f′ together, with f″ = 2(αf − δxf′)/v, and divide f(u) by f at the "
            "minimum. With equal rates you must get the ψ(u) of Problem 3.",
        ),
        Part(
            "inflation above interest",
            6,
            lambda rng: [cases.guarantee(rng, inflation_wins=True) for _ in range(3)],
            "The same equation holds for a negative α. The price must then exceed ψ(u).",
        ),
        Part(
            "whether the cost is finite",
            5,
            cases.around_infinite_cost,
            "Look at the sign of f all the way down. After two changes of sign, the ratio "
            "looks like a price again.",
        ),
    ),
    mistakes=(
        Mistake(
            "rates for forces",
            lambda u, growth, v, minimum, j, k: price(u, growth, v, minimum, math.expm1(j - k), 0),
            "You use α = j − k. These are effective rates, so α = log((1 + j)/(1 + k)).",
        ),
        Mistake(
            "factor ½ left out",
            lambda u, growth, variance, *rest: price(u, growth, [2 * x for x in variance], *rest),
            "The equation has ½v in front of f″. Solving for f″ gives a factor 2.",
        ),
    ),
)

# 5. How much capital?

BEST_CAPITAL = Problem(
    name="best_capital",
    rounds=20,
    reference=cases.best_capital,
    tolerance=0.02,
    forbidden=["Diffusion.required_capital"],
    parts=(
        Part(
            "the bills decide",
            9,
            lambda rng: cases.decisions(rng, supervisor_decides=False),
            "Plot 0.1u + cost × price against u. Problem 4 gives the price for a cost of 1.",
        ),
        Part(
            "the supervisor may decide",
            6,
            lambda rng: cases.decisions(rng, supervisor_decides=True),
            "Solve ψ(u) = ε first, and search only above that capital.",
        ),
    ),
    mistakes=(
        Mistake(
            "supervisor ignored",
            cases.cheapest_capital,
            "This capital is the cheapest, but ruin is too likely. Search only where ψ(u) ≤ ε.",
        ),
        Mistake(
            "the least capital allowed",
            cases.lowest_capital,
            "This just satisfies the supervisor. Here more capital saves more on the guarantee "
            "than it costs. Did you multiply the price by the cost?",
        ),
    ),
)
