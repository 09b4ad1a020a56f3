"""Which cell gives a student's function its meaning."""

import pytest

from risktheory.course._grading.definitions import Definitions


def after(*cells):
    definitions = Definitions()
    for source in cells:
        definitions.add(source)
    return definitions


@pytest.mark.parametrize("body", ["raise NotImplementedError()", "pass", "...", "# Nothing yet"])
@pytest.mark.parametrize(
    "above",
    ["def f(x): return x", "f = lambda x: x", "%%time\ndef f(x): return x", "from mine import f"],
)
def test_a_stub_does_not_replace_an_answer_above_it(above, body):
    stub = f'size = 3\ndef f(x):\n    """Return x."""\n    {body}'
    assert after(above).without_stubs(stub) == ("size = 3", ["f"])


@pytest.mark.parametrize("above", ["", "def g(x): return x", "from risktheory.ruin import f"])
def test_a_stub_stays_if_there_is_no_answer_above_it(above):
    assert after(above).without_stubs("def f(x): pass") == ("def f(x): pass", [])


@pytest.mark.parametrize(
    ("later", "names"),
    [
        ("def helper(): return 2", {"helper"}),
        ("from math import *", {"sqrt"}),
        ("from risktheory import sqrt", {"sqrt"}),
        ("x = other = 1", set()),
        ("import numpy as np", set()),
        ("def f(x): raise NotImplementedError", set()),
    ],
)
def test_a_later_cell_matters_if_it_defines_what_a_function_needs(later, names):
    definitions = after(
        "import numpy as np\ndef helper(): return sqrt(np.e)", "def f(x): return helper() * x"
    )
    assert definitions.add(later) & definitions.needed_by("f") == names
