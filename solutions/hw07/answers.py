"""The right and wrong answers that prove Homework 7 fair."""

import math
from functools import partial

import numpy as np
from scipy import linalg, optimize, stats

import risktheory as rt
from exercises.hw07 import checks
from exercises.hw07.cases import gamma_model, model, spread
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of

# Right answers that share no code with the model answers, and are as crude as the text allows.


def bisection_without_logarithms(claims, weather, c, period):
    def excess(r):  # without net profit, bisect itself raises ValueError
        s = period * (claims.mgf(r) - 1)
        return min(weather.mgf(min(s, 1e3)) * math.exp(-c * r * period), 2) - 1

    return optimize.bisect(excess, 0.004, 2, xtol=5e-7)


def bounds_by_iteration(u, shape, rate, c, period):
    premium, n = int(c * period), np.arange(1, 450)
    chances = np.cumprod(
        [(1 + period / rate) ** -shape, *((shape + n - 1) / n / (1 + rate / period))]
    )
    at_once = chances[::-1].cumsum()[::-1][premium + 1 : premium + 401]
    psi, last = at_once, 0
    while psi[u] - last > 1e-7 * last:
        last, psi = psi[u], at_once + np.convolve(psi, chances)[premium : premium + 400]
    return psi[u], 1 if u < premium else psi[u - premium]


def closed_form_at_barely_accurate_root(u, elapsed, count, claims, shape, rate, c, period):
    root = gamma_model(claims, shape, rate, c, period).adjustment_coefficient() * 1.0002
    base = 1 - (claims.mgf(root) - 1) * (period - elapsed) / (rate + elapsed)
    return math.exp(-root * (u - c * elapsed)) / base ** (shape + count)


def sum_of_the_two_examples(claims, weather, c, period):
    profit, total = c - weather.mean() * claims.mean(), 0
    if claims.shape <= weather.shape:
        total += weather.mean() * claims.scale**claims.shape / (claims.shape - 1) / profit
    if weather.shape <= claims.shape:
        size = weather.scale * claims.mean()
        total += (size * period) ** weather.shape / (c * (weather.shape - 1) - size) / period
    return total


def regions_by_the_sign_of_theta(u, target, claims, shape, rate, c):
    needed = 1.0002 * math.log(target) / (c - u)  # the smallest R that will do, barely accurate
    m, s = np.arange(1.0, 13), claims.mgf(needed) - 1
    accepted = m[1 - s / (m * rate) >= np.exp(-c * needed / (m * shape))]
    return accepted.min()  # which raises ValueError if there is none


# Ways of handing the work to the library.


def period_model(claims, count, c, period):
    total = rt.Compound(count, claims)
    return rt.Renewal(total, waits=rt.Degenerate(value=period), premium_rate=c)


def root_of_the_period_model(claims, weather, c, period):
    """This serves for a gamma intensity."""
    count = rt.MixedPoisson(rt.Gamma(shape=weather.shape, rate=weather.rate / period))
    return period_model(claims, count, c, period).adjustment_coefficient()


def ruin_in_the_period_model(u, shape, rate, c, period):
    count = rt.NegativeBinomial(shape=shape, p=rate / (rate + period))
    return period_model(rt.Degenerate(value=1), count, c, period).ruin_probability(
        [u, u - c * period]
    )


def factor_as_a_ratio(simulate):
    """Far out, the news multiplies the probability of ruin by k(R)."""

    def answer(u, elapsed, count, claims, shape, rate, c, period):
        fresh = gamma_model(claims, shape, rate, c, period)
        now = rt.Ammeter(
            claims,
            intensity=fresh.intensity,
            premium_rate=c,
            period=period,
            first_intensity=rt.Gamma(shape=shape + count, rate=rate + elapsed),
            first_period=period - elapsed,
        )
        factor = simulate(now, u).value / simulate(fresh, u).value
        return factor * math.exp(fresh.adjustment_coefficient() * (c * period - u))

    return answer


# Fragile methods.


