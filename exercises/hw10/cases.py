"""The cases of Homework 10, in the ranges that its notebook states."""

import math
from random import Random

import risktheory as rt

from .. import draw
from ..draw import Case, Law

Range = tuple[float, float]

# The right answers by which cases are chosen


def guarantee_value(
    u: float, gains: rt.Distribution, gain_rate: float, payment_rate: float, force: float
) -> float:
    fund = rt.Annuity(gains, gain_rate=gain_rate, payment_rate=payment_rate)
    return fund.ruin_time_transform(u, force=force)


def runs_dry(u: float, mean: float, std: float, release: float, horizon: float) -> float:
    model = rt.ruin.GammaProcess(shape=(mean / std) ** 2, rate=mean / std**2, payment_rate=release)
    return model.ruin_probability(u, horizon)


def long_wait(
    wait: float, t: float, jobs: rt.Distribution, arrival_rate: float, speed: float
) -> float:
    insurer = rt.CramerLundberg(jobs, claim_rate=arrival_rate, premium_rate=speed)
    return insurer.ruin_probability(speed * wait, t)


def promised_wait(
    risk: float, closing: float, jobs: rt.Distribution, arrival_rate: float, speed: float
) -> float:
    insurer = rt.CramerLundberg(jobs, claim_rate=arrival_rate, premium_rate=speed)
    return insurer.required_capital(risk, closing) / speed


# Funds

_PROFIT, _LOSS = (1.25, 1.95), (0.55, 0.85)  # ranges of λμ/c


def _pareto(rng: Random) -> rt.Distribution:
    return rt.Pareto(shape=draw.between(rng, 1.7, 2.5), scale=draw.between(rng, 1, 2))


def _large(rng: Random) -> rt.Distribution:
    return rt.Exponential(rate=draw.between(rng, 0.25, 0.45))


def _guarantee(rng: Random, law: Law, income: Range, force: float) -> Case:
    while True:
        gains, gain_rate = law(rng), draw.between(rng, 2, 6)
        case: Case = {
            "u": draw.between(rng, 1.5, 6),
            "gains": gains,
            "gain_rate": gain_rate,
            "payment_rate": draw.short(gain_rate * gains.mean() / rng.uniform(*income)),
            "force": force,
        }
        fund = rt.Annuity(gains, gain_rate=gain_rate, payment_rate=case["payment_rate"])
        if fund.theta(math.log(100) / case["u"]) >= force:  # then exp(−ηu) is at least 0.01
            return case


def with_interest(rng: Random) -> list[Case]:
    """Each kind of gains, with and without net profit."""
    laws = draw.exponential, draw.gamma, draw.discrete, _pareto
    return [
        _guarantee(rng, law, income, draw.between(rng, 0.02, 0.3))
        for law, income in zip(laws, (_PROFIT, _LOSS, _LOSS, _PROFIT), strict=True)
    ]


def without_interest(rng: Random) -> list[Case]:
    """Funds for which θ has a positive root, and one for which it has none.

    With the large gains, comparing λ with c in place of λμ takes a profit for a loss.
    """
    kinds = (draw.gamma, _PROFIT), (draw.discrete, _LOSS), (_pareto, _PROFIT), (_large, _PROFIT)
    return [_guarantee(rng, law, income, 0.0) for law, income in kinds]


def _three_sizes(rng: Random) -> rt.Distribution:
    values = [1, 2 + int(rng.uniform(0, 2)), 4 + int(rng.uniform(0, 3))]
    small, large = round(rng.uniform(0.4, 0.6), 2), round(rng.uniform(0.1, 0.2), 2)
    return rt.Discrete(values=values, probabilities=[small, round(1 - small - large, 2), large])


