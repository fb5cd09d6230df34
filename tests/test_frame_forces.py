"""Frame forces as ETABS and SAP2000 export them."""

import pytest
from building import portal
from loads import beam, column, load, points
from test_forces import workbook

from checker import InputError

ETABS = """TABLE:  Element Forces - Beams
Story,Beam,Unique Name,Output Case,Case Type,Step Type,Station,P,V2,V3,T,M2,M3,Element,Elem Station,Location
,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,,m,
"""
TWO_SPANS = (-400, 0, 5600, 6000, 9600, 10000)


def rows(label, stations, moments=(-80, -60), *, story="Story1", case="U,Combination,", P=0):
    return "".join(
        f"{story},{label},7,{case},{x},{P},11,12,13,14,{m},7-1,{x},\n"
        for x, m in zip(stations, moments, strict=True)
    )


def test_signs_and_names(tmp_path):
    c = column()
    assert not load(tmp_path, [c], ETABS + rows("C1", (0, 3), P=-900))
    forces = {name: diagram.values[0] for name, diagram in c.loading.cases[0].forces.items()}
    assert forces == {"N": 900, "Q": 11, "T": 13, "M2": 14, "M": -80}


def test_swapped_axes(tmp_path):
    load(tmp_path, [c := column()], ETABS + rows("C1", (0, 3)), 'map = [{member = "C*", swap_axes = true}]')
    assert [points(c, force)[0][1] for force in ("M", "M2", "Q")] == [14, -80, 12]


@pytest.mark.parametrize(
    ("stations", "placed"),
    [
        ((0.2, 5.8), [0, 5600]),  # end offsets
        ((0.11, 5.71), [0, 5600]),  # and a grid line off the column's centre
        ((0, 6), [-200, 5800]),  # from joint to joint
        ((0, 5.8), [-200, 5600]),  # an offset at the far end only
        ((0.2, 6), [0, 5800]),
        ((0, 5.6), [0, 5600]),
        ((0, 4), None),
        ((0, 7), None),
    ],
)
def test_stations_on_a_beam_that_stops_at_the_faces(tmp_path, stations, placed):
    unread = load(tmp_path, [d := beam()], ETABS + rows("D1", stations))
    assert (d.loading and [x for x, _ in points(d, "M")]) == placed
    assert ["do not fit" in u.why for u in unread] == [True] * (placed is None)


def test_labels_are_the_spans_of_one_beam(tmp_path):
    text = ETABS + rows("B1", (0.2, 5.8), (1, 2)) + rows("B2", (0.2, 3.8), (3, 4))
    assert not load(tmp_path, [d := beam(sides=TWO_SPANS)], text, 'map=[{member="D1", labels=["B1","B2"]}]')
    assert points(d, "M") == [(0, 1), (5600, 2), (6000, 3), (9600, 4)]
    d = beam(sides=(-400, 0, 3600, 4000, 9600, 10000))
    assert not load(tmp_path, [d], text, 'map = [{member = "D1", labels = ["B1", "B2"], reverse = true}]')
    assert points(d, "M") == [(0, 4), (3600, 3), (4000, 2), (9600, 1)]


def test_one_spans_rows_do_not_serve_two(tmp_path):
    (unread,) = load(tmp_path, [d := beam(sides=TWO_SPANS)], ETABS + rows("D1", (0.2, 5.8)))
    assert d.loading is None and unread.what == "Forces for D1@Story1 (5600 mm ≠ 5600 + 3600 mm)"


def test_sap_frames_that_split_a_span(tmp_path):
    heading = ["Frame", "Station", "OutputCase", "CaseType", "P", "V2", "M3", "FrameElem", "ElemStation"]
    units = ["Text", "m", "Text", "Text", "Tonf", "Tonf", "Tonf-m", "Text", "m"]
    figures = ((4, 0, -1), (4, 2, 2), (5, 0, 2), (5, 4, -1))
    frames = [[frame, x, "TH1", "Combination", 0, 1, m, "4-1", x] for frame, x, m in figures]
    path = workbook(
        tmp_path / "f.xlsx",
        Joints=[["TABLE:  Element Joint Forces - Frames"], ["Frame", "Joint", "F1", "M2"], [4, 1, 2, 3]],
        Frames=[["TABLE:  Element Forces - Frames"], heading, units, *frames],
    )
    assert not load(tmp_path, [d := beam()], path, 'map = [{member = "D1", labels = [4, 5]}]')
    assert points(d, "M") == [(-200, -9.807), (1799, 19.613), (1800, 19.613), (5800, -9.807)]


