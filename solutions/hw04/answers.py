"""The right and wrong answers that prove Homework 4 fair."""

import math

import numpy as np
from scipy import optimize, special

import risktheory as rt
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, model_answer, verdict


def model(claims, claim_rate, premium_rate):
    return rt.CramerLundberg(claims, claim_rate=claim_rate, premium_rate=premium_rate)


# Right answers that share no code with the model answers, and are as crude as the text allows.


def coarse_bisection(claims, lam, c):
    if c <= lam * claims.mean():
        raise ValueError
    return optimize.bisect(lambda r: lam * (claims.mgf(r) - 1) - c * r, 0.005, 2, xtol=1e-6)


def brent_into_infinity(claims, lam, c):  # without net profit, brentq itself raises ValueError
    return np.array(optimize.brentq(lambda r: lam * (claims.mgf(r) - 1) / r - c, 1e-4, 50))


def forward_difference_at_barely_accurate_root(u, claims, lam, c):
    root = model(claims, lam, c).adjustment_coefficient() * 1.0002
    slope = (claims.mgf(root + 1e-6) - claims.mgf(root)) / 1e-6
    return (c - lam * claims.mean()) / (lam * slope - c) * math.exp(-root * u)


def de_vylder_by_loading(u, claims, lam, c):
    m1, m2, m3 = claims.moment(1), claims.moment(2), claims.moment(3)
    if m3 == math.inf:
        raise ValueError
    loading = 2 * m1 * m3 / (3 * m2**2) * (c / (lam * m1) - 1)
    return np.array([math.exp(-3 * m2 / m3 * loading * u / (1 + loading)) / (1 + loading)])


def beekman_bowers_by_ladder_heights(u, claims, lam, c):
    if claims.moment(3) == math.inf:
        raise ValueError
    stop = 1 - lam * claims.mean() / c  # the number of ladder heights is geometric on 1, 2, ...
    height, square = (claims.moment(n) / (n * claims.mean()) for n in (2, 3))
    mean = height / stop
    variance = (square - height**2) / stop + (1 - stop) * mean**2
    return np.float32((1 - stop) * special.gammaincc(mean**2 / variance, u * mean / variance))


def coefficients(caps, history, lam, c, loading):
    kept = np.minimum(history, caps[:, None])
    income = c - (1 + loading) * lam * (history - kept).mean(axis=1)
    low, high = np.zeros(caps.size), np.full(caps.size, 2.0)
    for _ in range(40):
        r = (low + high) / 2
        negative = lam * np.expm1(r[:, None] * kept).mean(axis=1) < income * r
        low, high = np.where(negative, r, low), np.where(negative, high, r)
    return low


def retention_on_a_grid(history, *rates):
    caps = np.linspace(0, history.max(), 300, endpoint=False)
    errors = 1 + 2e-4 * np.sin(range(300))  # R as rough as Problem 1 allows
    return caps[(coefficients(caps, history, *rates) * errors).argmax()]


def retention_by_library_coefficient(history, lam, c, loading):
    gross, largest = model(rt.Empirical(history), lam, c), history.max()
    history *= 0  # which must not change the expected answer

    def loss(cap):
        try:
            net = gross.reinsure(rt.ExcessOfLoss(retention=cap), loading=loading)
            return -net.adjustment_coefficient()
        except ValueError:
            return largest - cap

    best = optimize.minimize_scalar(loss, bounds=(0, largest), options={"xatol": 1e-3}).x
    return math.inf if best > 0.999 * largest else best


def from_the_library_bounds(claims, lam, c):
    if c <= lam * claims.mean():
        raise ValueError
    _, above = model(claims, lam, c).adjustment_coefficient_bounds()
    return optimize.bisect(lambda r: lam * (claims.mgf(r) - 1) / r - c, 1e-6, above)


def on_a_grid(points):
    def answer(history, *rates):
        caps = np.linspace(history.min(), history.max(), points)
        return caps[coefficients(caps, history, *rates).argmax()]

    return answer


def with_root(expression):
    return Edit("return root", f"return {expression}")


def with_slope(expression):
    return Edit("claims.tilt(root).mean() * claims.mgf(root)", expression)


