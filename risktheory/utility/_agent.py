"""An agent who maximises expected utility, and the premiums at which it is indifferent."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from risktheory._arguments import non_negative, number, store
from risktheory._errors import AccuracyError, InfiniteMomentError
from risktheory.distributions import Distribution, as_distribution
from risktheory.utility._cover import optimal_deductible
from risktheory.utility._expectation import finite_mean, spread
from risktheory.utility._families import Exponential
from risktheory.utility._plain import Plain, as_utility
from risktheory.utility._utility import OutsideDomain, Utility


@dataclass(frozen=True)
class Agent:
    """A person or company with a utility :math:`u` and a wealth :math:`w` (Chapter 2).

    A `risk` is the law of a loss :math:`X`, which may be negative. Premiums have a relative error
    of about 1e-9 with the library's utilities, however small the loss is against the wealth, and of
    1e-6 with a plain function. On a `Compound` they are as accurate as its tail.

    A loss that can take the wealth outside the domain of :math:`u`, however rarely, raises a
    ``ValueError``, and an infinite expected utility raises `InfiniteMomentError`.

    Parameters
    ----------
    utility : Utility or function
        :math:`u`. A function must be strictly increasing, and may take arrays or single numbers.
    wealth : float, default 0
        :math:`w`, before any loss or premium.

    Examples
    --------
    >>> owner = rt.utility.Agent(rt.utility.Power(exponent=0.5), wealth=100)
    >>> fire = rt.Discrete(values=[0, 100], probabilities=[0.9, 0.1])
    >>> round(owner.maximum_premium(fire), 9), round(owner.certainty_equivalent(fire), 9)
    (19.0, 81.0)
    """

    utility: Utility | Callable[[Any], Any]
    _: KW_ONLY
    wealth: float = 0.0

    def __post_init__(self) -> None:
        store(self, wealth=number("wealth", self.wealth))
        value = self._u(self.wealth)  # the library's utilities check their domain here
        if not isinstance(self.utility, Exponential) and not np.isfinite(value).all():
            raise ValueError(
                f"wealth (0 by default) must have a finite utility, got {self.wealth:g}"
            )

    @property
    def _u(self) -> Utility | Plain:
        return as_utility("utility", self.utility)

    def expected_utility(self, risk: Any, *, premium: float = 0.0) -> float:
        r"""Return :math:`E[u(w - \pi - X)]`. A `premium` that the agent receives is negative."""
        return np.asarray(self._u(self.certainty_equivalent(risk, premium=premium))).item()

    def certainty_equivalent(self, risk: Any, *, premium: float = 0.0) -> float:
        r"""Return the sure wealth that is as good as :math:`w - \pi - X` (Section 2.1).

        It ranks choices as expected utility does, but is an amount of money.
        """
        wealth = self.wealth - number("premium", premium)
        return wealth - self._u._sure_loss(as_distribution(risk), wealth)

    def maximum_premium(self, risk: Any, *, retained: Any = None) -> float:
        r"""Return the insured's zero-utility premium, the most it would pay (Section 2.2).

        It solves :math:`E[u(w - \pi - s(X))] = E[u(w - X)]`, where `retained` is the law of the
        part :math:`s(X)` that stays with the insured. By default nothing does. For partial cover
        the error is relative to the premium for full cover.

        Examples
        --------
        >>> owner = rt.utility.Agent(rt.utility.Logarithmic(), wealth=100)
        >>> fire = rt.Discrete(values=[0, 80], probabilities=[0.9, 0.1])
        >>> half = rt.Proportional(retention=0.5).retained(fire)
        >>> round(owner.maximum_premium(fire, retained=half), 4)
        9.7333
        """
        if hasattr(retained, "ceded"):
            raise TypeError("retained must be a law, not a treaty: pass treaty.retained(risk)")
        for_full_cover = self._u._sure_loss(as_distribution(risk), self.wealth)
        if retained is None:
            return for_full_cover
        return -self._compensation(as_distribution(retained), for_full_cover) + 0.0

    def minimum_premium(self, risk: Any) -> float:
        r"""Return the insurer's zero-utility premium, the least it would accept (Section 2.4).

        It solves :math:`E[u(w + \pi - X)] = u(w)`, where :math:`X` is what the insurer pays. If no
        premium within the domain of :math:`u` does, a ``ValueError`` says so.

        Examples
        --------
        >>> insurer = rt.utility.Agent(rt.utility.Quadratic(peak=15), wealth=10)
        >>> round(insurer.minimum_premium(rt.Gamma(shape=1, rate=1 / 3)), 9)
        4.0
        """
        return self._compensation(as_distribution(risk), 0.0)

    def optimal_deductible(self, risk: Any, *, loading: float) -> float:
        r"""Return the best deductible :math:`b` on a loss :math:`X \ge 0` (Section 2.3).

        Cover costs :math:`\pi = (1 + \xi) E[(X - b)^+]`, where :math:`\xi` is the `loading`. At
        that price no treaty of any other form is better. The result solves
        :math:`u'(w - \pi - b) = (1 + \xi) E[u'(w - \pi - \min(X, b))]`, and is ``inf`` if it is
        best to buy nothing. The utility must be one of the library's.

        Examples
        --------
        >>> owner = rt.utility.Agent(rt.utility.Exponential(aversion=0.5))
        >>> round(owner.optimal_deductible(rt.Exponential(rate=1), loading=1 / 3), 6)
        1.386294
        """
        utility, loading = self._family("the optimal deductible"), non_negative("loading", loading)
        return optimal_deductible(utility, self.wealth, as_distribution(risk), loading)

    def _family(self, purpose: str) -> Utility:
        if not isinstance(self.utility, Utility):
            raise TypeError(
                f"{purpose} needs the marginal utility, so use one of the families in rt.utility "
                "in place of a plain function"
            )
        return self.utility

    def _compensation(self, law: Distribution, sure_loss: float) -> float:
        """Solve E[u(w + p − X)] = u(w − sure_loss) for p."""
        utility = self._u
        if isinstance(utility, Exponential):
            return utility._sure_loss(law, self.wealth) - sure_loss
        fair = finite_mean(law, "a zero-utility premium") - sure_loss
        if spread(law) == 0:
            return fair
        refusals: list[ValueError] = []

        def gain(payment: float) -> float:
            """The gain in certainty equivalent; infinite if another payment may mend the domain."""
            try:
                return payment + sure_loss - utility._sure_loss(law, self.wealth + payment)
            except (OutsideDomain, InfiniteMomentError) as error:
                side = getattr(error, "side", 1)
                end, mgf_limit = law.support()[side > 0], law._mgf_limits()[side > 0]
                if math.isinf(end) or math.isfinite(mgf_limit):  # unbounded, even if tabulated
                    raise
                refusals.append(error)
                return -side * math.inf

        (low, at_low), (high, at_high) = _bracket(gain, fair, spread(law))
        if math.isfinite(at_low) and math.isfinite(at_high):
            tiny = 1e-15 * (abs(fair) + abs(sure_loss)) + 1e-300
            return float(scipy.optimize.brentq(gain, low, high, xtol=tiny, rtol=1e-13, maxiter=500))
        if math.isfinite(at_high) and at_low < 0 <= at_high and self._is_pole(law, high):
            return high
        if math.isinf(at_low) and math.isinf(at_high):
            raise refusals[0]
        edge, verdict = (high, "better") if math.isfinite(at_high) else (low, "worse")
        raise ValueError(
            f"no premium makes the agent indifferent: at {abs(edge):.9g} the contract is still "
            f"{verdict} than none, and beyond that {refusals[-1]}"
        )

    def _is_pole(self, law: Distribution, payment: float) -> bool:
        """Is the worst outcome an atom at which u falls without bound? Then a root is adjacent."""
        largest = law.support()[1]
        distances = (abs(self.wealth) + abs(largest)) * np.array([1e-10, 1e-7, 1e-4])
        nearer, farther = np.diff(self._u(self.wealth + payment - largest + distances))
        return bool(law.pmf(largest) > 0 and nearer > 0.999 * farther)


def _bracket(
    function: Callable[[float], float], start: float, step: float
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Enclose a change of sign from − to +, between finite values if there are such."""
    ends = {}  # the nearest point known on each side, with its value
    x = start
    for _ in range(200):
        value = function(x)
        ends[value >= 0] = (x, value)
        if len(ends) < 2:
            x, step = (x - step if value >= 0 else x + step), 2 * step
            continue
        (low, at_low), (high, at_high) = ends[False], ends[True]
        x = (low + high) / 2
        if math.isfinite(at_high - at_low) or not low < x < high:
            break
    if len(ends) < 2 and math.isfinite(value):
        raise ValueError("no premium, however large or small, makes the agent indifferent")
    return ends.get(False, (x, value)), ends.get(True, (x, value))


