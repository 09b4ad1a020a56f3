"""What the four models share: θ(r), its martingale, and the results that follow."""

import math

import numpy as np
import pytest
from scipy import optimize

import risktheory as rt
from tests.ruin.examples import CLAIMS, ENVIRONMENT, EXACT, MODELS

U = np.array([0, 2, 25])
CLASSICAL = EXACT["classical"]
IN_DISGUISE = [
    rt.Renewal(CLAIMS, waits=rt.Exponential(rate=2), loading=0.4),
    rt.Renewal(CLAIMS, waits=rt.Exponential(rate=2), loading=0.4, first_wait="stationary"),
    rt.Ammeter(CLAIMS, intensity=rt.Degenerate(value=2), loading=0.4, period=1e-9),
    rt.MarkovModulated([CLAIMS], generator=[[0]], claim_rates=[2], loading=0.4),
    rt.MarkovModulated(CLAIMS, **ENVIRONMENT | {"claim_rates": [2, 2]}, loading=0.4),
]
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


@pytest.mark.parametrize("model", IN_DISGUISE, ids=lambda model: type(model).__name__)
def test_each_model_reduces_to_the_classical_one(model):
    for quantity in (
        lambda m: m.ruin_probability(U),
        lambda m: m.theta([-2, 0.1, 1.5, 2.5]),
        lambda m: m.lundberg_bound(U, horizon=[math.inf, 1, 10]),
        lambda m: m.cramer_lundberg_constant(),
        lambda m: m.critical_value(),
        lambda m: m.lundberg_exponent(earliest=3),
        lambda m: m.required_capital(1e-3),
        lambda m: rt.ruin.diffusion(m, U, horizon=5),
        lambda m: m.tilt(0.2).theta(0.3),
        lambda m: m.reinsure(rt.Proportional(retention=0.6), loading=0.5).ruin_probability(U),
    ):
        assert quantity(model) == pytest.approx(quantity(CLASSICAL), rel=1e-6, abs=0)


def martingale_at_the_end(model, path, r):
    """Each chapter's martingale, written out from the path alone, over its value at time 0."""
    t, theta = path.times[-1], model.theta(r)
    core = math.exp(-r * (path.surplus[-1] - path.surplus[0]) - theta * t)
    if isinstance(model, rt.MarkovModulated):
        first, last = model.eigenvector(r)[path.environment[[0, -1]].astype(int)]
        return core * last / first
    if isinstance(model, rt.Ammeter):
        exponent = path.environment[-1] * (model.claims.mgf(r) - 1) - theta - model.premium_rate * r
        return core * math.exp(exponent * (-t % model.period))
    if isinstance(model, rt.Renewal):  # at the last claim but for the wait that is running
        age, s = t - path.times[-2], theta + model.premium_rate * r
        still_waiting = model.waits.tilt(-s).sf(age) / model.waits.sf(age)
        return core * still_waiting * math.exp(s * age)
    return core


@pytest.mark.parametrize("name", ["classical", "renewal", "Ammeter", "Markov"])
def test_the_martingales_have_mean_one(name):
    model, r = MODELS[name], 0.1
    paths = model.sample_paths(0, 5.5, paths=4000, rng=3)
    values = np.array([martingale_at_the_end(model, path, r) for path in paths])
    assert abs(values.mean() - 1) < 4 * values.std() / math.sqrt(values.size) < 0.06


@every_model
def test_tilting_shifts_theta(model):
    r, s = model.adjustment_coefficient(), np.array([-0.3, -0.05, 0.04])
    tilted = model.tilt(r)
    assert type(tilted) is type(model)
    assert model.theta(r) == pytest.approx(0, abs=1e-10)
    assert tilted.theta(s) == pytest.approx(model.theta(r + s), rel=1e-7)
    assert tilted.loading < 0 and tilted.ruin_probability(100) == 1


@every_model
def test_the_derivatives_of_theta_give_the_diffusion_and_the_critical_value(model):
    step, r = 1e-3, model.adjustment_coefficient()
    left, right = model.theta([-step, step])
    drift, variance = (left - right) / (2 * step), (left + right) / step**2
    assert rt.ruin.diffusion(model, 3) == pytest.approx(math.exp(-6 * drift / variance), rel=1e-4)
    slope = np.diff(model.theta([r - step, r + step]))[0] / (2 * step)
    assert model.critical_value() == pytest.approx(1 / slope, rel=1e-4)


@every_model
@pytest.mark.parametrize(("side", "share"), [("latest", 0.5), ("earliest", 3)])
def test_finite_time_exponents_are_maxima(model, side, share):
    y, r = share * model.critical_value(), model.adjustment_coefficient()
    best = optimize.minimize_scalar(lambda s: y * model.theta(s) - s, bounds=(0, 1.7 * r))
    assert model.lundberg_exponent(**{side: y}) == pytest.approx(-best.fun, rel=1e-6)
    assert -best.fun > r


@every_model
def test_lundbergs_bound_holds(model):
    horizons = np.array([[math.inf], [4]])
    simulated = model.simulate_ruin(U, horizons, paths=1000, rng=1)
    assert (simulated.value <= model.lundberg_bound(U, horizons)).all()


@pytest.mark.parametrize("model", EXACT.values(), ids=EXACT)
def test_the_constant_is_the_limit_and_can_be_simulated(model):
    assert rt.ruin.cramer_lundberg(model, 200) == pytest.approx(
        model.ruin_probability(200), rel=1e-6, abs=0
    )
    found = model.simulate_cramer_lundberg_constant(paths=4000, rng=1)
    assert abs(found.value - model.cramer_lundberg_constant()) < 4 * found.stderr < 0.05


@every_model
def test_sample_paths_are_ruined_as_often_as_tilted_ones_say(model):
    paths = model.sample_paths(3, 8, paths=2500, rng=1)
    share = np.mean([path.ruin_time <= 8 for path in paths])
    found = model.simulate_ruin(3, 8, paths=20_000, rng=2)
    assert abs(share - found.value) < 4 * math.hypot(math.sqrt(share / 2500), found.stderr)
