"""The column on a footing, where the footing's detail gives it a cross-section of its own."""

from checker.drawing.shapes.sections import Section
from checker.drawing.tables.entries import Entry, Listing
from checker.drawing.texts.titles import Title
from checker.drawing.views.plates import PlateDetail
from checker.drawing.views.profiles import find_profile
from checker.drawing.views.views import Views


def stub_of(detail: PlateDetail, views: Views) -> Listing | None:
    """It takes the footing's mark. Its section stands in line with the stub, unlike a pile's."""
    profiles = (find_profile(picture, views.dots) for picture in detail.pictures)
    stubs = [profile.stub for profile in profiles if profile and profile.stub]
    aside = [section for view in views.set_aside for figure in view.figures for section in figure.sections]
    for section in (*aside, *views.sections):
        if _is_detailed(section, detail) and any(low < section.box.centre[0] < high for low, high in stubs):
            section.owned = True
            for callout in section.callouts:
                callout.of_stub = False
            title = Title([section.callouts[0].texts[0]], detail.name)
            return Listing(views.survey, title, "column", [Entry(section.view, sections=[section])])
    return None


def _is_detailed(section: Section, detail: PlateDetail) -> bool:
    """Its bars and its ties are called out, and no mat is."""
    own = [callout for callout in section.callouts if callout.of_stub and callout in detail.callouts]
    return (
        bool(section.dots) and len(own) == len(section.callouts) and {c.spaced for c in own} == {True, False}
    )
