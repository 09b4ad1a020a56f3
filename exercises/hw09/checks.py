"""The checks of Homework 9: the Markov-modulated model."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal, simulation_slack

from ..draw import Array, Case
from . import cases
from .cases import model, worst_bound_capital

# 1. The loading


def with_equal_weights(
    generator: Array, claim_rates: Array, mean_claims: Array, premium_rate: float
) -> float:
    return premium_rate / (claim_rates * mean_claims).mean() - 1


def product_of_averages(
    generator: Array, claim_rates: Array, mean_claims: Array, premium_rate: float
) -> float:
    law = model(generator, claim_rates, mean_claims, premium_rate).stationary_law()
    return float(premium_rate / (law @ claim_rates) / (law @ mean_claims) - 1)


LOADING = Problem(
    name="loading",
    reference=lambda *case: model(*case).loading,
    tolerance=1e-4,
    forbidden=["MarkovModulated"],
    parts=(
        Part(
            "two states",
            4,
            lambda rng: [*cases.insurers(rng, 2), cases.insurer(rng, 2, -0.4, -0.1)],
            "With two states, π is proportional to the mean lengths of the spells. A negative "
            "loading is an answer here, not an error.",
        ),
        Part(
            "three and four states",
            6,
            lambda rng: cases.insurers(rng, 3, 4),
            "One of the equations πη = 0 follows from the others. Replace it by Σπ = 1.",
        ),
    ),
    mistakes=(
        Mistake(
            "equal weights",
            with_equal_weights,
            "Your π gives each state the same weight, as solving ηπ = 0 would. π is a row and "
            "stands on the left, so transpose the generator.",
        ),
        Mistake(
            "product of averages",
            product_of_averages,
            "You multiply the mean rate by the mean size. States with more claims also have "
            "larger ones, so multiply within each state first.",
        ),
        Mistake(
            "ratio for loading",
            lambda *case: model(*case).loading + 1,
            "This is the premium over the mean claims. The loading is 1 less.",
        ),
    ),
)

# 2. The adjustment coefficient


def pooled_coefficient(*case: Any) -> float:
    company = model(*case)
    flows = company.stationary_law() * company.claim_rates
    claims = rt.Mixture(company.claims_by_state, weights=flows / flows.sum())
    pooled = rt.CramerLundberg(claims, claim_rate=flows.sum(), premium_rate=company.premium_rate)
    return pooled.adjustment_coefficient()


ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=lambda *case: model(*case).adjustment_coefficient(),
    rounds=120,
    tolerance=2e-4,
    forbidden=["MarkovModulated"],
    parts=(
        Part(
            "two states",
            7,
            lambda rng: cases.insurers(rng, 2, 2),
            "Plot θ(r) between 0 and 1/max μ. Take the eigenvalue with the largest real part, "
            "not the largest absolute value, and subtract cr from the diagonal only.",
        ),
        Part(
            "three and four states",
            8,
            lambda rng: cases.insurers(rng, 3, 4),
            "Θ(r) is not symmetric, so use eigvals and not eigvalsh. The eigenvalues come in no "
            "fixed order, and some are complex.",
        ),
        Part(
            "with and without net profit",
            5,
            cases.around_break_even,
            "Raise ValueError if the loading of Problem 1 is not positive. A single state may "
            "run at a loss.",
        ),
    ),
    mistakes=(
        Mistake(
            "the trivial root",
            lambda *case: 0 * model(*case).adjustment_coefficient(),  # only where there is a root
            "θ(0) = 0 in every model, and you found that root. Keep the search away from 0.",
            occasional=True,
        ),
        Mistake(
            "pooled claims",
            pooled_coefficient,
            "You average the states' classical θ with the weights π. That ignores how long the "
            "bad spells last, and overstates R. Use the eigenvalue.",
        ),
    ),
)

# 3. Capital for each state

# These give ψ, or its limit, from each starting state. Far out, it is proportional to g.
RUIN_BY_STATE = [
    "MarkovModulated.ruin_probability",
    "MarkovModulated.required_capital",
    "MarkovModulated.ruin_time_transform",
    "MarkovModulated.simulate_ruin",
    "MarkovModulated.cramer_lundberg_constant",
    "MarkovModulated.simulate_cramer_lundberg_constant",
    "ruin.cramer_lundberg",
]


def capitals(constants: Callable[[rt.MarkovModulated, float], Array]) -> Callable[..., Array]:
    """The answer, given the bound's constant in each state as a function of the model and R."""

    def answer(target: float, *business: Any) -> Array:
        company = model(*business)
        root = company.adjustment_coefficient()
        return np.log(constants(company, root) / target) / root

    return answer


def over_smallest(vector: Array) -> Array:
    return vector / vector.min()


def left_eigenvector(company: rt.MarkovModulated, root: float) -> Array:
    """The stationary law under Q is the product of the left and right eigenvectors."""
    return company.tilt(root).stationary_law() / company.eigenvector(root)


