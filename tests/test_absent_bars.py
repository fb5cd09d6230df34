"""In every pack, a beam, a column or a pile that lacks a whole kind of steel gets an error for it."""

import pytest
from building import MATERIALS, every, portal
from modelling import Model

PACKS = {
    "tcvn5574-2018": MATERIALS,
    "tcvn5574-2012": {"concrete": "B25", "steel": "CII", "stirrup_steel": "CI"},
    "tcvn5574-1991": {"concrete": "M200", "steel": "CII", "stirrup_steel": "CI"},
    "ba1945": {},
    "en1992": {"concrete": "C25/30", "steel": "B500B", "stirrup_steel": "B500B"},
}
CORNERS = ((-1, -1), (-1, 1), (1, -1), (1, 1))


def beam(stations=None, bottom=700):
    return portal(stations=every(50, 5950, 100) if stations is None else stations, bottom=bottom)[0]


def upright(kind="IfcColumn", b=350, h=350, ties=True, corners=CORNERS):
    model = Model()
    member = model.member(kind, "B", (0, 0, 0), (0, 0, 3000), b, h)
    if ties:
        model.stirrups(member, every(50, 2950, 100))
    for y, z in corners:
        place = y * (b / 2 - 50), z * (h / 2 - 50)
        model.bar(member, [(30, *place), (2970, *place)], 20)
    return model


@pytest.mark.parametrize("pack", PACKS)
@pytest.mark.parametrize(
    ("make", "shape", "losses"),
    [
        (beam, {}, [{"stations": []}, {"bottom": None}]),
        (upright, {}, [{"ties": False}, *({"corners": CORNERS[:count]} for count in (0, 2, 3))]),
        (upright, {"b": 200, "h": 900}, [{"ties": False}, {"corners": ()}]),
        (upright, {"kind": "IfcPile"}, [{"ties": False}, {"corners": ()}]),
    ],
    ids=["beam", "column", "long column", "pile"],
)
def test_absent_steel_is_an_error(run, pack, make, shape, losses):
    def errors(**loss):
        failures = run(make(**shape, **loss), rules=[pack], **PACKS[pack]).findings(
            member="B", verdict="fail"
        )
        return {found["rule"] for found in failures if found["severity"] == "error"}

    sound = errors()
    assert "stirrups-present" not in sound
    assert [loss for loss in losses if not errors(**loss) - sound] == []