def rough_bounds(u, shape, rate, c, period, *, size=400, periods=None):
    """Keep `size` balances, and solve exactly or look only some `periods` ahead."""
    premium, k = round(c * period), np.arange(size)
    count = stats.nbinom(shape, rate / (rate + period))
    moves = linalg.toeplitz(count.pmf(premium + k), count.pmf(premium - k))
    psi = at_once = count.sf(premium + k)
    if periods is None:
        psi = np.linalg.solve(np.eye(size) - moves, at_once)
    else:
        for _ in range(periods - 1):
            psi = moves @ psi + at_once
    return psi[u], 1 if u < premium else psi[u - premium]


# Each mistake is made as a student would make it, by an edit to the model answer.
OF_WEATHER = "np.log(intensity.mgf(period * growth)) / period"
FACTOR = "present.mgf((claims.mgf(root) - 1) * left)"
TAIL = "law.scale**delta if law.shape == delta else 0"
BOUND = "np.exp(root * (premium_rate - u))"
COUNT = "stats.nbinom(shape, rate / (rate + period))"

ANSWERS = {
    "adjustment_coefficient": [
        Right(bisection_without_logarithms),
        Wrong(Edit("return above", "return optimize.fsolve(theta, 1e-4)"), 0, "the trivial root"),
        Wrong(Edit(OF_WEATHER, "intensity.mean() * growth"), 0, "mean intensity"),
        Wrong(Edit(OF_WEATHER, "np.log(intensity.mgf(growth))"), 11, "period ignored"),
        Wrong(Edit(") / period", ")"), 11, "logarithm not divided by Δ"),
        Wrong(Edit("period * growth", "growth"), 11, "Δ left out of M_L"),
        Wrong(Edit("profit <= 0", "profit < 0"), 15),
        Shortcut(root_of_the_period_model, "Renewal"),
        Sloppy(Edit("return above", "return optimize.fsolve(theta, 0.1)"), "fsolve from 0.1"),
        Sloppy(Edit("1e-8 * above", "5e-6"), "bisection to 0.000005", caught=False),
        Sloppy(Edit("= 0.0, 2", "= 0.01, 2"), "a bracket that starts at 0.01", caught=False),
    ],
    "year_end_bounds": [
        Right(bounds_by_iteration),
        Wrong(Edit("(u, u - premium)", "(u - 1, u - 1 - premium)"), 0, "a zero balance as ruin"),
        Wrong(Edit(COUNT, "stats.poisson(period * shape / rate)"), 0, "Poisson counts"),
        Wrong(Edit("rate / (rate + period)", "period / (rate + period)"), 0, "p and 1 − p swapped"),
        Wrong(Edit("(u, u - premium)", "(u - premium, u)"), 0, "bounds swapped"),
        Wrong(Edit(" if k >= 0 else 1.0", ""), 15),
        Wrong(Edit("(rate + period)", "(rate + 1)"), 14),
        Shortcut(ruin_in_the_period_model, "Renewal"),
        Sloppy(partial(rough_bounds, size=150), "150 balances", caught=False),
        Sloppy(partial(rough_bounds, periods=100), "100 iterations", caught=False),
        Sloppy(Edit("psi[k] if", "round(psi[k], 5) if"), "five decimals"),
    ],
    "updated_bound": [
        Right(closed_form_at_barely_accurate_root),
        Wrong(Edit("premium_rate * period - u", "-u"), 0, "a period's premium left out"),
        Wrong(Edit("shape + count, rate=rate + elapsed", "shape, rate=rate"), 4, "count ignored"),
        Wrong(Edit("period - elapsed", "elapsed"), 4, "elapsed for remaining"),
        Wrong(Edit("period - elapsed", "period * (1 - elapsed)"), 10),
        Shortcut(
            factor_as_a_ratio(lambda insurer, u: insurer.simulate_ruin(u, rng=0)),
            "Ammeter.simulate_ruin",
        ),
        Shortcut(
            factor_as_a_ratio(lambda insurer, _: insurer.simulate_cramer_lundberg_constant(rng=0)),
            "Ammeter.simulate_cramer_lundberg_constant",
        ),
        Sloppy(
            Edit("    present =", "    root = round(root, 4)\n    present ="), "R to four decimals"
        ),
        Sloppy(
            Edit(FACTOR, "np.exp((claims.mgf(root) - 1) * left * present.rvs(100_000, 0)).mean()"),
            "k(R) from 100,000 draws",
        ),
        Sloppy(
            Edit(
                FACTOR,
                "np.exp((claims.mgf(root) - 1) * left * (x := np.arange(50))) @ present.pdf(x)",
            ),
            "a sum over intensities below 50",
        ),
    ],
    "power_law": [
        Right(sum_of_the_two_examples),
        Wrong(Edit(" if law.shape == delta else 0", ""), 5, "both tails always count"),
        Wrong(Edit("    delta = ", "    period = 1\n    delta = "), 5, "period ignored"),
        Wrong(Edit(" * (delta - 1)", ""), 0, "δ − 1 left out"),
        Sloppy(Edit(TAIL, "1e9**delta * law.sf(1e9)"), "the tails at 1e9"),
        Sloppy(Edit(TAIL, "1e10**delta * law.sf(1e10)"), "the tails at 1e10"),
        Sloppy(Edit(TAIL, "1e4**delta * (1 - law.cdf(1e4))"), "1 − cdf at 10,000"),
    ],
    "regions_needed": [
        Right(regions_by_the_sign_of_theta),
        Wrong(Edit("return regions", "return regions - 1"), 0, "one region too few"),
        Wrong(Edit("premium_rate - u", "-u"), 0, "a year's premium left out"),
        Wrong(Edit("range(1, 13)", "range(1, 12)"), 10),
        Wrong(Edit("range(1, 13)", "range(1, 14)"), 10),
        Sloppy(Edit("np.exp(root", "np.exp(round(root, 3)"), "R to three decimals", caught=False),
        Sloppy(Edit(BOUND, f"round({BOUND}, 4)"), "the bound to four decimals"),
        Sloppy(
            Edit("np.exp(root", "np.exp(np.ceil(500 * root) / 500"), "R on a grid of step 0.002"
        ),
    ],
}


