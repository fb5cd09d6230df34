"""Chooses the load cases to check, and gives them their long-term parts."""

import re

from checker.design.cells import fits, folded
from checker.design.forces import Forces, Run
from checker.design.links import ForceSettings
from checker.errors import InputError
from checker.model.loading import LoadCase
from checker.model.members import Unread

# The shapes of modes have an arbitrary scale. A modal time history, such as LinModHist, does give forces.
_MODES = re.compile(r"eigen|ritz|buckl|^(lin)?mod(e|al)$")
_MOST_NAMES = 200


def listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:_MOST_NAMES]) + (
        f", … (+{len(names) - _MOST_NAMES})" * (len(names) > _MOST_NAMES)
    )


def choose_cases(forces: Forces, settings: ForceSettings) -> list[Unread]:
    """Leaves in each run only the cases to check. Returns what the reviewer should know of the choice."""
    dropped, why = _dropped(forces, settings.cases)
    parts = _long_term_cases(forces, settings.long_term)
    for run in forces.runs:
        run.cases = _with_long_term(run, [case for case in run.cases if case.name not in dropped], parts)
    kept = [name for name in forces.kinds if name not in dropped]
    kinds = {forces.kinds[name][1] for name in kept} - {""}
    doubt = ""
    if not settings.cases and "untyped" in kinds and len({forces.kinds[name][0] for name in kept}) > 1:
        doubt = "the table does not say which are combinations, so each was checked as one"
    elif not settings.cases and kinds - {"untyped", "combination"}:
        doubt = "the table holds no combination, so each was checked as one"
    unused = [name for name in forces.kinds if name in dropped and name not in parts.values()]
    return [
        Unread(f"Load cases {listed([forces.kinds[name][0] for name in names])}", forces.path.name, reason)
        for names, reason in ((unused, why), (kept, doubt))
        if names and reason
    ]


def _called(forces: Forces, pattern: str, setting: str) -> list[str]:
    found = [
        name
        for name, (stem, _) in forces.kinds.items()
        if fits(folded(name), [pattern]) or fits(folded(stem), [pattern])
    ]
    if not found:
        known = listed([stem for stem, _ in forces.kinds.values()]) or "none by name"
        raise InputError(
            f"{forces.path}: there is no load case '{pattern}', which the project's forces.{setting} names."
            f" It has: {known}"
        )
    return found


def _dropped(forces: Forces, chosen: list[str]) -> tuple[set[str], str]:
    if chosen:
        return forces.kinds.keys() - {n for pattern in chosen for n in _called(forces, pattern, "cases")}, ""
    kinds = {name: kind for name, (_, kind) in forces.kinds.items()}
    combined = "combination" in kinds.values()
    dropped = {
        name
        for name, kind in kinds.items()
        if _MODES.search(kind) or (combined and kind not in ("combination", "untyped", ""))
    }
    return dropped, "they are not combinations, so they were left out"


def _long_term_cases(forces: Forces, setting: dict[str, str]) -> dict[str, str]:
    """For each case, the case that is its long-term part."""
    parts: dict[str, str] = {}
    for pattern, part in setting.items():
        found = _called(forces, part, "long_term")
        if len(found) > 1:
            raise InputError(f"{forces.path}: the long-term case '{part}' could be any of: {listed(found)}")
        parts |= dict.fromkeys(_called(forces, pattern, "long_term"), found[0])
    return parts


def _with_long_term(run: Run, cases: list[LoadCase], parts: dict[str, str]) -> list[LoadCase]:
    """All of a member's cases get one, or none does."""
    own = {case.name: case.forces for case in run.cases}
    if not all(parts.get(case.name) in own for case in cases):
        return cases
    return [
        LoadCase(case.name, {f"{f}_long": part[f] for f in ("N", "M", "M2") if f in part} | case.forces)
        for case in cases
        for part in [own[parts[case.name]]]
    ]
