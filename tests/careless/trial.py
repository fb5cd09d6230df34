"""Gives a seed's sound and changed models to the product, and compares what it finds on them."""

import csv
from dataclasses import dataclass
from typing import NamedTuple

from modelling import Writer

import checker
from careless import seeds


class Seen(NamedTuple):
    member: str
    rule: str
    verdict: str
    severity: str


@dataclass(frozen=True)
class Trial:
    """`outcome` is what the product made of the change. `wrong` has a line for each mistake."""

    kind: str
    mutation: str
    verdict: str
    outcome: str
    sound_has_error: bool
    wrong: list


def write_model(case, model, path):
    """Gives the members' names by their ids."""
    writer = Writer(matrix=case.matrix)
    writer.write(model, path)
    return {element.GlobalId: element.Name for element in writer.file.by_type("IfcBuildingElement")}


def write_options(case, folder):
    """Writes the forces, if there are any, and gives the keywords for `checker.check`."""
    code = case.code
    options = {
        "rules": code.pack,
        "concrete": code.concrete,
        "steel": code.steel,
        "stirrup_steel": code.link_steel,
    }
    if case.forces:
        options["forces"] = folder / "forces.csv"
        with options["forces"].open("w", encoding="utf-8", newline="") as file:
            table = csv.DictWriter(file, list(case.forces[0]))
            table.writeheader()
            for row in case.forces:
                table.writerow(
                    {key: value if key == "member" else f"{value:.2f}" for key, value in row.items()}
                )
    return options


def findings(case, model, path, options):
    names = write_model(case, model, path)
    result = checker.check(path, **options)
    return {Seen(names.get(f.member, f.member), f.rule, f.verdict, f.severity) for f in result.findings}


def errors(seen):
    return sorted(
        f"{one.rule} on {one.member}" for one in seen if (one.verdict, one.severity) == ("fail", "error")
    )


def noticed(before, after, members):
    """The gravest thing that the members gained. What the sound member had too does not count."""
    had = {(one.member, one.rule) for one in before if one.verdict != "pass"}
    gained = [one for one in after - before if one.member in members]
    failures = {one.severity for one in gained if one.verdict == "fail"}
    if failures:
        return "failed" if "error" in failures else "warned"
    if any(one.verdict == "unknown" and (one.member, one.rule) not in had for one in gained):
        return "unknown"
    return "clean"


def trial(seed, folder):
    case = seeds.case(seed)
    options = write_options(case, folder)
    label = f"seed {seed} ({case.scene}, {case.code.pack}{', forces' if case.forces else ''})"
    before = findings(case, case.sound, folder / "sound.ifc", options)
    wrong = (
        [f"{label}: FALSE ALARM on the sound model: {', '.join(errors(before))}"] if errors(before) else []
    )

    outcome = "not asserted"
    if case.verdict == "deficient":
        outcome = noticed(before, findings(case, case.mutated, folder / "mutated.ifc", options), case.members)
        if outcome == "clean":
            wrong.append(f"{label}: CLEAN though {case.what}; {case.why}")
    elif case.verdict == "harmless":
        after = findings(case, case.mutated, folder / "mutated.ifc", options)
        outcome = "error" if errors(after) else "no error"
        if new := errors(after - before):
            wrong.append(f"{label}: FALSE ALARM after {case.what}; {', '.join(new)}")
    return Trial(case.kind, case.mutation, case.verdict, outcome, bool(errors(before)), wrong)
