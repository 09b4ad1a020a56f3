"""The Markov-modulated model (Chapter 9)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
import scipy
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
from risktheory._errors import InfiniteMomentError
from risktheory.distributions import Distribution, PhaseType
from risktheory.distributions._discrete import show
from risktheory.distributions._phases import reachable
from risktheory.ruin._inputs import ClaimFlows, checked_claims
from risktheory.ruin._model import RuinModel
from risktheory.ruin._paths import MAX_LOOPED_STEPS, Events
from risktheory.ruin._phase_ladder import markov_maximal_loss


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
        return self._stationary

    def eigenvector(self, r: float) -> Array:
        r"""Return the eigenvector :math:`g(r) > 0` of :math:`\Theta(r)`, with :math:`\pi g = 1`.

        At :math:`r = R`, a start in state :math:`i` multiplies :math:`\psi(u)` by about
        :math:`g_i` when :math:`u` is large (Theorem 9.6).
        """
        r = number("r", r)
        if math.isinf(self.theta(r)):
            raise InfiniteMomentError(f"θ(r) is infinite at r = {r:g}")
        return self._eigenvector(self._growth(r))

    def cramer_lundberg_constant(self) -> float:
        r"""Return :math:`\lim \psi(u) e^{Ru}` (Theorem 9.6), for claims of phase type."""
        self.adjustment_coefficient()  # there must be one
        if (loss := self._maximal_loss) is None:
            raise self._only_by_simulation("the constant", "simulate_cramer_lundberg_constant")
        values, left, right = scipy.linalg.eig(loss.generator, left=True)
        left, right = (vectors[:, values.real.argmax()].real for vectors in (left, right))
        return float(loss.initial @ right * left.sum() / (left @ right))

    @cached_property
    def _stationary(self) -> Array:
        weights = _positive_null_vector(self.generator.T, fixed=0)
        return vector("stationary law", weights / weights.sum())

    @property
    def _initial_law(self) -> Array:
        return self._stationary if self.initial is None else self.initial

    def _claim_flows(self) -> ClaimFlows:
        rates = (self._stationary * self.claim_rates).tolist()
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
        of_claims = self._stationary @ self._per_state(lambda law: law.moment(2))
        if math.isinf(of_claims):
            return math.inf
        outflow = self._per_state(lambda law: law.mean())
        excess = outflow - self._stationary @ outflow
        # The excess claims still to be expected from each state, which solve −η·x = excess.
        scale = abs(self.generator).max() or 1.0
        to_come = np.linalg.solve(scale * self._stationary - self.generator, excess)
        return float(of_claims + 2 * self._stationary @ (excess * to_come))

    def _growth(self, r: float) -> Array:
        """The diagonal that Θ(r) adds to the generator."""
        return self._per_state(lambda law: np.expm1(law._log_mgf(r))) - self.premium_rate * r

    def _eigenvector(self, growth: Array) -> Array:
        matrix = self.generator + np.diag(growth)
        values, left, right = scipy.linalg.eig(matrix, left=True)
        largest = values.real.argmax()
        # Solving again gives the small entries their relative accuracy, and their sign.
        fixed = int(abs(left[:, largest] * right[:, largest]).argmax())
        g = _positive_null_vector(matrix - values.real[largest] * np.eye(growth.size), fixed)
        return g / (self._stationary @ g)

    def _theta(self, r: float) -> float:
        if not (growth := self._growth(r)).max() < 1e150:
            return math.inf
        # As πη = 0, the eigenvalue is an average of the diagonal, which is accurate near r = 0.
        return float(self._stationary @ (growth * self._eigenvector(growth)))

    def _tilt(self, r: float) -> Self:
        g, pairs = self.eigenvector(r), zip(self.claim_rates, self.claims_by_state, strict=True)
        moves = self._moves * g / g[:, None]
        return type(self)(
            [law.tilt(r) if rate else law for rate, law in pairs],
            generator=moves - np.diag(moves.sum(axis=1)),
            claim_rates=self._per_state(lambda law: law.mgf(r)),
            premium_rate=self.premium_rate,
            initial=self._initial_law * g / (self._initial_law @ g),
        )

    def _log_h(self, r: float, tilted_states: Array) -> Values:
        return np.log(self.eigenvector(r))[tilted_states[0]] if r else 0.0

    def _log_mean_h(self, r: float) -> float:
        return math.log(self._initial_law @ self.eigenvector(r))

    def _log_smallest_h(self, r: float) -> float:
        return math.log(self.eigenvector(r).min())

    @property
    def _moves(self) -> Array:
        return self.generator - np.diag(self.generator.diagonal())

    def _start(self, size: int, rng: np.random.Generator) -> Array:
        return rng.choice(self.claim_rates.size, (1, size), p=self._initial_law)

    def _advance(self, states: Array, most_steps: int, rng: np.random.Generator) -> Events:
        # A claim is a move from a state to itself.
        up_to = np.cumsum(self._moves + np.diag(self.claim_rates), axis=1)
        visited = np.repeat(states, min(most_steps, MAX_LOOPED_STEPS) + 1, axis=0)
        for before, after in pairwise(visited):
            thresholds = up_to[before]
            draw = rng.random((before.size, 1)) * thresholds[:, -1:]
            after[:] = (draw >= thresholds[:, :-1]).sum(axis=1)
        before, after = visited[:-1], visited[1:]
        claims = np.zeros(before.shape)
        for state, law in enumerate(self.claims_by_state):
            chosen = (before == state) & (after == state)
            claims[chosen] = law._rvs(int(np.count_nonzero(chosen)), rng)
        waits = rng.standard_exponential(before.shape) / up_to[before, -1]
        return Events(waits, claims, after[None])

    def _environment(self, states: Array) -> Array:
        return states[0]

    def _event_rate(self) -> float:
        return float(self._stationary @ (self.claim_rates - self.generator.diagonal()))

    def _memory(self) -> float:
        rates = np.sort(-np.linalg.eigvals(self.generator).real)
        return 1 / min([self._event_rate(), *rates[1:]])

    @cached_property
    def _maximal_loss(self) -> PhaseType | None:
        return markov_maximal_loss(self)

    def _ultimate_ruin(self, u: Array) -> Array:
        if self._maximal_loss is None:
            raise self._only_by_simulation(
                "ruin with claims that are not of phase type", self._simulation_advice()
            )
        return self._maximal_loss.sf(u)

    def _time_transform(self, u: Array, force: float) -> Array:
        loss = markov_maximal_loss(self, force)
        return loss.sf(u) if loss else super()._time_transform(u, force)


def _positive_null_vector(matrix: Array, fixed: int) -> Array:
    """Solve matrix·x = 0 with x[fixed] = 1, for an irreducible matrix like a generator."""
    others = np.arange(len(matrix)) != fixed
    x = np.ones(len(matrix))
    x[others] = np.linalg.solve(matrix[np.ix_(others, others)], -matrix[others, fixed])
    return x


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
