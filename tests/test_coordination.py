"""One sheet against another, and a model against its drawings."""

import ezdxf
import make_drawing
import make_frame
import pytest
from building import Checked
from drafting import Bar, Beam, Secondary, Zone, scheduled
from drawn_plates import MATERIALS, SEEDS, failed, sheet
from plate_drafting import Footing, Grid

GRID = Grid((0, 5400), (0, 3600))


def beam(name, label, h=500, secondaries=()):
    bars = [
        Bar("1", 2, 18, [(50, 100), (50, h - 43), (5750, h - 43), (5750, 100)], tag=1500),
        Bar("2", 2, 18, [(80, 350), (80, 43), (5720, 43), (5720, 350)], tag=4300),
    ]
    return Beam([name], 220, h, [400, 400], [[Zone(5000, 150)]], bars, list(secondaries), cuts={label: 1000})


def job(
    read, *details, seed=None, labels=("D1 (220x500)", "D2 (220x500)", "D3 (220x500)"), carried="", **options
):
    plan, drawn = sheet(seed, ()), sheet(seed, MATERIALS)
    beams = [(label, (200, y), (5200, y), 220) for label, y in zip(labels, GRID.ys, strict=False)]
    beams.append((labels[2], (0, 150), (0, 3450), 220))
    if carried:
        beams.append((carried, (2700, 110), (2700, 3490), 200))
    plan.framing_plan("MẶT BẰNG KẾT CẤU", GRID, beams)
    for one in details or [beam(f"D{i}", str(i)) for i in (1, 2, 3)]:
        drawn.beam(one)
    return read(plan, drawn, **options)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_that_agrees_with_its_details_passes(read, seed):
    checked = job(read, seed=seed)
    assert {finding["verdict"] for finding in checked.findings("coordination")} == {"pass"}
    assert len(checked.findings("plan-size")) == 3 and checked.json["unread"] == []


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_a_mark_with_no_detail_a_detail_on_no_plan_and_two_sizes(read, seed):
    checked = job(read, beam("D1", "1"), beam("D2", "2", h=450), beam("D4", "4"), seed=seed)
    found = [
        (f["rule"], f["severity"], f["place"]["text"])
        for f in checked.findings("coordination", verdict="fail")
    ]
    assert sorted(found) == [
        ("detail-on-plan", "warning", "mark D4"),
        ("plan-mark-detailed", "warning", "mark D3"),
        ("plan-size", "error", "depth"),
    ]


def test_a_difference_is_shown_and_marked_on_both_sheets(read, tmp_path):
    out = tmp_path / "out"
    checked = job(read, beam("D1", "1"), beam("D2", "2", h=450), beam("D3", "3"), out=out, export="dxf")
    (finding,) = (f for f in checked.result.findings if f.verdict == "fail")
    places = [region.paper.where(region.box.centre) for region in (finding.region, finding.place.beside)]
    assert [place.split(",")[0] for place in places] == ["sheet1.dxf", "sheet0.dxf"]
    assert all(place in (out / "report.html").read_text(encoding="utf-8") for place in places)
    for name in ("sheet0", "sheet1"):
        texts = ezdxf.readfile(out / f"{name}.marked.dxf").modelspace().query("TEXT")
        assert any("one size" in text.dxf.text for text in texts)


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_a_secondary_beam_that_an_elevation_omits_needs_its_hangers(read, seed):
    details = (beam("D1", "1", secondaries=[Secondary(2900, name="DP1")]), beam("D2", "2"), beam("D3", "3"))
    checked = job(read, *details, seed=seed, carried="DP1 (200x300)")
    assert [len(checked.member(name)["junctions"]) for name in ("D1", "D2", "D3")] == [1, 1, 0]
    assert [checked.verdict("hangers-present", name) for name in ("D1", "D2")] == ["pass", "fail"]
    assert [(j["at"], j["b"], j["h"]) for j in checked.member("D2")["junctions"]] == [(2900, 200, 300)]


