"""The numbers in Chapter 6 of Schmidli's notes."""

from collections.abc import Iterator

from risktheory.reproduce._value import PrintedValue, row
from risktheory.tails import mean_bias


def values() -> Iterator[PrintedValue]:
    shapes = [1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5]
    printed = "-60.7 -38.6 -25.6 -17.6 -12.5 -9.1 -5.2 -3.2"
    bias = 100 * mean_bias(shapes, n=1000, p=0.99)
    yield from row("Section 6.1", "bias in % at α = {}", shapes, printed, bias)
