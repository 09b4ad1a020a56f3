"""The right and wrong answers that prove Homework 12 fair."""

import math
import warnings
from statistics import NormalDist

import numpy as np
from scipy import integrate, linalg, optimize

import risktheory as rt
from exercises.hw12.checks import BEST_CAPITAL, SAFE_SIZE, ULTIMATE_RUIN
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict


def company(growth, variance, minimum):
    v = np.polynomial.Polynomial(variance)
    return rt.Diffusion(growth=growth, variance=v, minimum=minimum)


# Right answers that share no code with the model answers, and are as crude as the text allows.


def capital_by_skewness(claims, size, loading, level):
    if claims.moment(3) == math.inf:
        raise ValueError
    total, z = rt.Compound(rt.Poisson(rate=size), claims), round(-NormalDist().inv_cdf(level), 4)
    quantile = total.mean() + total.std() * (z + total.skewness() * (z * z - 1) / 6)
    return np.clip(quantile - (1 + loading) * total.mean(), 0, None)


def size_on_a_grid(u, claims, loading, level):
    sizes = np.geomspace(10, 1e5, 20_000)
    cushion = (u + loading * sizes * claims.mean()) / np.sqrt(sizes * claims.moment(2))
    fails = cushion < -NormalDist().inv_cdf(level)
    if fails[-1]:
        raise ValueError
    return sizes[fails].max(initial=0)


def ruin_by_trapezoids(u, growth, variance, minimum):
    if variance[2] / growth >= 2:
        return 1
    x = np.geomspace(minimum, 2000, 5000)
    slope = 2 * growth * x / np.polyval(variance[::-1], x)
    density = np.exp(-integrate.cumulative_trapezoid(slope, x, initial=0))
    scale = integrate.cumulative_trapezoid(density, x, initial=0)
    return 1 - np.interp(u, x, scale) / scale[-1]


def price_by_differences(u, growth, variance, minimum, interest, inflation):
    x, h = np.linspace(minimum, 80, 20_000, retstep=True)
    noise, drift = np.polyval(variance[::-1], x[1:]) / (2 * h * h), growth * x[1:] / (2 * h)
    force = math.log1p(interest) - math.log1p(inflation)
    bands = np.roll(noise + drift, 1), -2 * noise - force, np.roll(noise - drift, -1)
    f = linalg.solve_banded((1, 1), bands, np.r_[drift[0] - noise[0], np.zeros(x.size - 2)])
    if f.min() < 0:
        raise ValueError
    return np.interp(u, x[1:], f)


def price_as_the_text_suggests(u, growth, v, minimum, j, k):
    def equation(x, y):
        return y[1], (math.log((1 + j) / (1 + k)) * y[0] - growth * x * y[1]) / np.polyval(half, x)

    half, levels = np.array(v[::-1]) / 2, [*np.linspace(79, u, 200), (u + minimum) / 2, minimum]
    f = integrate.solve_ivp(equation, (80, minimum), [0, -1], t_eval=levels, rtol=1e-8).y[0]
    if f.min() < 0:
        raise ValueError
    return f[-3] / f[-1]


def capital_on_a_grid(growth, variance, minimum, interest, inflation, cost, level):
    model, u = company(growth, variance, minimum), np.geomspace(2, 30, 300)
    price = model.insolvency_cost(u, interest=interest, inflation=inflation, cost=cost)
    bills = u / 10 + price * (1 + 1e-3 * np.sin(range(300)))  # as rough as Problem 4 allows
    return u[np.where(model.ruin_probability(u) <= level, bills, np.inf).argmin()]


# Ways round the routine that a problem is about.


def size_by_library_capital(u, claims, loading, level):
    def missing(size):
        total = rt.Compound(rt.Poisson(rate=size), claims)
        return rt.solvency.required_capital(total, level, loading=loading, method="normal") - u

    return optimize.brentq(missing, u / (loading * claims.mean()) + 1, 1e5)


def ruin_by_inverting_the_capital(u, *rest):
    model = company(*rest)
    return optimize.brentq(lambda level: model.required_capital(level) - u, 1e-4, 1)


def price_by_library_transform(u, growth, variance, minimum, j, k):
    force = math.log((1 + j) / (1 + k))
    return company(growth, variance, minimum).ruin_time_transform(u, force=force)


# Fragile methods.
Z = "stats.norm.isf(probability)"
ROOT = "(half + np.sqrt(half**2 - profit * u)) / profit"
FSOLVE = "optimize.fsolve(lambda r: profit * r**2 - 2 * half * r + u, 30)[0]"
CAPITALS = "np.geomspace(lowest, 30, 1000)"

