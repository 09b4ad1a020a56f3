"""Homework 9: the Markov-modulated model. Its text, with the ranges drawn here, is hw09.md."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import brentq

import risktheory as rt
from risktheory._arguments import Array
from risktheory.course._checking.problem import (
    Case,
    Mistake,
    Part,
    Problem,
    Refusal,
    simulation_slack,
)
from risktheory.course._homework import _hw09_cases as cases
from risktheory.course._homework._hw09_cases import model, worst_bound_capital
from risktheory.ruin._phase_ladder import markov_maximal_loss

Markov = rt.MarkovModulated


# Answers, right and wrong


def _of_model(quantity: Callable[[Markov], float]) -> Callable[..., float]:
    """Give a function of a model the signature of Problems 1 and 2."""
    return lambda *args, **case: quantity(model(*args, **case))


def _means(company: Markov) -> Array:
    return np.array([law.mean() for law in company.claims_by_state])


def _loading_with(weights: Callable[[Markov], Array]) -> Callable[..., float]:
    """The loading if the states had these weights."""
    return _of_model(
        lambda m: m.premium_rate / np.average(m.claim_rates * _means(m), weights=weights(m)) - 1
    )


def _product_of_averages(company: Markov) -> float:
    law = company.stationary_law()
    return float(company.premium_rate / (law @ company.claim_rates) / (law @ _means(company)) - 1)


def _pooled_coefficient(company: Markov) -> float:
    flows = company.stationary_law() * company.claim_rates
    claims = rt.Mixture(company.claims_by_state, weights=flows / flows.sum())
    pooled = rt.CramerLundberg(claims, claim_rate=flows.sum(), premium_rate=company.premium_rate)
    return pooled.adjustment_coefficient()


def _capitals(constants: Callable[[Markov, float], Array]) -> Callable[..., Array]:
    """Problem 3, given the constant of the bound in each state as a function of the model and R."""

    def answer(target: float, *args: Array, **case: Array) -> Array:
        company = model(*args, **case)  # type: ignore[arg-type]
        root = company.adjustment_coefficient()
        return np.log(constants(company, root) / target) / root

    return answer


def _over_smallest(vector: Array) -> Array:
    return vector / vector.min()


def _left_eigenvector(company: Markov, root: float) -> Array:
    """The stationary law under Q is the product of the left and right eigenvectors."""
    return company.tilt(root).stationary_law() / company.eigenvector(root)


def _of_start(quantity: Callable[[Markov, float], float]) -> Callable[..., float]:
    """Give a function of a model and a capital the signature of Problem 4."""
    return lambda u, start, generator, claim_rates, mean_claims, premium_rate, paths, seed: (
        quantity(model(generator, claim_rates, mean_claims, premium_rate, start=start), u)
    )


_ruin = _of_start(lambda company, u: company.ruin_probability(u))
_bound = _of_start(lambda company, u: company.lundberg_bound(u))
_outgo = _of_start(lambda company, _: company.premium_rate + 1 / company.critical_value())


def _with_outgo(estimate: Callable[..., float]) -> Callable[..., list[float]]:
    """Problem 4 also asks for the claims per year under Q, which are c + θ′(R)."""
    return lambda *case, **named: [estimate(*case, **named), _outgo(*case, **named)]


def _noise(case: Case) -> float:
    """Each path contributes between 0 and Lundberg's bound, which limits the variance too."""
    mean, most = _ruin(**case), _bound(**case)
    return simulation_slack(mean * (most - mean), max(mean, most - mean), case["paths"])


def _lowest_loading(
    capital: float,
    target: float,
    generator: Array,
    claim_rates: Array,
    mean_claims: Array,
    needed: Callable[[Markov, float], float] = worst_bound_capital,
) -> float:
    def surplus(loading: float) -> float:  # this ratio is nearly linear in the loading
        company = model(generator, claim_rates, mean_claims, loading=loading)
        return capital / needed(company, target) - 1

    if surplus(1) < 0:
        raise Refusal
    return brentq(surplus, 0.05, 1, xtol=1e-6)


# Problems

