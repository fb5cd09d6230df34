"""The short cuts that measuring takes give what the long way does, and one bad member stops no other."""

from itertools import product

import numpy as np
import pytest
import shapely
from building import MATERIALS, every, portal
from modelling import Model
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation
from shapely.errors import GEOSException

from checker.geometry.solid import Solid
from checker.geometry.vectors import Frame, boxes_meeting, components
from checker.ifc.reader import read_ifc
from checker.measure import axes, members
from checker.measure.cover.outside import Outside
from checker.measure.nearby import BoxIndex, close_pairs
from checker.measure.plate.regions import Region


@pytest.mark.parametrize("count", [0, 40, 5000])
def test_the_index_finds_the_boxes_that_a_search_of_all_does(count):
    random = np.random.default_rng(count)
    lows = random.uniform(0, 50_000, (count + 30, 3))
    boxes = np.stack([lows, lows + random.exponential(2000, lows.shape)], axis=1)
    index = BoxIndex(boxes[30:])
    for box in [*boxes[:30], boxes[0] + 1e6]:
        assert index.meeting(box, 300).tolist() == boxes_meeting(boxes[30:], box, 300).tolist()


@pytest.mark.parametrize("axes", [2, 3])
def test_close_pairs(axes):
    points = np.random.default_rng(axes).uniform(-100, 100, (400, axes)) + 2e9
    near = np.triu(np.linalg.norm(points[:, None] - points, axis=2) <= 15, 1)
    assert np.array_equal(close_pairs(points, 15), near.nonzero())


def test_components():
    assert components(7, np.array([5, 3, 1, 6]), np.array([3, 1, 4, 2])).tolist() == [0, 1, 2, 1, 1, 1, 2]


AREAS = {
    "notched, with a hole": shapely.box(0, 0, 900, 700)
    - shapely.box(0, 0, 200, 300)
    - shapely.box(400, 200, 600, 500),
    "two panels": shapely.box(0, 0, 300, 700) | shapely.box(500, 100, 900, 600),
    "skew": shapely.Polygon([(0, 0), (900, 100), (700, 700), (450, 300), (100, 650)]),
}


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("name", AREAS)
def test_chords_are_those_that_shapely_finds(name, axis):
    area, order = AREAS[name], [axis, 1 - axis]
    along, across = np.random.default_rng(1).integers(-50, 950, (2, 200)) + 0.5
    for a, b, *chord in zip(along, across, *Region(area).chords(axis, along, across), strict=True):
        line = shapely.LineString(np.array([(-1e4, b), (1e4, b)])[:, order])
        spans = [part.bounds[axis::2] for part in shapely.get_parts(area & line) if part.length]
        through = next((span for span in spans if span[0] < a < span[1]), (np.nan, np.nan))
        assert chord == pytest.approx(through, abs=0.1, nan_ok=True)


@pytest.mark.parametrize(("lean", "taper"), [(0, 1), (0.2, 1), (0, 0.8)])
def test_only_a_true_block_lies_square_to_its_axes(lean, taper):
    corners = np.array(list(product((0, 3000), (0, 200), (0, 500))), dtype=float)
    corners[:, 1] = corners[:, 1] * np.where(corners[:, 2], taper, 1) + lean * corners[:, 2]
    frame = Frame(np.array([4e5, -2e6, 9e3]), Rotation.from_euler("zx", (31, 7), degrees=True).as_matrix())
    solid = Solid(frame.world(corners), ConvexHull(corners).simplices)
    box = ([0, 0, 0], [3000, 200, 500]) if (lean, taper) == (0, 1) else None
    assert solid.box_square_to(frame) == box
    assert solid.box_square_to(Frame(frame.origin, np.eye(3))) is None
    assert solid.section(frame.plane(0, 1000)).area == pytest.approx(500 * 100 * (1 + taper))


