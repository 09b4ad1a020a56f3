"""The checks of Homework 1: risk models."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal
from risktheory.distributions import ClaimCount, Distribution

from ..draw import Array
from . import cases

# 1. The moments of a layer


def two_point_payment(claims: Distribution, retention: float, limit: float) -> Distribution:
    """A law on two points with the payment's three moments, whose cumulants need no integrals."""
    first, second, third = cases.payment_moments(claims, retention, limit)
    middle = (third - first * second) / (2 * (second - first**2))
    gap = math.sqrt(second - 2 * first * middle + middle**2)
    upper = (1 + (first - middle) / gap) / 2
    return rt.Discrete(values=[middle - gap, middle + gap], probabilities=[1 - upper, upper])


def moments(count: Distribution, claims: Distribution, retention: float, limit: float) -> Array:
    total = rt.Compound(count, two_point_payment(claims, retention, limit))
    return np.array([total.mean(), total.std(), total.skewness()])


def with_certain_count(count: ClaimCount, claims: Distribution, *layer: float) -> Array:
    payment, n = two_point_payment(claims, *layer), count.mean()
    return np.array([n * payment.mean(), n**0.5 * payment.std(), payment.skewness() / n**0.5])


def poisson_mistake(reference: Callable[..., object], cure: str) -> Mistake:
    return Mistake(
        "Poisson for every count",
        lambda count, *others: reference(rt.Poisson(rate=count.mean()), *others),
        f"This would be right for a Poisson count with the same mean. {cure}",
    )


LAYER_MOMENTS = Problem(
    name="layer_moments",
    reference=moments,
    returns_array=True,
    tolerance=1e-3,
    forbidden=["Compound", "IndividualModel", "DiscountedCompound"],
    parts=(
        Part(
            "Poisson counts",
            5,
            lambda rng: [cases.layer(rng, cases.poisson, law) for law in cases.CLAIMS],
            "For a Poisson count the n-th cumulant of the total is λ·E[Zⁿ]. Compare with that.",
        ),
        Part(
            "binomial and negative binomial counts",
            6,
            lambda rng: [
                cases.layer(rng, count, law) for count in cases.OTHER_COUNTS for law in cases.CLAIMS
            ],
            "The theorem of Section 1.1 needs the cumulants of Z, not its moments: κ₃ is "
            "E[Z³] − 3·E[Z²]·E[Z] + 2·E[Z]³. The skewness is κ₃ divided by κ₂ to the power 1.5.",
        ),
        Part(
            "no retention or no limit",
            4,
            cases.open_layers,
            "With retention 0 and no limit, Z is the claim itself: check against claims.moment(n). "
            "Do not cut a heavy tail off at some large number.",
        ),
    ),
    mistakes=(
        poisson_mistake(moments, "Use the variance and third cumulant of the count as well."),
        Mistake(
            "variance for standard deviation",
            lambda *case: moments(*case) ** [1, 2, 1],
            "Your second number is the variance. Return its square root.",
        ),
        Mistake(
            "number of claims taken as certain",
            with_certain_count,
            "You multiply the cumulants of one payment by E[N], as if the number of claims were "
            "known. Its randomness adds Var[N]·E[Z]² to the variance, and two terms to κ₃.",
        ),
        Mistake(
            "limit taken as the top of the layer",
            lambda count, claims, start, limit: moments(count, claims, start, limit - start),
            "The limit L is the largest payment, so the layer reaches from M to M + L, not to L.",
        ),
    ),
)

# 2. Three quick quantiles


def quantiles(total: Distribution, level: float) -> Array:
    if total.skewness() < 0:
        raise Refusal
    methods = rt.aggregate.normal, rt.aggregate.translated_gamma, rt.aggregate.normal_power
    return np.array([method(total).ppf(level) for method in methods])


def without_shift(total: Distribution, level: float) -> Array:
    shift = total.mean() - 2 * total.std() / total.skewness()
    return quantiles(total, level) - [0, shift, 0]


def with_rate_as_scale(total: Distribution, level: float) -> Array:
    rate = 2 / (total.skewness() * total.std())
    return quantiles(total, level) + without_shift(total, level) * [0, rate**2 - 1, 0]


