"""If a solver gives up, the model refuses and says what to use instead."""

import pytest

import risktheory as rt
from risktheory.ruin._models import markov
from risktheory.ruin._solvers.ultimate import phase_ladder
from tests.ruin.examples import CLAIMS, ENVIRONMENT, WAITS


def test_ladder_heights_that_do_not_settle(monkeypatch):
    monkeypatch.setattr(phase_ladder, "_MAX_ITERATIONS", 2)
    with pytest.raises(rt.AccuracyError, match=r"of Renewal\(.* do not settle: use simulate_ruin"):
        rt.Renewal(CLAIMS, waits=WAITS, loading=0.4).ruin_probability(1)


def test_rates_that_are_too_far_apart(monkeypatch):
    monkeypatch.setattr(markov, "markov_maximal_loss", lambda *_: None)
    with pytest.raises(rt.AccuracyError, match=r"of MarkovM.* too far apart: use simulate_ruin"):
        rt.MarkovModulated(CLAIMS, **ENVIRONMENT, loading=0.4).ruin_probability(1)
