"""Homework 5: the renewal model. Its text, with the ranges drawn here, is hw05.md."""

import math
from collections.abc import Callable
from random import Random

import numpy as np

import risktheory as rt
from risktheory._arguments import Array
from risktheory.aggregate._lattice import by_fft, by_panjer
from risktheory.course._checking.problem import Case, Mistake, Part, Problem
from risktheory.course._homework import _draw as draw
from risktheory.course._homework import _hw05_cases as cases
from risktheory.course._homework._hw05_cases import heights_of, model_after, remaining_wait
from risktheory.ruin._factorisation import factorise
from risktheory.ruin._lundberg import LundbergTheory
from risktheory.ruin._model import RuinModel
from risktheory.ruin._phase_ladder import renewal_ladder

Law = rt.Distribution

# Answers, right and wrong, all taken from the library


def _model(claims: Law, waits: Law, premium_rate: float) -> rt.Renewal:
    return model_after(None, claims, waits, premium_rate)


def _coefficient(claims: Law, waits: Law, premium_rate: float) -> float:
    return _model(claims, waits, premium_rate).adjustment_coefficient()


def _diffusion_coefficient(claims: Law, waits: Law, premium_rate: float) -> float:
    _coefficient(claims, waits, premium_rate)  # refuses a model without net profit
    return -math.log(rt.ruin.diffusion(_model(claims, waits, premium_rate), 1))


def _after_silence(u: float, age: float, claims: Law, waits: Law, premium_rate: float) -> float:
    """The ordinary ψ(u), times the factor h(age) of Lemma 8.2."""
    model = _model(claims, waits, premium_rate)
    discount = premium_rate * model.adjustment_coefficient()
    factor = math.exp(discount * age) * waits.tilt(-discount).sf(age) / waits.sf(age)
    return factor * model.ruin_probability(u)


def _with_whole_wait(u: float, age: float, claims: Law, waits: Law, premium_rate: float) -> float:
    discount = premium_rate * _coefficient(claims, waits, premium_rate)
    return _after_silence(u, age, claims, waits, premium_rate) * math.exp(-discount * age)


def _first_step(claims: rt.Discrete, waits: rt.Discrete, premium_rate: float) -> Array:
    """P(Y − cT = k) for k = 1, ..., m."""
    losses = claims.values[:, None] - premium_rate * waits.values
    chances = np.outer(claims.probabilities, waits.probabilities)
    return np.array([chances[losses == k].sum() for k in range(1, int(losses.max()) + 1)])


def _weak_heights(claims: rt.Discrete, waits: rt.Discrete, premium_rate: float) -> Array:
    """Stopping at 0 too scales every height alike, and leaves one way to the deepest."""
    heights = heights_of(claims, waits, premium_rate)
    return heights / heights[-1] * _first_step(claims, waits, premium_rate)[-1]


def _from_heights(u: float, heights: Array) -> float:
    mass = heights.sum()
    height = rt.Discrete(values=np.arange(1, heights.size + 1), probabilities=heights / mass)
    return rt.Compound(rt.NegativeBinomial(shape=1, p=1 - mass), height).sf(u)


def _capital(
    probability: float, age: int, claims: Law, waits: rt.Discrete, premium_rate: float
) -> float:
    model = model_after(remaining_wait(waits, age) if age else None, claims, waits, premium_rate)
    return round(model.required_capital(probability))


# Problems

_EXACT_RUIN: dict[Callable[..., object], str] = {
    RuinModel.ruin_probability: "ruin_probability",
    rt.Renewal._ultimate_ruin: "ruin_probability",
}


def _each_pair(rng: Random) -> list[Case]:
    laws = draw.gamma, draw.mixture, draw.discrete
    waits = cases.regular, cases.bursty
    return [cases.portfolio(rng, claims, wait) for claims in laws for wait in waits]


ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=_coefficient,
    tolerance=2e-4,
    shortcuts={
        RuinModel.adjustment_coefficient: "adjustment_coefficient",
        vars(LundbergTheory)["_lundberg_root"].func: "adjustment_coefficient",
        LundbergTheory._root_of_theta: "adjustment_coefficient",
    },
    parts=(
        Part(
            "regular and bursty waits",
            7,
            _each_pair,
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
            lambda *case: 0 * _coefficient(*case),  # no such hint where there is no root
            "r = 0 solves the equation in every model. Keep the search away from it.",
        ),
        Mistake(
            "Poisson arrivals",
            lambda claims, waits, c: _coefficient(claims, rt.Exponential(rate=1 / waits.mean()), c),
            "This is the classical R, which knows only the mean wait. Use waits.mgf(−c * r).",
        ),
        Mistake(
            "diffusion exponent",
            _diffusion_coefficient,
            "This is the exponent of the diffusion approximation, which uses two moments. It is "
            "close to R only for a small loading: solve the equation itself.",
        ),
    ),
)

