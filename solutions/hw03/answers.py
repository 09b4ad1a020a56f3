"""The right and wrong answers that prove Homework 3 fair."""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

import risktheory as rt
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict

# Right answers that share no code with the model answers.


def updating_year_by_year(counts, volumes, rates, belief):
    for count, cars in zip(counts, volumes, strict=True):
        belief *= stats.poisson.pmf(count, cars * rates)
        belief /= belief.sum()
    return belief @ rates


def analysis_of_variance(losses, volumes):
    rows = [(y[p > 0] / p[p > 0], p[p > 0]) for y, p in zip(losses, volumes, strict=True) if any(p)]
    own = [np.average(x, weights=p) for x, p in rows]
    sizes, mean = np.array([p.sum() for _, p in rows]), losses.sum() / volumes.sum()
    squares = sum(p @ (x - m) ** 2 for (x, p), m in zip(rows, own, strict=True))
    within = squares / sum(len(x) - 1 for x, _ in rows)
    excess = sizes @ (own - mean) ** 2 - (len(rows) - 1) * within
    return pd.Series([mean, within, max(0, excess / (sizes.sum() - sizes @ sizes / sizes.sum()))])


def premiums_from_the_balance(losses, volumes, within, between):
    """The premiums are linear in the collective mean, so the balance determines it."""
    totals, sizes = losses.sum(axis=1), volumes.sum(axis=1)
    own_part, rest = np.array([totals * between, 0 * sizes + within]) / (sizes * between + within)
    return list(own_part + rest * (totals.sum() - sizes @ own_part) / (sizes @ rest))


def kalman_filter(volumes, within, between, rho):
    weights: list[float] = []
    error = between
    for cars in volumes:
        gain = cars * error / (cars * error + within)
        weights = [rho * (1 - gain) * weight for weight in weights] + [rho * gain]
        error = rho**2 * (1 - gain) * error + (1 - rho**2) * between
    return weights


def library_fit(losses, volumes):
    with warnings.catch_warnings(action="ignore"):
        return rt.credibility.buhlmann_straub(
            losses / volumes, volumes, collective="credibility", within="pooled"
        )


def hurdles(fit, cars, margin):
    error = fit.between_variance * (1 - fit.factors) + fit.within_variance / cars
    return fit.premiums + margin * error**0.5


def profit_from_barely_accurate_premiums(losses, volumes, cars, offers, margin):
    fit = library_fit(losses, volumes)
    accepted = offers > 1.0001 * hurdles(fit, cars, margin)
    return (cars * accepted) @ (offers - 1.0001 * fit.premiums)


# Ways of leaving the work to the library.


def regression_on_a_constant(losses, volumes):
    constant = np.ones((volumes.shape[1], 1))
    fit = rt.credibility.regression(losses / np.maximum(volumes, 1), volumes, constant)
    return losses.sum() / volumes.sum(), fit.within_variance, np.ravel(fit.between_variance)[0]


def factor_by_normal_normal(noise, between):
    return rt.credibility.normal_normal(
        [0], mean=0, within_variance=noise, between_variance=between
    ).factors


def factor_by_poisson_gamma(noise, between):
    return rt.credibility.poisson_gamma([0], shape=1, rate=noise / between).factors


def factor_by_linear_bayes(noise, between):
    return rt.credibility.linear_bayes(
        [1], target_mean=0, data_mean=[0], data_variance=[[between + noise]], covariance=[between]
    ).estimates


def premiums_with(factor):
    """Each fleet's record counts as one year, with the noise of its own mean."""

    def answer(losses, volumes, within, between):
        sizes = volumes.sum(axis=1)
        own = losses.sum(axis=1) / sizes
        factors = np.array([factor(within / size, between) for size in sizes])
        return factors * own + (1 - factors) * np.average(own, weights=factors)

    return answer


# Each mistake is made as a student would make it, by an edit to the model answer.
POOLED = "about_own.sum() / (years[years > 0] - 1).sum()"
FACTORS = "sizes * between / (sizes * between + within)"

