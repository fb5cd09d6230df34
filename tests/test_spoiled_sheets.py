"""Junk changes no member. What a break takes away becomes unknown, and nothing takes its place."""

import random

import pytest
from offices import frame
from pens import Style
from sheets import office_sheet
from spoiling import BREAKS, JUNK, Spoiler, inventions, summary
from test_member_schedules import column_table


def loose_style(seed):
    """Its entities lie in model space, where they can be spoiled one by one."""
    style = Style.chosen(seed)
    style.nested = False
    return style


SHEETS = {
    "details": lambda seed: office_sheet(loose_style(seed)),
    "frame": lambda seed: frame(dimensions=("entity", "ticks")[seed % 2]),
    "table": lambda seed: column_table(),
}


def spoiled(read, name, seed, ways):
    sheet = SHEETS[name](seed)
    sound = read(sheet).json
    spoiler = Spoiler(sheet.doc, random.Random(seed))
    for way in ways:
        getattr(spoiler, way)()
    return sound, read(sheet).json


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", SHEETS)
def test_junk_changes_no_member(read, name, seed):
    sound, junked = spoiled(read, name, seed, JUNK)
    assert summary(junked) == summary(sound)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", SHEETS)
def test_a_copy_of_the_views_beside_them_changes_no_member(read, name, seed):
    sound, doubled = spoiled(read, name, seed, ["pasted_beside_itself"])
    assert summary(doubled)[0] == summary(sound)[0]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("way", BREAKS)
@pytest.mark.parametrize("name", SHEETS)
def test_a_break_gives_no_wrong_value_and_no_new_error(read, name, way, seed):
    assert inventions(*spoiled(read, name, seed, [way])) == []
