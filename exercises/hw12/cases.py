"""The cases of Homework 12, in the ranges that its notebook states."""

import math
from random import Random
from typing import Any

import numpy as np
from scipy.integrate import odeint
from scipy.special import ndtri

import risktheory as rt

from .. import draw
from ..draw import Array, Case, Law

LAWS = (draw.gamma, draw.mixture, draw.lognormal, draw.pareto)
FEE = 0.1  # for each unit of capital raised

# The answers by which cases are chosen


def yearly_total(claims: rt.Distribution, claim_rate: float) -> rt.Compound:
    return rt.Compound(rt.Poisson(rate=claim_rate), claims)


def gap(claims: rt.Distribution, claim_rate: float, loading: float, probability: float) -> float:
    """The normal power quantile less the premium."""
    total = yearly_total(claims, claim_rate)
    return rt.aggregate.normal_power(total).ppf(1 - probability) - (1 + loading) * total.mean()


def gap_with_variance(
    claims: rt.Distribution, claim_rate: float, loading: float, probability: float
) -> float:
    z, second = -ndtri(probability), claims.var()
    normal = z * math.sqrt(claim_rate * second) - loading * claim_rate * claims.mean()
    return max(normal + (z**2 - 1) / 6 * claims.moment(3) / second, 0)


def diffusion(growth: float, variance: list[float], minimum: float) -> rt.Diffusion:
    a, b, c = variance
    return rt.Diffusion(growth=growth, variance=lambda x: a + b * x + c * x**2, minimum=minimum)


def lowest_capital(growth: float, variance: list[float], minimum: float, *rest: float) -> float:
    """The least capital that the supervisor allows."""
    *_, probability = rest
    return diffusion(growth, variance, minimum).required_capital(probability)


def cheapest_capital(growth: float, variance: list[float], minimum: float, *rest: float) -> float:
    """The capital that the owners would choose if there were no supervisor."""
    interest, inflation, cost, _ = rest
    model, u = diffusion(growth, variance, minimum), np.geomspace(minimum, 30, 2000)
    premium = model.insolvency_cost(u, interest=interest, inflation=inflation, cost=cost)
    return float(u[(FEE * u + premium).argmin()])


def best_capital(*case: Any) -> float:
    return max(lowest_capital(*case), cheapest_capital(*case))


# One year


def _probability(rng: Random) -> float:
    return draw.short(10 ** rng.uniform(-3.5, -1.7), digits=2)


def year(rng: Random, law: Law, needs_capital: bool = True) -> Case:
    """Keep well away from the size at which the premium alone is just enough."""
    sizes, loadings = ((20, 80), (0.01, 0.1)) if needs_capital else ((2e4, 1e5), (0.2, 0.3))
    return {
        "claims": law(rng),
        "claim_rate": draw.between(rng, *sizes),
        "loading": draw.between(rng, *loadings),
        "probability": _probability(rng),
    }


def pareto_years(rng: Random) -> list[Case]:
    """The variance, taken for μ₂, makes two errors of opposite sign. They must not cancel."""
    while True:
        case = year(rng, draw.pareto)
        right, wrong = gap(**case), gap_with_variance(**case)
        if not math.isclose(right, wrong, rel_tol=3e-3):
            return [case, year(rng, draw.pareto_without_third_moment)]


def growth_plan(rng: Random, law: Law, low: float, high: float) -> Case:
    """The capital is between `low` and `high` times that with which every size passes."""
    claims, loading, probability = law(rng), draw.between(rng, 0.05, 0.25), _probability(rng)
    enough = ndtri(probability) ** 2 * claims.moment(2) / (4 * loading * claims.mean())
    u = draw.short(rng.uniform(low, high) * enough)
    return {"u": u, "claims": claims, "loading": loading, "probability": probability}


# A growing company


def _company(rng: Random, terms: str) -> Case:
    """Only the coefficients named in `terms` are positive."""
    growth = draw.between(rng, 0.05, 0.15)
    ranges = {"a": (0.1, 0.3), "b": (0.1, 0.3), "c": (0.3 * growth, 0.49 * growth)}
    variance = [draw.between(rng, *ranges[name]) if name in terms else 0.0 for name in "abc"]
    return {"growth": growth, "variance": variance, "minimum": draw.between(rng, 0.5, 1.5)}


