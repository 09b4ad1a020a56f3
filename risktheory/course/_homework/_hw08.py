"""Homework 8: simulating rare events. Its text is hw08.md."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

import risktheory as rt
from risktheory._arguments import Array
from risktheory._roots import positive_root
from risktheory.aggregate._solver import Solver
from risktheory.course._checking.problem import (
    Case,
    Mistake,
    Part,
    Problem,
    Refusal,
    simulation_slack,
)
from risktheory.course._homework import _draw as draw
from risktheory.course._homework import _hw08_cases as cases
from risktheory.course._homework._hw08_cases import classical
from risktheory.ruin._finite_horizon import finite_horizon_ruin
from risktheory.ruin._lundberg import LundbergTheory
from risktheory.ruin._model import RuinModel
from risktheory.ruin._phase_ladder import renewal_ladder
from risktheory.ruin._seal import seal
from risktheory.ruin._simulation import Simulation, run_to_ruin

Law = rt.Distribution
Formula = Callable[..., float]

# Exact answers, and the largest term that each estimator can average


def _best_tilt(u: float, horizon: float, *portfolio: Any) -> float:
    return classical(*portfolio)._best_exponent(0, horizon / u)[0]


def _early_ruin(u: float, horizon: float, r: float, *rest: Any) -> float:
    return classical(*rest[:3]).ruin_probability(u, horizon)


def _early_bound(u: float, horizon: float, r: float, *rest: Any) -> float:
    return math.exp(-r * u + classical(*rest[:3]).theta(r) * horizon)


def _renewal(claims: Law, waits: Law, premium_rate: float, *_: int) -> rt.Renewal:
    return rt.Renewal(claims, waits=waits, premium_rate=premium_rate)


def _discounted_ruin(u: float, force: float, *rest: Any) -> float:
    return _renewal(*rest).ruin_time_transform(u, force=force)


def _discounted_bound(u: float, force: float, *rest: Any) -> float:
    return _renewal(*rest).lundberg_bound(u)


def _sum_tail(level: float, count: int, claims: Law, *_: int) -> float:
    return rt.Compound(rt.Binomial(n=count, p=1), claims).sf(level)


def _sum_bound(level: float, count: int, claims: Law, *_: int) -> float:
    return count * claims.sf(level / count)  # the largest term is at least the mean of all


def _largest_dividend(
    u: float, dividends: list[float], probability: float, horizon: float, *rest: Any
) -> float:
    for dividend in sorted(dividends, reverse=True):
        if classical(*rest[:3]).ruin_probability(u - dividend, horizon) <= probability:
            return dividend
    raise Refusal


@lru_cache(maxsize=256)
def _known(exact: Formula, *values: Any) -> float:
    """Remember an exact value, which the slack and several mistakes need."""
    return exact(*values)


def _by_name(formula: Formula) -> Formula:
    return lambda *values, **case: formula(*values, *case.values())


def _simulated(exact: Formula, bound: Formula) -> dict[str, Any]:
    """The settings of a problem whose answer is a mean of terms between 0 and `bound`."""

    @lru_cache(maxsize=256)
    def relative_slack(paths: int, *values: Any) -> tuple[float, float]:
        value = _known(exact, *values)
        most = max(bound(*values) / value, 1)  # so the relative variance is at most this less 1
        return simulation_slack(most - 1, max(most - 1, 1), paths) + 1e-3, value

    def slack(case: Case) -> float:
        return math.prod(relative_slack(case["paths"], *case.values()))

    def within_noise(case: Case, given: float, target: float) -> bool:
        """For the right answer this repeats `slack`. A mistake's noise is scaled to its size."""
        share, _ = relative_slack(case["paths"], *case.values())
        return abs(given - target) <= share * target

    return {
        "reference": _by_name(exact),
        "tolerance": 0,
        "slack": slack,
        "equally_good": within_noise,
    }


# Wrong answers


