"""The right and wrong answers that prove Homework 5 fair."""

import math
from functools import cache, partial

import numpy as np
from scipy import linalg, optimize

import risktheory as rt
from exercises.hw05 import checks
from exercises.hw05.cases import heights_of, remaining_wait
from exercises.hw05.cases import renewal as model
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, model_answer, verdict

# Right answers that share no code with the model answers, and are as crude as the text allows.


def brent_on_logarithms(claims, waits, c):  # without net profit, brentq itself raises ValueError
    def log_product(r):
        return min(math.log(claims.mgf(r)) + math.log(waits.mgf(-c * r)), 1)

    return optimize.brentq(log_product, 0.01, 5, xtol=1e-6)


def by_parts_at_a_barely_accurate_root(u, age, claims, waits, c):
    root = model(claims, waits, c).adjustment_coefficient() * 1.0002
    t = np.arange(0.005, 150, 0.01)
    integral = 0.01 * np.exp(-c * root * t) @ waits.sf(age + t) / waits.sf(age)
    return (1 - c * root * integral) * math.exp(-root * u)


def wiener_hopf(claims, waits, c):
    x = np.arange(-40, 41)
    step = sum(waits.pmf(t) * claims.pmf(x + c * t) for t in waits.values)
    rise = fall = 0.0 * x
    for _ in range(300):
        both = step + np.convolve(rise, fall, mode="same")
        rise, fall = both * (x > 0), both * (x <= 0)
    return list(np.trim_zeros(rise[41:], "b"))


def companion_matrix(u, heights):
    matrix = np.vstack([heights, np.eye(len(heights))[:-1]])
    return np.linalg.matrix_power(matrix, math.floor(u) + 1)[0].sum()


def first_claim_with_rough_probabilities(probability, age, claims, waits, c):
    ordinary, u = model(claims, waits, c), np.arange(101)
    psi = sum(
        waits.pmf(t) * claims.pmf(y) * ordinary.ruin_probability(u + c * (t - age) - y)
        for t in waits.values[waits.values > age]
        for y in claims.values
    ) / waits.sf(age)
    low, high = (np.argmax(psi * error <= probability) for error in (0.99, 1.01))
    assert low == high
    return low


# Ways of handing the work to the library.


def ruin_by_capital(insurer, u):
    """Find ψ(u) as the probability for which u is the required capital."""
    return math.exp(
        optimize.bisect(
            lambda x: u + 1e-6 - insurer.required_capital(math.exp(x)), -99, 0, xtol=1e-6
        )
    )


EXACT_RUIN = {
    "ruin_probability": lambda insurer, u: insurer.ruin_probability(u),
    "required_capital": ruin_by_capital,
    "ruin_time_transform": lambda insurer, u: insurer.ruin_time_transform(u, force=0),
}


def from_exact_ruin(answer, owner="RuinModel"):
    """Give `answer`, as its first argument, each of the library's ways to ψ."""
    return [Shortcut(partial(answer, psi), f"{owner}.{name}") for name, psi in EXACT_RUIN.items()]


def rate_of_decay(psi, *case):
    return math.log(psi(model(*case), 40) / psi(model(*case), 41))


def simulated_decay(*case):
    return math.log(np.divide(*model(*case).simulate_ruin([20, 100], rng=0).value)) / 80


def root_at_the_critical_slope(*case):
    insurer = model(*case)
    slope = 1 / insurer.critical_value()

    def excess(r):
        here, further = insurer.theta([r, r + 1e-7])
        return (further - here) / 1e-7 - slope if further < math.inf else 1

    return optimize.bisect(excess, 0.005, 5, xtol=1e-7)


def in_the_ordinary_model(psi, u, age, *case):
    return psi(model(*case), u)