APPROXIMATE_QUANTILES = Problem(
    name="approximate_quantiles",
    reference=quantiles,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["aggregate.normal", "aggregate.translated_gamma", "aggregate.normal_power"],
    rounds=120,
    parts=(
        Part(
            "compound Poisson totals",
            6,
            lambda rng: [cases.total(rng, cases.poisson, law) for law in cases.CLAIMS],
            "Entry 0 is the normal value, 1 the translated gamma and 2 the normal power. Try "
            "Example 1.6, whose upper 5% and 1% points are in Section 1.9.",
        ),
        Part(
            "other counts",
            5,
            lambda rng: [cases.total(rng, count, cases.gamma) for count in 2 * cases.OTHER_COUNTS],
            "The formulas with λ, μ₂ and μ₃ need a Poisson count. Use those with m, σ and β.",
        ),
        Part(
            "with and without a usable skewness",
            4,
            cases.doubtful_totals,
            "Raise ValueError if total.skewness() is negative or inf, and only then.",
        ),
    ),
    mistakes=(
        Mistake(
            "rate for scale",
            with_rate_as_scale,
            "The book's α is a rate, but scipy.stats.gamma takes a scale. Pass scale=1/α.",
        ),
        Mistake(
            "shift left out",
            without_shift,
            "Your second number is a quantile of the gamma variable alone. Add the shift k.",
        ),
        Mistake(
            "lower tail",
            lambda total, level: quantiles(total, 1 - level),
            "The level is the probability of staying below the amount, so use ppf(level).",
        ),
    ),
)

# 3. A layer on a lattice


def payment_law(claims: Distribution, retention: float, limit: float) -> Distribution:
    excess = rt.ExcessOfLoss(retention=retention).ceded(claims)
    return rt.ExcessOfLoss(retention=limit).retained(excess)


def rounded(
    claims: Distribution,
    retention: float,
    limit: float,
    step: float,
    rounding: Literal["nearest", "down", "up"] = "nearest",
) -> Array:
    one_payment = rt.Compound(rt.Degenerate(value=1), payment_law(claims, retention, limit))
    size = round(limit / step) + 1
    law = one_payment.lattice(step=step, size=size, rounding=rounding)
    return law.pmf(step * np.arange(size))


def without_atom(end: int) -> Callable[..., Array]:
    """Leave out the claims below the retention (end 0) or above the layer (end −1)."""

    def answer(claims: Distribution, retention: float, limit: float, step: float) -> Array:
        f = rounded(claims, retention, limit, step)
        f[end] -= claims.sf(retention + limit) if end else claims.cdf(retention)
        return f

    return answer


ROUNDED_LAYER = Problem(
    name="rounded_layer",
    reference=rounded,
    returns_array=True,
    tolerance=1e-4,
    slack=lambda _: 1e-8,
    forbidden=["lattice"],
    parts=(
        Part(
            "no retention",
            6,
            partial(cases.lattices, retained=False, steps=(4, 24)),
            "A payment rounds to kh if it lies between (k − ½)h and (k + ½)h. There are L/h + 1 "
            "probabilities, and the last one takes everything above L − h/2.",
        ),
        Part(
            "with a retention",
            6,
            partial(cases.lattices, retained=True, steps=(4, 24)),
            "Round the payment, not the claim: the borders for the claim are M + (k + ½)h.",
        ),
        Part(
            "a layer of one or two steps",
            3,
            partial(cases.lattices, retained=True, steps=(1, 2)),
            "With one step there is one border, at M + h/2, and there are two probabilities.",
        ),
    ),
    mistakes=(
        Mistake(
            "rounded down",
            partial(rounded, rounding="down"),
            "You round every payment down. For the nearest point, put the borders half way "
            "between the multiples of the step.",
        ),
        Mistake(
            "rounded up",
            partial(rounded, rounding="up"),
            "You round every payment up. For the nearest point, put the borders half way between "
            "the multiples of the step.",
        ),
        Mistake(
            "small claims left out",
            without_atom(0),
            "Your first entry lacks the claims below the retention. They still count in N, and "
            "pay 0, so f₀ = P(Y ≤ M + h/2).",
        ),
        Mistake(
            "large claims left out",
            without_atom(-1),
            "Your last entry lacks the claims above M + L. Each of them pays the whole limit.",
        ),
    ),
)

# 4. The law of the total, for a portfolio of any size


def probabilities(count: Distribution, f: Array, size: int) -> Array:
    total = rt.Compound(count, rt.Discrete(values=np.arange(f.size), probabilities=f))
    return total.lattice(step=1, size=size, method="panjer").pmf(np.arange(size))


def panjer_a(count: ClaimCount) -> float:
    return 1 - count.mean() / count.var()


def log_pgf(count: ClaimCount, z: Any) -> Any:
    """Unlike count.pgf, this takes complex numbers and does not underflow."""
    if isinstance(count, rt.Poisson):
        return count.rate * (z - 1)
    a = panjer_a(count)
    return -count.mean() * (1 - a) / a * np.log((1 - a * z) / (1 - a))


def started_from_no_claim(count: ClaimCount, f: Array, size: int) -> Array:
    return probabilities(count, f, size) * math.exp(log_pgf(count, 0) - log_pgf(count, f[0]))


