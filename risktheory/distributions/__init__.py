"""Probability laws for claim sizes and claim counts."""

from risktheory.distributions._base import Distribution
from risktheory.distributions._counts.base import ClaimCount
from risktheory.distributions._counts.mixed_poisson import MixedPoisson
from risktheory.distributions._counts.panjer_class import Binomial, NegativeBinomial, Poisson
from risktheory.distributions._discrete import Degenerate, Discrete, Empirical
from risktheory.distributions._families.gamma import Exponential, Gamma
from risktheory.distributions._families.heavy import LogGamma, LogNormal, Pareto, Weibull
from risktheory.distributions._families.normal import Normal
from risktheory.distributions._mixture import Mixture
from risktheory.distributions._phase_type import PhaseType
from risktheory.distributions._scipy import as_distribution

__all__ = [
    "Binomial",
    "ClaimCount",
    "Degenerate",
    "Discrete",
    "Distribution",
    "Empirical",
    "Exponential",
    "Gamma",
    "LogGamma",
    "LogNormal",
    "MixedPoisson",
    "Mixture",
    "NegativeBinomial",
    "Normal",
    "Pareto",
    "PhaseType",
    "Poisson",
    "Weibull",
    "as_distribution",
]
