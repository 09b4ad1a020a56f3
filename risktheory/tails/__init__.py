"""Tools for heavy tails (Chapter 6)."""

from risktheory.tails._bias import mean_bias

__all__ = ["mean_bias"]
