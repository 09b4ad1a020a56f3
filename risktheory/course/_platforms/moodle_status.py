"""The status in a Moodle worksheet, such as "Submitted for grading - 2 days 3 hours late".

The words are those of Moodle's English, German, French, Spanish, Portuguese, Italian and Dutch.
"""

import re

from risktheory.course._platforms.roster import Status

_SUBMITTED = re.compile(
    r"submitted for grading|zur bewertung abgegeben|remis pour évaluation|enviado para calificar"
    r"|(enviado|submetido) para avaliação|consegnato per la valutazione"
    r"|ingestuurd om te beoordelen"
)
_NOT_SUBMITTED = re.compile(
    r"draft|entwurf|brouillon|borrador|rascunho|bozza|kladwerk"
    r"|reopened|(wieder|erneut) geöffnet|rouvert|reabierto|reaberto|riaperto|heropend"
    r"|no submission|keine abgabe|sin entrega|nenhum envio|nessuna consegna|geen in"
)
_LATE = re.compile(
    r"\b(late|spät|später|verspätet|retard|después|retraso|tarde|atras\w+|ritardo|laat)\b"
)
_EXTENSION = re.compile(
    r"extension granted|verlänger|erweiterung der abgabe|prolongation|pr[oó]r?rog|plazo ampliado"
    r"|extra tijd"
)
_UNITS = {  # in days
    365: re.compile(r"years?|jahre?n?|ans?|années?|años?|anos?|ann[oi]|jaa?r(en)?"),
    1: re.compile(r"days?|tage?n?|jours?|d[ií]as?|giorn[oi]|dag(en)?"),
}


def read_status(text: str) -> Status:
    """Read a status. Any part of it that may hide a delay makes it one that is not understood."""
    state, *remarks = re.split(r"\s-\s", text.casefold())
    extended = any(_EXTENSION.search(remark) for remark in remarks)
    # A delay has a number, and "Graded" has none.
    timed = [each for each in remarks if re.search(r"\d", each) and not _EXTENSION.search(each)]
    is_draft = bool(_NOT_SUBMITTED.match(state.strip()))
    if late := next(filter(_LATE.search, timed), None):
        return Status(text, "late", _days_begun(late), is_draft)
    if is_draft:
        return Status(text, None, 0, is_draft)
    if timed or not _SUBMITTED.search(state):
        return Status(text, "unknown")
    return Status(text, "extended" if extended else "punctual")


def _days_begun(delay: str) -> int:
    """Moodle names the two largest units of a delay. Hours or less begin one more day."""
    days, begun = 0, False
    for count, unit in re.findall(r"(\d+)\s*([^\W\d]+)", delay):
        length = next((length for length, name in _UNITS.items() if name.fullmatch(unit)), 0)
        days += int(count) * length
        begun |= not length
    return max(days + begun, 1)
