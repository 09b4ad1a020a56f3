"""How a problem is described: its cases, its points and its known mistakes."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Any, TypeAlias

Case: TypeAlias = dict[str, Any]  # the arguments of one call, in the order of the signature

PUBLIC_SEED = "public"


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
    answer: Callable[..., float]
    hint: str


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A function for the student to write, and the library call that it must agree with."""

    name: str  # of the student's function
    reference: Callable[..., float]
    tolerance: float  # relative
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
        return deepcopy(_drawn(part, f"{seed}/{self.name}/{part.title}"))


@lru_cache(maxsize=256)
def _drawn(part: Part, seed: str) -> list[Case]:
    # Unlike NumPy's generators, Random.random gives the same numbers in every version.
    return part.draw(Random(seed))
