"""The checks of Homework 10: annuities, queues and dams."""

import math

import numpy as np
from scipy.integrate import quad

import risktheory as rt
from risktheory.course import Mistake, Part, Problem

from ..draw import Array
from . import cases

# 1. The value of a guarantee

FUND_SOLUTION = [
    "Annuity.adjustment_coefficient",
    "Annuity.expected_ruin_time",
    "Annuity.joint_ruin_probability",
    "Annuity.lundberg_bound",
    "Annuity.required_capital",
    "Annuity.ruin_probability",
    "Annuity.ruin_time_pdf",
    "Annuity.ruin_time_pmf",
    "Annuity.ruin_time_transform",
    "Annuity.simulate_ruin",
]


def root_for_value(u: float, gains: rt.Distribution, *rates: float) -> float:
    """Certain ruin needs no root, and so stays right."""
    value = cases.guarantee_value(u, gains, *rates)
    return -math.log(value) / u if value < 1 else 1.0


GUARANTEE_VALUE = Problem(
    name="guarantee_value",
    rounds=100,
    reference=cases.guarantee_value,
    tolerance=1e-3,
    forbidden=FUND_SOLUTION,
    parts=(
        Part(
            "with interest",
            9,
            cases.with_interest,
            "Solve θ(r) = α, where θ(r) = cr − λ(1 − M(−r)). Mind the minus sign in the mgf. The "
            "root lies between 0 and (λ + α)/c.",
        ),
        Part(
            "without interest",
            6,
            cases.without_interest,
            "If λμ > c, take the positive root of θ. Otherwise the only root is 0, and ruin is "
            "certain: return 1.",
        ),
    ),
    mistakes=(
        Mistake(
            "the trivial root",
            lambda *case: cases.guarantee_value(*case) if case[-1] else 1.0,
            "The answer 1 belongs to the root 0, but this fund has λμ > c, so θ has a positive "
            "root too. Check your test for net profit, and that your search cannot end at 0.",
            occasional=True,
        ),
        Mistake(
            "interest left out",
            lambda u, gains, gain_rate, payment_rate, _: cases.guarantee_value(
                u, gains, gain_rate, payment_rate, 0.0
            ),
            "This is the probability of ruin. A later payment is worth less, so solve θ(r) = α "
            "and not θ(r) = 0.",
        ),
        Mistake(
            "η for the value",
            root_for_value,
            "This is the root η(α). The guarantee is worth exp(−ηu).",
        ),
    ),
)

# 2. The law of the time of ruin


def ruin_time_law(
    u: float, gains: rt.Distribution, gain_rate: float, payment_rate: float, last: int
) -> Array:
    fund = rt.Annuity(gains, gain_rate=gain_rate, payment_rate=payment_rate)
    return np.asarray(fund.ruin_time_pmf(u, (u + np.arange(last + 1)) / payment_rate))


RUIN_TIME_LAW = Problem(
    name="ruin_time_law",
    rounds=30,
    reference=ruin_time_law,
    returns_array=True,
    tolerance=1e-3,
    slack=lambda _: 1e-7,
    forbidden=FUND_SOLUTION,
    parts=(
        Part(
            "gains of one size",
            6,
            lambda rng: [cases.whole_gains(rng, size=size) for size in (1, 2, 3)],
            "Compare with the staircase of Section 10.4. The index j is the total gain, not the "
            "number of gains, so most entries are 0 if a gain is larger than 1.",
        ),
        Part(
            "gains of three sizes",
            10,
            lambda rng: [cases.whole_gains(rng) for _ in range(3)],
            "Entry j needs P(S = j) at its own time (u + j)/c, so each entry has another "
            "Poisson mean.",
        ),
        Part(
            "the first few times",
            4,
            lambda rng: [cases.whole_gains(rng, last=last) for last in (0, 1, 3)],
            "Return last + 1 entries, even if last is 0. Entry 0 is the probability exp(−λu/c) "
            "that no gain comes in time.",
        ),
    ),
    mistakes=(
        Mistake(
            "at zero, but not for the first time",
            lambda u, *rest: ruin_time_law(u, *rest) * (u + np.arange(rest[-1] + 1)) / u,
            "This is the probability of being at zero at that time. Only the share u/(ct) of "
            "those paths are there for the first time.",
        ),
        Mistake(
            "u/t for u/(ct)",
            lambda *case: ruin_time_law(*case) * case[3],
            "The factor u/t belongs to a density in time. A probability has the factor u/(ct), "
            "which is u/(u + j).",
        ),
        Mistake(
            "payment rate taken as 1",
            lambda u, gains, gain_rate, _, last: ruin_time_law(u, gains, gain_rate, 1, last),
            "The money u + j lasts for the time (u + j)/c, so the Poisson mean is λ(u + j)/c.",
        ),
        Mistake(
            "ruin by the time",
            lambda *case: np.cumsum(ruin_time_law(*case)),
            "These are the probabilities of ruin by each time. Return those of ruin at each time.",
        ),
    ),
)

# 3. A dam runs dry


def kendall_integral(
    u: float, shape: float, rate: float, release: float, horizon: float, *, first: bool = True
) -> float:
    def density(t: float) -> float:
        x = rate * (release * t - u)
        at_zero = rate * math.exp((shape * t - 1) * math.log(x) - x - math.lgamma(shape * t))
        return at_zero * (u / t if first else release)

    return quad(density, u / release, horizon)[0] if horizon > u / release else 0.0


