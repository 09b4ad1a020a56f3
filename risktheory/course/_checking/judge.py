"""Giving the points for a problem, with a report that explains them."""

from collections.abc import Sequence
from dataclasses import dataclass

from risktheory.course._checking.answers import Answer
from risktheory.course._checking.compare import Outcome, compare
from risktheory.course._checking.hints import Hint, diagnose
from risktheory.course._checking.problem import Part, Problem
from risktheory.course._checking.wording import heading, part_line, wrapped, wrong_case


@dataclass(frozen=True)
class Verdict:
    """The points for a problem or a part, the text that explains them, and the mistakes seen."""

    points: int
    report: str
    mistakes: tuple[str, ...] = ()


def judge(problem: Problem, seed: str, answers: Sequence[Sequence[Answer]]) -> Verdict:
    """Mark the answers, given part by part. Parts that were never finished score nothing."""
    parts = zip(problem.parts, answers, strict=False)
    return judge_outcomes(problem, [compare(problem, part, seed, given) for part, given in parts])


def judge_outcomes(problem: Problem, outcomes: Sequence[Sequence[Outcome]]) -> Verdict:
    """Mark answers that have been compared with the right ones already."""
    every = [outcome for part in outcomes for outcome in part]
    if shortcuts := [each.answer.text for each in every if each.answer.kind == "shortcut"]:
        why = (
            f"Your function uses {shortcuts[0]}, which this problem does not allow. You may "
            "compare your results with the library in a cell of your own, outside your function."
        )
        return no_points(problem, why, "library shortcut")
    if every and all(each.answer.kind == "unwritten" for each in every):
        why = "Not attempted: the function still raises NotImplementedError."
        return no_points(problem, why, "not attempted")

    verdicts = [
        _judge_part(problem, part, own, every)
        for part, own in zip(problem.parts, outcomes, strict=False)
    ]
    verdicts += [
        Verdict(0, part_line(part, 0, "not finished")) for part in problem.parts[len(outcomes) :]
    ]
    points = sum(verdict.points for verdict in verdicts)
    return Verdict(
        points,
        "\n".join([heading(problem, points), *(verdict.report for verdict in verdicts)]),
        tuple(dict.fromkeys(name for verdict in verdicts for name in verdict.mistakes)),
    )


def no_points(problem: Problem, why: str, mistake: str) -> Verdict:
    """Return the verdict for a problem that fails as a whole."""
    return Verdict(0, f"{heading(problem, 0)}\n{wrapped('  ', why)}", (mistake,))


def _judge_part(
    problem: Problem, part: Part, outcomes: Sequence[Outcome], every: Sequence[Outcome]
) -> Verdict:
    wrong = [outcome for outcome in outcomes if not outcome.is_right]
    if not wrong:
        return Verdict(
            part.points, part_line(part, part.points, f"all {len(outcomes)} cases right")
        )
    hint = diagnose(problem, wrong, every) or Hint("", part.advice, wrong[0])
    lines = [part_line(part, 0, f"{len(wrong)} of {len(outcomes)} cases wrong, such as")]
    lines += wrong_case(problem, hint.example, hint.text)
    return Verdict(0, "\n".join(lines), (hint.name,) if hint.name else ())
