"""Read tables with a row for each risk, and put their labels back on results."""

import sys
import warnings
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from risktheory._arguments import Array


@dataclass(frozen=True)
class Table:
    """Floats with NaN where an entry is missing, and the labels if they came from pandas."""

    name: str
    values: Array
    rows: Any = None
    columns: Any = None
    single: bool = False  # the caller gave one row, as a plain list

    def require(self, valid: Array, condition: str) -> None:
        """Raise an error that points to the first entry that is not `valid`."""
        if not valid.all():
            raise ValueError(
                f"{self.name} must {condition}, got {self.values[~valid][0]:g} {self.where(~valid)}"
            )

    def where(self, marked: Array) -> str:
        """Describe the position of the first marked entry."""
        i, j = np.argwhere(marked)[0]
        row = i if self.rows is None else self.rows[i]
        column = j if self.columns is None else self.columns[j]
        return f"at position {column}" if self.single else f"in row {row}, column {column}"

    def by_row(self, values: Array, columns: Any = None) -> Any:
        """Return one result for each row, labelled as the rows were."""
        values = read_only(values)
        if self.single:
            return values[0] if values.ndim > 1 else values.item()
        if self.rows is None:
            return values
        import pandas as pd

        if values.ndim == 1:
            return pd.Series(values, index=self.rows, copy=False)
        return pd.DataFrame(values, index=self.rows, columns=columns, copy=False)


def read_only(values: Array) -> Array:
    """Return a copy that cannot be changed."""
    values = np.array(values, dtype=float)
    values.flags.writeable = False
    return values


def read_table(name: str, data: Any, *, allow_single: bool = False, row: str = "risk") -> Table:
    """Read nested lists, an array or a DataFrame; with `allow_single`, also one row alone."""
    if _is_pandas(data, "DataFrame"):
        values = np.empty(data.shape)
        for j, (label, column) in enumerate(data.items()):
            advice = f" in column {label!r}; labels belong in the index"
            values[:, j] = _floats(name, column.to_numpy(), advice)
        return Table(name, values, data.index, data.columns)
    values = _floats(name, data)
    if allow_single and values.ndim == 1:
        return Table(name, values[None], columns=labels_of(data)[0], single=True)
    if values.ndim != 2:
        kind = "a list, or a table" if allow_single else "a table"
        raise ValueError(
            f"{name} must be {kind} with a row for each {row}, got shape {values.shape}"
        )
    return Table(name, values)


def read_history(
    name: str, data: Any, *, allow_single: bool = False, stacklevel: int = 4
) -> tuple[Table, Array]:
    """Return a table of years that count equally, and weights of 1, or 0 for a missing year."""
    table = read_table(name, data, allow_single=allow_single)
    table.require(~np.isinf(table.values), "be finite")
    _warn_of_stray_column(table, stacklevel=stacklevel)
    return table, 1.0 * ~np.isnan(table.values)


def read_weighted(ratios: Any, weights: Any) -> tuple[Table, Array]:
    """Return the ratios, and their weights in the same order with 0 for a missing year."""
    x, w = read_table("ratios", ratios), read_table("weights", weights)
    all_weighed = w.values.size and w.values.min() > 0 and w.values.max() < np.inf
    if not all_weighed:
        w.require(~np.isinf(w.values), "be finite")
        w.require(~(w.values < 0), "not be negative")
    rows = match_labels(x.rows, w.rows, "the rows of ratios and weights")
    columns = match_labels(x.columns, w.columns, "the columns of ratios and weights")
    volumes = w.values[rows][:, columns]
    if volumes.shape != x.values.shape:
        raise ValueError(
            f"ratios and weights must have the same shape, got {np.shape(ratios)} and "
            f"{np.shape(weights)}"
        )
    x = replace(x, rows=first_labels(x.rows, w.rows), columns=first_labels(x.columns, w.columns))
    _warn_of_stray_column(x)
    if all_weighed and np.isfinite(x.values).all():  # the usual case needs no more checks
        return x, volumes
    x.require(~np.isinf(x.values) | (volumes == 0), "be finite")

    no_ratio = np.isnan(x.values)
    for half_given, fault in [
        (no_ratio & (volumes > 0), "a positive weight but no ratio (for no claims, enter 0)"),
        (~no_ratio & np.isnan(volumes), "a ratio but no weight"),
    ]:
        if half_given.any():
            count, first = half_given.sum(), x.where(half_given)
            warnings.warn(f"left out {count} year(s) with {fault}, the first {first}", stacklevel=3)
    return x, np.where(~no_ratio & (volumes > 0), volumes, 0.0)


