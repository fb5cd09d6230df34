"""The HTML report."""

from dataclasses import replace
from datetime import date
from html.parser import HTMLParser

import pytest
from building import MATERIALS, every, portal

from checker.model.members import Unread
from checker.model.places import Stroke, View
from checker.model.review import Decision, Former
from checker.outputs import compiled, terminal
from checker.outputs.digest import Digest
from checker.outputs.language import Language
from checker.outputs.report import render
from checker.outputs.svg import draw
from checker.outputs.symbols import Symbols
from checker.result import Result


class Page(HTMLParser):
    def __init__(self, checked, language="en"):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(render(checked.result, Language(language)))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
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
        "0.75×550 mm",
        "Place stirrups",
    ):
        assert expected in page.text
    assert sum(attrs.get("class") == "mark" for _, attrs in page.tags) == 25


def test_unknowns_are_grouped_by_the_input_that_settles_them(run):
    checked = run(portal()[0], concrete="B25", steel="CB400-V")
    # The portal's wide columns have only corner bars.
    checked.result.findings = [f for f in checked.result.findings if not f.rule.startswith("column-")]
    page = Page(checked)
    assert "Give the grade of the stirrups to settle 3 checks" in page.text
    assert "No error found, but the check is incomplete" in page.text


@pytest.mark.parametrize("language", ["en", "vi"])
def test_the_page_is_self_contained_and_names_stay_text(run, language):
    model, beam = portal(top=100)
    beam.name = name = '<script>alert("{x}")</script>'
    page = Page(run(model, concrete="<b>"), language)
    assert name in page.text
    assert [tag for tag, _ in page.tags if tag in ("script", "img", "iframe")] == ["script", "script"]
    assert any(attrs.get("content", "").startswith("default-src 'none'") for _, attrs in page.tags)
    assert all(attrs["href"].startswith(("#", "data:")) for _, attrs in page.tags if "href" in attrs)


def test_drawings_are_to_scale():
    view = View("section", (0, 0, 1000, 500), bars=[Stroke([(100, 100), (600, 100), (600, 400)], 20)])
    assert 'stroke-width="4" d="M20 80 120 80 120 20"' in draw(view, 200, 999, "")


def test_decisions_and_revisions_are_shown(run):
    checked = run(portal(stations=every(250, 5750, 500))[0], **MATERIALS)
    result = checked.result
    decision = Decision("x", "Lan", "Recalculated", date(2026, 1, 2), actual=450, limit=412.5)
    open_ = [finding for finding in result.findings if finding.verdict != "pass"]
    for finding in open_:
        finding.decision = decision
    assert Digest(result, Language("en")).verdict == "accepted"
    assert "Accepted by Lan on 2026-01-02: Recalculated" in Page(checked).text

    failed = next(finding for finding in open_ if finding.verdict == "fail")
    failed.lapsed, failed.change = True, "new"
    result.stray_decisions = [replace(decision, finding="B9: gone")]
    result.baseline, result.former = "old.json", [Former("member_gone", checked.json["findings"][0], "B9")]
    text = Page(checked).text
    for expected in ("Does not conform", "at 450 against 412.5 mm", "B9: gone", "member has gone", "0 fixed"):
        assert expected in text


def test_a_refused_input_is_on_the_first_screen():
    refused = [Unread("a.dwg", "a.dwg", "the file is empty")]
    first = render(Result([], refused, refused=refused), Language("en")).partition('id="controls"')[0]
    assert "Nothing was checked" in first and "a.dwg: the file is empty" in first


def test_formulas_are_mathematics_in_the_language_of_the_page(run):
    page = render(run(portal(top=100)[0], **MATERIALS).result, Language("vi"))
    assert "<msub><mi>R</mi><mtext>bt</mtext></msub>" in page and "<mfrac>" in page
    assert not any(f">{word}</mtext>" in page for word in ("if", "not", "true", "false", "diameter", "limit"))


def test_short_words_are_not_taken_for_symbols():
    assert Symbols(Language("en")).markup("at_end", "bar") == "<mtext>bar at end</mtext>"
    assert Symbols(Language("vi")).choice("bend_radius") == "bán kính uốn"


def test_the_materials_are_those_that_the_members_have(run, tmp_path):
    model, _ = portal()
    project = tmp_path / "project.toml"
    project.write_text(
        '[materials]\nsteel = "CB400-V"\n[[members]]\nkind = "beam"\nconcrete = "B52"\n'
        '[[members]]\ndiameter = "< 10"\nsteel = "CB240-T"\n'
    )
    text = Page(run(model, project=project)).text
    assert "concrete: B52, not given for 2 members; main bars: CB400-V; stirrups: CB240-T;" in text
    assert text.index("“B52”") < text.index("Worst items")
    text = Page(run(model, project=project, concrete="B25")).text
    assert "concrete: B25;" in text and "B52" not in text


def test_a_baseline_in_english_is_listed_in_vietnamese(run, tmp_path):
    run(portal(stations=every(250, 5750, 500))[0], out=tmp_path / "old", **MATERIALS)
    text = Page(run(portal()[0], baseline=tmp_path / "old" / "result.json", **MATERIALS), "vi").text
    assert "Bước cốt đai trong dầmØ8, x = 250…5750" in text and "Stirrup" not in text


def test_the_terminal_lists_members_in_vietnamese_and_no_accepted_item(run, capsys, tmp_path):
    result = run(portal(stations=every(250, 5750, 500))[0], forces="B9,0,1,1\n", **MATERIALS).result
    terminal.members(result, Language("vi"))
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("dầm 300×600", "Ø8a500, 2 nhánh", "Nội lực của B9", "dòng 2"))
    for finding in result.findings:
        finding.decision = Decision("x", "Lan", "Recalculated", date(2026, 1, 2))
    terminal.summary(result, tmp_path, Language("en"))
    assert "1. Error" not in capsys.readouterr().out


def test_the_page_is_the_same_whatever_became_of_its_compiled_templates(run, tmp_path, monkeypatch):
    result, folder = run(portal()[0]).result, tmp_path / "kept"
    monkeypatch.setattr(compiled, "FOLDER", folder)
    first = render(result, Language("en"))
    assert render(result, Language("en")) == first and list(folder.iterdir())
    for kept in folder.iterdir():
        kept.write_bytes(kept.read_bytes()[:-50])
    assert render(result, Language("en")) == first
    monkeypatch.setattr(compiled, "FOLDER", kept / "no folder")
    assert render(result, Language("en")) == first