ANSWERS = {
    "bayes_rate": [
        Right(updating_year_by_year),
        Wrong(Edit("volumes.sum()", "len(counts)"), 5, "years for car-years"),
        Wrong(Edit("np.log(probabilities) + ", ""), 0, "prior left out"),
        Wrong(
            Edit("np.average(rates, weights=posterior)", "rates[posterior.argmax()]"),
            0,
            "mode for mean",
        ),
        Wrong(Edit(" - log_posterior.max()", ""), 11),
        Sloppy(
            Edit("np.log(rates)", "np.log(rates.astype(np.float32))"),
            "rates in single precision",
            caught=False,
        ),
        Sloppy(
            Edit("weights=posterior", "weights=(posterior / posterior.sum()).round(4)"),
            "the posterior to four decimals",
        ),
        Sloppy(
            Edit("np.log(rates)", "np.log(rates + 1e-5)"),
            "0.00001 added inside the logarithm",
            caught=False,
        ),
    ],
    "structure_parameters": [
        Right(analysis_of_variance),
        Wrong(Edit(" / np.where(volumes > 0, volumes, 1)", ""), 0, "totals for ratios"),
        Wrong(
            Edit(POOLED, "np.mean(about_own[years > 1] / (years[years > 1] - 1))"),
            13,
            "average for pooled",
        ),
        Wrong(
            Edit("(volumes > 0).sum(axis=1)", "(volumes >= 0).sum(axis=1)"),
            13,
            "missing years counted",
        ),
        Wrong(
            Edit("    ratios =", "    volumes[losses == 0] = 0\n    ratios ="),
            13,
            "claim-free years dropped",
        ),
        Wrong(Edit("max(between, 0)", "between"), 17, "negative variance"),
        Wrong(Edit("years[years > 0] - 1", "years - 1"), 13),
        Shortcut(regression_on_a_constant, "regression"),
        Shortcut(lambda losses, volumes: rt.credibility.buhlmann(losses / volumes), "buhlmann"),
        Sloppy(
            Edit("    ratios =", "    losses = losses.astype(np.float32)\n    ratios ="),
            "losses in single precision",
            caught=False,
        ),
        Sloppy(
            Edit("np.where(volumes > 0, volumes, 1)", "(volumes + 1e-4)"),
            "0.0001 added to each divisor",
        ),
        Sloppy(
            Edit("    about_own =", "    own = own.round(2)\n    about_own ="),
            "own means to two decimals",
            caught=False,
        ),
    ],
    "credibility_premiums": [
        Right(premiums_from_the_balance),
        Wrong(Edit("factors if between > 0 else sizes", "sizes"), 0, "exposure weights"),
        Wrong(
            Edit(FACTORS, FACTORS.replace("sizes", "(volumes > 0).sum(axis=1)")),
            0,
            "years for car-years",
        ),
        Wrong(
            Edit("    sizes =", "    within, between = between, within\n    sizes ="),
            0,
            "variances swapped",
        ),
        Wrong(Edit("np.where(sizes > 0, sizes, 1)", "sizes"), 11),
        Wrong(Edit("else sizes", "else None"), 12),
        Shortcut(
            lambda losses, volumes, *_: library_fit(losses, volumes).premiums, "buhlmann_straub"
        ),
        Shortcut(premiums_with(factor_by_normal_normal), "normal_normal"),
        Shortcut(premiums_with(factor_by_poisson_gamma), "poisson_gamma"),
        Shortcut(premiums_with(factor_by_linear_bayes), "linear_bayes"),
        Sloppy(Edit(FACTORS, f"np.round({FACTORS}, 3)"), "factors to three decimals"),
        Sloppy(
            Edit("    sizes =", "    between = max(between, 1e-4)\n    sizes ="),
            "v² = 0.0001 for the limit",
        ),
        Sloppy(
            Edit("    sizes =", "    between = max(between, 1e-6)\n    sizes ="),
            "v² = 0.000001 for the limit",
            caught=False,
        ),
    ],
    "year_weights": [
        Right(kalman_filter),
        Wrong(Edit("seen, len(volumes)", "seen, len(volumes) - 1"), 3, "this year for next"),
        Wrong(
            Edit("np.diag(within / volumes[seen])", "within * np.eye(len(seen))"),
            0,
            "volumes left out",
        ),
        Wrong(Edit("seen, len(volumes)", "np.arange(len(seen)), len(seen)"), 11, "gaps closed"),
        Sloppy(Edit("return weights", "return weights.round(6)"), "weights to six decimals"),
        Sloppy(
            Edit(
                "np.flatnonzero(volumes)",
                "np.arange(len(volumes))\n    volumes = np.maximum(volumes, 1e-5)",
            ),
            "0.00001 cars in a missing year",
        ),
        Sloppy(
            Edit("    signal =", "    correlation = min(correlation, 0.99999)\n    signal ="),
            "ρ kept below 1",
        ),
    ],
    "renewal_profit": [
        Right(profit_from_barely_accurate_premiums),
        Wrong(Edit(" + within / next_volumes", ""), 6, "next year's noise left out"),
        Wrong(Edit("(1 - factors) * between + ", ""), 6, "premium taken for the truth"),
        Wrong(
            Edit(
                "np.sqrt(error)",
                "(np.sqrt((1 - factors) * between) + np.sqrt(within / next_volumes))",
            ),
            6,
            "standard deviations added",
        ),
        Wrong(Edit("next_volumes * (", "("), 0, "profit per car"),
        Wrong(Edit("np.sqrt(error)", "0"), 6),
        Wrong(Edit("[accepted]", ""), 0),
        Sloppy(
            Edit("    factors =", "    premiums = premiums.round(2)\n    factors ="),
            "premiums to two decimals",
        ),
        Sloppy(
            Edit(
                "    premiums =",
                "    within, between = round(within), round(between, 1)\n    premiums =",
            ),
            "rounded variances",
        ),
        Sloppy(
            Edit("    premiums =", "    between = max(between, 0.05)\n    premiums ="),
            "v² kept above 0.05",
        ),
    ],
}


