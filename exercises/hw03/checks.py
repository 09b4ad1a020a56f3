"""The checks of Homework 3: credibility."""

from functools import partial
from typing import Any

import numpy as np

import risktheory as rt
from risktheory.course import Mistake, Part, Problem, Refusal

from ..draw import Array
from . import cases
from .cases import ERRORS, fit_table, outlook, per_car

# 1. Good, average or bad?


def bayes_rate(counts: Array, volumes: Array, rates: Array, probabilities: Array) -> float:
    """The whole history is as informative as one year with all its cars."""
    if not (exposure := volumes.sum()):
        return float(rates @ probabilities)
    expected = rt.credibility.poisson_discrete(
        [counts.sum()], rates=exposure * rates, probabilities=probabilities
    )
    return float(expected / exposure)


def likeliest_rate(counts: Array, volumes: Array, rates: Array, probabilities: Array) -> float:
    log_likelihood = counts.sum() * np.log(rates) - volumes.sum() * rates
    return rates[np.argmax(np.log(probabilities) + log_likelihood)]


BAYES_RATE = Problem(
    name="bayes_rate",
    reference=bayes_rate,
    tolerance=1e-4,
    forbidden=["poisson_discrete"],
    parts=(
        Part(
            "one car",
            5,
            cases.single_cars,
            "Multiply each prior probability by the likelihood of all the years, scale the "
            "products to add up to 1, and average the rates with these weights.",
        ),
        Part(
            "small fleets, with missing years",
            6,
            cases.small_fleets,
            "The likelihood is proportional to ϑ^k exp(−Pϑ), for k claims in P car-years. "
            "Without any cars, the posterior is the prior.",
        ),
        Part(
            "large fleets",
            4,
            cases.large_fleets,
            "With thousands of claims, ϑ^k is too small for a float. Work with logarithms, and "
            "subtract the largest before you take the exponential.",
        ),
    ),
    mistakes=(
        Mistake(
            "years for car-years",
            lambda counts, volumes, *prior: bayes_rate(counts, np.ones(volumes.size), *prior),
            "You treat every year as one car. The expected count is the rate times the volume, "
            "so the total volume takes the place of the number of years.",
        ),
        Mistake(
            "prior left out",
            lambda counts, volumes, rates, _: bayes_rate(counts, volumes, rates, np.ones(3) / 3),
            "You weight the rates by their likelihoods alone, as if all were equally common. "
            "Multiply by the prior probabilities.",
        ),
        Mistake(
            "mode for mean",
            likeliest_rate,
            "This is the most probable rate. The squared error is least at the posterior mean, "
            "which lies between the rates.",
        ),
    ),
)

# 2. Signal and noise


def structure_parameters(losses: Array, volumes: Array, **options: Any) -> list[float]:
    fit = fit_table(losses, volumes, **options)
    return [fit.mean, fit.within_variance, fit.between_variance]


def uncut_parameters(losses: Array, volumes: Array) -> list[float]:
    fit = fit_table(losses, volumes)
    return [fit.mean, fit.within_variance, fit.raw_between_variance]


def counting_every_cell(losses: Array, volumes: Array) -> list[float]:
    """A year of almost no volume adds nothing to the sums, but is counted."""
    return structure_parameters(losses, np.maximum(volumes, 1e-12))


TABLE_PARTS = (
    Part(
        "complete tables",
        10,
        lambda rng: [cases.portfolio(rng) for _ in range(3)],
        "Entries 0, 1 and 2 are μ, σ² and v². Weight every mean and every square by its "
        "volume. Example 3.3 shows the intermediate sums, on which you can test your code.",
    ),
    Part(
        "missing years",
        7,
        lambda rng: [cases.portfolio(rng, holes=True) for _ in range(3)],
        "Keep 0/0 out of the sums. A fleet with mᵢ years adds mᵢ − 1 to the divisor of σ², "
        "but one without data adds 0. In v², nm becomes the number of cells with cars.",
    ),
    Part(
        "fleets that may not differ",
        3,
        lambda rng: [cases.portfolio(rng, alike=alike) for alike in (True, False, True)],
        "Get the complete tables right first. If v² comes out negative, return 0 for it, "
        "and leave μ and σ² as they are.",
    ),
)

