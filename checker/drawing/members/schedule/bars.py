"""Puts the rows of bar schedules on their members, beside what the details give."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import replace

from checker.drawing.members.confirmation import CONTRADICTION
from checker.drawing.members.detailed import NO_CALLOUT, Detailed, Mention, give_materials, written
from checker.drawing.members.schedule.shapes import use_shapes
from checker.drawing.notes.notes import Notes
from checker.drawing.tables.arithmetic import count_holds, length_holds, mass_holds
from checker.drawing.tables.bars import Row, Table, diameter_in
from checker.drawing.tables.sketches import shape_in
from checker.drawing.texts.measures import UNITS, number_in
from checker.model.details import TRANSVERSE, Bars
from checker.model.places import Place
from checker.model.sheets import Region
from checker.model.statements import ScheduleRow, Unscheduled
from checker.model.values import Stated, Unknown, bounds, known, total, unknown
from checker.vocabulary import marks_of

# A drafter slips in a few rows, or in a small share of them.
_FEW_SLIPS, _SLIPS = 2, 0.2
_FIGURES = ("count", "members", "total_count", "length", "total_length", "mass", "unit_mass")


def add_schedules(tables: list[Table], details: list[Detailed], notes: Notes) -> list[Detailed]:
    """Returns the members that only a schedule names."""
    by_name: dict[str, list[Detailed]] = defaultdict(list)
    for detailed in details:
        for name in marks_of(detailed.name):
            by_name[name].append(detailed)
    others: dict[str, Detailed] = {}
    listed: dict[Detailed, list[tuple[Row, ScheduleRow]]] = defaultdict(list)
    table_of = {row: table for table in tables for row in table.rows}
    for table in tables:
        figures, own = figures_of(table), [d for d in details if d.survey is table.survey]
        misread = _misread(figures)
        for row in table.rows:
            name = row.member.name if row.member else ""
            found = list({d: None for part in marks_of(name) for d in by_name.get(part, ())})
            found = [d for d in found if d.survey is table.survey] or found
            if not name and len(own) == 1:
                found = own
            region = Region(table.survey.sheet, row.box.grown(0.4 * row.cells["diameter"].height), table.box)
            if len(found) != 1 and name not in others:
                others[name] = Detailed(table.survey, name)
                others[name].add("other", region).unmeasured["covers"] = "detail"
            detailed = found[0] if len(found) == 1 else others[name]
            entry = _entry(table, row, figures[row], region)
            entry.compared = len(found) == 1
            for field in misread:
                setattr(entry, field, unknown(CONTRADICTION))
            listed[detailed].append((row, entry))
    unmarked = {row for table in tables if not table.marked for row in table.rows}
    drawn = set(details)
    for detailed, rows in listed.items():
        member = detailed.members[0]
        member.schedule = [entry for _, entry in rows]
        marks = {mention.mark for mention in detailed.mentions}
        if detailed in drawn and rows[0][0] in unmarked and {row.mark for row, _ in rows} != marks:
            for _, entry in rows:
                entry.in_details = unknown("mark")
        elif detailed in drawn:
            _compare(detailed, rows)
            _scheduled_steel(detailed, rows)
            use_shapes(
                detailed,
                {row.mark.upper(): shape for row, _ in rows if (shape := shape_in(table_of[row], row))},
            )
        else:
            member.bar_count = total(entry.count for entry in member.schedule)
            give_materials(member, notes)
    return list(others.values())


def _misread(figures: dict[Row, dict[str, tuple[float, float]]]) -> list[str]:
    """The results of the sums that fail in so many rows that a column must mean something else."""
    rows = [
        {name: value for name, (value, _) in found.items()}
        | {"diameter": number_in(row.cells["diameter"].plain.lstrip("ø")) or 0.0}
        for row, found in figures.items()
    ]
    found = []
    for field, holds in (("count", count_holds), ("total_length", length_holds), ("mass", mass_holds)):
        outcomes = [outcome for row in rows if (outcome := holds(row)) is not None]
        if outcomes.count(False) > max(_FEW_SLIPS, _SLIPS * len(outcomes)):
            found.append(field)
    return found


def figure_in(text: str, whole: bool) -> tuple[float, float] | None:
    """With what it is rounded to. In a whole number, a point or a comma parts the thousands."""
    text = re.sub(r"(?<=\d) (?=\d{3}\b)| ?(kgf?|[cm]?m)$", "", text)
    if product := re.fullmatch(r"(\d+) ?x ?(\d+)", text):
        return float(int(product[1]) * int(product[2])), 1.0
    if re.fullmatch(r"\d{1,3}([.,]\d{3})+[.,]\d\d?", text) or (
        whole and re.fullmatch(r"\d{1,3}([.,]\d{3})+", text)
    ):
        text = re.sub(r"[.,](?=\d{3})", "", text)
    match = re.fullmatch(r"\d+(?:[.,](\d+))?", text)
    return (float(text.replace(",", ".")), 10.0 ** -len(match[1] or "")) if match else None


def figures_of(table: Table) -> dict[Row, dict[str, tuple[float, float]]]:
    """Lengths in mm. Where a heading gives no unit, the one that suits most rows is meant."""
    found = {
        row: {
            name: figure
            for name in _FIGURES
            if name in row.cells
            and (figure := figure_in(row.cells[name].plain, "count" in name or table.units.get(name) == 1))
            and figure[0] > 0
        }
        for row in table.rows
    }
    lengths = [figures["length"][0] for figures in found.values() if "length" in figures]
    unit = table.units.get("length") or (1000.0 if max(lengths, default=0) < 30 else table.survey.unit)
    _settle_counts(table, found, unit)
    votes: Counter[float] = Counter()
    for figures in found.values():
        if {"total_count", "length", "total_length"} <= figures.keys():
            ratio = figures["total_count"][0] * figures["length"][0] * unit / figures["total_length"][0]
            votes[min(UNITS, key=lambda u: abs(math.log(ratio / u)))] += 1
    units = {
        "length": unit,
        "total_length": table.units.get("total_length") or max(votes, key=votes.__getitem__, default=1000.0),
    }
    for figures in found.values():
        for name in units.keys() & figures.keys():
            figures[name] = (figures[name][0] * units[name], figures[name][1] * units[name])
    return found


def _settle_counts(table: Table, found: dict[Row, dict[str, tuple[float, float]]], unit: float) -> None:
    """Gives each row a total count. A number of members may stand once for all of a member's rows."""
    off: dict[object, tuple[float, float]] = {
        row.member: f["members"] for row, f in found.items() if "members" in f
    }

    def misses(factor: str) -> int:
        """The rows whose total length does not follow, in any unit, from this reading of them."""
        ratios = [
            f["length"][0]
            * f["members"][0]
            * (f["count"][0] if factor == "members" else 1)
            / f["total_length"][0]
            for f in found.values()
            if {"length", "members", "count", "total_length"} <= f.keys()
        ]
        return sum(abs(math.log10(ratio) - round(math.log10(ratio))) > 0.01 for ratio in ratios)

    totalled = any("total_count" in figures for figures in found.values())
    is_total = misses("total") < misses("members")
    for row, figures in found.items():
        if is_total and "members" in figures:
            figures["total_count"] = figures.pop("members")
        elif "members" not in figures and row.member and row.member in off and not is_total:
            figures["members"] = off[row.member]
        if "total_count" not in figures and "count" in figures and not totalled:
            count = figures["count"][0] * figures.get("members", (1.0,))[0]
            figures["total_count"], figures["derived"] = (count, 1.0), (1.0, 1.0)
            copies = row.member.copies if row.member else None
            if copies and "members" not in figures and {"length", "total_length"} <= figures.keys():
                ratio = math.log10(count * copies * figures["length"][0] / figures["total_length"][0])
                if abs(ratio - round(ratio)) < 0.005 and copies % 10:
                    figures["total_count"], figures["members"] = (count * copies, 1.0), (copies, 1.0)


