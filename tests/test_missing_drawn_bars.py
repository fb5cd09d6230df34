"""Steel or concrete that is taken away from a sound sheet never comes out clean."""

from dataclasses import asdict, replace

import pytest
from drafting import Bar, Zone
from offices import table
from pens import Style
from sheets import drawn
from takeaways import (
    ZONES,
    Altered,
    OpenStirrups,
    Uncalled,
    beam_sheet,
    bottom,
    column_sheet,
    rectangle,
    slab_sheet,
    soffit,
    top,
)

from checker import job

PACKS = {
    "tcvn5574-2018": {"rules": ["tcvn5574-2018"]},
    "en1992": {"rules": ["en1992"], "concrete": "C25/30", "steel": "B500B", "stirrup_steel": "B500B"},
}
FORCES = """member,x (mm),Q (kN),M (kNm),N (kN)
D1,500,150,-40,0
D1,3000,0,60,0
D1,5500,-150,-80,0
D1,5900,150,-80,0
D1,8400,0,50,0
D1,10900,-150,-50,0
D1,11300,50,-40,0
D1,12800,5,0,0
C1,0,30,60,900
S1,0,15,-8,0
S1,1800,0,8,0
"""


@pytest.fixture(params=[(pack, loaded) for pack in PACKS for loaded in (False, True)], ids=str)
def check(request, read, tmp_path):
    """Under each pack, with and without forces."""
    pack, loaded = request.param

    def checked(sheet, mark):
        heading, *rows = FORCES.splitlines()
        forces = tmp_path / "forces.csv"
        forces.write_text("\n".join([heading, *(r for r in rows if r.startswith(mark))]), encoding="utf-8")
        result = read(sheet, **PACKS[pack], **({"forces": forces} if loaded else {}))
        # The sheets' notes are written for TCVN, and are not what is tested here.
        result.json["findings"] = [f for f in result.json["findings"] if not f["member"].startswith("note:")]
        return result

    checked.loaded, checked.bending = loaded, loaded and pack != "en1992"
    return checked


def reasons(checked, member=None):
    return {name for finding in checked.findings(None, member, "unknown") for name in finding["missing"]}


def extracted(sheet, tmp_path):
    sheet.save(tmp_path / "sheet.dxf")
    return job.extract([tmp_path / "sheet.dxf"]).readings[0].members[0]


def test_sound_sheets_are_clean(check):
    lapped = column_sheet((-500, 4500), (3500, 8000), (7000, 10470))
    for sheet, mark in ((beam_sheet(), "D1"), (lapped, "C1"), (slab_sheet(overhang=1200), "S1")):
        checked = check(sheet, mark)
        assert checked.failures() == []
        assert not reasons(checked) & {"broken_bars", "opening", "shape", "open_stirrups", "early_hook"}
        assert not reasons(checked) & {"drawn_support", "measurement", "coupler"}
        if check.loaded:
            assert checked.verdict("shear-strength") == (None if mark == "S1" else "pass")
        if check.bending:
            rule = {"D1": "beam-bending", "C1": "column-bending", "S1": "plate-bending"}[mark]
            assert checked.verdict(rule) == "pass"


@pytest.mark.parametrize("seed", range(6))
def test_other_drafters_sound_sheets_are_clean_and_their_breaks_are_seen(read, seed):
    style = asdict(Style.chosen(seed))
    assert read(beam_sheet(sheet=Altered(**style))).failures() == []
    assert read(slab_sheet(overhang=1200, **style)).failures() == []
    broken = beam_sheet(top(), bottom(90, 7300), bottom(7600, mark="3"), sheet=Altered(**style))
    assert read(broken).verdict("beam-least-steel") == "fail"
    assert read(slab_sheet([(40, 4900), (5200, 7380)], **style)).verdict("missing-bars") == "fail"