def verify_a_slip_costs_the_same_where_numpy_only_warns(seeds):
    """The tests turn warnings into errors, but a student's kernel does not."""
    for name, trials in ANSWERS.items():
        for slip in (each for each in trials if isinstance(each, Wrong) and not each.mistake):
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                points = {verdict(f"hw03.{name}", slip.answer, seed).points for seed in seeds}
            assert points == {slip.points}, slip


def verify_a_wrong_limit_is_not_told_that_it_counts_years(seeds):
    """At v² = 0 alone, weighting the fleets equally or by their years looks like that mistake."""
    for weights in ("None", "(volumes > 0).sum(axis=1)"):
        for seed in seeds:
            result = verdict(
                "hw03.credibility_premiums", Edit("else sizes", f"else {weights}"), seed
            )
            assert (result.points, result.mistakes) == (12, ())


def verify_errors_that_agree_with_a_mistake_only_in_the_limit_do_not_get_its_hint(seeds):
    plain_mean = Edit("factors if between > 0 else sizes", "None")
    reversed_blend = Edit("    return ", "    factors = 1 - factors\n    return ")
    for edit in (plain_mean, reversed_blend):
        for seed in seeds:
            result = verdict("hw03.credibility_premiums", edit, seed)
            assert (result.points, result.mistakes) == (0, ())


def verify_a_wrong_hurdle_is_told_at_most_its_direction_and_a_possible_cause(seeds):
    too_low, too_high = Edit("+ margin", "- margin"), Edit("within / next_volumes", "within")
    for edit, direction in ((too_low, "low"), (too_high, "high")):
        results = [verdict("hw03.renewal_profit", edit, seed) for seed in [*seeds, "public"]]
        hinted = [" ".join(result.report.split()) for result in results if result.mistakes]
        assert hinted and all(f"seems too {direction}. One cause" in text for text in hinted)


def cases(name, seeds):
    return cases_of(f"hw03.{name}", seeds)


def verify_cases_lie_in_the_stated_ranges(seeds):
    for case in cases("bayes_rate", seeds):
        assert 2 <= case["counts"].size == case["volumes"].size <= 7
        assert case["counts"].sum() <= 5000 and not case["counts"][case["volumes"] == 0].any()
        assert 0.05 <= case["rates"].min() < case["rates"].max() <= 1
    for name in ("structure_parameters", "credibility_premiums", "renewal_profit"):
        for case in cases(name, seeds):
            fleets, years = case["volumes"].shape
            assert 5 <= fleets <= 9 and 4 <= years <= 7
            assert ((case["volumes"] > 0).sum(axis=1) >= 2).sum() >= 3
            assert not case["losses"][case["volumes"] == 0].any()
    for case in cases("year_weights", seeds):
        assert 4 <= case["volumes"].size <= 7 and np.count_nonzero(case["volumes"]) >= 2
        assert 0.6 <= case["correlation"] <= 1
    for case in cases("renewal_profit", seeds):
        losses, volumes, cars, offers, margin = case.values()
        assert cars.min() >= 1 and 0 <= margin <= 1
        assert abs(offers / hurdles(library_fit(losses, volumes), cars, margin) - 1).min() > 0.002