# Each mistake is made as a student would make it, by an edit to the model answer.
ANSWERS = {
    "one_year_capital": [
        Right(capital_by_skewness),
        Wrong(Edit(" + (z**2 - 1) / 6 * third / second", ""), 0, "no term for skewness"),
        Wrong(
            Edit("    z = ", "    second = claims.var()\n    z = "), 0, "variance for second moment"
        ),
        Wrong(Edit("second, 0)", "second, -np.inf)"), 12, "negative capital"),
        Sloppy(Edit(Z, f"round({Z}, 2)"), "z to two decimals"),
        Sloppy(
            Edit(Z, "stats.norm.ppf(round(1 - probability, 5))"),
            "the level to five decimals",
            caught=False,
        ),
        Sloppy(Edit(Z, f"round({Z}, 3)"), "z to three decimals", caught=False),
    ],
    "safe_size": [
        Right(size_on_a_grid),
        Wrong(Edit("half + np", "half - np"), 0, "the smaller root"),
        Wrong(Edit("root**2", "root"), 0, "root not squared"),
        Wrong(Edit("root**2", "u / profit"), 0, "the worst size"),
        Shortcut(size_by_library_capital, "solvency.required_capital"),
        Sloppy(Edit(Z, f"round({Z}, 3)"), "z to three decimals"),
        Sloppy(Edit("root**2", "np.ceil(root**2)"), "whole sizes only"),
        Sloppy(Edit(ROOT, FSOLVE), "fsolve from 30"),
    ],
    "ultimate_ruin": [
        Right(ruin_by_trapezoids),
        Wrong(Edit("return above", "return below"), 0, "survival for ruin"),
        Wrong(Edit("2 * growth * y", "growth * y"), 0, "factor 2 left out"),
        Shortcut(
            lambda u, *rest: company(*rest).ruin_time_transform(u, force=0),
            "Diffusion.ruin_time_transform",
        ),
        Shortcut(
            lambda u, *rest: company(*rest).insolvency_cost(u, interest=0),
            "Diffusion.insolvency_cost",
        ),
        Shortcut(ruin_by_inverting_the_capital, "Diffusion.required_capital"),
        Sloppy(Edit("u, np.inf", "u, 100"), "an integral up to 100"),
        Sloppy(Edit("u, np.inf", "u, 2000"), "quad up to 2,000"),
        Sloppy(Edit("u, np.inf", "u, 150"), "an integral up to 150", caught=False),
    ],
    "guarantee_price": [
        Right(price_by_differences),
        Right(price_as_the_text_suggests),
        Wrong(
            Edit("np.log((1 + interest) / (1 + inflation))", "interest - inflation"),
            0,
            "rates for forces",
        ),
        Wrong(Edit("2 * (force", "(force"), 0, "factor ½ left out"),
        Shortcut(price_by_library_transform, "Diffusion.ruin_time_transform"),
        Sloppy(Edit('method="DOP853", rtol=1e-6, ', ""), "the default tolerance"),
        Sloppy(Edit("(80, minimum)", "(25, minimum)"), "a start at 25"),
        Sloppy(Edit("(80, minimum)", "(30, minimum)"), "a start at 30", caught=False),
    ],
    "best_capital": [
        Right(capital_on_a_grid),
        Wrong(Edit("(lowest, 30,", "(minimum, 30,"), 9, "supervisor ignored"),
        Wrong(Edit("u[np.argmin(bills)]", "lowest"), 0, "the least capital allowed"),
        Sloppy(Edit(CAPITALS, "np.arange(lowest, 30, 0.2)"), "a grid with the step 0.2"),
        Sloppy(Edit("(lowest, 30,", "(lowest, 22,"), "a search up to 22"),
        Sloppy(Edit("(lowest, 30,", "(lowest, 24,"), "a search up to 24", caught=False),
    ],
}

# These may raise a RuntimeWarning, which in a notebook is no error.
SLIPS = [
    ("one_year_capital", Edit("raise ValueError(", "print("), 12),
    ("safe_size", Edit("loading <= 0", "loading < 0"), 12),
    ("ultimate_ruin", Edit("u <= minimum or ", ""), 15),
    ("guarantee_price", Edit("(path.y[0] < 0).any()", "path.y[0, -1] < 0"), 15),
]


def verify_a_slip_loses_only_the_parts_that_it_affects(seeds):
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        for name, edit, points in SLIPS:
            assert {verdict(f"hw12.{name}", edit, seed).points for seed in seeds} == {points}, edit


def verify_an_infinite_safe_size_is_told_to_raise_an_error(seeds):
    for seed in seeds:
        result = verdict("hw12.safe_size", Edit("raise ValueError(", "return np.inf  # "), seed)
        assert result.points == 12 and not result.mistakes and "Raise" in result.report


def verify_a_root_finder_that_sometimes_lands_on_the_smaller_root_is_told_so(_):
    edit = Edit(ROOT, FSOLVE)
    results = (verdict("hw12.safe_size", edit, f"course {n}") for n in range(20))
    assert any("the smaller root" in result.mistakes for result in results)


def verify_cases_lie_in_the_stated_ranges(seeds):
    ranges = {
        "probability": (1e-4, 0.05),
        "claim_rate": (20, 1e5),
        "loading": (-0.1, 0.3),
        "growth": (0.05, 0.15),
        "minimum": (0.5, 1.5),
        "interest": (0.01, 0.08),
        "inflation": (0, 2),
    }
    for problem in ANSWERS:
        for case in cases_of(f"hw12.{problem}", seeds):
            for name in ranges.keys() & case.keys():
                assert ranges[name][0] <= case[name] <= ranges[name][1]
            if "variance" in case:
                assert all(x == 0 or 0.1 <= x <= 0.3 for x in case["variance"][:2])
                assert case.get("u", 0) <= 10
            if problem == "safe_size" and case["loading"] > 0:
                assert (size := SAFE_SIZE.reference(*case.values())) == 0 or 10 <= size <= 1e5
            if problem == "ultimate_ruin":
                ruin = ULTIMATE_RUIN.reference(*case.values())
                assert ruin >= 0.999 or (
                    ruin >= 0.001 and case["variance"][2] <= case["growth"] / 2
                )
            if problem == "guarantee_price" and case["inflation"] > 0.2:
                force = math.log((1 + case["interest"]) / (1 + case["inflation"]))
                model = company(case["growth"], case["variance"], case["minimum"])
                assert model.ruin_time_transform(case["u"], force=0.85 * force) == math.inf
            if problem == "best_capital":
                assert 2 <= BEST_CAPITAL.reference(*case.values()) <= 30