BARE_FACES = {
    "broken off-centre": (top(), bottom(90, 1900), bottom(2100, mark="3")),
    "no bottom bars in a span": (top(), bottom(90, 5850)),
    "no bottom bars": (top(),),
    "bottom bars over half a span": (top(), bottom(90, 8600)),
    "no top bars over a support": (top(50, 4500), top(7000, mark="3"), bottom()),
    "top bars broken near a support": (top(50, 5000), top(5200, mark="3"), bottom()),
    "no top bars in a cantilever": (top(50, 11250), bottom(90, 12750)),
    "top bars over a third of a cantilever": (top(50, 11800), bottom(90, 12750)),
}


@pytest.mark.parametrize("case", BARE_FACES)
def test_a_bare_stretch_of_a_beam_fails(check, case):
    checked = check(beam_sheet(*BARE_FACES[case]), "D1")
    assert checked.verdict("beam-least-steel") == "fail"
    assert not check.bending or checked.verdict("beam-bending") == "fail"


def test_bottom_bars_that_stop_short_fail(check):
    checked = check(beam_sheet(top(), bottom(90, 4500), bottom(5600, mark="3")), "D1")
    assert checked.verdict("bars-into-supports") == "fail"


def test_stubs_beyond_a_break_are_not_the_bars_carried_into_the_support(check):
    checked = check(beam_sheet(top(), bottom(90, 1200), bottom(1400, mark="3")), "D1")
    assert checked.verdict("bars-into-supports") == "unknown"


def test_a_weaker_stretch_is_judged_but_curtailment_is_not(read):
    through = bottom(count=1)
    dip = beam_sheet(top(), through, bottom(90, 1900, "4", 2), bottom(2300, mark="3", count=2))
    assert read(dip).verdict("beam-bar-count") == "fail"
    extra = Bar("3", 2, 18, [(6600, 90), (10200, 90)], tag=9500)
    assert read(beam_sheet(top(), bottom(), extra)).failures() == []


@pytest.mark.parametrize(
    ("gap", "added", "reason"),
    [(2010, [], "coupler"), (2400, [([(1900, 60), (2500, 60)], "hidden")], "broken_bars")],
)
def test_a_break_that_may_be_closed_is_unknown(read, gap, added, reason):
    checked = read(beam_sheet(top(), bottom(90, 1990), bottom(gap, mark="3"), sheet=Altered(added=added)))
    assert checked.failures() == [] and reason in checked.worst("beam-least-steel")["missing"]


@pytest.mark.parametrize(("text", "x", "y"), [("2%%c1?", 2000, -250), ("2%%c18", 6000, -3000)])
def test_a_text_that_was_not_read_keeps_a_break_from_failing(read, text, x, y):
    sheet = beam_sheet(*BARE_FACES["broken off-centre"])
    sheet.text(text, (x, sheet.origin[1] + y))
    assert read(sheet).verdict("beam-least-steel") == "unknown"


def uncalled(*numbers):
    zones = [replace(zone, called=i not in numbers) for i, zone in enumerate(ZONES)]
    return beam_sheet(spans=[ZONES, zones, [Zone(1500, 100)]])


DOUBTFUL_WEBS = {
    "a stretch with no stirrups": (lambda: uncalled(0), "callout"),
    "a span with no stirrups": (lambda: uncalled(0, 1, 2), "callout"),
    "open stirrups": (lambda: beam_sheet(sheet=OpenStirrups()), "open_stirrups"),
    "a duct": (lambda: beam_sheet(sheet=Altered(added=[rectangle(900, 130, 1500, 370)])), "opening"),
    "a long duct": (lambda: beam_sheet(sheet=Altered(added=[rectangle(7000, 150, 8000, 350)])), "opening"),
    "a round hole": (lambda: beam_sheet(sheet=Altered(circles=[((1500, 250), 120)])), "opening"),
    "a notch": (
        lambda: beam_sheet(
            sheet=Altered(soffit((500, 0), (2000, 0), (2000, 150), (2600, 150), (2600, 0), (5500, 0)))
        ),
        "opening",
    ),
    "a tapered end": (lambda: beam_sheet(sheet=Altered(soffit((500, 300), (1700, 0), (5500, 0)))), "shape"),
}


