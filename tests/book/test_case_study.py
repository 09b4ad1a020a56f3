"""The case study of Chapter 6 runs on a reader's file when its one line of data is changed."""

from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest

PAGE = Path(__file__).parents[2] / "book" / "06-heavy-tails" / "case-study.md"
DATA_LINE = "losses = rt.datasets.danish_fire().loss"


def run_on(claims, folder):
    """Run every cell of the page on a file of these claims, and return the page's variables."""
    path = folder / "claims.csv"
    path.write_text("claim\n" + "\n".join(f"{claim:.12f}" for claim in claims), encoding="utf-8")
    cells = jupytext.read(PAGE, fmt="md:myst").cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert [source for source in code if "danish" in source.lower()] == [DATA_LINE]
    variables = {}
    plt.switch_backend("agg")
    with plt.rc_context():
        try:
            for source in code:
                exec(
                    source.replace(DATA_LINE, f"losses = rt.read_claims({str(path)!r})"), variables
                )
            variables["axes"] = [ax for n in plt.get_fignums() for ax in plt.figure(n).axes]
        finally:
            plt.close("all")
    return variables


def assert_the_plots_show_the_data(page):
    assert len(page["axes"]) >= 5
    for ax in page["axes"]:
        x, y = max((line.get_xydata() for line in ax.lines), key=len).T
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        seen = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
        assert np.ptp(x[seen]) > 0.1 * (right - left)


def test_light_tailed_claims_in_whole_thousands(tmp_path, capsys):
    claims = 1000 * np.ceil(np.random.default_rng(1).gamma(2, 20, 60))  # with ties
    page = run_on(claims, tmp_path)

    assert "the light tail fits better" in capsys.readouterr().out
    assert page["totals"]["light"].mean() == pytest.approx(page["claim_rate"] * claims.mean())
    bottom, top = page["layers"][0]
    paid = np.clip(claims - bottom, 0, top - bottom).mean()
    price = page["price"](page["laws"]["empirical"], bottom, top)
    assert price == pytest.approx(1.3 * page["claim_rate"] * paid)
    # Light tails need about log(100)/R, and R is near 2ξμ/E[Y²].
    rough = np.log(100) * np.mean(claims**2) / (0.4 * claims.mean())
    assert page["gross"]["empirical"] == pytest.approx(rough, rel=0.2)
    assert_the_plots_show_the_data(page)


@pytest.mark.slow
def test_tiny_claims_with_an_infinite_mean(tmp_path):
    claims = 1e-4 * (np.arange(1, 41) / 41) ** (-1 / 0.8)  # quantiles of a power tail
    page = run_on(claims, tmp_path)

    assert page["tails"]["heavy"].shape < 1
    assert page["gross"]["heavy"] == np.inf
    assert claims.max() < page["gross"]["empirical"] < 100 * claims.max()
    assert page["risk"]["heavy"] == 1
    assert_the_plots_show_the_data(page)
