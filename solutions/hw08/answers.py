"""The right and wrong answers that prove Homework 8 fair."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import optimize

import risktheory as rt
from exercises.draw import classical as model
from exercises.hw08 import checks
from exercises.hw08.cases import renewal
from risktheory.course import simulation_slack
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of

# Right answers that share no code with the model answers, and are as crude as the text allows.


def best_finite_time_exponent(u, t, claims, lam, c):
    insurer = model(claims, lam, c)
    highest = 0.9 * getattr(claims, "rate", 5)
    return optimize.minimize_scalar(
        lambda r: insurer.theta(r) * t - r * u, bounds=(insurer.adjustment_coefficient(), highest)
    ).x


def first_passage(u, waits, sizes, c):
    """Given a row of waits and of sizes for each path, return the times and losses at ruin."""
    times = waits.cumsum(axis=1)
    losses = sizes.cumsum(axis=1) - c * times
    first = np.arange(len(times)), (losses > u).argmax(axis=1)
    return np.where(losses[first] > u, times[first], np.inf), losses[first]


def whole_paths_at_once(u, t, r, claims, lam, c, paths, seed):
    rng, real = np.random.RandomState(seed), model(claims, lam, c)
    tilted, shape = real.tilt(r), (paths, 45)
    sizes = tilted.claims.rvs(shape, seed)
    time, loss = first_passage(u, rng.exponential(1 / tilted.claim_rate, shape), sizes, c)
    return np.exp(real.theta(r) * time[time <= t] - r * loss[time <= t]).sum() / paths


def tilt_that_absorbs_the_interest(u, force, claims, waits, c, paths, seed):
    real, rng = rt.Renewal(claims, waits=waits, premium_rate=c), np.random.default_rng(seed)
    r = optimize.brentq(
        lambda r: real.theta(r) - force, 0.99 * real.adjustment_coefficient(), 0.99 * claims.rate
    )
    tilted, surplus = real.tilt(r), np.full(paths, u)
    while count := int(np.count_nonzero(alive := surplus >= 0)):
        surplus[alive] += c * tilted.waits.rvs(count, rng) - tilted.claims.rvs(count, rng)
    return np.exp(-r * (u - surplus)).mean()


def one_loss_at_a_time(level, count, claims, paths, seed):
    rng, total, largest = np.random.default_rng(seed + 1), np.zeros(paths), np.zeros(paths)
    for _ in range(count - 1):
        loss = claims.scale * rng.pareto(claims.shape, paths)
        total, largest = total + loss, np.fmax(largest, loss)
    return np.mean(count * np.fmin(claims.sf(largest), claims.sf(level - total)))


def by_the_library_simulation(u, dividends, probability, t, claims, lam, c, paths, seed):
    dividends = np.array(dividends)
    estimate = model(claims, lam, c).simulate_ruin(u - dividends, t, paths=paths, rng=seed)
    return dividends[estimate.value <= probability].max()  # ValueError if there is none


# Ways of handing the work to the library.


def rate_of_decay(psi, u, t, *portfolio):
    """The best tilt is the rate at which Lundberg's bound falls with u, and nearly that of ψ."""
    return math.log(psi(model(*portfolio), u, t) / psi(model(*portfolio), 1.0001 * u, t)) / (
        1e-4 * u
    )


def simulated(insurer, u, t=math.inf):
    return insurer.simulate_ruin(u, t, rng=0).value


def ruin_by_capital(insurer, u, t=math.inf):
    """Find ψ(u, t) as the probability for which u is the required capital."""
    return math.exp(
        optimize.brentq(lambda x: insurer.required_capital(math.exp(x), t) - u, -40, 0, xtol=1e-3)
    )


def with_a_constant_intensity(insurer, u, t):
    rate, c = rt.Degenerate(value=insurer.claim_rate), insurer.premium_rate
    return rt.ruin.MixedPoissonProcess(
        insurer.claims, intensity=rate, premium_rate=c
    ).ruin_probability(u, t)


EXACT_EARLY_RUIN = {
    "RuinModel.ruin_probability": rt.CramerLundberg.ruin_probability,
    "RuinModel.required_capital": ruin_by_capital,
    "MixedPoissonProcess.ruin_probability": with_a_constant_intensity,
    "ruin.de_vylder": rt.ruin.de_vylder,
}


def early_ruin_from(psi, u, t, r, *rest):
    return psi(model(*rest[:3]), u, t)


