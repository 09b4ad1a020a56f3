"""Who was late and by how much, in Moodle's own words, and what that costs."""

import pytest

from risktheory.course._grading.lateness import LatePolicy
from risktheory.course._platforms.moodle_status import read_status


@pytest.mark.parametrize(
    ("text", "state", "days"),
    [
        ("Submitted for grading", "punctual", 0),
        ("Submitted for grading - Graded - ", "punctual", 0),
        ("Submitted for grading - 5 mins 3 secs late", "late", 1),
        ("Submitted for grading - 2 days late", "late", 2),
        ("Submitted for grading - Graded - 2 days 3 hours late", "late", 3),
        ("Submitted for grading - 1 year 2 days late", "late", 367),
        ("Enviado para calificar - 2 horas después", "late", 1),
        ("Enviado para calificar - 1 día 2 horas después", "late", 2),
        ("Zur Bewertung abgegeben - 3 Tage 2 Stunden später", "late", 4),
        ("Zur Bewertung abgegeben - 1 Tag zu spät", "late", 1),
        ("Remis pour évaluation - 2 jours 1 heure en retard", "late", 3),
        ("Enviado para avaliação - '2 dias' atrasado", "late", 2),
        ("Consegnato per la valutazione - 2 giorni 1 ora in ritardo", "late", 3),
        ("Opdracht ingestuurd om te beoordelen - 2 dagen laat", "late", 2),
        ("Submitted for grading - Extension granted until: Friday, 4 December 2030", "extended", 0),
        ("Zur Bewertung abgegeben - Verlängertes Abgabeende bis: 4. Dezember 2030", "extended", 0),
        ("Enviado para calificar - Plazo ampliado hasta: 4 de diciembre", "extended", 0),
        ("Submitted for grading - 1 hour late - Extension granted until: 4 May", "late", 1),
        ("Draft (not submitted) - Assignment is overdue by: 2 days", None, 0),
        ("Entwurf (nicht abgegeben)", None, 0),
        ("Borrador (no enviado)", None, 0),
        ("Draft (not submitted) - 2 days 3 hours late", "late", 3),
        ("Inlämnad för betygssättning", "unknown", 0),
        ("Notlandırılması için gönderildi - 2 saat sonrası", "unknown", 0),
        ("Submitted for grading - 2 hours past the time", "unknown", 0),
    ],
)
def test_a_status_is_read_or_is_known_not_to_be(text, state, days):
    assert read_status(text)[1:] == (state, days, text.startswith(("Draft", "Entwurf", "Borrador")))


@pytest.mark.parametrize(
    ("policy", "days", "penalty", "note"),
    [
        ({"penalty": 10}, 3, 10, "late, with a penalty of 10 points"),
        ({"daily_penalty": 5}, 3, 15, "late by 3 days, with a penalty of 15 points"),
        ({"penalty": 10, "daily_penalty": 5}, 0, 15, "late by an unknown time, counted as 1 day"),
        ({"daily_penalty": 50}, 3, 85, "with a penalty of 85 points"),
        ({"penalty": 10, "grace_days": {"ada": 3}}, 3, 0, "within the student's own deadline"),
        ({"daily_penalty": 5, "grace_days": {"ada": 1}}, 3, 10, "2 days past the student's own"),
        ({"daily_penalty": 5, "grace_days": {"bob": 9}}, 1, 5, "late by 1 day, with"),
        ({"daily_penalty": 5, "days_late": {"ada": 4}}, 0, 20, "late by 4 days"),
        ({"penalty": 10, "days_late": {"ada": 0}}, 3, 0, ""),
        ({"daily_penalty": 5, "excused": ["ada"]}, 3, 0, "late, excused"),
    ],
)
def test_the_penalty_follows_the_policy(policy, days, penalty, note):
    result = LatePolicy(**policy).judge("ada", True, days, score=85, fallback=0)
    assert result.penalty == penalty and note in result.note and result.is_late == bool(note)