# Each mistake is made as a student would make it, by an edit to the model answer.
SURVIVAL = Wrong(Edit("return ", "return 1 - "), 0, "survival for ruin")
VARIANCE = Wrong(
    Edit("    if np.isinf(third):", "    second = claims.var()\n    if np.isinf(third):"),
    0,
    "variance for second moment",
)
GAMMA_TAIL = "stats.gamma.sf(u, mean / scale, scale=scale)"
CHI_SQUARED = (
    "np.interp(2 * mean / scale, range(9), [0, *stats.chi2.sf(2 * u / scale, range(1, 9))])"
)
CONSTANT = "profit / (claim_rate * mgf_slope - premium_rate)"
OPTIMUM = "optimize.minimize_scalar(minus_coefficient, bounds=(break_even, history.max())).x"
RATIO = "claim_rate / premium_rate"

ANSWERS = {
    "adjustment_coefficient": [
        Right(coarse_bisection),
        Right(brent_into_infinity),
        Right(from_the_library_bounds),
        Wrong(with_root("optimize.fsolve(theta, 1e-4)"), 0, "the trivial root"),
        Wrong(
            with_root(f"1 / claims.mean() - {RATIO}"),
            5,
            "exponential formula for every law",
        ),
        Wrong(with_root(f"claims.mean() - {RATIO}"), 0, "mean for rate"),
        Wrong(with_root("above"), 0, "upper bound for R"),
        Wrong(Edit("profit <= 0", "profit < 0"), 15),
        Shortcut(lambda *case: -math.log(model(*case).lundberg_bound(1)), "lundberg_bound"),
        Shortcut(lambda *case: model(*case).lundberg_exponent(), "lundberg_exponent"),
        Sloppy(with_root("optimize.fsolve(theta, 0.1)"), "fsolve from 0.1"),
        Sloppy(with_root("optimize.brentq(theta, 0.01, 1.2)"), "a bracket from 0.01 to 1.2"),
        Sloppy(
            with_root("optimize.bisect(theta, 0.005, 2, xtol=2e-5)"), "bisection to within 0.00002"
        ),
        Sloppy(
            with_root("optimize.fsolve(lambda r: theta(r) / r, 0.1)"), "fsolve of θ(r)/r from 0.1"
        ),
    ],
    "cramer_lundberg": [
        Right(forward_difference_at_barely_accurate_root),
        SURVIVAL,
        Wrong(Edit(CONSTANT, "1"), 0, "Lundberg's bound"),
        Wrong(Edit(CONSTANT, f"claims.mean() * {RATIO}"), 0, "ψ(0) for the constant"),
        Wrong(Edit(" * claims.mgf(root)", ""), 0, "tilted mean for M′(R)"),
        Wrong(Edit("-root * u", "root * u"), 7),
        Sloppy(
            with_slope("(claims.mgf(root + 3e-4) - claims.mgf(root)) / 3e-4"),
            "a forward difference of 0.0003",
        ),
        Sloppy(
            with_slope("(claims.mgf(root + 0.01) - claims.mgf(root - 0.01)) / 0.02"),
            "a central difference of 0.01",
        ),
        Sloppy(
            Edit("    mgf_slope =", "    root = round(root, 3)\n    mgf_slope ="),
            "R to three decimals",
        ),
    ],
    "de_vylder": [
        Right(de_vylder_by_loading),
        SURVIVAL,
        VARIANCE,
        Wrong(
            Edit("    return ", f"    alpha, ratio = 1 / first, {RATIO}\n    return "),
            0,
            "only the mean matched",
        ),
        Wrong(Edit("= claim_rate * second", "= second"), 6),
        Wrong(Edit("raise ValueError(", "print("), 12),
        Sloppy(Edit("3 * second / third", "round(3 * second / third, 4)"), "α to four decimals"),
        Sloppy(
            Edit("claims.moment(n)", "np.round(claims.moment(n), 5)"), "moments to five decimals"
        ),
        Sloppy(
            Edit("np.isinf(third)", "third > 100"), "a third moment above 100 taken as infinite"
        ),
    ],
    "beekman_bowers": [
        Right(beekman_bowers_by_ladder_heights),
        SURVIVAL,
        VARIANCE,
        Wrong(Edit("scale=scale", "scale=1 / scale"), 0, "rate for scale"),
        Wrong(Edit("claim_rate * first / premium_rate *", ""), 0, "factor ψ(0) left out"),
        Wrong(Edit(GAMMA_TAIL, CHI_SQUARED), 0, "χ² interpolation"),
        Sloppy(Edit("mean / scale,", "round(mean / scale, 4),"), "the shape to four decimals"),
        Sloppy(
            Edit("claims.moment(n)", "np.round(claims.moment(n), 5)"), "moments to five decimals"
        ),
        Sloppy(
            Edit(GAMMA_TAIL, "np.diff(stats.gamma.cdf([u, 500], mean / scale, scale=scale))"),
            "the tail cut off at 500",
        ),
    ],
    "best_retention": [
        Right(retention_on_a_grid),
        Right(retention_by_library_coefficient),
        Wrong(Edit(OPTIMUM, "np.inf"), 0, "never reinsures"),
        Wrong(Edit(OPTIMUM, f"-minus_coefficient({OPTIMUM})"), 0, "R for the retention"),
        Wrong(Edit(OPTIMUM, "break_even"), 0, "break-even retention"),
        Wrong(Edit("history.max())).x", "0.75 * history.max())).x"), 14),
        Sloppy(on_a_grid(30), "a grid of 30 points"),
        Sloppy(on_a_grid(60), "a grid of 60 points"),
        Sloppy(on_a_grid(80), "a grid of 80 points"),
        Sloppy(on_a_grid(100), "a grid of 100 points"),
    ],
}


