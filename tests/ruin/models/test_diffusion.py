"""The diffusion model against special functions, quadrature and simulation."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import risktheory as rt


def model(variance, growth=0.1, minimum=1):
    return rt.Diffusion(growth=growth, variance=variance, minimum=minimum)


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=1e-280)


def constant_solution(growth, v, force):
    """A parabolic cylinder function."""
    k, order = mp.sqrt(2 * abs(growth) / v), -force / abs(growth) - (growth > 0)
    return lambda x: mp.exp(-growth * mp.mpf(x) ** 2 / (2 * v)) * mp.pcfd(order, k * x)


def affine_solution(growth, v0, c, force):
    """Tricomi's confluent hypergeometric function, for v = v0 + cx."""
    k = 2 * mp.mpf(growth) / c
    shift = k * v0 / c
    return lambda x: (
        mp.exp(-k * x) * mp.hyperu(mp.mpf(force) / growth - shift, -shift, k * x + shift)
    )


def random_case(seed):
    """Return a model in random units, a force, capitals, and the solution in closed form."""
    rng = np.random.default_rng(seed)
    money, growth = 10 ** rng.uniform(-8, 12), 10 ** rng.uniform(-4, 2)
    minimum, noise = money * 10 ** rng.uniform(-2, 0.5), growth * 10 ** rng.uniform(-1, 1)
    force = growth * rng.choice([0, 10 ** rng.uniform(-3, 1.3), -rng.uniform(0, 0.9)])
    v0, c = noise * money**2, noise * money
    match seed % 6:
        case 0:
            minimum *= rng.integers(2)
            variance, solution = v0, constant_solution(growth, v0, force)
        case 1:
            growth, force = -growth, abs(force)
            variance, solution = (lambda x: v0), constant_solution(growth, v0, force)
        case 2:
            variance, solution = (lambda x: v0 + c * x), affine_solution(growth, v0, c, force)
        case 3:  # the variance vanishes at the minimum, which can still be reached
            c, force = 2 * growth * minimum / rng.uniform(0.02, 0.9), abs(force)
            variance = lambda x: c * (x - minimum)  # noqa: E731
            k = 2 * mp.mpf(growth) / c
            solution = lambda x: (  # noqa: E731
                mp.exp(-k * (x - minimum))
                * mp.hyperu(force / growth + k * minimum, k * minimum, k * (x - minimum))
            )
        case 4:
            half = growth / noise - 0.5
            force = max(force, -0.45 * noise * half**2)
            power = half + math.sqrt(half**2 + 2 * force / noise)
            variance, solution = (lambda x: noise * x**2), lambda x: mp.mpf(x) ** -power
        case 5:  # the scale density is that of Student's t
            noise, force = growth * rng.uniform(0.05, 1.9), 0
            variance = lambda x: v0 + noise * x**2  # noqa: E731
            solution = lambda x: mp.betainc(  # noqa: E731
                growth / noise - 0.5, 0.5, 0, v0 / (v0 + noise * mp.mpf(x) ** 2)
            )
    u = minimum + money * 10 ** rng.uniform(-4, 1.3 if growth < 0 else 2.5, 6)
    return model(variance, growth, minimum), force, u, solution


@pytest.mark.parametrize("seed", range(36))
def test_transform_matches_closed_forms_in_any_units(seed):
    diffusion, force, u, solution = random_case(seed)
    expected = [float(solution(x) / solution(diffusion.minimum)) for x in u]
    assert diffusion.ruin_time_transform(u, force=force) == close(expected)


def test_constant_variance_gives_a_normal_tail_down_to_underflow():
    u = np.array([1 + 1e-13, 5, 50, 150, 1e4, 1e300, math.inf])
    tail = stats.norm(scale=math.sqrt(20)).sf
    assert model(4).ruin_probability(u) == close(tail(u) / tail(1))


def test_shapes_and_capital_at_or_below_the_minimum():
    assert model(4).ruin_probability([[-math.inf, 0, 1]]).tolist() == [[1, 1, 1]]
    assert isinstance(model(4).ruin_probability(2), float)
    assert model(4).ruin_time_transform([[2], [3]], force=[0, 0.1, 0.2]).shape == (2, 3)


