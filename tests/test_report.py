"""The HTML report."""

import re
import tomllib
from html.parser import HTMLParser

import pytest
from building import MATERIALS, every, portal

from checker.model.places import Stroke, View
from checker.outputs.language import Language
from checker.outputs.report import render
from checker.outputs.svg import draw
from checker.resources import resource


class Page(HTMLParser):
    def __init__(self, checked, language="en"):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(render(checked.result, Language(language)))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_one_fault_in_many_beams_is_one_item(run):
    model, _ = portal(stations=every(250, 5750, 500), columns=False, top=-25, bottom=-25)
    for i in range(1, 25):
        beam = model.member("IfcBeam", f"B{i}", (0, 1000 * i, 0), (6000, 1000 * i, 0), 300, 600)
        model.stirrups(beam, every(250, 5750, 500))
    page = Page(run(model, **MATERIALS))
    assert [attrs["id"] for _, attrs in page.tags if attrs.get("class") == "item"] == ["item-1"]
    for expected in (
        "25 places in 25 members",
        "TCVN 5574:2018, 10.3.4.3",
        "500 mm",
        "0.75 × 550 mm",
        "Place stirrups",
    ):
        assert expected in page.text
    assert sum(attrs.get("class") == "mark" for _, attrs in page.tags) == 26


def test_unknowns_are_grouped_by_the_input_that_settles_them(run):
    page = Page(run(portal()[0], concrete="B25", steel="CB400-V"))
    assert "Give the grade of the stirrups to settle 3 checks" in page.text
    assert "No error found, but the check is incomplete" in page.text


@pytest.mark.parametrize("language", ["en", "vi"])
def test_the_page_is_self_contained_and_names_stay_text(run, language):
    model, beam = portal(top=100)
    beam.name = name = '<script>alert("{x}")</script>'
    page = Page(run(model, concrete="<b>"), language)
    assert name in page.text
    assert not {"script", "img", "iframe"} & {tag for tag, _ in page.tags}
    assert all(attrs["href"].startswith(("#", "data:")) for _, attrs in page.tags if "href" in attrs)


def test_drawings_are_to_scale():
    view = View("section", (0, 0, 1000, 500), bars=[Stroke([(100, 100), (600, 100), (600, 400)], 20)])
    assert 'stroke-width="4" d="M20 80 120 80 120 20"' in draw(view, 200, 999, "")


def test_both_languages_have_the_same_words():
    def shape(code):
        words = tomllib.loads(resource("reports", f"{code}.toml").read_text(encoding="utf-8"))
        return {
            (section, key): set(re.findall(r"\{(\w+)\}", str(text)))
            for section, texts in words.items()
            for key, text in texts.items()
        }

    assert shape("en") == shape("vi")
