"""The command line. Each command imports what it needs, so that --help starts at once."""

import atexit
import gc
import io
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from checker import bugs
from checker.errors import InputError
from checker.resources import version

app = typer.Typer(
    help="Check the reinforcement in IFC models and DXF, DWG or PDF drawings against rule files.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
rules_app = typer.Typer(help="List, show and test rules.", no_args_is_help=True)
app.add_typer(rules_app, name="rules")


class Lang(StrEnum):
    en = "en"
    vi = "vi"


Inputs = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT...",
        help="IFC, DXF, DWG or PDF files, or folders or zip archives of them.",
        show_default=False,
    ),
]
Packs = Annotated[
    list[str] | None,
    typer.Option("--rules", metavar="PACK_OR_FILE", help="Use instead of tcvn5574-2018. Repeatable."),
]
Pack = Annotated[str | None, typer.Argument(metavar="[PACK_OR_FILE]", show_default=False)]
ProjectFile = Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Project file.")]
LangOption = Annotated[Lang, typer.Option(help="Language of the output.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Show the traceback of an internal error.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rebarcheck {version()}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def check(
    inputs: Inputs,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Folder to write to.")] = Path(
        "rebarcheck-report"
    ),
    rules: Packs = None,
    project: ProjectFile = None,
    forces: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Design forces (CSV or XLSX), plain or from ETABS or SAP2000."),
    ] = None,
    concrete: Annotated[str | None, typer.Option(help="Concrete class, such as B25.")] = None,
    steel: Annotated[str | None, typer.Option(help="Grade of the main bars, such as CB400-V.")] = None,
    stirrup_steel: Annotated[str | None, typer.Option(help="Grade of the stirrups, such as CB240-T.")] = None,
    exposure: Annotated[
        str | None, typer.Option(help="indoor (assumed), humid, outdoor, soil, or a class of the pack.")
    ] = None,
    lang: LangOption = Lang.en,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if anything is unknown, too.")] = False,
    decisions: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Findings that a reviewer has accepted.")
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="result.json", help="An earlier result, to tell new from fixed.")
    ] = None,
    export: Annotated[
        list[str] | None,
        typer.Option(metavar="FORMAT", help="Also write bcf, dxf, pdf, xlsx or junit. Repeatable."),
    ] = None,
    open_report: Annotated[bool, typer.Option("--open", help="Open the report in the browser.")] = False,
    verbose: Verbose = False,
) -> None:
    """Check models and drawings, and write report.html and result.json.

    Exits 0 if no error-level rule fails, 1 if one does, and 2 if an input cannot be used or there is an
    internal error.
    """
    from checker import job
    from checker.outputs import files, terminal
    from checker.outputs.language import Language

    language = Language(lang)
    with terminal.progress_bar(language) as progress:
        result = job.check(
            inputs,
            out=out,
            rules=rules or (),
            project=project,
            forces=forces,
            concrete=concrete,
            steel=steel,
            stirrup_steel=stirrup_steel,
            exposure=exposure,
            lang=lang,
            decisions=decisions,
            baseline=baseline,
            export=export or (),
            progress=progress,
        )
    terminal.refusals(result, language)
    terminal.internal_errors(result, language, verbose)
    terminal.summary(result, out, language)
    if open_report:
        import webbrowser

        webbrowser.open((out / files.REPORT).resolve().as_uri())
    raise typer.Exit(result.exit_code(strict))


@app.command()
def extract(
    inputs: Inputs,
    as_json: Annotated[bool, typer.Option("--json", help="Print result.json without findings.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", "-o", metavar="DIR", help="Write reading.html, with each sheet as it was understood."
        ),
    ] = None,
    project: ProjectFile = None,
    lang: LangOption = Lang.en,
    verbose: Verbose = False,
) -> None:
    """Show what was read, before any rule."""
    from checker import job
    from checker.design.project import read_project
    from checker.outputs import document, files, terminal
    from checker.outputs.language import Language

    result = job.extract(inputs, read_project(project) if project else None, lang=lang)
    if out is not None:
        files.write_reading(result, out, Language(lang))
    if as_json:
        print(document.dumps(document.extracted(result), ascii_only=True).decode(), end="")
    else:
        terminal.members(result, Language(lang))
        if out is not None:
            print(f"\n{Language(lang)('label.reading')}: {out / files.READING}")
    terminal.refusals(result, Language(lang))
    terminal.internal_errors(result, Language(lang), verbose)
    raise typer.Exit(2 if result.refused or result.bugs else 0)


@app.command()
def init(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The file to write.")] = Path("project.toml"),
    lang: LangOption = Lang.en,
    _: Verbose = False,
) -> None:
    """Write a commented project file to start from. An existing file is never overwritten."""
    from checker.design.project import write_template

    write_template(file, lang)
    done = "Đã ghi {}. Sửa tệp này rồi chạy:" if lang == Lang.vi else "Wrote {}. Edit it, then run:"
    print(f'{done.format(file)} rebarcheck check INPUT --project "{file}"')


@rules_app.command("list")
def list_rules(
    pack: Pack = None, rules: Packs = None, lang: LangOption = Lang.en, _: Verbose = False
) -> None:
    """List the rules of a pack."""
    from checker.dsl.packs import DEFAULT_PACK, load_rules
    from checker.outputs import rulebook

    rulebook.list_rules(load_rules([*filter(None, [pack]), *(rules or ())] or [DEFAULT_PACK]), lang)


@rules_app.command("show")
def show_rule(rule: str, rules: Packs = None, _: Verbose = False) -> None:
    """Show a rule as it is written, with the formulas and tables that it uses."""
    from checker.dsl.packs import DEFAULT_PACK, load_rules
    from checker.outputs import rulebook

    rulebook.show_rule(load_rules(rules or [DEFAULT_PACK]), rule)


@rules_app.command("test")
def test_rules(pack: Pack = None, _: Verbose = False) -> None:
    """Run the examples in a pack or a rule file, or else in every shipped pack."""
    from checker.dsl.packs import load_rules, shipped_packs
    from checker.outputs import rulebook

    sets = [rules for name in ([pack] if pack else shipped_packs()) for rules in load_rules([name])]
    raise typer.Exit(0 if rulebook.test_rules(sets) else 1)


def main() -> None:
    # Nearly all that is made lives to the end, so looking for garbage, then or before, is wasted time.
    gc.disable()
    atexit.register(gc.freeze)
    # Windows gives a redirected stream a code page that has no Vietnamese.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="rebarcheck")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("error: there is not enough memory", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        # Python's own exit code, 1, would be taken for a finished check with failures.
        bug = bugs.described(error)
        print(f"internal error: {bug.error} ({bug.where}). It stopped rebarcheck.", file=sys.stderr)
        hint = "Run again with --verbose for the traceback, and please report it."
        print(bug.traceback if "--verbose" in sys.argv else hint, file=sys.stderr)
        sys.exit(2)