STRUCTURE_PARAMETERS = Problem(
    name="structure_parameters",
    reference=structure_parameters,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["buhlmann", "buhlmann_straub", "regression"],
    parts=TABLE_PARTS,
    mistakes=(
        Mistake(
            "totals for ratios",
            lambda losses, volumes: structure_parameters(losses * volumes, volumes),
            "The table holds each fleet's total loss, but the model is about losses per car. "
            "Divide by the volumes first.",
        ),
        Mistake(
            "average for pooled",
            partial(structure_parameters, within="average"),
            "You take the plain average of the fleets' variances. Pool them: add up all the "
            "squares, and divide by the sum of the mᵢ − 1.",
        ),
        Mistake(
            "missing years counted",
            counting_every_cell,
            "You divide by n(m − 1) and nm − 1, as for a complete table. Count only the years "
            "with cars, and the fleets that have some.",
        ),
        Mistake(
            "claim-free years dropped",
            lambda losses, volumes: structure_parameters(losses, volumes * (losses > 0)),
            "You drop the years without a loss, which are a fleet's best. A year is missing only "
            "if its volume is 0.",
        ),
        Mistake(
            "negative variance",
            uncut_parameters,
            "The unbiased estimate of v² is negative here, which no variance can be. Return 0.",
        ),
    ),
)

# 3. Premiums that balance


def credibility_factors(volumes: Array, within: float, between: float) -> Array:
    """Regression on a constant is the Bühlmann–Straub model, and takes known variances."""
    fit = rt.credibility.regression(
        np.zeros(volumes.shape),  # the factors do not depend on the losses
        volumes,
        np.ones((volumes.shape[1], 1)),
        mean=[0],
        within_variance=within,
        between_variance=[[between]],
    )
    return np.ravel(fit.factors)


def blend(losses: Array, volumes: Array, factors: Array, *, balanced: bool = True) -> Array:
    sizes = volumes.sum(axis=1)
    own = per_car(losses.sum(axis=1), sizes)
    collective = np.average(own, weights=factors if balanced and factors.any() else sizes)
    return collective + factors * (own - collective)


def credibility_premiums(
    losses: Array, volumes: Array, within: float, between: float, *, balanced: bool = True
) -> Array:
    return blend(losses, volumes, credibility_factors(volumes, within, between), balanced=balanced)


def require_differences(between: float) -> None:
    """At v² = 0 many unrelated errors give the same premiums, so those are evidence for none."""
    if between == 0:
        raise Refusal


def counting_years(losses: Array, volumes: Array, within: float, between: float) -> Array:
    require_differences(between)
    own = per_car(losses.sum(axis=1), volumes.sum(axis=1))
    one_car = np.sign(volumes)
    return credibility_premiums(own[:, None] * one_car, one_car, within, between)


def with_variances_swapped(losses: Array, volumes: Array, within: float, between: float) -> Array:
    require_differences(between)
    signal = volumes.sum(axis=1) * within
    return blend(losses, volumes, signal / (signal + between))


CREDIBILITY_PREMIUMS = Problem(
    name="credibility_premiums",
    reference=credibility_premiums,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["buhlmann_straub", "regression", "linear_bayes", "normal_normal", "poisson_gamma"],
    parts=(
        Part(
            "complete tables",
            8,
            lambda rng: [cases.with_variances(rng, cases.portfolio(rng)) for _ in range(3)],
            "A fleet's own mean is its total loss over its total volume. Find the factors first, "
            "then the collective mean, and only then the premiums.",
        ),
        Part(
            "missing years and newcomers",
            4,
            lambda rng: [
                cases.with_variances(rng, cases.portfolio(rng, holes=True)) for _ in range(3)
            ],
            "A newcomer has Z = 0 and no mean of its own. But 0 × NaN is NaN, which then spreads "
            "through the collective mean to every premium.",
        ),
        Part(
            "with and without differences",
            3,
            lambda rng: [
                cases.with_variances(rng, cases.portfolio(rng), alike=a)
                for a in (True, False, True)
            ],
            "For small v² the factors are nearly proportional to the volumes. So at v² = 0 every "
            "fleet pays the exposure-weighted mean.",
        ),
    ),
    mistakes=(
        Mistake(
            "exposure weights",
            partial(credibility_premiums, balanced=False),
            "You weight the collective mean by volume, so the premiums do not balance. Weight "
            "the fleets' own means by their factors Zᵢ.",
        ),
        Mistake(
            "years for car-years",
            counting_years,
            "Your factor counts years, as in Bühlmann's model. Here experience is a fleet's "
            "total volume.",
        ),
        Mistake(
            "variances swapped",
            with_variances_swapped,
            "You have swapped the variances. Z = Pv²/(Pv² + σ²) rises with the variance between "
            "fleets, and falls with the noise within them.",
        ),
    ),
)

# 4. A fleet that changes


def year_weights(volumes: Array, within: float, between: float, correlation: float) -> Array:
    years, weights = np.flatnonzero(volumes), np.zeros(volumes.size)
    signal = between * correlation ** abs(years[:, None] - years)
    weights[years] = rt.credibility.linear_bayes(
        np.zeros(years.size),
        target_mean=0,
        data_mean=np.zeros(years.size),
        data_variance=signal + np.diag(within / volumes[years]),
        covariance=between * correlation ** (volumes.size - years),
    ).coefficients
    return weights


