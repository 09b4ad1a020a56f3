"""Slips in programming, which call for a hint about Python and not about mathematics."""

import re
from collections.abc import Sequence

import numpy as np

from risktheory.course._checking.compare import Outcome

SLIPS = {
    "no return": "Your function returned None. Python does that when it reaches the end of a "
    "function without a return statement. Printing a result is not enough: write return in front "
    "of it, in every branch.",
    "no error raised": "Here your function must stop with an error, but it returned. Write "
    'raise ValueError("your reason"). To print a message or to return is not enough.',
    "wrong kind of result": "Your function must return the number or numbers themselves, and not "
    "a text, a function or an object that holds them. A result of minimize_scalar has its number "
    "in .x, and one of root_scalar has it in .root. Of the pair that quad returns, take entry [0].",
    "complex number": "Your result is a complex number. Either you take a power of a negative "
    "number, or you must keep only the .real part of what np.fft or np.linalg.eig gives.",
    "rounded": "Your results are the right ones, but rounded, and that costs too much accuracy. "
    "Return them without rounding.",
    "unknown name": "This is a slip in the program, and says nothing about your mathematics. "
    "Python does not know a name that you use. Check its spelling, and that you have run the cell "
    "that defines or imports it.",
    "wrong arguments": "This is a slip in the program, and says nothing about your mathematics. "
    "A function was called with other arguments than it takes. Keep the def line as it was given, "
    "and give a law its parameters by name, as in rt.Gamma(shape=2, rate=3).",
    "wrong type": "This is a slip in the program, and says nothing about your mathematics. A value "
    "is not of the kind that its place needs. Look for missing brackets, as in claims.mean for "
    "claims.mean(), for ^ in place of **, and for a helper that has no return statement.",
    "programming error": "This is a slip in the program, and says nothing about your mathematics. "
    "Paste the call into a cell of your own, and Python will show you the line where it happens.",
    "unwritten function": "Your function reaches a line raise NotImplementedError(). Remove that "
    "line, or first write the earlier function that this one calls.",
}

_SIGNS = {  # how the text of an answer that is no number starts
    "no return": r"None, ",
    "complex number": r"(np\.complex\d+)?\(?[-+.\de]+j\)?, ",
    "unwritten function": r"NotImplementedError",
    "unknown name": r"(Name|UnboundLocal|Attribute|Import|ModuleNotFound)Error: ",
    "wrong arguments": r"TypeError: .*\(\) (missing|takes|got) ",
    "wrong type": r"TypeError: ",
    "programming error": r"(Index|Key|Recursion|Syntax|FileNotFound)Error: "
    r"|ValueError: .*(truth value|broadcast|to unpack|with a sequence|mismatch|not aligned)",
    "wrong kind of result": r".*, which is not a (single real number|list or array)",
}


def slip_in(outcome: Outcome) -> str | None:
    """Name the slip behind a wrong answer that is no number, if it is one."""
    answer = outcome.answer
    if outcome.expected.kind == "refusal" and re.match(_SIGNS["wrong kind of result"], answer.text):
        return "no error raised"
    return next((slip for slip, sign in _SIGNS.items() if re.match(sign, answer.text)), None)


def all_are_rounded(outcomes: Sequence[Outcome]) -> bool:
    """Say whether every number is the right one, cut to the same few decimals or digits."""
    pairs: list[tuple[float, float]] = []
    for each in outcomes:
        if each.answer.kind == each.expected.kind == "number":
            given, right = np.ravel(each.answer.value), np.ravel(each.expected.value)
            if given.size != right.size:
                return False
            pairs += zip(given, right, strict=True)
    forms = [f".{digits}{kind}" for digits in range(9) for kind in "fe"]
    return any(given for given, _ in pairs) and any(  # all zeros have many other causes
        all(_is_rounding(*pair, form) for pair in pairs) for form in forms
    )


def _is_rounding(given: float, right: float, form: str) -> bool:
    """A method's own small error may tip the last digit the other way."""
    below, above = sorted(float(format(right * factor, form)) for factor in (1 - 1e-5, 1 + 1e-5))
    return float(format(given, form)) == given and below <= given <= above
