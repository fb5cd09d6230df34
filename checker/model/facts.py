"""Declares the fields that rules may read, with their units and meanings."""

import builtins
import dataclasses
import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from checker.model.values import Unknown

NOT_MEASURED = "measurement"


@dataclass(frozen=True)
class Fact:
    type: Literal["number", "text", "flag", "list"]
    doc: str
    unit: str = ""
    item: builtins.type | None = None
    choices: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()  # the kinds of member that have it; empty for all
    swept: bool = False  # a collection of families, made when a rule asks for it
    written: bool = False  # a collection of what a drawing or the forces file says, not of a model's bars


def _field(fact: Fact, default: Unknown | bool) -> Any:
    return dataclasses.field(default=default, metadata={"fact": fact})


def number(
    unit: str, doc: str, *, missing: str = NOT_MEASURED, signed: bool = False, kinds: tuple[str, ...] = ()
) -> Any:
    return _field(Fact("number", doc, unit, kinds=kinds), Unknown((missing,), -math.inf if signed else 0.0))


def text(doc: str, *, missing: str = NOT_MEASURED, choices: tuple[str, ...] = ()) -> Any:
    return _field(Fact("text", doc, choices=choices), Unknown((missing,)))


def flag(doc: str, *, missing: str = NOT_MEASURED, default: bool | None = None) -> Any:
    return _field(Fact("flag", doc), Unknown((missing,)) if default is None else default)


def collection(
    item: type, doc: str, *, kinds: tuple[str, ...] = (), swept: bool = False, written: bool = False
) -> Any:
    fact = Fact("list", doc, item=item, kinds=kinds, swept=swept, written=written)
    return dataclasses.field(default_factory=list, metadata={"fact": fact})


def facts_of(owner: type) -> dict[str, Fact]:
    return _facts_of(owner)


@cache
def _facts_of(owner: type) -> dict[str, Fact]:
    return {f.name: f.metadata["fact"] for f in dataclasses.fields(owner) if "fact" in f.metadata}
