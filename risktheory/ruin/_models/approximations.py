"""Approximations to the ruin probability (Sections 4.6, 4.10 and 4.11).

Each is its formula evaluated to rounding error; how close that is to ψ is the subject of
Section 4.10. Like ψ, each is 1 for negative capital and, with no horizon, without net profit.
"""

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike

from risktheory._arguments import Array, Values, positive
from risktheory._errors import InfiniteMomentError
from risktheory.distributions import Exponential, Gamma
from risktheory.ruin._models.classical import CramerLundberg
from risktheory.ruin._models.common.balance import Balance
from risktheory.ruin._models.common.ruin_model import RuinModel
from risktheory.ruin._models.common.surplus import ruin_by
from risktheory.ruin._simulation.estimate import Estimate


def cramer_lundberg(
    model: RuinModel, u: ArrayLike, *, constant: float | Estimate | None = None
) -> Values:
    r"""Return :math:`C e^{-Ru}`, for any of the four models.

    Its relative error vanishes as :math:`u` grows (Section 4.6). It needs light tails. Where no
    formula gives :math:`C`, pass the model's ``simulate_cramer_lundberg_constant()`` as `constant`.

    Examples
    --------
    >>> claims = rt.Mixture([rt.Exponential(rate=rate) for rate in (1, 2, 3)])
    >>> model = rt.CramerLundberg(claims, claim_rate=1, premium_rate=1)
    >>> round(rt.ruin.cramer_lundberg(model, 1), 4)
    0.3391
    """

    def ultimate(u: Array) -> Array:
        c = model.cramer_lundberg_constant() if constant is None else float(constant)
        return positive("constant", c) * np.exp(-model.adjustment_coefficient() * u)

    return ruin_by(ultimate, u, loading=_balance_of(model).loading)


