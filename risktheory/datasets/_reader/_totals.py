"""Totals that have no label, and are known by their value or their place."""

import math

import numpy as np

from risktheory._arguments import Array
from risktheory.datasets._reader._request import Request


def without_totals(
    values: Array, rows: Array, bare: Array, request: Request, *, keyed: bool
) -> Array:
    """Refuse totals, or drop them if asked to, and caution against those that may be chance.

    In a `keyed` table the claims have dates or ids. A `bare` row lacks these, or the others' text.
    """
    if "totals" in request.keep or values.size < 3:
        return values
    found, unsure = _sums(values, rows, bare, request)
    if bare.sum() <= len(found) + 3:  # then a bare row at the end is an exception
        at = len(values) - 1
        while at > 1 and bare[at] and int(rows[at]) not in request.keep:
            found.setdefault(at, "closes the table without the date, id or text of the other rows")
            at -= 1
    places = sorted(found)
    if places and "totals" not in request.skip:
        cause = f"{values[places[0]]:.15g} {found[places[0]]}, and may be a total"
        request.doubt("totals", rows[places].tolist(), cause, "for real claims")
    claims, claim_rows = np.delete(values, places), np.delete(rows, places)
    suspects = {int(rows[at]): cause for at, cause in unsure.items() if at not in found}
    if not found:
        suspects = _rough_summaries(claims, claim_rows) | suspects
    unvouched = set(rows[bare > 0].tolist()) if keyed else suspects.keys()
    if doubtful := sorted((suspects.keys() & unvouched) - request.keep):
        value = claims[claim_rows == doubtful[0]][0]
        cause = f"{value:.15g} {suspects[doubtful[0]]}, but is read as a claim"
        request.caution(doubtful[0], *request.choice(None, doubtful, cause, "for real claims"))
    return claims


def _rough_summaries(values: Array, rows: Array) -> dict[int, str]:
    """Find a first or last row that may be a mean, or a total that is out of date."""
    found, gaps = {}, np.diff(rows)
    for at, others, side in ((0, values[1:], "below"), (-1, values[:-1], "above")):
        value, is_apart = values[at], gaps[at] > np.delete(gaps, at).max()
        if others.size >= 5 and abs(value - others.sum()) < 0.1 * value:
            found[int(rows[at])] = f"is close to the sum of the amounts {side} it"
        elif is_apart and value > max(others.max(), others.sum() * 2 / 3):
            found[int(rows[at])] = f"stands apart like a total, and exceeds the amounts {side} it"
        elif _is_distinctive(value) and np.ptp(others) and _is_rounded(value, others.mean()):
            found[int(rows[at])] = f"is the mean of the amounts {side} it"
    return found


def _sums(
    values: Array, rows: Array, bare: Array, request: Request
) -> tuple[dict[int, str], dict[int, str]]:
    """Find the amounts that equal the sum of a run of claims: by design, and perhaps by chance."""
    unit = _last_digit(values)
    gaps = np.diff(rows, prepend=rows[0])
    after_gap = gaps > max(gaps[1:].min(), 1)
    last = len(values) - 1
    found: dict[int, str] = {}
    unsure: dict[int, str] = {}
    running, count = 0.0, 0  # of the claims so far
    # Where a run may start, as (running, count): the top, the last total, the last blank row.
    top = since_total = since_gap = (0.0, 0)
    for at, value in enumerate(map(float, values)):
        terms = 0
        for start in (top, since_total, since_gap):
            total = running - start[0]
            if abs(total - value) <= 5e-4 * abs(value) and _agree(
                value, total, count - start[1], unit
            ):
                terms = max(terms, count - start[1])
        if terms and int(rows[at]) not in request.keep:
            set_apart = bare[at] or after_gap[at] or (at < last and after_gap[at + 1])
            counting = last == 2 and math.isclose(values[1], 2 * values[0])  # as in 100, 200, 300
            cause = f"is the sum of {terms} amounts above it"
            if set_apart or _is_distinctive(value) or (at == last and not counting):
                found[at] = cause
                since_total = since_gap = (running, count)
                continue
            unsure[at] = cause
        if after_gap[at]:
            since_gap = (running, count)
        running, count = running + value, count + (value != 0)

    found |= _round_subtotals(values, rows, list(unsure), request)
    head = float(values[0])
    if _agree(head, running - head, count - 1, unit) and int(rows[0]) not in request.keep:
        is_sure = count > 3 or bare[0] or _is_distinctive(head)
        (found if is_sure else unsure)[0] = "is the sum of the amounts below it"
    return found, unsure


def _round_subtotals(
    values: Array, rows: Array, starts: list[int], request: Request
) -> dict[int, str]:
    """Find subtotals like 300 that prove nothing alone, but recur down to the last row."""
    if not starts:
        return {}
    places, running, count = [starts[0]], 0.0, 0
    for at in range(starts[0] + 1, len(values)):
        if count > 1 and math.isclose(values[at], running):
            places.append(at)
            running, count = 0.0, 0
        else:
            running, count = running + values[at], count + 1
    if count == 1 and len(places) > 1 and math.isclose(running, values[places].sum()):
        places.append(len(values) - 1)  # the grand total
    if len(places) < 2 or places[-1] != len(values) - 1:
        return {}
    cause = "is the sum of the amounts above it"
    return {at: cause for at in places if int(rows[at]) not in request.keep}


def _agree(value: float, total: float, terms: int, unit: float) -> bool:
    """Allow for each term having been rounded to `unit`, and the total to a whole number."""
    rounding = max(unit * math.sqrt(max(terms, 0)), 0.5 * value.is_integer(), 1e-9 * abs(value))
    return terms > 1 and value != 0 and abs(value - total) <= min(rounding, 5e-4 * abs(value))


def _is_rounded(value: float, exact: float) -> bool:
    return abs(value - exact) <= min(0.5 if value.is_integer() else 0.005, 5e-4 * abs(value))


def _last_digit(values: Array) -> float:
    """Return 0.01 if the amounts are in whole cents, 1 if they are whole numbers, and so on."""
    sample = np.fmod(values[:1000], 1)
    return next((10.0**-d for d in range(7) if np.allclose(sample, sample.round(d), 0, 1e-7)), 0.0)


def _is_distinctive(value: float) -> bool:
    """Has it too many digits to be a sum by chance, as 3 is in 1, 2, 3?"""
    return len(f"{abs(value):.11e}".split("e")[0].replace(".", "").rstrip("0")) > 2
