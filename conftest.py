import os

import pytest

# The tests' processes already fill the cores. This must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import risktheory as rt


@pytest.fixture(autouse=True)
def _library_in_doctests(doctest_namespace):
    doctest_namespace["rt"] = rt


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory, worker_id):
    """A temporary folder that all processes of this test run share."""
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent


def pytest_make_parametrize_id(val):
    return repr(val) if isinstance(val, rt.Distribution) else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Leave the whole book to `make test-all`, and give each costly fixture to one process."""
    for item in items:
        fixtures = getattr(item, "fixturenames", ())
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if "course" in fixtures:
            item.add_marker(pytest.mark.xdist_group("graded class"))
        elif parameters.get("site") == "sample":
            item.add_marker(pytest.mark.xdist_group("sample book"))
        elif "site" in fixtures:
            item.add_marker(pytest.mark.slow)
