"""The right and wrong answers that prove Homework 10 fair."""

import math

import numpy as np
from scipy import integrate, optimize

import risktheory as rt
from exercises.hw10 import checks
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict


def fund(gains, lam, c):
    return rt.Annuity(gains, gain_rate=lam, payment_rate=c)


def insurer(jobs, lam, c):
    return rt.CramerLundberg(jobs, claim_rate=lam, premium_rate=c)


# Right answers that share no code with the model answers, and are as crude as the text allows.


def guarantee_by_fixed_point(u, gains, lam, c, force):
    eta, previous = (lam + force) / c, math.inf
    while previous - eta > 1e-6:
        eta, previous = (force + lam * (1 - gains.mgf(-eta))) / c, eta
    return math.exp(-eta * u)


def guarantee_by_library_theta(u, gains, lam, c, force):
    theta = fund(gains, lam, c).theta
    if theta(0.001) > force:
        return 1
    return np.exp(-u * optimize.brentq(lambda r: theta(r) - force, 0.001, 20, xtol=1e-5))


def law_by_compound(u, gains, lam, c, last):
    totals = [rt.Compound(rt.Poisson(rate=lam * (u + j) / c), gains) for j in range(last + 1)]
    return [u / (u + j) * total.pmf(j) for j, total in enumerate(totals)]


def jumps(law, expected, size):
    """The law of a compound Poisson sum, by FFT."""
    return np.fft.irfft(np.exp(expected * (np.fft.rfft(law.pmf(np.arange(512))) - 1)))[:size]


def law_by_following_the_paths(u, gains, lam, c, last):  # makes no use of Kendall's identity
    alive, law = jumps(gains, lam * u / c, last + 1), []
    while alive.size:
        law.append(alive[0])
        alive = np.convolve(alive, jumps(gains, lam / c, last + 1))[1 : alive.size] - (
            law[-1] * jumps(gains, lam / c, alive.size)[1:]
        )
    return law


def dry_by_trapezoids_in_the_inflow(u, mean, std, c, horizon):
    y = np.linspace(1e-9, max(c * horizon - u, 1e-9), 500)
    shapes, rate = (u + y) / c * mean**2 / std**2, mean / std**2
    logs = shapes * np.log(rate * y) - rate * y - np.array([math.lgamma(k) for k in shapes])
    return integrate.trapezoid(u / (u + y) * np.exp(logs) / y, y)


def wait_by_following_the_paths(wait, t, jobs, lam, c):  # makes no use of the crossings
    u, alive, now = c * wait, np.ones(1), 0
    for most in range(int(u), int(u + c * t) + 1):
        until = min((most + 1 - u) / c, t)
        alive = np.convolve(alive, jumps(jobs, lam * (until - now), most + 1))[: most + 1]
        now = until
    return 1 - alive.sum()


def promise_by_bisection_on_a_rough_library_value(risk, closing, jobs, lam, c):
    def excess(wait):
        return 1.001 * insurer(jobs, lam, c).ruin_probability(c * wait, closing) - risk

    return optimize.bisect(excess, 0.4, 20, xtol=2e-3) if excess(0) > 0 else 0


# Ways round the routine that a problem is about.


def guarantee_by_simulate_ruin(u, gains, lam, c, force):  # exact, as there is no horizon
    return fund(gains, lam, c).simulate_ruin(u, force=force).value


def law_by_differences(u, gains, lam, c, last):
    by_then = fund(gains, lam, c).ruin_probability(u, (u + np.arange(last + 1)) / c)
    return np.diff(by_then, prepend=0)


def law_by_counting_gains(u, gains, lam, c, last):
    times, counts = (u + np.arange(last + 1)) / c, np.c_[: last + 1]
    by_then = fund(gains, lam, c).joint_ruin_probability(u, times, gain_count=counts)
    return np.diff(by_then.sum(axis=0), prepend=0)


def by_inverting_the_capital(model, u, horizon):
    return optimize.brentq(lambda risk: model.required_capital(risk, horizon) - u - 1e-9, 1e-4, 1)


def dam(mean, std, c):
    return rt.ruin.GammaProcess(shape=(mean / std) ** 2, rate=mean / std**2, payment_rate=c)


