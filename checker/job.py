"""The whole job: read, measure, add what the user gives, run the rules, write."""

import gc
import hashlib
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from checker import bugs
from checker.coordination.models import compare_with_models
from checker.coordination.notes import add_notes
from checker.coordination.silent import apply_notes
from checker.design.forces import read_forces
from checker.design.loading import apply_forces
from checker.design.materials import Materials, apply_materials, written
from checker.design.project import Project, read_project
from checker.dsl.completeness import Completeness
from checker.dsl.judge import Judgement
from checker.dsl.notes import once_for_each_note
from checker.dsl.packs import DEFAULT_PACK, load_rules, owners_of, shipped_packs
from checker.dsl.run import Runner
from checker.dsl.syntax import File
from checker.dsl.types import RuleSet
from checker.errors import InputError
from checker.mechanics.strength import add_strength
from checker.model.facts import facts_of
from checker.model.members import KINDS, Member
from checker.model.values import known
from checker.outputs.exports import chosen_formats
from checker.outputs.files import REPORT, write_outputs
from checker.outputs.language import Language
from checker.readings import read_all
from checker.result import Result, identify
from checker.review.decisions import apply_decisions, read_decisions
from checker.review.revisions import apply_baseline, read_baseline
from checker.submission import gather
from checker.textfiles import read_bytes

StrPath: TypeAlias = str | PathLike[str]
Progress: TypeAlias = Callable[[str, int, int], None]

_FROM_FORCES = ("strips", "demands", "stirrup_demands", "sizes")  # besides the swept collections


def extract(
    inputs: Sequence[StrPath],
    project: Project | None = None,
    progress: Progress | None = None,
    lang: str = "en",
) -> Result:
    """What the inputs hold, before any rule."""
    result = Result([], [], files=[Path(given) for given in inputs])
    with _no_collections(), _bugs_into(result):
        _read(result, inputs, project or Project(), progress or _quiet, Language(lang))
    return result


def _read(
    result: Result, inputs: Sequence[StrPath], project: Project, tell: Progress, language: Language
) -> None:
    submission, read = gather([Path(given) for given in inputs]), itertools.count(1)
    result.files += submission.files
    total = len(submission.sources)
    tell("reading", 0, total)
    result.readings = read_all(submission, project.drawing, lambda: tell("reading", next(read), total))
    result.refused = submission.refused
    if not (result.readings or result.bugs):
        unused = [*submission.refused, *submission.passed_over]
        raise InputError("\n".join(f"{one.where}: {language.why(one.why)}" for one in unused))
    result.unread += [*submission.refused, *submission.passed_over]
    result.unread += [one for reading in result.readings for one in reading.unread]


@contextmanager
def _bugs_into(result: Result) -> Iterator[None]:
    """A bug that nothing else has contained ends the block, and the result stays as far as it got."""
    with bugs.collecting(result.bugs):
        try:
            yield
        except Exception as error:
            bugs.note(error)


def _quiet(stage: str, done: int, total: int) -> None:
    pass


@contextmanager
def _no_collections() -> Iterator[None]:
    """A building is millions of objects that stay, and Python would search them for garbage over and over."""
    usual = gc.get_threshold()
    gc.set_threshold(0)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_no_collections()