def _entry(table: Table, row: Row, figures: dict[str, tuple[float, float]], region: Region) -> ScheduleRow:
    value = {name: figure for name, (figure, _) in figures.items()}
    ids = tuple(dict.fromkeys(text.handle for text in row.cells.values()))[:1]
    entry = ScheduleRow(
        place=Place("schedule_row", detail=row.mark.upper(), ids=ids, region=region),
        role="other",
        mark=Stated(row.mark.upper(), "written") if row.mark else unknown("mark"),
        diameter=written(diameter_in(table.survey, row.cells["diameter"])),
        count=written(value.get("total_count"), "schedule"),
        each=written(value.get("count"), "schedule"),
        length_step=figures.get("total_length", (0.0, 0.0))[1],
        mass_step=figures.get("mass", (0.0, 0.0))[1],
        has_counts={"count", "members", "total_count"} <= value.keys() and "derived" not in value,
        has_lengths={"total_count", "length", "total_length"} <= value.keys(),
        has_unit_mass="unit_mass" in value,
        has_detail_length=False,
    )
    for name in ("length", "total_length", "mass", "unit_mass", "members"):
        setattr(entry, name, written(value.get(name), "schedule"))
    if "total_length" not in value and {"total_count", "length"} <= value.keys():
        entry.total_length = value["total_count"] * value["length"]
    entry.has_mass = "mass" in value and known(entry.total_length) is not None
    return entry


