"""Homework 1 is fair: right answers always get full marks, and wrong ones never do."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import risktheory as rt
from risktheory.course._homework import find_problem
from tests.course import fairness
from tests.course.fairness import SEEDS
from tests.course.notebooks import function, verdict

# Right answers that share no code with the model answers.


def moments_by_quadrature(count, claims, start, limit):
    m1, m2, m3 = (
        integrate.quad(lambda x, n=n: n * x ** (n - 1) * claims.sf(start + x), 0, limit)[0]
        for n in (1, 2, 3)
    )
    n1, n2, n3 = (count.moment(n) for n in (1, 2, 3))
    pairs, triples = n2 - n1, n3 - 3 * n2 + 2 * n1
    s1, s2, s3 = n1 * m1, n1 * m2 + pairs * m1**2, n1 * m3 + 3 * pairs * m1 * m2 + triples * m1**3
    std = math.sqrt(s2 - s1**2)
    return s1, std, (s3 - 3 * s1 * s2 + 2 * s1**3) / std**3


def quantiles_in_standard_units(total, level):
    skew, z = total.skewness(), special.ndtri(level)
    if skew < 0 or math.isinf(skew):
        raise ValueError
    standard = [z, stats.pearson3.ppf(level, skew), z + skew * (z * z - 1) / 6]
    return total.mean() + total.std() * np.array(standard)


def rounding_by_a_loop(claims, start, limit, h):
    f, left = [], 1
    while len(f) * h < limit:
        f.append(left - claims.sf(start + len(f) * h + h / 2))
        left -= f[-1]
    return np.float32([*f, left])


def pgf(count, z):
    if isinstance(count, rt.Poisson):
        return np.exp(count.rate * (z - 1))
    if isinstance(count, rt.Binomial):
        return (1 - count.p + count.p * z) ** count.n
    return (count.p / (1 - (1 - count.p) * z)) ** count.shape


def padded_fft(count, f, size):
    return np.fft.irfft(pgf(count, np.fft.rfft(f, 8192)))[:size]


def damped_fft(count, f, size):
    points = 2 * max(size, len(f))
    damping = np.exp(-20 * np.arange(points) / points)
    return (np.fft.ifft(pgf(count, np.fft.fft(f * damping[: len(f)], points))) / damping).real[
        :size
    ]


def retention_by_the_library_with_a_rough_price(count, claims, funds, loading):
    for cap in np.linspace(6, 1, 6):
        treaty = rt.ExcessOfLoss(retention=cap)
        excess = treaty.ceded(claims)
        mean = excess.mean()
        std = math.sqrt(count.mean() * excess.var() + count.var() * mean**2)
        price = 1.001 * (count.mean() * mean + loading * std)
        kept = treaty.retained(rt.Compound(count, claims)).lattice(step=0.25, size=400)
        if (risk := kept.sf(funds - price)) < 0.005:
            return cap, risk
    raise ValueError


RIGHT = [
    ("layer_moments", moments_by_quadrature),
    ("approximate_quantiles", quantiles_in_standard_units),
    ("rounded_layer", rounding_by_a_loop),
    ("total_probabilities", padded_fft),
    ("total_probabilities", damped_fft),
    ("largest_retention", retention_by_the_library_with_a_rough_price),
]

# Each mistake as a student would make it: an edit to the model answer, and the points left.
CUMULANTS = "(count.cumulant(n) for n in (1, 2, 3))"
START = "    scaled = np.zeros(size)\n"
PLAIN_FFT = """    z = np.fft.fft(f, size)
    pgf = np.exp(b * (z - 1)) if abs(a) < 1e-9 else ((1 - a * z) / (1 - a)) ** (-(a + b) / a)
    return np.fft.ifft(pgf).real