@pytest.mark.parametrize("settings", ["", 'map = [{member = "C1", labels = ["C1@Story9", "C1@Story10"]}]'])
def test_the_storeys_of_one_column(tmp_path, settings):
    text = ETABS + rows("C1", (0, 2.7), story="Story10", P=-400) + rows("C1", (0, 3), story="Story9", P=-900)
    assert not load(tmp_path, [c := column(heights=((0, 3000), (3600, 6300)))], text, settings)
    assert points(c, "N") == [(0, 900), (3000, 900), (3600, 400), (6300, 400)]


def test_stories_match_storeys_or_else_are_further_cases(tmp_path):
    text = ETABS + rows("D1", (0, 6), (1, 1), story="L1") + rows("D1", (0, 6), (2, 2), story="L2")
    members = [beam(id=level, storey=level) for level in ("l1", "L2", "L3")]
    load(tmp_path, members, text)
    assert [m.loading and m.loading.envelope("M") for m in members] == [(1, 1), (2, 2), None]
    load(tmp_path, [d := beam(storey="Tầng 2")], text)
    assert [case.name for case in d.loading.cases] == ["U (L1)", "U (L2)"]


CASES = ETABS + "".join(
    rows("C1", (0, 3), case=case, P=p)
    for case, p in (
        ("Dead,LinStatic,", -500),
        ("Modal,LinModal,Mode", 1),
        ("ENV,Combination,Max", -600),
        ("ENV,Combination,Min", -900),
        ("SLS,Combination,", -550),
    )
)


def test_plain_load_cases_are_left_out_beside_combinations(tmp_path):
    (unread,) = load(tmp_path, [c := column()], CASES)
    assert [case.name for case in c.loading.cases] == ["ENV Max", "ENV Min", "SLS"]
    assert unread.what == "Load cases Dead, Modal"


@pytest.mark.parametrize(
    ("kind", "is_load"),
    [
        *((f"{kind},", False) for kind in ("LinModEigen", "LinModRitz", "Modal - Eigen", "LinBuckling")),
        (",Mode", False),
        *((f"{kind},", True) for kind in ("LinModHist", "Modal History", "LinRespSpec")),
    ],
)
def test_the_shapes_of_modes_are_never_loads(tmp_path, kind, is_load):
    text = ETABS + rows("C1", (0, 3), case="Dead,LinStatic,") + rows("C1", (0, 3), case=f"Other,{kind}")
    unread = load(tmp_path, [c := column()], text)
    assert [case.name for case in c.loading.cases] == ["Dead", "Other"][: 1 + is_load]
    assert ("Load cases Other" in [one.what for one in unread]) != is_load


def test_chosen_cases_and_their_long_term_part(tmp_path):
    c = column()
    assert not load(tmp_path, [c], CASES, 'cases = ["env"]\nlong_term = "Dead"')
    assert [(points(c, "N", i)[0][1], points(c, "N_long", i)[0][1]) for i in (0, 1)] == [
        (600, 500),
        (900, 500),
    ]
    for settings, message in (('cases = "ULS*"', "no load case 'ULS"), ('long_term = "ENV"', "any of")):
        with pytest.raises(InputError, match=message):
            load(tmp_path, [c], CASES, settings)


def test_load_cases_alone_are_checked_with_a_warning(tmp_path):
    (unread,) = load(tmp_path, [c := column()], ETABS + rows("C1", (0, 3), case="Dead,LinStatic,"))
    assert c.loading and "no combination" in unread.why


def test_older_etabs_with_decimal_commas(tmp_path):
    text = "Story\tBeam\tLoad Case/Combo\tStation m\tV2 kN\tM3 kN-m\n"
    text += "S1\tD1\tENV Max\t0,2\t1\t-12,345\nS1\tD1\tENV Max\t5,8\t1\t1,250"
    assert not load(tmp_path, [d := beam()], text)
    assert points(d, "M") == [(0, -12.345), (5600, 1.25)]


def test_a_mapping_that_fits_nothing_is_reported(tmp_path):
    settings = 'map = [{member = "X", label = "B1"}, {member = "D1", label = "B9"}]'
    unread = load(tmp_path, [beam()], ETABS + rows("B1", (0, 6)), settings)
    assert [u.what for u in unread] == ["X", "D1: B9", "Forces for B1@Story1", "Beams: D1"]


def test_from_a_project_file_to_a_model(run, tmp_path):
    text = ETABS + "S,B7,1,U,Combination,,0,0,-68,0,0,0,-9,1,0,\nS,B7,1,U,Combination,,6.8,0,68,0,0,0,-9,1,0,"
    (tmp_path / "e.csv").write_text(text, encoding="utf-8")
    (tmp_path / "p.toml").write_text('[forces]\nfile = "e.csv"\n[[forces.map]]\nmember = "B"\nlabel = "B7"')
    # The columns are 800 wide, and the shear falls by 20 kN in each metre.
    assert run(portal()[0], project=tmp_path / "p.toml").member("B")["anchorages"][0]["Q"] == 60