def match_labels(wanted: Any, given: Any, what: str) -> Any:
    """Return the index that puts `given` in the order of `wanted`, if both are labels."""
    if wanted is None or given is None or wanted.equals(given):
        return slice(None)
    advice = "To match them by position, pass one of the two as an array, with .to_numpy()"
    if not (wanted.is_unique and given.is_unique):
        raise ValueError(f"{what} cannot be matched, as a label is repeated. {advice}")
    odd = [*wanted[~wanted.isin(given)].tolist(), *given[~given.isin(wanted)].tolist()]
    if odd:
        raise ValueError(f"{what} must have the same labels, but only one has {odd[0]!r}. {advice}")
    return given.get_indexer(wanted)


def labels_of(data: Any) -> list[Any]:
    """Return the labels along each axis, or None for data without labels."""
    return data.axes if _is_pandas(data, "DataFrame") or _is_pandas(data, "Series") else [None]


def first_labels(*candidates: Any) -> Any:
    """Return the first labels that are not None, to which the others are then matched."""
    return next((labels for labels in candidates if labels is not None), None)


def row_means(table: Table, weights: Array) -> Array:
    """Return each row's weighted mean, which is NaN for a row without data."""
    totals, volumes = np.einsum("ij,ij->i", weights, table.values), row_sums(weights)
    if np.isnan(totals).any():  # a missing year has the weight 0, which does not cancel its NaN
        totals = row_sums(weights * np.where(weights > 0, table.values, 0))
    return totals / np.where(volumes > 0, volumes, np.nan)


def row_sums(values: np.ndarray) -> Array:
    """For short rows this is several times as quick as ``sum(axis=1)``."""
    return values @ np.ones(values.shape[1])


def _warn_of_stray_column(table: Table, *, stacklevel: int = 4) -> None:
    """Point out policy numbers or totals among the years, where the headings give them away."""
    headings = [] if table.columns is None else [str(label) for label in table.columns]
    # "Unnamed: 0" is what pandas calls an index that was saved to a file and read back as data.
    stray = [h for h in headings if h.startswith("Unnamed: ") or not any(map(str.isdigit, h))]
    if 0 < len(stray) < len(headings) / 2:
        warnings.warn(
            f"column {stray[0]!r} of {table.name} is counted as a year, but is not named like the "
            "others. If it holds labels, move it to the index; if it holds totals, drop it",
            stacklevel=stacklevel,
        )


def _is_pandas(data: Any, kind: str) -> bool:
    pandas = sys.modules.get("pandas")  # whoever holds a DataFrame has imported it already
    return pandas is not None and isinstance(data, getattr(pandas, kind))


def _floats(name: str, data: Any, advice: str = "") -> Array:
    """Convert to floats. None, pandas' NA and masked entries become NaN; text is refused."""
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(
            f"the rows of {name} must have one length; write NaN for a missing year"
        ) from None
    if array.dtype.kind in "biuf":
        array = array.astype(float, copy=False)
    else:
        entries = array.flat if array.dtype.kind in "Mm" else np.asarray(data, dtype=object).flat
        array = np.reshape([_float(name, entry, advice) for entry in entries], array.shape)
    return np.where(data.mask, np.nan, array) if np.ma.isMaskedArray(data) else array


def _float(name: str, entry: Any, advice: str) -> float:
    if entry is None or entry is getattr(sys.modules.get("pandas"), "NA", None):
        return np.nan
    if not isinstance(entry, Real | Decimal | np.bool_) or isinstance(entry, np.timedelta64):
        raise ValueError(f"{name} must be real numbers, got {entry!r:.60}{advice}")
    return float(entry)