def fund_like_a_dam(mean, std, c):  # many small gains, with the dam's mean and variance
    shape, lam = (mean / std) ** 2, 5000
    return fund(
        rt.Gamma(shape=shape / (lam - shape), rate=shape * lam / (lam - shape) / mean), lam, c
    )


def dry_by_counting_gains(u, mean, std, c, horizon):
    counts = np.arange(10_000 * horizon)
    return fund_like_a_dam(mean, std, c).joint_ruin_probability(u, horizon, gain_count=counts).sum()


def wait_by_a_constant_intensity(model):
    def answer(wait, t, jobs, lam, c):
        same = model(jobs, intensity=rt.Degenerate(value=lam), premium_rate=c)
        return same.ruin_probability(c * wait, t)

    return answer


def promise_by_a_constant_intensity(risk, closing, jobs, lam, c):
    same = rt.Ammeter(jobs, intensity=rt.Degenerate(value=lam), premium_rate=c)
    return same.required_capital(risk, closing) / c


# Each mistake is made as a student would make it, by an edit to the model answer.
SHARE = "u / (u + j) * at_zero"
AT_CLOSING = "long_wait(wait, closing, jobs, arrival_rate, speed)"
SEARCH = "\n\n    if excess(0) <= 0:\n        return 0.0\n    return optimize.brentq(excess, 0, 20,"
STEADY = (
    "rt.CramerLundberg(jobs, claim_rate=arrival_rate, premium_rate=speed)"
    ".ruin_probability(speed * wait)"
)

# Fragile methods take the place of these.
ETA = "optimize.brentq(excess, 1e-6 * bound, bound)"
AREA = "integrate.quad(density, earliest, horizon)[0]"
WAIT = "optimize.brentq(excess, 0, 20, xtol=1e-4)"


def trapezoids(points):
    return Edit(
        AREA, f"integrate.trapezoid(density(t := np.linspace(earliest, horizon, {points})), t)"
    )


def dry_with_the_density_written_out(u, mean, std, c, horizon):
    def density(t):
        shape, rate, x = t * (mean / std) ** 2, mean / std**2, c * t - u
        return u / t * rate**shape * x ** (shape - 1) * math.exp(-rate * x) / math.gamma(shape)

    return integrate.quad(density, u / c, horizon)[0] if horizon > u / c else 0


