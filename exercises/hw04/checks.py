"""The checks of Homework 4: the Cramér–Lundberg model."""

from collections.abc import Callable
from typing import Any

from scipy.optimize import brentq

import risktheory as rt
from risktheory.course import Mistake, Part, Problem

from .. import draw
from ..draw import Array, classical
from . import cases

Formula = Callable[[rt.CramerLundberg, float], Any]  # of a model and a capital

# 1. The adjustment coefficient

FROM_THE_COEFFICIENT = [
    "lundberg_bound",
    "lundberg_exponent",
    "critical_value",
    "ruin.cramer_lundberg",
    "cramer_lundberg_constant",
]

ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=lambda *portfolio: classical(*portfolio).adjustment_coefficient(),
    tolerance=2e-4,
    forbidden=["adjustment_coefficient", *FROM_THE_COEFFICIENT],
    parts=(
        Part(
            "exponential claims",
            5,
            lambda rng: cases.thin_and_generous(rng, draw.exponential, draw.exponential),
            "Plot θ(r). It is negative between 0 and R, positive after R, and inf once the mgf "
            "diverges. A root finder needs a point on each side of R.",
        ),
        Part(
            "other light-tailed claims",
            10,
            lambda rng: cases.thin_and_generous(rng, *cases.LIGHT_TAILS),
            "No fixed interval suits every law. Section 4.4 bounds R from above, but the mgf can "
            "be inf at that bound: then move towards 0 until θ is finite and still positive.",
        ),
        Part(
            "with and without net profit",
            5,
            cases.around_break_even,
            "If c ≤ λμ, θ has no positive root. Test for that before you search, and raise "
            "ValueError. Otherwise return R as usual.",
        ),
    ),
    mistakes=(
        Mistake(
            "the trivial root",
            lambda *portfolio: 0 * classical(*portfolio).adjustment_coefficient(),  # if R exists
            "θ(0) = 0 in every model, and you found that root. Keep the search away from 0, or "
            "solve θ(r)/r = 0, which has R as its only root.",
            occasional=True,
        ),
        Mistake(
            "exponential formula for every law",
            lambda claims, claim_rate, premium_rate: 1 / claims.mean() - claim_rate / premium_rate,
            "R = 1/μ − λ/c holds only for exponential claims with net profit. R depends on the "
            "whole tail, so solve θ(r) = 0 with claims.mgf.",
        ),
        Mistake(
            "mean for rate",
            lambda claims, claim_rate, premium_rate: claims.mean() - claim_rate / premium_rate,
            "In R = α − λ/c, α is the rate of the exponential law, which is 1 over its mean.",
        ),
        Mistake(
            "upper bound for R",
            lambda *portfolio: classical(*portfolio).adjustment_coefficient_bounds()[1],
            "This is the upper bound from cutting the mgf off after its quadratic term. It is a "
            "good end for a search, but R lies below it.",
        ),
    ),
)

# 2. The Cramér–Lundberg approximation


def of_capital(formula: Formula) -> Callable[..., float]:
    """Give a formula the signature of Problems 2 to 4."""
    return lambda u, *portfolio: formula(classical(*portfolio), u)


def survival_mistake(formula: Formula) -> Mistake:
    return Mistake(
        "survival for ruin",
        of_capital(lambda model, u: 1 - formula(model, u)),
        "This is the probability of survival, 1 − ψ(u). Ruin gets less likely as u grows.",
    )


def without_mgf_factor(model: rt.CramerLundberg, u: float) -> float:
    root = model.adjustment_coefficient()
    wrong_slope = model.claim_rate * model.claims.tilt(root).mean() - model.premium_rate
    return rt.ruin.cramer_lundberg(model, u) / (model.critical_value() * wrong_slope)