def heights_by_deconvolution(psi, claims, waits, c):
    deepest = int(claims.values[-1] - c * waits.values[0])
    survival = [1 - psi(model(claims, waits, c), u) for u in range(deepest + 1)]
    return (
        -np.linalg.inv(linalg.toeplitz(np.diff([0, *survival]), [0] * (deepest + 1)))[1:, 0]
        * survival[0]
    )


def walk_with_these_heights(psi, u, heights):
    """Each step is a ladder height, or a gain so large that it ends all danger."""
    sizes = [0, *(1000 + np.arange(1, heights.size + 1))]
    claims = rt.Discrete(values=sizes, probabilities=[1 - heights.sum(), *heights])
    return psi(model(claims, rt.Degenerate(value=1000), 1), u)


def mixture_of_sums(u, heights):
    mass, counts = heights.sum(), np.arange(1, 200)
    height = rt.Discrete(values=np.arange(1, heights.size + 1), probabilities=heights / mass)
    total = rt.DiscountedCompound(height, claim_rate=1, force=0, horizon=1)
    chances = mass**counts / (mass**counts).sum()
    return mass * rt.Mixture([total.given_count(int(n)) for n in counts], chances).sf(u)


def library_capital(probability, age, claims, waits, c):
    return round(model(claims, waits, c, remaining_wait(waits, age)).required_capital(probability))


# Fragile methods.


def by_a_function_that_calls_itself(u, heights):
    @cache
    def psi(capital):
        if capital < 0:
            return 1
        return sum(h * psi(capital - k) for k, h in enumerate(heights, start=1))

    return psi(int(u))


def truncated_series(u, heights, terms=250):
    """Add up the chances that the first, the second, ... ladder height is the fatal one."""
    alive, total = np.ones(1), 0
    for _ in range(terms):
        alive, fatal = np.split(np.convolve(alive, [0, *heights]), [int(u) + 1])
        total += fatal.sum()
    return total


# Each mistake is made as a student would make it, by an edit to the model answer.
DIFFUSION = (
    "return 2 * (premium_rate * waits.mean() - claims.mean()) "
    "/ (claims.var() + waits.var() * (claims.mean() / waits.mean()) ** 2)"
)
BISECTION = "below, above = 0.0, 5.0"
ROOT = "adjustment_coefficient(claims, waits, premium_rate)"
HEIGHTS = "ladder_heights(claims, waits, premium_rate)"
WAIT_OF_ZERO = """    possible = waits.values >= age
    remaining = waits.values[possible] - age
    chances = waits.probabilities[possible] / waits.sf(age - 1)
    psi = [1.0] *"""

