"""The checks of Homework 7: the Ammeter model."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal

from . import cases
from .cases import MOST_REGIONS, gamma_model, model, spread

# 1. The adjustment coefficient


def root_or_zero(right: rt.Ammeter, wrong: rt.Ammeter) -> float:
    """Where the right θ has a positive root and a wrong one has none, a search ends at 0."""
    return 0 if wrong.loading <= 0 < right.loading else wrong.adjustment_coefficient()


def logarithm_not_divided(y: rt.Distribution, law: rt.Distribution, c: float, t: float) -> float:
    return root_or_zero(model(y, law, c, t), model(y, law, c / t, t))


def argument_not_multiplied(y: rt.Distribution, law: rt.Distribution, c: float, t: float) -> float:
    return root_or_zero(model(y, law, c, t), model(y, law, c * t, 1))


COEFFICIENT_MISTAKES = (
    Mistake(
        "logarithm not divided by Δ",
        logarithm_not_divided,
        "Your θ sets a period's claims against a year's premium. Divide the logarithm by Δ.",
    ),
    Mistake(
        "Δ left out of M_L",
        argument_not_multiplied,
        "A period brings ΔL claims on average, so the argument of M_L needs the factor Δ.",
    ),
    Mistake(
        "the trivial root",
        lambda *case: 0 * model(*case).adjustment_coefficient(),  # only where there is a root
        "θ(0) = 0 in every model, and you found that root. Keep the search away from 0.",
        occasional=True,
    ),
    Mistake(
        "mean intensity",
        lambda claims, intensity, premium_rate, _: rt.CramerLundberg(
            claims, claim_rate=intensity.mean(), premium_rate=premium_rate
        ).adjustment_coefficient(),
        "This is the classical R for the mean intensity. The weather lowers it: use the whole "
        "law of L, through intensity.mgf.",
    ),
    Mistake(
        "period ignored",
        lambda y, weather, c, _: model(y, weather, c, 1).adjustment_coefficient(),
        "This is R for Δ = 1. The longer an intensity lasts, the smaller R is.",
    ),
)

ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=lambda *case: model(*case).adjustment_coefficient(),
    rounds=130,
    tolerance=2e-4,
    forbidden=["Ammeter", "Renewal"],
    parts=(
        Part(
            "a new gamma intensity every year",
            6,
            lambda rng: [cases.insurer(rng, law, cases.gamma_weather, 1.0) for law in cases.LAWS],
            "Plot θ(r). It is negative between 0 and R, and inf soon after. If claims.mgf(r) is "
            "inf, return inf without calling intensity.mgf. Bisection needs only the sign.",
        ),
        Part(
            "any period and intensity",
            9,
            cases.any_period,
            "Δ appears twice: it multiplies the argument of M_L, and divides the logarithm. With "
            "a constant intensity the two must cancel.",
        ),
        Part(
            "with and without net profit",
            5,
            cases.around_break_even,
            "Raise ValueError if c ≤ E[L]μ. Only the mean intensity counts: single years may run "
            "at a loss.",
        ),
    ),
    mistakes=COEFFICIENT_MISTAKES,
)

# 2. What the year-end balances tell


def negative_binomial(shape: float, rate: float, period: float) -> rt.Distribution:
    return rt.NegativeBinomial(shape=shape, p=rate / (rate + period))


def year_end_bounds(
    u: int,
    shape: float,
    rate: float,
    premium_rate: float,
    period: float,
    count: Callable[[float, float, float], rt.Distribution] = negative_binomial,
) -> list[float]:
    """Lemma 7.1 for unit claims. On these integers it is exact, and quicker than `ruin_bounds`."""
    insurer = gamma_model(rt.Degenerate(value=1), shape, rate, premium_rate, period)
    premium, balances = round(insurer.premium_rate * period), np.arange(400)
    total = count(shape, rate, period)
    moves = linalg.toeplitz(total.pmf(premium + balances), total.pmf(premium - balances))
    psi = np.linalg.solve(np.eye(balances.size) - moves, total.sf(premium + balances))
    return [psi[k] if k >= 0 else 1.0 for k in (u, u - premium)]


YEAR_END_BOUNDS = Problem(
    name="year_end_bounds",
    reference=year_end_bounds,
    rounds=55,
    returns_array=True,
    tolerance=1e-3,
    forbidden=["Ammeter", "Renewal"],
    parts=(
        Part(
            "yearly periods",
            9,
            lambda rng: [cases.unit_claims(rng, 1.0, low, low + 1) for low in (1.2, 2)],
            "Write the equations as ψ = Pψ + b. P[k, j] is the chance of k + cΔ − j claims, and "
            "b[k] that of more than k + cΔ. If you iterate instead, go on until nothing changes.",
        ),
        Part(
            "other periods",
            6,
            lambda rng: [cases.unit_claims(rng, period, 1.2, 3) for period in (0.5, 2.0)],
            "A period brings the premium cΔ, and Δγ/α claims on average. Check the mean of your N.",
        ),
        Part(
            "at most one period's premium",
            5,
            lambda rng: [cases.unit_claims(rng, 1.0, share, share) for share in (0, 0.6, 1)],
            "If u − cΔ is negative, the upper bound is 1; a negative index would count from the "
            "end of your array. If it is 0, the upper bound is below 1.",
        ),
    ),
    mistakes=(
        Mistake(
            "a zero balance as ruin",
            lambda u, *rest: year_end_bounds(u - 1, *rest),
            "These are the bounds for u − 1. A balance of exactly 0 is not ruin.",
        ),
        Mistake(
            "Poisson counts",
            partial(
                year_end_bounds, count=lambda shape, rate, t: rt.Poisson(rate=shape / rate * t)
            ),
            "You take N to be Poisson. With a gamma intensity it is negative binomial, and more "
            "variable.",
        ),
        Mistake(
            "p and 1 − p swapped",
            partial(
                year_end_bounds, count=lambda shape, rate, t: negative_binomial(shape, t, rate)
            ),
            "Your N has the wrong mean. In scipy's nbinom and in rt.NegativeBinomial, p is "
            "α/(α + Δ), so that P(N = 0) is p to the power γ.",
        ),
        Mistake(
            "bounds swapped",
            lambda *args: year_end_bounds(*args)[::-1],
            "Return the lower bound first. It is the one with the larger capital.",
        ),
    ),
)

# 3. News from the current period


def updated_bound(
    u: float,
    elapsed: float,
    count: int,
    claims: rt.Distribution,
    shape: float,
    rate: float,
    premium_rate: float,
    period: float,
    *,
    learns: bool = True,
    swaps_times: bool = False,
) -> float:
    prior = rt.Gamma(shape=shape, rate=rate)
    return rt.Ammeter(
        claims,
        intensity=prior,
        premium_rate=premium_rate,
        period=period,
        first_intensity=rt.Gamma(shape=shape + count, rate=rate + elapsed) if learns else prior,
        first_period=elapsed if swaps_times and elapsed else period - elapsed,
    ).lundberg_bound(u)


UPDATED_BOUND = Problem(
    name="updated_bound",
    reference=updated_bound,
    rounds=130,
    tolerance=5e-3,
    forbidden=[
        "RuinModel.lundberg_bound",
        "Ammeter.simulate_ruin",
        "Ammeter.simulate_cramer_lundberg_constant",
    ],
    parts=(
        Part(
            "the start of a period",
            4,
            lambda rng: [cases.news(rng, period, 0, 0) for period in (1.0, 2.0)],
            "With nothing elapsed, k(R) must come to 1, since θ(R) = 0.",
        ),
        Part(
            "part of a year gone",
            6,
            lambda rng: [cases.news(rng, 1.0, *each) for each in cases.SPRINGS],
            "The count is added to the shape, and the elapsed time to the rate. Then k(R) is that "
            "law's mgf at (M_Y(R) − 1)V₀, times exp(−cRV₀).",
        ),
        Part(
            "part of any period gone",
            5,
            lambda rng: [
                cases.news(rng, period, *each)
                for period, each in zip((0.5, 2.0, 3.0), cases.SPRINGS, strict=True)
            ],
            "`elapsed` is in years, not a share of the period, and V₀ is Δ − elapsed.",
        ),
    ),
    mistakes=(
        Mistake(
            "a period's premium left out",
            lambda u, *rest: updated_bound(u + rest[-2] * rest[-1], *rest),
            "The factor exp(cRΔ) is missing. It allows for ruin between the ends of periods.",
        ),
        Mistake(
            "count ignored",
            partial(updated_bound, learns=False),
            "You give λ₀ the law of a fresh period. The claims so far are evidence about it.",
        ),
        Mistake(
            "elapsed for remaining",
            partial(updated_bound, swaps_times=True),
            "V₀ is the time that is left of the period, not the time that has passed.",
        ),
    ),
)

# 4. Two heavy tails


def power_law(claims: rt.Pareto, intensity: rt.Pareto, premium_rate: float, period: float) -> float:
    far = 1e30  # where the lighter tail has dropped out
    ruin = rt.ruin.subexponential(model(claims, intensity, premium_rate, period), far)
    return ruin * far ** (min(claims.shape, intensity.shape) - 1)


def with_both_tails(
    claims: rt.Pareto, intensity: rt.Pareto, premium_rate: float, period: float
) -> float:
    delta, mean = min(claims.shape, intensity.shape), claims.mean()
    tail = claims.scale**delta * intensity.mean() * period
    tail += (intensity.scale * mean * period) ** delta
    return tail / ((premium_rate - intensity.mean() * mean) * period * (delta - 1))


POWER_LAW = Problem(
    name="power_law",
    reference=power_law,
    tolerance=1e-3,
    forbidden=["ruin.subexponential"],
    parts=(
        Part(
            "the claims are heavier",
            5,
            lambda rng: cases.pareto_pairs(rng, 0, 0.6),
            "With S = 1, φ is the limit of x^δ times the tail of a claim, and ω = 0. Δ cancels.",
        ),
        Part(
            "the intensity is heavier",
            5,
            lambda rng: cases.pareto_pairs(rng, 0.6, 0),
            "Now φ = 0, and the claims enter only through μ. Compare with Example 7.17.",
        ),
        Part(
            "equal shapes",
            5,
            lambda rng: cases.pareto_pairs(rng, 0, 0),
            "Neither tail is negligible beside the other, so both terms of the numerator stay.",
        ),
    ),
    mistakes=(
        Mistake(
            "both tails always count",
            with_both_tails,
            "You keep both terms. For the larger shape, x^δ times the tail tends to 0.",
        ),
        Mistake(
            "period ignored",
            lambda y, weather, c, _: power_law(y, weather, c, 1),
            "This is the limit for Δ = 1. An extreme intensity does more harm the longer it "
            "lasts, so Δ does not cancel from its term.",
        ),
        Mistake(
            "δ − 1 left out",
            lambda y, weather, *rest: (
                power_law(y, weather, *rest) * (min(y.shape, weather.shape) - 1)
            ),
            "Integrating the tail x^(−δ) brings a factor 1/(δ − 1), which you leave out.",
        ),
    ),
)

# 5. How many regions?


def regions_needed(u: float, target: float, *business: Any) -> int:
    for regions in range(1, MOST_REGIONS + 1):
        if spread(regions, *business).lundberg_bound(u) <= target:
            return regions
    raise Refusal


REGIONS_NEEDED = Problem(
    name="regions_needed",
    reference=regions_needed,
    rounds=40,
    tolerance=0,
    forbidden=["RuinModel.lundberg_bound"],
    parts=(
        Part(
            "spreading is enough",
            10,
            lambda rng: [cases.decision(rng, int(rng.uniform(m, m + 3))) for m in (2, 5, 8)],
            "The mean of m independent gamma variables is gamma again. It has the same mean as "
            "one of them, and 1/m of the variance.",
        ),
        Part(
            "one region, all twelve, or more",
            5,
            lambda rng: [cases.decision(rng, m) for m in (MOST_REGIONS, 1, MOST_REGIONS + 1)],
            "Try every m from 1 to 12, both included, and raise ValueError only after that.",
        ),
    ),
    mistakes=(
        Mistake(
            "one region too few",
            lambda *args: regions_needed(*args) - 1,
            "This is the last m that fails, or an index that counts from 0. Return the first m "
            "that meets the target.",
        ),
        Mistake(
            "a year's premium left out",
            lambda u, *rest: regions_needed(u + rest[-1], *rest),
            "You compare exp(−Ru) with the target. That bounds only ruin at a year's end: the "
            "supervisor's bound has the factor exp(cRΔ) too.",
        ),
    ),
)