"""
FFT_OF_4096 = PLAIN_FFT.replace("f, size", "f, 4096").replace(".real", ".real[:size]")
FROM_NO_CLAIM = "    log_factor = -b if abs(a) < 1e-9 else (a + b) / a * np.log(1 - a)\n" + START
MISTAKES = {
    "layer_moments": {
        "Poisson for every count": (CUMULANTS, "3 * [count.mean()]", 5),
        "variance for standard deviation": ("np.sqrt(variance)", "variance", 0),
        "number of claims taken as certain": (CUMULANTS, "count.mean(), 0, 0", 0),
        "limit taken as the top of the layer": ("=limit)", "=limit - retention)", 4),
    },
    "approximate_quantiles": {
        "rate for scale": ("scale=1 / rate", "scale=rate", 0),
        "shift left out": ("shift + stats", "stats", 0),
        "lower tail": ("    z = ", "    level = 1 - level\n    z = ", 0),
    },
    "rounded_layer": {
        "rounded down": ("+ 0.5", "+ 1", 0),
        "rounded up": (" + 0.5", "", 0),
        "small claims left out": ("prepend=0", "prepend=claims.cdf(retention)", 6),
        "large claims left out": ("append=1", "append=claims.cdf(retention + limit)", 0),
    },
    "total_probabilities": {
        "started from P(N = 0)": (START, FROM_NO_CLAIM, 0),
        "underflow": ("scaled[0] = 1", "scaled[0], log_factor = count.pgf(f[0]), 0", 13),
        "divisor left out": (" / divisor", "", 5),
        "wrapped round": (START, PLAIN_FFT, 0),
    },
    "largest_retention": {
        "no loading in the price": (" + loading * std", "", 0),
        "one lattice point too few": ("0.25) + 1", "0.25)", 0),
        "Poisson for every count": (
            "    for retention",
            "    count = rt.Poisson(rate=count.mean())\n    for retention",
            8,
        ),
    },
}

test_right_answers_get_full_marks = fairness.right_answers("hw01", RIGHT)
test_each_mistake_loses_points_and_gets_its_hint = fairness.mistakes("hw01", MISTAKES)


@pytest.mark.parametrize(
    ("name", "edit", "points"),
    [
        ("approximate_quantiles", ("0 < skewness < np.inf", "0 < skewness"), 11),
        ("rounded_layer", ("retention + step", "step"), 6),
        ("total_probabilities", ("scaled * np.exp(log_factor)", "scaled / scaled.sum()"), 0),
        ("largest_retention", ("raise ValueError(", "print("), 15),
        ("total_probabilities", (START, FFT_OF_4096), 13),
    ],
)
def test_a_slip_loses_only_the_parts_that_it_affects(name, edit, points):
    answer = function(f"hw01.{name}", edit=edit)
    assert {verdict(f"hw01.{name}", answer, seed).points for seed in SEEDS} == {points}


def test_rounding_the_money_left_to_the_nearest_step_fails_for_every_seed():
    answer = function("hw01.largest_retention", edit=("0.25) + 1", "0.25 + 0.5) + 1"))
    seeds = [*SEEDS, "10", "22"]  # the first draws of these two come close to another retention
    assert max(verdict("hw01.largest_retention", answer, seed).points for seed in seeds) <= 5


def test_the_probabilities_of_a_compound_law_are_a_shortcut():
    def answer(count, f, size):
        claims = rt.Discrete(values=range(len(f)), probabilities=f)
        return rt.Compound(count, claims).pmf(range(size))

    assert verdict("hw01.total_probabilities", answer, "0").mistakes == ("library shortcut",)


def cases(name):
    problem = find_problem(f"hw01.{name}")
    found = [c for seed in SEEDS for part in problem.parts for c in problem.cases(part, seed)]
    assert all(0.5 <= case["claims"].mean() <= 2 for case in found if "claims" in case)
    return [case.values() for case in found]


def test_cases_lie_in_the_ranges_that_the_text_states():
    for count, _, retention, limit in cases("layer_moments"):
        assert 5 <= count.mean() <= 60 and 0 <= retention <= 2
        assert 2 <= limit <= 4 or limit == math.inf
    for _, level in cases("approximate_quantiles"):
        assert 0.9 <= level <= 0.999
    for _, retention, limit, step in cases("rounded_layer"):
        assert 0 <= retention <= 2 and step in (0.125, 0.25, 0.5) and limit / step in range(1, 25)
    for count, f, size in cases("total_probabilities"):
        assert 2 <= count.mean() <= 1500 and 3 <= f.size <= 8 and size <= 4000
        assert f.min() >= 0 and f.sum() == pytest.approx(1, abs=1e-14)
    for count, _, funds, loading in cases("largest_retention"):
        assert 5 <= count.mean() <= 15 and funds < 100 and 0.2 <= loading <= 0.6
