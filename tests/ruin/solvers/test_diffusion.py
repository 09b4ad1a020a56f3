"""The solvers for a diffusion, against the closed forms of Brownian and Feller's processes."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from risktheory.ruin._solvers.diffusion.coefficients import Coefficients
from risktheory.ruin._solvers.diffusion.inversion import ruin_before
from risktheory.ruin._solvers.diffusion.mesh import FINE, build_mesh, first_convex_level
from risktheory.ruin._solvers.diffusion.transform import reaches_minimum, solve

Y = np.array([0.5, 2, 6])
BROWNIAN = Coefficients(growth=0, variance=4, minimum=1)


def test_the_transform_of_a_brownian_first_passage():
    assert_allclose(solve(BROWNIAN, 0.5)(Y), np.exp(-Y / 2), rtol=1e-8)


def test_ruin_with_a_linear_variance():
    assert_allclose(solve(Coefficients(0.1, lambda x: x / 2, 1), 0)(Y), np.exp(-0.4 * Y), rtol=1e-8)


def test_inversion_gives_the_reflection_principle():
    ruin, settled = ruin_before(BROWNIAN, 9)(Y)
    assert settled.all()
    assert_allclose(ruin, 2 * stats.norm.sf(Y / 6), rtol=1e-5)


def test_fellers_process_reaches_zero_and_a_geometric_motion_does_not():
    assert reaches_minimum(Coefficients(0.1, lambda x: x, 0))
    assert not reaches_minimum(Coefficients(0.1, lambda x: x**2, 0))


def test_the_mesh_finds_a_jump_in_a_function_of_single_numbers():
    equation = Coefficients(0.1, lambda x: 1 if x < 3.3 else 5, 1)
    assert abs(build_mesh(equation, 0, FINE).edges - math.log(2.3)).min() < 1e-10


def test_a_convex_stretch_is_found():
    assert first_convex_level(Coefficients(0.1, np.sqrt, 1)) is None
    kinked = Coefficients(0.1, lambda x: np.maximum(x, 5), 1)
    assert first_convex_level(kinked) == pytest.approx(5, rel=0.04)