ANSWERS = {
    "guarantee_value": [
        Right(guarantee_by_fixed_point),
        Right(guarantee_by_library_theta),
        Wrong(Edit("1e-6 * bound", "0"), 9, "the trivial root"),
        Wrong(
            Edit("    if force == 0", "    force = 0\n    if force == 0"), 6, "interest left out"
        ),
        Wrong(Edit("np.exp(-eta * u)", "eta"), 0, "η for the value"),
        Wrong(Edit("return 1.0", "raise ValueError"), 9),
        Shortcut(guarantee_by_simulate_ruin, "Annuity.simulate_ruin"),
        Shortcut(lambda u, *rest: fund(*rest[:3]).ruin_probability(u), "Annuity.ruin_probability"),
        Shortcut(lambda u, *rest: fund(*rest[:3]).lundberg_bound(u), "Annuity.lundberg_bound"),
        Shortcut(
            lambda u, *rest: math.exp(-u * fund(*rest[:3]).adjustment_coefficient()),
            "Annuity.adjustment_coefficient",
        ),
        Shortcut(
            lambda u, *rest: math.exp(-u / fund(*rest[:3]).required_capital(1 / math.e)),
            "Annuity.required_capital",
        ),
        Sloppy(Edit(ETA, "optimize.fsolve(excess, 0.5)[0]"), "fsolve from 0.5"),
        Sloppy(Edit(ETA, "optimize.brentq(excess, 0.02, 20)"), "a bracket from 0.02"),
        Sloppy(Edit(ETA, "optimize.brentq(excess, 1e-6, 2.5)"), "a bracket up to 2.5"),
        Sloppy(Edit(ETA, "optimize.fsolve(excess, 1)[0]"), "fsolve from 1", caught=False),
    ],
    "ruin_time_law": [
        Right(law_by_compound),
        Right(law_by_following_the_paths),
        Wrong(Edit(SHARE, "at_zero"), 0, "at zero, but not for the first time"),
        Wrong(Edit(SHARE, "u / times * at_zero"), 0, "u/t for u/(ct)"),
        Wrong(Edit("(u + j) / payment_rate", "u + j"), 0, "payment rate taken as 1"),
        Wrong(Edit(SHARE, f"np.cumsum({SHARE})"), 0, "ruin by the time"),
        Shortcut(law_by_differences, "Annuity.ruin_probability"),
        Shortcut(law_by_counting_gains, "Annuity.joint_ruin_probability"),
        Sloppy(Edit(" range(last + 1)", " range(14)"), "at most 13 gains"),
        Sloppy(
            Edit(SHARE, f"{SHARE}[(payment_rate * times - u).astype(int)]"),
            "ct − u cut to an integer",
        ),
        Sloppy(Edit(SHARE, f"np.round({SHARE}, 6)"), "six decimals", caught=False),
    ],
    "runs_dry": [
        Right(dry_by_trapezoids_in_the_inflow),
        Wrong(Edit("u / t *", "u / (release * t) *"), 0, "u/(ct) for u/t"),
        Wrong(Edit("u / t *", "release *"), 0, "every visit to zero"),
        Wrong(Edit("scale=1 / rate", "scale=rate"), 0, "rate for scale"),
        Wrong(
            Edit("(mean / std) ** 2, mean / std**2", "mean**2 / std, mean / std"),
            0,
            "standard deviation for variance",
        ),
        Wrong(Edit("return 0.0", "return np.nan"), 10),
        Shortcut(
            lambda u, mean, std, c, t: by_inverting_the_capital(dam(mean, std, c), u, t),
            "GammaProcess.required_capital",
        ),
        Shortcut(
            lambda u, mean, std, c, t: fund_like_a_dam(mean, std, c).ruin_probability(u, t),
            "Annuity.ruin_probability",
        ),
        Shortcut(
            lambda u, mean, std, c, t: by_inverting_the_capital(
                fund_like_a_dam(mean, std, c), u, t
            ),
            "Annuity.required_capital",
        ),
        Shortcut(dry_by_counting_gains, "Annuity.joint_ruin_probability"),
        Sloppy(trapezoids(50), "trapezoids on 50 points"),
        Sloppy(dry_with_the_density_written_out, "powers that overflow"),
        Sloppy(trapezoids(100), "trapezoids on 100 points", caught=False),
    ],
    "long_wait": [
        Right(wait_by_following_the_paths),
        Wrong(Edit("u = speed * wait", "u = wait"), 7, "the wait as capital"),
        Wrong(Edit(" + recovered", ""), 0, "recoveries left out"),
        Wrong(Edit("k[k > u]", "k[k >= u]"), 13, "certain ruin without capital"),
        Wrong(
            Edit("return 1 - totals([t]).sum() +", "return totals([t]).sum() -"),
            0,
            "survival for ruin",
        ),
        Shortcut(
            lambda wait, t, jobs, lam, c: by_inverting_the_capital(
                insurer(jobs, lam, c), c * wait, t
            ),
            "RuinModel.required_capital",
        ),
        Shortcut(wait_by_a_constant_intensity(rt.Ammeter), "RuinModel.ruin_probability"),
        Shortcut(
            wait_by_a_constant_intensity(rt.ruin.MixedPoissonProcess),
            "MixedPoissonProcess.ruin_probability",
        ),
        Sloppy(Edit("@ np.array(powers)", "[:, :20] @ np.array(powers)[:20]"), "at most 19 jobs"),
        Sloppy(Edit("k[k > u]", "k[k > u][:23]"), "at most 23 crossings"),
        Sloppy(
            Edit("int(u + speed * t) + 1", "min(int(u + speed * t) + 1, 35)"), "totals below 35"
        ),
    ],
    "promised_wait": [
        Right(promise_by_bisection_on_a_rough_library_value),
        Wrong(Edit("return optimize", "return speed * optimize"), 0, "work for wait"),
        Wrong(
            Edit(f"{AT_CLOSING} - risk{SEARCH}", f"{STEADY} - risk{SEARCH.replace('20', '99')}"),
            0,
            "too long a horizon",
        ),
        Wrong(Edit("(wait, closing,", "(wait, closing / 2,"), 0, "the middle of the day"),
        Wrong(Edit("excess(0) <= 0", "False"), 10),
        Shortcut(promise_by_a_constant_intensity, "RuinModel.required_capital"),
        Sloppy(Edit("0, 20,", "0, 12,"), "a bracket up to 12"),
        Sloppy(Edit(WAIT, "optimize.bisect(excess, 0, 20, xtol=0.01)"), "bisection to 0.01"),
        Sloppy(Edit(WAIT, f"np.ceil(100 * {WAIT}) / 100"), "a grid with the step 0.01"),
        Sloppy(Edit("0, 20,", "0, 15,"), "a bracket up to 15", caught=False),
    ],
}


