"""PDFs that cannot be read, those that hold no drawing, their limits, and their marked copies."""

import io
import re
import zipfile

import pypdfium2
import pytest
from building import Checked
from capped import complaints
from drawn_plates import MATERIALS
from PIL import Image
from plotting import MANNERS, Manner, one_page, pdf, plot, stream, text_at, written
from pypdf import PdfWriter
from sheets import drawn, simple

import checker
from checker.outputs.language import Language

CALCULATION = (
    "THUYET MINH TINH TOAN",
    "Dam D9 (220x500): M = 85 kNm",
    "Chon 3D18, dai D8a400",
    "Lop bao ve 10mm",
)
LETTER = (
    "We have reviewed the drawings and ask that the cover be 10mm.",
    "Please also use D8a400 in all of the beams.",
)


def page_of(lines):
    return one_page("".join(text_at(60, 700 - 30 * i, line) for i, line in enumerate(lines)))


def scan():
    data = io.BytesIO()
    Image.new("L", (600, 400), 200).save(data, "PDF")
    return data.getvalue()


def encrypted(path, password):
    writer = PdfWriter(clone_from=path)
    writer.encrypt(password, "owner", algorithm="RC4-128")
    return written(writer)


@pytest.fixture
def job(tmp_path):
    """A folder with the plot of one sound beam. Its DXF lies outside."""
    (folder := tmp_path / "job").mkdir()
    drawn(simple(), notes=MATERIALS).save(tmp_path / "KC01.dxf")
    plot([tmp_path / "KC01.dxf"], folder / "KC01.pdf")
    return folder


UNREADABLE = {
    "scan": (lambda job: scan(), "scan or a picture"),
    "bare": (
        lambda job: plot([job.parent / "KC01.dxf"], job.parent / "b.pdf", Manner("bare")).read_bytes(),
        "PDFSHX",
    ),
    "locked": (lambda job: encrypted(job / "KC01.pdf", "secret"), "password"),
    "cut": (lambda job: (job / "KC01.pdf").read_bytes()[:5000], "cut short"),
    "damaged": (lambda job: b"%PDF-1.7\nnothing\n%%EOF", "damaged"),
    "infinite": (lambda job: one_page(f"0 0 m {'9' * 50}.0 5 l S"), "damaged"),
    "text": (lambda job: b"hello", "not a PDF"),
}


@pytest.mark.parametrize("kind", UNREADABLE)
def test_one_that_cannot_be_read_says_why_and_is_refused_only_by_name(job, kind):
    make, cause = UNREADABLE[kind]
    (other := job / "other.pdf").write_bytes(make(job))
    with pytest.raises(checker.InputError, match=f"other.pdf: .*{cause}"):
        checker.check(other)
    assert checker.check([job / "KC01.pdf", other]).exit_code() == 2
    result = checker.check(job)
    (listed,) = result.unread
    assert (result.exit_code(), listed.what) == (0, "other.pdf") and cause in listed.why
    assert Language("vi").why(listed.why) != listed.why


def test_one_that_only_restricts_printing_is_read_and_marked(job, tmp_path):
    (job / "KC01.pdf").write_bytes(encrypted(job / "KC01.pdf", ""))
    assert Checked(job, out=tmp_path / "out", export="pdf").member("D1")["h"] == 500
    assert len(pypdfium2.PdfDocument((tmp_path / "out" / "KC01.marked.pdf").read_bytes())) == 1


@pytest.mark.parametrize(
    "lines", [CALCULATION, ("PHU LUC 3: KET QUA TINH THEP", *CALCULATION[2:]), LETTER, ()]
)
def test_a_calculation_or_a_letter_is_only_listed(job, lines):
    alone = Checked(job).json["findings"]
    (other := job / "other.pdf").write_bytes(page_of(lines))
    for inputs in (job, [job / "KC01.pdf", other]):
        checked = Checked(inputs)
        assert (checked.result.exit_code(), checked.json["findings"]) == (0, alone)
        assert [(one["what"], one["why"]) for one in checked.json["unread"]] == [
            ("other.pdf", "it holds no reinforcement drawing")
        ]


def test_the_other_pages_of_a_set_are_listed(job):
    writer = PdfWriter(clone_from=job / "KC01.pdf")
    for data in (scan(), page_of(CALCULATION)):
        writer.append(io.BytesIO(data))
    (job / "KC01.pdf").write_bytes(written(writer))
    checked = Checked(job)
    assert [m["name"] for m in checked.members] == ["D1"] and not checked.failures()
    assert [(one["what"], one["why"][:12]) for one in checked.json["unread"]] == [
        ("page 2", "it is a scan"),
        ("page 3", "it holds no "),
    ]


@pytest.mark.parametrize(("name", "listed"), [("kc01.dxf", []), ("cad/KC01.dxf", ["KC01.pdf"])])
def test_a_plot_beside_its_drawing_is_not_checked_twice(job, tmp_path, name, listed):
    with zipfile.ZipFile(tmp_path / "job.zip", "w") as archive:
        archive.write(tmp_path / "KC01.dxf", name)
        archive.write(job / "KC01.pdf", "KC01.pdf")
        archive.write(job / "KC01.pdf", "KC01.marked.pdf")
    checked = Checked(tmp_path / "job.zip")
    assert [m["input"] for m in checked.members] == [name]
    assert [one["what"] for one in checked.json["unread"]] == listed


