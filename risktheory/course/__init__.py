"""Homework checks, and the workflow around nbgrader.

Students call `check`. The author of a homework describes each of its problems with `Problem`,
`Part` and `Mistake`.
"""

from risktheory.course._checking.check import check
from risktheory.course._checking.problem import Mistake, Part, Problem, Refusal, simulation_slack
from risktheory.course._grading.configure import configure

__all__ = ["Mistake", "Part", "Problem", "Refusal", "check", "configure", "simulation_slack"]
