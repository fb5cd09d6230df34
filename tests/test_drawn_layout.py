"""The layout of bars as it is read from generated sheets. The figures are worked out by hand."""

import math
from dataclasses import replace

import pytest
from drafting import Bar, Column, Sheet, Zone
from make_drawing import NOTES
from pens import Style
from sheets import drawn, simple

from checker import job
from checker.model.sheets import Box
from checker.model.values import Unknown, bounds, known

A18, A20 = (math.pi / 4 * d**2 for d in (18, 20))
TOP = Bar("1", 2, 18, [(50, 150), (50, 457), (5950, 457)], tag=2400)
BOTTOM = Bar("2", 3, 20, [(50, 43), (5950, 43)], tag=3500)


@pytest.fixture
def members(tmp_path):
    def extract(sheet):
        sheet.save(tmp_path / "sheet.dxf")
        return job.extract([tmp_path / "sheet.dxf"]).readings[0].members

    return extract


class Traced(Sheet):
    """Keeps the outline of its last section, for a test to draw on."""

    def box(self, x0, y0, x1, y1, layer):
        super().box(x0, y0, x1, y1, layer)
        if layer == "concrete":
            self.outline = Box(x0, y0, x1, y1)


def one(items, role):
    return next(item for item in items if item.role == role)


def near(*values):
    return pytest.approx(values, abs=0.1)


def test_a_plain_beam(members):
    (beam,) = members(drawn(simple(bars=[TOP, BOTTOM])))
    top, bottom = one(beam.pieces, "top"), one(beam.pieces, "bottom")
    assert (top.start, top.end, top.before, top.after, top.hooks) == (50, 5950, 307, 0, (90, 0))
    assert (top.rise, bottom.rise) == ((500 - 25 - 8 - 9,) * 2, (25 + 8 + 10,) * 2)
    assert known(bottom.steel) == "CB400-V" and bottom.place.region
    face, gap = one(beam.faces, "bottom"), one(beam.gaps, "bottom")
    assert (known(face.at), face.area, face.h0, known(face.spacing)) == near(3000, 3 * A20, 457, 67)
    assert (gap.clear.value, gap.clear.note) == ((220 - 66 - 60) / 2, "even_spacing")
    assert one(beam.gaps, "top").clear == 220 - 66 - 36
    assert [(end.count, end.area / end.span_area) for end in beam.span_ends] == [(3, 1), (3, 1)]
    assert (beam.webs[0].count, beam.webs[0].spacing) == (0, 500 - 43 - 42)
    zone, anchorage = beam.stirrup_zones[0], one(beam.anchorages, "bottom")
    assert (zone.closed, zone.leg_spacing) == (True, 220 - 50 - 8)
    assert (anchorage.height, anchorage.cover, known(anchorage.gap)) == (43, 33, 47)
    assert beam.unmeasured == {"flanges": "flange", "hooks": "mandrel"} and not beam.laps


def test_a_noted_cover_gives_ranges(members):
    (beam,) = members(drawn(simple(cover=None), notes=(*NOTES, "- Lớp bê tông bảo vệ: dầm 25mm.")))
    assert bounds(one(beam.gaps, "bottom").clear) == (47, 55)
    assert bounds(one(beam.pieces, "bottom").rise[0]) == (35, 43)


def test_bars_that_no_section_shows_may_lie_in_two_layers(members):
    extra = Bar("3", 3, 18, [(4300, 420), (5900, 420)], tag=4800)
    (beam,) = members(drawn(simple(bars=[TOP, BOTTOM, extra])))
    gap = next(gap for gap in beam.gaps if gap.count == 5)
    assert bounds(gap.clear) == ((154 - 90) / 4, 154 - 36) and gap.clear.missing == ("layers",)
    assert bounds(next(p for p in beam.pieces if p.start == 4300).rise[0]) == (458 - 18 - 50, 458)


def test_dots_that_are_not_as_many_as_is_written_give_no_gap(members):
    (beam,) = members(drawn(simple(dots={"2": 6})))
    assert bounds(one(beam.gaps, "bottom").clear)[1] > 100


def test_bars_that_stop_short_are_not_carried_into_the_support(members):
    bars = [TOP, replace(BOTTOM, count=2), Bar("3", 3, 20, [(1500, 90), (5800, 90)], tag=4200)]
    (beam,) = members(drawn(simple(bars=bars)))
    assert [(end.count, round(end.span_area / A20)) for end in beam.span_ends] == [(2, 5), (5, 5)]


def lapped(*more, **changes):
    left = Bar("2", 3, 20, [(50, 43), (3300, 43)], tag=1800)
    right = Bar("3", 3, 20, [(2700, 65), (5950, 65)], tag=4300)
    return simple(bars=[TOP, left, right, *more], **changes)


def test_a_lap_counts_once(members):
    (beam,) = members(drawn(lapped()))
    (lap,) = beam.laps
    assert (lap.start, lap.length, lap.count, lap.diameter, known(lap.tension)) == (2700, 600, 3, 20, True)
    assert (lap.As, lap.splices[0].area, beam.span_ends[0].span_area) == near(*[3 * A20] * 3)
    assert "laps" not in beam.unmeasured


