"""The answers of Homework 4, right and wrong, all taken from the library."""

import math
from collections.abc import Callable
from functools import partial

from scipy.optimize import brentq

import risktheory as rt
from risktheory.course._checking.problem import Case, Mistake

Formula = Callable[[rt.CramerLundberg, float], float]


def classical(claims: rt.Distribution, claim_rate: float, premium_rate: float) -> rt.CramerLundberg:
    return rt.CramerLundberg(claims, claim_rate=claim_rate, premium_rate=premium_rate)


def of_model(quantity: Callable[[rt.CramerLundberg], float]) -> Callable[..., float]:
    """Give a function of a model the signature of Problem 1."""
    return lambda claims, claim_rate, premium_rate: quantity(
        classical(claims, claim_rate, premium_rate)
    )


def of_capital(formula: Formula) -> Callable[..., float]:
    """Give a function of a model and a capital the signature of Problems 2 to 4."""
    return lambda u, claims, claim_rate, premium_rate: formula(
        classical(claims, claim_rate, premium_rate), u
    )


def of_history(choice: Callable[[rt.CramerLundberg, float], float]) -> Callable[..., float]:
    """Give a function of a model and the reinsurer's loading the signature of Problem 5."""
    return lambda history, claim_rate, premium_rate, reinsurer_loading: choice(
        classical(rt.Empirical(history), claim_rate, premium_rate), reinsurer_loading
    )


def _optimum(model: rt.CramerLundberg, loading: float) -> float:
    return model.optimal_retention(rt.ExcessOfLoss, loading=loading)


best_retention = of_history(_optimum)


def _net_coefficient(model: rt.CramerLundberg, loading: float, retention: float) -> float:
    """R after reinsurance, or NaN for a retention that leaves none."""
    try:
        treaty = rt.ExcessOfLoss(retention=retention)
        return model.reinsure(treaty, loading=loading).adjustment_coefficient()
    except ValueError:
        return math.nan


def coefficient(case: Case, retention: float) -> float:
    return of_history(partial(_net_coefficient, retention=retention))(**case)


def equally_safe(case: Case, first: float, second: float) -> bool:
    """R is flat at its peak, so errors that Problem 1 allows in R can move the peak a long way."""
    return math.isclose(coefficient(case, first), coefficient(case, second), rel_tol=5e-4)


def best_coefficient(model: rt.CramerLundberg, loading: float) -> float:
    return _net_coefficient(model, loading, _optimum(model, loading))


def break_even_retention(model: rt.CramerLundberg, loading: float) -> float:
    affordable = model.loading * model.claims.mean() / loading
    return brentq(lambda m: model.claims.stop_loss(m) - affordable, 0, model.claims.support()[1])


def without_mgf_factor(model: rt.CramerLundberg, u: float) -> float:
    root = model.adjustment_coefficient()
    wrong_slope = model.claim_rate * model.claims.tilt(root).mean() - model.premium_rate
    return rt.ruin.cramer_lundberg(model, u) / (model.critical_value() * wrong_slope)


def with_rate_as_scale(model: rt.CramerLundberg, u: float) -> float:
    loss, at_zero = model.maximal_loss(), 1 / (1 + model.loading)
    scale = loss.moment(2) / loss.mean() - loss.mean() / at_zero
    return rt.ruin.beekman_bowers(model, u * scale**2)


class _VarianceAsSecondMoment(rt.Mixture):
    """Wraps one law, and misreports its second moment."""

    def _moment(self, n: int) -> float:
        return self.components[0].var() if n == 2 else super()._moment(n)

    def _phase_type(self) -> None:
        return None


def variance_mistake(formula: Formula) -> Mistake:
    return Mistake(
        "variance for second moment",
        lambda u, claims, *rates: formula(classical(_VarianceAsSecondMoment([claims]), *rates), u),
        "You seem to use the variance for μ₂. The number of claims is random too, so the "
        "surplus varies even when the claims do not: μ₂ is E[Y²], claims.moment(2).",
    )


def survival_mistake(formula: Formula) -> Mistake:
    return Mistake(
        "survival for ruin",
        of_capital(lambda model, u: 1 - formula(model, u)),
        "This is the probability of survival, 1 − ψ(u). Ruin gets less likely as u grows.",
    )
