"""Drawings that are plotted to PDF. The expected verdicts are those of the DXF that was plotted."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest
from building import Checked
from drafting import Secondary, Zone
from drawn_plates import failed, mats, sheet
from pens import Style
from plate_drafting import Footing, SlabPlan
from plotting import MANNERS, Manner, plot
from sheets import FAULTS, drawn, office_sheet, simple

EXAMPLE = Path(__file__).parents[1] / "examples" / "frame.dxf"
EVERY_MANNER = MANNERS | {"searchable": Manner("invisible")}


@pytest.fixture
def both(tmp_path):
    """Checks sheets as DXF files, and as the pages of one PDF."""

    def check(*sheets, manner=MANNERS["real"], change=None):
        paths = [tmp_path / f"sheet{i}.dxf" for i in range(len(sheets))]
        for one, path in zip(sheets, paths, strict=True):
            one.save(path)
            if change:
                change(drawing := ezdxf.readfile(path))
                drawing.saveas(path)
        return Checked(paths), Checked(plot(paths, tmp_path / "set.pdf", manner))

    return check


def verdicts(checked):
    """A note is named by its words, which a plot may space otherwise."""
    return Counter(
        (re.sub("^note:.*", "note", f["member"].lower()), f["rule"], f["verdict"]) for f in checked.findings()
    )


def assert_same_or_unknown(cad, pdf):
    own, plotted = verdicts(cad), verdicts(pdf)
    assert [key for key in plotted - own if key[2] != "unknown"] == []
    lost = [(member, rule) for member, rule, verdict in own - plotted if verdict == "fail"]
    assert [key for key in lost if (*key, "unknown") not in plotted] == []


def sizes(checked):
    return sorted((m["name"].upper(), m["kind"], m["b"], m["h"]) for m in checked.members)


@pytest.mark.parametrize("manner", EVERY_MANNER)
def test_the_examples_five_faults_are_found(tmp_path, manner):
    cad, pdf = Checked(EXAMPLE), Checked(plot([EXAMPLE], tmp_path / "frame.pdf", EVERY_MANNER[manner]))
    assert_same_or_unknown(cad, pdf)
    assert sorted(set(pdf.failures())) == [
        ("beam-anchorage", "DP2"),
        ("beam-stirrup-spacing", "D2-B"),
        ("bent-bar-tail", "D1-B"),
        ("cover", "C3-B"),
        ("hangers-present", "D2-B"),
    ]
    assert sizes(pdf) == sizes(cad) and pdf.json["unread"] == []


@pytest.mark.parametrize("manner", MANNERS)
@pytest.mark.parametrize("seed", range(8))
def test_each_verdict_is_the_drawings_or_unknown(both, seed, manner):
    cad, pdf = both(office_sheet(replace(Style.chosen(seed), shake=0)), manner=MANNERS[manner])
    assert_same_or_unknown(cad, pdf)
    assert sizes(pdf) == sizes(cad)
    assert len(pdf.failures()) > len(FAULTS) / 2


@pytest.mark.parametrize("manner", MANNERS)
def test_the_pages_of_a_set_are_one_job(both, manner):
    notes, floor, footing = sheet(), sheet(notes=()), sheet(notes=())
    floor.slab_plan(SlabPlan(bare=((1, 1, 0),)))
    footing.footing(Footing())
    cad, pdf = both(notes, floor, footing, manner=MANNERS[manner])
    assert_same_or_unknown(cad, pdf)
    assert [(m["cover"], mats(m)) for m in pdf.members] == [(m["cover"], mats(m)) for m in cad.members]
    assert failed(pdf) == ["missing-bars"]
    assert pdf.findings("missing-bars", verdict="fail")[0]["place"]["sheet"].startswith("set.pdf, 2/3, (")


@pytest.mark.parametrize("encoding", ["tcvn3", "vni"])
@pytest.mark.parametrize("manner", MANNERS)
def test_an_old_encoding_is_told_from_the_words(both, encoding, manner):
    cad, pdf = both(drawn(simple(), encoding=encoding), manner=MANNERS[manner])
    member = pdf.member("D1")
    assert (member["concrete"], member["cover"]) == (cad.member("D1")["concrete"], cad.member("D1")["cover"])
    assert "dầm d1" in " ".join(text.text.lower() for text in pdf.result.readings[0].pages[0].paper.texts)


@pytest.mark.parametrize(("length", "verdict"), [(90, "fail"), (99, "unknown")])
def test_a_length_from_the_lines_is_a_range(both, length, verdict):
    """At a simple support, Ø20 bars need at least 5d = 100. At 1:30 a step of 0.12 points is 1.3 mm."""
    cad, pdf = both(drawn(simple(bottom=length)))
    measured = [a.length for a in pdf.result.members[0].anchorages if a.role == "bottom"]
    assert len(measured) == 2 and all(one.low < length < one.high < one.low + 8 for one in measured)
    assert (cad.verdict("beam-anchorage"), pdf.verdict("beam-anchorage")) == ("fail", verdict)


def callouts_with(drawing, words):
    return [text for text in drawing.modelspace().query("TEXT") if words in text.dxf.text]


def test_a_callout_on_a_layer_that_is_off_is_listed_and_not_read(both):
    def hide(drawing):
        for text in callouts_with(drawing, "a200"):
            text.dxf.layer = "OLD"
        drawing.layers.add("OLD")

    _, pdf = both(drawn(simple()), manner=Manner(hidden=("OLD",)), change=hide)
    assert [one["why"] for one in pdf.json["unread"] if "a200" in one["what"]] == [
        "it cannot be seen on the plot: it is covered, white, or on a layer that is off"
    ]
    assert 200 not in [zone["spacing"] for zone in pdf.member("D1")["stirrup_zones"]]
    assert pdf.verdict("beam-stirrup-spacing") == "unknown"


def test_hangers_whose_callout_is_bare_strokes_are_unknown(both):
    def strokes(drawing):
        for text in callouts_with(drawing, "a50"):
            text.dxf.layer = "BARE"
        drawing.layers.add("BARE")

    cad, pdf = both(
        drawn(simple(secondaries=[Secondary(3000)])), manner=Manner(bare=("BARE",)), change=strokes
    )
    assert (cad.verdict("hangers-present"), pdf.verdict("hangers-present")) == ("pass", "unknown")
    assert (
        any("bare strokes" in one["why"] for one in pdf.json["unread"]) and pdf.failures() == cad.failures()
    )


def test_a_secondary_beam_that_is_only_partly_plotted_leaves_its_hangers_unknown(both):
    def one_side(drawing):
        for outline in drawing.modelspace().query("LWPOLYLINE[layer=='KC-KHUAT']"):
            outline.set_points(list(outline.get_points())[:2])

    _, pdf = both(drawn(simple(secondaries=[Secondary(3000, hangers=0)])), change=one_side)
    assert pdf.verdict("hangers-present") == "unknown"


def test_dimensions_whose_figures_are_bare_strokes_give_no_length(both):
    _, pdf = both(drawn(simple(bottom=60)), manner=Manner(bare=("KC-DIM",)))
    assert pdf.member("D1")["length"] is None and pdf.verdict("beam-anchorage") == "unknown"
    assert any("figures of some dimensions" in one["why"] for one in pdf.json["unread"])


def test_a_zone_with_only_a_mark_takes_no_spacing_from_another_zone(both):
    def rub_out(drawing):
        for text in callouts_with(drawing, "a200"):
            drawing.modelspace().delete_entity(text)

    beam = simple(zones=[Zone(1200, 100), Zone(1300, 200), Zone(1300, 150), Zone(1200, 100)])
    for checked in both(drawn(beam), change=rub_out):
        assert checked.verdict("beam-stirrup-spacing") == "unknown"
