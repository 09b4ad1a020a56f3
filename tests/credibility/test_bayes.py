"""The homogeneity test and the Bayes premiums."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad

from risktheory.credibility import homogeneity_test, normal_normal, poisson_discrete, poisson_gamma

pytestmark = pytest.mark.filterwarnings("error")


def posterior_mean(prior, likelihood, lower, upper):
    def moment(n):
        return quad(lambda t: t**n * prior.pdf(t) * likelihood(t).prod(), lower, upper, epsabs=0)[0]

    return moment(1) / moment(0)


def test_homogeneity_is_pearsons_test_of_a_contingency_table():
    rng = np.random.default_rng(0)
    had_claim = np.where(rng.random((9, 14)) < 0.2, np.nan, rng.random((9, 14)) < 0.4)
    expected = stats.chi2_contingency([(had_claim == k).sum(axis=1) for k in (0, 1)])
    test = homogeneity_test(np.vstack([had_claim, np.full(14, np.nan)]))
    assert test.degrees_of_freedom == expected.dof
    assert_allclose([test.statistic, test.p_value], [expected.statistic, expected.pvalue], 1e-12)


def test_poisson_gamma_against_integration():
    counts = [0, 3, 1, 0, 2]
    expected = posterior_mean(
        stats.gamma(1.5, scale=1 / 4), lambda t: stats.poisson.pmf(counts, t), 0, 20
    )
    premium = poisson_gamma([*counts, np.nan], shape=1.5, rate=4).premiums
    assert type(premium) is float
    assert premium == pytest.approx(expected, rel=1e-9)


def test_normal_normal_against_integration():
    losses = [130, 90, 151]
    expected = posterior_mean(stats.norm(100, 30), lambda t: stats.norm.pdf(losses, t, 20), 0, 250)
    fit = normal_normal(losses, mean=100, within_variance=400, between_variance=900)
    assert fit.premiums == pytest.approx(expected, rel=1e-9)


def test_the_counterexample_of_the_notes():
    counts = np.random.default_rng(0).poisson(1.5, (30, 4))
    expected = 2 - 1 / (1 + np.exp(-4) * 2.0 ** counts.sum(axis=1))  # Section 3.2.3
    assert_allclose(poisson_discrete(counts, rates=[1, 2], probabilities=[0.5, 0.5]), expected)


def test_long_histories_and_impossible_rates():
    law = {"rates": [0, 1, 2, 3], "probabilities": [0.2, 0.4, 0.4, 0]}
    assert poisson_discrete([[0] * 5000, [1] * 5000, [9] * 5000], **law).tolist() == [0, 1, 2]


def test_no_history_gives_the_prior_mean():
    assert poisson_gamma([], shape=3, rate=4).premiums == 0.75
    assert poisson_discrete([], rates=[1, 2], probabilities=[0.75, 0.25]) == pytest.approx(1.25)


def test_labelled_rates_and_probabilities_are_matched():
    rates, shares = pd.Series({"good": 1, "bad": 2}), pd.Series({"bad": 0.1, "good": 0.9})
    assert poisson_discrete([], rates=rates, probabilities=shares) == pytest.approx(1.1)


def test_labels_are_kept():
    counts = pd.DataFrame({2023: [0, 2], 2024: [1, None]}, index=["van", "taxi"])
    premiums = poisson_gamma(counts, shape=1, rate=2).premiums
    assert premiums.to_dict() == pytest.approx({"van": 2 / 4, "taxi": 3 / 3})
    assert poisson_discrete(counts, rates=[1], probabilities=[1]).to_dict() == {"van": 1, "taxi": 1}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: homogeneity_test([[0, 2], [1, 0]]), "0 or 1.*got 2 in row 0, column 1"),
        (lambda: homogeneity_test([[0, 1]]), "two risks"),
        (lambda: homogeneity_test([[0], [1]]), "two years"),
        (lambda: homogeneity_test([[0, 0], [0, 0]]), "all are alike"),
        (lambda: homogeneity_test([[1, 1], [1, 1]]), "all are alike"),
        (lambda: poisson_gamma([1, 0.5], shape=1, rate=1), "whole.*0.5 at position 1"),
        (lambda: poisson_gamma([-1], shape=1, rate=1), "not negative"),
        (lambda: poisson_gamma([np.inf], shape=1, rate=1), "finite"),
        (lambda: poisson_gamma(3, shape=1, rate=1), "counts must be a list, or a table"),
        (lambda: poisson_gamma([1], shape=1, rate=0), "rate must be positive"),
        (lambda: normal_normal([1], mean=0, within_variance=1, between_variance=-1), "between"),
        (lambda: poisson_discrete([1], rates=[0], probabilities=[1]), "all its probability to 0"),
        (lambda: poisson_discrete([1], rates=[1, 2], probabilities=[1, 1]), "add up to 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("rate", [1e-9, 1e-18])
def test_a_vague_prior_keeps_its_small_share_of_the_premium(rate):
    assert_allclose(poisson_gamma([0, 1], shape=1, rate=rate).premiums, 2 / (rate + 2), rtol=1e-14)
