"""NAME.marked.dxf: each drawing, with a cloud and a numbered note at each failure."""

import math
import textwrap

from checker.model.sheets import XY, Box, Paper
from checker.outputs.exports.comments import Comment, clean
from checker.outputs.exports.dxf_copy import Copy
from checker.outputs.exports.dxf_room import Room
from checker.outputs.exports.marking import (
    cloud_points,
    comments_by_place,
    corners,
    marked_name,
    original,
    standing_of,
)
from checker.outputs.language import Language
from checker.result import Result

_COLOURS = {"error": 1, "warning": 30, "accepted": 3}  # red, orange and green
_COLUMNS = 36  # letters in a line: even if each is written \U+1EA1, it fits the 255 bytes of R12
_LETTER, _LEADING = 0.76, 1.6  # the width of a letter of Arial, and the pitch of lines, in text heights


def files(result: Result, language: Language) -> dict[str, bytes]:
    by_paper = comments_by_place(result, language)
    marked: dict[str, bytes] = {}
    for reading in (reading for reading in result.readings if reading.pages and not reading.plotted):
        copy = Copy(original(reading))
        for page in reading.pages:
            _mark(copy, page.paper, by_paper[page.paper])
        marked[marked_name(reading.name, "dxf", marked)] = copy.finished()
    return marked


def _mark(copy: Copy, paper: Paper, places: dict[Box, list[Comment]]) -> None:
    letter, space = paper.height, paper.name
    # A sheet that lay on its side was turned to be read, and the marks are turned back.
    angle = -getattr(paper, "turn", 0.0) % 360
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))

    def back(point: XY) -> XY:
        return point[0] * cos - point[1] * sin, point[0] * sin + point[1] * cos

    room = Room(paper, [box.grown(1.5 * letter) for box in places])
    for box, comments in places.items():
        cloud, colour = box.grown(letter), _COLOURS[standing_of(comments)]
        lines = [(line, _COLOURS[standing_of([comment])]) for comment in comments for line in _note(comment)]
        width = (max(len(line) for line, _ in lines) * _LETTER + 1) * letter
        note, leader = room.take(cloud, width, (len(lines) * _LEADING + 0.6) * letter)
        copy.polyline(space, [back(point) for point in cloud_points(cloud, 2 * letter)], colour, bulge=0.5)
        copy.polyline(space, [back(point) for point in corners(note)], colour)
        if leader[0] != leader[1]:
            copy.polyline(space, [back(point) for point in leader], colour)
        for row, (line, own) in enumerate(lines, 1):
            at = note.x0 + 0.5 * letter, note.y1 - row * _LEADING * letter
            copy.text(space, line, back(at), letter, angle, own)


def _note(comment: Comment) -> list[str]:
    finding, language = comment.finding, comment.language
    state = "export.accepted_short" if finding.accepted else "outcome.warning"
    plain = standing_of([comment]) == "error"
    title = comment.title if plain else f"{comment.title} ({language(state)})"
    texts = [title, language.place(finding), comment.figures]
    return [line for text in texts for line in textwrap.wrap(clean(text), _COLUMNS, max_lines=6)]
