"""findings.bcf, in BCF 2.1. The schemas fix the order of the elements."""

import io
import re
import uuid
from collections.abc import Iterable
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement
from zipfile import ZIP_DEFLATED, ZipFile

from checker.measure.sketch.camera import camera
from checker.outputs.exports.comments import Comment, clean, failures, xml
from checker.outputs.exports.snapshot import snapshot
from checker.outputs.language import Language
from checker.result import Finding, Result

MOST_SNAPSHOTS = 300
_NAMESPACE = uuid.UUID("6f1c0d5e-7b0a-4c58-9d35-2a41e8b7c903")  # changing it changes every topic's GUID
_GLOBAL_ID = re.compile(r"[0-9A-Za-z_$]{22}")
_AUTHOR = "rebarcheck"
_VIEWPOINT, _SNAPSHOT = "viewpoint.bcfv", "snapshot.png"


def files(result: Result, language: Language) -> dict[str, bytes]:
    comments = failures(result, language)
    # Pictures take the time. Every item's worst place gets one, then every second worst, and so on.
    pictured = set(sorted(comments, key=lambda comment: comment.rank)[:MOST_SNAPSHOTS])
    now = datetime.now(UTC).isoformat(timespec="seconds")
    version = Element("Version", VersionId="2.1")
    _add(version, DetailedVersion="2.1")
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        archive.writestr("bcf.version", xml(version))
        for index, comment in enumerate(comments, 1):
            folder, viewpoint = _guid(comment.finding), _viewpoint(comment.finding)
            picture = snapshot(comment) if comment in pictured else None
            markup = _markup(comment, index, now)
            archive.writestr(f"{folder}/", b"")  # the encoding guide asks for an entry for each folder
            if picture or len(viewpoint):
                listed = SubElement(markup, "Viewpoints", viewpoint.attrib)
                _add(listed, Viewpoint=_VIEWPOINT, Snapshot=_SNAPSHOT if picture else "")
                archive.writestr(f"{folder}/{_VIEWPOINT}", xml(viewpoint))
            if picture:
                archive.writestr(f"{folder}/{_SNAPSHOT}", picture)
            archive.writestr(f"{folder}/markup.bcf", xml(markup))
    return {"findings.bcf": stream.getvalue()}


def _guid(finding: Finding, part: str = "topic") -> str:
    return str(uuid.uuid5(_NAMESPACE, f"{finding.id} {clean(part)}"))


def _add(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = text


def _markup(comment: Comment, index: int, now: str) -> Element:
    finding, language = comment.finding, comment.language
    error = finding.severity == "error"
    markup = Element("Markup")
    header = SubElement(markup, "Header")
    for name in finding.subject.measured_from or [finding.subject.input]:
        _add(SubElement(header, "File", isExternal="true"), Filename=name)
    # Viewers match type, status and priority against their own lists, so these are not translated.
    topic = SubElement(
        markup,
        "Topic",
        Guid=_guid(finding),
        TopicType="Error" if error else "Warning",
        TopicStatus="Closed" if finding.accepted else "Open",
    )
    _add(topic, Title=clean(comment.title), Priority="High" if error else "Normal", Index=str(index))
    for label in (language.term("topic", finding.topic), comment.storey, comment.change):
        _add(topic, Labels=label)
    _add(topic, CreationDate=now, CreationAuthor=_AUTHOR, Description=comment.description)
    if decision := finding.decision:
        said = SubElement(markup, "Comment", Guid=_guid(finding, comment.decision))
        # Noon is on the same day in nearly every time zone.
        _add(said, Date=f"{decision.date:%Y-%m-%d}T12:00:00Z", Author=decision.name or _AUTHOR)
        _add(said, Comment=comment.decision)
    return markup


def _viewpoint(finding: Finding) -> Element:
    root = Element("VisualizationInfo", Guid=_guid(finding, "viewpoint"))
    if (view := camera(finding.subject.sketch, finding.place)) is None:
        return root
    member, bars = _global_ids([finding.member]), _global_ids(finding.place.ids)
    if member or bars:
        components = SubElement(root, "Components")
        _list(SubElement(components, "Selection"), member + bars)
        SubElement(components, "Visibility", DefaultVisibility="true")
        # The concrete is made see-through (the colours are ARGB), or it would hide the bars.
        colouring = SubElement(components, "Coloring")
        for colour, ids in (("40A0A0A0", member), ("FF0000", bars)):
            if ids:
                _list(SubElement(colouring, "Color", Color=colour), ids)
    lens = SubElement(root, "PerspectiveCamera")
    vectors = {"ViewPoint": view.eye / 1000, "Direction": view.direction, "UpVector": view.up}
    for name, (x, y, z) in vectors.items():
        _add(SubElement(lens, f"Camera{name}"), X=f"{x:.6f}", Y=f"{y:.6f}", Z=f"{z:.6f}")
    _add(lens, FieldOfView="60")
    return root


def _global_ids(ids: Iterable[str]) -> list[str]:
    """Without the suffix that tells apart the members of two files."""
    return list(dict.fromkeys(filter(_GLOBAL_ID.fullmatch, (id_.partition("~")[0] for id_ in ids))))


def _list(parent: Element, ids: list[str]) -> None:
    for id_ in ids:
        SubElement(parent, "Component", IfcGuid=id_)