def without_divisor(count: ClaimCount, f: Array, size: int) -> Array:
    """This scales f(1), f(2), ... by 1 − a·f(0), and a tilted count makes up for their new sum."""
    scaled = np.r_[f[0], f[1:] * (1 - panjer_a(count) * f[0])]
    mass = scaled.sum()
    g = count.pgf(mass) * probabilities(count.tilt(math.log(mass)), scaled / mass, size)
    if g.max() < 1e-8:  # many errors give zeros, so they are no evidence for this one
        raise Refusal
    return g


def wrapped_round(count: ClaimCount, f: Array, size: int) -> Array:
    return np.fft.ifft(np.exp(log_pgf(count, np.fft.fft(f, size)))).real


TOTAL_PROBABILITIES = Problem(
    name="total_probabilities",
    reference=probabilities,
    returns_array=True,
    tolerance=1e-4,
    slack=lambda _: 1e-8,
    forbidden=["Compound", "DiscountedCompound", "ruin_time_pmf"],
    rounds=70,
    parts=(
        Part(
            "Poisson counts",
            5,
            lambda rng: cases.small_portfolios(rng, cases.poisson),
            "Here a = 0 and b = λ. The sum for g(r) runs over k from 1 to r, or to the end of f. "
            "Do not rescale the result to add up to 1.",
        ),
        Part(
            "binomial and negative binomial counts",
            8,
            lambda rng: cases.small_portfolios(rng, *cases.OTHER_COUNTS),
            "Check your a and b against the table in Section 1.8. With f = [0, 1] you must get "
            "the probabilities of the count itself.",
        ),
        Part(
            "more than a thousand claims",
            7,
            cases.large_portfolios,
            "Run the recursion from 1 in place of g₀, and keep log g₀ aside. When a value grows "
            "huge, divide all values by it, and add its logarithm to the one that you keep. An "
            "FFT needs a grid that reaches well beyond the total.",
        ),
    ),
    mistakes=(
        Mistake(
            "started from P(N = 0)",
            started_from_no_claim,
            "The total is also 0 in a year whose payments are all 0. Start from the pgf of the "
            "count at f₀, not at 0.",
        ),
        Mistake(
            "underflow",
            lambda count, f, size: probabilities(count, f, size) * (count.pgf(f[0]) > 0),
            "Your probabilities are all 0, or nearly so. If the smaller portfolios are wrong too, "
            "mend those first. Otherwise g₀ is probably too small for a float. Run the recursion "
            "from 1, rescale it as it grows, and keep the logarithm of the true factor.",
        ),
        Mistake(
            "divisor left out",
            without_divisor,
            "When a payment can be 0, g(r) appears on both sides of the recursion. Divide the sum "
            "by 1 − a·f₀.",
        ),
        Mistake(
            "wrapped round",
            wrapped_round,
            "Your FFT has only `size` points, so larger totals wrap round onto small ones. Use a "
            "much longer grid, or damping, and return the first `size` values.",
        ),
    ),
)

# 5. How much can the insurer keep?

# Prices within one step give the same result, so their hints name a possible cause.
LARGEST_RETENTION = Problem(
    name="largest_retention",
    reference=cases.decide,
    returns_array=True,
    tolerance=cases.TOLERANCE,
    rounds=100,
    parts=(
        Part(
            "Poisson counts",
            8,
            lambda rng: cases.decisions(rng, cases.poisson, cases.CLAIMS[:2]),
            "Print the price and the probability for each M. The reinsurer's layer has retention M "
            "and no limit; the insurer's has retention 0 and limit M.",
        ),
        Part(
            "negative binomial counts",
            7,
            lambda rng: cases.decisions(rng, cases.negative_binomial, cases.CLAIMS[1:]),
            "The count matters twice: in the reinsurer's standard deviation, and in the law of "
            "the retained total.",
        ),
        Part(
            "ample and scant funds",
            5,
            cases.extreme_decisions,
            "Try both 1 and 6, and raise ValueError only if all six retentions are unsafe.",
        ),
    ),
    mistakes=(
        Mistake(
            "no loading in the price",
            lambda count, claims, funds, _: cases.decide(count, claims, funds, 0),
            "Your insurer comes out too safe. One cause of just this result is to charge only the "
            "reinsurer's mean. The price adds the loading times its standard deviation.",
        ),
        Mistake(
            "one lattice point too few",
            lambda count, claims, funds, loading: cases.decide(
                count, claims, funds - cases.STEP, loading
            ),
            "Your insurer seems to have one step less to pay with. One cause of just this result "
            "is too high a price. Another is too short a sum: if the money left covers n whole "
            "steps, add up n + 1 probabilities, from g(0) to g(n).",
        ),
        poisson_mistake(cases.decide, "An overdispersed count makes bad years more likely."),
    ),
)
