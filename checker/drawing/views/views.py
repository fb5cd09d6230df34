"""The views of a sheet, by what they show."""

from dataclasses import dataclass, field

from checker.cad.sheet import Circle, Index
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.linework import Linework
from checker.drawing.shapes.sections import Section
from checker.drawing.tables.entries import Listing
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.drawing.views.figures import Figure
from checker.model.sheets import Box


@dataclass(eq=False)
class View:
    """Figures under one title, with no elevation of a member understood among them."""

    kind: str  # as a Title's; empty if it is not known
    titles: list[Title]
    figures: list[Figure]

    @property
    def box(self) -> Box:
        return Box.of([*(figure.box for figure in self.figures), *(title.box for title in self.titles)])

    @property
    def callouts(self) -> list[Callout]:
        return [callout for figure in self.figures for callout in figure.callouts]


@dataclass(eq=False)
class Views:
    """Those of one sheet. Each kind goes to its own reader, and to no other."""

    survey: Survey
    linework: Linework
    titles: list[Title]
    dots: Index[Circle]
    sections: list[Section]
    bands: list[Band]  # the elevations of members
    listings: list[Listing] = field(default_factory=list)  # members that are stated, with no elevation
    set_aside: list[View] = field(default_factory=list)  # plans, foundations, typical details and the like
    figures: list[Figure] = field(default_factory=list)  # those that are in neither a schedule nor set aside

    @property
    def bands_in_order(self) -> list[Band]:
        """Level ones first, in rows from the top. The beams of a frame go upwards, as they are numbered."""
        rows = 8 * self.survey.sheet.height

        def place(band: Band) -> tuple[float, ...]:
            box = band.frame if band.frame and band.name_in_frame and band.axis == 0 else band.box
            return band.axis, -round(box.y1 / rows), box.x0, band.box.y0

        return sorted(self.bands, key=place)

    @property
    def callouts_aside(self) -> dict[Callout, View]:
        """Those of the views that are set aside, each with its view."""
        return {callout: view for view in self.set_aside for callout in view.callouts}

    @property
    def loose_callouts(self) -> list[Callout]:
        """Those that no member has, and that are in no note and in no view set aside."""
        aside = self.callouts_aside
        return [c for c in self.survey.callouts if not (c.read or c.bare or c.prose or c in aside)]
