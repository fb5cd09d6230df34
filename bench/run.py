"""The benchmark: whole checks, each in a fresh process, beside what merely opening the file costs.

Times run from the start of a process to its end. "other" is imports, loading the rules, and exit.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from buildings import write_building
from details import write_details, write_plot
from exports import STYLES

ROOT = Path(__file__).resolve().parents[1]
FRAME = ROOT.parent / "shared/samples/ifc/revit2025_ifc4_frame.ifc"
STAGES = ("read", "measure", "rules", "write")
HEADINGS = (
    *("input", "file MB", *STAGES, "other", "total s", "CPU s", "peak MB"),
    *("baseline", "s", "MB", "time ×", "memory ×", "report MB", "failures"),
)


@dataclass
class Run:
    seconds: float
    cpu: float
    peak: float | None  # MB
    stages: dict[str, float]


def probe(job: str, *paths: Path) -> Run:
    command = [sys.executable, str(ROOT / "bench/probe.py"), job, *map(str, paths)]
    # An installed program is not compiled again at each start.
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, env=environment, check=True)
    return Run(time.perf_counter() - start, **json.loads(done.stdout.splitlines()[-1]))


def figure(value: float | None, over: float | None = 1.0, digits: int = 1) -> str:
    return "-" if value is None or not over else f"{value / over:.{digits}f}"


def show(cells: Iterable[str]) -> None:
    name, *rest = cells
    columns = (cell.rjust(max(6, len(heading))) for cell, heading in zip(rest, HEADINGS[1:], strict=True))
    print(name.ljust(20), *columns, flush=True)


def compare(name: str, path: Path, baseline: str, folder: Path) -> Run:
    out = folder / name
    base, run = probe(baseline, path), probe("check", path, out)
    base.seconds = (base.seconds + probe(baseline, path).seconds) / 2  # a machine's speed drifts
    stages = [run.stages[stage] for stage in STAGES]
    findings = json.loads((out / "result.json").read_bytes())["findings"]
    show(
        [
            name,
            figure(path.stat().st_size, 1e6),
            *map(figure, (*stages, run.seconds - sum(stages), run.seconds, run.cpu)),
            figure(run.peak, digits=0),
            baseline,
            figure(base.seconds),
            figure(base.peak, digits=0),
            figure(run.seconds, base.seconds, 2),
            figure(run.peak, base.peak, 2),
            figure((out / "report.html").stat().st_size, 1e6),
            str(sum(finding["verdict"] == "fail" for finding in findings)),
        ]
    )
    return run


def growth(kind: str, runs: dict[int, Run]) -> str:
    (few, small), (many, large) = ((size, runs[size]) for size in (min(runs), max(runs)))
    times, memory = figure(large.seconds, small.seconds), figure(large.peak, small.peak)
    return f"{kind}: {many / few:.1f}× the size takes {times}× the time and {memory}× the memory"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bars", type=int, nargs="*", default=[10_000, 100_000])
    parser.add_argument("--details", type=int, nargs="*", default=[50, 500], help="beams on the drawing")
    parser.add_argument("--plotted", type=int, nargs="*", default=[60], help="beams on the A1 plot")
    parser.add_argument("--styles", nargs="+", choices=STYLES, default=list(STYLES))
    parser.add_argument("--faults", type=float, default=0.05, help="the share of members with a fault")
    parser.add_argument("--no-frame", action="store_true", help="skip the sample Revit frame")
    parser.add_argument("--keep", type=Path, help="leave the inputs and reports in this folder")
    given = parser.parse_args()

    series: dict[str, dict[int, Run]] = {kind: {} for kind in (*given.styles, "drawing")}
    with tempfile.TemporaryDirectory() as temporary:
        folder = given.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        show(HEADINGS)
        for style in given.styles:
            for wanted in given.bars:
                path = folder / f"{style}-{wanted}.ifc"
                bars = write_building(path, wanted, style, given.faults)
                series[style][bars] = compare(f"{style}, {bars} bars", path, "open", folder)
        for count in given.details:
            write_details(path := folder / f"details-{count}.dxf", count)
            series["drawing"][count] = compare(f"drawing, {count} beams", path, "readfile", folder)
        for count in given.plotted:
            write_plot(path := folder / f"plot-{count}.pdf", count)
            compare(f"A1 plot, {count} beams", path, "walk", folder)
        if FRAME.exists() and not given.no_frame:
            compare("Revit frame", FRAME, "mesh", folder)
    print(*(growth(kind, runs) for kind, runs in series.items() if len(runs) > 1), sep="\n")


if __name__ == "__main__":
    main()
