"""findings.xlsx: the comment register, the undecided checks, and what was not read."""

import io
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from checker.outputs.exports.comments import Comment, clean, failures
from checker.outputs.language import Language
from checker.result import Result

_Row: TypeAlias = Mapping[str, str | float | None]

# Each heading, with its column's width.
_WHERE = {"export.id": 14, "label.member": 14, "export.storey": 11, "label.place": 26}
_CHECK = {"label.rule": 30, "export.clause": 20}
_REGISTER = {
    "export.number": 7,
    **_WHERE,
    **_CHECK,
    "export.severity": 11,
    "label.measured": 13,
    "label.required": 14,
    "label.utilisation": 13,
    "label.fix": 38,
    "export.status": 20,
    "export.change": 12,
    "export.reply": 38,
    "label.file": 16,
}
_UNDECIDED = {
    **_WHERE,
    **_CHECK,
    "export.needed": 36,
    "export.status": 20,
    "export.reply": 38,
    "label.file": 16,
}
_UNREAD = {"label.what": 40, "label.where": 44, "label.why": 60}

_WRAPPED = Alignment(wrap_text=True, vertical="top")
_RULE = Side(style="thin", color="BBBBBB")
_BOXED = Border(left=_RULE, right=_RULE, top=_RULE, bottom=_RULE)


def files(result: Result, language: Language) -> dict[str, bytes]:
    unknown = (Comment(finding, language) for finding in result.findings if finding.verdict == "unknown")
    unread = [
        {"label.what": u.what, "label.where": u.where, "label.why": u.why}
        for u in map(language.unread, result.unread)
    ]
    for line in language.internal_errors(result.bugs):
        unread.append({"label.what": "rebarcheck", "label.where": "", "label.why": line})
    sheets: list[tuple[str, dict[str, int], Iterable[_Row]]] = [
        ("export.register", _REGISTER, map(_row, failures(result, language))),
        ("label.unknowns", _UNDECIDED, map(_row, unknown)),
        ("label.unread", _UNREAD, unread),
    ]
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "rebarcheck"
    for title, columns, rows in sheets:
        sheet = book.create_sheet(language(title))
        _fill(sheet, columns, [{key: language(key) for key in columns}, *rows])
        _set_up_printing(sheet, result.project or language("label.title"))
    stream = io.BytesIO()
    book.save(stream)
    return {"findings.xlsx": stream.getvalue()}


def _row(comment: Comment) -> _Row:
    finding, language = comment.finding, comment.language
    share = finding.utilisation
    return {
        "export.number": comment.number,
        "export.id": finding.id,
        "label.member": comment.member,
        "export.storey": comment.storey,
        "label.place": "; ".join(filter(None, (language.place(finding), comment.sheet))),
        "label.rule": language.title(finding),
        "export.clause": comment.clause,
        "export.severity": language.term("outcome", finding.severity),
        "label.measured": language.measured(finding),
        "label.required": language.required(finding),
        "label.utilisation": share if share is None or share < 1e6 else None,
        "label.fix": f"{language.fix(finding)} {language.unverified(finding)}".strip(),
        "export.needed": comment.needed,
        "export.status": comment.decision or language("export.open"),
        "export.change": comment.change,
        "label.file": finding.subject.input,
    }


def _fill(sheet: Worksheet, columns: dict[str, int], rows: list[_Row]) -> None:
    for column, (key, width) in enumerate(columns.items(), 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
        for line, row in enumerate(rows, 1):
            cell, value = sheet.cell(line, column), row.get(key)
            cell.alignment, cell.border = _WRAPPED, _BOXED
            if isinstance(value, str) and value:
                # openpyxl would take "=…" for a formula; the prefix keeps it text when it is edited, too.
                cell.value = clean(value)
                cell.data_type = "s"
                if value.lstrip().startswith(("=", "+", "-", "@")):
                    cell.quotePrefix = True
            elif isinstance(value, float | int):
                # A failure must not read as 100 %.
                cell.value, cell.number_format = value, "0.0%" if 1 < value < 1.01 else "0%"
        heading = sheet.cell(1, column)
        heading.font, heading.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", "DDE3EA")
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions


def _set_up_printing(sheet: Worksheet, title: str) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = 8 if sheet.max_column > 10 else 9  # A3, A4
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.print_title_rows = "1:1"
    assert sheet.oddHeader is not None and sheet.oddFooter is not None
    # "&" starts a code there, and Excel refuses a header of more than 255 characters.
    sheet.oddHeader.left.text = clean(title)[:100].replace("&", "&&")
    sheet.oddHeader.right.text = "&A"
    sheet.oddFooter.center.text = "&P / &N"
