"""What is written on a detail, and not among the notes: a footing's own cover, and typical laps."""

from checker.drawing.notes.lengths import length_in_sketch, topics_in
from checker.drawing.notes.notes import Notes
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title
from checker.model.provisions import Provision
from checker.model.sheets import Box

# In text heights.
_BESIDE = 6.0  # from a picture to a cover that is written for it
_SKETCH = (6.0, 40.0)  # from a title to the dimensions of its sketch: sideways, and up or down
_LABEL = (14.0, 3.5)  # likewise, from a dimension to words that say which bars it is for

_LONGEST_LABEL = 45  # letters


def take_own_covers(notes: Notes, picture: Box, height: float) -> list[Provision]:
    """Takes them out of the general notes."""
    own = [
        provision
        for provision in notes.provisions
        if provision.topic == "cover" and len(provision.text) < _LONGEST_LABEL
        if provision.region.box.gap(picture) < _BESIDE * height and not provision.scope.marks
    ]
    notes.provisions = [provision for provision in notes.provisions if provision not in own]
    return own


def read_sketches(survey: Survey, titles: list[Title], notes: Notes) -> None:
    """Under a title such as "NỐI CHỒNG CỐT THÉP", a dimension of "40d" is the lap."""
    sheet, height = survey.sheet, survey.sheet.height
    firm = [title for title in titles if title.large]
    for title in (title for title in firm if not title.marked and topics_in(survey, title.plain)):
        for text in sheet.texts_in(title.box.grown(_SKETCH[0] * height, _SKETCH[1] * height)):
            nearest = min(firm, key=lambda other: other.box.gap(text.box))
            if nearest is title and text.dimension:
                near = sheet.texts_in(text.box.grown(_LABEL[0] * height, _LABEL[1] * height))
                labels = [
                    t for t in near if len(t.text) < _LONGEST_LABEL and t not in title.texts and t is not text
                ]
                notes.provisions += length_in_sketch(survey, title.texts[0], text, labels)