@pytest.mark.parametrize("jump", np.random.default_rng(1).uniform(2, 9, 5))
def test_scalar_function_with_a_jump_matches_its_scale_function(jump):
    low, high = stats.norm(scale=math.sqrt(20)), stats.norm(scale=math.sqrt(5))

    def scale(u):
        above = high.sf(max(u, jump)) / high.pdf(jump)
        return above + (low.sf(min(u, jump)) - low.sf(jump)) / low.pdf(jump)

    u = [1.5, jump, 12]
    found = model(lambda x: 4 if x < jump else 1).ruin_probability(u)
    assert found == close([scale(x) / scale(1) for x in u])


def test_variance_that_explodes_at_the_minimum():
    u = np.array([0.5, 4, 15])  # the scale density is exp(−x³/15)
    expected = stats.gamma(1 / 3).sf(u**3 / 15)
    assert model(lambda x: 1 / x, minimum=0).ruin_probability(u) == close(expected)


def test_overflow_inside_a_bounded_variance_is_not_an_infinite_variance():
    plain = model(lambda x: math.exp(x) / (1 + math.exp(x)))
    safe = model(lambda x: 1 / (1 + np.exp(-x)))
    assert plain.ruin_probability(7) == close(safe.ruin_probability(7))
    assert plain.ruin_probability(7) < 0.01


@pytest.mark.parametrize(
    "diffusion",
    [
        model(lambda x: 0.2 * x**2),
        model(lambda x: 1 + 1e-6 * x**3),
        model(math.exp),
        model(4, growth=0),
        model(4, growth=-0.1),
    ],
)
def test_certain_ruin(diffusion):
    assert diffusion.ruin_probability([2, 1e6, math.inf]) == close([1, 1, 1], rel=1e-12)
    with pytest.raises(rt.NoNetProfitError, match="certain"):
        diffusion.required_capital(0.5)


def test_transform_need_not_vanish_at_infinity():
    # Without growth, v = x⁴ has the bounded solution x sinh(√(2α)/x).
    u = np.array([2, 1e3, 1e60])
    found = model(lambda x: x**4, growth=0).ruin_time_transform(u, force=0.5)
    assert found == close(u * np.sinh(1 / u) / math.sinh(1))


@pytest.mark.parametrize(
    "diffusion",
    [
        model(0),
        model(lambda x: 0.2 * (x - 1)),  # the borderline of Feller's condition
        model(lambda x: (x - 1) ** 2),
        model(lambda x: 5 * x**2, minimum=0),  # tends to 0, and never arrives
        model(lambda x: x**2, growth=-1, minimum=0),
    ],
)
def test_a_minimum_that_cannot_be_reached(diffusion):
    assert diffusion.ruin_time_transform(2, force=[-1, 0, 1]).tolist() == [0, 0, 0]
    assert diffusion.required_capital(0.01) == diffusion.minimum


@pytest.mark.parametrize("variance", [lambda x: max(5 - x, 0), lambda x: abs(5 - x)])
def test_a_level_without_noise_is_never_crossed_downwards(variance):
    def scale(u):  # the scale density is (5 − x) exp(x/5)
        return 25 * math.e - (50 - 5 * u) * math.exp(u / 5)

    expected = [scale(2) / scale(1), scale(4.9) / scale(1), 0]
    assert model(variance).ruin_probability([2, 4.9, 5.1]) == close(expected)


@pytest.mark.parametrize(
    ("diffusion", "limit"),
    [  # zeros of the closed forms, and the point where the power becomes complex
        (model(4, minimum=0), -0.2),
        (model(lambda x: 3 * x, minimum=0), -0.1),
        (model(lambda x: 0.04 * x**2), -0.08),
        (model(4, growth=-0.1, minimum=0), -0.1),
    ],
)
def test_transform_diverges_at_the_known_force(diffusion, limit):
    inside, *outside = diffusion.ruin_time_transform(3, force=limit * np.array([0.999, 1.001, 50]))
    assert diffusion.ruin_probability(3) < inside < math.inf
    assert outside == [math.inf, math.inf]