@pytest.mark.parametrize(("text", "length"), [("800", 800), ("40d", 800)])
def test_a_written_lap_beats_the_lines(members, text, length):
    sheet = drawn(lapped())
    y = -16 * sheet.letter - 500
    sheet.dimension((2700, y + 43), (3300, y + 43), y - 4.5 * sheet.letter, text=text)
    assert known(members(sheet)[0].laps[0].length) == length


def test_an_overlap_beside_bars_that_run_on_need_not_be_a_lap(members):
    (beam,) = members(drawn(lapped(Bar("4", 2, 16, [(60, 110), (5940, 110)], tag=5000))))
    assert not beam.laps and beam.unmeasured["laps"] == "lap"


def test_a_section_through_a_lap_gives_no_tight_gap(members):
    (beam,) = members(drawn(lapped(cuts={"1": 3000})))
    assert all(bounds(gap.clear)[1] >= 47 for gap in beam.gaps)


def test_with_no_scale_there_are_faces_but_no_pieces(members):
    (beam,) = members(drawn(simple(dimensioned=False)))
    assert beam.unmeasured["pieces"] == "scale" and one(beam.faces, "bottom").count == 3


def test_a_slab_on_one_side(members):
    sheet = Traced()
    sheet.beam(simple())
    (x0, _, x1, y1), k = sheet.outline, sheet.style.section_scale
    sheet.line([(x0, y1), (x1 + 200 * k, y1)], "concrete")
    sheet.line([(x1, y1 - 100 * k), (x1 + 200 * k, y1 - 100 * k)], "concrete")
    (beam,) = members(sheet)
    assert [(f.thickness, bounds(f.overhang)) for f in beam.flanges] == [(100, (200, math.inf))]
    assert "flanges" not in beam.unmeasured


def test_a_beam_with_only_a_section(members):
    sheet = Sheet()
    sheet.section("1", (0, 0), 220, 500, [("1", 2, 18, True, 2), ("2", 4, 20, False, 4)], (8, 150, "9", 25))
    sheet.text("DẦM D1 (220x500)", (0, 250 * sheet.style.section_scale + 8 * sheet.letter), 1.7)
    (beam,) = members(sheet)
    assert (known(one(beam.gaps, "bottom").clear), one(beam.faces, "bottom").h0) == near(74 / 3, 457)
    assert {beam.unmeasured[name] for name in ("pieces", "span_ends", "laps")} == {"elevation"}


def column(count=6):
    sheet = Traced(Style())
    sheet.columns([Column("C1", 300, 400, (count, 20), [[Zone(3000, 200)]], "A")])
    return sheet


def test_a_column_with_one_ring(members):
    (member,) = members(column())
    (section,) = member.cross_sections
    assert (section.area, known(section.H), section.spacing) == near(6 * A20, 3500, 300 - 86)
    assert sorted((abs(d.y), abs(d.z), d.held) for d in section.dots) == (
        [(107, 0, False)] * 2 + [(107, 157, True)] * 4
    )
    assert section.framed is True and known(member.gaps[0].clear) == 157 - 20
    assert member.unmeasured["laps"] == "lap" and "joints" not in member.unmeasured


def test_a_link_holds_its_own_bars_and_leaves_the_rest_unknown(members):
    sheet = column(8)
    (x0, y0, _, y1), k = sheet.outline, sheet.style.section_scale
    x = x0 + (43 + 314 / 3 + 14) * k
    sheet.line([(x, y0 + 33 * k), (x, y1 - 33 * k)], "stirrups")
    held = [known(dot.held) for dot in members(sheet)[0].cross_sections[0].dots]
    assert (held.count(True), held.count(None)) == (6, 2)


def test_a_lap_in_a_column(members):
    sheet = column()
    x, floor = 20 * sheet.letter, -8 * sheet.letter - 3500
    sheet.line([(x + 70, floor - 500), (x + 70, floor + 700)], "bars")
    sheet.line([(x + 95, floor), (x + 95, floor + 3400)], "bars")
    (lap,) = members(sheet)[0].laps
    assert (lap.start, lap.length, lap.diameter) == (0, 700, 20) and isinstance(lap.count, Unknown)


def test_a_slab(members):
    sheet = Sheet()
    sheet.slab("S1", 120, 3600, (10, 150), (8, 200))
    sheet.notes(*NOTES[:2], "- Lớp bê tông bảo vệ: sàn 15mm.")
    (slab,) = members(sheet)
    main, across = (layer for layer in slab.layers if layer.face == "bottom")
    assert (main.spacing, main.area, main.h0) == near(150, 523.6, 100) and main.main is True
    assert bounds(across.h0) == (92, 102) and across.main.missing == ("bar_function",)
    left, right = slab.edges
    assert (known(left.span), left.top_reach, left.top_area, left.bottom_area) == near(
        3380, 680, 251.3, 523.6
    )
    assert right.top_area.missing == ("callout",)  # its top bars have no callout


def test_a_member_of_a_schedule_gains_no_unknowns(members):
    sheet = drawn()
    sheet.schedule(
        [["D9", "1", 18, 5900, 2, 1, "11.80", "23.57"], ["D9", "2", 20, 5900, 3, 1, "17.70", "43.65"]]
    )
    assert members(sheet)[0].unmeasured == {"covers": "detail"}
