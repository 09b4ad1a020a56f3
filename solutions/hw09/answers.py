"""The right and wrong answers that prove Homework 9 fair."""

import math
from bisect import bisect
from functools import partial
from random import Random

import numpy as np
from scipy import linalg, optimize

import risktheory as rt
from exercises.hw09.cases import model, worst_bound_capital
from solutions.fairness import Edit, Right, Shortcut, Sloppy, Wrong, cases_of, verdict

# Right answers that share no code with the model answers, and are as crude as the text allows.


def big_theta(r, eta, rates, means, c):
    return eta + np.diag(rates * means * r / (1 - means * r) - c * r)


def loading_after_a_long_time(eta, rates, means, c):
    return c / (linalg.expm(100 * eta)[0] * rates * means).sum() - 1


def bisection_on_the_spectral_radius(eta, rates, means, c):
    def excess(r):  # without net profit, bisect itself raises ValueError
        return abs(linalg.eigvals(linalg.expm(big_theta(r, eta, rates, means, c)))).max() - 1

    return optimize.bisect(excess, 0.001, 0.9 / max(means), rtol=1e-4)


def capitals_by_dropping_an_equation(target, *company):
    root = model(*company).adjustment_coefficient() * 1.0002
    matrix = big_theta(root, *company)
    g = [1, *np.linalg.solve(matrix[1:, 1:], -matrix[1:, 0])]
    return [(math.log(each / min(g)) - math.log(target)) / root for each in g]


def one_path_at_a_time(u, start, eta, rates, means, c, paths, seed):
    company, rng = model(eta, rates, means, c), Random(seed)
    root = company.adjustment_coefficient() * 0.9998
    g = company.eigenvector(root)
    up_to = ((eta - np.diag(eta.diagonal())) * np.outer(1 / g, g)).cumsum(axis=1).tolist()
    arrivals, decays = (rates / (1 - root * means)).tolist(), (1 / means - root).tolist()
    total = 0
    for _ in range(paths):
        surplus, state = u, start
        while surplus >= 0:
            to_claim, to_move = rng.expovariate(arrivals[state]), rng.expovariate(up_to[state][-1])
            if to_claim < to_move:
                surplus += c * to_claim - rng.expovariate(decays[state])
            else:
                surplus += c * to_move
                state = bisect(up_to[state], rng.random() * up_to[state][-1])
        total += math.exp(root * (surplus - u)) * g[start] / g[state]
    left = np.linalg.solve(  # under Q, π is proportional to g times the left eigenvector
        (eta + np.diag(np.array(arrivals) - rates - c * root)).T + 1, np.ones(g.size)
    )
    return [total / paths, np.average(np.divide(arrivals, decays), weights=left * g)]


def coarse_search_on_the_bound(capital, target, *business):
    def log_ratio(loading):
        company = model(*business, loading=loading)
        root = company.adjustment_coefficient() * 1.0002
        g = company.eigenvector(root)
        return math.log(g.max() / g.min() / target) - root * capital

    return optimize.brentq(log_ratio, 0.05, 1, rtol=2e-3)


# Ways of handing the work to the library.


def lundberg_decay(company, u):
    return math.exp(-company.adjustment_coefficient() * u)


RUIN = {  # each gives ψ(u), or its limiting form
    "MarkovModulated.ruin_probability": lambda m, u: m.ruin_probability(u),
    "MarkovModulated.required_capital": lambda m, u: (
        1e-9 * lundberg_decay(m, u - m.required_capital(1e-9))
    ),
    "MarkovModulated.ruin_time_transform": lambda m, u: m.ruin_time_transform(u, force=0),
    "MarkovModulated.simulate_ruin": lambda m, u: m.simulate_ruin(u, rng=0).value,
    "MarkovModulated.cramer_lundberg_constant": lambda m, u: (
        m.cramer_lundberg_constant() * lundberg_decay(m, u)
    ),
    "MarkovModulated.simulate_cramer_lundberg_constant": lambda m, u: (
        m.simulate_cramer_lundberg_constant(rng=0).value * lundberg_decay(m, u)
    ),
    "ruin.cramer_lundberg": rt.ruin.cramer_lundberg,
}


def capitals_from(psi, target, *business):
    """Far out, ψ from each state is proportional to g."""
    root = model(*business).adjustment_coefficient()
    g = np.array([psi(model(*business, start=i), 10 / root) for i in range(len(business[0]))])
    return np.log(g / g.min() / target) / root


