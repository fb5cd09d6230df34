"""Outsize archives, models and rules are refused quickly and in little memory."""

import struct
import zipfile

from building import portal
from capped import complaints
from test_damaged_rules import RULE, chain
from test_ifc_files import maps, with_product


def test_the_limits_hold_under_a_cap_on_memory_and_time(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", bytes(100_000_000))
    bomb = (tmp_path / "bomb.zip").read_bytes()
    (tmp_path / "lying.zip").write_bytes(
        bomb.replace(struct.pack("<I", 100_000_000), struct.pack("<I", 1000))
    )
    with (tmp_path / "huge.ifc").open("wb") as file:
        file.truncate(2_000_000_001)
    text = portal()[0].write(tmp_path / "m.ifc").read_text(encoding="ascii")
    (tmp_path / "copies.ifc").write_text(with_product(text, list(maps(12, 2)), copies=600), encoding="ascii")
    (tmp_path / "doubling.ifc").write_text(with_product(text, list(maps(30, 2))), encoding="ascii")
    rules = 'pack "x"\n' + chain(28, "{0} + {0}") + RULE.format("f28(beam.b) > 0")
    (tmp_path / "doubling.rules").write_text(rules, encoding="utf-8")
    expected = {
        "bomb.zip": "would unpack to 100 MB",
        "lying.zip": "damaged in its archive",
        "huge.ifc": "larger than 2,000 MB",
        "copies.ifc": "2,000,000 bars",
        "doubling.ifc": "100,000",
        "doubling.rules": "too long",
    }
    said = complaints([tmp_path / name for name in expected])
    (tmp_path / "huge.ifc").unlink()
    assert [
        (cause, text) for cause, text in zip(expected.values(), said, strict=True) if cause not in text
    ] == []
