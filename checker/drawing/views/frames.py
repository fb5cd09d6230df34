"""The beams and columns of a frame's elevation: where they meet, and what they are called."""

from checker.drawing.shapes.bands import Band
from checker.drawing.texts.titles import Title
from checker.drawing.views.figures import Figure
from checker.drawing.views.views import Views

_WIDEST_JOINT = 3.0  # times the depth of the member that it parts


def is_frame(figure: Figure, titled: bool) -> bool:
    """With no title that says so, it needs two columns that are detailed, and a beam."""
    whole = [band.axis for band in figure.bands if band.looks_whole]
    return len(figure.bands) > 1 and (titled or (whole.count(1) > 1 and 0 in whole))


def set_out_frame(views: Views, figure: Figure, title: Title | None) -> None:
    """Its beams are numbered upwards, and its columns from the left."""
    prefix = f"{title.name}-" if title and title.name else ""
    lines = [in_lines([band for band in figure.bands if band.axis == axis]) for axis in (0, 1)]
    views.bands = [band for band in views.bands if band not in figure.bands] + lines[0] + lines[1]
    figure.bands = lines[0] + lines[1]
    for axis, letter in enumerate("DC"):
        for number, band in enumerate(lines[axis], 1):
            band.name_in_frame = f"{prefix}{letter}{number}"
            band.frame = figure.box
            band.joints = sorted(joint for other in lines[1 - axis] if (joint := _joint(band, other)))
    for band in figure.bands:
        band.low = min([band.low, *(low for low, _ in band.joints)])
        band.high = max([band.high, *(high for _, high in band.joints)])
    if title:
        title.used = True


def in_lines(bands: list[Band]) -> list[Band]:
    """A member whose lines stop at each joint is still one."""
    lines: list[Band] = []
    for band in sorted(bands, key=lambda band: band.low):
        before = next((line for line in lines if _runs_into(line, band)), None)
        if before:
            before.high = max(before.high, band.high)
            before.panels += [panel for panel in band.panels if panel.low >= before.panels[-1].high]
            before.callouts += band.callouts
            before.dimensions += band.dimensions
        else:
            lines.append(band)
    return sorted(lines, key=lambda band: band.extent.y0)


def _runs_into(first: Band, second: Band) -> bool:
    last, following = first.panels[-1], second.panels[0]
    in_line = last.box.overlap(following.box, 1) > 0.5 * min(last.depth, following.depth)
    return in_line and second.low - first.high < _WIDEST_JOINT * max(last.depth, following.depth)


def _joint(band: Band, other: Band) -> tuple[float, float] | None:
    """The stretch of `band` that `other` takes up, by the deeper of its parts that meet there."""
    level = band.extent.centre[1]
    reach = band.main.depth + other.main.depth
    meeting = [p for p in other.panels if p.low - reach < level < p.high + reach]
    if not meeting and other.low - reach < level < other.high + reach:
        meeting = [other.panel(level)]
    if band.axis == 0:
        meeting = meeting[:1]  # a beam bears on the column under it
    if not meeting:
        return None
    low, high = min(panel.bottom for panel in meeting), max(panel.top for panel in meeting)
    return (low, high) if band.low - reach < high and low < band.high + reach else None
