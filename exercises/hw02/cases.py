"""The cases of Homework 2, in the ranges that its notebook states."""

from random import Random

import numpy as np

from .. import draw
from ..draw import Array, Case

BOLD, LOGARITHMIC, CAUTIOUS, TIMID = (0.4, 0.7), (1, 1), (1.5, 2.5), (3, 4)  # ranges of gamma
AVERSIONS = BOLD, LOGARITHMIC, CAUTIOUS, TIMID
MIXED = (BOLD, TIMID), (TIMID, LOGARITHMIC, BOLD), (*AVERSIONS, CAUTIOUS, BOLD)  # of a pool
Range = tuple[float, float]


def _chances(rng: Random, number: int) -> Array:
    """Probabilities in whole hundredths, of which the first is the largest."""
    others = [int(rng.uniform(3, 16)) for _ in range(number - 1)]
    return np.array([100 - sum(others), *others]) / 100


def gamble(rng: Random, aversion: Range, worst: Range = (10, 40)) -> Case:
    """A random wealth, whose worst value lies in the range `worst`."""
    others = [draw.between(rng, 50, 200) for _ in range(int(rng.uniform(1, 4)))]
    wealths = np.array([draw.between(rng, 250, 400), draw.between(rng, *worst), *others])
    chances = _chances(rng, wealths.size)
    return {"wealths": wealths, "probabilities": chances, "gamma": draw.between(rng, *aversion)}


def _risk(rng: Random) -> tuple[Case, float]:
    """Five losses out of order, and a wealth that can bear them."""
    wealth = draw.between(rng, 100, 400)
    shares = (0, 0), (0.25, 0.35), (0.7, 0.84), (0.02, 0.08), (0.45, 0.55)
    losses = np.array([draw.between(rng, low * wealth, high * wealth) for low, high in shares])
    return {"losses": losses, "probabilities": _chances(rng, 5)}, wealth


def policy(rng: Random, aversion: Range, deductible: Range) -> Case:
    """The deductible is drawn as a share of the largest loss."""
    risk, wealth = _risk(rng)
    return risk | {
        "deductible": draw.short(rng.uniform(*deductible) * risk["losses"].max()),
        "wealth": wealth,
        "gamma": draw.between(rng, *aversion),
        "tolerance": draw.between(rng, 30, 600),
    }


def offer(rng: Random, aversion: Range, dearness: Range) -> Case:
    """The loading is drawn as a multiple of the one from which it is best to buy nothing."""
    while True:
        (risk, wealth), gamma = _risk(rng), draw.between(rng, *aversion)
        needs = (wealth - risk["losses"]) ** -gamma
        too_dear = needs.max() / (risk["probabilities"] @ needs) - 1
        loading = draw.short(rng.uniform(*dearness) * too_dear)
        full_premium = (1 + loading) * risk["probabilities"] @ risk["losses"]
        if loading <= 10 and full_premium < 0.9 * wealth:
            return risk | {"wealth": wealth, "gamma": gamma, "loading": loading}


def _members(rng: Random, aversions: tuple[Range, ...]) -> Case:
    """The first member is much poorer than the second."""
    ranges = [(100, 160), (280, 400), *[(100, 400)] * (len(aversions) - 2)]
    return {
        "wealths": np.array([draw.between(rng, *each) for each in ranges]),
        "gammas": np.array([draw.between(rng, *each) for each in aversions]),
    }


def claim(rng: Random, aversions: tuple[Range, ...], share: Range = (0.2, 0.6)) -> Case:
    """Members, and a total loss drawn as a share of their joint wealth."""
    members = _members(rng, aversions)
    return {"total": draw.short(rng.uniform(*share) * members["wealths"].sum()), **members}


def mutuals(rng: Random, loading: Range) -> list[Case]:
    """A mutual of two and one of four, with a loading in the given range."""
    return [
        _members(rng, aversions)
        | {
            "loss": draw.between(rng, 60, 85),
            "probability": round(rng.uniform(0.1, 0.25), 2),
            "loading": round(rng.uniform(*loading), 2),
        }
        for aversions in ((TIMID, LOGARITHMIC), (CAUTIOUS, BOLD, TIMID, CAUTIOUS))
    ]