def check(
    inputs: StrPath | Sequence[StrPath],
    *,
    out: StrPath | None = None,
    rules: StrPath | Sequence[StrPath] = (),
    project: StrPath | None = None,
    forces: StrPath | None = None,
    concrete: str | None = None,
    steel: str | None = None,
    stirrup_steel: str | None = None,
    exposure: str | None = None,
    lang: str = "en",
    decisions: StrPath | None = None,
    baseline: StrPath | None = None,
    export: str | Sequence[str] = (),
    progress: Progress | None = None,
) -> Result:
    """Checks IFC, DXF, DWG and PDF files, or folders and zip archives of them, as `rebarcheck check` does.

    The keywords are that command's options. Nothing is written unless `out` is given.
    `progress(stage, done, total)` is called as files are read, members checked and outputs written.

    Raises InputError, naming the file and the cause, if a file cannot be used. Where only some of the
    inputs cannot be read, or rebarcheck meets an internal error, the rest is checked, and the result's
    `exit_code()` is 2.
    """
    language, tell = Language(lang), progress or _quiet
    formats = chosen_formats([export] if isinstance(export, str) else export, out is not None)
    # The baseline is left out: it may well be the result.json that this run replaces.
    given = (*_several(inputs), *_several(rules), project, forces, decisions)
    result = Result([], [], files=[Path(path) for path in given if path])
    with _bugs_into(result):
        settings, source = read_project(Path(project)) if project else Project(), Path(project or "")
        result.project, result.rule_sets = settings.name, _rule_sets(_several(rules), settings, source)
        if not forces and settings.forces.file:
            result.files.append(forces := _beside(source, settings.forces.file))
        table = read_forces(Path(forces)) if forces else None
        accepted = read_decisions(Path(decisions)) if decisions else []
        earlier = read_baseline(Path(baseline)) if baseline else None
        flags = Materials(concrete=concrete, steel=steel, stirrup_steel=stirrup_steel, exposure=exposure)

        _read(result, _several(inputs), settings, tell, language)
        added = [Path(path) for path in (project, forces, decisions, baseline) if path]
        result.checksums = {path.name: hashlib.sha256(read_bytes(path)).hexdigest() for path in added}
        members = result.members
        result.unread += apply_materials(members, flags, settings.materials, settings.members, source.name)
        if table:
            result.unread += apply_forces(members, table, settings.forces, source.name)
        stand_ins = [reading.stand_in for reading in result.readings if reading.stand_in]
        apply_materials(stand_ins, flags, settings.materials)
        apply_notes(result.readings)
        result.unread += compare_with_models(result.readings)
        add_notes(result.readings)
        result.findings = identify(once_for_each_note(_judgements(result.members, result.rule_sets, tell)))
        apply_decisions(result, accepted, Path(decisions or ""))
        if earlier:
            apply_baseline(result, earlier)

    if out is not None:
        tell("writing", 0, 1)
        write_outputs(result, Path(out), language, formats)
    if not result.bugs and _nothing_detailed(result):
        listed = f" {Path(out) / REPORT} lists them." if out is not None else ""
        reasons = Counter(unread.why for unread in result.unread).most_common(1)
        usual = f" The usual reason: {reasons[0][0]}." if reasons else ""
        raise InputError(
            f"{result.readings[0].name}: no member was recognised, so no detail was checked."
            f" Things that were not read: {len(result.unread)}.{usual}{listed}"
        )
    return result


def _nothing_detailed(result: Result) -> bool:
    """A bar schedule that adds up must not make a job look checked, when its details were not read."""
    drawings = [reading.coverage for reading in result.readings if reading.coverage]
    detailed = any(coverage.in_full or coverage.in_part for coverage in drawings)
    modelled = any(reading.members for reading in result.readings if not reading.coverage)
    has_callouts = any(coverage.callouts for coverage in drawings)
    return not result.members or (has_callouts and not (detailed or modelled))


def _judgements(members: list[Member], rule_sets: list[RuleSet], tell: Progress) -> Iterator[Judgement]:
    runners, completeness = [Runner(rules) for rules in rule_sets], Completeness(rule_sets)
    for number, member in enumerate(members):
        tell("checking", number, len(members))
        if not member.stands_for:
            _add_strength(member)
        yield from completeness.of(member, [one for runner in runners for one in runner.run(member)])


def _add_strength(member: Member) -> None:
    """A bug here leaves the member's strength unknown, and its detailing is still checked."""
    try:
        add_strength(member)
    except Exception as error:
        bugs.note(error, f"{known(member.name) or ''} [{member.id}]".strip())
        for name, fact in facts_of(Member).items():
            if (fact.swept or name in _FROM_FORCES) and member.kind in (fact.kinds or KINDS):
                setattr(member, name, [])
                member.unmeasured[name] = bugs.INTERNAL_ERROR


def _several(paths: StrPath | Sequence[StrPath]) -> list[StrPath]:
    return [paths] if isinstance(paths, str | PathLike) else list(paths)


def _beside(project: Path, name: str) -> Path:
    """A project written on Windows is read anywhere."""
    return project.parent / name.replace("\\", "/")


def _rule_sets(chosen: list[StrPath], project: Project, path: Path) -> list[RuleSet]:
    names: list[str | Path] = [name if isinstance(name, str) else Path(name) for name in chosen]
    names = names or [
        name.lower() if name.lower() in shipped_packs() else _beside(path, name)
        for name in (*project.pack, *project.rules)
    ]
    parameters = {
        name: File(f"{path}: parameters.{name}", written(value)) for name, value in project.parameters.items()
    }
    rule_sets = load_rules(names or [DEFAULT_PACK], parameters)
    for number, table in enumerate(project.members, 1):
        for name in table.parameters:
            owners_of(rule_sets, name, f"{path}: [[members]] {number}: parameters.{name}")
    return rule_sets
