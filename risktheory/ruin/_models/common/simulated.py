"""The two ways to simulate a surplus that jumps: whole paths, and an estimate of ruin."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from functools import partial
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Seed, generator, non_negative, whole
from risktheory.ruin._models.common.inputs import checked_path_request
from risktheory.ruin._simulation.estimate import Estimate, for_each
from risktheory.ruin._simulation.estimators import Simulation
from risktheory.ruin._simulation.paths import SamplePath


class Simulated(ABC):
    _METHODS: ClassVar[tuple[str, ...]] = ("auto", "tilted", "conditional", "crude")

    def sample_paths(
        self, u: float, horizon: float, *, paths: int = 1, rng: Seed = None
    ) -> list[SamplePath]:
        """Simulate the surplus from capital `u` up to a finite `horizon`.

        `rng` is a seed or a ``numpy.random.Generator``. At most ten million claims or gains are
        expected over all `paths` together.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.2)
        >>> [path] = model.sample_paths(5, horizon=10, rng=1)
        >>> float(path.surplus[0]), float(path.times[-1])
        (5.0, 10.0)
        """
        u, horizon, paths = checked_path_request(u, horizon, paths)
        with np.errstate(all="ignore"):
            return self._sample_paths(u, horizon, paths, generator(rng))

    def simulate_ruin(
        self,
        u: ArrayLike,
        horizon: ArrayLike = math.inf,
        *,
        paths: int = 10_000,
        rng: Seed = None,
        method: Literal["auto", "tilted", "conditional", "crude"] = "auto",
        force: float = 0,
        progress: bool = False,
    ) -> Estimate:
        r"""Estimate :math:`\psi(u, t)` without bias, with a standard error (Chapter 8).

        An infinite horizon is never cut short. If no method can reach it, as with heavy-tailed
        claims outside the classical model, the call raises an error.

        Parameters
        ----------
        u, horizon : array_like
            As for `ruin_probability`. Each pair gets paths of its own.
        paths : int
            The number of paths. Memory does not grow with it.
        rng : int or numpy.random.Generator, optional
            A seed makes the result repeatable.
        method : {"auto", "tilted", "conditional", "crude"}
            ``"tilted"`` changes the measure, and needs light tails. Its relative error does not
            grow with `u`. ``"conditional"`` works on the ladder heights of the classical model,
            and is for heavy tails and no horizon. ``"crude"`` counts ruined paths, and needs a
            horizon. ``"auto"`` takes the first of these that applies. An `Annuity` can be tilted
            whatever its gains are, and has no ``"conditional"``.
        force : float
            Discount ruin at this force of interest, as `ruin_time_transform` does.
        progress : bool
            Show the number of finished paths on standard error.

        Examples
        --------
        >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
        >>> estimate = model.simulate_ruin(200, paths=2000, rng=1)
        >>> lower, upper = estimate.interval
        >>> f"{estimate.value:.1e}", lower < model.ruin_probability(200) < upper
        ('3.4e-18', True)
        """
        if method not in self._METHODS:
            raise ValueError(f"method must be one of {', '.join(self._METHODS)}; got {method!r}")
        force, simulation = non_negative("force", force), self._simulation(paths, rng, progress)
        estimate = partial(self._estimate_ruin, simulation, force=force, method=method)
        return for_each(estimate, u, horizon, simulation.paths)

    @abstractmethod
    def _sample_paths(
        self, u: float, horizon: float, paths: int, rng: np.random.Generator
    ) -> list[SamplePath]: ...

    @abstractmethod
    def _estimate_ruin(
        self, simulation: Simulation, u: float, horizon: float, force: float, method: str
    ) -> Estimate:
        """Estimate E[exp(−force·τ); τ ≤ horizon] by one of `_METHODS`."""

    @staticmethod
    def _simulation(paths: int, rng: Seed, progress: bool) -> Simulation:
        return Simulation(whole("paths", paths, minimum=2), generator(rng), progress)