def capitals_from_the_tilted_start(target, *business):
    company = model(*business)
    root = company.adjustment_coefficient()
    g = company.tilt(root).initial / company.stationary_law()
    return np.log(g / g.min() / target) / root


def outgo_by_differences(company):
    root = company.adjustment_coefficient()
    return company.premium_rate + company.theta(root + 1e-7) / 1e-7


def ruin_from(psi, u, start, *rest):
    company = model(*rest[:4], start=start)
    return [psi(company, u), outgo_by_differences(company)]


def outgo_from_the_critical_value(*case):
    company = model(*case[2:6])
    outgo = company.premium_rate + 1 / company.critical_value()
    return [one_path_at_a_time(*case)[0], outgo]


def outgo_from_the_tilted_model(*case):
    company = model(*case[2:6])
    outgo = company.premium_rate / (1 + company.tilt(company.adjustment_coefficient()).loading)
    return [one_path_at_a_time(*case)[0], outgo]


def share_of_ruined_paths(company, u):
    return np.mean([path.ruin_time < 50 for path in company.sample_paths(u, 50, paths=4000, rng=0)])


# Each mistake is made as a student would make it, by an edit to the model answer.
EIGENVALUE = "np.linalg.eigvals(generator + np.diag(growth)).real.max()"
AVERAGE = "np.average({}, weights=linalg.null_space(generator.T)[:, 0])"
TERMS = "(np.exp(root * surplus[ruined]) / g[state[ruined]]).sum()"
ESTIMATE = "g[start] * np.exp(-root * u) * total / paths"
NULL_VECTOR = "linalg.null_space(generator.T)[:, 0]"
ROOT_SEARCH = "brentq(theta, 1e-6, 0.999 / mean_claims.max())"
ROOT = "adjustment_coefficient(generator, claim_rates, mean_claims, premium_rate)"
EIGENVECTOR = "vectors[:, values.real.argmax()]"
SEARCH = "optimize.brentq(shortfall, 0.05, 1, xtol=1e-6)"

