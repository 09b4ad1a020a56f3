"""Ultimate ruin in the renewal and Markov-modulated models, for phase-type claims.

A claim of phase type (α, T) is the lifetime of a Markov chain. Let it run in money instead of time,
and watch only the parts of claims that set a new low. Strung together they form another chain,
whose lifetime is the maximal loss. All that is unknown is the phase in which each new low begins.
Discounting at a force of interest kills the chain as time passes, and gives the time's transform.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory.distributions import Degenerate, Distribution, PhaseType
from risktheory.distributions._phases import Phases
from risktheory.distributions._points import weighted_points
from risktheory.ruin._solvers.environment import Environment

_MAX_ITERATIONS, _PATIENCE = 5000, 300


class PhaseLadder(NamedTuple):
    claims: Phases
    restart: Array  # the probability of a further low that begins in each phase
    first: Array  # the same for the first one

    def rho_and_height(self) -> tuple[float, Distribution]:
        rho = float(self.restart.sum())
        if not rho:
            raise AccuracyError("ruin is too unlikely for floating-point numbers")
        return rho, PhaseType(initial=self.restart / rho, generator=self.claims.generator)

    def maximal_loss(self) -> Distribution:
        if not self.first.any():
            return Degenerate(value=0)
        return PhaseType(initial=self.first, generator=_chain(self.claims, self.restart))


def _chain(claims: Phases, restart: Array) -> Array:
    return claims.generator + np.outer(claims.exit_rates, restart)


def renewal_ladder(
    claims: Phases,
    waits: Distribution,
    first_wait: Distribution | None,
    c: float,
    force: float,
    root: float | None,
) -> PhaseLadder | None:
    """Solve restart = α·E[exp((T + t·restart)·c·wait)] by iteration; t holds the exit rates.

    The formula says that a claim, continued by later lows, must use up the premiums of one wait.
    `root` solves θ(r) = force, if any r does. The result is None if the iteration does not settle.
    """
    root = root or claims.decay_rate
    fastest = -claims.generator.diagonal().min() + force / c

    def one_step(waits: Distribution) -> _OneStep:
        end = 700 / (c * root + force)  # nothing is left after this long a wait
        start = 0.1 / (c * fastest)
        breaks = np.geomspace(start, end, int(10 * np.log(end / start)) + 2)
        times, weights = weighted_points(waits, breaks, negligible=1e-18)
        weights = weights * np.exp(-force * times)
        decay = np.log(weights) - c * root * times
        matter = decay >= decay.max() - 60
        return _OneStep(claims, c * times[matter], weights[matter])

    step, restart = one_step(waits), np.zeros(claims.initial.size)
    # By Lemma 5.4, restart @ mgf_by_phase = 1. Imposing that removes the slowest part of the error.
    clear_of_pole = root < claims.decay_rate * (1 - 1e-5)
    mgf_by_phase = claims.resolvent(root, claims.exit_rates) if clear_of_pole else None

    def improve(restart: Array) -> Array:
        restart = step(restart)
        return restart if mgf_by_phase is None else restart / (restart @ mgf_by_phase)

    for iteration in range(1, _MAX_ITERATIONS):
        previous = restart if iteration % _PATIENCE else _newton(improve, restart)
        restart = improve(previous)
        if abs(restart - previous).sum() <= 1e-13 * restart.sum():
            first = one_step(first_wait)(restart) if first_wait else restart
            return PhaseLadder(claims, restart, first)
    return None


def _newton(improve: Callable[[Array], Array], guess: Array) -> Array:
    """Solve for the fixed point directly, as iteration crawls in phases that outlast many waits."""

    def change(factors: Array) -> Array:
        return improve(guess * factors) / guess - factors

    with suppress(ValueError):  # a trial left the defective laws
        found = guess * scipy.optimize.root(change, np.ones(guess.size), tol=1e-13).x
        if found.min() > 0 and found.sum() < 1 - 1e-9:
            return found
    return guess


class _OneStep(NamedTuple):
    claims: Phases
    premiums: Array
    weights: Array

    def __call__(self, restart: Array) -> Array:
        initial = self.claims.initial + self.claims.mass_at_zero * restart
        chain = PhaseType(initial=initial, generator=_chain(self.claims, restart))
        return self.weights @ chain._phase_type().state_at(self.premiums)[:, :-1]


def markov_maximal_loss(
    claims: list[Phases],
    claim_rates: Array,
    environment: Environment,
    initial: Array,
    c: float,
    force: float,
    root: float | None,
    eigenvector: Callable[[float], Array],
) -> PhaseType | None:
    """Return the law whose tail is ψ, or None if the rates are too far apart to find it.

    Let f(u) hold ψ from each state, and g(u) the same in the middle of a claim, by its phase. Then

        c f′ = (Λ + force − η) f − Λα g,    g′ = T g + t f.

    The solutions that vanish at infinity form a subspace f = restart·g, which Schur's method finds.

    `claims` has an entry for each state whose claim rate is not 0. `root` solves θ(r) = force, if
    any r does, and `eigenvector(r)` is that of Θ(r).
    """
    block_diag, states = scipy.linalg.block_diag, claim_rates.size
    by_state = np.eye(states)[:, np.flatnonzero(claim_rates)]
    within = block_diag(*(phases.generator for phases in claims))
    begin = claim_rates[:, None] * by_state @ block_diag(*(phases.initial for phases in claims))
    finish = (by_state @ block_diag(*(phases.exit_rates for phases in claims))).T
    stay = np.diag(begin.sum(axis=1) + force) - environment.generator
    system = np.block([[stay / c, -begin / c], [finish, within]])
    if not force:  # move the eigenvalue 0, which can lie very close to −R, to the right
        in_claim = np.linalg.solve(within.T, environment.stationary @ begin)
        left = np.r_[c * environment.stationary, in_claim]
        system += np.outer(left, left) / (left @ left) * np.median(-within.diagonal())
    _, basis, stable = scipy.linalg.schur(system, sort="lhp")
    if stable != len(within):
        return None
    restart = np.linalg.solve(basis[states:, :stable].T, basis[:states, :stable].T).T.clip(0)
    if root and root < min(phases.decay_rate for phases in claims) * (1 - 1e-5):
        # The martingale must keep its mean at a new low. This makes ψ fall at exactly the rate R.
        g = eigenvector(root)
        at_new_low = np.linalg.solve(-within - root * np.eye(stable), finish @ g)
        restart *= (g / (restart @ at_new_low))[:, None]
    return PhaseType(initial=initial @ restart, generator=within + finish @ restart)


def exponential_tail_constant(law: PhaseType) -> float:
    """Return the C for which the tail is C·exp(−Rx) far out, from the slowest eigenvalue −R."""
    values, left, right = scipy.linalg.eig(law.generator, left=True)
    left, right = (vectors[:, values.real.argmax()].real for vectors in (left, right))
    return float(law.initial @ right * left.sum() / (left @ right))
