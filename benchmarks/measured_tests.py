"""Predicts each beam, wall or slab in some tables of tests with default settings, and scores them.

The scores of each kind of failure are those that `crackel assess` takes its model factors from.

A table is a CSV file in mm, MPa and kN, with an `id`, the mean cylinder strength `fc`, the shear at
failure `V_test`, and optionally the size of the `aggregate`. Blank cells are unknown.

Beams have the width `b`, the effective depth `d`, the shear span `a` or `a_d`, and the ratio of steel
`rho`. They may have `h`, `fy`, `As_top`, `plate_load` and `plate_support`; stirrups as `rho_v`, `fyv`
and `spacing`; web bars as `rho_h` and `fyh`; and fibres as `fR1` and `fR3`.

Walls have `length`, `height`, `load_height`, the thickness `t` and the axial load `N`; web bars as
`rho_v`, `fyv`, `rho_h` and `fyh`; and their ends as `end_length`, `end_t`, `rho_end` and `fy_end`.

Slabs have `d`, `rho`, `fy`, and may have `h` and `spacing`. Their `slab_shape`, `support_shape` and
`column_shape` are "circle" or "square", with `slab_size`, `support_size`, and `c1` and `c2`.
"""

import argparse
import csv
import json
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eurocode import design_shear
from measured_members import Test

# Far beyond any run in the tables; it only ends one that hangs.
TIMEOUT = 900


@dataclass(frozen=True)
class Prediction:
    table: str
    kind: str
    # Test over prediction, and over the code's design resistance.
    ratio: float
    code_ratio: float
    height: float


def result(program: Path, command: str, test: Test, folder: Path) -> dict[str, Any] | None:
    """The summary of a run or of an assessment, or None with the reason printed."""
    file = folder.parent / f"{folder.name}.toml"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(test.problem())
    call: list[str | Path] = [program, command, file, "--out", folder, "--threads", "1"]
    call += ["--set", "output.fields=false", *(["--resume"] if command == "run" else [])]
    try:
        subprocess.run(call, capture_output=True, text=True, timeout=TIMEOUT, check=True)
    except subprocess.SubprocessError as error:
        said = getattr(error, "stdout", None) or getattr(error, "stderr", None) or error
        print(f"{folder.name:>6}  no result: {' '.join(str(said).split())[:240]}", flush=True)
        return None
    name = "summary.json" if command == "run" else "assessment.json"
    found: dict[str, Any] = json.loads((folder / name).read_text())
    return found


def predict(program: Path, assess: bool, test: Test, folder: Path) -> Prediction | None:
    found = result(program, "assess" if assess else "run", test, folder)
    if found is None:
        return None
    if assess:
        force, kind = found["design_resistance"], found["ultimate"][0]["failure_kind"]
    else:
        force, kind = found["resistance"] or found["peak_force"], found["failure_kind"]
    ratio, code_ratio = test.measured_force / force, 1000 * test("V_test") / design_shear(test)
    print(f"{folder.name:>6}  {ratio:.2f}  {kind}", flush=True)
    height = (found.get("critical_section") or {}).get("height", 0)
    return Prediction(folder.parent.name, kind or "no failure", ratio, code_ratio, height)


def score(ratios: list[float]) -> str:
    mean = statistics.mean(ratios)
    scatter = 100 * statistics.stdev(ratios) / mean if len(ratios) > 1 else 0
    below = [sum(ratio < limit for ratio in ratios) for limit in (1, 0.8)]
    return (
        f"{mean:.2f}, {scatter:.1f} %; least {min(ratios):.2f}; "
        f"{below[0]} of {len(ratios)} are below 1, and {below[1]} below 0.8"
    )


def report(predictions: list[Prediction], assess: bool) -> None:
    print(f"Test over {'design resistance' if assess else 'prediction'}:")
    for group in ("table", "kind"):
        for name in dict.fromkeys(getattr(it, group) for it in predictions):
            own = [it for it in predictions if getattr(it, group) == name]
            print(f"{group} {name}: {score([it.ratio for it in own])}")
            if assess:
                print(f"    by EN 1992-1-1: {score([it.code_ratio for it in own])}")
            elif heights := [it.height for it in own if it.height]:
                print(f"    sections of {min(heights):.0f} to {max(heights):.0f} mm")


def main() -> None:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("program", type=Path)
    parser.add_argument("tables", nargs="+", help="TABLE.csv, or TABLE.csv:N for every Nth row")
    parser.add_argument("--assess", action="store_true", help="score design resistances")
    parser.add_argument("--jobs", type=int, default=2, help="the runs that go at once")
    parser.add_argument("--keep", type=Path, help="a folder for the results, which are used again")
    arguments = parser.parse_args()
    tests: list[tuple[Test, Path]] = []
    for table in arguments.tables:
        name, _, every = table.partition(".csv:")
        path = Path(name + ".csv" if every else name)
        with path.open(newline="", encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))[:: int(every or 1)]
        tests += [(Test(row), Path(path.stem, row["id"])) for row in rows]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        root, program = arguments.keep or Path(scratch), arguments.program.resolve()
        found = pool.map(lambda it: predict(program, arguments.assess, it[0], root / it[1]), tests)
        predictions = [it for it in found if it is not None]
    print(f"{len(predictions)} of {len(tests)} gave a result")
    report(predictions, arguments.assess)


if __name__ == "__main__":
    main()