RUNS_DRY = Problem(
    name="runs_dry",
    rounds=160,
    reference=cases.runs_dry,
    tolerance=1e-3,
    forbidden=[
        "GammaProcess.ruin_probability",
        "GammaProcess.required_capital",
        "Annuity.ruin_probability",  # many small gains come close to a gamma process
        "Annuity.required_capital",
        "Annuity.joint_ruin_probability",
    ],
    parts=(
        Part(
            "long horizons",
            10,
            lambda rng: [cases.dam(rng, use, 3, 6) for use in (0.8, 0.9, 1.1, 1.3)],
            "Integrate Kendall's density from u/c to the horizon. At time t the total inflow is "
            "gamma with the shape γt, so the shape changes inside the integral.",
        ),
        Part(
            "short horizons",
            5,
            lambda rng: [
                cases.dam(rng, 1.3, *lasting) for lasting in ((1.4, 2), (0.3, 0.9), (1.4, 2))
            ],
            "The reservoir cannot be empty before u/c. For a shorter horizon, return 0.",
        ),
    ),
    mistakes=(
        Mistake(
            "u/(ct) for u/t",
            lambda *case: cases.runs_dry(*case) / case[3],
            "Your answer is too small by the factor c. In the time dt the level ct − u moves by "
            "c dt, so the density in time has the factor u/t, not u/(ct).",
        ),
        Mistake(
            "every visit to zero",
            lambda u, mean, std, *rest: kendall_integral(
                u, (mean / std) ** 2, mean / std**2, *rest, first=False
            ),
            "You count every time that u − ct + S passes down through zero. Only the share "
            "u/(ct) of these passages are the first.",
        ),
        Mistake(
            "rate for scale",
            lambda u, mean, std, *rest: kendall_integral(
                u, (mean / std) ** 2, std**2 / mean, *rest
            ),
            "The book's β is a rate, but scipy.stats.gamma takes a scale. Pass scale=1/β.",
        ),
        Mistake(
            "standard deviation for variance",
            lambda u, mean, std, *rest: kendall_integral(u, mean**2 / std, mean / std, *rest),
            "The inflow per unit of time has the mean γ/β and the variance γ/β². Square std.",
        ),
    ),
)

# 4. A long wait


def ends_below_zero(
    wait: float, t: float, jobs: rt.Distribution, arrival_rate: float, speed: float
) -> float:
    return rt.Compound(rt.Poisson(rate=arrival_rate * t), jobs).sf(speed * (wait + t))


LONG_WAIT = Problem(
    name="long_wait",
    reference=cases.long_wait,
    tolerance=1e-3,
    forbidden=[
        "RuinModel.ruin_probability",
        "RuinModel.required_capital",
        "MixedPoissonProcess.ruin_probability",
    ],
    parts=(
        Part(
            "any wait at all",
            7,
            lambda rng: cases.arrivals(rng, any_wait=True),
            "With wait = 0 the insurer has no capital, and the answer must equal 1 − δ(0, t).",
        ),
        Part(
            "a long wait",
            13,
            cases.arrivals,
            "The capital is the work that takes `wait` hours. Each crossing has its own time s, "
            "so take P(S = k) at s, and δ(0, ·) for the time t − s that remains.",
        ),
    ),
    mistakes=(
        Mistake(
            "the wait as capital",
            lambda wait, *rest: cases.long_wait(wait / rest[-1], *rest),
            "A job waits for V/c, where V is the workload. So the insurer's capital is "
            "speed × wait, not the wait itself.",
        ),
        Mistake(
            "recoveries left out",
            ends_below_zero,
            "This is only the probability that the insurer is below zero at time t. Add the "
            "paths that were ruined and climbed back.",
        ),
        Mistake(
            "certain ruin without capital",
            lambda wait, *rest: cases.long_wait(wait, *rest) if wait else 1.0,
            "You return 1 for wait = 0, but a job that finds the workshop empty does not wait. "
            "The formula holds for u = 0 too, if the sum leaves out k = 0.",
        ),
        Mistake(
            "survival for ruin",
            lambda *case: 1 - cases.long_wait(*case),
            "This is the probability of waiting at most that long. A long wait is the "
            "insurer's ruin, not its survival.",
        ),
    ),
)

# 5. What can the workshop promise?

PROMISED_WAIT = Problem(
    name="promised_wait",
    rounds=50,
    reference=cases.promised_wait,
    tolerance=0.01,
    forbidden=["RuinModel.required_capital"],
    parts=(
        Part(
            "a busy workshop",
            10,
            cases.busy_workshops,
            "The probability of a long wait is a probability of ruin by the time of arrival. How "
            "does that change with the time? At the worst time, solve long_wait = risk.",
        ),
        Part(
            "a quiet workshop",
            5,
            cases.quiet_workshops,
            "If the probability of any wait at all is at most the risk, there is no root to "
            "find. Test for that first, and return 0.",
        ),
    ),
    mistakes=(
        Mistake(
            "work for wait",
            lambda *case: cases.promised_wait(*case) * case[-1],
            "This is the workload that is exceeded with that risk. Divide it by the speed.",
        ),
        Mistake(
            "too long a horizon",
            lambda risk, _, *workshop: cases.promised_wait(risk, math.inf, *workshop),
            "This is the promise for a workshop that stays open much longer, or never closes. "
            "Ours starts empty each day, and can promise less waiting: use the horizon `closing`.",
        ),
        Mistake(
            "the middle of the day",
            lambda risk, closing, *workshop: cases.promised_wait(risk, closing / 2, *workshop),
            "The promise must hold for every time of arrival. Ruin by time t gets more likely as "
            "t grows, so a later customer fares worse than one in the middle of the day.",
        ),
    ),
)
