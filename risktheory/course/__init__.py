"""Homework checks, and the workflow around nbgrader."""

from risktheory.course._checking.check import check
from risktheory.course._grading.configure import configure

__all__ = ["check", "configure"]