CRAMER_LUNDBERG = Problem(
    name="cramer_lundberg",
    reference=of_capital(rt.ruin.cramer_lundberg),
    tolerance=5e-3,
    forbidden=["ruin.cramer_lundberg", "cramer_lundberg_constant"],
    parts=(
        Part(
            "no capital: the constant",
            7,
            lambda rng: [
                {"u": 0.0, **case} for case in cases.thin_and_generous(rng, *cases.LIGHT_TAILS)
            ],
            "At u = 0 only the constant is left. For exponential claims it must come to λμ/c.",
        ),
        Part(
            "positive capital",
            8,
            cases.small_and_large_capital,
            "An error in R grows u-fold in the exponent. Try the library's R in place of yours.",
        ),
    ),
    mistakes=(
        survival_mistake(rt.ruin.cramer_lundberg),
        Mistake(
            "Lundberg's bound",
            of_capital(lambda model, u: model.lundberg_bound(u)),
            "This is Lundberg's bound exp(−Ru). The approximation multiplies it by a constant "
            "below 1, which allows for the deficit at ruin.",
        ),
        Mistake(
            "ψ(0) for the constant",
            of_capital(lambda model, u: model.lundberg_bound(u) / (1 + model.loading)),
            "You give ψ(0) = λμ/c as the constant, which is right only for exponential claims. "
            "The approximation is fitted to large u, so its constant involves M′(R).",
        ),
        Mistake(
            "tilted mean for M′(R)",
            of_capital(without_mgf_factor),
            "claims.tilt(R).mean() is M′(R)/M(R), as the tilted law is scaled to total mass 1. "
            "Multiply it by claims.mgf(R).",
        ),
    ),
)

# 3. De Vylder's approximation

MOMENT_PARTS = (
    Part(
        "one claim per unit of time",
        6,
        lambda rng: cases.with_capital(
            rng, cases.thin_and_generous(rng, *cases.LIGHT_TAILS, claim_rate=1.0)
        ),
        "Try exponential claims first: for them the approximation must equal the exact ψ(u).",
    ),
    Part(
        "any claim rate",
        6,
        lambda rng: cases.with_capital(rng, cases.thin_and_generous(rng, *cases.LIGHT_TAILS)),
        "Doubling both λ and c only speeds up the clock, so it must leave your answer unchanged.",
    ),
    Part(
        "heavy tails, with and without a third moment",
        3,
        lambda rng: cases.with_capital(
            rng,
            cases.thin_and_generous(
                rng, draw.lognormal, draw.pareto, draw.pareto_without_third_moment
            ),
        ),
        "Get the parts above right first. The same formula serves here, as it needs no mgf. Only "
        "if claims.moment(3) is inf must you raise ValueError.",
    ),
)


def de_vylder_with_variance(model: rt.CramerLundberg, u: float) -> float:
    claims = model.claims
    alpha = 3 * claims.var() / claims.moment(3)
    claim_rate = model.claim_rate * claims.var() * alpha**2 / 2
    premium_rate = model.premium_rate - model.claim_rate * claims.mean() + claim_rate / alpha
    return classical(rt.Exponential(rate=alpha), claim_rate, premium_rate).ruin_probability(u)


def variance_mistake(formula: Formula) -> Mistake:
    return Mistake(
        "variance for second moment",
        of_capital(formula),
        "You seem to use the variance for μ₂. The number of claims is random too, so the "
        "surplus varies even when the claims do not: μ₂ is E[Y²], claims.moment(2).",
    )


DE_VYLDER = Problem(
    name="de_vylder",
    reference=of_capital(rt.ruin.de_vylder),
    tolerance=1e-4,
    forbidden=["ruin.de_vylder"],
    parts=MOMENT_PARTS,
    mistakes=(
        survival_mistake(rt.ruin.de_vylder),
        variance_mistake(de_vylder_with_variance),
        Mistake(
            "only the mean matched",
            lambda u, claims, *rates: classical(
                rt.Exponential(rate=1 / claims.mean()), *rates
            ).ruin_probability(u),
            "You match only the mean claim. De Vylder changes the claim rate and the premium "
            "rate as well, which gives three parameters for three moments of the surplus.",
        ),
    ),
)

# 4. The Beekman–Bowers approximation