def test_a_typical_detail_serves_a_secondary_beam_that_only_the_plan_shows(read):
    plan, drawn = (
        sheet(notes=()),
        sheet(notes=(*MATERIALS, "- Tại vị trí dầm phụ, bố trí cốt treo mỗi bên 4%%c8a50.")),
    )
    beams = [(f"D{i} (220x500)", (200, y), (5200, y), 220) for i, y in enumerate(GRID.ys, 1)]
    plan.framing_plan("MẶT BẰNG KẾT CẤU", GRID, [*beams, ("DP1 (200x300)", (2700, 110), (2700, 3490), 200)])
    drawn.beam(beam("D1", "1"))
    assert read(plan, drawn).verdict("hangers-present", "D1") == "pass"


def test_the_size_of_a_footing_on_its_plan(read):
    drawn = sheet()
    labels = ("M1 (1500x1800)", "M1", "M2 (1600x1600)", "M2")
    drawn.foundation_plan(GRID, list(zip(labels, [(x, y) for x in GRID.xs for y in GRID.ys], strict=True)))
    drawn.footing(Footing())
    drawn.footing(Footing("MÓNG M2", 1400, 1400, label="8"))
    assert set(read(drawn).failures()) == {("plan-size", "M2")}


@pytest.mark.parametrize("across", [True, False])
@pytest.mark.parametrize(("slip", "rules"), [(0, []), (2, ["summary-length"])])
def test_a_summary_against_its_rows(read, across, slip, rules):
    drawn, rows = sheet(), scheduled(beam("D1", "1"))
    drawn.beam(beam("D1", "1"))
    drawn.schedule(rows)
    totals = {d: [sum(float(row[i]) for row in rows if row[2] == d) for i in (6, 7)] for d in (8, 18)}
    table = [["ĐƯỜNG KÍNH", "CHIỀU DÀI (m)", "TRỌNG LƯỢNG (kg)"]]
    table += [
        [f"%%c{d}", f"{length + slip * (d == 18):.2f}", f"{mass:.1f}"] for d, (length, mass) in totals.items()
    ]
    drawn.table("BẢNG TỔNG HỢP", [list(line) for line in zip(*table, strict=True)] if across else table)
    checked = read(drawn)
    assert failed(checked) == rules and checked.findings("summary-mass") and checked.json["unread"] == []


def together(tmp_path, model=None):
    (model or make_frame.frame()).write(tmp_path / "frame.ifc")
    make_drawing.drawing().save(tmp_path / "frame.dxf")
    return Checked(tmp_path)


def test_the_example_drawing_agrees_with_the_example_model(tmp_path):
    checked = together(tmp_path)
    assert {finding["verdict"] for finding in checked.findings("coordination")} == {"pass"}
    compared = {f["member"] for f in checked.findings("model-size")}
    assert (
        len(compared) == 14 and checked.json["unread"] == []
    )  # six beams, six columns, a slab, the footings


@pytest.mark.parametrize(
    ("diameter", "other", "rule", "members"),
    [
        (16, 14, "model-main-bars", {"beam:D2-A", "beam:D2-B"}),
        (6, 8, "model-bar-diameter", {"beam:DP1", "beam:DP2"}),
        (10, 8, "model-bar-diameter", {"slab:S1"}),
    ],
)
def test_a_bar_that_is_changed_in_the_model_is_found(tmp_path, diameter, other, rule, members):
    model = make_frame.frame()
    for bar in (bar for bar in model.bars if bar.diameter == diameter):
        bar.diameter = other
    found = together(tmp_path, model).findings("coordination", verdict="fail")
    assert {f["rule"] for f in found} == {rule} and {f["member"] for f in found} == members
    assert all(f["place"]["sheet"] for f in found)


def test_marks_that_match_nothing_are_listed_once(tmp_path):
    model = make_frame.frame()
    for element in (element for element in model.concrete if element.name.startswith("DP")):
        element.name = element.name.replace("DP", "DS")
    assert [one["what"] for one in together(tmp_path, model).json["unread"]] == ["DP1, DP2", "DS1, DS2"]
