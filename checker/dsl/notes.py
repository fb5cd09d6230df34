"""A faulty general note is one finding: not one for each size of bar, nor for each member that follows it."""

from collections.abc import Iterable
from dataclasses import replace

from checker.dsl.judge import Judgement
from checker.model.provisions import BY_NOTE

FAULTY_NOTE = "faulty_note"


def once_for_each_note(judgements: Iterable[Judgement]) -> list[Judgement]:
    judgements, worst = list(judgements), dict[str, Judgement]()
    for one in (
        one for one in judgements if one.verdict == "fail" and one.evaluation.member.stands_for == "note"
    ):
        member = one.evaluation.member
        worst[member.id] = max(worst.get(member.id, one), one, key=_gravity)
    if not worst:
        return judgements
    faulty = {one.evaluation.member.region for one in worst.values()}
    kept, waiting = [], set[tuple[str, str]]()
    for one in judgements:
        member = one.evaluation.member
        if member.id in worst:
            kept += [one] if one is worst[member.id] else []
        elif (
            one.verdict == "fail"
            and one.item
            and one.item.place.beside in faulty
            and BY_NOTE in one.evaluation.assumptions
        ):
            if (member.id, one.rule.name) not in waiting:
                kept.append(replace(one, verdict="unknown", missing=frozenset({FAULTY_NOTE})))
            waiting.add((member.id, one.rule.name))
        else:
            kept.append(one)
    return kept


def _gravity(judgement: Judgement) -> tuple[bool, float]:
    return judgement.rule.severity == "error", judgement.gravity[1]