def beekman_bowers_with_variance(model: rt.CramerLundberg, u: float) -> float:
    claims, at_zero = model.claims, 1 / (1 + model.loading)
    mean = claims.var() / (2 * claims.mean() * (1 - at_zero))
    square = claims.moment(3) / (3 * claims.mean() * (1 - at_zero)) + 2 * at_zero * mean**2
    scale = square / mean - mean
    return at_zero * rt.Gamma(shape=mean / scale, rate=1 / scale).sf(u)


def with_rate_as_scale(model: rt.CramerLundberg, u: float) -> float:
    loss, at_zero = model.maximal_loss(), 1 / (1 + model.loading)
    scale = loss.moment(2) / loss.mean() - loss.mean() / at_zero
    return rt.ruin.beekman_bowers(model, u * scale**2)


BEEKMAN_BOWERS = Problem(
    name="beekman_bowers",
    reference=of_capital(rt.ruin.beekman_bowers),
    tolerance=1e-4,
    forbidden=["ruin.beekman_bowers"],
    parts=MOMENT_PARTS,
    mistakes=(
        survival_mistake(rt.ruin.beekman_bowers),
        variance_mistake(beekman_bowers_with_variance),
        Mistake(
            "rate for scale",
            of_capital(with_rate_as_scale),
            "The book's α is a rate, but scipy.stats.gamma takes a scale. Pass scale=1/α, or use "
            "rt.Gamma(shape=γ, rate=α).",
        ),
        Mistake(
            "factor ψ(0) left out",
            of_capital(lambda model, u: rt.ruin.beekman_bowers(model, u) * (1 + model.loading)),
            "The gamma law describes the maximal loss given that it is positive. Multiply its "
            "tail by the probability of that, ψ(0) = λμ/c.",
        ),
        Mistake(
            "χ² interpolation",
            of_capital(lambda model, u: rt.ruin.beekman_bowers(model, u, interpolate=True)),
            "Interpolating between χ² laws is for printed tables. Evaluate the gamma tail itself.",
        ),
    ),
)

# 5. How much reinsurance?


def break_even_retention(
    history: Array, claim_rate: float, premium_rate: float, reinsurer_loading: float
) -> float:
    claims = rt.Empirical(history)
    affordable = (premium_rate / claim_rate - claims.mean()) / reinsurer_loading
    return brentq(lambda retention: claims.stop_loss(retention) - affordable, 0, history.max())


BEST_RETENTION = Problem(
    name="best_retention",
    reference=cases.best_retention,
    tolerance=cases.RETENTION_TOLERANCE,
    equally_good=cases.equally_safe,
    forbidden=["optimal_retention"],
    rounds=70,
    parts=(
        Part(
            "reinsurance pays",
            14,
            lambda rng: [cases.decision(rng, low, low + 0.15) for low in (0.15, 0.35, 0.55)],
            "Plot R against M. Cap every claim at M, take the reinsurer's premium out of c, and "
            "pass over each M that leaves no net profit.",
        ),
        Part(
            "whether to reinsure at all",
            6,
            cases.with_and_without_cover,
            "If cover is dear enough, R rises all the way to the largest claim. Make sure that "
            "your search reaches it.",
        ),
    ),
    mistakes=(
        Mistake(
            "never reinsures",
            lambda history, *_: history.max(),
            "You buy no cover, but here some cover raises R. Plot R against M. If it only rises, "
            "check that you cap the claims in the mgf, and charge only for the part above M. If it "
            "has a peak, your search misses it: R is flat beyond the largest claim, so stop there.",
        ),
        Mistake(
            "R for the retention",
            lambda *case: cases.net_coefficient(cases.best_retention(*case), *case),
            "This is the largest adjustment coefficient. Return the retention that attains it.",
        ),
        Mistake(
            "break-even retention",
            break_even_retention,
            "At this retention the reinsurer takes all the expected profit, so R is 0. The best "
            "one lies above it. Do you minimise R in place of maximising it?",
        ),
    ),
)