def at_risk(rng: Random, terms: str) -> Case:
    """A company whose ruin is neither likely nor remote."""
    company = _company(rng, terms)
    lowest, highest = (1.5, 1.8) if terms in ("a", "c") else (2, 3)
    u = draw.short(company["minimum"] * rng.uniform(lowest, highest))
    if terms in ("a", "b") and diffusion(**company).ruin_probability(u) < 0.001:  # the least noise
        return at_risk(rng, terms)
    return {"u": u} | company


def around_certain_ruin(rng: Random) -> list[Case]:
    cases = [at_risk(rng, "abc") for _ in range(5)]
    cases[0]["u"] = draw.short(0.7 * cases[0]["minimum"])
    for case, ratio in zip(cases[1:], (2, rng.uniform(2.1, 2.5), rng.uniform(3, 5)), strict=False):
        case["variance"][2] = draw.short(ratio * case["growth"], digits=4)
    return cases


def _rates(rng: Random, growth: float, inflation_wins: bool) -> Case:
    if not inflation_wins:
        return {"interest": draw.between(rng, 0.05, 0.08), "inflation": draw.between(rng, 0, 0.02)}
    interest = draw.between(rng, 0.02, 0.05)
    inflation = draw.short(interest + growth * rng.uniform(0.35, 0.5))
    return {"interest": interest, "inflation": inflation}


def guarantee(rng: Random, inflation_wins: bool) -> Case:
    case = at_risk(rng, "ab")
    return case | _rates(rng, case["growth"], inflation_wins)


def around_infinite_cost(rng: Random) -> list[Case]:
    def ruinous() -> Case:
        case = guarantee(rng, inflation_wins=True)
        return case | {"inflation": draw.short(math.expm1(rng.uniform(5, 7) * case["growth"]))}

    while not _looks_finite(*(hidden := ruinous()).values()):
        pass
    return [guarantee(rng, inflation_wins=True), ruinous(), hidden]


def _downward_solution(levels: Array, growth: float, v: list[float], *rates: float) -> Array:
    """The solution of the text at rising levels, over its size at the first of them."""
    force = math.log1p(rates[0]) - math.log1p(rates[1])

    def derivatives(f: Any, x: float) -> tuple[float, float]:
        return f[1], 2 * (force * f[0] - growth * x * f[1]) / (v[0] + v[1] * x)

    f: Array = odeint(derivatives, [0, -1], [80, *levels[::-1]], mxstep=10**5)[:0:-1, 0]
    return f / abs(f[0])


def _looks_finite(u: float, growth: float, v: list[float], minimum: float, *rates: float) -> bool:
    """Whether that solution is positive both at u and at the minimum."""
    return bool((_downward_solution(np.array([minimum, u]), growth, v, *rates) > 0).all())


def _quick_capitals(growth: float, v: list[float], minimum: float, *rest: float) -> list[float]:
    """Quick values of the cheapest and the lowest capital, if they are below 30."""
    interest, inflation, cost, probability = rest
    u = np.geomspace(minimum, 30, 2000)
    bills = FEE * u + cost * _downward_solution(u, growth, v, interest, inflation)
    ruin = _downward_solution(u, growth, v, 0, 0)
    return [u[bills.argmin()], np.interp(-math.log(probability), -np.log(ruin), u)]


def _decision(rng: Random, inflation_wins: bool, supervisor_decides: bool) -> Case:
    company = _company(rng, "ab")
    costs, levels = ((2, 5), (1e-4, 3e-4)) if supervisor_decides else ((60, 200), (0.03, 0.05))
    stakes = {"cost": draw.between(rng, *costs), "probability": draw.between(rng, *levels)}
    case = company | _rates(rng, company["growth"], inflation_wins) | stakes
    cheapest, lowest = _quick_capitals(*case.values())
    clear = lowest > 1.1 * cheapest if supervisor_decides else cheapest > 1.1 * lowest
    if clear and max(cheapest, lowest) < 25:
        return case
    return _decision(rng, inflation_wins, supervisor_decides)


def decisions(rng: Random, supervisor_decides: bool) -> list[Case]:
    """Two companies whose answers are too far apart for one constant to fit both."""
    while True:
        cases = [_decision(rng, True, supervisor_decides), _decision(rng, False, False)]
        first, second = (max(_quick_capitals(*case.values())) for case in cases)
        if not math.isclose(first, second, rel_tol=0.06):
            return cases