def test_insolvency_cost_with_inflation_above_interest():
    solution = constant_solution(0.1, 4, math.log(1.03 / 1.08))
    found = model(4).insolvency_cost(5, cost=70, interest=0.03, inflation=0.08)
    assert found == close(70 * float(solution(5) / solution(1)))
    with pytest.raises(rt.InfiniteMomentError, match="inflation"):
        model(4).insolvency_cost(5, interest=0.03, inflation=0.5)


@pytest.mark.parametrize("money", [1e-9, 1, 1e12])
def test_required_capital_inverts_the_closed_forms(money):
    p = np.array([1, 0.9, 1e-3, 1e-200])
    linear = model(lambda x: money * x / 2, minimum=money)
    assert linear.required_capital(p) == close(money * (1 - 2.5 * np.log(p)))
    quadratic = model(lambda x: 0.04 * x**2, minimum=money)
    assert quadratic.required_capital(p) == close(money * p**-0.25)


@pytest.mark.parametrize("seed", range(8))
def test_bound_matches_its_formula_and_lies_above_the_probability(seed):
    rng = np.random.default_rng(seed)
    growth, c, power, minimum = rng.uniform([0.02, 0.1, 0, 0], [0.5, 5, 1, 3])
    diffusion = model(lambda x: c * x**power, growth, minimum)
    u = minimum + np.geomspace(0.1, 1e4, 12)
    noise = c * u ** (power - 2) / (2 - power) / growth
    formula = (2 * minimum / u + noise) / (1 - minimum / u) ** 2
    assert diffusion.ruin_bound(u) == close(np.minimum(formula, 1))
    assert (diffusion.ruin_probability(u) <= noise / (1 - minimum / u) ** 2).all()


def test_simulation_agrees_with_the_solver_where_there_is_no_formula():
    diffusion = model(lambda x: 2 + np.sin(x) + 0.3 * x, growth=0.3)
    paths = diffusion.sample_paths(3, horizon=20, paths=10_000, step=0.02, rng=1)
    times = np.array([path.ruin_time for path in paths])
    for force in (0, 0.2, -0.1):
        values = np.isfinite(times) * np.exp(-force * times.clip(max=20))
        exact = diffusion.ruin_time_transform(3, force=force)
        assert abs(values.mean() - exact) < 4 * stats.sem(values)


def lognormal_ruin(u, horizon, growth=0.1, noise=0.03):
    """For v = noise · x², the logarithm of the surplus is a Brownian motion with drift."""
    x, drift = np.log(u), growth - noise / 2
    below = stats.norm(scale=math.sqrt(noise * horizon)).cdf
    return below(-x - drift * horizon) + u ** (-2 * drift / noise) * below(drift * horizon - x)


@pytest.mark.parametrize(("horizon", "noise"), [(1, 0.03), (1000, 0.03), (20, 0.5)])
def test_finite_horizon_matches_the_inverse_gaussian_law(horizon, noise):
    u = np.array([1.00001, 1.2, 2, 3, 4.5])  # down to 1e-20
    found = model(lambda x: noise * x**2).ruin_probability(u, horizon)
    assert found == close(lognormal_ruin(u, horizon, noise=noise), rel=1e-4)


def test_finite_horizon_matches_fellers_extinction_probability():
    u = np.array([0.01, 3, 20])
    found = model(lambda x: x, minimum=0).ruin_probability(u, horizon=5)
    assert found == close(np.exp(0.2 * u / math.expm1(-0.5)), rel=1e-4)


def test_finite_horizon_with_negative_growth_matches_the_reflection_principle():
    u, clock = np.array([0.01, 3, 10]), 4 * math.expm1(1.2) / 0.6  # of the discounted surplus
    found = model(4, growth=-0.3, minimum=0).ruin_probability(u, horizon=2)
    assert found == close(2 * stats.norm.sf(u / math.sqrt(clock)), rel=1e-4)


def test_a_horizon_gives_a_capital_even_if_ultimate_ruin_is_certain():
    capital = model(lambda x: 0.5 * x**2).required_capital([0.5, 0.005], horizon=3)
    assert lognormal_ruin(capital, 3, noise=0.5) == close([0.5, 0.005], rel=1e-4)