ANSWERS = {
    "adjustment_coefficient": [
        Right(brent_on_logarithms),
        Wrong(Edit(BISECTION, "below, above = -1e-9, 1e-9"), 0, "the trivial root"),
        Wrong(
            Edit("* waits.mgf(-premium_rate * r)", "/ (1 + premium_rate * r * waits.mean())"),
            0,
            "Poisson arrivals",
        ),
        Wrong(Edit("return above", DIFFUSION), 0, "diffusion exponent"),
        Wrong(Edit("<= claims.mean()", "< claims.mean()"), 11),
        Shortcut(
            lambda *case: -math.log(model(*case).lundberg_bound(1)), "RuinModel.lundberg_bound"
        ),
        Shortcut(lambda *case: model(*case).lundberg_exponent(), "lundberg_exponent"),
        Shortcut(root_at_the_critical_slope, "critical_value"),
        Shortcut(
            lambda y, *rest: (1 - model(y, *rest).cramer_lundberg_constant()) / y.mean(),
            "cramer_lundberg_constant",
        ),
        Shortcut(partial(rate_of_decay, rt.ruin.cramer_lundberg), "ruin.cramer_lundberg"),
        Shortcut(simulated_decay, "Renewal.simulate_ruin"),
        *from_exact_ruin(rate_of_decay, "Renewal"),
        Sloppy(
            Edit(BISECTION, "return optimize.fsolve(lambda r: product(r[0]) - 1, 0.5)"),
            "fsolve from 0.5",
        ),
        Sloppy(Edit("> 1e-9", "> 2e-5"), "bisection to 0.00002"),
        Sloppy(Edit("0.0, 5.0", "0.0, 3.0"), "a bracket that ends at 3", caught=False),
    ],
    "ruin_after_silence": [
        Right(by_parts_at_a_barely_accurate_root),
        Wrong(Edit("return transform", "return waits.mgf(-premium_rate * root)"), 6, "age ignored"),
        Wrong(Edit(" / waits.sf(age)", ""), 6, "not conditioned"),
        Wrong(Edit("(t - age)", "t"), 6, "whole wait for the remainder"),
        *from_exact_ruin(in_the_ordinary_model),
        Shortcut(partial(in_the_ordinary_model, rt.ruin.cramer_lundberg), "ruin.cramer_lundberg"),
        Shortcut(
            partial(in_the_ordinary_model, rt.Renewal.lundberg_bound), "RuinModel.lundberg_bound"
        ),
        Shortcut(
            lambda u, age, *case: (
                model(*case).cramer_lundberg_constant()
                * math.exp(-u * model(*case).adjustment_coefficient())
            ),
            "Renewal.cramer_lundberg_constant",
        ),
        Sloppy(Edit("np.inf", "age + 30"), "an integral over 30 months"),
        Sloppy(Edit(ROOT, f"round({ROOT}, 3)"), "R to three decimals"),
        Sloppy(
            Edit(
                "quad(discounted_density, age, np.inf)[0]",
                "trapezoid(discounted_density(t := np.linspace(age, 100, 1000)), t)",
            ),
            "a trapezoid rule of 1,000 points",
        ),
    ],
    "ladder_heights": [
        Right(wiener_hopf),
        Wrong(Edit("return heights", "return heights / heights.sum()"), 0, "scaled to mass 1"),
        Wrong(Edit("while alive[:200].sum() > 1e-9", "if True"), 0, "first claim only"),
        Wrong(Edit("[:401]", "[:401]; alive[0] = 0"), 0, "stopped at zero"),
        Wrong(Edit("[::-1]", ""), 0, "reversed order"),
        Wrong(Edit("premium_rate * waits", "max(premium_rate - 1, 1) * waits"), 10),
        *from_exact_ruin(heights_by_deconvolution),
        Sloppy(
            Edit("while alive[:200].sum() > 1e-9", "for _ in range(300)"),
            "300 claims",
            caught=False,
        ),
        Sloppy(Edit("[:401]", "[:151]"), "a surplus above 150 as safe"),
        Sloppy(Edit("return heights", "return heights.round(6)"), "six decimals"),
    ],
    "ruin_from_heights": [
        Right(companion_matrix),
        Wrong(Edit("return ", "return 1 - "), 0, "survival for ruin"),
        Wrong(Edit("int(u) + 1", "int(u)"), 0, "ruin at zero"),
        Wrong(Edit("int(u) + 1", "int(u) + 2"), 0, "one step too many"),
        Wrong(Edit("int(u)", "round(u)"), 11, "capital rounded up"),
        Wrong(Edit("return psi[-1]", "return 1 - (1 - psi[-1])"), 11),
        *from_exact_ruin(walk_with_these_heights),
        Shortcut(mixture_of_sums, "DiscountedCompound.given_count"),
        Sloppy(by_a_function_that_calls_itself, "a function that calls itself"),
        Sloppy(truncated_series, "a series of 250 terms"),
        Sloppy(Edit("int(u) + 1", "min(int(u) + 1, 700)"), "a table of 700 capitals"),
    ],
    "capital_today": [
        Right(first_claim_with_rough_probabilities),
        Wrong(Edit("    possible =", "    age = 0\n    possible ="), 4, "age ignored"),
        Wrong(Edit("[possible] - age", "[possible]"), 4, "whole wait for the remainder"),
        Wrong(Edit(" / waits.sf(age)", ""), 4, "not conditioned"),
        Wrong(Edit("    psi = [1.0] *", WAIT_OF_ZERO), 8, "claim today"),
        Wrong(Edit("np.maximum(after, -1) + 1", "np.maximum(after, 0)"), 0, "one too many"),
        Wrong(Edit("    def ruin(u)", "    ordinary[1] = 1\n\n    def ruin(u)"), 11),
        Wrong(Edit("np.maximum(after, -1) + 1", "after + 1"), 11),
        Wrong(Edit("range(101)", "range(1, 101)"), 11),
        Shortcut(library_capital, "RuinModel.required_capital"),
        Sloppy(Edit(HEIGHTS, f"{HEIGHTS}.round(3)"), "heights to three decimals"),
        Sloppy(Edit("range(150)", "range(75)"), "a table of 75 capitals"),
        Sloppy(Edit("if ruin(u)", "if round(ruin(u), 4)"), "ψ to four decimals"),
    ],
}


