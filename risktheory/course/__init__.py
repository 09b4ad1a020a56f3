"""Homework checks, and the workflow around nbgrader."""

from risktheory.course._check import check
from risktheory.course._configure import configure

__all__ = ["check", "configure"]
