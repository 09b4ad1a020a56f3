"""Utility theory: what cover is worth, which cover is best, and how to share risks (Chapter 2)."""

from risktheory.utility._agent import Agent, PremiumRange, premium_range
from risktheory.utility._cover import crossing_point, matching_treaty
from risktheory.utility._exchange import RiskExchange
from risktheory.utility._families import (
    Exponential,
    Logarithmic,
    Power,
    Quadratic,
    Satiated,
)
from risktheory.utility._utility import Utility

__all__ = [
    "Agent",
    "Exponential",
    "Logarithmic",
    "Power",
    "PremiumRange",
    "Quadratic",
    "RiskExchange",
    "Satiated",
    "Utility",
    "crossing_point",
    "matching_treaty",
    "premium_range",
]
