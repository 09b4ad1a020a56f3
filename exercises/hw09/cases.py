"""The cases of Homework 9, in the ranges that its notebook states."""

import math
from random import Random

import numpy as np

import risktheory as rt

from .. import draw
from ..draw import Array, Case

PATHS = 4000


def model(
    generator: Array,
    claim_rates: Array,
    mean_claims: Array,
    premium_rate: float | None = None,
    *,
    loading: float | None = None,
    start: int | None = None,
) -> rt.MarkovModulated:
    """Return the model of a case."""
    return rt.MarkovModulated(
        [rt.Exponential(rate=1 / mean) for mean in mean_claims],
        generator=generator,
        claim_rates=claim_rates,
        premium_rate=premium_rate,
        loading=loading,
        initial=None if start is None else np.eye(len(generator))[start],
    )


def worst_bound_capital(company: rt.MarkovModulated, target: float) -> float:
    """Return the capital at which Lundberg's bound from the worst state equals the target."""
    root = company.adjustment_coefficient()
    worst = company.eigenvector(root).max()  # the model starts in its stationary law, so E[g] = 1
    return math.log(worst * company.lundberg_bound(0) / target) / root


def _business(rng: Random, states: int) -> Case:
    """A cycle of ever worse and shorter states, shuffled. With four, the mildest has no claims."""
    severity = np.linspace(0, 1, states)
    moves = np.zeros((states, states))
    for state, level in enumerate(severity):
        moves[state, (state + 1) % states] = round(rng.uniform(0.8, 1.2) * (1 + 3 * level), 1)
    if states > 2:
        moves[1, 0] = round(rng.uniform(0.2, 0.6), 1)
    rates = np.array([draw.short(rng.uniform(2.5, 3.5) * (1 + 2 * level)) for level in severity])
    means = np.array([draw.short(rng.uniform(0.6, 0.75) * (1 + level)) for level in severity])
    rates[0] *= states < 4
    order = sorted(range(states), key=lambda _: rng.random())
    generator = (moves - np.diag(moves.sum(axis=1))).round(1)[np.ix_(order, order)]
    return {"generator": generator, "claim_rates": rates[order], "mean_claims": means[order]}


def insurer(rng: Random, states: int, lowest: float, highest: float) -> Case:
    """The loading is between `lowest` and `highest`."""
    business = _business(rng, states)
    premium = model(**business, loading=rng.uniform(lowest, highest)).premium_rate
    return business | {"premium_rate": draw.short(premium, digits=4)}


def insurers(rng: Random, *sizes: int) -> list[Case]:
    """Each number of states with a thin and with a generous loading."""
    loadings = (0.1, 0.3), (0.6, 0.95)
    return [insurer(rng, states, *each) for states in sizes for each in loadings]


def around_break_even(rng: Random) -> list[Case]:
    """Thin profits and slight losses, which the plain mean over the states would misjudge."""
    loadings = (0.06, 0.1), (-0.1, -0.02)
    return [insurer(rng, states, *each) for states in (2, 3) for each in loadings]


def with_target(rng: Random, *sizes: int) -> list[Case]:
    """Add a probability of ruin. State 0 is the best in some cases, and not in the others."""
    found = []
    for states in sizes:
        for first_is_best in (True, False):
            while True:
                case = insurer(rng, states, 0.15, 0.9)
                company = model(**case)
                if (
                    company.eigenvector(company.adjustment_coefficient()).argmin() == 0
                ) == first_is_best:
                    break
            found.append({"target": draw.short(10 ** rng.uniform(-4, -1.5), digits=2), **case})
    return found


def simulations(rng: Random, states: int) -> list[Case]:
    """A rare ruin from the worst state, and two likely ones. A high loading keeps paths short."""

    def simulation(depth: float, from_worst: bool) -> Case:
        case = insurer(rng, states, 0.8, 0.95)
        company = model(**case)
        root = company.adjustment_coefficient()
        g = company.eigenvector(root)
        start = int(g.argmax() if from_worst else g.argmin())
        seed = int(rng.uniform(0, 1e6))
        return {"u": draw.short(depth / root), "start": start, **case, "paths": PATHS, "seed": seed}

    return [
        simulation(rng.uniform(10, 10.9), from_worst=True),
        simulation(0, from_worst=False),
        simulation(rng.uniform(1, 2), from_worst=False),
    ]


def decision(rng: Random, states: int, lowest: float, highest: float) -> Case:
    """The capital is just enough at a loading between `lowest` and `highest`."""
    business, target = _business(rng, states), draw.short(10 ** rng.uniform(-4, -3), digits=2)
    company = model(**business, loading=rng.uniform(lowest, highest))
    return {
        "capital": draw.short(worst_bound_capital(company, target)),
        "target": target,
        **business,
    }
