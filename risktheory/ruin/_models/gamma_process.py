"""The gamma process, as claims or as income (Section 10.7).

The formulas are in units that make X_t gamma with shape t and rate 1.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from risktheory._arguments import positive, store
from risktheory._errors import AccuracyError
from risktheory._roots import positive_root
from risktheory.ruin._models.common.additive import AdditiveProcess
from risktheory.ruin._solvers.gamma_integrals import ruin_with_claims, ruin_with_gains

_MAX_SHAPE = 1e12


@dataclass(frozen=True, kw_only=True, repr=False)
class GammaProcess(AdditiveProcess):
    r"""A surplus driven by a process :math:`X_t` with gamma increments (Section 10.7).

    :math:`X_t` has the law ``Gamma(shape=shape * t, rate=rate)``. It grows only by jumps, of
    which every interval has infinitely many. Ruin probabilities are integrals of Prabhu's
    formulas, with a relative error below 1e-7.

    Parameters
    ----------
    shape : float
        :math:`\gamma`, the shape per unit of time.
    rate : float
        :math:`\beta`. The mean of :math:`X_t` is :math:`\gamma t/\beta`.
    premium_rate : float, optional
        :math:`c` in :math:`C_t = u + ct - X_t`, where the jumps are claims.
    payment_rate : float, optional
        In its place, :math:`c` in :math:`C_t = u - ct + X_t`, where the jumps are gains.

    Examples
    --------
    >>> insurer = rt.ruin.GammaProcess(shape=1, rate=1, premium_rate=1.25)
    >>> round(insurer.ruin_probability(0), 6)
    0.8
    >>> dam = rt.ruin.GammaProcess(shape=1, rate=1, payment_rate=np.log(2))
    >>> round(dam.adjustment_coefficient(), 6), round(dam.ruin_probability(3), 4)
    (1.0, 0.0498)
    """

    shape: float
    rate: float
    premium_rate: float | None = None
    payment_rate: float | None = None

    def __post_init__(self) -> None:
        if (self.premium_rate is None) == (self.payment_rate is None):
            raise ValueError("give either premium_rate or payment_rate, and not both")
        store(self, **{name: positive(name, getattr(self, name)) for name in self._given})

    def __repr__(self) -> str:
        return f"GammaProcess({', '.join(f'{n}={getattr(self, n)}' for n in self._given)})"

    @property
    def _given(self) -> tuple[str, ...]:
        return "shape", "rate", "payment_rate" if self.premium_rate is None else "premium_rate"

    @property
    def _c(self) -> float:
        """The steady flow, as a multiple of the mean flow by jumps."""
        return getattr(self, self._given[-1]) * self.rate / self.shape

    @property
    def _loading(self) -> float:
        return (self._c if self.premium_rate else 1 / self._c) - 1

    def _typical_amount(self) -> float:
        return 1 / self.rate

    def _theta(self, r: float) -> float:
        r = (r if self.premium_rate else -r) / self.rate
        return -self.shape * (math.log1p(-r) + self._c * r) if r < 1 else math.inf

    @cached_property
    def _log_tilted_mean(self) -> float:
        """Tilting by R multiplies the jumps by exp(w), where w = c(1 − exp(−w))."""
        if not self._has_net_profit():
            return 0.0
        sign = 1 if self.premium_rate else -1
        root = positive_root(lambda w: sign * (1 - self._c * scipy.special.exprel(-sign * w)), 1.0)
        if root is None:
            raise AccuracyError(f"the adjustment coefficient of {self} is out of range")
        return sign * root

    @property
    def _lundberg_root(self) -> float:
        return self.rate * abs(self._log_tilted_mean) / self._c

    def _ruin(self, u: float, horizon: float) -> float:
        u, t, c = self.rate * u, self.shape * horizon, self._c
        if self.payment_rate and (t == math.inf or u == 0):
            return math.exp(-self._lundberg_root / self.rate * u)
        if self._has_net_profit() and self._lundberg_root / self.rate * u > 700:
            return 0.0
        tilted_mean = np.exp(self._log_tilted_mean)
        usual_time = u / max(abs(tilted_mean - c), 1e-12)  # where the integrands peak
        if min(t, usual_time) > _MAX_SHAPE:
            raise AccuracyError(
                f"ruin takes too long to compute: shape·time exceeds {_MAX_SHAPE:g}"
            )
        formula = ruin_with_claims if self.premium_rate else ruin_with_gains
        return min(formula(u, t, c, usual_time), 1.0)
