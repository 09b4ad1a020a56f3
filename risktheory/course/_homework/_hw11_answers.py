"""Homework 11: its answers, right and wrong, all taken from the library."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

import risktheory as rt
from risktheory._arguments import Array
from risktheory.course._checking.problem import Case, Refusal


def present_value(
    claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> rt.DiscountedCompound:
    if math.isinf(horizon) and force <= 0:
        raise Refusal
    return rt.DiscountedCompound(claims, claim_rate=claim_rate, force=force, horizon=horizon)


def paid(times: Array, amounts: Array, force: float) -> float:
    return float(amounts @ np.exp(-force * times))


def of_value(quantity: Callable[[rt.DiscountedCompound], Any]) -> Callable[..., Any]:
    """Give a function of the law of Z the signature of Problem 1."""
    return lambda *args, **kwargs: quantity(present_value(*args, **kwargs))


def moments(value: rt.DiscountedCompound) -> list[float]:
    return [value.mean(), value.std(), value.skewness()]


def moments_at_single_force(value: rt.DiscountedCompound) -> list[float]:
    mean, (first, second, third) = value.mean(), map(value.claims.moment, (1, 2, 3))
    variance = mean * second / first
    return [mean, math.sqrt(variance), mean * third / first / variance**1.5]


def moments_from_variance(value: rt.DiscountedCompound) -> list[float]:
    spread = value.std() * value.claims.std() / math.sqrt(value.claims.moment(2))
    return [value.mean(), spread, value.cumulant(3) / spread**3]


def final_cost(
    times: Array,
    amounts: Array,
    now: float,
    claims: rt.Distribution,
    claim_rate: float,
    force: float,
    horizon: float,
    *,
    slip: str = "",
) -> list[float]:
    rest = present_value(claims, claim_rate, force, horizon - now)
    known = paid(times, amounts, 0 if slip == "past" else force)
    to_start = 1 if slip == "future" else math.exp(-force * now)
    if slip == "evens out":
        return [present_value(claims, claim_rate, force, horizon).mean(), to_start * rest.std()]
    return [known + to_start * rest.mean(), to_start * rest.std()]


def premium(
    aversion: float, claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> float:
    return rt.premiums.exponential(
        present_value(claims, claim_rate, force, horizon), aversion=aversion
    )


def _average_discount(claims: rt.Distribution, rate: float, force: float, horizon: float) -> float:
    return present_value(claims, rate, force, horizon).mean() / (rate * horizon * claims.mean())


def discounted_premium(
    aversion: float, claims: rt.Distribution, rate: float, force: float, horizon: float
) -> float:
    factor = _average_discount(claims, rate, force, horizon)
    return factor * premium(aversion, claims, rate, 0, horizon)


def shortfall(
    fund: float, claims: rt.Distribution, claim_rate: float, force: float, horizon: float
) -> float:
    return present_value(claims, claim_rate, force, horizon).sf(fund)


# Hints and slack ask the same questions again, and each needs an FFT.
remembered_shortfall = lru_cache(maxsize=256)(shortfall)
_remembered_value = lru_cache(maxsize=8)(present_value)


def with_one_factor(
    fund: float, claims: rt.Distribution, rate: float, force: float, horizon: float
) -> float:
    factor = _average_discount(claims, rate, force, horizon)
    return remembered_shortfall(fund / factor, claims, rate, 0, horizon)


@lru_cache(maxsize=256)
def _quantile(value: rt.DiscountedCompound, risk: float) -> float:
    return value.ppf(1 - risk)


def top_up(
    fund: float,
    times: Array,
    amounts: Array,
    now: float,
    risk: float,
    claims: rt.Distribution,
    claim_rate: float,
    force: float,
    horizon: float,
    *,
    slip: str = "",
) -> float:
    balance = math.exp(force * now) * (fund - paid(times, amounts, force))
    rest = _remembered_value(claims, claim_rate, force, horizon - now)
    if not slip:
        return rest.ppf(1 - risk) - balance
    if slip == "normal":
        return rt.aggregate.normal(rest).ppf(1 - risk) - balance
    required = _quantile(rest, risk)
    return {
        "no interest": required - (fund - amounts.sum()),
        "time 0": (required - balance) * math.exp(-force * now),
        "sign": balance - required,
    }[slip]


def top_up_slack(case: Case) -> float:
    years = case["horizon"] - case["now"]
    rest = _remembered_value(case["claims"], case["claim_rate"], case["force"], years)
    return 0.01 * _quantile(rest, case["risk"]) + 0.02


def with_slip(answer: Callable[..., Any], slip: str) -> Callable[..., Any]:
    return lambda *case: answer(*case, slip=slip)
