"""Sets the summary of a bar schedule against the sums of its rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

from checker.drawing.members.confirmation import CONTRADICTION
from checker.drawing.members.detailed import Detailed, written
from checker.drawing.members.schedule.bars import figure_in, figures_of
from checker.drawing.tables.bars import Table, diameter_in
from checker.drawing.tables.summaries import Summary, Total
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.statements import SummaryRow
from checker.model.values import bounds, unknown

_CLOSE = 0.01  # of a sum: a total within this shows that the right rows were added


def read_summary(summary: Summary, tables: Sequence[Table]) -> Detailed | None:
    """It is for the nearest schedule, for its sheet's, or for the job's: whichever it agrees with best."""
    own = sorted((t for t in tables if t.survey is summary.survey), key=lambda t: t.box.gap(summary.box))
    scopes = [own[:count] for count in range(1, len(own) + 1)] + [list(tables)] * bool(tables)
    if not scopes:
        return None
    readings = [[_row(summary, total, scope) for total in summary.totals] for scope in scopes]
    rows = max(readings, key=lambda found: sum(map(_agrees, found)))
    # If most of it disagrees, it is of other rows than these.
    if 2 * sum(map(_agrees, rows)) < len(rows):
        doubt = unknown(CONTRADICTION)
        rows = [row if _agrees(row) else replace(row, rows_length=doubt, rows_mass=doubt) for row in rows]
    detailed = Detailed(summary.survey, "")
    member = detailed.add(
        "other", Region(summary.survey.sheet, summary.box, summary.box.grown(4 * summary.survey.sheet.height))
    )
    member.id, member.stands_for, member.summary = "summary", "summary", rows
    return detailed


def _agrees(row: SummaryRow) -> bool:
    pair = (row.length, row.rows_length) if row.has_length else (row.mass, row.rows_mass)
    return math.isclose(bounds(pair[0])[0], bounds(pair[1])[0], rel_tol=_CLOSE, abs_tol=0.5)


def _row(summary: Summary, total: Total, tables: Sequence[Table]) -> SummaryRow:
    rows = [
        (table, row, figures)
        for table in tables
        for row, figures in figures_of(table).items()
        if diameter_in(table.survey, row.cells["diameter"]) == total.diameter
    ]
    table = rows[0][0] if rows else tables[0]
    boxes = [row.box for other, row, _ in rows if other is table] or [table.box]
    region = Region(summary.survey.sheet, total.box, summary.box.grown(4 * summary.survey.sheet.height))
    place = Place(
        "summary",
        detail=f"{total.diameter:g}",
        region=region,
        beside=Region(table.survey.sheet, Box.of(boxes), table.box),
    )
    found = SummaryRow(place=place, diameter=total.diameter, has_length=False, has_mass=False)
    for name, column in (("length", "total_length"), ("mass", "mass")):
        text, unit = total.figures.get(name, (None, 1.0))
        figure = figure_in(text.plain, whole=False) if text else None
        if figure and all(column in figures for _, _, figures in rows):
            steps = figure[1] * unit + sum(figures[column][1] for _, _, figures in rows) / 2
            setattr(found, f"has_{name}", True)
            setattr(found, name, written(figure[0] * unit))
            setattr(found, f"rows_{name}", sum(figures[column][0] for _, _, figures in rows))
            setattr(found, f"{name}_margin", steps)
    return found