RUIN_AFTER_SILENCE = Problem(
    name="ruin_after_silence",
    reference=_after_silence,
    tolerance=5e-3,
    shortcuts={
        **_EXACT_RUIN,
        renewal_ladder: "ruin_probability",
        RuinModel.lundberg_bound: "lundberg_bound",
        rt.Renewal.cramer_lundberg_constant: "cramer_lundberg_constant",
    },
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
            lambda u, age, *portfolio: _after_silence(u, 0, *portfolio),
            "This is the ordinary model. Only exponential waits forget how long they have lasted: "
            "use the law of T − age, given that T > age.",
        ),
        Mistake(
            "not conditioned",
            lambda u, age, claims, waits, c: (
                _after_silence(u, age, claims, waits, c) * waits.sf(age)
            ),
            "Beyond the age, the density of T has mass waits.sf(age), not 1. Divide by that.",
        ),
        Mistake(
            "whole wait for the remainder",
            _with_whole_wait,
            "You credit the premiums of the whole wait T. Those of the past are already in u, so "
            "the first wait is T − age.",
        ),
    ),
)

LADDER_HEIGHTS = Problem(
    name="ladder_heights",
    reference=heights_of,
    returns_array=True,
    tolerance=1e-4,
    slack=lambda _: 1e-7,
    shortcuts={
        **_EXACT_RUIN,
        rt.Renewal.ladder_height: "ladder_height",
        factorise: "ladder_height",
    },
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
            _first_step,
            "You count only ruin at the first claim. The surplus may also rise first, and fall "
            "below zero many claims later.",
        ),
        Mistake(
            "stopped at zero",
            _weak_heights,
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

RUIN_FROM_HEIGHTS = Problem(
    name="ruin_from_heights",
    reference=_from_heights,
    tolerance=1e-4,
    shortcuts={
        **_EXACT_RUIN,
        rt.Compound.__init__: "Compound",
        by_fft: "Compound",
        by_panjer: "Compound",
    },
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
            lambda u, heights: 1 - _from_heights(u, heights),
            "This is the probability of survival, 1 − ψ(u).",
        ),
        Mistake(
            "ruin at zero",
            lambda u, heights: _from_heights(u - 1, heights),
            "This is ψ(u − 1). A loss equal to the capital leaves a surplus of 0, and is not ruin.",
        ),
        Mistake(
            "capital rounded up",
            lambda u, heights: _from_heights(math.ceil(u), heights),
            "A capital of 3.7 does not survive a loss of 4, so it is worth no more than 3. Round "
            "it down.",
        ),
    ),
)

CAPITAL_TODAY = Problem(
    name="capital_today",
    reference=_capital,
    tolerance=0,
    slack=lambda _: 1e-6,
    shortcuts={RuinModel.required_capital: "required_capital"},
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
    mistakes=(
        Mistake(
            "age ignored",
            lambda probability, age, *portfolio: cases.capital(probability, 0, *portfolio),
            "This is the capital on the day of a claim. The silence since then rules out the short "
            "waits, and uses up part of the long ones.",
        ),
        Mistake(
            "whole wait for the remainder",
            lambda probability, age, claims, waits, c: max(
                cases.capital(probability, age, claims, waits, c) - c * age, 0
            ),
            "You credit the premiums of the whole wait T. Only T − age is still to come.",
        ),
        Mistake(
            "one too many",
            lambda *case: cases.capital(*case) + 1,
            "You ask for 1 too much. A surplus of exactly 0 is not ruin, so ψ°(0) is below 1.",
        ),
        Mistake(
            "claim today",
            lambda *case: cases.capital(*case, "claim today"),
            "You keep a wait equal to the age, but no claim has come today. Use > and not >=.",
        ),
    ),
)

PROBLEMS = (
    ADJUSTMENT_COEFFICIENT,
    RUIN_AFTER_SILENCE,
    LADDER_HEIGHTS,
    RUIN_FROM_HEIGHTS,
    CAPITAL_TODAY,
)