@pytest.mark.parametrize("cover", [30, 63.5, 64.5, 66, 120])
def test_the_cover_of_a_bar_with_both_ends_in_supports_is_found_however_deep(run, cover):
    model, beam = portal()
    model.bar(beam, [(-200, 0, cover + 11 - 300), (6200, 0, cover + 11 - 300)], 22)
    (found,) = (one for one in run(model).member("B")["covers"] if one["diameter"] == 22)
    assert found["depth"] == cover


def read(model, tmp_path):
    path = tmp_path / "model.ifc"
    model.write(path)
    return read_ifc(path, path.read_bytes())[0]


def test_a_bar_in_the_joint_between_two_slabs_is_its_beams(tmp_path):
    model = Model()
    beam = model.member("IfcBeam", "B", (0, 0, -250), (5000, 0, -250), 300, 500)
    model.stirrups(beam, every(100, 4900, 200), diameter=8)
    for side in (-1, 1):
        model.member("IfcSlab", "S", (-250, side * 1000, -60), (5250, side * 1000, -60), 2000, 120)
    for y in (-100, 0, 100):
        model.bar(beam, [(-200, y, -100), (-200, y, 200), (5200, y, 200), (5200, y, -100)], 16)
    (found,) = (member for member in members.measure(read(model, tmp_path)) if member.name == "B")
    assert [run.count for run in found.bars if run.role == "top"] == [3]


@pytest.mark.parametrize(
    ("owner", "name", "element_of"),
    [
        (axes, "_edge_directions", lambda element: element),
        (Outside, "_stretches_out", lambda _, __, body: body.element),
        (members, "column_layout", lambda _, body, __: body.element),
    ],
)
def test_a_member_that_raises_is_unmeasured_and_the_rest_go_on(run, monkeypatch, owner, name, element_of):
    real = getattr(owner, name)

    def failing(*given):
        if element_of(*given).name == "C1":
            raise GEOSException("TopologyException: side location conflict")
        return real(*given)

    model = portal()[0]
    whole = run(model, **MATERIALS)
    monkeypatch.setattr(owner, name, failing)
    checked = run(model, **MATERIALS)
    (broken,) = (
        member for member in members.measure(read(model, checked.path.parent)) if member.name == "C1"
    )
    assert {"covers", "stirrup_zones", "cross_sections", "storeys"} <= broken.unmeasured.keys()
    assert set(broken.unmeasured.values()) == {"shape"}
    assert checked.verdict("cover", "C1") == "unknown"
    assert set(checked.failures()) <= set(whole.failures())
    for other in ("B", "C2"):
        assert checked.zones(other) == whole.zones(other)
        assert checked.verdict("cover", other) == whole.verdict("cover", other) == "pass"


def test_the_bars_of_a_solid_that_raises_are_no_strays(tmp_path):
    class Bad(Solid):
        def contains(self, points):
            raise GEOSException("TopologyException: side location conflict")

    structure = read(portal()[0], tmp_path)
    (column,) = (element for element in structure.elements if element.name == "C1")
    column.solids = [Bad(solid.vertices, solid.triangles) for solid in column.solids]
    found = {member.name: member for member in members.measure(structure)}
    assert found.keys() == {"B", "C1", "C2"}
    assert found["C1"].unmeasured["covers"] == "shape" and found["C1"].bar_count == 24
    assert found["C2"].covers and not found["C2"].unmeasured.get("covers")


@pytest.mark.parametrize(("aside", "verdict"), [(60, "unknown"), (200, "fail")])
def test_a_bar_lapped_apart_to_an_anchored_starter(run, aside, verdict):
    model, beam = portal(b=700, bottom=50)
    for side in (-1, 1):
        y = side * (300 - aside)
        model.bar(beam, [(-700, y, -250), (1000, y, -250)], 20)
        model.bar(beam, [(5000, y, -250), (6700, y, -250)], 20)
    assert run(model, **MATERIALS).verdict("beam-anchorage") == verdict
