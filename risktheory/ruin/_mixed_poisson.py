"""The mixed Poisson risk process (Section 7.1)."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Seed, Values, each, generator, non_negative, number, store, whole
from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution
from risktheory.ruin._classical import CramerLundberg
from risktheory.ruin._inputs import checked_claims, finite_mean, premium_and_loading
from risktheory.ruin._paths import SamplePath, require_room, surplus_path


@dataclass(frozen=True, init=False)
class MixedPoissonProcess:
    r"""The classical model with a claim rate that is drawn once and then kept for ever.

    No capital protects against a rate of :math:`c/\mu` or more. So the model has no useful
    :math:`\theta(r)`, and only these two of the methods of the other models.

    Parameters
    ----------
    claims, intensity, premium_rate, loading
        As for `Ammeter`.

    Examples
    --------
    >>> rate = rt.Discrete(values=[0.8, 1.5], probabilities=[0.9, 0.1])
    >>> model = rt.ruin.MixedPoissonProcess(rt.Exponential(rate=1), intensity=rate, premium_rate=1)
    >>> model.ruin_probability([0, 1000]).round(4)
    array([0.82, 0.1 ])
    """

    claims: Distribution
    intensity: Distribution
    premium_rate: float
    loading: float = field(repr=False, compare=False)

    def __init__(
        self,
        claims: Any,
        *,
        intensity: Any,
        premium_rate: float | None = None,
        loading: float | None = None,
    ) -> None:
        claims = checked_claims(claims)
        intensity = finite_mean("intensity", checked_claims(intensity, "intensity"))
        premium, loading = premium_and_loading(premium_rate, loading, [(intensity.mean(), claims)])
        store(self, claims=claims, intensity=intensity, premium_rate=premium, loading=loading)

    def ruin_probability(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
        """Return the classical ruin probability averaged over the rate, to a relative 1e-3.

        For a continuous intensity each value takes about a hundred classical ones.
        """
        return each(self._average, u=u, horizon=horizon)

    def sample_paths(
        self, u: float, horizon: float, *, paths: int = 1, rng: Seed = None
    ) -> list[SamplePath]:
        """Simulate the surplus, as the other models do. A path's `environment` is its rate."""
        u, horizon = number("u", u), non_negative("horizon", horizon)
        paths, rng = whole("paths", paths, minimum=1), generator(rng)
        require_room(paths, horizon, self.intensity.mean() * horizon)
        rates = self.intensity.rvs(paths, rng)
        require_room(paths, horizon, rates.mean() * horizon)

        def path(rate: float) -> SamplePath:
            times = np.sort(rng.uniform(0, horizon, rng.poisson(rate * horizon)))
            sizes, environment = self.claims.rvs(times.size, rng), np.full(times.size + 1, rate)
            return surplus_path(u, self.premium_rate, times, sizes, horizon, environment)

        return [path(rate) for rate in rates]

    def _average(self, u: float, horizon: float) -> float:
        from scipy.integrate import quad

        if u < 0:
            return 1.0
        law, critical = self.intensity, self.premium_rate / self.claims.mean()

        def given(rate: float) -> float:
            if not rate:
                return 0.0
            model = CramerLundberg(self.claims, claim_rate=rate, premium_rate=self.premium_rate)
            try:
                return model.ruin_probability(u, horizon)
            except AccuracyError as error:  # its advice is for that model, not for this one
                raise AccuracyError(f"the average needs {model}, in which {error}") from None

        if law._only_atoms:
            return sum(chance * given(rate) for rate, chance in zip(*law._atoms(), strict=True))
        # Integrate over the logarithm of the chance of a higher rate, where little can hide.
        certain = law.sf(critical) if horizon == math.inf else 0.0
        if certain == 1:
            return given(law.ppf(0.5))

        def integrand(depth: float) -> float:
            chance = (1 - certain) * math.exp(-depth)
            return chance * given(law.ppf(1 - certain - chance))

        deepest = min(math.log(1e5 / certain), 30) if certain else 30
        value, error, *_ = quad(
            integrand, 0, deepest, epsabs=1e-4 * certain, epsrel=1e-4, full_output=True
        )
        total = value + certain * given(2 * critical) if certain else value
        left_out = math.exp(-deepest) * given(min(law.support()[1], critical)) * (deepest == 30)
        if error + left_out > 5e-4 * total:
            raise AccuracyError(f"at u = {u:g}, ruin hangs on rates too unlikely to average over")
        return total