def verify_year_end_bounds_agree_with_the_wiener_hopf_factorisation(seeds):
    for case in cases_of("hw07.year_end_bounds", seeds[:1])[1:4]:
        u, *parameters = case.values()
        factorised = gamma_model(rt.Degenerate(value=1), *parameters).ruin_bounds(u)
        expected = checks.YEAR_END_BOUNDS.reference(**case)
        np.testing.assert_allclose(expected, factorised, rtol=1e-3)


def verify_cases_lie_in_the_stated_ranges(seeds):
    for name in ANSWERS:
        assert all(0.25 <= case.get("period", 1) <= 4 for case in cases_of(f"hw07.{name}", seeds))
    for case in cases_of("hw07.adjustment_coefficient", seeds):
        assert model(**case).loading <= 0 or 0.005 <= model(**case).adjustment_coefficient() <= 2
    for case in cases_of("hw07.year_end_bounds", seeds):
        u, *parameters = case.values()
        assert isinstance(u, int) and 0 <= u <= 60
        assert case["premium_rate"] * case["period"] in range(3, 21)
        assert gamma_model(rt.Degenerate(value=1), *parameters).adjustment_coefficient() >= 0.05
    for case in cases_of("hw07.updated_bound", seeds):
        u, elapsed, _, *parameters = case.values()
        assert 0 <= elapsed < case["period"]
        assert u * gamma_model(*parameters).adjustment_coefficient() <= 12
        assert checks.UPDATED_BOUND.reference(**case) < 1
    for case in cases_of("hw07.power_law", seeds):
        low, high = sorted([case["claims"].shape, case["intensity"].shape])
        assert 1.5 <= low <= high <= 5 and (low == high or high - low >= 0.5)
        assert model(**case).loading > 0
    for case in cases_of("hw07.regions_needed", seeds):
        u, target, *parameters = case.values()
        assert u > case["premium_rate"]
        for regions in range(1, 13):
            assert abs(spread(regions, *parameters).lundberg_bound(u) / target - 1) > 0.01
