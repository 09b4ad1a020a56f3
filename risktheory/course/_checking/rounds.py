"""The check in a student's notebook: many rounds of public cases, to foretell the mark."""

import math
import time
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, NamedTuple

from risktheory.course._checking.answers import answer_part, silenced
from risktheory.course._checking.compare import Outcome, compare
from risktheory.course._checking.judge import Verdict, judge_outcomes
from risktheory.course._checking.problem import Problem, public_seeds


class SelfCheck(NamedTuple):
    """The verdict, the number of rounds behind it, and the seconds that the slowest took."""

    verdict: Verdict
    rounds: int
    slowest: float
    fails_rarely: bool  # some part passed the first round and failed a later one


def self_check(
    problem: Problem, function: Callable[..., Any], patience: float = math.inf
) -> SelfCheck:
    """Try each part until it fails. Start no round that may end after `patience` seconds."""
    outcomes: list[list[Outcome]] = [[] for _ in problem.parts]
    passing = list(zip(problem.parts, outcomes, strict=True))
    end, rounds, slowest, fails_rarely = time.monotonic() + patience, 0, 0.0, False
    for seed in public_seeds(problem):
        start = time.monotonic()
        with silenced() if rounds else nullcontext():  # what the function prints is shown once
            answers = [answer_part(problem, part, seed, function) for part, _ in passing]
        slowest = max(slowest, time.monotonic() - start)
        for (part, seen), given in zip(passing, answers, strict=True):
            seen += compare(problem, part, seed, given)
        passing = [(part, seen) for part, seen in passing if all(each.is_right for each in seen)]
        fails_rarely |= rounds > 0 and len(passing) < len(answers)
        rounds += 1
        if not passing or time.monotonic() + slowest > end:
            break
    return SelfCheck(judge_outcomes(problem, outcomes), rounds, slowest, fails_rarely)
