"""Homework 4: the Cramér–Lundberg model. Its text, with the ranges drawn here, is hw04.md."""

import risktheory as rt
from risktheory.course._checking.problem import Mistake, Part, Problem
from risktheory.course._homework import _draw as draw
from risktheory.course._homework import _hw04_answers as answers
from risktheory.course._homework import _hw04_cases as cases
from risktheory.ruin._lundberg import LundbergTheory
from risktheory.ruin._model import RuinModel
from risktheory.ruin._retention import best_cap

_MOMENT_PARTS = (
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

ADJUSTMENT_COEFFICIENT = Problem(
    name="adjustment_coefficient",
    reference=answers.of_model(lambda model: model.adjustment_coefficient()),
    tolerance=2e-4,
    shortcuts={
        RuinModel.adjustment_coefficient: "adjustment_coefficient",
        vars(LundbergTheory)["_lundberg_root"].func: "adjustment_coefficient",
    },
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
            lambda *_: 0.0,
            "θ(0) = 0 in every model, and you found that root. Keep the search away from 0, or "
            "solve θ(r)/r = 0, which has R as its only root.",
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
            answers.of_model(lambda model: model.adjustment_coefficient_bounds()[1]),
            "This is the upper bound from cutting the mgf off after its quadratic term. It is a "
            "good end for a search, but R lies below it.",
        ),
    ),
)

CRAMER_LUNDBERG = Problem(
    name="cramer_lundberg",
    reference=answers.of_capital(rt.ruin.cramer_lundberg),
    tolerance=5e-3,
    shortcuts={
        rt.ruin.cramer_lundberg: "ruin.cramer_lundberg",
        rt.CramerLundberg.cramer_lundberg_constant: "cramer_lundberg_constant",
    },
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
        answers.survival_mistake(rt.ruin.cramer_lundberg),
        Mistake(
            "Lundberg's bound",
            answers.of_capital(lambda model, u: model.lundberg_bound(u)),
            "This is Lundberg's bound exp(−Ru). The approximation multiplies it by a constant "
            "below 1, which allows for the deficit at ruin.",
        ),
        Mistake(
            "ψ(0) for the constant",
            answers.of_capital(lambda model, u: model.lundberg_bound(u) / (1 + model.loading)),
            "You give ψ(0) = λμ/c as the constant, which is right only for exponential claims. "
            "The approximation is fitted to large u, so its constant involves M′(R).",
        ),
        Mistake(
            "tilted mean for M′(R)",
            answers.of_capital(answers.without_mgf_factor),
            "claims.tilt(R).mean() is M′(R)/M(R), as the tilted law is scaled to total mass 1. "
            "Multiply it by claims.mgf(R).",
        ),
    ),
)

DE_VYLDER = Problem(
    name="de_vylder",
    reference=answers.of_capital(rt.ruin.de_vylder),
    tolerance=1e-4,
    shortcuts={rt.ruin.de_vylder: "ruin.de_vylder"},
    parts=_MOMENT_PARTS,
    mistakes=(
        answers.survival_mistake(rt.ruin.de_vylder),
        answers.variance_mistake(rt.ruin.de_vylder),
        Mistake(
            "only the mean matched",
            lambda u, claims, *rates: answers.classical(
                rt.Exponential(rate=1 / claims.mean()), *rates
            ).ruin_probability(u),
            "You match only the mean claim. De Vylder changes the claim rate and the premium "
            "rate as well, which gives three parameters for three moments of the surplus.",
        ),
    ),
)

BEEKMAN_BOWERS = Problem(
    name="beekman_bowers",
    reference=answers.of_capital(rt.ruin.beekman_bowers),
    tolerance=1e-4,
    shortcuts={rt.ruin.beekman_bowers: "ruin.beekman_bowers"},
    parts=_MOMENT_PARTS,
    mistakes=(
        answers.survival_mistake(rt.ruin.beekman_bowers),
        answers.variance_mistake(rt.ruin.beekman_bowers),
        Mistake(
            "rate for scale",
            answers.of_capital(answers.with_rate_as_scale),
            "The book's α is a rate, but scipy.stats.gamma takes a scale. Pass scale=1/α, or use "
            "rt.Gamma(shape=γ, rate=α).",
        ),
        Mistake(
            "factor ψ(0) left out",
            answers.of_capital(
                lambda model, u: rt.ruin.beekman_bowers(model, u) * (1 + model.loading)
            ),
            "The gamma law describes the maximal loss given that it is positive. Multiply its "
            "tail by the probability of that, ψ(0) = λμ/c.",
        ),
        Mistake(
            "χ² interpolation",
            answers.of_capital(lambda model, u: rt.ruin.beekman_bowers(model, u, interpolate=True)),
            "Interpolating between χ² laws is for printed tables. Evaluate the gamma tail itself.",
        ),
    ),
)

BEST_RETENTION = Problem(
    name="best_retention",
    reference=answers.best_retention,
    tolerance=0.02,
    equally_good=answers.equally_safe,
    shortcuts={
        rt.CramerLundberg.optimal_retention: "optimal_retention",
        best_cap: "optimal_retention",
    },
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
            lambda rng: [
                cases.decision(rng, 1, 1),
                cases.decision(rng, 0.75, 0.9),
                cases.decision(rng, 1, 1),
            ],
            "If cover is dear enough, R rises all the way to the largest claim. Make sure that "
            "your search reaches it.",
        ),
    ),
    mistakes=(
        Mistake(
            "never reinsures",
            lambda history, *_: history.max(),
            "You buy no cover, but here some cover raises R. Cap the claims in the mgf as well "
            "as lowering the premium, and charge only for the part of a claim above M.",
        ),
        Mistake(
            "R for the retention",
            answers.of_history(answers.best_coefficient),
            "This is the largest adjustment coefficient. Return the retention that attains it.",
        ),
        Mistake(
            "break-even retention",
            answers.of_history(answers.break_even_retention),
            "At this retention the reinsurer takes all the expected profit, so R is 0. The best "
            "one lies above it. Do you minimise R in place of maximising it?",
        ),
    ),
)

PROBLEMS = (ADJUSTMENT_COEFFICIENT, CRAMER_LUNDBERG, DE_VYLDER, BEEKMAN_BOWERS, BEST_RETENTION)
