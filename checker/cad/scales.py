"""Parts a model space whose sheet frames are drawn to different scales.

Every distance on a sheet is judged in text heights, so each part must have one usual height.
"""

from dataclasses import replace
from statistics import median

from checker.cad.sheet import Index, Sheet, Text, axis_of
from checker.model.sheets import Box

_OTHER_SCALE = 1.5  # times the text height
_NARROWEST = 60.0  # text heights: a narrower rectangle is no sheet's frame
_FEWEST_TEXTS = 15


def split_by_scale(model: Sheet) -> list[Sheet]:
    """The first part also has all that lies in no frame."""
    texts = Index(model.texts, lambda text: text.box)
    heights = {frame: height for frame in _frames(model) if (height := _usual_height(texts(frame), frame))}
    outer = Index(heights, lambda frame: frame)
    frames = [f for f in heights if not any(_encloses(other, f) for other in outer(f))]
    odd = [f for f in frames if max(heights[f] / model.height, model.height / heights[f]) > _OTHER_SCALE]
    if not odd or len(frames) < 2:
        return [model]
    index = Index(odd, lambda frame: frame)

    def frame_of(box: Box) -> Box | None:
        return next((frame for frame in index(box) if frame.holds(box.centre)), None)

    empty = {frame: Sheet(model.file, model.name) for frame in odd}
    parts: dict[Box | None, Sheet] = {None: replace(model, strokes=[], circles=[], texts=[], dimensions=[])}
    parts |= empty.items()
    for name in ("strokes", "circles", "texts", "dimensions"):
        for item in getattr(model, name):
            getattr(parts[frame_of(item.box)], name).append(item)
    for frame, part in empty.items():
        part.broken = [one for one in model.broken if one.anywhere or any(map(frame.holds, one.spots))]
    for part in parts.values():
        part.finish()
    return list(parts.values())


def _frames(model: Sheet) -> set[Box]:
    smallest = min((text.height for text in model.texts), default=0.0)
    closed = (
        stroke
        for stroke in model.strokes
        if len(stroke.points) == 5 and stroke.points[0] == stroke.points[-1]
    )
    return {
        s.box for s in closed if s.box.width > _NARROWEST * smallest and axis_of(*s.points[:2]) is not None
    }


def _usual_height(texts: list[Text], frame: Box) -> float | None:
    usual = median(text.height for text in texts) if len(texts) >= _FEWEST_TEXTS else None
    return usual if usual and frame.width > _NARROWEST * usual else None


def _encloses(outer: Box, inner: Box) -> bool:
    return outer != inner and outer.holds(inner[:2]) and outer.holds(inner[2:])