def dividend_from(psi, u, dividends, probability, t, *rest):
    return max(d for d in dividends if psi(model(*rest[:3]), u - d, t) <= probability)


ULTIMATE_RUIN = {
    "RuinModel.simulate_ruin": simulated,
    "RuinModel.ruin_probability": rt.Renewal.ruin_probability,
    "RuinModel.required_capital": ruin_by_capital,
    "ruin.cramer_lundberg": rt.ruin.cramer_lundberg,
    "Renewal.cramer_lundberg_constant": lambda insurer, u: (
        insurer.cramer_lundberg_constant() * insurer.lundberg_bound(u)
    ),
    "simulate_cramer_lundberg_constant": lambda insurer, u: (
        insurer.simulate_cramer_lundberg_constant(rng=0).value * insurer.lundberg_bound(u)
    ),
}


def discount_as_a_long_wait(psi, u, force, claims, waits, c, *_):
    """Discounting is the same as a chance that a wait lasts so long as to end all danger."""
    kept = waits.mgf(-force)
    stopped = rt.Mixture([waits.tilt(-force), rt.Degenerate(value=1e5)], [kept, 1 - kept])
    return psi(renewal(claims, stopped, c), u)


def sum_without_interest(level, count, claims, *_):
    total = rt.DiscountedCompound(claims, claim_rate=1, force=0, horizon=1).given_count(count)
    return rt.Mixture([total]).sf(level)


# Fragile methods.


def with_paths(paths):
    return Edit("    rng = ", f"    paths = {paths}\n    rng = ")


def with_claims(most):
    return Edit("while time.size", f"for _ in range({most})")


# Each mistake is made as a student would make it, by an edit to the model answer.
SLOPE = "claims.mgf(r) * claims.tilt(r).mean()"
ESTIMATE = "count * claims.sf(needed).mean()"

ANSWERS = {
    "best_tilt": [
        Right(best_finite_time_exponent),
        Wrong(Edit("return above", "return model.adjustment_coefficient()"), 5, "always R"),
        Wrong(Edit("model.adjustment_coefficient(), 5.0", "0.0, 5.0"), 10, "below R"),
        Wrong(Edit("claim_rate * claims.mgf(r) *", "claim_rate *"), 0, "tilted mean for M′(r)"),
        Shortcut(
            partial(rate_of_decay, rt.CramerLundberg.lundberg_bound), "RuinModel.lundberg_bound"
        ),
        Shortcut(partial(rate_of_decay, simulated), "RuinModel.simulate_ruin"),
        Sloppy(
            Edit(SLOPE, "(claims.mgf(r + 0.001) - claims.mgf(r)) / 0.001"),
            "a forward difference of 0.001",
        ),
        Sloppy(Edit(", 5.0", ", 1.6"), "a bracket that ends at 1.6"),
        Sloppy(Edit("> 1e-7", "> 5e-4"), "bisection to 0.0005", caught=False),
    ],
    "early_ruin": [
        Right(whole_paths_at_once),
        Wrong(Edit("np.exp(-r * loss + theta * time)", "np.ones(time.size)"), 0, "no weights"),
        Wrong(Edit(" + theta * time", ""), 8, "time left out"),
        Wrong(Edit("+ theta * time", "- theta * time"), 8, "time left out"),
        Wrong(Edit("-r * loss", "-r * u"), 0, "deficit left out"),
        Wrong(Edit("weight[in_time & ruined]", "weight[ruined]"), 8),
        Wrong(Edit("+ theta * time", "+ theta * horizon"), 8),
        Wrong(Edit("1 / tilted_rate", "1 / claim_rate"), 0),
        Shortcut(partial(early_ruin_from, simulated), "RuinModel.simulate_ruin"),
        *(Shortcut(partial(early_ruin_from, psi), name) for name, psi in EXACT_EARLY_RUIN.items()),
        Sloppy(with_paths(1000), "1,000 paths"),
        Sloppy(with_claims(20), "20 claims a path", caught=False),
    ],
    "discounted_ruin": [
        Right(tilt_that_absorbs_the_interest),
        Wrong(Edit(" - force * time", ""), 0, "no discount"),
        Wrong(Edit("-root * loss", "-root * u"), 0, "deficit left out"),
        Wrong(Edit("-premium_rate * root", "-root"), 0, "waits tilted by −R"),
        *(
            Shortcut(partial(discount_as_a_long_wait, psi), name)
            for name, psi in ULTIMATE_RUIN.items()
        ),
        Sloppy(with_paths(500), "500 paths"),
        Sloppy(with_claims(30), "30 claims a path"),
        Sloppy(
            Edit("    tilted_claims, ", "    root = round(root, 2)\n    tilted_claims, "),
            "R to two decimals",
            caught=False,
        ),
    ],
    "sum_tail": [
        Right(one_loss_at_a_time),
        Wrong(Edit("return count * ", "return "), 0, "factor n left out"),
        Wrong(Edit("others.max(axis=1, initial=0)", "0"), 0, "maximum left out"),
        Wrong(Edit("sf(needed).mean()", "sf(level)"), 0, "one large claim only"),
        Wrong(
            Edit(ESTIMATE, "np.mean(claims.rvs((paths, count), seed).sum(axis=1) > level)"),
            0,
            "counting",
        ),
        Wrong(Edit(", initial=0", ""), 11),
        Shortcut(sum_without_interest, "DiscountedCompound.given_count"),
        Shortcut(
            lambda level, n, claims, *_: rt.IndividualModel(
                [claims], probabilities=[1], policies=[n]
            ).sf(level),
            "IndividualModel",
        ),
        Sloppy(Edit("(paths, ", "(500, "), "500 paths"),
        Sloppy(Edit("claims.sf(needed)", "(1 - claims.cdf(needed))"), "1 − cdf", caught=False),
        Sloppy(Edit(ESTIMATE, f"round({ESTIMATE}, 12)"), "twelve decimals"),
    ],
    "largest_dividend": [
        Right(by_the_library_simulation),
        Wrong(Edit("capital = u - dividend", "capital = u"), 0, "dividend not deducted"),
        Wrong(Edit(", reverse=True", ""), 0, "the smallest proposal"),
        Wrong(Edit("return dividend", "return capital"), 0, "capital for dividend"),
        Wrong(Edit("raise ValueError(", "print("), 10),
        *(Shortcut(partial(dividend_from, psi), name) for name, psi in EXACT_EARLY_RUIN.items()),
        Sloppy(Edit("*portfolio, paths", "*portfolio, 20"), "20 paths"),
        Sloppy(
            Edit("best_tilt(capital, horizon,", "best_tilt(capital, np.inf,"),
            "the tilt R throughout",
        ),
    ],
}


