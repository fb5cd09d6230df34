"""Runs the seeds from FIRST to LAST. Prints those that go wrong, and the counts. Exits 1 if any does."""

import argparse
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT), str(ROOT / "examples"), str(ROOT / "tests")]

from careless import seeds  # noqa: E402
from careless.trial import trial, write_model, write_options  # noqa: E402

OUTCOMES = ("failed", "warned", "unknown", "clean", "no error", "error", "not asserted")
COLUMN = 13


def run_seed(seed):
    with tempfile.TemporaryDirectory() as folder:
        return trial(seed, Path(folder))


def write_seed(seed, folder):
    folder.mkdir(parents=True, exist_ok=True)
    case = seeds.case(seed)
    write_model(case, case.sound, folder / "sound.ifc")
    write_model(case, case.mutated, folder / "mutated.ifc")
    flags = " ".join(
        f"--{name.replace('_', '-')} {value}" for name, value in write_options(case, folder).items()
    )
    print(f"seed {seed} ({case.scene}): {case.what}")
    print(f"{case.verdict}; the least share of a need is {case.why}")
    print(f"rebarcheck check {folder / 'mutated.ifc'} {flags}")


def print_table(title, outcomes):
    """`outcomes` has a row's name and an outcome for each seed."""
    counts = Counter(outcomes) + Counter(("all", outcome) for _, outcome in outcomes)
    print(f"\n{'':24}{' deficient ':-^{4 * COLUMN}} {' harmless ':-^{2 * COLUMN - 1}}{'undecided':>{COLUMN}}")
    print(f"{title:24}" + "".join(f"{outcome:>{COLUMN}}" for outcome in OUTCOMES))
    for row in [*sorted({row for row, _ in outcomes}), "all"]:
        print(f"{row:24}" + "".join(f"{counts[row, outcome]:{COLUMN}}" for outcome in OUTCOMES))


def report(results):
    trials = []
    for one in results:
        trials.append(one)
        for line in one.wrong:
            print(line, flush=True)
    print_table("Member", [(one.kind, one.outcome) for one in trials])
    print_table("Mutation", [(one.mutation, one.outcome) for one in trials])
    wrong = sum(bool(one.wrong) for one in trials)
    print(f"\nSound models with an error: {sum(one.sound_has_error for one in trials)} of {len(trials)}")
    print(f"Seeds that go wrong: {wrong} of {len(trials)}")
    return 1 if wrong else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write FIRST's models and forces")
    arguments = parser.parse_args()
    sys.stdout.reconfigure(encoding="utf-8")
    if arguments.write:
        write_seed(arguments.first, arguments.write)
        return 0
    numbers = range(arguments.first, (arguments.last or arguments.first) + 1)
    if arguments.processes == 1:
        return report(map(run_seed, numbers))
    with ProcessPoolExecutor(arguments.processes) as pool:
        return report(pool.map(run_seed, numbers))


if __name__ == "__main__":
    sys.exit(main())
