"""Finds the hangers that a note or a typical detail gives for every secondary beam."""

import re

from checker.cad.sheet import Index, Text
from checker.drawing.notes.notes import Notes
from checker.drawing.texts.survey import Callout
from checker.drawing.views.views import Views

_LEAST_DEPTH = re.compile(r"(?<![a-z])h ?(>=|≥|>) ?(\d{3,4})")  # a detail may be for deep beams only
_DETAIL = 45.0  # text heights from the title of a typical detail to its callouts


def take_typical_hangers(views: Views, notes: Notes) -> None:
    survey, words = views.survey, views.survey.words
    in_beams = {t for band in views.bands if band.titles for callout in band.callouts for t in callout.texts}
    beams = Index((band for band in views.bands if band.titles), lambda band: band.view)
    for text in survey.sheet.texts:
        named = words.says("hanger", text.plain)
        if not named and not (
            words.says("secondary", text.plain) and survey.notation.looks_like_bars(text.plain)
        ):
            continue
        if text in in_beams or (beams(text.box) and len(text.text) < 25):
            continue
        notes.hangers_mentioned = True
        found = _in_note(views, text) or _in_detail(views, text)
        for callout in found:
            callout.taken = callout.read = True
        notes.hangers += found
        for line in survey.sheet.texts_in(text.box.grown(3 * text.height)) if found else ():
            if least := _LEAST_DEPTH.search(line.plain):
                notes.hangers_from = float(least[2]) + (least[1] == ">")


def _in_note(views: Views, text: Text) -> list[Callout]:
    """ "Tại vị trí dầm phụ, bố trí mỗi bên 3Ø8a50" gives them in a sentence."""
    survey, notation = views.survey, views.survey.notation
    lines = [
        text,
        *(t for t in survey.sheet.texts_in(text.box.grown(2.2 * text.height)) if t.box.y1 < text.box.y0),
    ]
    pattern = survey.words.pattern(
        r"(?<!\d)(?:\d+ ?x ?)?\d+ ?(?:<stirrup> |<hanger> )?"
        r"(?:ø|<diameter_sign>) ?\d+(?:,? ?<spacing_sign> ?\d+)?"
    )
    for line in lines if len(text.text) > 30 or "ø" in text.plain else ():
        matches = pattern.findall(line.plain)
        if len(matches) == 1 and (wording := notation.parse(matches[0])):
            words = notation.remarks(f"{text.plain} {line.plain}")
            survey.callouts[:] = [callout for callout in survey.callouts if line not in callout.texts]
            survey.callouts.append(Callout([line], list(wording.specs), words))
            survey.claimed.add(line)
            return survey.callouts[-1:]
    return []


def _in_detail(views: Views, title: Text) -> list[Callout]:
    height = views.survey.sheet.height
    typical = [view for view in views.set_aside if view.kind == "typical"]
    own = [c for view in typical if view.box.gap(title.box) == 0 for c in view.callouts]
    around = title.box.grown(0.4 * _DETAIL * height, _DETAIL * height)
    loose = [] if own else [c for c in views.survey.callouts if not c.taken and c.box.gap(around) == 0]
    return [
        callout
        for callout in own + loose
        for spec in callout.specs[:1]
        if spec.count and spec.diameter and (spec.spacings or "hanger" in callout.words or spec.times == 2)
    ]