def _compare(detailed: Detailed, rows: list[tuple[Row, ScheduleRow]]) -> None:
    mentions: dict[str, list[Mention]] = defaultdict(list)
    for mention in detailed.mentions:
        mentions[mention.mark].append(mention)
    repeated = Counter(row.mark for row, _ in rows)
    for row, entry in rows:
        found = mentions.get(row.mark)
        if not found:
            entry.in_details = False if detailed.complete else unknown(NO_CALLOUT)
            continue
        entry.in_details = True
        entry.detail_diameter = min(
            (m.diameter for m in found), key=lambda d: abs(d - bounds(entry.diameter)[0])
        )
        low = max(sum(m.count[0] for m in found if not m.repeats), *(m.count[0] for m in found))
        high = sum(m.count[1] for m in found) if detailed.complete else math.inf
        count = bounds(entry.count)[0]
        # A single count may be for one member, or for all that are alike.
        members = known(entry.members)
        if members is None and known(entry.each) not in (None, count):
            members = count / bounds(entry.each)[0]
        times = [members] if members else [detailed.copies or (row.member and row.member.copies) or 1, 1]
        readings = [
            min(max(count, math.floor(low) * n), high * n if high == math.inf else math.ceil(high) * n)
            for n in times
        ]
        nearest = min(readings, key=lambda reading: abs(reading - count))
        # With no upper bound, agreement is not shown.
        vague = (high == math.inf and count > low * max(times)) or repeated[row.mark] > 1
        entry.detail_count = Unknown((NO_CALLOUT,)) if vague else nearest
        lengths = [m.length for m in found if m.length]
        if lengths and (length := known(entry.length)):
            entry.has_detail_length, entry.detail_length = (
                True,
                min(lengths, key=lambda other: abs(other - length)),
            )
    detailed.members[0].unscheduled = [
        Unscheduled(
            place=replace(found[0].place, what="unscheduled", detail=mark.upper()),
            role="other",
            mark=Stated(mark.upper(), "written"),
            diameter=found[0].diameter,
            rows=0.0,
        )
        for mark, found in mentions.items()
        if mark not in repeated
    ]


def _scheduled_steel(detailed: Detailed, rows: list[tuple[Row, ScheduleRow]]) -> None:
    """A row may name the grade of its bars."""
    grade = detailed.survey.words.pattern("<steel_grade>")
    grades = {
        row.mark.upper(): row.cells["steel"].text
        for row, _ in rows
        if "steel" in row.cells and grade.fullmatch(row.cells["steel"].plain)
    }
    for member in detailed.members:
        for name, transverse in (("steel", False), ("stirrup_steel", True)):
            used = {
                grades.get(known(run.mark) or "")
                for run in member.bars
                if (run.role in TRANSVERSE) == transverse
            }
            if len(used) == 1 and (only := used.pop()):
                setattr(member, name, Stated(only, "written"))
    for bars in (bars for member in detailed.members for bars in member.details() if isinstance(bars, Bars)):
        if (mark := known(bars.mark)) in grades:
            bars.steel = Stated(grades[str(mark)], "written")
