"""Ruin models, and approximations to their ruin probabilities.

Imports point one way: `_models` uses `_simulation`, and both use `_solvers`.
"""

from risktheory.ruin._models.ammeter import Ammeter
from risktheory.ruin._models.annuity import Annuity
from risktheory.ruin._models.approximations import (
    beekman_bowers,
    cramer_lundberg,
    de_vylder,
    diffusion,
    renyi,
    subexponential,
)
from risktheory.ruin._models.classical import CramerLundberg
from risktheory.ruin._models.common.ruin_model import RuinModel
from risktheory.ruin._models.diffusion import Diffusion
from risktheory.ruin._models.gamma_process import GammaProcess
from risktheory.ruin._models.markov import MarkovModulated
from risktheory.ruin._models.mixed_poisson import MixedPoissonProcess
from risktheory.ruin._models.renewal import Renewal
from risktheory.ruin._simulation.estimate import Estimate
from risktheory.ruin._simulation.paths import SamplePath

__all__ = [
    "Ammeter",
    "Annuity",
    "CramerLundberg",
    "Diffusion",
    "Estimate",
    "GammaProcess",
    "MarkovModulated",
    "MixedPoissonProcess",
    "Renewal",
    "RuinModel",
    "SamplePath",
    "beekman_bowers",
    "cramer_lundberg",
    "de_vylder",
    "diffusion",
    "renyi",
    "subexponential",
]
