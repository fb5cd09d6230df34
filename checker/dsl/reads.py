"""Which values a rule can read. Places that agree in all of them get the same judgement."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from checker.dsl import syntax as s
from checker.dsl.sizes import parts_of
from checker.dsl.types import RuleSet, Thing
from checker.model.facts import facts_of

_SNAP = 1.5 * 2**32  # adding this, and taking it away, rounds to six decimals, far faster than `round`


class Reads:
    def __init__(self, rules: RuleSet, rule: s.Rule) -> None:
        names: dict[type, set[str]] = {}
        roots = [*(step.value for step in rule.steps), rule.requirement]
        for fix in rule.fixes:
            parts = [fix.condition, *(part for template in fix.templates.values() for part in template)]
            roots += [part for part in parts if isinstance(part, s.Node)]
        for owner, name in facts_read(rules, roots):
            # A bar's role tells which option would give its grade.
            names.setdefault(owner, set()).update({name, "role"} & facts_of(owner).keys())
        kinds = {owner: {name: facts_of(owner)[name] for name in sorted(own)} for owner, own in names.items()}
        self._values = {
            owner: [n for n, fact in own.items() if not fact.item] for owner, own in kinds.items()
        }
        self._lists = {
            owner: [n for n, f in own.items() if f.item and not f.swept] for owner, own in kinds.items()
        }
        self._swept = {owner: [n for n, f in own.items() if f.swept] for owner, own in kinds.items()}

    def of(self, owner: Any) -> Hashable:
        kind = type(owner)
        if kind not in self._values:
            return None
        held = vars(owner)
        # Like members differ in the last digits of their measurements.
        found = [
            v + _SNAP - _SNAP if isinstance(v := held[name], float) else v for name in self._values[kind]
        ]
        for name in self._lists[kind]:
            found += [tuple(map(self.of, held[name])), held.get("unmeasured", {}).get(name)]
        # Swept places are too many to compare, so a member that has any shares nothing.
        for name in self._swept[kind]:
            found.append(held.get("unmeasured", {}).get(name) or id(owner))
        return tuple(found)


def facts_read(rules: RuleSet, roots: list[s.Node], steps: Sequence[s.Step] = ()) -> set[tuple[type, str]]:
    """The owner and name of each fact that these expressions read, themselves or through `steps`."""
    fields = (node for node in _reached(rules, roots, steps) if isinstance(node, s.Field))
    owners = ((rules.types[node.owner], node.name) for node in fields)
    return {(owner.owner, name) for owner, name in owners if isinstance(owner, Thing)}


def _reached(rules: RuleSet, roots: list[s.Node], steps: Sequence[s.Step]) -> Iterator[s.Node]:
    """With the nodes of the steps, formulas and table keys that they use."""
    waiting, entered = list(roots), set[s.Node]()
    unused = {step.name: step.value for step in steps}
    while waiting:
        yield (node := waiting.pop())
        waiting += parts_of(node)
        if isinstance(node, s.Name) and node.name in unused:
            waiting.append(unused.pop(node.name))
        used = rules.visible(node).get(node.name) if isinstance(node, s.Name | s.Call) else None
        if used and used not in entered:
            entered.add(used)
            if isinstance(used, s.Formula):
                waiting += [used.result, *(step.value for step in used.steps)]
            elif isinstance(used, s.Table) and used.key:
                waiting.append(used.key)
