"""The radii that details write at the bends of bars. They win over the general notes."""

import re
from collections.abc import Sequence
from dataclasses import replace

from checker.cad.sheet import Segment, Text
from checker.drawing.members.detailed import Detailed, written
from checker.drawing.texts.leaders import pointed_at
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.drawing.views.views import Views
from checker.model.details import BarRun, Bend
from checker.model.members import Member
from checker.model.places import Place
from checker.model.provisions import Provision, Scope
from checker.model.sheets import XY, Box, Region
from checker.model.values import known

_RADIUS = re.compile(r"r(?: ?uon)? ?(?:>?=|≥)? ?(\d{1,3}(?:[.,]\d)?) ?(?:mm|(d|ø))?")
_TOUCH, _BESIDE = 0.6, 4.0  # text heights from a bend to a leader's tip, and to a radius with no leader
_VIEW = 25.0  # text heights round a radius, to show it in
_LARGEST = 20.0  # bar diameters: a larger radius is the concrete's


def add_radii(views: Views, details: Sequence[Detailed]) -> list[Provision]:
    """Returns those of bars that no one member has, as in a typical joint."""
    survey, unowned = views.survey, []
    for text in survey.sheet.texts:
        match = _RADIUS.fullmatch(text.plain)
        callout = _bar_at(views, text) if match else None
        if not (match and callout):
            continue
        spec, figure = callout.specs[0], float(match[1].replace(",", "."))
        radius = figure * (spec.diameter if match[2] else survey.unit)
        circled = any(c.radius < 3 * text.height for c in survey.sheet.circles_in(Box.at(text.centre)))
        if radius > _LARGEST * spec.diameter or circled:  # R1 in a circle is a revision
            continue
        survey.claimed.add(text)
        region = Region(
            survey.sheet, text.box, Box.of([text.box, callout.box]).grown(_VIEW * text.height / 2)
        )
        owners = _owners(details, callout, spec)
        if len(owners) == 1:
            _set_mandrel(*owners[0], 2 * radius, Place("bend", ids=callout.handles, region=region))
        else:
            scope = Scope(
                diameters=(spec.diameter, spec.diameter), bars="stirrup" if spec.spacings else "main"
            )
            unowned.append(
                Provision(
                    "bend", f"{callout.written}: {text.text}", region, scope, 0.0, 2 * radius, general=False
                )
            )
    return unowned


def _bar_at(views: Views, text: Text) -> Callout | None:
    """The callout of the bent line that the radius points at."""
    survey = views.survey
    tips = pointed_at(survey, text)
    spots, reach = (
        (tips, _TOUCH * text.height) if tips else ([text.centre], _BESIDE * text.height + text.width / 2)
    )
    near = [(line.distance(spot), line) for spot in spots for line in survey.lines(Box.at(spot, reach))]
    for _, line in sorted(near, key=lambda pair: pair[0]):
        path = views.linework.path(line)
        if len(path.points) < 3:
            continue
        for callout in survey.callouts:
            sized = callout.landed and len(callout.specs) == 1 and callout.specs[0].diameter
            if sized and any(
                path.box.holds(tip, reach) and _is_on(views, tip, path.parts) for tip in callout.tips
            ):
                return callout
    return None


def _is_on(views: Views, tip: XY, parts: list[Segment]) -> bool:
    """And on no other line that is nearer."""
    reach = _TOUCH * views.survey.sheet.height / 2
    own = min(part.distance(tip) for part in parts)
    others = [s.distance(tip) for s in views.survey.lines(Box.at(tip, reach)) if s.length > 4 * reach]
    return own < reach and own <= min(others, default=own) + views.linework.slack


def _owners(details: Sequence[Detailed], callout: Callout, spec: Spec) -> list[tuple[Member, BarRun]]:
    """The member whose own callout it is; or else those that have bars of its mark and size."""
    runs = [(member, run) for detailed in details for member in detailed.members for run in member.bars]
    alike = [(member, run) for member, run in runs if known(run.diameter) == spec.diameter]
    own = [pair for pair in alike if callout.read and set(callout.handles) <= set(pair[1].place.ids)]
    marked = [pair for pair in alike if spec.mark and known(pair[1].mark) == spec.mark.upper()]
    return list({member.id: (member, run) for member, run in own or marked}.values())


def _set_mandrel(member: Member, run: BarRun, mandrel: float, place: Place) -> None:
    alike = [other for other in member.bars if (other.role, other.diameter) == (run.role, run.diameter)]
    if len({known(other.mark) for other in alike}) == 1:
        member.bends = [
            b for b in member.bends if known(b.mandrel) or (b.role, b.diameter) != (run.role, run.diameter)
        ]
    bend = Bend(
        role=run.role, mark=run.mark, diameter=run.diameter, count=run.count, mandrel=written(mandrel)
    )
    bend.place, bend.steel, bend.ribbed = replace(place, beside=run.place.region), run.steel, run.ribbed
    member.bends.append(bend)