def _solve_slope(u: float, horizon: float, claims: Law, rate: float, c: float, *, mgf: bool) -> Any:
    def excess(r: float) -> float:
        if math.isinf(claims.mgf(r)):
            return math.inf
        return rate * claims.tilt(r).mean() * (claims.mgf(r) if mgf else 1) - c - u / horizon

    return positive_root(excess, 0.1)


def _mean_weight(
    model: RuinModel, u: float, horizon: float, log_weight: Callable[[Array, Array], Array]
) -> float:
    """Run `model`, and average a weight that depends on the time of ruin and the loss by then."""
    paths = 20_000
    time, deficit, _ = run_to_ruin(model, u, horizon, paths, np.random.default_rng(0))
    return float(np.exp(log_weight(time, u + deficit)).sum() / paths)


@lru_cache(maxsize=256)
def _early_without(missing: str, u: float, horizon: float, r: float, *rest: Any) -> float:
    model = classical(*rest[:3])
    tilted, theta = model.tilt(r), model.theta(r)
    weights: dict[str, Callable[[Array, Array], Array]] = {
        "weight": lambda time, loss: 0 * time,
        "time": lambda time, loss: -r * loss,
        "deficit": lambda time, loss: -r * u + theta * time,
    }
    return _mean_weight(tilted, u, horizon, weights[missing])


@lru_cache(maxsize=256)
def _discounted_without_deficit(u: float, force: float, *rest: Any) -> float:
    model = _renewal(*rest)
    root = model.adjustment_coefficient()
    return _mean_weight(model.tilt(root), u, math.inf, lambda time, _: -root * u - force * time)


@lru_cache(maxsize=256)
def _waits_tilted_without_c(u: float, force: float, claims: Law, waits: Law, *rest: Any) -> float:
    root = _renewal(claims, waits, *rest).adjustment_coefficient()
    wrong = _renewal(claims.tilt(root), waits.tilt(-root), *rest)
    return _mean_weight(wrong, u, math.inf, lambda time, loss: -root * loss - force * time)


# Problems

_LAWS = draw.exponential, cases.gamma
_SIMULATION: dict[Callable[..., Any], str] = {
    RuinModel.simulate_ruin: "simulate_ruin",
    Simulation.ruin: "simulate_ruin",
    run_to_ruin: "simulate_ruin",
}
_EXACT_RUIN: dict[Callable[..., Any], str] = {
    RuinModel.ruin_probability: "ruin_probability",
    finite_horizon_ruin: "ruin_probability",
    seal: "ruin_probability",
}
_DEFICIT_HINT = (
    "Your weight has exp(−ru) for the loss. At ruin the company has lost more than u: use the "
    "whole loss u − C, in which the surplus C is negative."
)

BEST_TILT = Problem(
    name="best_tilt",
    reference=_by_name(_best_tilt),
    tolerance=1e-3,
    shortcuts={
        LundbergTheory._best_exponent: "lundberg_exponent",
        Simulation._best_tilt: "simulate_ruin",
    },
    parts=(
        Part(
            "short horizon",
            10,
            lambda rng: [cases.short_horizon(rng, law)[0] for law in (*_LAWS, draw.discrete) * 2],
            "Solve λM′(r) − c = u/t. The left side increases, so bisection works: count an r with "
            "an infinite mgf as too large.",
        ),
        Part(
            "long horizon",
            5,
            lambda rng: [cases.long_horizon(rng, law)[0] for law in (*_LAWS, draw.discrete)],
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
            partial(_solve_slope, mgf=True),
            "This root of θ′(r) = u/t lies below R. With time to spare, R is the better tilt.",
        ),
        Mistake(
            "tilted mean for M′(r)",
            partial(_solve_slope, mgf=False),
            "Tilting also makes claims more frequent. M′(r) is claims.tilt(r).mean() times "
            "claims.mgf(r).",
        ),
    ),
)

