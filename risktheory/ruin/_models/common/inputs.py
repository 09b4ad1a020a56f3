"""Checks on the arguments that several models take."""

import math
from typing import Any

import numpy as np

from risktheory._arguments import Array, non_negative, number, require, whole
from risktheory._errors import InfiniteMomentError
from risktheory.aggregate._parts import as_claims
from risktheory.distributions import Distribution


def checked_claims(law: Any, name: str = "claims") -> Distribution:
    """Return the law of something that cannot be negative, and is not always zero."""
    law = as_claims(law, name)
    if law.support()[1] == 0:
        raise ValueError(f"{name} must not all be zero")
    return law


def finite_mean(name: str, law: Distribution) -> Distribution:
    if math.isinf(law.mean()):
        raise InfiniteMomentError(f"{name} must have a finite mean, which {law} lacks")
    return law


def checked_path_request(u: Any, horizon: Any, paths: Any) -> tuple[float, float, int]:
    """Return the capital, the finite horizon and the number of sample paths."""
    return number("u", u), non_negative("horizon", horizon), whole("paths", paths, minimum=1)


def require_ruin_level(probability: float) -> None:
    if not 0 < probability <= 1:
        raise ValueError(f"probability must lie in (0, 1], got {probability:g}")


def require_discounting(force: Array) -> None:
    require("force", force, (force >= 0) & np.isfinite(force), "be finite and at least 0")