def whole_gains(rng: Random, *, size: int | None = None, last: int | None = None) -> Case:
    """A fund whose payment rate is never near 1, where it could be left out unnoticed."""
    gains = rt.Degenerate(value=size) if size else _three_sizes(rng)
    payment_rate = draw.between(rng, 1.5, 4)
    return {
        "u": draw.between(rng, 1, 6),
        "gains": gains,
        "gain_rate": draw.short(rng.uniform(0.7, 1.14) * payment_rate / gains.mean() ** 0.7),
        "payment_rate": payment_rate,
        "last": int(rng.uniform(8, 15)) if last is None else last,
    }


# Dams


def dam(rng: Random, use: float, shortest: float, longest: float) -> Case:
    """The release is about `use` times the mean inflow. The horizon is measured in u/c."""
    while True:
        mean, lasts = draw.between(rng, 20, 100), rng.uniform(1.02, 2.98)
        release = draw.short(mean * (use + rng.uniform(-0.05, 0.05)))
        case = {
            "u": draw.short(lasts * release),
            "mean": mean,
            "std": draw.short(mean * rng.uniform(0.31, 0.69)),
            "release": release,
            "horizon": draw.short(lasts * rng.uniform(shortest, longest)),
        }
        if longest < 1 or runs_dry(**case) >= 0.001:
            return case


# Workshops


def _workshop(rng: Random, load: Range) -> Case:
    jobs, speed = _three_sizes(rng), draw.between(rng, 1.5, 3)
    arrival_rate = draw.short(rng.uniform(*load) * speed / jobs.mean())
    return {"jobs": jobs, "arrival_rate": arrival_rate, "speed": speed}


def _arrival(rng: Random, load: Range, any_wait: bool) -> Case:
    """No crossing comes so close to the horizon that rounding could move it to the other side."""
    while True:
        wait = 0.0 if any_wait else draw.between(rng, 1, 4)
        case = {"wait": wait, "t": draw.between(rng, 3, 8), **_workshop(rng, load)}
        is_clear = 0.01 < case["speed"] * (wait + case["t"]) % 1 < 0.99
        if is_clear and long_wait(**case) >= 0.01:
            return case


def arrivals(rng: Random, *, any_wait: bool = False) -> list[Case]:
    """Two workshops that keep up with their work, and one that does not."""
    return [_arrival(rng, load, any_wait) for load in ((0.61, 0.9), (0.61, 0.9), (1.05, 1.29))]


def _promise(rng: Random, load: Range, *, needed: bool = True) -> tuple[Case, float]:
    """Return a case and its answer.

    The errors that Problem 4 allows can neither change the decision nor move it by 0.5%.
    A much earlier or later time of arrival moves it by more than 3%.
    """
    while True:
        risk, closing = draw.between(rng, 0.02, 0.3), draw.between(rng, 3, 8)
        workshop = _workshop(rng, load)
        case = {"risk": risk, "closing": closing, **workshop}
        if round(1e4 * workshop["speed"] * closing) % 50 == 0:
            # At a round wait, such as a bracket's end, a crossing could fall on the horizon,
            # and rounding could leave it a negative remaining time.
            continue
        if not needed:
            if long_wait(0, closing, **workshop) < 0.9 * risk:
                return case, 0
        elif long_wait(0.5, closing, **workshop) > risk:
            wait = promised_wait(**case)
            is_steep = long_wait(0.995 * wait, closing, **workshop) > 1.002 * risk
            time_matters = (
                long_wait(0.97 * wait, closing / 2, **workshop)
                < risk
                < long_wait(1.03 * wait, 3 * closing, **workshop)
            )
            if wait < 19 and is_steep and time_matters:
                return case, wait


def busy_workshops(rng: Random) -> list[Case]:
    """The two answers are so far apart that no constant is within 1% of both."""
    first, first_wait = _promise(rng, (0.61, 0.8))
    while True:
        second, second_wait = _promise(rng, (1.05, 1.29))
        if not math.isclose(first_wait, second_wait, rel_tol=0.02):
            return [first, second]


def quiet_workshops(rng: Random) -> list[Case]:
    return [_promise(rng, (0.06, 0.2), needed=False)[0], _promise(rng, (0.25, 0.45))[0]]
