"""Measure how well full marks in a student's notebook foretell full marks under grading.

Run from a checkout: python -m benchmarks.self_check [--seeds N] [hw04 hw05.name ...]

It takes each model answer and each Sloppy answer of solutions/hwNN/answers.py. One that passes the
notebook's check is then graded with every seed, and may lose points with at most one in a hundred.
It also counts the seeds with which one constant would earn a part, which must be none.
"""

import argparse
import sys
import time
from collections import Counter
from importlib import import_module

from risktheory.course._checking.answers import ask, silenced
from risktheory.course._checking.compare import compare
from risktheory.course._checking.homework import HOMEWORK, find_problem, problems_of
from risktheory.course._checking.problem import PUBLIC_SEED, Problem, draw_cases
from risktheory.course._checking.rounds import self_check
from solutions.fairness import Sloppy, as_function, model_answer, verdict

MODEL = "the model answer"


def a_constant_earns_a_part(problem: Problem, seed: str) -> bool:
    """Such a constant would have to fit the first case."""
    for part in problem.parts:
        cases = draw_cases(problem, part, seed)
        first = ask(problem.reference, cases[0], array=problem.returns_array)
        if all(each.is_right for each in compare(problem, part, seed, [first] * len(cases))):
            return True
    return False


def measure(name: str, seeds: list[str]) -> Counter[str]:
    """Print a line for each answer to a problem, and return the counts."""
    problem, counts = find_problem(name), Counter[str]()
    trials = import_module(f"solutions.{name.split('.')[0]}.answers").ANSWERS[problem.name]
    answers = {MODEL: model_answer(name)}
    answers |= {t.method: as_function(name, t.answer) for t in trials if isinstance(t, Sloppy)}
    for method, answer in answers.items():
        start = time.process_time()
        with silenced():
            result = self_check(problem, answer)
            seconds, passes = time.process_time() - start, result.verdict.points == problem.points
            late = (
                result.fails_rarely and verdict(name, answer, PUBLIC_SEED).points == problem.points
            )
            lost = [s for s in seeds if passes and verdict(name, answer, s).points < problem.points]
        outcome = f"passes, then loses points with {len(lost)} seeds {lost[:5] or ''}"
        if not passes:
            outcome = "is caught" + (" in a later round" if late else "")
        print(f"  {method}: {outcome} ({seconds:.1f} s)", flush=True)
        if method == MODEL:
            counts["faults"] += not passes
        else:
            counts.update({"sloppy": 1, "passed": passes, "caught later": late})
        counts["lost marks"] += len(lost)
        counts["faults"] += 100 * len(lost) > len(seeds)
    if constant := [seed for seed in seeds if a_constant_earns_a_part(problem, seed)]:
        print(f"  A constant earns a part with the seeds {constant}")
        counts["faults"] += 1
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="homeworks or problems (all)")
    parser.add_argument("--seeds", type=int, default=100, help="course seeds (100)")
    options = parser.parse_args()
    totals = Counter[str]()
    for homework in HOMEWORK:
        for problem in problems_of(homework):
            name = f"{homework}.{problem.name}"
            if not options.names or {homework, name} & set(options.names):
                print(f"{name}, {problem.rounds} rounds", flush=True)
                totals.update(measure(name, [f"course {n}" for n in range(options.seeds)]))
    print(", ".join(f"{what}: {count}" for what, count in totals.items()))
    sys.exit(totals["faults"] > 0)


if __name__ == "__main__":
    main()
