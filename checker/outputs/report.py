"""report.html: one file that needs nothing else."""

import base64
import hashlib
from collections import Counter
from datetime import date
from functools import partial
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from checker import bugs
from checker.dsl import explain
from checker.dsl.types import RuleSet
from checker.model.values import known
from checker.outputs import budget, figures, working
from checker.outputs.charts import charts
from checker.outputs.compiled import Compiled
from checker.outputs.digest import OUTCOMES, Digest
from checker.outputs.language import Language, pick, printed
from checker.outputs.listing import Listing, former_words, headings
from checker.outputs.materials import materials_line, unknown_materials
from checker.outputs.mathml import MathML
from checker.outputs.particulars import particulars
from checker.outputs.plans import plans
from checker.resources import resource, version
from checker.result import Finding, Result

_OPTIONS: dict[str, Any] = {"autoescape": True, "trim_blocks": True, "lstrip_blocks": True}
_SCRIPTS = ("rows.js", "page.js", "decisions.js")


def environment(result: Result, language: Language) -> Environment:
    found = Environment(
        loader=FileSystemLoader(resource("reports"), encoding="utf-8"),
        undefined=StrictUndefined,
        bytecode_cache=Compiled(_sha256(repr(_OPTIONS))[:8]),
        **_OPTIONS,
    )
    found.globals.update(
        t=language,
        pick=lambda texts: pick(texts, language.code),
        cite=explain.cite,
        number=partial(printed, blank="–"),
        known=known,
        headings=headings,
        particulars=particulars,
        outcomes=OUTCOMES,
        result=result,
    )
    return found


def render(result: Result, language: Language) -> str:
    digest = Digest(result, language)
    listing = Listing(digest)
    room = budget.Budget(digest, listing)
    pages = environment(result, language)
    pages.globals.update(digest=digest, listing=listing, room=room, **_details(pages, room, result, language))
    script = "\n".join(resource("reports", name).read_text(encoding="utf-8") for name in _SCRIPTS)
    return pages.get_template("report.html.j2").render(
        plans=bugs.contained(partial(plans, result.readings, listing.entries), "") or [],
        materials=materials_line(result, language),
        unknown_materials=unknown_materials(result, language),
        former_words=partial(former_words, result, language),
        assumptions=_assumptions(result.findings, language),
        rule_files={file.name: _sha256(file.text) for rules in result.rule_sets for file in rules.scopes},
        pack_version=pack_version,
        version=version(),
        today=date.today().isoformat(),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _details(pages: Environment, room: budget.Budget, result: Result, language: Language) -> dict[str, Any]:
    """The drawings and workings, for as many as there is room."""
    parts: Any = pages.get_template("details.html.j2").module
    pen = MathML(language)

    def work(row: Any) -> Any:
        return parts.reasoning(row, working.runs(row.finding, pen))

    return {
        "drawn": budget.within(
            room.to_draw(), lambda row: parts.figures(figures.of_finding(row.finding, language)), budget.DRAWN
        ),
        "worked": budget.within(room.to_work(), work, budget.WORKED)
        | budget.within(room.passes_to_work(), work, budget.WORKED_PASSES),
        "portraits": budget.within(
            room.members, lambda e: parts.figures(figures.of_member(e.member, language)), budget.DRAWN_MEMBERS
        ),
        "charted": budget.within(
            (entry for entry in room.members if entry.member.loading),
            lambda entry: parts.figures(list(charts(result.rule_sets, entry.member, language))),
            budget.CHARTED_MEMBERS,
        ),
    }


def _assumptions(findings: list[Finding], language: Language) -> list[tuple[str, int]]:
    """Each, with the number of checks that rest on it."""
    alike: dict[tuple[object, ...], list[Finding]] = {}
    for finding in findings:
        evaluation = finding.judgement.evaluation
        alike.setdefault((evaluation.rules.name, *evaluation.assumptions), []).append(finding)
    counts: Counter[str] = Counter()
    for group in alike.values():
        counts.update(dict.fromkeys(language.assumptions(group[0]), len(group)))
    return counts.most_common()


def pack_version(rules: RuleSet) -> str:
    """The program's, and a checksum of the pack's files wherever they lie."""
    return f"{version()}+{_sha256(''.join(sorted(_sha256(file.text) for file in rules.scopes)))[:8]}"


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
