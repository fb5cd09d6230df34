"""reading.html: each sheet, with what was understood drawn over it."""

from dataclasses import replace

from markupsafe import Markup

from checker.model.members import Member
from checker.model.sheets import Box, Overlay, Page
from checker.outputs import sheet_svg
from checker.outputs.language import Language
from checker.outputs.particulars import particulars
from checker.outputs.report import environment
from checker.result import Result

_MOST_MEMBERS = 400  # drawn one by one; the whole sheet shows the rest


def _translated(overlay: Overlay, language: Language) -> Overlay:
    if overlay.what == "view":
        return replace(overlay, label=language.term("drawn_view", overlay.label))
    return replace(overlay, label=language.why(overlay.label)) if overlay.what == "unread" else overlay


def render_reading(result: Result, language: Language) -> str:
    overlays = {
        page.paper: [_translated(overlay, language) for overlay in page.overlays]
        for reading in result.readings
        for page in reading.pages
    }

    def whole(page: Page) -> Markup:
        # Stray entities far from the details would shrink them to nothing.
        found = [overlay.box for overlay in page.overlays]
        window = Box.of(found).grown(30 * page.paper.height) if found else page.box
        window = (
            page.box if page.box.width < 3 * window.width and page.box.height < 3 * window.height else window
        )
        return sheet_svg.overlaid(page.paper, window, overlays[page.paper], (1400, 1400), page.paper.name)

    def views(member: Member) -> list[Markup]:
        main = [member.region] if member.region else []
        apart = [
            one for one in member.section_views if not any(other.view.holds(one.box.centre) for other in main)
        ]
        return [
            sheet_svg.overlaid(
                region.paper, region.view, overlays[region.paper], size, language.member(member)
            )
            for regions, size in ((main, (1100, 480)), (apart, (300, 300)))
            for region in regions
        ]

    template = environment(result, language).get_template("reading.html.j2")
    return template.render(
        result=result, whole=whole, views=views, particulars=particulars, most=_MOST_MEMBERS
    )
