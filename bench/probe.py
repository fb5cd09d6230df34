"""Does one job in this fresh process, and prints its times and peak memory as JSON. run.py starts it.

python bench/probe.py check|open|readfile|walk|mesh FILE [OUT]
"""

import importlib
import io
import json
import os
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from functools import wraps
from pathlib import Path
from typing import Any

# The functions whose time is each stage's. A drawing is parsed and flattened first, then measured.
STAGES = {
    ".ifc": {"read": "checker.ifc.reader:read_ifc", "measure": "checker.measure.members:measure"},
    ".dxf": {
        "read": "checker.drawing.reader:Drawings.add",
        "measure": "checker.drawing.reader:Drawings.read",
    },
    ".pdf": {
        "read": "checker.drawing.reader:Drawings.add_plot",
        "measure": "checker.drawing.reader:Drawings.read",
    },
}
LATER_STAGES = {"rules": "checker.job:identify", "write": "checker.job:write_outputs"}

seconds: dict[str, float] = defaultdict(float)
partners: list[float] = []  # the peak memory of each, where it can be known


def wrap(stage: str, target: str) -> None:
    module, _, name = target.partition(":")
    *classes, name = name.split(".")
    owner = importlib.import_module(module)
    owner = getattr(owner, classes[0]) if classes else owner
    function = getattr(owner, name)

    @wraps(function)  # so that it is pickled by its name
    def timed(*values: Any, **named: Any) -> Any:
        start = time.perf_counter()
        try:
            return function(*values, **named)
        finally:
            seconds[stage] += time.perf_counter() - start

    setattr(owner, name, timed)


class Watched(subprocess.Popen[bytes]):
    def kill(self) -> None:
        if sys.platform == "linux":
            with suppress(IndexError):  # it has ended already
                partners.append(high_water(self.pid))
        super().kill()


def check(path: str, out: str) -> None:
    from checker.cli import main

    for stage, target in (STAGES[Path(path).suffix] | LATER_STAGES).items():
        wrap(stage, target)
    subprocess.Popen = Watched  # type: ignore[assignment, misc]
    sys.argv = ["rebarcheck", "check", path, "-o", out]
    with redirect_stdout(io.StringIO()), suppress(SystemExit):
        main()
    if not Path(out, "report.html").exists():
        sys.exit(f"{path} was not checked")


def open_model(path: str) -> Any:
    import ifcopenshell

    return ifcopenshell.open(path)


def read_drawing(path: str) -> Any:
    from ezdxf.filemanagement import readfile

    return readfile(path)


def walk_plot(path: str) -> list[Any]:
    """Every object of every page, with the points of each path and the words of each text."""
    import ctypes

    import pypdfium2
    import pypdfium2.raw as pdfium

    found: list[Any] = []
    x, y = ctypes.c_float(), ctypes.c_float()
    for page in pypdfium2.PdfDocument(path):
        found.append(page.get_textpage().get_text_range())
        for one in page.get_objects():
            for i in range(pdfium.FPDFPath_CountSegments(one) if one.type == pdfium.FPDF_PAGEOBJ_PATH else 0):
                segment = pdfium.FPDFPath_GetPathSegment(one, i)
                pdfium.FPDFPathSegment_GetPoint(segment, x, y)
                found.append((x.value, y.value, pdfium.FPDFPathSegment_GetType(segment)))
    return found


def mesh(path: str) -> None:
    """What a checker that works on meshes does before its first rule."""
    import ifcopenshell.geom

    model, settings = open_model(path), ifcopenshell.geom.settings()
    for bar in model.by_type("IfcReinforcingBar"):
        ifcopenshell.geom.create_shape(settings, bar)


def high_water(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def peak_megabytes() -> float | None:
    """On Linux, with the partner's added, though the two peaks do not coincide."""
    if sys.platform == "win32":
        return None
    if sys.platform == "linux":  # getrusage would count the parent's memory too
        return high_water(os.getpid()) + sum(partners)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


JOBS: dict[str, Callable[..., Any]] = {
    "check": check,
    "open": open_model,
    "readfile": read_drawing,
    "walk": walk_plot,
    "mesh": mesh,
}

if __name__ == "__main__":
    kept = JOBS[sys.argv[1]](*sys.argv[2:])
    print(json.dumps({"stages": seconds, "cpu": sum(os.times()[:4]), "peak": peak_megabytes()}))
