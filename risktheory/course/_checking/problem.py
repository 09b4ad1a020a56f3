"""How a problem is described: its cases, its points and its known mistakes."""

import math
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Any, TypeAlias

Case: TypeAlias = dict[str, Any]  # the arguments of one call, in the order of the signature

PUBLIC_SEED = "public"


class Refusal(ValueError):
    """Raised by a problem's reference for a case that the student's function must refuse."""


@dataclass(frozen=True)
class Part:
    """Cases that earn their points together. No constant may be right for all of them."""

    title: str
    points: int
    draw: Callable[[Random], list[Case]]
    advice: str = ""  # shown when the part fails and no known mistake explains it


@dataclass(frozen=True)
class Mistake:
    """A known wrong answer. `answer` takes the arguments of a case."""

    name: str
    answer: Callable[..., Any]
    hint: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """A function for the student to write, and the library call that it must agree with."""

    name: str  # of the student's function
    reference: Callable[..., Any]
    returns_array: bool = False  # of one dimension, and then each entry must be right
    tolerance: float  # relative
    # The absolute error that is always allowed: near zero, or for the noise of a simulation.
    slack: Callable[[Case], float] = lambda _: 0.0
    parts: Sequence[Part]
    mistakes: Sequence[Mistake]
    shortcuts: Mapping[Callable[..., Any], str]  # routines that give the answer, with public names
    # For a decision: whether two answers to a case are equally good, however far apart they are.
    equally_good: Callable[[Case, float, float], bool] = lambda *_: False

    @property
    def points(self) -> int:
        """The points of all parts together."""
        return sum(part.points for part in self.parts)

    def cases(self, part: Part, seed: str) -> list[Case]:
        """Draw a part's cases. Each call makes new objects, so a student's edits reach no other."""
        return deepcopy(_drawn(self.name, part, seed))

    def case(self, part: Part, seed: str, index: int) -> Case:
        """Draw one of those cases."""
        return deepcopy(_drawn(self.name, part, seed)[index])


def simulation_slack(variance: float, spread: float, paths: int) -> float:
    """Return the error that a mean of independent terms exceeds less than once in 10⁸.

    No term may lie further than `spread` from its mean. This is Bernstein's inequality, which
    needs no normal approximation.
    """
    level = math.log(2 / 1e-8) / paths
    return math.sqrt(2 * variance * level) + 2 * spread * level / 3


@lru_cache(maxsize=256)
def _drawn(problem: str, part: Part, seed: str) -> list[Case]:
    # Unlike NumPy's generators, Random.random gives the same numbers in every version.
    return part.draw(Random(f"{seed}/{problem}/{part.title}"))
