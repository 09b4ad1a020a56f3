"""Only what a student's own code asks of the library counts as a shortcut."""

import doctest
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import optimize

import risktheory as rt
from risktheory.course import Part, Problem, check
from risktheory.course._checking.answers import answer_part
from risktheory.course._checking.routines import private_functions, public_routines
from risktheory.course._checking.shortcuts import watching_for_shortcuts
from solutions.fairness import model_answer, verdict

CLAIMS = rt.Gamma(shape=2, rate=3)


def insurer():
    return rt.CramerLundberg(CLAIMS, claim_rate=1, loading=0.2)


def total():
    return rt.Compound(rt.Poisson(rate=2), CLAIMS)


def key():
    return 1.0


def problem(*forbidden):
    parts = [Part("all", 1, lambda _: [{}])]
    return Problem(name="f", reference=key, tolerance=0.1, parts=parts, forbidden=forbidden)


def shortcut_in(code, *forbidden):
    """Run an expression as a notebook would, and return the shortcut that it takes, or None."""
    asked = problem(*forbidden)
    notebook = globals() | {"__name__": "__main__", "optimize": optimize}
    [answer] = answer_part(asked, asked.parts[0], "a", eval(f"lambda: {code}", notebook))
    assert answer.kind in ("number", "shortcut"), answer.text
    return answer.text if answer.kind == "shortcut" else None


@pytest.mark.parametrize(
    ("forbidden", "code"),
    [
        ("ruin.renyi", "rt.ruin.renyi(insurer(), 1)"),
        ("adjustment_coefficient", "insurer().adjustment_coefficient()"),
        (
            "adjustment_coefficient",
            "rt.Annuity(CLAIMS, gain_rate=9, payment_rate=1).adjustment_coefficient()",
        ),
        ("Compound", "total() and 1"),
        ("Compound.var", "total().var()"),
        ("credibility", "rt.credibility.buhlmann([[1, 2], [5, 7]]).mean"),
        ("theta", "optimize.brentq(insurer().theta, 0.01, 2)"),
        ("theta", "sum(map(insurer().theta, [1]))"),
        (
            "theta",
            "rt.Diffusion(growth=1, variance=lambda x: x + insurer().theta(1), minimum=1)"
            ".ruin_probability(2)",
        ),
    ],
)
def test_a_forbidden_routine_is_a_shortcut_however_it_is_reached(forbidden, code):
    assert shortcut_in(code, forbidden) == f"the library's {forbidden}"
    assert shortcut_in(code) is None


@pytest.mark.parametrize(
    ("forbidden", "code"),
    [
        ("adjustment_coefficient", "insurer().adjustment_coefficient_bounds()[1]"),
        ("theta", "insurer().adjustment_coefficient()"),
        ("Compound.var", "CLAIMS.var() + total().mean()"),
        ("CramerLundberg.tilt", "CLAIMS.tilt(1).mean()"),
        ("ruin.cramer_lundberg", "insurer().cramer_lundberg_constant()"),
    ],
)
def test_an_allowed_routine_is_none_whatever_it_calls_inside(forbidden, code):
    assert shortcut_in(code, forbidden) is None


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("insurer()._root_of_theta(0)", "_root_of_theta"),
        ("insurer()._lundberg_root", "_lundberg_root"),
        ("rt._roots.positive_root(lambda r: r - 1, 0.5)", "positive_root"),
        ("rt.aggregate._solver.Solver()", "Solver"),
    ],
)
def test_a_private_name_is_a_shortcut_in_every_problem(code, name):
    assert shortcut_in(code) == f"the library's private name {name}"


def test_the_answer_key_is_a_shortcut():
    assert shortcut_in("key()") == "the check's own answer key"


def test_another_thread_is_watched_too():
    def answer():
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(insurer().theta, 1).result()

    asked = problem("theta")
    assert answer_part(asked, asked.parts[0], "a", answer)[0].kind == "shortcut"


def test_no_example_in_the_librarys_docstrings_counts_as_a_private_name():
    public = {each for r in public_routines() for each in (r.function, r.owner) if each}
    examples = [doctest.DocTestParser().get_examples(each.__doc__ or "") for each in public]
    examples = ["".join(line.source for line in lines if not line.exc_msg) for lines in examples]
    examples = [code for code in examples if code]
    assert len(examples) > 50 and len(private_functions()) > 500
    with watching_for_shortcuts(problem()) as shortcuts:
        for code in examples:
            exec(code, {"__name__": "__main__", "rt": rt, "np": np, "math": math})
    assert shortcuts == []


def test_a_shortcut_is_seen_through_an_alias_and_a_try_block():
    alias, own = rt.CramerLundberg.cramer_lundberg_constant, model_answer("hw04.cramer_lundberg")

    def answer(u, claims, lam, c):
        try:
            return alias(rt.CramerLundberg(claims, claim_rate=lam, premium_rate=c))
        except Exception:
            return own(u, claims, lam, c)

    assert verdict("hw04.cramer_lundberg", answer, "a").mistakes == ("library shortcut",)


def test_the_library_works_again_after_an_interrupted_check():
    def interrupted(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check("hw04.adjustment_coefficient", interrupted)
    model = rt.CramerLundberg(rt.Exponential(rate=1), claim_rate=1, premium_rate=2)
    assert model.adjustment_coefficient() == pytest.approx(1 - 1 / 2)
