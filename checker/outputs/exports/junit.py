"""junit.xml: a suite for each input, and a case for each finding."""

from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement

from checker.model.members import Unread
from checker.outputs.exports.comments import Comment, failures, xml
from checker.outputs.language import Language
from checker.result import Result

_COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def files(result: Result, language: Language) -> dict[str, bytes]:
    numbered = {comment.finding: comment for comment in failures(result, language)}
    suites: dict[str, list[Element]] = defaultdict(list)
    for finding in result.findings:
        suites[finding.subject.input].append(_case(numbered.get(finding) or Comment(finding, language)))
    for unread in dict.fromkeys([*result.refused, *result.unread]):
        suites[language("label.unread")].append(_unread(language.unread(unread), unread in result.refused))
    for line in language.internal_errors(result.bugs):
        case = Element("testcase", classname="rebarcheck", name=line)
        SubElement(case, "error", message=line)
        suites["rebarcheck"].append(case)
    root = Element("testsuites", name=result.project or language("label.title"))
    for name, cases in suites.items():
        SubElement(root, "testsuite", name=name).extend(cases)
    for group in (root, *root):
        for count, tag in _COUNTS.items():
            group.set(count, str(sum(1 for _ in group.iter(tag))))
    return {"junit.xml": xml(root)}


def _case(comment: Comment) -> Element:
    finding, language = comment.finding, comment.language
    # CI follows a case by its name, so that holds the id and not the number.
    case = Element("testcase", classname=comment.member, name=f"{language.title(finding)} [{finding.id}]")
    if finding.verdict == "pass":
        return case
    message = "; ".join(filter(None, (comment.title, comment.figures)))
    if finding.accepted or (finding.verdict == "fail" and finding.severity != "error"):
        state = language("export.accepted_short" if finding.accepted else "outcome.warning")
        SubElement(case, "system-out").text = f"{state}: {message}\n{comment.description}"
    elif finding.verdict == "fail":
        SubElement(case, "failure", message=message, type=finding.rule).text = comment.description
    else:
        message = f"{language('export.needed')}: {comment.needed}"
        SubElement(case, "skipped", message=message).text = comment.description
    return case


def _unread(unread: Unread, refused: bool) -> Element:
    case = Element("testcase", classname=unread.where or unread.what, name=unread.what)
    SubElement(case, "error" if refused else "skipped", message=unread.why)
    return case
