"""The numbers in Chapter 4 of Schmidli's notes."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from risktheory import ruin
from risktheory._arguments import Array
from risktheory.distributions import Exponential, Mixture, Pareto
from risktheory.reproduce._value import PrintedValue, row

_EXAMPLE_4_7 = ruin.CramerLundberg(
    Mixture([Exponential(rate=rate) for rate in (1, 2, 3)]), claim_rate=1, premium_rate=1
)
_EXAMPLE_4_16 = ruin.CramerLundberg(Pareto(shape=11, scale=1), claim_rate=9, premium_rate=1)

_COARSE_CHI_SQUARED = (
    "The printed BB2 is slightly above what its own printed formula gives, as it would be if the "
    "χ² probabilities were read between the entries of a table. The error row follows it."
)
_INEXACT_PSI = (
    "The printed ψ is off by up to half a percent, and the error column follows it. Inverting "
    "the Laplace transform of ψ in high precision confirms the computed value."
)


def values() -> Iterator[PrintedValue]:
    yield from _example_4_7(_EXAMPLE_4_7)
    yield from _tables_4_1_to_4_4(_EXAMPLE_4_7)
    yield from _table_4_5(_EXAMPLE_4_16)


def _error(approximation: Array, exact: Array) -> Array:
    return 100 * (approximation / exact - 1)


def _example_4_7(model: ruin.CramerLundberg) -> Iterator[PrintedValue]:
    mean, second, third = (model.claims.moment(n) for n in (1, 2, 3))
    loss = model.maximal_loss()

    # ψ is a sum of exponentials, read off the spectrum of the maximal loss's generator.
    form = loss._phase_type()
    assert form is not None
    eigenvalues, vectors = np.linalg.eig(form.generator)
    weights = (form.initial @ vectors) * np.linalg.solve(vectors, np.ones(3))
    order = np.argsort(-eigenvalues)
    exponents, weights = -eigenvalues[order].real, weights[order].real

    within_one_percent = brentq(
        lambda u: _error(ruin.cramer_lundberg(model, u), model.ruin_probability(u)) + 1, 0, 5
    )
    rate = 3 * second / third
    claim_rate = second * rate**2 / 2
    de_vylder = ruin.de_vylder(model, [0, 1])
    z_mean, z_second = (loss.moment(n) / model.ruin_probability(0) for n in (1, 2))
    gamma_rate = z_mean / (z_second - z_mean**2)
    gamma_shape = gamma_rate * z_mean

    for quantity, printed, computed in [
        ("mean claim μ", "0.611111", mean),
        ("constant C", "0.550790", model.cramer_lundberg_constant()),
        ("adjustment coefficient R", "0.485131", model.adjustment_coefficient()),
        ("second weight in ψ", "0.0436979", weights[1]),
        ("second exponent in ψ", "1.72235", exponents[1]),
        ("third weight in ψ", "0.0166231", weights[2]),
        ("third exponent in ψ", "2.79252", exponents[2]),
        ("capital from which Er is within 1", "1.71358", within_one_percent),
        ("that capital in mean claims", "2.8", within_one_percent / mean),
        ("c/(λμ)", "1.63636", 1 + model.loading),
        ("de Vylder, rate of a claim", "1.17131", rate),
        ("de Vylder, claim rate", "0.622472", claim_rate),
        ("de Vylder, premium rate", "0.920319", model.premium_rate - mean + claim_rate / rate),
        ("de Vylder, constant", "0.577441", de_vylder[0]),
        ("de Vylder, exponent", "0.494949", np.log(de_vylder[0] / de_vylder[1])),
        ("Beekman–Bowers, E[Z]", "1.90909", z_mean),
        ("Beekman–Bowers, E[Z²]", "7.71429", z_second),
        ("Beekman–Bowers, γ", "0.895561", gamma_shape),
        ("Beekman–Bowers, α", "0.469104", gamma_rate),
        ("Beekman–Bowers, 2γ", "1.79112", 2 * gamma_shape),
    ]:
        yield PrintedValue("Example 4.7", quantity, printed, float(computed))


def _tables_4_1_to_4_4(model: ruin.CramerLundberg) -> Iterator[PrintedValue]:
    u = np.arange(10) / 4
    exact = model.ruin_probability(u)

    printed = "0.6111 0.5246 0.4547 0.3969 0.3479 0.3059 0.2696 0.2379 0.2102 0.1858"
    yield from row("Table 4.1", "ψ(u) at u = {}", u, printed, exact)
    approximation = ruin.cramer_lundberg(model, u)
    printed = "0.5508 0.4879 0.4322 0.3828 0.3391 0.3003 0.2660 0.2357 0.2087 0.1849"
    yield from row("Table 4.1", "app(u) at u = {}", u, printed, approximation)
    printed = "-9.87 -6.99 -4.97 -3.54 -2.54 -1.82 -1.32 -0.95 -0.69 -0.50"
    yield from row("Table 4.1", "Er at u = {}", u, printed, _error(approximation, exact))

    approximation = ruin.diffusion(model, u)
    printed = "1.0000 0.8071 0.6514 0.5258 0.4244 0.3425 0.2765 0.2231 0.1801 0.1454"
    yield from row("Table 4.2", "DA at u = {}", u, printed, approximation)
    printed = "63.64 53.87 43.26 32.49 21.98 11.96 2.54 -6.22 -14.32 -21.78"
    yield from row("Table 4.2", "Er at u = {}", u, printed, _error(approximation, exact))

    approximation = ruin.de_vylder(model, u)
    printed = "0.5774 0.5102 0.4509 0.3984 0.3520 0.3110 0.2748 0.2429 0.2146 0.1896"
    yield from row(
        "Table 4.3",
        "DV at u = {}",
        u,
        printed,
        approximation,
        corrected={0.5: "0.4508"},
        reason="Rounded the wrong way: the formula printed beside the table gives 0.450849 too.",
    )
    printed = "-5.51 -2.73 -0.86 0.38 1.18 1.67 1.95 2.07 2.09 2.03"
    yield from row("Table 4.3", "Er at u = {}", u, printed, _error(approximation, exact))

    approximation = ruin.beekman_bowers(model, u)
    printed = "0.6111 0.5227 0.4553 0.3985 0.3498 0.3076 0.2709 0.2387 0.2106 0.1859"
    yield from row("Table 4.4", "BB1 at u = {}", u, printed, approximation)
    printed = "0.00 -0.35 0.12 0.42 0.54 0.54 0.47 0.34 0.19 0.04"
    yield from row("Table 4.4", "Er of BB1 at u = {}", u, printed, _error(approximation, exact))

    approximation = ruin.beekman_bowers(model, u, interpolate=True)
    printed = "0.6111 0.5105 0.4456 0.3914 0.3450 0.3046 0.2693 0.2383 0.2110 0.1869"
    yield from row(
        "Table 4.4",
        "BB2 at u = {}",
        u,
        printed,
        approximation,
        corrected={0.25: "0.5101", 0.5: "0.4454", 0.75: "0.3913", 1: "0.3449"},
        reason=_COARSE_CHI_SQUARED,
    )
    printed = "0.00 -2.68 -2.02 -1.38 -0.83 -0.42 -0.11 0.18 0.40 0.59"
    corrected = ["-2.75", "-2.06", "-1.39", "-0.86", "-0.45", "-0.12", "0.15", "0.38"]
    yield from row(
        "Table 4.4",
        "Er of BB2 at u = {}",
        u,
        printed,
        _error(approximation, exact),
        corrected=dict(zip(u[1:-1], corrected, strict=True)),
        reason=_COARSE_CHI_SQUARED,
    )


def _table_4_5(model: ruin.CramerLundberg) -> Iterator[PrintedValue]:
    u = [1, 2, 3, 4, 5, 10, 20, 30, 40, 50]
    exact, approximation = model.ruin_probability(u), ruin.subexponential(model, u)
    printed = "0.364 0.150 6.18e-2 2.55e-2 1.05e-2 1.24e-4 1.75e-8 2.50e-12 1.60e-15 1.21e-16"
    yield from row(
        "Table 4.5",
        "ψ(u) at u = {}",
        u,
        printed,
        exact,
        corrected={1: "0.365", 30: "2.49e-12"},
        reason=_INEXACT_PSI,
    )
    printed = "8.79e-3 1.52e-4 8.58e-6 9.22e-7 1.49e-7 3.47e-10 5.40e-13 1.10e-14 6.71e-16 7.56e-17"
    yield from row("Table 4.5", "App at u = {}", u, printed, approximation)
    printed = "-97.588 -99.898 -99.986 -99.996 -99.999 -100 -99.997 -99.56 -58.17 -37.69"
    yield from row(
        "Table 4.5",
        "Er at u = {}",
        u,
        printed,
        _error(approximation, exact),
        corrected={1: "-97.589", 40: "-58.09", 50: "-37.70"},
        reason=_INEXACT_PSI,
    )