ANSWERS = {
    "loading": [
        Right(loading_after_a_long_time),
        Wrong(Edit("generator.T", "generator"), 0, "equal weights"),
        Wrong(Edit("* mean_claims", "* (stationary @ mean_claims)"), 0, "product of averages"),
        Wrong(Edit(" - 1\n", "\n"), 0, "ratio for loading"),
        Sloppy(Edit(NULL_VECTOR, "linalg.expm(4 * generator)[0]"), "the law after four years"),
        Sloppy(
            Edit("weights / weights.sum()", "(weights / weights.sum()).round(5)"),
            "π to five decimals",
        ),
        Sloppy(Edit("generator.T", "generator.T.astype(np.float32)"), "float32", caught=False),
    ],
    "adjustment_coefficient": [
        Right(bisection_on_the_spectral_radius),
        Wrong(Edit(ROOT_SEARCH, "newton(theta, 1e-4, tol=1e-10)"), 0, "the trivial root"),
        Wrong(Edit(EIGENVALUE, AVERAGE.format("growth")), 0, "pooled claims"),
        Sloppy(Edit(ROOT_SEARCH, "fsolve(theta, 0.2)"), "fsolve from 0.2"),
        Sloppy(Edit("0.999 / mean_claims.max()", "0.67"), "a bracket that ends at 0.67"),
        Sloppy(Edit(ROOT_SEARCH, "bisect(theta, 1e-6, 0.6, xtol=1e-5)"), "bisection to 0.00001"),
    ],
    "capitals": [
        Right(capitals_by_dropping_an_equation),
        Wrong(Edit("g / g.min()", "np.ones(g.size)"), 0, "no constant"),
        Wrong(Edit("eig(generator", "eig(generator.T"), 0, "left eigenvector"),
        Wrong(Edit("g.min()", AVERAGE.format("g")), 0, "g_min left out"),
        Wrong(Edit("g.min()", "g[0]"), 0),
        Shortcut(capitals_from_the_tilted_start, "MarkovModulated.tilt"),
        Shortcut(
            partial(capitals_from, rt.MarkovModulated.lundberg_bound),
            "MarkovModulated.lundberg_bound",
        ),
        *(Shortcut(partial(capitals_from, psi), name) for name, psi in RUIN.items()),
        Sloppy(Edit(ROOT, f"round({ROOT}, 4)"), "R to four decimals"),
        Sloppy(
            Edit(EIGENVECTOR, "linalg.null_space(generator + np.diag(growth), 1e-12)[:, 0]"),
            "null_space",
            caught=False,
        ),
        Sloppy(
            Edit(EIGENVECTOR, "linalg.expm(2 * (generator + np.diag(growth))).sum(axis=1)"),
            "g from two years' growth",
        ),
    ],
    "tilted_ruin": [
        Right(one_path_at_a_time),
        Wrong(Edit(ESTIMATE, "1 - surplus.size / paths"), 0, "share of ruined paths"),
        Wrong(Edit(" * np.exp(-root * u)", ""), 0, "exp(−Ru) left out"),
        Wrong(Edit(TERMS, "ruined.sum() / g.min()"), 0, "Lundberg's bound"),
        Wrong(Edit("np.exp(root * surplus[ruined])", "1"), 0),
        Wrong(Edit("g[state[ruined]]", "g[start]"), 0),
        Wrong(Edit("rates, claim_rates * mgfs", "rates, claim_rates"), 0),
        Wrong(Edit("mean_claims * mgfs", "mean_claims"), 0),
        Wrong(Edit("generator * g / g[:, None]", "generator * g"), 0),
        Shortcut(outgo_from_the_critical_value, "MarkovModulated.critical_value"),
        Shortcut(outgo_from_the_tilted_model, "MarkovModulated.tilt"),
        Shortcut(partial(ruin_from, share_of_ruined_paths), "RuinModel.sample_paths"),
        *(Shortcut(partial(ruin_from, psi), name) for name, psi in RUIN.items()),
        Sloppy(Edit("    rng = ", "    paths = 200\n    rng = "), "200 paths", caught=False),
        Sloppy(
            Edit(
                "while alive := surplus.size:", "for _ in range(80):\n        alive = surplus.size"
            ),
            "80 events a path",
        ),
        Sloppy(Edit(ROOT, f"round({ROOT}, 3)"), "R to three decimals", caught=False),
    ],
    "lowest_loading": [
        Right(coarse_search_on_the_bound),
        Wrong(Edit(".max()", ".min()"), 0, "the best state"),
        Wrong(Edit(SEARCH, f"outgo * (1 + {SEARCH})"), 0, "premium for loading"),
        Wrong(Edit('raise ValueError("even a loading of 1 is not enough")', "return 1"), 10),
        Sloppy(
            Edit(SEARCH, "optimize.bisect(shortfall, 0.05, 1, xtol=1e-3)"),
            "bisection to 0.001",
            caught=False,
        ),
        Sloppy(Edit(SEARCH, "optimize.newton(shortfall, 0.3)"), "the secant method from 0.3"),
        Sloppy(
            Edit(
                SEARCH,
                "np.interp(0, [*map(shortfall, grid := np.linspace(1, 0.05, 30))], grid)",
            ),
            "interpolation between 30 loadings",
        ),
    ],
}


def verify_zero_without_net_profit_is_not_taken_for_the_trivial_root(seeds):
    zero = Edit("raise ValueError(", "return 0 * len(")
    for seed in seeds:
        result = verdict("hw09.adjustment_coefficient", zero, seed)
        assert (result.points, result.mistakes) == (15, ())


def verify_cases_lie_in_the_stated_ranges(seeds):
    assert all(-0.5 <= model(**case).loading <= 1 for case in cases_of("hw09.loading", seeds))
    for case in cases_of("hw09.adjustment_coefficient", seeds) + cases_of("hw09.capitals", seeds):
        assert 1e-4 <= case.pop("target", 0.01) <= 0.05
        if (company := model(**case)).loading > 0:
            assert company.loading >= 0.05
            assert 0.001 <= company.adjustment_coefficient() <= 0.9 / case["mean_claims"].max()
    for case in cases_of("hw09.tilted_ruin", seeds):
        u, _, *business, paths, _ = case.values()
        assert paths == 4000 and 0 <= u * model(*business).adjustment_coefficient() <= 11
    for case in cases_of("hw09.lowest_loading", seeds):
        capital, target, *business = case.values()
        companies = [model(*business, loading=each) for each in np.linspace(0.05, 1, 6)]
        needs = [worst_bound_capital(company, target) for company in companies]
        assert 1e-4 <= target <= 1e-3 and needs[0] > capital and np.all(np.diff(needs) < 0)