LOADING = Problem(
    name="loading",
    reference=_of_model(lambda company: company.loading),
    tolerance=1e-4,
    shortcuts={Markov.__init__: "MarkovModulated"},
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
            _loading_with(lambda company: np.ones(company.claim_rates.size)),
            "Your π gives each state the same weight, as solving ηπ = 0 would. π is a row and "
            "stands on the left, so transpose the generator.",
        ),
        Mistake(
            "product of averages",
            _of_model(_product_of_averages),
            "You multiply the mean rate by the mean size. States with more claims also have "
            "larger ones, so multiply within each state first.",
        ),
        Mistake(
            "ratio for loading",
            _of_model(lambda company: company.loading + 1),
            "This is the premium over the mean claims. The loading is 1 less.",
        ),
    ),
)

ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=_of_model(lambda company: company.adjustment_coefficient()),
    tolerance=2e-4,
    shortcuts={Markov.__init__: "MarkovModulated"},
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
            lambda *_: 0.0,
            "θ(0) = 0 in every model, and you found that root. Keep the search away from 0.",
        ),
        Mistake(
            "pooled claims",
            _of_model(_pooled_coefficient),
            "You average the states' classical θ with the weights π. That ignores how long the "
            "bad spells last, and overstates R. Use the eigenvalue.",
        ),
    ),
)

CAPITALS = Problem(
    name="capitals",
    reference=_capitals(lambda company, root: _over_smallest(company.eigenvector(root))),
    returns_array=True,
    tolerance=1e-3,
    shortcuts={
        Markov.eigenvector: "eigenvector",
        Markov._tilt: "tilt",
        Markov.lundberg_bound: "lundberg_bound",
    },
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
            _capitals(lambda company, _: np.ones(company.claim_rates.size)),
            "This is the capital for the best state. The others need log(g_i/g_min)/R more.",
        ),
        Mistake(
            "left eigenvector",
            _capitals(lambda company, root: _over_smallest(_left_eigenvector(company, root))),
            "You use the left eigenvector. Unlike π, g is a column and stands on the right of "
            "the matrix, so do not transpose.",
        ),
        Mistake(
            "g_min left out",
            _capitals(lambda company, root: company.eigenvector(root)),
            "You scale g so that πg = 1, but do not divide by its smallest entry. The bound must "
            "allow for ruin in any state.",
        ),
    ),
)

TILTED_RUIN = Problem(
    name="tilted_ruin",
    reference=_with_outgo(_ruin),
    returns_array=True,
    tolerance=5e-3,
    slack=_noise,
    shortcuts={
        Markov._tilt: "tilt",
        Markov.sample_paths: "sample_paths",
        Markov.simulate_ruin: "simulate_ruin",
        Markov._advance: "simulate_ruin",
        Markov.ruin_probability: "ruin_probability",
        markov_maximal_loss: "ruin_probability",
        Markov.cramer_lundberg_constant: "cramer_lundberg_constant",
    },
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
            _with_outgo(lambda *_: 1.0),
            "Under Q every path is ruined. Average the likelihood ratios, not the indicators.",
        ),
        Mistake(
            "exp(−Ru) left out",
            _with_outgo(
                _of_start(
                    lambda m, u: m.ruin_probability(u) * math.exp(m.adjustment_coefficient() * u)
                )
            ),
            "This is ψ(u) exp(Ru). Multiply by exp(−Ru).",
        ),
        Mistake(
            "Lundberg's bound",
            _with_outgo(_bound),
            "This is about Lundberg's bound, which puts the deficit at 0 and the ruin in the "
            "best state. Record both at the claim that ruins each path.",
        ),
    ),
)

LOWEST_LOADING = Problem(
    name="lowest_loading",
    reference=_lowest_loading,
    tolerance=5e-3,
    shortcuts={Markov.lundberg_bound: "lundberg_bound"},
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
            partial(_lowest_loading, needed=lambda m, p: -math.log(p) / m.adjustment_coefficient()),
            "This loading makes exp(−Ru) equal the target, which covers only the best state. "
            "Take the state that needs the most capital.",
        ),
        Mistake(
            "premium for loading",
            lambda *args: model(*args[2:], loading=_lowest_loading(*args)).premium_rate,
            "This is the premium rate. Return its loading, as in Problem 1.",
        ),
    ),
)

PROBLEMS = (LOADING, ADJUSTMENT_COEFFICIENT, CAPITALS, TILTED_RUIN, LOWEST_LOADING)
