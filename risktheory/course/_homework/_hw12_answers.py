"""The answers of Homework 12, right and wrong."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

import risktheory as rt
from risktheory import solvency
from risktheory.course._checking.problem import Refusal

FEE = 0.1  # for each unit of capital raised


def yearly_total(claims: rt.Distribution, claim_rate: float) -> rt.Compound:
    return rt.Compound(rt.Poisson(rate=claim_rate), claims)


def gap(claims: rt.Distribution, claim_rate: float, loading: float, probability: float) -> float:
    """The normal power quantile less the premium."""
    total = yearly_total(claims, claim_rate)
    return rt.aggregate.normal_power(total).ppf(1 - probability) - (1 + loading) * total.mean()


def gap_with_variance(claims: rt.Distribution, size: float, loading: float, level: float) -> float:
    z, second = -ndtri(level), claims.var()
    normal = z * math.sqrt(size * second) - loading * size * claims.mean()
    return max(normal + (z**2 - 1) / 6 * claims.moment(3) / second, 0)


def safe_size(u: float, claims: rt.Distribution, loading: float, probability: float) -> float:
    worst = max(worst_size(u, claims, loading), 1e-6)

    def excess_risk(size: float) -> float:
        total = yearly_total(claims, size)
        return solvency.ruin_probability(total, u, loading=loading, method="normal") - probability

    return brentq(excess_risk, worst, 1e6, rtol=1e-8) if excess_risk(worst) > 0 else 0


def worst_size(u: float, claims: rt.Distribution, loading: float, *_: float) -> float:
    if loading <= 0:
        raise Refusal
    return solvency.worst_claim_rate(claims, u, loading=loading, method="normal")


def first_crossing(*case: Any) -> float:
    """The two crossings have the worst size as their geometric mean."""
    return worst_size(*case) ** 2 / safe_size(*case)


@lru_cache(maxsize=64)
def _diffusion(growth: float, minimum: float, a: float, b: float, c: float) -> rt.Diffusion:
    return rt.Diffusion(growth=growth, variance=lambda x: a + b * x + c * x**2, minimum=minimum)


def ruin(u: float, growth: float, variance: list[float], minimum: float) -> float:
    return _diffusion(growth, minimum, *variance).ruin_probability(u)


def price(
    u: float,
    growth: float,
    variance: list[float],
    minimum: float,
    interest: float,
    inflation: float,
) -> Any:
    model = _diffusion(growth, minimum, *variance)
    return model.insolvency_cost(u, interest=interest, inflation=inflation)


def lowest_capital(growth: float, variance: list[float], minimum: float, *rest: float) -> float:
    return _diffusion(growth, minimum, *variance).required_capital(rest[-1])


def cheapest_capital(growth: float, variance: list[float], minimum: float, *rest: float) -> float:
    return _least_bills(_diffusion(growth, minimum, *variance), *rest[:3])


@lru_cache(maxsize=64)
def _least_bills(model: rt.Diffusion, interest: float, inflation: float, cost: float) -> float:
    u = np.geomspace(model.minimum, 30, 2000)
    premium = model.insolvency_cost(u, interest=interest, inflation=inflation, cost=cost)
    return float(u[(FEE * u + premium).argmin()])


def best_capital(*case: Any, **named: Any) -> float:
    return max(rule(*case, *named.values()) for rule in (cheapest_capital, lowest_capital))
