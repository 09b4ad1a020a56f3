"""The right and wrong answers that prove Homework 1 fair."""

import math
from functools import cache

import numpy as np
from scipy import integrate, special, stats

import risktheory as rt
from exercises.hw01.cases import decide, payment_moments
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict

# Right answers that share no code with the model answers.


def moments_by_quadrature(count, claims, start, limit):
    tail = cache(claims.sf)  # the three integrals share most of their points
    m1, m2, m3 = (
        integrate.quad(lambda x, n=n: n * x ** (n - 1) * tail(start + x), 0, limit)[0]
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
    f: list[float] = []
    left = 1.0
    while len(f) * h < limit:
        f.append(left - claims.sf(start + len(f) * h + h / 2))
        left -= f[-1]
    return np.array([*f, left], dtype=np.float32)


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
        kept = rt.Compound(count, treaty.retained(claims)).lattice(step=0.25, size=400)
        if (risk := kept.sf(funds - price)) < 0.005:
            return cap, risk
    raise ValueError


# Ways of leaving the work to the library.


def layer_total(count, claims, start, limit):
    excess = rt.ExcessOfLoss(retention=start).ceded(claims)
    return rt.Compound(count, rt.ExcessOfLoss(retention=limit).retained(excess))


def as_policies(count, claims, start, limit):
    """Many policies that seldom claim stand in for a Poisson count."""
    payment = rt.StopLoss(retention=limit).retained(rt.StopLoss(retention=start).ceded(claims))
    n = getattr(count, "n", 10**7)
    return rt.IndividualModel(payment, probabilities=count.mean() / n, policies=n)


def moments(law):
    return law.mean(), law.std(), law.skewness()


def from_the_lattice(claims, start, limit, step):
    one_payment = layer_total(rt.Degenerate(value=1), claims, start, limit)
    return one_payment.lattice(step=step).probabilities[: round(limit / step) + 1]


def payments(f):
    return rt.Discrete(values=range(len(f)), probabilities=f)


def compound(count, f):
    return rt.Compound(count, payments(f))


def undiscounted(count, f):
    return rt.DiscountedCompound(payments(f), claim_rate=count.mean(), force=0, horizon=1)


def falls(tail):
    return -np.diff(tail, prepend=1)


def wrapped_in_a_mixture(count, f, size):
    return falls(rt.Mixture([compound(count, f)]).sf(range(size)))


def from_kendalls_identity(count, f, size):
    def probability(k):
        fund = rt.Annuity(payments(f), gain_rate=count.mean(), payment_rate=k + 1)
        return (k + 1) * fund.ruin_time_pmf(1, 1)

    return [probability(k) for k in range(size)]


def by_fft(points, damping=0):
    def answer(count, f, size):
        weights = np.exp(-damping * np.arange(points(size)) / points(size))
        transform = np.fft.fft(f * weights[: len(f)], weights.size)
        return (np.fft.ifft(pgf(count, transform)).real / weights)[:size]

    return answer


# Each mistake is made as a student would make it, by an edit to the model answer.
CUMULANTS = "(count.cumulant(n) for n in (1, 2, 3))"
START = "    scaled = np.zeros(size)\n"
PLAIN_FFT = """    z = np.fft.fft(f, size)
    pgf = np.exp(b * (z - 1)) if abs(a) < 1e-9 else ((1 - a * z) / (1 - a)) ** (-(a + b) / a)
    return np.fft.ifft(pgf).real
"""
FFT_OF_4096 = PLAIN_FFT.replace("f, size", "f, 4096").replace(".real", ".real[:size]")
FROM_NO_CLAIM = "    log_factor = -b if abs(a) < 1e-9 else (a + b) / a * np.log(1 - a)\n" + START

ANSWERS = {
    "layer_moments": [
        Right(moments_by_quadrature),
        Wrong(Edit(CUMULANTS, "3 * [count.mean()]"), 5, "Poisson for every count"),
        Wrong(Edit("np.sqrt(variance)", "variance"), 0, "variance for standard deviation"),
        Wrong(Edit(CUMULANTS, "count.mean(), 0, 0"), 0, "number of claims taken as certain"),
        Wrong(
            Edit("arctan(limit)", "arctan(limit - retention)"),
            4,
            "limit taken as the top of the layer",
        ),
        Shortcut(lambda *layer: moments(rt.Mixture([layer_total(*layer)])), "Compound"),
        Shortcut(lambda *layer: moments(as_policies(*layer)), "IndividualModel"),
        Sloppy(Edit("arctan(limit)", "arctan(min(limit, 1000))"), "1,000 for infinity"),
        Sloppy(Edit("n=400", "n=30"), "a Gauss rule of 30 points"),
        Sloppy(Edit("(moment(n) for", "(round(moment(n), 3) for"), "moments to three decimals"),
    ],
    "approximate_quantiles": [
        Right(quantiles_in_standard_units),
        Wrong(Edit("scale=1 / rate", "scale=rate"), 0, "rate for scale"),
        Wrong(Edit("shift + stats", "stats"), 0, "shift left out"),
        Wrong(Edit("    z = ", "    level = 1 - level\n    z = "), 0, "lower tail"),
        Wrong(Edit("0 < skewness < np.inf", "0 < skewness"), 11),
        Shortcut(lambda total, level: rt.aggregate.normal(total).ppf(level), "aggregate.normal"),
        Shortcut(
            lambda total, level: rt.aggregate.translated_gamma(total).ppf(level),
            "aggregate.translated_gamma",
        ),
        Shortcut(
            lambda total, level: rt.aggregate.normal_power(total).ppf(level),
            "aggregate.normal_power",
        ),
        Sloppy(
            Edit("stats.norm.ppf(level)", "stats.norm.ppf(level).round(3)"), "z to three decimals"
        ),
        Sloppy(
            Edit("total.skewness()", "np.round(total.skewness(), 3)"),
            "the skewness to three decimals",
        ),
        Sloppy(
            Edit("0 < skewness < np.inf", "0 < skewness < 3"),
            "a skewness above 3 taken as infinite",
        ),
    ],
    "rounded_layer": [
        Right(rounding_by_a_loop),
        Wrong(Edit("+ 0.5", "+ 1"), 0, "rounded down"),
        Wrong(Edit(" + 0.5", ""), 0, "rounded up"),
        Wrong(Edit("prepend=0", "prepend=claims.cdf(retention)"), 6, "small claims left out"),
        Wrong(Edit("append=1", "append=claims.cdf(retention + limit)"), 0, "large claims left out"),
        Wrong(Edit("retention + step", "step"), 6),
        Shortcut(from_the_lattice, "lattice"),
        Sloppy(
            Edit("claims.cdf(borders)", "claims.cdf(borders).round(7)"), "the cdf to seven decimals"
        ),
        Sloppy(
            Edit("claims.cdf(borders)", "claims.cdf(borders).astype(np.float32)"),
            "the cdf in single precision",
        ),
        Sloppy(Edit("append=1", "append=claims.cdf(200)"), "200 for infinity"),
    ],
    "total_probabilities": [
        Right(padded_fft),
        Right(damped_fft),
        Wrong(Edit(START, FROM_NO_CLAIM), 0, "started from P(N = 0)"),
        Wrong(Edit("scaled[0] = 1", "scaled[0], log_factor = count.pgf(f[0]), 0"), 13, "underflow"),
        Wrong(Edit(" / divisor", ""), 5, "divisor left out"),
        Wrong(Edit(START, PLAIN_FFT), 0, "wrapped round"),
        Wrong(Edit("scaled * np.exp(log_factor)", "scaled / scaled.sum()"), 0),
        Wrong(Edit(START, FFT_OF_4096), 13),
        Shortcut(wrapped_in_a_mixture, "Compound"),
        Shortcut(lambda count, f, n: undiscounted(count, f).pmf(range(n)), "DiscountedCompound"),
        Shortcut(from_kendalls_identity, "ruin_time_pmf"),
        Sloppy(by_fft(lambda size: 2 * size + 64), "an FFT of 2 × size + 64 points"),
        Sloppy(by_fft(lambda size: 4 * size + 16), "an FFT of 4 × size + 16 points"),
        Sloppy(
            by_fft(lambda size: size + 8, damping=20),
            "a damped FFT with 8 spare points",
            caught=False,
        ),
    ],
    "largest_retention": [
        Right(retention_by_the_library_with_a_rough_price),
        Wrong(Edit(" + loading * std", ""), 0, "no loading in the price"),
        Wrong(Edit("0.25) + 1", "0.25)"), 0, "one lattice point too few"),
        Wrong(
            Edit(
                "    for retention", "    count = rt.Poisson(rate=count.mean())\n    for retention"
            ),
            8,
            "Poisson for every count",
        ),
        Wrong(Edit("raise ValueError(", "print("), 15),
        Sloppy(
            Edit("funds - (mean + loading * std)", "funds - round(mean + loading * std, 1)"),
            "the price to one decimal",
        ),
        Sloppy(Edit("retention, np.inf)", "retention, 50)"), "a limit of 50 for none"),
        Sloppy(
            Edit("insolvency <= 0.005", "round(insolvency, 4) <= 0.005"),
            "the risk compared to four decimals",
        ),
    ],
}


def verify_the_quick_moments_of_a_payment_are_the_librarys(seeds):
    for _, claims, start, limit in cases("layer_moments", seeds):
        excess = rt.ExcessOfLoss(retention=start).ceded(claims)
        exact = [rt.ExcessOfLoss(retention=limit).retained(excess).moment(n) for n in (1, 2, 3)]
        np.testing.assert_allclose(payment_moments(claims, start, limit), exact, rtol=1e-9)


def verify_a_wrong_divisor_is_not_told_that_it_is_missing(seeds):
    for seed in seeds:
        result = verdict("hw01.total_probabilities", Edit("1 - a * f[0]\n", "1 + a * f[0]\n"), seed)
        assert result.points == 5 and "divisor left out" not in result.mistakes


def verify_a_wrong_price_is_told_of_no_other_mistake(seeds):
    edit = Edit("mean + loading * std", "mean * (1 + loading)")
    results = [
        verdict("hw01.largest_retention", edit, seed)
        for seed in [*seeds, "public", "public corner 1", "public round 2"]
    ]
    assert {(result.points, result.mistakes) for result in results} == {(0, ())}


def verify_no_one_decision_is_right_for_a_whole_part(_):
    seed = "course 84"  # its first draws give one part the same answer twice
    for case in cases_of("hw01.largest_retention", [seed])[:4]:
        constant = decide(**case)
        assert verdict("hw01.largest_retention", lambda *_, c=constant: c, seed).points == 0


def verify_rounding_the_money_left_to_the_nearest_step_fails(seeds):
    edit = Edit("0.25) + 1", "0.25 + 0.5) + 1")
    seeds = [*seeds, "10", "22"]  # the first draws of these two come close to another retention
    assert max(verdict("hw01.largest_retention", edit, seed).points for seed in seeds) <= 5


def verify_the_probabilities_of_a_compound_law_count_as_a_shortcut(seeds):
    def answer(count, f, size):
        return compound(count, f).pmf(range(size))

    for seed in seeds:
        assert verdict("hw01.total_probabilities", answer, seed).mistakes == ("library shortcut",)


def cases(name, seeds):
    found = cases_of(f"hw01.{name}", seeds)
    assert all(0.5 <= case["claims"].mean() <= 2 for case in found if "claims" in case)
    return [case.values() for case in found]


def verify_cases_lie_in_the_stated_ranges(seeds):
    for count, _, retention, limit in cases("layer_moments", seeds):
        assert 5 <= count.mean() <= 60 and 0 <= retention <= 2
        assert 2 <= limit <= 4 or limit == math.inf
    for _, level in cases("approximate_quantiles", seeds):
        assert 0.9 <= level <= 0.999
    for _, retention, limit, step in cases("rounded_layer", seeds):
        assert 0 <= retention <= 2 and step in (0.125, 0.25, 0.5) and limit / step in range(1, 25)
    for count, f, size in cases("total_probabilities", seeds):
        assert 2 <= count.mean() <= 1500 and 3 <= f.size <= 8 and size <= 4000
        assert f.min() >= 0 and abs(f.sum() - 1) <= 1e-14
    for count, _, funds, loading in cases("largest_retention", seeds):
        assert 5 <= count.mean() <= 15 and funds < 100 and 0.2 <= loading <= 0.6
