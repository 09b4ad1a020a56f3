"""How a problem is described: its cases, its points and its known mistakes."""

import math
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import Any, TypeAlias

from risktheory._arguments import non_negative, whole
from risktheory.course._checking.routines import routines_named

Case: TypeAlias = dict[str, Any]  # the arguments of one call, in the order of the signature

PUBLIC_SEED = "public"
_AT_THE_ENDS = "public corner"


class Refusal(ValueError):
    """Raised by a problem's reference for a case in which the student must raise ``ValueError``."""


@dataclass(frozen=True)
class Part:
    """Some cases of a problem. They earn the part's points when all of them are right.

    Parameters
    ----------
    title : str
        What the cases have in common, such as ``"gamma claims"``.
    points : int
        What the part is worth.
    draw : callable
        Takes a ``random.Random``, and returns a list of cases. A case is a dictionary of the
        arguments of one call, in the order of the signature. Take all randomness from the
        argument, and draw cases that no single constant answers.
    advice : str
        What the student reads if the part fails and no known mistake explains it.
    """

    title: str
    points: int
    draw: Callable[[Random], list[Case]]
    advice: str = ""

    def __post_init__(self) -> None:
        whole(f"the points of the part {self.title!r}", self.points, minimum=1)


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that students often give, and the hint that they get for it.

    Parameters
    ----------
    name : str
        A few words, under which the class summary counts it.
    answer : callable
        Takes the arguments of a case in order, and returns what such a student would return.
    hint : str
        What went wrong, and what to do instead.
    occasional : bool
        A method falls into this mistake on some cases only, as a root finder can land on the wrong
        root. Otherwise the hint is withheld from a student who is right on a case where the
        mistake gives a wrong number.
    """

    name: str
    answer: Callable[..., Any]
    hint: str
    occasional: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """A function for the student to write, and how it is marked.

    Parameters
    ----------
    name : str
        The name of the student's function.
    reference : callable
        Takes the arguments of a case in order, and returns the right answer. Where the student
        must raise ``ValueError``, it raises `Refusal`, or lets the library raise
        ``NoNetProfitError``, ``NoAdjustmentCoefficientError`` or ``InfiniteMomentError``.
    tolerance : float
        The relative error that is allowed.
    parts : sequence of Part
        Each has a title of its own.
    mistakes : sequence of Mistake
        The wrong answers that have a hint.
    forbidden : sequence of str
        Public names of the library that the student's own code may not call. ``"ruin.renyi"`` is
        one function, ``"lundberg_bound"`` is that method of every class, ``"Compound.var"`` is the
        method of one class, and ``"Compound"`` is the class with all its methods. The library's
        private names and the `reference` are always forbidden.
    returns_array : bool
        The answer is a one-dimensional array, of which every entry must be right.
    slack : callable
        Takes a case, and returns an absolute error that is allowed as well. It serves for answers
        near zero, and with `simulation_slack` for simulations.
    equally_good : callable
        Takes a case, the student's number and the right one, and says whether they are equally
        good although they are far apart. It serves for decisions with a flat optimum.
    rounds : int
        How many times the check in the student's notebook draws each part. Grading draws it once,
        so the more rounds a function passes, the surer its marks are. Every second round favours
        the ends of each ``rng.uniform``. Lower the number only if the check takes too long.

    Examples
    --------
    >>> expected_total = Problem(
    ...     name="expected_total",
    ...     reference=lambda rate, claims: rt.Compound(rt.Poisson(rate=rate), claims).mean(),
    ...     tolerance=1e-6,
    ...     forbidden=["Compound"],
    ...     parts=[
    ...         Part("gamma claims", 10, lambda rng: [
    ...             {"rate": rng.uniform(2, 9), "claims": rt.Gamma(shape=shape, rate=3)}
    ...             for shape in (0.5, 40)
    ...         ]),
    ...     ],
    ...     mistakes=[
    ...         Mistake("one claim", lambda rate, claims: claims.mean(), "Multiply by E[N]."),
    ...     ],
    ... )
    >>> expected_total.points
    10
    """

    name: str
    reference: Callable[..., Any]
    tolerance: float
    parts: Sequence[Part]
    mistakes: Sequence[Mistake] = ()
    forbidden: Sequence[str] = ()
    returns_array: bool = False
    slack: Callable[[Case], float] = lambda _: 0.0
    equally_good: Callable[[Case, float, float], bool] = lambda *_: False
    rounds: int = 200

    def __post_init__(self) -> None:
        non_negative(f"the tolerance of {self.name}", self.tolerance)
        whole(f"the rounds of {self.name}", self.rounds, minimum=1)
        titles = [part.title for part in self.parts]
        if not titles or len(set(titles)) < len(titles):  # a title seeds its part's cases
            raise ValueError(f"{self.name} needs at least one part, and a different title for each")
        if isinstance(self.forbidden, str):
            raise TypeError(f"forbidden must be a list of names: write [{self.forbidden!r}]")
        for name in self.forbidden:
            if not routines_named(name):
                raise ValueError(
                    f"{self.name} forbids {name!r}, but the library has no such public name. "
                    "Write a name such as 'ruin.renyi', 'lundberg_bound' or 'Compound'"
                )

    @property
    def points(self) -> int:
        """The points of all parts together."""
        return sum(part.points for part in self.parts)


def simulation_slack(variance: float, spread: float, paths: int) -> float:
    """Return the error that a mean of independent terms exceeds less than once in 10⁸.

    This is Bernstein's inequality, which needs no normal approximation.

    Parameters
    ----------
    variance : float
        The variance of one term, or a bound for it.
    spread : float
        No term may lie further than this from its mean.
    paths : int
        The number of terms.
    """
    level = math.log(2 / 1e-8) / paths
    return math.sqrt(2 * variance * level) + 2 * spread * level / 3


def public_seeds(problem: Problem) -> list[str]:
    """Return the seeds of the rounds that a student's own check tries."""
    kinds = (f"{PUBLIC_SEED} round", _AT_THE_ENDS)
    return [PUBLIC_SEED, *(f"{kinds[number % 2]} {number}" for number in range(1, problem.rounds))]


class _FavouringEnds(Random):
    """Draws from the same ranges, but two times in three within 5% of an end."""

    def uniform(self, a: float, b: float) -> float:
        distance = max(self.random() ** 6 / 2, 1e-9)
        return a + (b - a) * (distance if self.random() < 0.5 else 1 - distance)


def draw_cases(problem: Problem, part: Part, seed: str) -> list[Case]:
    """Draw a part's cases. Each call makes new objects, so a student's edits reach no other."""
    return deepcopy(_drawn(problem.name, part, seed))


def draw_case(problem: Problem, part: Part, seed: str, index: int) -> Case:
    """Draw one of those cases."""
    return deepcopy(_drawn(problem.name, part, seed)[index])


@lru_cache(maxsize=4096)
def _drawn(problem: str, part: Part, seed: str) -> list[Case]:
    # Unlike NumPy's generators, Random.random gives the same numbers in every version.
    generator = _FavouringEnds if seed.startswith(_AT_THE_ENDS) else Random
    cases = part.draw(generator(f"{seed}/{problem}/{part.title}"))
    if not (isinstance(cases, list | tuple) and cases and all(isinstance(c, dict) for c in cases)):
        raise TypeError(
            f"the part {part.title!r} of {problem} must draw a list with at least one dictionary "
            f"of arguments, but it drew {cases!r:.80}"
        )
    return cases
