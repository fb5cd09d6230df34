"""Makes a pile from its cross-sections and what is called out along it, as a column with no lengths is."""

from checker.cad.sheet import Index
from checker.drawing.members.detailed import Detailed
from checker.drawing.members.stated import read_listing
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.sections import Section
from checker.drawing.tables.entries import Entry, Listing
from checker.drawing.views.plates import PlateDetail
from checker.drawing.views.views import Views
from checker.model.values import unknown


def read_pile(detail: PlateDetail, views: Views, notes: Notes) -> Detailed | None:
    """None unless a section shows its bars. The meshes in its head are left unread."""
    aside = [section for view in views.set_aside for figure in view.figures for section in figure.sections]
    drawn: Index[Section] = Index((*views.sections, *aside), lambda section: section.box)
    sections = [s for picture in detail.pictures for s in drawn(picture.core) if s.dots and not s.owned]
    if not sections:
        return None
    words = views.survey.words
    shown = {callout for section in sections for callout in section.callouts}
    callouts = [
        c for c in detail.callouts if not (c.bare or c in shown or words.says("mesh", c.texts[0].plain))
    ]
    title = max(detail.titles, key=lambda title: (title.marked, bool(title.subject)))
    entry = Entry(detail.box, callouts, list(dict.fromkeys(sections)))
    listing = Listing(detail.survey, title, "column", [entry], lines_left=True)
    detailed = read_listing(listing, notes.about(title.name, "pile"))
    (member,) = detailed.members
    member.kind, member.foundation, member.id = "pile", True, member.id.replace("column", "pile", 1)
    member.precast = False if words.says("bored", detail.words) else unknown("precast")
    member.unmeasured.pop("anchorages", None)
    for one in detail.titles:
        one.used = True
    return detailed