def test_something_switched_off_that_cannot_be_told_apart_keeps_members_from_passing(job):
    writer = PdfWriter(clone_from=job / "KC01.pdf")
    layer, page = writer._add_object(pdf({"/Type": "/OCG", "/Name": "OLD"})), writer.pages[0]
    writer.root_object["/OCProperties"]["/D"]["/OFF"].append(layer)
    form = stream(writer, "0 0 m 9 9 l S", Subtype="/Form", BBox=[0, 0, 9, 9], OC=layer)
    page["/Resources"].update(pdf({"/XObject": {"/X": form}}))
    page.update(pdf({"/Contents": [page.raw_get("/Contents"), stream(writer, "/X Do")]}))
    (job / "KC01.pdf").write_bytes(written(writer))
    assert Checked(job).verdict("beam-stirrup-spacing") == "unknown"


def nested(depth, uses, looped=False):
    """Each form uses the one within it so many times."""
    writer = PdfWriter()
    form = innermost = stream(
        writer, "/X Do" if looped else "0 0 m 9 9 l S", Subtype="/Form", BBox=[0, 0, 9, 9]
    )
    for _ in range(depth):
        within = {"/XObject": {"/X": form}}
        form = stream(writer, "/X Do\n" * uses, Subtype="/Form", BBox=[0, 0, 9, 9], Resources=within)
    if looped:
        innermost.get_object().update(pdf({"/Resources": {"/XObject": {"/X": form}}}))
    entries = {"/Contents": stream(writer, "/X Do"), "/Resources": {"/XObject": {"/X": form}}}
    writer.add_blank_page(99, 99).update(pdf(entries))
    return written(writer)


def many_pages():
    writer = PdfWriter()
    for _ in range(501):
        writer.add_blank_page(99, 99)
    return written(writer)


def test_files_beyond_the_limits_are_refused_within_a_cap_on_memory_and_time(tmp_path):
    cases = [
        (many_pages(), "more than 500 pages"),
        (one_page("0 0 m 9 9 l S\n" * 1_000_001), "more than 1,000,000 objects"),
        (one_page(" " * 200_000_000), "more than 70 MB"),
        (nested(12, 10), "more than 1,000,000 objects"),
        (nested(40, 1), "damaged"),
        (nested(2, 2, looped=True), "damaged"),
        (
            one_page(
                "".join(f"9 9 m 99 99 l {i % 90} 3 l S\n" for i in range(100_000)) + text_at(9, 9, "2D18")
            ),
            "no member",
        ),
    ]
    for i, (data, _) in enumerate(cases):
        (tmp_path / f"{i}.pdf").write_bytes(data)
    said = complaints([tmp_path / f"{i}.pdf" for i in range(len(cases))])
    assert [(why, cause) for why, (_, cause) in zip(said, cases, strict=True) if cause not in why] == []


@pytest.mark.parametrize("manner", MANNERS)
def test_the_marked_copy_has_a_cloud_and_a_comment_at_each_failure(tmp_path, manner):
    """It is written with pypdf, and opened here with pdfium."""
    for name, bottom in (("D1", 450), ("D2", 60)):
        drawn(simple(name, bottom=bottom), notes=MATERIALS).save(tmp_path / f"{name}.dxf")
    path = plot([tmp_path / "D1.dxf", tmp_path / "D2.dxf"], tmp_path / "set.pdf", MANNERS[manner])
    checker.check(path, out=tmp_path / "out", export=["pdf", "dxf"], lang="vi")
    assert [file.name for file in (tmp_path / "out").glob("*.marked.*")] == ["set.marked.pdf"]
    marked = tmp_path / "out" / "set.marked.pdf"
    before, after = (pypdfium2.PdfDocument(file.read_bytes()) for file in (path, marked))
    assert [comments_on(page) for page in after] == [
        [],
        [f"1.{i} D2: Chiều dài neo cốt thép dầm tại gối" for i in (1, 2)],
    ]
    plain = [document[1].render(draw_annots=False).to_numpy() for document in (before, after)]
    assert (plain[0] == plain[1]).all()
    # The two clouds lie at the two ends of the beam, which is 6 m long at a scale of about 1:30.
    ink = after[1].render().to_numpy() != before[1].render().to_numpy()
    spans = sorted(int(along.max() - along.min()) for along in ink.any(axis=2).nonzero())
    assert spans[0] < 80 and 380 < spans[1] < 650
    assert Checked(marked).failures() == Checked(path).failures()


def comments_on(page):
    found, raw = [], pypdfium2.raw
    for i in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation, text = raw.FPDFPage_GetAnnot(page, i), (raw.FPDF_WCHAR * 4000)()
        raw.FPDFAnnot_GetStringValue(annotation, b"Contents", text, len(bytes(text)))
        if raw.FPDFAnnot_GetSubtype(annotation) == raw.FPDF_ANNOT_POLYGON:
            found.append(bytes(text).decode("utf-16-le").splitlines()[0])
    return found


def test_a_page_of_general_notes_is_no_letter(job):
    (job / "notes.pdf").write_bytes(
        page_of(["GHI CHU CHUNG", "Lop be tong bao ve cot thep cua dam lay bang 10mm."])
    )
    assert ("cover", "note") in Checked(job).failures()


def test_a_page_that_is_damaged_halfway_is_not_read_in_part(job):
    data = (job / "KC01.pdf").read_bytes()
    content = max(re.finditer(rb"(?s)stream\n.*?endstream", data), key=lambda found: len(found[0]))
    middle = (content.start() + content.end()) // 2
    (job / "KC01.pdf").write_bytes(data[:middle] + b"\xff" * 40 + data[middle + 40 :])
    with pytest.raises(checker.InputError, match="damaged"):
        checker.check(job / "KC01.pdf")
