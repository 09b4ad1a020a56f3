"""Finding out what went wrong: a slip in the program, or a known mistake in the mathematics."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from risktheory.course._checking.answers import Answer, ask
from risktheory.course._checking.compare import Outcome, agree
from risktheory.course._checking.problem import Mistake, Part, Problem, draw_case
from risktheory.course._checking.slips import SLIPS, all_are_rounded, slip_in

_MORE_THAN_CHANCE = 2  # numbers that a mistake must explain, among many that are wrong
_MOST_EVIDENCE = 60  # right answers that are held against a mistake


class Hint(NamedTuple):
    """The name of what went wrong, the text for the student, and a case that shows it."""

    name: str
    text: str
    example: Outcome


def diagnose(problem: Problem, wrong: Sequence[Outcome], every: Sequence[Outcome]) -> Hint | None:
    """Explain the `wrong` answers of one part, in the light of `every` answer to the problem."""
    for outcome in wrong:
        if slip := slip_in(outcome):
            return Hint(slip, SLIPS[slip], outcome)

    numbers = [outcome for outcome in wrong if outcome.answer.kind == "number"]
    all_wrong = [each for each in every if not each.is_right and each.answer.kind == "number"]
    best, best_fit = None, (0, 0)
    for mistake in problem.mistakes:
        explained = _explained(problem, mistake, numbers)
        if explained and 2 * len(explained) >= len(numbers):
            # Two mistakes can fit one part equally well. Then the other parts decide.
            fit = len(explained), len(_explained(problem, mistake, all_wrong))
            is_chance = fit[1] < min(_MORE_THAN_CHANCE, len(all_wrong) / 2)
            if fit > best_fit and (
                mistake.occasional or (not is_chance and _fits(problem, mistake, every))
            ):
                best, best_fit = Hint(mistake.name, mistake.hint, explained[0]), fit
    inexact = [outcome for outcome in numbers if outcome.expected.kind == "number"]
    if best is None and inexact and all_are_rounded(every):
        return Hint("rounded", SLIPS["rounded"], inexact[0])
    return best


def _fits(problem: Problem, mistake: Mistake, every: Sequence[Outcome]) -> bool:
    """Somebody who is right where the mistake would make them wrong has not made it."""
    right = [each for each in every if each.is_right and each.answer.kind == "number"]
    for outcome in right[:: len(right) // _MOST_EVIDENCE + 1]:
        mistaken = _mistaken(problem, mistake, *outcome.place)
        if mistaken.kind == "number" and not _would_give(problem, outcome, mistaken):
            return False
    return True


def _explained(problem: Problem, mistake: Mistake, outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Return the outcomes whose numbers are those that this mistake would give."""
    return [
        each
        for each in outcomes
        if _would_give(problem, each, _mistaken(problem, mistake, *each.place))
    ]


def _would_give(problem: Problem, outcome: Outcome, mistaken: Answer) -> bool:
    with np.errstate(all="ignore"):
        return agree(problem, outcome.case, outcome.answer, mistaken)


@lru_cache(maxsize=4096)
def _mistaken(problem: Problem, mistake: Mistake, part: Part, seed: str, index: int) -> Answer:
    with np.errstate(all="ignore"):
        case = draw_case(problem, part, seed, index)
        return ask(mistake.answer, case, array=problem.returns_array)
