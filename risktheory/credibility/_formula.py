"""The credibility formula, which all the linear models share, and its result."""

from dataclasses import dataclass
from textwrap import indent

import numpy as np

from risktheory._arguments import Array, Values
from risktheory.credibility._tables import Table, row_means, row_sums


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Credibility:
    r"""The premiums :math:`Z_i \bar X_i + (1 - Z_i)\mu` of a portfolio, and their ingredients.

    A field with an entry for each risk is a Series if the data were a DataFrame, a float if they
    were the history of one risk, and otherwise an array.
    """

    mean: float
    r"""The collective mean :math:`\mu`."""

    within_variance: float
    r"""The variance :math:`\sigma^2` of a year of unit weight about its risk's true mean."""

    between_variance: float
    """The variance :math:`v^2` of the risks' true means. It is never negative."""

    raw_between_variance: float
    """The same, before a negative estimate was replaced by zero."""

    volumes: Values
    r"""The total weight :math:`P_{i\cdot}` of each risk; without weights, its number of years."""

    individual_means: Values
    r"""The weighted mean :math:`\bar X_i` of each risk, or NaN if it has no data."""

    factors: Values
    """The credibility factors :math:`Z_i`."""

    premiums: Values
    """The credibility premiums, per unit of weight and without any loading."""

    def __repr__(self) -> str:
        between = f"{self.between_variance:.6g}"
        if self.raw_between_variance < 0:
            between += f" (estimated as {self.raw_between_variance:.6g}, so no credibility)"
        return describe(
            self,
            mean=self.mean,
            within_variance=self.within_variance,
            between_variance=between,
            factors=self.factors,
            premiums=self.premiums,
        )


def describe(result: object, **fields: Values) -> str:
    """Write a result's main fields one below the other, shortening long ones."""
    lines = [f"{type(result).__name__}("]
    for name, value in fields.items():
        if not isinstance(value, str):
            value = np.array2string(
                np.asarray(value),
                separator=", ",
                threshold=20,
                prefix=f"{name}=",
                formatter={"float_kind": "{:.6g}".format},
            )
        lines.append(indent(f"{name}={value},", "    "))
    return "\n".join([*lines, ")"])


def credibility_factors(volumes: Array, within: float, between: float) -> Array:
    """Return Z = P v² / (P v² + σ²), which is 0 without data or without differences to find."""
    signal = volumes * between
    return np.divide(signal, signal + within, out=np.zeros_like(signal), where=signal > 0)


def blend(
    table: Table, weights: Array, *, mean: float, within: float, between: float
) -> Credibility:
    """Apply the credibility formula to every row."""
    volumes, means = row_sums(weights), row_means(table, weights)
    factors = credibility_factors(volumes, within, between)
    # This is 1 − Z, without the subtraction that would lose its digits when Z is near 1.
    rest = np.divide(within, volumes * between + within, out=np.ones(means.size), where=factors > 0)
    premiums = np.where(factors > 0, factors * means + rest * mean, mean)
    return Credibility(
        mean=float(mean),
        within_variance=float(within),
        between_variance=max(float(between), 0.0),
        raw_between_variance=float(between),
        volumes=table.by_row(volumes),
        individual_means=table.by_row(means),
        factors=table.by_row(factors),
        premiums=table.by_row(premiums),
    )
