"""Numbers that the prose quotes."""

import nbclient
from nbformat.v4 import new_code_cell, new_notebook


def test_a_quotation_is_stored_as_myst_nb_would_store_it():
    cells = [
        "from risktheory._book.quote import quote; quote(change='-1.5%')",
        "from myst_nb import glue; glue('change', '−1.5%', display=False)",
    ]
    ours, theirs = nbclient.execute(new_notebook(cells=list(map(new_code_cell, cells)))).cells
    assert len(ours.outputs) == 1
    assert ours.outputs == theirs.outputs
