"""Ruin quantities in high precision, by methods that share nothing with the library."""

import itertools
from collections import defaultdict
from fractions import Fraction

import mpmath as mp


def pareto_transform(shape, scale):
    return lambda s: shape * mp.exp(s * scale) * mp.expint(shape + 1, s * scale)


def gamma_transform(shape, rate):
    return lambda s: (rate / (rate + s)) ** mp.mpf(shape)


@mp.workdps(40)
def ruin_by_inversion(transform, mean, claim_rate, premium_rate, u):
    """Invert the Laplace transform of ψ (Schmidli, Section 4.9) along Talbot's contour."""

    def ruin_transform(s):
        drift = premium_rate - claim_rate * mean()
        return 1 / s - drift / (premium_rate * s - claim_rate * (1 - transform(s)))

    return float(mp.invertlaplace(ruin_transform, u))


@mp.workdps(40)
def ruin_time_transform_by_inversion(transform, claim_rate, premium_rate, force, u):
    """Invert Schmidli's (4.16)."""

    def denominator(s):
        return premium_rate * s - claim_rate * (1 - transform(s)) - force

    def tail_transform(s):
        return claim_rate * (1 - transform(s)) / s

    root = mp.findroot(denominator, (force + claim_rate) / premium_rate)
    return mp.invertlaplace(
        lambda s: (tail_transform(root) - tail_transform(s)) / denominator(s), u
    )


@mp.workdps(150)
def ruin_for_discrete_claims(values, probabilities, claim_rate, u):
    """At premium rate 1, δ(u) = δ(0) Σ_(y ≤ u) P(S_(y−u) = y), with S taken at negative times."""
    claims = {Fraction(v): mp.mpf(p) for v, p in zip(values, probabilities, strict=True)}
    claims = {v: p / sum(claims.values()) for v, p in claims.items()}
    sums, total, n = {Fraction(0): mp.mpf(1)}, 0, 0
    while sums:
        following = defaultdict(mp.mpf)
        for y, probability in sums.items():
            mean = claim_rate * (mp.mpf(y.numerator) / y.denominator - u)
            total += probability * mp.exp(-mean) * mean**n / mp.factorial(n)
            for value, p in claims.items():
                if y + value <= u:
                    following[y + value] += probability * p
        sums, n = following, n + 1
    rho = claim_rate * sum(mp.mpf(v.numerator) / v.denominator * p for v, p in claims.items())
    return float(1 - (1 - rho) * total)


@mp.workdps(60)
def finite_ruin_for_exponential_claims(claim_rate, premium_rate, u, t):
    """Schmidli's integral (4.14) for claims with mean 1, with its first factor corrected to η²."""
    rho = mp.mpf(claim_rate) / premium_rate
    eta = mp.sqrt(rho)

    def f(x):
        decay = premium_rate * t * (2 * eta * mp.cos(x) - 1 - rho) + u * (eta * mp.cos(x) - 1)
        wave = mp.cos(u * eta * mp.sin(x)) - mp.cos(u * eta * mp.sin(x) + 2 * x)
        return rho * mp.exp(decay) * wave / (1 + rho - 2 * eta * mp.cos(x))

    ultimate = rho * mp.exp((rho - 1) * u) if rho < 1 else 1
    cuts = [mp.pi * (mp.mpf(k) / 24) ** 2 for k in range(25)]
    return float(ultimate - mp.quad(f, cuts, method="gauss-legendre") / mp.pi)


@mp.workdps(40)
def finite_ruin_for_discrete_claims(values, probabilities, claim_rate, u, t):
    """Follow the law of the total claims forward in time, at premium rate 1.

    Between the times at which u + time passes a possible total, the totals that ruin are fixed.
    """
    claims = {Fraction(str(v)): mp.mpf(p) for v, p in zip(values, probabilities, strict=True)}
    claims = {v: p / sum(claims.values()) for v, p in claims.items()}
    u, t = Fraction(str(u)), Fraction(str(t))
    totals = newest = {Fraction(0)}
    while newest := {y + v for y in newest for v in claims if y + v <= u + t} - totals:
        totals = totals | newest
    levels = sorted({y for y in totals if y > u} | {u, u + t})
    alive = {Fraction(0): mp.mpf(1)}
    for level, following in itertools.pairwise(levels):
        mean = claim_rate * mp.mpf((following - level).numerator) / (following - level).denominator
        term, alive, n = {y: p * mp.exp(-mean) for y, p in alive.items()}, defaultdict(mp.mpf), 0
        while term:
            n, after_claim = n + 1, defaultdict(mp.mpf)
            for y, probability in term.items():
                alive[y] += probability
                for value, p in claims.items():
                    if y + value <= level:
                        after_claim[y + value] += probability * p * mean / n
            term = after_claim
    return float(1 - sum(alive.values()))
