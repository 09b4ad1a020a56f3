import pytest

import risktheory as rt


@pytest.fixture(autouse=True)
def _library_in_doctests(doctest_namespace):
    doctest_namespace["rt"] = rt


def pytest_make_parametrize_id(val):
    return repr(val) if isinstance(val, rt.Distribution) else None
