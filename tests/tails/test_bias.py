import pytest
import scipy.stats as st
from numpy.testing import assert_allclose

import risktheory as rt


@pytest.mark.parametrize(("shape", "n", "p"), [(1.25, 1000, 0.99), (3, 10, 0.5), (1.05, 1, 0.01)])
def test_against_the_conditional_mean_by_quadrature(shape, n, p):
    claims = st.lomax(shape)
    mean = claims.expect(ub=claims.ppf(p ** (1 / n)), conditional=True, limit=200)
    assert_allclose(rt.tails.mean_bias(shape, n=n, p=p), mean / claims.mean() - 1, rtol=1e-7)


def test_keeping_every_sample_is_unbiased():
    assert rt.tails.mean_bias(1.1, n=1000, p=1) == 0


@pytest.mark.parametrize(
    ("shape", "n", "p", "message"),
    [(1, 10, 0.5, "finite mean"), (2, 0.5, 0.5, "n must be"), (2, 10, 0, "p must lie")],
)
def test_bad_input(shape, n, p, message):
    with pytest.raises(ValueError, match=message):
        rt.tails.mean_bias(shape, n=n, p=p)
