"""The mixed Poisson risk process (Section 7.1)."""

import math
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from risktheory._arguments import Seed, Values, each, generator, store
from risktheory._errors import AccuracyError
from risktheory.distributions import Distribution
from risktheory.ruin._models.classical import CramerLundberg
from risktheory.ruin._models.common.balance import premium_and_loading
from risktheory.ruin._models.common.inputs import checked_claims, checked_path_request, finite_mean
from risktheory.ruin._simulation.paths import SamplePath, mixed_poisson_paths
from risktheory.ruin._solvers.rate_average import average_over_rate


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
        u, horizon, paths = checked_path_request(u, horizon, paths)
        return mixed_poisson_paths(
            self.claims, self.intensity, u, self.premium_rate, horizon, paths, generator(rng)
        )

    def _average(self, u: float, horizon: float) -> float:
        if u < 0:
            return 1.0

        def given(rate: float) -> float:
            if not rate:
                return 0.0
            model = CramerLundberg(self.claims, claim_rate=rate, premium_rate=self.premium_rate)
            try:
                return model.ruin_probability(u, horizon)
            except AccuracyError as error:  # its advice is for that model, not for this one
                raise AccuracyError(f"the average needs {model}, in which {error}") from None

        critical = self.premium_rate / self.claims.mean()
        average = average_over_rate(given, self.intensity, critical, ultimate=horizon == math.inf)
        if average is None:
            raise AccuracyError(f"at u = {u:g}, ruin hangs on rates too unlikely to average over")
        return average