def diffusion(model: RuinModel, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
    r"""Return the ruin probability of a Brownian motion with the same mean and variance.

    It takes any of the four models. With :math:`m = -\theta'(0)` and :math:`\eta^2 = \theta''(0)`,
    which in the classical one are :math:`c - \lambda\mu` and :math:`\lambda\mu_2`, it is
    :math:`e^{-2um/\eta^2}`, and before a horizon :math:`t` (Section 4.10.1)

    .. math:: \Phi\Big(\frac{-mt - u}{\eta\sqrt t}\Big)
              + e^{-2um/\eta^2}\,\Phi\Big(\frac{mt - u}{\eta\sqrt t}\Big).

    Examples
    --------
    >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.1)
    >>> rt.ruin.diffusion(model, 10, horizon=[100, float("inf")]).round(4)
    array([0.2626, 0.3679])
    """
    drift, variance = _balance_of(model).drift, model._variance_rate()
    if not math.isfinite(variance):
        raise InfiniteMomentError(
            f"the diffusion approximation needs finite second moments, which {model} lacks; "
            "use ruin_probability or ruin.subexponential"
        )
    if not variance:
        raise ValueError(f"the diffusion approximation needs some randomness, which {model} lacks")

    def ultimate(u: Array) -> Array:
        return np.exp(-2 * u * drift / variance)

    def finite(u: float, t: float) -> float:
        spread = math.sqrt(variance * t)
        reflected = scipy.special.log_ndtr((drift * t - u) / spread) - 2 * u * drift / variance
        return min(scipy.special.ndtr((-drift * t - u) / spread) + math.exp(reflected), 1.0)

    return ruin_by(ultimate, u, loading=model.loading, horizon=horizon, finite=finite)


def de_vylder(model: CramerLundberg, u: ArrayLike, horizon: ArrayLike = math.inf) -> Values:
    r"""Return the ruin probability of the model with exponential claims that matches three moments.

    Its parameters are (Section 4.10.2)

    .. math:: \tilde\alpha = \frac{3\mu_2}{\mu_3}, \qquad
              \tilde\lambda = \frac{\lambda\mu_2\tilde\alpha^2}{2}, \qquad
              \tilde c = c - \lambda\mu + \frac{\tilde\lambda}{\tilde\alpha}.

    Examples
    --------
    >>> model = rt.CramerLundberg(rt.Gamma(shape=2, rate=2), claim_rate=1, loading=0.2)
    >>> round(rt.ruin.de_vylder(model, 4), 4), round(model.ruin_probability(4), 4)
    (0.3433, 0.3439)
    """
    _, second, third = _moments(model, 3, "de Vylder's approximation")
    rate = 3 * second / third
    claim_rate = model.claim_rate * second * rate**2 / 2
    premium_rate = _balance_of(model).drift + claim_rate / rate

    def matched(u: Values, t: float = math.inf) -> Values:
        if premium_rate <= 0:
            raise ValueError(
                "the premiums fall so far short of the claims that de Vylder's model would have "
                "no premium income; use ruin_probability"
            )
        claims = Exponential(rate=rate)
        simpler = CramerLundberg(claims, claim_rate=claim_rate, premium_rate=premium_rate)
        return simpler.ruin_probability(u, t)

    return ruin_by(matched, u, loading=model.loading, horizon=horizon, finite=matched)


def beekman_bowers(model: CramerLundberg, u: ArrayLike, *, interpolate: bool = False) -> Values:
    r"""Return :math:`\psi(0)` times a gamma tail with the right mean and variance.

    The gamma law :math:`\Gamma(\gamma, \alpha)` matches the maximal aggregate loss, given that
    it is positive (Section 4.10.3). This needs three moments of the claims.

    Parameters
    ----------
    interpolate : bool
        Read the gamma tail as if from a printed table: interpolate linearly between the
        :math:`\chi^2` laws with whole degrees of freedom on either side of :math:`2\gamma`.

    Examples
    --------
    >>> claims = rt.Mixture([rt.Exponential(rate=rate) for rate in (1, 2, 3)])
    >>> model = rt.CramerLundberg(claims, claim_rate=1, premium_rate=1)
    >>> round(rt.ruin.beekman_bowers(model, 2), 4)
    0.2106
    >>> round(rt.ruin.beekman_bowers(model, 2, interpolate=True), 4)
    0.211
    """
    _moments(model, 3, "the Beekman–Bowers approximation")

    def ultimate(u: Array) -> Array:
        loss, rho = model.maximal_loss(), _balance_of(model).rho
        mean = loss.mean() / rho
        variance = loss.moment(2) / rho - mean**2
        shape, rate = mean**2 / variance, mean / variance
        if not interpolate:
            return rho * Gamma(shape=shape, rate=rate).sf(u)
        degrees, weight = divmod(2 * shape, 1)
        fewer = scipy.special.chdtrc(degrees, 2 * rate * u) if degrees else u == 0
        more = scipy.special.chdtrc(degrees + 1, 2 * rate * u)
        return rho * ((1 - weight) * fewer + weight * more)

    return ruin_by(ultimate, u, loading=model.loading)


def renyi(model: CramerLundberg, u: ArrayLike) -> Values:
    r"""Return the one exponential with the right value at zero and the right area.

    With the loading :math:`\xi` it is (Section 4.10.4)

    .. math:: \frac{1}{1 + \xi} \exp\Big(-\frac{2\xi\mu u}{(1 + \xi)\mu_2}\Big).

    Examples
    --------
    >>> model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, loading=0.25)
    >>> round(rt.ruin.renyi(model, 10), 4)
    0.1083
    """
    first, second = _moments(model, 2, "Rényi's approximation")
    rho = _balance_of(model).rho
    exponent = 2 * (1 - rho) * first / second
    return ruin_by(lambda u: rho * np.exp(-exponent * u), u, loading=model.loading)


def subexponential(model: RuinModel, u: ArrayLike) -> Values:
    r"""Return :math:`\frac{\lambda}{c - \lambda\mu} \int_u^\infty (1 - G(y))\,dy`.

    If the ladder heights are subexponential, its relative error vanishes as :math:`u` grows,
    often slowly (Section 4.11). For small :math:`u` the formula can exceed 1, and it is returned
    as it is. Light tails are refused.

    The same holds in the renewal model (Theorem 5.12), and summed over the states in the
    Markov-modulated one (Theorem 9.7). In the Ammeter model, an intensity :math:`L` with a
    regularly varying tail adds :math:`\mu E[(L - u/(\mu\Delta))^+]/(c - \lambda\mu)`
    (Theorem 7.16).

    Examples
    --------
    >>> model = rt.CramerLundberg(rt.Pareto(shape=2, scale=1), claim_rate=1, loading=0.5)
    >>> round(rt.ruin.subexponential(model, 999), 6)
    0.002
    """
    drift = _balance_of(model).drift
    if not model._has_heavy_tail():
        raise ValueError(
            f"the subexponential approximation needs heavy-tailed claims, but {model} has a light "
            "tail; use ruin.cramer_lundberg"
        )
    return ruin_by(lambda u: model._large_claim_rate(u) / drift, u, loading=model.loading)


def _balance_of(model: RuinModel) -> Balance:
    if not isinstance(model, RuinModel):
        raise TypeError(f"model must be a CramerLundberg or other ruin model, got {model!r:.80}")
    return model._balance


def _moments(model: CramerLundberg, count: int, method: str) -> list[float]:
    """Return the first `count` moments of the claims, which `method` needs to be finite."""
    if not isinstance(model, CramerLundberg):
        raise TypeError(f"for {method}, model must be a CramerLundberg model, got {model!r:.80}")
    moments = [model.claims.moment(n) for n in range(1, count + 1)]
    if math.isinf(moments[-1]):
        raise InfiniteMomentError(
            f"{method} needs a finite {'second' if count == 2 else 'third'} moment, which "
            f"{model.claims} lacks; use ruin_probability or ruin.subexponential"
        )
    return moments