@pytest.mark.parametrize("case", DOUBTFUL_WEBS)
def test_a_web_in_doubt_is_unknown(check, case):
    make, reason = DOUBTFUL_WEBS[case]
    checked = check(make(), "D1")
    assert reason in checked.worst("beam-stirrup-spacing")["missing"]
    assert checked.verdict("shear-strength") == "unknown"
    assert checked.failures() == []
    assert reason not in ("opening", "shape") or checked.verdict("beam-bending") in ("unknown", None)


def test_a_haunch_or_a_step_leaves_bending_unknown(read, tmp_path):
    forces = tmp_path / "forces.csv"
    forces.write_text(FORCES[: FORCES.index("C1")], encoding="utf-8")
    haunched = beam_sheet(sheet=Altered(soffit((500, -250), (1400, 0), (4600, 0), (5500, -250))))
    assert read(haunched, forces=forces).worst("beam-bending")["missing"] == ["shape"]
    upper = Bar("3", 3, 18, [(2000, 193), (5850, 193)], tag=4000)
    step = Altered(soffit((500, 0), (3000, 0), (3000, 150), (5500, 150)))
    stepped = beam_sheet(top(), bottom(90, 2950), upper, bottom(5550, mark="4"), sheet=step)
    assert read(stepped, forces=forces).worst("beam-bending")["missing"] == ["opening"]


def test_a_hook_that_turns_at_the_face_is_not_relied_on(check):
    hooked = Bar("1", 3, 20, [(440, 60), (440, 457), (12750, 457)], tag=3800)
    checked = check(beam_sheet(hooked, bottom()), "D1")
    assert checked.verdict("beam-anchorage") == "unknown"
    assert not check.loaded or "early_hook" in reasons(checked)
    assert not check.bending or checked.verdict("beam-bending") == "unknown"


BROKEN_COLUMNS = {
    "bars stop below the floor": ([(-500, 2900), (3500, 10470)], 2),
    "bars stop in the joint": ([(-500, 3450), (3520, 10470)], 2),
    "a break in a storey": ([(-500, 4500), (4800, 10470)], 2),
    "bars stop below the roof": ([(-500, 9200)], 3),
    "a storey with no bars": ([(-500, 6950)], 3),
}


@pytest.mark.parametrize("case", BROKEN_COLUMNS)
def test_broken_column_bars_are_unknown(check, case):
    stretches, storey = BROKEN_COLUMNS[case]
    checked = check(column_sheet(*stretches), "C1")
    assert "broken_bars" in reasons(checked, f"column:C1:{storey}")
    assert checked.verdict("column-least-steel", f"column:C1:{storey}") == "unknown"
    assert checked.verdict("column-bending", f"column:C1:{storey}") in ("unknown", None)
    assert "broken_bars" not in reasons(checked, "column:C1:1")


def test_a_column_with_no_starters_or_a_break_at_one_side_is_unknown(read):
    assert "broken_bars" in reasons(read(column_sheet((30, 10470))), "column:C1:1")

    def stop_at_the_left(line, pen):
        return [[*line[:-1], (line[-1][0], 5000)] if pen == "bars" and line[-1][0] < 200 else line]

    checked = read(column_sheet(sheet=Altered(stop_at_the_left)))
    assert ["broken_bars" in reasons(checked, f"column:C1:{i}") for i in (1, 2, 3)] == [False, True, True]


def test_missing_or_open_ties_are_unknown(check):
    checked = check(column_sheet(sheet=Uncalled("2", 3500, 7000)), "C1")
    assert [checked.verdict("tie-spacing", f"column:C1:{i}") for i in (1, 2)] == ["pass", "unknown"]
    assert "open_stirrups" in check(column_sheet(sheet=OpenStirrups()), "C1").worst("tie-spacing")["missing"]


