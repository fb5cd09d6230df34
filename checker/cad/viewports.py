"""What the viewports of a drawing's layouts show of its model space."""

from collections.abc import Iterator
from typing import Any

from checker.cad.sheet import Index, Sheet, Text
from checker.model.sheets import Box

_SWITCHED_OFF = 0x20000  # among a viewport's flags
_LEAST_SHOWN = 0.5  # of the model's texts. A layout that shows fewer is not the whole sheet.
_MOST_CUT = 0.01  # of the model's lines. A viewport that cuts more was never set up for plotting.
_SAME_VIEW = 6.0  # text heights between the texts of one view
_MARGIN = 2.0  # text heights: a text's width is only estimated


def viewports_of(layout: Any) -> Iterator[Any]:
    """Those that look into model space. The first of a layout is the paper itself."""
    for number, port in enumerate(layout.query("VIEWPORT")):
        dxf = port.dxf
        is_paper = dxf.id == 1 or (number == 0 and dxf.view_center_point.isclose(dxf.center))
        # A layout that was not opened before saving has no ids, and no status either.
        is_off = dxf.flags & _SWITCHED_OFF or (dxf.status == 0 and dxf.id > 1)
        if not (is_paper or is_off) and dxf.view_height > 0 and dxf.height > 0:
            yield port


def set_leftovers_aside(model: Sheet, windows: list[Box]) -> None:
    """Drafters park old details beside the plotted area. Their texts must not reach any member."""
    if not windows or not model.texts:
        return
    showing = Index(windows, lambda window: window.grown(_MARGIN * model.height))
    outside = [text for text in model.texts if not showing(text.box)]
    cut = sum(
        len({bool(showing(Box.at(end))) for end in (stroke.points[0], stroke.points[-1])}) > 1
        for stroke in (model.strokes if outside else ())
    )
    if len(outside) > (1 - _LEAST_SHOWN) * len(model.texts) or cut > _MOST_CUT * len(model.strokes):
        return
    apart = _apart(model, outside)
    model.leftovers = [text for text in outside if text in apart]
    model.texts = [text for text in model.texts if text not in apart]
    lettered = {text.dimension for text in apart}
    model.dimensions = [dimension for dimension in model.dimensions if dimension not in lettered]


def _apart(model: Sheet, outside: list[Text]) -> set[Text]:
    """A viewport may clip a view's title or its last callouts, and those are no leftovers."""
    index, apart = Index(outside, lambda text: text.box), set(outside)
    joined = [text for text in model.texts if text not in apart]
    for text in joined:  # which grows as it is gone through
        near = [other for other in index(text.box.grown(_SAME_VIEW * text.height)) if other in apart]
        apart.difference_update(near)
        joined += near
    return apart
