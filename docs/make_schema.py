"""Writes result.schema.json. A test fails when it is out of date, or a result does not fit it."""

import json
from pathlib import Path
from typing import Any

from checker.model.facts import facts_of
from checker.model.members import Member, item_kinds

TEXT, NUMBER, FLAG = ({"type": name} for name in ("string", "number", "boolean"))


def maybe(schema: dict[str, Any]) -> dict[str, Any]:
    return {"anyOf": [schema, {"type": "null"}]}


def listing(item: dict[str, Any] | str) -> dict[str, Any]:
    return {"type": "array", "items": {"$ref": f"#/$defs/{item}"} if isinstance(item, str) else item}


def record(properties: dict[str, Any], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    required = [name for name in properties if name not in optional]
    return {"type": "object", "properties": properties, "required": required}


def facts(owner: type) -> dict[str, Any]:
    kinds = {item: name for name, item in item_kinds().items()}
    simple = {"number": "number", "text": "string", "flag": "boolean"}
    return {
        name: (listing(kinds[fact.item]) if fact.item else {"type": [simple[fact.type], "null"]})
        | {"description": fact.doc + (f" ({fact.unit})" if fact.unit else "")}
        for name, fact in facts_of(owner).items()
        if not fact.swept
    }


def definitions() -> dict[str, Any]:
    ends = maybe(listing(maybe(NUMBER)) | {"minItems": 2, "maxItems": 2})
    figures = dict.fromkeys(("actual", "limit"), maybe(NUMBER))
    decision = dict.fromkeys(("id", "name", "reason", "date", "finding"), TEXT) | figures
    place = {
        "text": TEXT,
        "start": maybe(NUMBER),
        "end": maybe(NUMBER),
        "bars": listing(TEXT),
        "sheet": maybe(TEXT),
    }
    finding = {
        **dict.fromkeys(("id", "rule", "pack", "topic", "member", "title", "source"), TEXT),
        "severity": {"enum": ["error", "warning"]},
        "verdict": {"enum": ["pass", "fail", "unknown"]},
        **figures,
        **dict.fromkeys(("unit", "clause", "fix"), maybe(TEXT)),
        **dict.fromkeys(("missing", "working", "assumptions", "notes"), listing(TEXT)),
        "utilisation": maybe(NUMBER),
        "relation": {"enum": ["<", "<=", ">", ">=", "==", "!=", None]},
        "actual_range": ends,
        "limit_range": ends,
        "place": record(place),
        "change": {"enum": ["new", "unchanged", None]},
        "accepted": FLAG,
        "decision": maybe({"$ref": "#/$defs/decision"}),
        "unverified": FLAG,
    }
    former = dict.fromkeys(("id", "rule", "member"), TEXT)
    by_kind = tuple(name for name, fact in facts_of(Member).items() if fact.kinds)
    drawn = ("views", "members_in_full", "members_in_part", "members_not_read", "texts", "texts_read")
    counts = {name: {"type": "integer"} for name in ("bars", *drawn)}
    found = {
        "input": record({"name": TEXT, "sha256": TEXT} | counts, drawn),
        "member": record(
            {"id": TEXT, "input": TEXT, "bar_inputs": listing(TEXT), "stands_for": TEXT} | facts(Member),
            (*by_kind, "bar_inputs", "stands_for"),
        ),
        "unread": record(dict.fromkeys(("what", "where", "why"), TEXT)),
        "finding": record(finding),
        "decision": record(
            decision | {"verdict": {"enum": ["fail", "unknown"]}, "lapsed": FLAG}, ("lapsed",)
        ),
        "former": record(former | {"change": {"enum": ["fixed", "unknown", "member_gone", "rule_gone"]}}),
    }
    items = {name: record(facts(item)) for name, item in item_kinds().items()}
    used = json.dumps(found | items)
    swept = {fact.item for f in facts_of(Member).values() if f.swept for fact in facts_of(f.item).values()}
    return found | {n: items[n] for n, item in item_kinds().items() if f'/{n}"' in used and item not in swept}


def page() -> str:
    checked = {
        "packs": listing(TEXT),
        "checksums": {"type": "object", "additionalProperties": TEXT},
        "findings": listing("finding"),
        "unmatched_decisions": listing("decision"),
        "fixed": listing("former"),
        "unsettled": listing("former"),
    }
    read = {"format": {"const": 1}, "version": TEXT, "inputs": listing("input"), "members": listing("member")}
    read |= {"unread": listing("unread"), "refused": listing("unread")}
    later = {
        "measured_together": listing(listing(TEXT)),
        "internal_errors": listing(record({"error": TEXT, "where": TEXT, "touched": listing(TEXT)})),
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "rebarcheck result.json",
        "description": "In mm, kN, kNm, MPa, degrees and per cent. Later releases may add names.",
        **record(read | later | checked, (*later, *checked)),
        "$defs": definitions(),
    }
    return json.dumps(schema, ensure_ascii=False, indent=1) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("result.schema.json").write_text(page(), encoding="utf-8", newline="\n")
