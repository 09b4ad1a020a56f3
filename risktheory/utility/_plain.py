"""A user's own function as a utility. Its domain is wherever it gives a real number and rises."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from risktheory._arguments import Array, Values
from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution
from risktheory.utility._expectation import expectation, finite_mean, spread
from risktheory.utility._utility import OutsideDomain, Utility


def as_utility(name: str, function: Any) -> "Utility | Plain":
    """Wrap `function` unless it is one of the library's utilities."""
    if isinstance(function, Utility):
        return function
    if isinstance(function, type | Distribution) or not callable(function):
        raise TypeError(
            f"{name} must be a function of one number, or a utility such as "
            f"rt.utility.Exponential(aversion=0.1), got {function!r:.80}"
        )
    return Plain(function)


@dataclass(frozen=True)
class Plain:
    function: Callable[[Any], Any]

    def __call__(self, wealth: Values) -> Array:
        """Return the values: NaN where there is none, and an infinity of any sign on overflow."""
        points = np.array(wealth, dtype=float, ndmin=1)
        with np.errstate(all="ignore"):
            try:
                values = np.asarray(self.function(points.copy()))
                if points.size > 1 and values.shape == points.shape and values.dtype.kind == "f":
                    return values
            except Exception:  # written for single numbers; a real fault will recur below
                pass
            return np.array([self._at(point) for point in points.tolist()])

    def _at(self, wealth: float) -> float:
        try:
            value = self.function(wealth)
        except (OverflowError, ZeroDivisionError):
            return math.inf
        except ValueError:
            return math.nan
        if isinstance(value, float):
            return value
        if value is None or np.size(value) != 1:
            raise TypeError(f"the function must return one number for each, got {value!r:.80}")
        return math.nan if np.iscomplexobj(value) else float(np.ravel(value)[0])

    def _sure_loss(self, law: Distribution, wealth: float) -> float:
        """The amount C with u(wealth − C) = E[u(wealth − X)]."""

        def harm(loss: Values) -> Array:
            return -self(wealth - loss)

        mean, width = finite_mean(law, "an expected utility"), spread(law)
        losses, harms = self._survey(law, wealth)
        if width == 0 and losses.size:
            return mean
        # Over tiny, uneven steps, the fifth differences of a smooth function are rounding errors.
        nearby = harm(mean + 1e-6 * width * np.arange(32) ** 2 / np.pi)
        with np.errstate(invalid="ignore"):
            noise = 4 * np.median(abs(np.diff(nearby, 5))) + 1e-14 * abs(nearby[0])
        expected = expectation(law, harm, noise=noise)
        above = int(np.argmax(harms >= expected))
        if harms[above] < expected or above == 0:  # level with an end, up to rounding
            result = losses[0 if harms[0] >= expected else -1]
        else:
            bracket = losses[above - 1 : above + 1]
            result = scipy.optimize.brentq(
                lambda x: harm(x).item() - expected, *bracket, xtol=1e-300, maxiter=999
            )
        unit = abs(result) if law.support()[0] >= 0 else max(abs(result), width)
        if not (np.diff(harm(result - 1e-7 * unit * np.arange(6))) < 0).all():
            raise AccuracyError(
                "the function must be strictly increasing, but in floating-point numbers it cannot "
                "tell these losses apart to seven digits; the families in "
                "rt.utility keep their accuracy when a loss is small against the wealth"
            )
        return float(result)

    def _survey(self, law: Distribution, wealth: float) -> tuple[Array, Array]:
        """Return losses across the whole support and their harm, which must exist and rise."""
        lower, upper = law.support()
        mean, steps = law.mean(), 2.0 ** np.arange(330)
        sides = []
        for side, end in ((-1, lower), (1, upper)):
            if math.isinf(end):
                outwards = mean + side * spread(law) * steps
            else:
                outwards = np.r_[end + (mean - end) / steps[:46], end]
            losses = side * np.unique(side * np.r_[mean, outwards, law._knots])
            losses = losses[side * losses >= side * mean]
            harms = -self(wealth - losses)
            count = int(np.argmin(np.r_[np.isfinite(harms), False]))
            # The very end may be a pole, as 0 is for math.log. The expectation decides about that.
            if count < losses.size and np.isnan(harms[count]):
                rounding = 4 * np.spacing(max(abs(wealth), abs(losses[count])))
                if not abs(losses[count] - end) <= rounding or count == 0:
                    reason = "to where the function is not defined"
                    raise OutsideDomain.on(side if count else 1, law, reason)
            losses, harms = losses[:count], harms[:count]
            if (side * np.diff(harms) < -1e-12 * (abs(harms[1:]) + abs(harms[:1]))).any():
                raise OutsideDomain.on(side, law, "to where the function is not increasing")
            sides.append((losses[::side], harms[::side]))
        return np.r_[sides[0][0], sides[1][0]], np.r_[sides[0][1], sides[1][1]]