def verify_another_formula_for_the_ruin_probability_scores_nothing(seeds):
    formulas: list = [rt.ruin.cramer_lundberg, rt.ruin.de_vylder, rt.ruin.beekman_bowers]
    for asked in formulas:
        name = f"hw04.{asked.__name__}"
        right = model_answer(name)
        for other in {*formulas, rt.ruin.renyi, rt.CramerLundberg.ruin_probability} - {asked}:

            def answer(u, claims, *rates, other=other, right=right):
                if isinstance(claims, rt.Mixture | rt.LogNormal):  # wrong here alone must be enough
                    return other(model(claims, *rates), u)
                return right(u, claims, *rates)

            for seed in seeds:
                assert verdict(name, answer, seed).points == 0, (name, other, seed)


def verify_returning_0_without_net_profit_is_not_taken_for_the_trivial_root(seeds):
    for seed in seeds:
        result = verdict(
            "hw04.adjustment_coefficient", Edit("raise ValueError(", "return 0  # "), seed
        )
        assert (result.points, result.mistakes) == (15, ())


def verify_no_largest_claim_is_the_right_retention_for_a_whole_part(seeds):
    for seed in [*seeds, "course 6", "course 23"]:  # the first draws of these two have such a claim
        largest = cases_of("hw04.best_retention", [seed])[3]["history"].max()
        assert verdict("hw04.best_retention", lambda *_, m=largest: m, seed).points == 0


def verify_portfolios_lie_in_the_stated_ranges(seeds):
    for name in list(ANSWERS)[:4]:
        for case in cases_of(f"hw04.{name}", seeds):
            portfolio = model(case["claims"], case["claim_rate"], case["premium_rate"])
            if name == "adjustment_coefficient" and portfolio.loading <= 0:
                continue
            assert 0.1 <= portfolio.loading <= 1
            if name in ("adjustment_coefficient", "cramer_lundberg"):
                assert 0.01 <= portfolio.adjustment_coefficient() <= 2
                assert 0 <= portfolio.adjustment_coefficient() * case.get("u", 0) <= 5


def verify_histories_lie_in_the_stated_ranges(seeds):
    for case in cases_of("hw04.best_retention", seeds):
        history, claim_rate, premium_rate, loading = case.values()
        portfolio = model(rt.Empirical(history), claim_rate, premium_rate)
        assert 0.1 <= portfolio.loading <= 1 and loading > portfolio.loading
        assert 20 <= history.size <= 30 and 0.2 <= history.min() <= history.max() <= 20
        best = portfolio.optimal_retention(rt.ExcessOfLoss, loading=loading)
        assert best >= 0.15 * history.max()
        net = portfolio.reinsure(rt.ExcessOfLoss(retention=best), loading=loading)
        assert 0.01 <= net.adjustment_coefficient() <= 2
