"""The reference library of an executable textbook on risk theory.

>>> import risktheory as rt
>>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
>>> round(model.ruin_probability(10), 4)
0.1083
"""

from risktheory import ruin, tails
from risktheory._errors import (
    AccuracyError,
    InfiniteMomentError,
    NoAdjustmentCoefficientError,
    NoNetProfitError,
)
from risktheory.distributions import (
    Degenerate,
    Discrete,
    Distribution,
    Empirical,
    Exponential,
    Gamma,
    LogGamma,
    LogNormal,
    Mixture,
    Normal,
    Pareto,
    PhaseType,
    Weibull,
    as_distribution,
)
from risktheory.reinsurance import ExcessOfLoss, Proportional
from risktheory.ruin import CramerLundberg

__version__ = "0.1.0"

__all__ = [
    "AccuracyError",
    "CramerLundberg",
    "Degenerate",
    "Discrete",
    "Distribution",
    "Empirical",
    "ExcessOfLoss",
    "Exponential",
    "Gamma",
    "InfiniteMomentError",
    "LogGamma",
    "LogNormal",
    "Mixture",
    "NoAdjustmentCoefficientError",
    "NoNetProfitError",
    "Normal",
    "Pareto",
    "PhaseType",
    "Proportional",
    "Weibull",
    "as_distribution",
    "ruin",
    "tails",
]