def with_gaps_closed(volumes: Array, *parameters: float) -> Array:
    weights = np.zeros(volumes.size)
    weights[volumes > 0] = year_weights(volumes[volumes > 0], *parameters)
    return weights


YEAR_WEIGHTS = Problem(
    name="year_weights",
    reference=year_weights,
    returns_array=True,
    tolerance=1e-4,
    forbidden=["linear_bayes"],
    parts=(
        Part(
            "a fleet that never changes",
            3,
            lambda rng: [cases.drifting(rng, 1) for _ in range(2)],
            "With ρ = 1 the weights are Bühlmann and Straub's: proportional to the volumes, "
            "and adding up to Z.",
        ),
        Part(
            "a fleet that drifts",
            8,
            lambda rng: [cases.drifting(rng, rng.uniform(0.6, 0.95)) for _ in range(3)],
            "By (3.9), solve Var[X] a = c, where c holds the covariances of the Xⱼ with next "
            "year's Θ. The noise appears only on the diagonal of Var[X].",
        ),
        Part(
            "missing years",
            4,
            lambda rng: [
                cases.drifting(rng, rng.uniform(0.6, 0.95), *j) for j in ([1], [0, 2], [-1])
            ],
            "Solve the equations for the years with cars alone, keeping their true dates, and "
            "put 0 in the other places.",
        ),
    ),
    mistakes=(
        Mistake(
            "this year for next",
            lambda *case: year_weights(*case) / case[-1],
            "You estimate the latest year's Θ. Next year is one step further from every "
            "observation, so even the latest has the covariance v²ρ with it.",
        ),
        Mistake(
            "volumes left out",
            lambda volumes, *parameters: year_weights(1.0 * (volumes > 0), *parameters),
            "You give every year the noise σ². A year with Pⱼ cars has only σ²/Pⱼ.",
        ),
        Mistake(
            "gaps closed",
            with_gaps_closed,
            "You renumber the years after dropping the missing ones. The fleet changes during a "
            "gap too, so take the lags from the true dates.",
        ),
    ),
)

# 5. Which contracts to renew?


def renewal_profit(
    losses: Array,
    volumes: Array,
    next_volumes: Array,
    offers: Array,
    margin: float,
    *,
    error: str = "right",
    one_car: bool = False,
) -> float:
    premiums, doubt, noise = outlook(losses, volumes, next_volumes)
    gains = (offers - premiums) * (1 if one_car else next_volumes)
    return gains[offers >= premiums + margin * ERRORS[error](doubt, noise)].sum()


# Hurdles that accept the same fleets give the same profit, so their hints name a possible cause.
RENEWAL_PROFIT = Problem(
    name="renewal_profit",
    reference=renewal_profit,
    tolerance=5e-3,
    parts=(
        Part(
            "no margin",
            6,
            lambda rng: [cases.renewal(rng, 0) for _ in range(3)],
            "Accept just the offers above the premium of Problem 3, with the variances of "
            "Problem 2. In the library, both options that the text gives are needed.",
        ),
        Part(
            "a margin for error",
            10,
            lambda rng: [cases.renewal(rng, rng.uniform(0.5, 1)) for _ in range(3)],
            "The premium misses the true mean by (1 − Zᵢ)v² in mean square, and next year's loss "
            "per car misses it by σ²/Qᵢ. The margin decides whom to accept, but is not a cost.",
        ),
        Part(
            "newcomers, and fleets that do not differ",
            4,
            lambda rng: [
                cases.renewal(rng, rng.uniform(0.5, 1), holes=True, alike=alike)
                for alike in (False, True, False)
            ],
            "A newcomer has Z = 0, so the whole of v² is in doubt. If v² is estimated as 0, only "
            "next year's noise is left. In the library, pass within='pooled'.",
        ),
    ),
    mistakes=(
        Mistake(
            "next year's noise left out",
            partial(renewal_profit, error="no noise"),
            "Your hurdle seems too low. One cause of just this profit is to take (1 − Zᵢ)v² alone, "
            "the error about the fleet's true mean. Next year's loss per car also varies about "
            "that mean, with the variance σ²/Qᵢ.",
        ),
        Mistake(
            "premium taken for the truth",
            partial(renewal_profit, error="no doubt"),
            "Your hurdle seems too low. One cause of just this profit is to allow for next year's "
            "noise alone. The premium is itself an estimate, with the mean squared error "
            "(1 − Zᵢ)v².",
        ),
        Mistake(
            "standard deviations added",
            partial(renewal_profit, error="added roots"),
            "Your hurdle seems too high. One cause of just this profit is to add the roots of the "
            "two errors. It must be the margin times the root of their sum, (1 − Zᵢ)v² + σ²/Qᵢ.",
        ),
        Mistake(
            "profit per car",
            partial(renewal_profit, one_car=True),
            "Offers and premiums are per car. Multiply each difference by next year's cars.",
        ),
    ),
)