@pytest.mark.parametrize("bars", [("", "2-12T"), ("3-16T", "")])
def test_an_empty_cell_of_a_beam_schedule_asks_for_its_callout(read, bars):
    rows = [
        ["BEAM NO.", "SIZE", "BOTTOM STEEL", "TOP STEEL", "STIRRUPS"],
        ["PB1", "230x380", *bars, "8T @ 150 c/c"],
        ["PB2", "230x450", "3-20T", "2-16T", "8T @ 150 c/c"],
    ]
    checked = read(table(drawn(), rows, [1000, 1200, 1600, 1600, 1600]))
    missing = [checked.worst("beam-least-steel", name)["missing"] for name in ("PB1", "PB2")]
    assert missing == [["callout"], ["bar_layout"]]


ENDS = [(30, 1120), (6300, 7390)]
BARE_SLABS = {
    "a span with no bottom bars": ({"bottoms": [(40, 3780)]}, "missing-bars"),
    "no bottom bars": ({"bottoms": []}, "missing-bars"),
    "a break": ({"bottoms": [(40, 1200), (1500, 7380)]}, "missing-bars"),
    "no bars across": ({"across": False}, "missing-bars"),
    "no bars across one span": ({"across": [0]}, "missing-bars"),
    "no top bars over the inner support": ({"tops": ENDS}, "missing-top-bars"),
    "no top bars in a cantilever": (
        {"bottoms": [(40, 8580)], "tops": [*ENDS, (2700, 4720)], "overhang": 1200},
        "missing-top-bars",
    ),
    "top bars over a quarter of a cantilever": (
        {"tops": [(30, 1120), (2700, 4720), (6300, 7700)], "overhang": 1200},
        "missing-bars",
    ),
    "bars that enter a support by 20": ({"bottoms": [(200, 7380)]}, "plate-anchorage"),
}


@pytest.mark.parametrize("case", BARE_SLABS)
def test_a_slab_that_lacks_bars_fails(check, case):
    changes, rule = BARE_SLABS[case]
    checked = check(slab_sheet(**changes), "S1")
    assert checked.verdict(rule) == "fail"
    if rule != "plate-anchorage" and "across" not in changes:
        assert checked.verdict("plate-bending") != "pass"


def test_a_slabs_line_with_no_callout_is_unknown(check):
    checked = check(slab_sheet([(40, 3700), (3720, 7380, "no callout")]), "S1")
    assert checked.failures() == [] and checked.worst("slab-least-steel")["missing"] == ["callout"]
    assert checked.verdict("plate-bending") != "pass"


@pytest.mark.parametrize(("end", "spacing"), [(3200, 150), (1500, 300)])
def test_alternate_bars_count_only_where_they_lie(tmp_path, end, spacing):
    sheet = slab_sheet([(40, 3780, "no callout")], spans=(3600,))
    for mark, (low, high), y in ((1, (40, 3780), -1200), (2, (500, end), -1600)):
        sheet.callout("%%c10", "a300", str(mark), (400 * mark + 300, 20), (400 * mark + 300, -225 * mark))
        sheet.line([(low, y), (high, y)], "bars")
        sheet.text(f"({mark}) %%c10a300", (low + 100, y + 30))
    layers = [layer for layer in extracted(sheet, tmp_path).layers if layer.role == "bottom"]
    assert max(layer.spacing for layer in layers) == spacing


def test_a_slabs_edges_and_anchorages(tmp_path):
    slab = extracted(slab_sheet(overhang=1200), tmp_path)
    assert [edge.hogging.value for edge in slab.edges] == [False, True, True, True, True]
    assert [edge.carries for edge in slab.edges] == [True, True, True, True, False]
    assert [edge.top_reach for edge in slab.edges] == [900, 900, 900, 900, 1170]
    assert slab.edges[-1].hogging_length.value == 600 and slab.edges[1].top_h0 == 140 - 20 - 5
    lengths = {(a.role, a.at): a.length for a in slab.anchorages}
    assert (lengths["bottom", 220], lengths["top", 3600]) == (220 - 40, 4720 - 3600 + 80)
    assert set(slab.unmeasured) == {"laps"}


def test_two_top_bars_that_touch_one_bottom_bar_stay_apart(tmp_path):
    slab = extracted(slab_sheet(tops=ENDS), tmp_path)
    assert [edge.top_reach for edge in slab.edges] == [900, 0, 0, 900]