CAPITALS = Problem(
    name="capitals",
    reference=capitals(lambda company, root: over_smallest(company.eigenvector(root))),
    rounds=70,
    returns_array=True,
    tolerance=1e-3,
    forbidden=[
        "MarkovModulated.eigenvector",
        "MarkovModulated.tilt",
        "MarkovModulated.lundberg_bound",
        *RUIN_BY_STATE,
    ],
    parts=(
        Part(
            "two states",
            6,
            lambda rng: cases.with_target(rng, 2),
            "eig returns the eigenvectors as columns, and may give yours a minus sign. State 0 "
            "need not be the best.",
        ),
        Part(
            "three and four states",
            9,
            lambda rng: cases.with_target(rng, 3, 4),
            "Take the column for the eigenvalue with the largest real part, and make it real. "
            "null_space can come back empty, since your R is not exact.",
        ),
    ),
    mistakes=(
        Mistake(
            "no constant",
            capitals(lambda company, _: np.ones(company.claim_rates.size)),
            "This is the capital for the best state. The others need log(g_i/g_min)/R more.",
        ),
        Mistake(
            "left eigenvector",
            capitals(lambda company, root: over_smallest(left_eigenvector(company, root))),
            "You use the left eigenvector. Unlike π, g is a column and stands on the right of "
            "the matrix, so do not transpose.",
        ),
        Mistake(
            "g_min left out",
            capitals(lambda company, root: company.eigenvector(root)),
            "You scale g so that πg = 1, but do not divide by its smallest entry. The bound must "
            "allow for ruin in any state.",
        ),
    ),
)

# 4. Simulating a rare ruin


def with_outgo(
    estimate: Callable[[rt.MarkovModulated, float], float],
) -> Callable[..., list[float]]:
    """Pair a function of the model and the capital with the claims per year under Q, c + θ′(R)."""

    def answer(u: float, start: int, *rest: Any) -> list[float]:
        company = model(*rest[:4], start=start)
        return [estimate(company, u), company.premium_rate + 1 / company.critical_value()]

    return answer


def noise(case: Case) -> float:
    """Each path contributes between 0 and Lundberg's bound, which limits the variance too."""
    u, start, *business, paths, _ = case.values()
    company = model(*business, start=start)
    mean, most = company.ruin_probability(u), company.lundberg_bound(u)
    return simulation_slack(mean * (most - mean), max(mean, most - mean), paths)


TILTED_RUIN = Problem(
    name="tilted_ruin",
    reference=with_outgo(lambda company, u: company.ruin_probability(u)),
    rounds=16,
    returns_array=True,
    tolerance=5e-3,
    slack=noise,
    forbidden=[
        "MarkovModulated.tilt",
        "MarkovModulated.critical_value",
        "RuinModel.sample_paths",
        *RUIN_BY_STATE,
    ],
    parts=(
        Part(
            "two states",
            15,
            lambda rng: cases.simulations(rng, 2),
            "Tilt all three: the moves by g_j/g_i, and both the claim rates and the mean claims "
            "by 1/(1 − μR). Each path needs its own deficit and its own state at ruin. A surplus "
            "of exactly 0 is not ruin.",
        ),
        Part(
            "three states",
            10,
            lambda rng: cases.simulations(rng, 3),
            "A move from i goes to j with a probability proportional to η_ij g_j. The rate of "
            "leaving i is the sum of the tilted rates, and no longer −η_ii.",
        ),
    ),
    mistakes=(
        Mistake(
            "share of ruined paths",
            with_outgo(lambda *_: 1.0),
            "Under Q every path is ruined. Average the likelihood ratios, not the indicators.",
        ),
        Mistake(
            "exp(−Ru) left out",
            with_outgo(
                lambda m, u: m.ruin_probability(u) * math.exp(m.adjustment_coefficient() * u)
            ),
            "This is ψ(u) exp(Ru). Multiply by exp(−Ru).",
        ),
        Mistake(
            "Lundberg's bound",
            with_outgo(lambda company, u: company.lundberg_bound(u)),
            "This is about Lundberg's bound, which puts the deficit at 0 and the ruin in the "
            "best state. Record both at the claim that ruins each path.",
        ),
    ),
)

# 5. Setting the premium


def lowest_loading(
    capital: float,
    target: float,
    *business: Any,
    needed: Callable[[rt.MarkovModulated, float], float] = worst_bound_capital,
) -> float:
    def surplus(loading: float) -> float:  # this ratio is nearly linear in the loading
        return capital / needed(model(*business, loading=loading), target) - 1

    if surplus(1) < 0:
        raise Refusal
    return brentq(surplus, 0.05, 1, xtol=1e-6)


LOWEST_LOADING = Problem(
    name="lowest_loading",
    reference=lowest_loading,
    rounds=34,
    tolerance=5e-3,
    forbidden=["MarkovModulated.lundberg_bound"],
    parts=(
        Part(
            "a loading that is enough",
            10,
            lambda rng: [cases.decision(rng, states, 0.15, 0.6) for states in (2, 4)],
            "Turn the loading into a premium, and solve for the largest capital of Problem 3. "
            "Both R and g change with the premium.",
        ),
        Part(
            "near the highest loading",
            5,
            lambda rng: [cases.decision(rng, 3, 0.85, 0.95), cases.decision(rng, 2, 1.1, 1.3)],
            "Search all the way to a loading of 1, and raise ValueError if that is not enough.",
        ),
    ),
    mistakes=(
        Mistake(
            "the best state",
            partial(lowest_loading, needed=lambda m, p: -math.log(p) / m.adjustment_coefficient()),
            "This loading makes exp(−Ru) equal the target, which covers only the best state. "
            "Take the state that needs the most capital.",
        ),
        Mistake(
            "premium for loading",
            lambda *args: model(*args[2:], loading=lowest_loading(*args)).premium_rate,
            "This is the premium rate. Return its loading, as in Problem 1.",
        ),
    ),
)
