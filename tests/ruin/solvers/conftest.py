import numpy as np
import pytest


@pytest.fixture(autouse=True)
def quiet_overflow():
    """Solvers run as the models call them: overflow and underflow are ordinary results."""
    with np.errstate(all="ignore"):
        yield
