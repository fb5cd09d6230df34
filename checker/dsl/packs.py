"""Finds packs and rule files, and merges each with what it uses."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from checker.dsl import compiled
from checker.dsl import syntax as s
from checker.dsl.checks import Checker, agree
from checker.dsl.sizes import check_sizes
from checker.dsl.syntax import RuleError, suggestion
from checker.dsl.types import Named, RuleSet, of_constant
from checker.errors import InputError
from checker.resources import resource
from checker.textfiles import read_text

DEFAULT_PACK = "tcvn5574-2018"
_DEEPEST = 30  # packs within packs


def shipped_packs() -> list[str]:
    return sorted(folder.name for folder in resource("rules").iterdir() if folder.is_dir())


def load_rules(names: Sequence[str | Path], parameters: Mapping[str, s.File] | None = None) -> list[RuleSet]:
    """Names that use the same pack make one rule set, so that its rules run once."""
    loaders: list[_Loader] = []
    for path in map(_locate, names):
        loader = _Loader([path])
        if related := [other for other in loaders if other.loaded & loader.loaded]:
            loaders = [other for other in loaders if other not in related]
            loader = _Loader([*(earlier for other in related for earlier in other.paths), path])
        loaders.append(loader)
    sets = [loader.rules for loader in loaders]
    # The packs of two codes have rules in common, which need only run once.
    seen: set[tuple[str, str]] = set()
    for rules in sets:
        rules.rules = {name: r for name, r in rules.rules.items() if (r.spot.file.name, name) not in seen}
        seen |= {(rule.spot.file.name, name) for name, rule in rules.rules.items()}
    for name, written in (parameters or {}).items():
        for rules in owners_of(sets, name, written.name):
            rules.settings |= _setting(
                rules.names, s.Name(s.Spot(written, 0, 0), name), _constant(written.name, written.text)
            )
    return [rules for rules in sets if rules.rules]


def owners_of(sets: Sequence[RuleSet], parameter: str, where: str) -> list[RuleSet]:
    owners = [rules for rules in sets if isinstance(rules.names.get(parameter), s.Parameter)]
    if not owners:
        known = [p.name for rules in sets for p in rules.names.values() if isinstance(p, s.Parameter)]
        raise InputError(f"{where}: the rules have no such parameter.{suggestion(parameter, known)}")
    return owners


def settings_of(rules: RuleSet, own: Mapping[str, tuple[str, str]]) -> dict[s.Parameter, s.Constant]:
    """The rule set's settings, with one member's own: (where it was set, as written) by name."""
    settings = dict(rules.settings)
    for name, (where, written) in own.items():
        if isinstance(rules.names.get(name), s.Parameter):
            value = _constant(where, written)
            settings |= _setting(rules.names, s.Name(value.spot, name), value)
    return settings


@cache
def _constant(where: str, written: str) -> s.Constant:
    from checker.dsl.parser import parse_constant  # slow to import

    return parse_constant(s.File(where, written))


def _locate(name: str | Path) -> Path:
    if isinstance(name, str) and name in shipped_packs():
        return resource("rules", name)
    if Path(name).exists():
        return Path(name)
    raise InputError(f"{name}: no such rule file or pack.{suggestion(str(name), shipped_packs())}")


def _setting(names: dict[str, Named], name: s.Name, value: s.Constant) -> dict[s.Parameter, s.Constant]:
    parameter = names.get(name.name)
    if not isinstance(parameter, s.Parameter):
        known = [p.name for p in names.values() if isinstance(p, s.Parameter)]
        raise RuleError(name.spot, f"there is no parameter '{name.name}'.{suggestion(name.name, known)}")
    agree(value.spot, of_constant(parameter.value), of_constant(value), "match")
    default = parameter.value
    if isinstance(default, s.Quantity) and isinstance(value, s.Quantity):
        if default.unit.name == "%" and value.unit.name != "%" and value.high:
            raise RuleError(value.spot, f"'{name.name}' is a percentage: write it with %")
        if default.low < default.high and not default.low <= value.low <= value.high <= default.high:
            raise RuleError(value.spot, f"'{name.name}' lies within {default.spot.text}")
    return {parameter: value}


class _Loader:
    def __init__(self, paths: list[Path]) -> None:
        self.paths, self.rules = paths, RuleSet("")
        self._titles: dict[Path, str] = {}
        self._packs: dict[Path, dict[str, Named]] = {}
        self._open: list[Path] = []
        self._parts: set[Path] = set()  # packs that a shipped pack uses: two codes do not merge for these
        for path in paths:
            self.rules.names |= self._load(path)
        self.rules.name = ", ".join(dict.fromkeys(self._titles[path.resolve()] for path in paths))
        self.loaded = set(self._packs) - self._parts
        try:
            Checker(self.rules).check()
        except RecursionError:
            raise InputError(f"{paths[-1]}: its formulas call one another too deeply") from None
        check_sizes(self.rules)
        if not self.rules.rules:
            raise InputError(f"{paths[-1]}: there is no rule in it")

    def _load(self, path: Path) -> dict[str, Named]:
        """A pack is a file, or a folder of them."""
        if path.resolve() in self._packs:
            return self._packs[path.resolve()]
        paths = sorted(p for p in path.iterdir() if p.suffix.lower() == ".rules") if path.is_dir() else [path]
        if not paths:
            raise InputError(f"{path}: this folder holds no .rules file")
        shipped = path.parent == resource("rules")
        pairs = [
            compiled.parsed(f"{path.name}/{p.name}" if shipped else str(p), read_text(p), shipped)
            for p in paths
        ]
        files, parsed = [file for file, _ in pairs], [contents for _, contents in pairs]
        self._open.append(path.resolve())
        used = []
        for use in (use for file in parsed for use in file.uses):
            other = self._used(use, path.parent)
            if other.resolve() in self._open:
                raise RuleError(use.spot, f"'{use.name}' uses this file in turn")
            if len(self._open) > _DEEPEST:
                raise RuleError(use.spot, f"packs use one another more than {_DEEPEST} deep")
            used.append(self._load(other))
            self._parts |= {other.resolve()} if shipped else set()
        names = self._packs[self._open.pop()] = {name: d for scope in used for name, d in scope.items()}
        self._titles[path.resolve()] = parsed[0].pack
        self.rules.scopes |= dict.fromkeys(files, names)
        for definition in (definition for file in parsed for definition in file.definitions):
            self._define(definition, names, files)
        for file in parsed:
            self._adjust(file, names)
        return names

    def _used(self, use: s.Name, folder: Path) -> Path:
        """Only a shipped pack or a neighbour: a rule file must not reach other files."""
        if use.name in shipped_packs():
            return resource("rules", use.name)
        if not re.fullmatch(r"\w[\w .-]*", use.name):
            raise RuleError(
                use.spot, "'use' takes a pack's name, or the name of a .rules file in this folder"
            )
        beside = folder / (use.name.removesuffix(".rules") + ".rules")
        if not beside.is_file() or beside.resolve().parent != folder.resolve():
            known = [*shipped_packs(), *(path.stem for path in folder.glob("*.rules"))]
            raise RuleError(use.spot, f"there is no pack '{use.name}'.{suggestion(use.name, known)}")
        return beside

    def _define(self, definition: s.Definition, names: dict[str, Named], own: list[s.File]) -> None:
        """A name that a used pack has too is no error, or a pack could never gain one."""
        name, word = definition.name, type(definition).__name__.lower()
        known: Mapping[str, s.Definition] = self.rules.rules if word == "rule" else names
        earlier = known.get(name)
        if earlier and earlier.spot.file in own:
            where = f"{earlier.spot.file.name}:{earlier.spot.line}"
            raise RuleError(definition.spot, f"'{name}' is already defined at {where}")
        if definition.overrides and type(earlier) is not type(definition):
            problem = f"there is no {word} '{name}' to override.{suggestion(name, known)}"
            raise RuleError(definition.spot, problem)
        if earlier and (definition.overrides or word == "rule"):
            self.rules.overridden.append(name)
        if isinstance(definition, s.Rule):
            self.rules.rules[name] = definition
            return
        assert isinstance(definition, s.Parameter | s.Table | s.Formula)
        for scope in self._packs.values():
            if scope is names or (definition.overrides and scope.get(name) is earlier):
                scope[name] = definition

    def _adjust(self, file: s.RuleFile, names: dict[str, Named]) -> None:
        rules = self.rules
        for rule in file.disabled:
            if rules.rules.pop(rule.name, None):
                rules.disabled.append(rule.name)
            elif rule.name not in rules.disabled:
                raise RuleError(
                    rule.spot, f"there is no rule '{rule.name}'.{suggestion(rule.name, rules.rules)}"
                )
        for name, value in file.settings:
            rules.settings |= _setting(names, name, value)
        rules.notes += file.notes
        rules.unchecked += file.unchecked