def test_horizons_at_the_ends():
    diffusion = model(lambda x: 0.04 * x**2)
    found = diffusion.ruin_probability([1, 2, 2, math.inf], [0, 0, math.inf, 5])
    assert found == close([1, 0, 1 / 16, 0])
    assert diffusion.required_capital(0.1, horizon=0) == 1
    assert model(0).ruin_probability(2, horizon=5) == 0


def test_simulated_ruin_matches_the_inverse_gaussian_law():
    estimate = model(lambda x: 0.03 * x**2).simulate_ruin([1.2, 1], 5, paths=12_000, rng=1)
    assert abs(estimate.value[0] - lognormal_ruin(1.2, 5)) < 4 * estimate.stderr[0] < 0.02
    assert (estimate.value[1], estimate.paths) == (1, 12_000)


def test_ruin_between_grid_points_is_counted():
    paths = model(4, growth=0).sample_paths(3, horizon=1, paths=10_000, step=1, rng=2)
    ruined = [path.ruin_time <= 1 for path in paths]  # the reflection principle
    assert abs(np.mean(ruined) - 2 * stats.norm.sf(1)) < 4 * stats.sem(ruined)


def test_paths_end_at_ruin_or_the_horizon_and_repeat_with_a_seed():
    first, second = (model(math.sqrt).sample_paths(2, 5, paths=9, step=0.3, rng=3) for _ in "ab")
    assert {path.ruin_time < math.inf for path in first} == {True, False}
    for path, again in zip(first, second, strict=True):
        assert np.array_equal(path.surplus, again.surplus)
        assert (path.surplus[:-1] > 1).all()
        assert path.times[-1] == min(path.ruin_time, 5)
        assert (path.surplus[-1] == 1) == (path.ruin_time <= 5)
    assert model(4).sample_paths(0.5, 5)[0].ruin_time == 0
    assert model(4).sample_paths(2, 0)[0].surplus.tolist() == [2]


def test_a_used_model_can_be_pickled():
    diffusion = model(4)
    probability = diffusion.ruin_probability(3)
    assert pickle.loads(pickle.dumps(diffusion)).ruin_probability(3) == probability


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: model(-1), "variance"),
        (lambda: model("x"), "variance"),
        (lambda: model(4, growth=math.nan), "growth"),
        (lambda: model(4, minimum=-1), "minimum"),
        (lambda: model(lambda x: 10 - x).ruin_probability(2), "variance .* at 10"),
        (lambda: model(lambda x: np.sqrt(10 - x)).ruin_probability(2), "nan at 10"),
        (lambda: model(lambda x: None).ruin_probability(2), "one real number"),
        (lambda: model(lambda x: (x - 5) ** 2, growth=0).ruin_probability(7), "vanishes at 5"),
        (lambda: model(lambda x: (x - 5) ** 2).ruin_probability(7), "come back down"),
        (lambda: model(lambda x: 0.01 * x**2.01).ruin_probability(2), "faster than"),
        (lambda: model(4, growth=-1).ruin_time_transform(1e4, force=1), "six digits"),
        (lambda: model(4).ruin_probability(2, horizon=-1), "horizon"),
        (lambda: model(4).required_capital(0.1, horizon=-1), "horizon"),
        (lambda: model(4).simulate_ruin(2), "horizon must be finite"),
        (lambda: model(lambda x: x**2).ruin_probability(1e9, horizon=1), "four digits"),
        (lambda: model(lambda x: x**2).required_capital(1e-90, horizon=1), "four digits"),
        (lambda: model(4).ruin_probability(math.nan), "u must"),
        (lambda: model(4).ruin_time_transform(2, force=math.inf), "force"),
        (lambda: model(4).required_capital(0), "probability"),
        (lambda: model(4).insolvency_cost(2, interest=-1), "interest"),
        (lambda: model(lambda x: 4 + 1e-9 * x**2).ruin_bound(9), "concave"),
        (lambda: model(4, growth=0).ruin_bound(9), "growth"),
        (lambda: model(4).sample_paths(2, 1, step=1e-9), "step"),
        (lambda: model(4).sample_paths(2, 1, paths=10**9), "paths"),
        (lambda: model(4).sample_paths(1e3, 1e5), "overflows"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
