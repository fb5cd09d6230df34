"""Reads schedules of slabs and of footings, whether their marks head the rows or the columns."""

import re
from dataclasses import replace
from itertools import groupby

from checker.cad.sheet import Index
from checker.drawing.tables.entries import Field, PlateRow
from checker.drawing.tables.parts import joined, part_of
from checker.drawing.tables.ruling import Ruling
from checker.drawing.tables.strips import Strip, find_strips, headings_of
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box

_TALLEST_CELL = 14.0  # text heights
_CAPTION = 10.0  # text heights from a table's headings to its title


def find_plate_rows(ruling: Ruling, titles: list[Title]) -> list[PlateRow]:
    """Among the tables that list no beam or column."""
    survey = ruling.survey
    callouts = Index((c for c in survey.callouts if not (c.read or c.bare)), lambda c: c.texts[0].box)
    rows = []
    marks = [title for title in titles if title.marked]
    for strip in find_strips(ruling, marks, ("slab", "foundation", "beam", "column")):
        boxes = ruling.divide(strip.box, strip.axis)
        fields = [Field(ruling.cell(box), headings_of(ruling, strip, box)) for box in boxes]
        for one in fields:
            one.callouts = [c for c in callouts(one.cell.box) if one.cell.box.holds(c.texts[0].centre)]
        table = Box.of([strip.box, *(cell.box for one in fields for cell in one.headings)])
        caption = _caption(survey, titles, table, fields)
        subject = _subject(survey, strip, caption)
        if not subject or not _is_a_row(survey, fields):
            continue
        _join_figures(survey, [one for one in fields if strip.title.texts[0] not in one.cell.texts])
        if any(
            c.spaced or (subject == "foundation" and c.specs[0].count) for f in fields for c in f.callouts
        ):
            rows.append(PlateRow(survey, strip.title, subject, caption, fields, table))
            for title in strip.titles:
                title.used = True
    return rows


def _is_a_row(survey: Survey, fields: list[Field]) -> bool:
    """And not the panels of a plan, whose beams are like the rules of a table."""
    low = all(one.cell.box.height < _TALLEST_CELL * survey.sheet.height for one in fields if one.callouts)
    drawn = any(c.texts[0].axis != 0 or (c.landed and len(c.leader) > 1) for f in fields for c in f.callouts)
    return low and not drawn and any(one.headings for one in fields)


def _caption(survey: Survey, titles: list[Title], table: Box, fields: list[Field]) -> str:
    """The words that may say what the table lists."""
    reach = _CAPTION * survey.sheet.height
    near = [t for t in titles if t.subject and t.box.gap(table) < reach and t.box.overlap(table, 0) > 0]
    nearest = sorted(near, key=lambda title: title.box.gap(table))[:1]
    return "; ".join(
        [*(title.plain for title in nearest), *(cell.plain for f in fields[:2] for cell in f.headings)]
    )


def _subject(survey: Survey, strip: Strip, caption: str) -> str:
    words = survey.words
    for part in caption.split("; "):
        said = [
            kind
            for kind in ("beam", "foundation", "slab", "stair", "column", "wall")
            if words.says(kind, part)
        ]
        if said:
            return said[0] if said[0] in ("foundation", "slab") else ""
    return strip.usual_kind if strip.usual_kind in ("foundation", "slab") else ""


def _join_figures(survey: Survey, fields: list[Field]) -> None:
    """A diameter and a spacing may each have a cell, under a heading that they share."""
    for _, run in groupby(fields, key=lambda one: [cell.box for cell in one.headings[1:]]):
        group = [one for one in run if one.headings and not any(c.spaced for c in one.callouts)]
        parts = [(*part, one.cell) for one in group if (part := _part(survey, one))]
        for callout in joined(survey, parts):
            home = next(one for one in group if one.cell.box == callout.cell)
            survey.callouts[:] = [c for c in survey.callouts if c.texts[0] not in callout.texts] + [callout]
            for one in (one for one in group if set(one.cell.texts) & set(callout.texts)):
                one.callouts, one.cell = [], replace(one.cell, texts=())
            home.callouts = [callout]


def _part(survey: Survey, one: Field) -> tuple[str, str] | None:
    part = part_of(survey, one.cell.plain, one.headings[0].plain)
    is_size = re.search(r"\bx\b|\dx", one.cell.plain) is not None
    return part if part and part[0] in ("diameter", "spacing", "count") and not is_size else None
