"""What `check` and `extract` print."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.table import Table

from checker.bugs import INTERNAL_ERROR, by_cause
from checker.model.members import Member
from checker.model.values import known
from checker.outputs.digest import OUTCOMES, Digest
from checker.outputs.files import REPORT
from checker.outputs.language import Language, pick, printed
from checker.outputs.materials import unknown_materials
from checker.outputs.particulars import particulars
from checker.result import Result

_STYLES = {
    INTERNAL_ERROR: "bold red",
    "error": "bold red",
    "warning": "bold yellow",
    "unknown": "bold",
    "pass": "bold green",
}
_TOPICS, _ITEMS, _BUGS = 6, 5, 3


def _console(errors: bool = False) -> Console:
    # Names come from users' files, so nothing in them is markup.
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=errors)


def _inputs(console: Console, result: Result, language: Language) -> None:
    for reading in result.readings:
        console.print(f"{reading.name}: {language.contents(reading)}")
    for names in result.measured_together:
        console.print(language.together(names))


def summary(result: Result, folder: Path, language: Language) -> None:
    """It fits one screen: each list is cut short, and the report has the rest."""
    console, digest = _console(), Digest(result, language)

    def some(lines: list[str], most: int, style: str | None = None) -> None:
        for line in lines[: most - (len(lines) > most)]:
            if console.is_terminal:
                console.print(
                    " ".join(line.split()), style=style, no_wrap=True, overflow="ellipsis", soft_wrap=False
                )
            else:
                console.print(" ".join(line.split()), style=style)
        if len(lines) > most:
            console.print(language("text.more_items", n=len(lines) - most + 1))

    some([f"{reading.name}: {language.contents(reading)}" for reading in result.readings], 2)
    some([language.together(names) for names in result.measured_together], 2)
    outcomes = [name for name in OUTCOMES if name != "accepted" or digest.totals[name]]
    table = Table(language("label.topic"), box=None, padding=(0, 1))
    for name in outcomes:
        table.add_column(language.term("outcome", name), justify="right")
    topics = sorted(digest.topics.items(), key=lambda topic: [not topic[1][name] for name in outcomes])
    rows = [(language.term("topic", topic), counts) for topic, counts in topics if counts]
    if len(rows) > _TOPICS:
        rows[_TOPICS - 1 :] = [
            (language("label.other_topics"), sum((c for _, c in rows[_TOPICS - 1 :]), Counter[str]()))
        ]
    for title, counts in rows:
        table.add_row(title, *(str(counts[name] or "-") for name in outcomes))
    if rows:
        console.print(table)
    items = [
        f"{number}. {language.term('outcome', item.severity)}: {pick(item.rule.title, language.code)}"
        f" ({language('text.n_places', n=len(item.standing))})"
        for number, item in enumerate(digest.items, 1)
        if item.standing
    ]
    some(items, _ITEMS)
    some([gap.heading for gap in digest.gaps[:1]], 1)
    if digest.without_forces:
        some([digest.without_forces.heading], 1)
    some(unknown_materials(result, language)[:1], 1, "yellow")
    some(_review(digest), 3)
    console.print(language.term("verdict", digest.verdict), style=_STYLES.get(digest.verdict, "bold"))
    console.print(f"{language('label.report')}: {folder / REPORT}")


def _review(digest: Digest) -> list[str]:
    result, language, lines = digest.result, digest.language, []
    if unread := len(result.unread):
        lines.append(language("text.n_unread", n=unread))
    lapsed, stray = digest.lapsed, len(result.stray_decisions)
    if lapsed or stray:
        lines.append(language("text.void_decisions", lapsed=lapsed, stray=stray))
    if result.baseline:
        changes = Counter(finding.change for finding in result.findings if finding.verdict == "fail")
        fixed = len(result.fixed)
        lines.append(
            language(
                "text.since_baseline",
                new=changes["new"],
                old=changes["unchanged"],
                fixed=fixed,
                open=len(result.former) - fixed,
            )
        )
    return lines


def refusals(result: Result, language: Language) -> None:
    console = _console(errors=True)
    for refused in result.refused[:2]:
        console.print(f"{language('text.error')}: {refused.where}: {language.why(refused.why)}")
    if len(result.refused) > 2:
        console.print(language("text.more_items", n=len(result.refused) - 2))


def internal_errors(result: Result, language: Language, verbose: bool) -> None:
    console, lines = _console(errors=True), language.internal_errors(result.bugs)
    if verbose:
        for line, (bug, _) in zip(lines, by_cause(result.bugs), strict=True):
            console.print(f"{line}\n{bug.traceback}")
    elif lines:
        console.print("\n".join(lines[:_BUGS]))
        if len(lines) > _BUGS:
            console.print(language("text.more_items", n=len(lines) - _BUGS))
        console.print(language("advice.internal_error"))


@contextmanager
def progress_bar(language: Language) -> Iterator[Callable[[str, int, int], None] | None]:
    """Only on a terminal, and gone afterwards."""
    console = _console(errors=True)
    if not console.is_terminal:
        yield None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda stage, done, total: bar.update(
            task, description=language.term("stage", stage), completed=done, total=total
        )


def members(result: Result, language: Language) -> None:
    console = _console()
    _inputs(console, result, language)
    for member in result.members:
        if member.region:
            console.print(f"\n{language.member(member)} {language.size(member)} [{member.id}]", style="bold")
            lines = [f"{name}: {text}" for name, text in particulars(member, language)]
        else:
            console.print(f"\n{language.member(member)} [{member.id}]", style="bold")
            lines = list(_modelled(member, language))
        for line in lines:
            console.print(f"  {line}")
    for unread in map(language.unread, result.unread):
        console.print(f"{language('label.unread')}: {unread.what} ({unread.where}): {unread.why}")


def _modelled(member: Member, t: Language) -> Iterator[str]:
    number = partial(printed, blank="?")
    facts = [t("text.n_bars", n=number(member.bar_count))]
    if member.kind != "loose":
        facts = [
            f"{t.kind(member)} {number(member.b)}×{number(member.h)}",
            f"{t('label.length').lower()} {number(member.length)}",
            *facts,
            f"{t('label.cover').lower()} {number(member.cover)}",
        ]
    yield ", ".join(facts)
    for run in member.bars:
        role = t.term("role", known(run.role) or "other")
        yield f"{role}: {number(run.count)}Ø{number(run.diameter)} × {number(run.length)}"
    for zone in member.stirrup_zones:
        size = t("text.stirrups_at", diameter=number(zone.diameter), spacing=number(zone.spacing))
        stirrups = (
            f"{size}, {t('text.n_legs', n=number(zone.legs))}" if zone.count else t("place.no_stirrups")
        )
        yield f"x = {number(zone.start)}…{number(zone.end)}: {stirrups}"
