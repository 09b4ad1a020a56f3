"""Ruin models, and approximations to their ruin probabilities."""

from risktheory.ruin._approximations import (
    beekman_bowers,
    cramer_lundberg,
    de_vylder,
    diffusion,
    renyi,
    subexponential,
)
from risktheory.ruin._classical import CramerLundberg
from risktheory.ruin._paths import SamplePath

__all__ = [
    "CramerLundberg",
    "SamplePath",
    "beekman_bowers",
    "cramer_lundberg",
    "de_vylder",
    "diffusion",
    "renyi",
    "subexponential",
]
