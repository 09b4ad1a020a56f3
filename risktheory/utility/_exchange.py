"""Pareto-optimal risk exchanges, by Borch's theorem."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from risktheory._arguments import Array, as_floats, listed, require, store, vector
from risktheory._errors import AccuracyError
from risktheory._roots import first_float_where
from risktheory.distributions import as_distribution
from risktheory.distributions._discrete import show
from risktheory.utility._agent import Agent, as_agent
from risktheory.utility._expectation import expectation, finite_mean
from risktheory.utility._exponential import exponential_premium
from risktheory.utility._utility import Utility, grow, undo_growth


@dataclass(frozen=True, init=False, repr=False, eq=False)
class RiskExchange:
    r"""A Pareto-optimal way for any number of agents to share a total loss (Section 2.5).

    Agent :math:`i` pays :math:`f_i(S)` of the total :math:`S`. The payments add up to :math:`S`
    and satisfy Borch's condition :math:`u_i'(w_i - f_i) = \theta_i\,u_1'(w_1 - f_1)`. Give the
    `weights` or the `premiums`; each determines the other. By default all premiums are zero.

    Parameters
    ----------
    agents : sequence of Agent
        Their utilities must be the library's.
    weights : array_like, optional
        The :math:`\theta_i > 0`. Only their ratios matter. A larger one makes an agent pay more.
    premiums : array_like, optional
        The payments :math:`f_i(0)` when there is no loss, which must add up to zero.

    Examples
    --------
    >>> agents = [rt.utility.Agent(rt.utility.Logarithmic(), wealth=w) for w in (100, 300)]
    >>> pool = rt.utility.RiskExchange(agents, premiums=[20, -20])
    >>> pool.shares(50), pool.weights
    (array([30., 20.]), array([1.  , 0.25]))
    """

    agents: tuple[Agent, ...]
    _utilities: tuple[Utility, ...]
    _offsets: Array  # log u′ of each agent rises from its present value by its offset + one level

    def __init__(
        self,
        agents: Iterable[Agent],
        *,
        weights: ArrayLike | None = None,
        premiums: ArrayLike | None = None,
    ) -> None:
        members = tuple(map(as_agent, listed("agents", agents)))
        if not members:
            raise ValueError("agents must hold at least one Agent")
        if weights is not None and premiums is not None:
            raise ValueError("give either weights or premiums, not both")
        store(self, agents=members, _utilities=tuple(a._family("a risk exchange") for a in members))
        self._require_inside("each wealth", np.zeros(len(members)))
        if weights is not None:
            weights = self._one_each("weights", weights)
            require("weights", weights, weights > 0, "be positive")
            store(self, _offsets=np.log(weights) - self._log_marginals())
        else:
            paid = self._one_each("premiums", [0] * len(members) if premiums is None else premiums)
            if abs(paid.sum()) > 1e-9 * abs(paid).sum():
                raise ValueError(f"premiums must add up to 0, but add up to {paid.sum():g}")
            self._require_inside("each wealth less its premium", paid)
            rises = [u._rise_at(w, p) for (u, w), p in zip(self._members(), paid, strict=True)]
            store(self, _offsets=np.array(rises))

    def __repr__(self) -> str:
        return f"RiskExchange({list(self.agents)}, premiums={show(self.premiums)})"

    @property
    def weights(self) -> Array:
        r"""The :math:`\theta_i`, with :math:`\theta_1 = 1`. They may overflow or underflow."""
        logs = self._offsets + self._log_marginals()
        with np.errstate(over="ignore"):
            return np.exp(logs - logs[0])

    @property
    def premiums(self) -> Array:
        """The payments :math:`f_i(0)`. An agent with a negative one receives money."""
        return self.shares(0)

    def shares(self, total: ArrayLike) -> Array:
        """Return the payments :math:`f_i` at the given `total` losses, with a row for each agent.

        The error is about 1e-12 of the largest payment. A total that the agents cannot bear within
        the domains of their utilities raises a ``ValueError``.
        """
        totals = as_floats("total", total)
        least, most = self._bearable()
        condition = (
            f"lie strictly between {least:g} and {most:g}, the most that the agents can bear"
        )
        require("total", totals, (least < totals) & (totals < most), condition)
        payments = self._payments(self._level(totals.ravel()))
        if not (abs(payments.sum(axis=0) - totals.ravel()) <= 1e-9 * abs(payments).sum(0)).all():
            raise AccuracyError("these shares are out of floating-point range")
        return payments.reshape(len(self.agents), *totals.shape) + 0.0

    def certainty_equivalents(self, total: Any) -> Array:
        """Return the sure wealth that is as good as :math:`w_i - f_i(S)`, for each agent.

        `total` is the law of :math:`S`. An agent joins only if this is at least the certainty
        equivalent of its own risk. The error is about 1e-9 of the agent's payments.

        Examples
        --------
        >>> agents = [rt.utility.Agent(rt.utility.Exponential(aversion=0.5), wealth=10)] * 2
        >>> rt.utility.RiskExchange(agents).certainty_equivalents(rt.Normal(mu=4, sigma=2))
        array([7.75, 7.75])
        """
        law, (least, most) = as_distribution(total), self._bearable()
        if law.support()[0] < least or law.support()[1] > most:
            raise ValueError(
                f"the agents can bear a total loss between {least:g} and {most:g}, but {law} can "
                "lie outside this range"
            )
        slopes = [utility._slope for utility in self._utilities]
        if any(slopes):
            centre = self._level(np.array([finite_mean(law, "a risk exchange")])).item()

            def sure_level(rate: float) -> float:
                """In terms of the level, an agent's utility is a multiple of −grow(rate, level)."""
                harm = expectation(law, lambda s: grow(rate, self._level(s) - centre), noise=1e-15)
                return centre + undo_growth(rate, harm)

            levels = {slope: sure_level(1 - slope) for slope in set(slopes)}
        else:  # fixed quotas: the pool acts as one agent, whose tolerance is the sum of all
            tolerance = sum(utility._tolerance(wealth) for utility, wealth in self._members())
            levels = {0.0: self._level(np.array([exponential_premium(law, 1 / tolerance)])).item()}
        payments = self._payments(np.array([levels[slope] for slope in slopes])).diagonal()
        return np.array([agent.wealth for agent in self.agents]) - payments

    def _members(self) -> list[tuple[Utility, float]]:
        return [(u, agent.wealth) for u, agent in zip(self._utilities, self.agents, strict=True)]

    def _log_marginals(self) -> Array:
        return np.array([utility._log_marginal(wealth) for utility, wealth in self._members()])

    def _payments(self, levels: Array) -> Array:
        pairs = zip(self._members(), self._offsets, strict=True)
        with np.errstate(all="ignore"):
            return np.array([u._loss_at(w, levels + offset) for (u, w), offset in pairs])

    def _level(self, totals: Array) -> Array:
        """Solve for the common level at which the payments, which rise with it, cover the total."""
        with np.errstate(all="ignore"):
            levels = first_float_where(
                lambda t: self._payments(t).sum(axis=0) >= totals, -math.inf, math.inf, totals.size
            )
        least, most = self._bearable()
        return np.select([totals <= least, totals >= most], [-np.inf, np.inf], levels)

    def _bearable(self) -> tuple[float, float]:
        rooms = [[w - edge for edge in reversed(u.domain())] for u, w in self._members()]
        least, most = np.sum(rooms, axis=0)
        return float(least), float(most)

    def _one_each(self, name: str, values: ArrayLike) -> Array:
        array = vector(name, values)
        if array.size != len(self.agents):
            raise ValueError(f"{name} must have {len(self.agents)} entries, got {array.size}")
        return array

    def _require_inside(self, name: str, payments: Array) -> None:
        for (utility, wealth), payment in zip(self._members(), payments, strict=True):
            lower, upper = utility.domain()
            if not lower < wealth - payment < upper:
                raise ValueError(
                    f"{name} must lie strictly inside the domain of the utility, but "
                    f"{wealth - payment:g} does not for {utility}"
                )
