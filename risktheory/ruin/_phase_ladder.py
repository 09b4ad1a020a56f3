"""Ultimate ruin in the renewal and Markov-modulated models, for phase-type claims.

A claim of phase type (α, T) is the lifetime of a Markov chain. Let it run in money instead of time,
and watch only the parts of claims that set a new low. Strung together they form another chain,
whose lifetime is the maximal loss. All that is unknown is the phase in which each new low begins.
Discounting at a force of interest kills the chain as time passes, and gives the time's transform.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import scipy

from risktheory._arguments import Array
from risktheory._errors import AccuracyError
from risktheory.distributions import Degenerate, Distribution, PhaseType
from risktheory.distributions._phases import Phases
from risktheory.distributions._points import weighted_points

if TYPE_CHECKING:
    from risktheory.ruin._markov import MarkovModulated
    from risktheory.ruin._renewal import Renewal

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


def renewal_ladder(model: Renewal, force: float = 0.0) -> PhaseLadder:
    """Solve restart = α·E[exp((T + t·restart)·c·wait)] by iteration; t holds the exit rates.

    The formula says that a claim, continued by later lows, must use up the premiums of one wait.
    """
    claims, c = model.claims._phase_type(), model.premium_rate
    assert claims is not None
    root = model._root_of_theta(force) or claims.decay_rate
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

    step, restart = one_step(model.waits), np.zeros(claims.initial.size)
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
            first = one_step(model.first_wait)(restart) if model.first_wait else restart
            return PhaseLadder(claims, restart, first)
    raise AccuracyError(f"the ladder heights of {model} do not settle: use simulate_ruin")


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


def markov_maximal_loss(model: MarkovModulated, force: float = 0.0) -> PhaseType | None:
    """Return the law whose tail is ψ, or None unless all claims are of phase type.

    Let f(u) hold ψ from each state, and g(u) the same in the middle of a claim, by its phase. Then

        c f′ = (Λ + force − η) f − Λα g,    g′ = T g + t f.

    The solutions that vanish at infinity form a subspace f = restart·g, which Schur's method finds.
    """
    active = np.flatnonzero(model.claim_rates)
    laws = [law for state in active if (law := model.claims_by_state[state]._phase_type())]
    if len(laws) < active.size:
        return None
    states, by_state = model.claim_rates.size, np.eye(model.claim_rates.size)[:, active]
    within = scipy.linalg.block_diag(*(law.generator for law in laws))
    begin = (
        model.claim_rates[:, None]
        * by_state
        @ scipy.linalg.block_diag(*(law.initial for law in laws))
    )
    finish = (by_state @ scipy.linalg.block_diag(*(law.exit_rates for law in laws))).T
    stay = np.diag(begin.sum(axis=1) + force) - model.generator
    system = np.block([[stay / model.premium_rate, -begin / model.premium_rate], [finish, within]])
    if not force:  # move the eigenvalue 0, which can lie very close to −R, to the right
        in_claim = np.linalg.solve(within.T, model.stationary_law() @ begin)
        left = np.r_[model.premium_rate * model.stationary_law(), in_claim]
        system += np.outer(left, left) / (left @ left) * np.median(-within.diagonal())
    _, basis, stable = scipy.linalg.schur(system, sort="lhp")
    if stable != len(within):
        raise AccuracyError(f"the rates of {model} are too far apart: use simulate_ruin")
    restart = np.linalg.solve(basis[states:, :stable].T, basis[:states, :stable].T).T.clip(0)
    root = model._root_of_theta(force)
    if root and root < min(law.decay_rate for law in laws) * (1 - 1e-5):
        # The martingale must keep its mean at a new low. This makes ψ fall at exactly the rate R.
        g = model.eigenvector(root)
        at_new_low = np.linalg.solve(-within - root * np.eye(stable), finish @ g)
        restart *= (g / (restart @ at_new_low))[:, None]
    return PhaseType(initial=model._initial_law @ restart, generator=within + finish @ restart)
