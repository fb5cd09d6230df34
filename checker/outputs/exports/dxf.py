"""NAME.marked.dxf: each drawing, with a cloud and a numbered note at each failure."""

import math
import re
import textwrap
from collections import defaultdict
from itertools import pairwise

from checker.errors import InputError
from checker.model.sheets import XY, Box, Paper
from checker.outputs.exports.comments import Comment, clean, failures
from checker.outputs.exports.dxf_copy import Copy
from checker.outputs.exports.dxf_room import Room
from checker.outputs.language import Language
from checker.result import Result

_IN_TWO_PLACES = ("coordination", "hanger")  # topics whose findings may rest on a plan as well
_RED, _ORANGE, _GREEN = 1, 30, 3
_COLUMNS = 36  # letters in a line: even if each is written \U+1EA1, it fits the 255 bytes of R12
_LETTER, _LEADING = 0.76, 1.6  # the width of a letter of Arial, and the pitch of lines, in text heights
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def files(result: Result, language: Language) -> dict[str, bytes]:
    # A member's fault may be on another file's sheet: in its section, or in its schedule.
    by_paper: dict[Paper, dict[Box, list[Comment]]] = defaultdict(lambda: defaultdict(list))
    for comment in failures(result, language):
        finding = comment.finding
        compared = finding.place.beside if finding.topic in _IN_TWO_PLACES else None
        for region in filter(None, (finding.region, compared)):
            by_paper[region.paper][region.box].append(comment)
    marked: dict[str, bytes] = {}
    for reading in (reading for reading in result.readings if reading.pages and not reading.plotted):
        if reading.source is None:
            raise InputError(f"{reading.name}: the drawing is not at hand, so it cannot be marked")
        copy = Copy(reading.source())
        for page in reading.pages:
            _mark(copy, page.paper, by_paper[page.paper])
        marked[_file_name(reading.name, {name.casefold() for name in marked})] = copy.finished()
    return marked


def _file_name(name: str, taken: set[str]) -> str:
    """Flat, and allowed on Windows, where capitals make no difference."""
    stem = re.sub(r"\.(dxf|dwg)$", "", clean(name), flags=re.IGNORECASE)
    stem = re.sub(r'[\\/:*?"<>|]+', "_", stem).encode()[-180:].decode(errors="ignore").strip(" ._")
    stem = f"_{stem}" if _DEVICE.match(stem) or not stem else stem
    wanted, number = f"{stem}.marked.dxf", 1
    while wanted.casefold() in taken:
        number += 1
        wanted = f"{stem}-{number}.marked.dxf"
    return wanted


def _mark(copy: Copy, paper: Paper, places: dict[Box, list[Comment]]) -> None:
    letter, space = paper.height, paper.name
    # A sheet that lay on its side was turned to be read, and the marks are turned back.
    angle = -getattr(paper, "turn", 0.0) % 360
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))

    def back(point: XY) -> XY:
        return point[0] * cos - point[1] * sin, point[0] * sin + point[1] * cos

    room = Room(paper, [box.grown(1.5 * letter) for box in places])
    for box, comments in places.items():
        cloud, colour = box.grown(letter), _colour(comments)
        lines = [(line, _colour([comment])) for comment in comments for line in _note(comment)]
        width = (max(len(line) for line, _ in lines) * _LETTER + 1) * letter
        note, leader = room.take(cloud, width, (len(lines) * _LEADING + 0.6) * letter)
        copy.polyline(space, [back(point) for point in _arcs(cloud, 2 * letter)], colour, bulge=0.5)
        copy.polyline(space, [back(point) for point in _corners(note)], colour)
        if leader[0] != leader[1]:
            copy.polyline(space, [back(point) for point in leader], colour)
        for row, (line, own) in enumerate(lines, 1):
            at = note.x0 + 0.5 * letter, note.y1 - row * _LEADING * letter
            copy.text(space, line, back(at), letter, angle, own)


def _note(comment: Comment) -> list[str]:
    finding, language = comment.finding, comment.language
    state = "export.accepted_short" if finding.accepted else "outcome.warning"
    plain = _colour([comment]) == _RED
    title = comment.title if plain else f"{comment.title} ({language(state)})"
    texts = [title, language.place(finding), comment.figures]
    return [line for text in texts for line in textwrap.wrap(clean(text), _COLUMNS, max_lines=6)]


def _colour(comments: list[Comment]) -> int:
    standing = {comment.finding.severity for comment in comments if not comment.finding.accepted}
    return _RED if "error" in standing else _ORANGE if standing else _GREEN


def _corners(box: Box) -> list[XY]:
    return [(box.x0, box.y0), (box.x1, box.y0), (box.x1, box.y1), (box.x0, box.y1), (box.x0, box.y0)]


def _arcs(box: Box, chord: float) -> list[XY]:
    """Anticlockwise, so that a positive bulge is outwards."""
    points = []
    for a, b in pairwise(_corners(box)):
        count = min(max(1, round(math.dist(a, b) / chord)), 100)
        points += [(a[0] + (b[0] - a[0]) * i / count, a[1] + (b[1] - a[1]) * i / count) for i in range(count)]
    return points
