"""The parts of `ruin` talk through named interfaces, and a model can be added by subclassing."""

import ast
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import risktheory as rt
from risktheory.ruin._simulation.arrivals import PoissonArrivals


def private_accesses(source):
    """The places `x._name`, where x is not the object itself."""
    return [
        ast.unparse(node)
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and ast.unparse(node.value) not in ("self", "cls", "super()")
    ]


def test_only_the_private_names_of_others_are_counted():
    source = "self._a; cls._b; super()._c; x.__name__; x.d; x._e; self._f._g()"
    assert private_accesses(source) == ["x._e", "self._f._g"]


def test_few_places_reach_into_another_objects_private_names():
    files = sorted(Path(rt.ruin.__file__).parent.rglob("*.py"))
    found = [place for file in files for place in private_accesses(file.read_text("utf-8"))]
    assert 0 < len(found) < 60, "\n".join(found)


@dataclass(frozen=True)
class Plain(rt.ruin.RuinModel):
    """The classical model with no formula for ψ."""

    claims: rt.Distribution
    rate: float
    premium: float

    def __post_init__(self):
        self._store_premium(self.premium, None)

    def _claim_flows(self):
        return [(self.rate, self.claims)]

    def _with_claims(self, change, premium):
        return Plain(change(self.claims), self.rate, premium)

    def _variance_rate(self):
        return self.rate * self.claims.moment(2)

    def _theta(self, r):
        return self.rate * (self.claims.mgf(r) - 1) - self.premium_rate * r

    def _tilt(self, r):
        return Plain(self.claims.tilt(r), self.rate * self.claims.mgf(r), self.premium_rate)

    def _arrivals(self):
        return PoissonArrivals(self.claims, self.rate)

    def _ultimate_ruin(self, u):
        raise self._only_by_simulation("ruin")

    def cramer_lundberg_constant(self):
        raise self._only_by_simulation("the constant")


def test_a_new_model_inherits_the_theory_and_the_simulation():
    """Exponential claims with loading 1/4 have R = 1/5 and ψ(u) = 0.8 exp(−u/5)."""
    model = Plain(rt.Exponential(rate=1), 1, 1.25)
    assert model.lundberg_bound(5) == pytest.approx(1 / math.e)
    assert rt.ruin.diffusion(model, 4) == pytest.approx(1 / math.e)
    estimate = model.simulate_ruin(10, paths=2000, rng=1)
    assert abs(estimate.value - 0.8 * np.exp(-2)) < 4 * estimate.stderr < 0.01
    with pytest.raises(rt.AccuracyError, match="in this Plain model, ruin can only be simulated"):
        model.ruin_probability(10)