# Other ways to the numbers of a known mistake. The hint must be true of these as well.
LOOKALIKES = [
    ("guarantee_value", Edit("gain_rate * gains.mean() <=", "gain_rate <="), "test for net profit"),
    ("guarantee_value", Edit(ETA, "optimize.fsolve(excess, 0 if u > 3 else bound)[0]"), "end at 0"),
    (
        "long_wait",
        Edit("return 1 -", "return 1 if wait == 0 else 1 -"),
        "You return 1 for wait = 0",
    ),
]


def verify_a_hint_covers_every_way_to_its_numbers(_):
    for name, edit, words in LOOKALIKES:
        reports = (verdict(f"hw10.{name}", edit, f"course {n}").report for n in range(10))
        assert any(words in " ".join(report.split()) for report in reports), edit


def verify_a_doubled_horizon_is_told_of_no_other_mistake(seeds):
    doubled = Edit("(wait, closing,", "(wait, 2 * closing,")
    assert {verdict("hw10.promised_wait", doubled, seed).mistakes for seed in seeds} == {()}


def verify_no_constant_fits_both_busy_workshops(seeds):
    for seed in ["course 36", *seeds]:  # the first pair that this seed draws is too close
        low, high = sorted(wait for *_, wait in drawn(checks.PROMISED_WAIT, [seed])[:2])
        assert 1.01 * low < 0.99 * high


def drawn(problem, seeds):
    """Every case of a problem, with its right answer."""
    cases = [tuple(case.values()) for case in cases_of(f"hw10.{problem.name}", seeds)]
    return [(*case, problem.reference(*case)) for case in cases]


def verify_funds_and_dams_lie_in_the_stated_ranges(seeds):
    for u, gains, lam, c, force, value in drawn(checks.GUARANTEE_VALUE, seeds):
        assert 0.5 <= lam * gains.mean() / c <= 0.9 or 1.2 <= lam * gains.mean() / c <= 2
        assert force == 0 or 0.02 <= force <= 0.3
        assert value == 1 or (value >= 0.01 and 0.001 <= -math.log(value) / u <= 20)
    for u, gains, lam, c, last, _ in drawn(checks.RUIN_TIME_LAW, seeds):
        assert 1 <= u <= 6 and 0 <= last <= 15 and lam * (u + last) / c <= 30
        assert abs(gains.pmf(np.arange(1, 7)).sum() - 1) <= 1e-6
    for u, mean, std, c, horizon, value in drawn(checks.RUNS_DRY, seeds):
        assert 20 <= mean <= 100 and 0.3 <= std / mean <= 0.7 and 0.7 <= c / mean <= 1.4
        assert 1 <= u / c <= 3 and 0.2 <= horizon <= 20 and (value == 0 or value >= 0.001)


def verify_workshops_lie_in_the_stated_ranges(seeds):
    for wait, t, jobs, lam, c, value in drawn(checks.LONG_WAIT, seeds):
        assert 0 <= wait <= 4 and 3 <= t <= 8 and 1.5 <= c <= 3 and value >= 0.01
        assert 0.6 <= lam * jobs.mean() / c <= 1.3
    for risk, closing, jobs, lam, c, wait in drawn(checks.PROMISED_WAIT, seeds):
        assert 0.02 <= risk <= 0.3 and 3 <= closing <= 8 and (wait == 0 or 0.5 <= wait <= 20)
        assert 0.05 <= lam * jobs.mean() / c <= 1.3
        levels = c * (closing + np.arange(0, 20.5, 0.5))  # none is whole, at any round wait
        assert abs(levels - levels.round()).min() > 1e-6