EARLY_RUIN = Problem(
    name="early_ruin",
    **_simulated(_early_ruin, _early_bound),
    shortcuts=_SIMULATION | _EXACT_RUIN,
    parts=(
        Part(
            "the tilt R",
            8,
            lambda rng: cases.tilted_pair(rng, cases.long_horizon),
            "Under the tilt, claims arrive at the rate λM(r), and NumPy's exponential takes 1 over "
            "that rate. Divide the sum of the weights by all the paths, ruined or not.",
        ),
        Part(
            "a larger tilt",
            12,
            lambda rng: cases.tilted_pair(rng, cases.short_horizon),
            "The weight is exp(−r(u − C) + θ(r)τ), with the surplus C and the time τ at ruin, and "
            "the θ of the real model. A claim that comes after the horizon must not count.",
        ),
    ),
    mistakes=(
        Mistake(
            "no weights",
            partial(_early_without, "weight"),
            "This is the tilted company's probability of ruin. Weight each ruined path by 1/L.",
        ),
        Mistake(
            "time left out",
            partial(_early_without, "time"),
            "Your weight lacks the factor exp(θ(r)τ), which is 1 only for r = R.",
        ),
        Mistake("deficit left out", partial(_early_without, "deficit"), _DEFICIT_HINT),
    ),
)

DISCOUNTED_RUIN = Problem(
    name="discounted_ruin",
    **_simulated(_discounted_ruin, _discounted_bound),
    shortcuts={
        **_SIMULATION,
        **_EXACT_RUIN,
        RuinModel.ruin_time_transform: "ruin_time_transform",
        renewal_ladder: "ruin_time_transform",
    },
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
            lambda u, force, *rest: _known(_discounted_ruin, u, 0, *rest),
            "This is the probability of ruin. Keep the time of each path, and multiply its weight "
            "by exp(−δτ).",
        ),
        Mistake("deficit left out", _discounted_without_deficit, _DEFICIT_HINT),
        Mistake(
            "waits tilted by −R",
            _waits_tilted_without_c,
            "R is per unit of money, and a wait T earns cT. Tilt the waits by −cR.",
        ),
    ),
)

SUM_TAIL = Problem(
    name="sum_tail",
    **_simulated(_sum_tail, _sum_bound),
    shortcuts={
        rt.Compound.__init__: "Compound",
        Solver.evaluate: "Compound",
        rt.IndividualModel.__init__: "IndividualModel",
    },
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
            lambda level, count, *rest: _known(_sum_tail, level, count, *rest) / count,
            "This is the probability that the total is large and the last loss is the largest. Any "
            "of the n could be, so multiply by n.",
        ),
        Mistake(
            "maximum left out",
            lambda level, count, *rest: _known(_sum_tail, level, count, *rest) * count,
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
            lambda *_: 1e-300,  # not 0, which would match every answer below 1e-7
            "No simulated total reaches so remote a level, so counting gives 0. Average the "
            "probability that the last loss is large enough.",
        ),
    ),
)

LARGEST_DIVIDEND = Problem(
    name="largest_dividend",
    reference=_by_name(_largest_dividend),
    tolerance=1e-4,
    shortcuts=_EXACT_RUIN,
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
            "You allow every proposal. Simulate from the capital u − d that is left, and with a "
            "tilt: without one no path is ruined, and every estimate is 0.",
        ),
        Mistake(
            "the smallest proposal",
            lambda u, dividends, *_: min(dividends),
            "This proposal is allowed, but so is a larger one. Start from the largest.",
        ),
        Mistake(
            "capital for dividend",
            lambda u, *rest: u - _largest_dividend(u, *rest),
            "This is the capital that is left. Return the dividend.",
        ),
    ),
)

PROBLEMS = (BEST_TILT, EARLY_RUIN, DISCOUNTED_RUIN, SUM_TAIL, LARGEST_DIVIDEND)
