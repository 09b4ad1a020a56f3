"""The Markov-modulated model (Chapter 9)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import (
    Array,
    Values,
    as_floats,
    number,
    probability_vector,
    require,
    store,
    vector,
)
from risktheory._errors import AccuracyError, InfiniteMomentError
from risktheory.distributions import Distribution, PhaseType
from risktheory.distributions._base import mgf_minus_one
from risktheory.distributions._discrete import show
from risktheory.distributions._phases import reachable
from risktheory.ruin._models.common.balance import ClaimFlows
from risktheory.ruin._models.common.inputs import checked_claims
from risktheory.ruin._models.common.ruin_model import RuinModel
from risktheory.ruin._simulation.arrivals import MarkovArrivals
from risktheory.ruin._solvers.environment import Environment
from risktheory.ruin._solvers.ultimate.phase_ladder import (
    exponential_tail_constant,
    markov_maximal_loss,
)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class MarkovModulated(RuinModel):
    r"""The surplus when a Markov chain, the environment, sets the rate and law of the claims.

    Here :math:`\theta(r)` is the largest eigenvalue of
    :math:`\Theta(r) = \eta + \operatorname{diag}(L_i (M_i(r) - 1)) - crI`. Ultimate ruin has a
    relative error below 1e-6 if all claims are of phase type. Other claims, and ruin before a
    horizon, need `simulate_ruin`. States are numbered from 0.

    Parameters
    ----------
    claims_by_state : sequence of laws, or one law
        The law :math:`G_i` of a claim in each state.
    generator : array_like
        :math:`\eta`, the rates of moving between states. Each row adds up to 0, and every state
        can be reached from every other.
    claim_rates : array_like
        :math:`L_i \ge 0`, the claim rate in each state.
    premium_rate : float, optional
        :math:`c`, the premium income per unit of time.
    loading : float, optional
        :math:`\xi`, in place of the premium rate :math:`c = (1 + \xi) \sum_i \pi_i L_i \mu_i`.
    initial : array_like, optional
        The probability of starting in each state. By default it is the stationary law :math:`\pi`.

    Examples
    --------
    >>> model = rt.MarkovModulated(
    ...     [rt.Exponential(rate=2), rt.Exponential(rate=1)],
    ...     generator=[[-1, 1], [2, -2]],
    ...     claim_rates=[1, 3],
    ...     premium_rate=1.6,
    ...     initial=[0, 1],
    ... )
    >>> model.ruin_probability([0, 5]).round(4)
    array([0.8828, 0.4491])
    """

    claims_by_state: tuple[Distribution, ...]
    generator: Array
    claim_rates: Array
    premium_rate: float
    initial: Array | None
    loading: float

    def __init__(
        self,
        claims_by_state: Any,
        *,
        generator: ArrayLike,
        claim_rates: ArrayLike,
        premium_rate: float | None = None,
        loading: float | None = None,
        initial: ArrayLike | None = None,
    ) -> None:
        generator, rates = _checked_generator(generator), vector("claim_rates", claim_rates)
        states = len(generator)
        laws = list(claims_by_state) if np.iterable(claims_by_state) else [claims_by_state] * states
        for name, length in (("claims_by_state", len(laws)), ("claim_rates", rates.size)):
            if length != states:
                raise ValueError(f"generator has {states} states, but {name} has {length} entries")
        require("claim_rates", rates, rates >= 0, "not be negative")
        if not rates.any():
            raise ValueError("claim_rates must not all be zero")
        store(
            self,
            claims_by_state=tuple(map(checked_claims, laws)),
            generator=generator,
            claim_rates=rates,
            initial=None
            if initial is None
            else probability_vector("initial", initial, size=states),
        )
        self._store_premium(premium_rate, loading)

    def __repr__(self) -> str:
        initial = "" if self.initial is None else f", initial={show(self.initial)}"
        return (
            f"MarkovModulated({list(self.claims_by_state)}, generator={show(self.generator)}, "
            f"claim_rates={show(self.claim_rates)}, premium_rate={self.premium_rate:g}{initial})"
        )

    def stationary_law(self) -> Array:
        r"""Return :math:`\pi`, the share of time that the environment spends in each state."""
        return self._environment.stationary

    @cached_property
    def _environment(self) -> Environment:
        return Environment(self.generator)

    @property
    def _initial_law(self) -> Array:
        return self._environment.stationary if self.initial is None else self.initial

    def _claim_flows(self) -> ClaimFlows:
        rates = (self._environment.stationary * self.claim_rates).tolist()
        return [(rate, law) for rate, law in zip(rates, self.claims_by_state, strict=True) if rate]

    def _per_state(self, quantity: Callable[[Distribution], float]) -> Array:
        """The claim rate times a quantity of the claims, which a state without claims may lack."""
        pairs = zip(self.claim_rates, self.claims_by_state, strict=True)
        return np.array([rate and rate * quantity(law) for rate, law in pairs])

    def _with_claims(self, change: Callable[[Distribution], Distribution], premium: float) -> Self:
        return type(self)(
            map(change, self.claims_by_state),
            generator=self.generator,
            claim_rates=self.claim_rates,
            premium_rate=premium,
            initial=self.initial,
        )

    def _variance_rate(self) -> float:
        of_claims = self._environment.stationary @ self._per_state(lambda law: law.moment(2))
        if math.isinf(of_claims):
            return math.inf
        outflow = self._per_state(lambda law: law.mean())
        return float(of_claims + self._environment.variance_rate(outflow))

    # θ(r) and the martingale (Section 9.2).

    def _growth(self, r: float) -> Array:
        """The diagonal that Θ(r) adds to the generator."""
        return self._per_state(lambda law: mgf_minus_one(law, r)) - self.premium_rate * r

    def _theta(self, r: float) -> float:
        return self._environment.largest_eigenvalue(self._growth(r))

    def eigenvector(self, r: float) -> Array:
        r"""Return the eigenvector :math:`g(r) > 0` of :math:`\Theta(r)`, with :math:`\pi g = 1`.

        At :math:`r = R`, a start in state :math:`i` multiplies :math:`\psi(u)` by about
        :math:`g_i` when :math:`u` is large (Theorem 9.6).
        """
        r = number("r", r)
        if math.isinf(self.theta(r)):
            raise InfiniteMomentError(f"θ(r) is infinite at r = {r:g}")
        return self._environment.eigenvector(self._growth(r))

    def _log_h(self, r: float, tilted_states: Array) -> Values:
        return np.log(self.eigenvector(r))[tilted_states[0]] if r else 0.0

    def _log_mean_h(self, r: float) -> float:
        return math.log(self._initial_law @ self.eigenvector(r))

    def _log_smallest_h(self, r: float) -> float:
        return math.log(self.eigenvector(r).min())

    # The probability of ruin, and its limit (Section 9.3).

    def _discounted_loss(self, force: float) -> PhaseType | None:
        """The law whose tail is E[exp(−force·τ); τ < ∞], if all claims are of phase type."""
        laws = [self.claims_by_state[state] for state in np.flatnonzero(self.claim_rates)]
        claims = [phases for law in laws if (phases := law._phase_type())]
        if len(claims) < len(laws):
            return None
        loss = markov_maximal_loss(
            claims,
            self.claim_rates,
            self._environment,
            self._initial_law,
            self.premium_rate,
            force,
            self._root_of_theta(force),
            self.eigenvector,
        )
        if loss is None:
            raise AccuracyError(f"the rates of {self} are too far apart: use simulate_ruin")
        return loss

    @cached_property
    def _maximal_loss(self) -> PhaseType | None:
        return self._discounted_loss(force=0.0)

    def _ultimate_ruin(self, u: Array) -> Array:
        if self._maximal_loss is None:
            raise self._only_by_simulation(
                "ruin with claims that are not of phase type", self._simulation_advice()
            )
        return self._maximal_loss.sf(u)

    def cramer_lundberg_constant(self) -> float:
        r"""Return :math:`\lim \psi(u) e^{Ru}` (Theorem 9.6), for claims of phase type."""
        self.adjustment_coefficient()  # there must be one
        if self._maximal_loss is None:
            raise self._only_by_simulation("the constant", "simulate_cramer_lundberg_constant")
        return exponential_tail_constant(self._maximal_loss)

    def _time_transform(self, u: Array, force: float) -> Array:
        loss = self._discounted_loss(force)
        return loss.sf(u) if loss else super()._time_transform(u, force)

    # Simulation (Chapter 8).

    def _arrivals(self) -> MarkovArrivals:
        laws, rates = self.claims_by_state, self.claim_rates
        return MarkovArrivals(laws, rates, self._environment, self._initial_law)

    def _tilt(self, r: float) -> Self:
        g, pairs = self.eigenvector(r), zip(self.claim_rates, self.claims_by_state, strict=True)
        moves = self._environment.moves * g / g[:, None]
        return type(self)(
            [law.tilt(r) if rate else law for rate, law in pairs],
            generator=moves - np.diag(moves.sum(axis=1)),
            claim_rates=self._per_state(lambda law: law.mgf(r)),
            premium_rate=self.premium_rate,
            initial=self._initial_law * g / (self._initial_law @ g),
        )


def _checked_generator(generator: ArrayLike) -> Array:
    matrix = as_floats("generator", generator)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise ValueError(f"generator must be a square matrix, got shape {matrix.shape}")
    require("generator", matrix, np.isfinite(matrix), "be finite")
    moves = matrix - np.diag(matrix.diagonal())
    require("generator", moves, moves >= 0, "not be negative off the diagonal")
    for row, total in enumerate(matrix.sum(axis=1)):
        if abs(total) > 1e-9 * abs(matrix[row]).max():
            raise ValueError(
                f"row {row} of generator adds up to {total:g}, not 0: a generator holds rates, not "
                "probabilities, with minus the rate of leaving on the diagonal"
            )
    first = np.arange(len(matrix)) == 0
    for links, words in ((moves, "be reached from"), (moves.T, "reach")):
        if not (found := reachable(first, links)).all():
            raise ValueError(
                f"generator is reducible: state {found.argmin()} cannot {words} state 0"
            )
    matrix = moves - np.diag(moves.sum(axis=1))
    matrix.flags.writeable = False
    return matrix
