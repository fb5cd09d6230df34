"""Writes names.md from the fields of the model. A test fails when the page is out of date."""

from pathlib import Path

from checker.model.details import Bars
from checker.model.facts import facts_of
from checker.model.members import Member


def table(owner: type, skip: tuple[str, ...] = ()) -> list[str]:
    rows = ["| Name | Type | Meaning |", "|---|---|---|"]
    for name, fact in facts_of(owner).items():
        if name not in skip:
            kind = fact.unit or {"flag": "true or false", "list": "collection"}.get(fact.type, fact.type)
            choices = f": {', '.join(fact.choices)}" if fact.choices else ""
            only = f" ({', '.join(fact.kinds)} only)" if fact.kinds else ""
            rows.append(f"| `{name}` | {kind} | {fact.doc}{choices}{only} |")
    return [*rows, ""]


def page() -> str:
    lines = ["# Names in rules", "", "Written by `python docs/make_names.py`.", "", "## A member", ""]
    lines += [*table(Member), "## Any group of bars", "", *table(Bars)]
    collections: dict[type, list[str]] = {}
    owners = [Member]
    for owner in owners:
        for name, fact in facts_of(owner).items():
            if fact.item:
                owners += [fact.item] * (fact.item not in collections)
                collections.setdefault(fact.item, []).append(f"`{name}`")
    for item, names in collections.items():
        lines += [f"## An item of {', '.join(names)}", ""]
        if issubclass(item, Bars):
            lines += ["The names of any group of bars, and:", ""]
        lines += table(item, tuple(facts_of(Bars)) if issubclass(item, Bars) else ())
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("names.md").write_text(page(), encoding="utf-8", newline="\n")
