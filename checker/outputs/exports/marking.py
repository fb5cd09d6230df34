"""What the marked copies of drawings share: where the comments go, their clouds, and the files' names."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from checker.errors import InputError
from checker.model.members import Reading
from checker.model.sheets import XY, Box, Paper
from checker.outputs.exports.comments import Comment, clean, failures
from checker.outputs.language import Language
from checker.result import Result

_IN_TWO_PLACES = ("coordination", "hanger")  # topics whose findings may rest on a plan as well
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def comments_by_place(result: Result, language: Language) -> dict[Paper, dict[Box, list[Comment]]]:
    """A member's fault may be on another file's sheet: in its section, or in its schedule."""
    by_paper: dict[Paper, dict[Box, list[Comment]]] = defaultdict(lambda: defaultdict(list))
    for comment in failures(result, language):
        finding = comment.finding
        compared = finding.place.beside if finding.topic in _IN_TWO_PLACES else None
        for region in filter(None, (finding.region, compared)):
            by_paper[region.paper][region.box].append(comment)
    return by_paper


def original(reading: Reading) -> bytes:
    if reading.source is None:
        raise InputError(f"{reading.name}: the drawing is not at hand, so it cannot be marked")
    return reading.source()


def marked_name(name: str, extension: str, others: Iterable[str]) -> str:
    """Flat, and allowed on Windows, where capitals make no difference."""
    taken = {other.casefold() for other in others}
    stem = re.sub(r"\.(dxf|dwg|pdf)$", "", clean(name), flags=re.IGNORECASE)
    stem = re.sub(r'[\\/:*?"<>|]+', "_", stem).encode()[-180:].decode(errors="ignore").strip(" ._")
    stem = f"_{stem}" if _DEVICE.match(stem) or not stem else stem
    wanted, number = f"{stem}.marked.{extension}", 1
    while wanted.casefold() in taken:
        number += 1
        wanted = f"{stem}-{number}.marked.{extension}"
    return wanted


def standing_of(comments: list[Comment]) -> str:
    """ "error", "warning" or "accepted": the worst of them."""
    standing = {comment.finding.severity for comment in comments if not comment.finding.accepted}
    return "error" if "error" in standing else "warning" if standing else "accepted"


def corners(box: Box) -> list[XY]:
    return [(box.x0, box.y0), (box.x1, box.y0), (box.x1, box.y1), (box.x0, box.y1), (box.x0, box.y0)]


def cloud_points(box: Box, chord: float) -> list[XY]:
    """Where its arcs meet. Anticlockwise, so that they bulge to the right."""
    points = []
    for a, b in pairwise(corners(box)):
        count = min(max(1, round(math.dist(a, b) / chord)), 100)
        points += [(a[0] + (b[0] - a[0]) * i / count, a[1] + (b[1] - a[1]) * i / count) for i in range(count)]
    return points