def verify_zero_without_net_profit_is_not_taken_for_the_trivial_root(seeds):
    zero = Edit("raise ValueError(", "return 0 * len(")
    for seed in seeds:
        result = verdict("hw05.adjustment_coefficient", zero, seed)
        assert (result.points, result.mistakes) == (11, ())


def verify_the_quick_references_agree_with_the_library(seeds):
    for case in cases_of("hw05.adjustment_coefficient", seeds[:1]):
        if (insurer := model(**case)).loading > 0:
            assert math.isclose(checks.coefficient(**case), insurer.adjustment_coefficient())
    for case in cases_of("hw05.ladder_heights", seeds[:1]):
        np.testing.assert_allclose(heights_of(**case), checks.ladder_heights(**case), atol=1e-9)
    for case in cases_of("hw05.capital_today", seeds[-1:]):
        assert checks.CAPITAL_TODAY.reference(*case.values()) == library_capital(*case.values())


def verify_heights_lie_in_the_stated_ranges(seeds):
    for case in cases_of("hw05.ruin_from_heights", seeds):
        assert 3 <= case["heights"].size <= 8 and 0.4 <= case["heights"].sum() <= 0.9
        assert 0 <= case["u"] <= 1000 and checks.RUIN_FROM_HEIGHTS.reference(**case) >= 1e-40


def verify_portfolios_lie_in_the_stated_ranges(seeds):
    names = [name for name in ANSWERS if name != "ruin_from_heights"]
    for name, case in ((n, case) for n in names for case in cases_of(f"hw05.{n}", seeds)):
        claims, waits, c = case["claims"], case["waits"], case["premium_rate"]
        insurer = model(claims, waits, c)
        if name == "adjustment_coefficient" and insurer.loading <= 0:
            continue
        assert 0.2 <= insurer.loading <= 1
        assert 0.01 <= insurer.adjustment_coefficient() <= 5
        if name == "ruin_after_silence":
            assert 1.5 <= waits.mean() <= 3 and 0 <= case["age"] <= 3 * waits.mean()
            assert 0 <= case["u"] * insurer.adjustment_coefficient() <= 4
        if isinstance(waits, rt.Discrete) and isinstance(c, int):
            assert claims.values[-1] <= 20 and waits.values[-1] <= 12 and 1 <= c <= 3
            assert claims.values[-1] - c * waits.values[0] >= 2
            assert insurer.lundberg_bound(400) < 1e-8
            # Ruin after the n-th claim is rarer than the n-th power of any E[exp(r(Y − cT))].
            r = insurer.adjustment_coefficient() / 2
            assert (claims.mgf(r) * waits.mgf(-c * r)) ** 3000 < 1e-8
        if name == "capital_today":
            assert case["age"] < waits.values[-1] and 1e-4 <= case["probability"] <= 0.5
            assert model_answer("hw05.capital_today")(**case) <= 100
