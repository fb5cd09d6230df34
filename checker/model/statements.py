"""What a job says twice, so that it can be checked against itself; and what its notes say."""

from dataclasses import dataclass

from checker.model.details import Bars, Detail
from checker.model.facts import flag, number, text
from checker.model.values import Flag, Number, Text


@dataclass(kw_only=True)
class Tally(Detail):
    against: Text = text("what gives the other count", choices=("callouts", "elevation"))
    drawn: Number = number("", "bars drawn in the section")
    written: Number = number("", "bars called for; of several readings, the nearest")


@dataclass(kw_only=True)
class Restatement(Detail):
    subject: Text = text("what is given twice", choices=("width", "depth", "diameter", "spacing"))
    here: Number = number("mm", "in the section, or at a second callout")
    elsewhere: Number = number("mm", "in the title or the elevation, or at the first callout")


@dataclass(kw_only=True)
class CountedZone(Bars):
    spacing: Number = number("mm", "spacing written")
    length: Number = number("mm", "length of the zone")


@dataclass(kw_only=True)
class ScheduleRow(Bars):
    """Its `count` is for all the like members that the row covers."""

    length: Number = number("mm", "length of one bar")
    total_length: Number = number("mm", "length of all the bars")
    mass: Number = number("kg", "mass of all the bars")
    unit_mass: Number = number("kg/m", "mass of a metre")
    each: Number = number("", "bars in one member")
    members: Number = number("", "number of like members")
    length_step: Number = number("mm", "what the total length is rounded to")
    mass_step: Number = number("kg", "what the mass is rounded to")
    has_counts: Flag = flag("it gives `each`, `members` and `count`")
    has_lengths: Flag = flag("it gives `count`, `length` and `total_length`")
    has_mass: Flag = flag("it gives a mass, and the length that has it")
    has_unit_mass: Flag = flag("it gives the mass of a metre")
    compared: Flag = flag("the member's details are among the inputs")
    in_details: Flag = flag("they show this mark", missing="callout")
    detail_diameter: Number = number("mm", "diameter in the details", missing="callout")
    detail_count: Number = number(
        "", "bars in the details; for spaced bars, the nearest that fits", missing="callout"
    )
    detail_length: Number = number("mm", "length written in the details")
    has_detail_length: Flag = flag("both the row and the details give a length")


@dataclass(kw_only=True)
class Unscheduled(Bars):
    rows: Number = number("", "rows that have their mark")


@dataclass(kw_only=True)
class NotedLength(Bars):
    """What a general note gives for one size of the job's bars."""

    length: Number = number("mm", "length that the note gives for this diameter")
    tension: Flag = flag("the note is not only for bars in compression")


@dataclass(kw_only=True)
class SummaryRow(Detail):
    """One diameter in the summary of a bar schedule."""

    diameter: Number = number("mm", "diameter")
    length: Number = number("mm", "total length in the summary")
    rows_length: Number = number("mm", "total length of the schedule's rows")
    mass: Number = number("kg", "mass in the summary")
    rows_mass: Number = number("kg", "mass of the schedule's rows")
    length_margin: Number = number("mm", "what rounding may add up to")
    mass_margin: Number = number("kg", "the same for the mass")
    has_length: Flag = flag("the summary and the rows both give lengths")
    has_mass: Flag = flag("they both give masses")


@dataclass(kw_only=True)
class PlanMark(Detail):
    """A member's mark, on a plan or over a detail."""

    mark: Text = text("the mark")
    on_plan: Flag = flag("a plan of the job shows it")
    detailed: Flag = flag("the job has a detail, or a row of a schedule, for it", missing="detail")


@dataclass(kw_only=True)
class Counterpart(Detail):
    """A length that a member's detail gives, and the same on a plan or in a model."""

    against: Text = text("what gives the other length", choices=("plan", "model"))
    subject: Text = text("what it is", choices=("width", "depth", "length", "diameter", "spacing"))
    here: Number = number("mm", "in the detail; of several, the nearest")
    elsewhere: Number = number("mm", "on the plan or in the model; of several, the nearest")


@dataclass(kw_only=True)
class ModelledSteel(Detail):
    """The main bars at one place of a drawn member, and those of its namesake in a model."""

    here: Number = number("mm2", "their area in the detail")
    elsewhere: Number = number("mm2", "their area in the model")