class PremiumRange(NamedTuple):
    """The least premium that the insurer accepts, and the most that the insured pays."""

    lowest: float
    highest: float

    @property
    def possible(self) -> bool:
        """Whether some premium suits both."""
        return self.lowest <= self.highest


def premium_range(risk: Any, *, insured: Agent, insurer: Agent, treaty: Any = None) -> PremiumRange:
    r"""Return the premiums :math:`\bar\pi_r \le \pi \le \pi_r` that suit both sides (Section 2.4).

    The ends are `Agent.minimum_premium` and `Agent.maximum_premium`, and have their accuracy.

    Parameters
    ----------
    risk : law
        The insured's loss.
    insured, insurer : Agent
        The two parties.
    treaty : Proportional, StopLoss or ExcessOfLoss, optional
        Its retention stays with the insured. By default the cover is full.

    Examples
    --------
    >>> cautious = rt.utility.Agent(rt.utility.Exponential(aversion=0.5))
    >>> bold = rt.utility.Agent(rt.utility.Exponential(aversion=0.125))
    >>> deal = rt.utility.premium_range(rt.Normal(mu=10, sigma=2), insured=cautious, insurer=bold)
    >>> deal, deal.possible
    (PremiumRange(lowest=10.25, highest=11.0), True)
    """
    law, insured, insurer = as_distribution(risk), as_agent(insured), as_agent(insurer)
    if treaty is None:
        return PremiumRange(insurer.minimum_premium(law), insured.maximum_premium(law))
    if isinstance(treaty, type) or not hasattr(treaty, "ceded"):
        raise TypeError(f"treaty must be one such as StopLoss(retention=10), got {treaty!r:.80}")
    ceded = treaty.ceded(law)
    if ceded.support() == (0, 0):
        return PremiumRange(0.0, 0.0)
    highest = insured.maximum_premium(law, retained=treaty.retained(law))
    if law.support()[0] >= 0 and highest < 1e-7 * insured.maximum_premium(law):
        raise AccuracyError(f"{treaty} covers so little that its value is lost in rounding")
    return PremiumRange(insurer.minimum_premium(ceded), highest)


def as_agent(agent: Any) -> Agent:
    """Return `agent`, if it is one."""
    if not isinstance(agent, Agent):
        raise TypeError(f"expected an Agent(utility, wealth=...), got {agent!r:.80}")
    return agent