def verify_a_forbidden_proposal_is_not_called_allowed(seeds):
    problem = checks.LARGEST_DIVIDEND
    mistake = next(each for each in problem.mistakes if each.name == "the smallest proposal")
    for seed in seeds:
        with pytest.raises(ValueError):
            mistake.answer(*cases_of("hw08.largest_dividend", [seed])[-1].values())


def verify_noise_cannot_change_a_decision_on_the_dividend(seeds):
    for case in cases_of("hw08.largest_dividend", seeds):
        u, dividends, probability, t, *portfolio, paths, _ = case.values()
        capitals, insurer = u - np.array(dividends), model(*portfolio)
        assert len(dividends) == 4 and capitals.min() > 0 and 1e-12 <= probability <= 1e-3
        exact, bound = insurer.ruin_probability(capitals, t), insurer.lundberg_bound(capitals, t)
        for psi, most in zip(exact, bound, strict=True):
            assert simulation_slack(psi * (most - psi), most, paths) < abs(psi - probability)


def verify_cases_lie_in_the_stated_ranges(seeds):
    problems = checks.BEST_TILT, checks.EARLY_RUIN, checks.DISCOUNTED_RUIN, checks.SUM_TAIL
    for problem, case in (
        (p, case) for p in problems for case in cases_of(f"hw08.{p.name}", seeds)
    ):
        claims, answer = case["claims"], problem.reference(*case.values())
        assert problem.slack(case) < 0.2 * answer
        if problem.name == "sum_tail":
            assert 1e-12 <= answer <= 0.5 and 1 <= case["count"] <= 6
            continue
        waits = case.get("waits") or rt.Exponential(rate=case["claim_rate"])
        insurer = rt.Renewal(claims, waits=waits, premium_rate=case["premium_rate"])
        root = insurer.adjustment_coefficient()
        assert 0.2 <= insurer.loading <= 1
        if problem.name == "best_tilt":
            assert 0.01 <= answer <= 5 and claims.mgf(answer / 0.9) < math.inf
        elif problem.name == "early_ruin":
            assert case["r"] >= root and 1e-16 <= answer <= 1e-2
            assert case["horizon"] * case["claim_rate"] * claims.mgf(case["r"]) <= 20
        else:
            assert 2 <= root * case["u"] <= 5 and case["force"] >= 0
