"""How much faster is a 100-cell sweep with two jobs than with one?

    python benchmarks/sweep_jobs.py

Times the whole command, start-up and saving included, with a warm kernel cache. Needs two idle cores.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from typing import Any

CODES = ("steane", "bacon-shor-3", "shor", "bacon-shor-4", "surface-4")
DEVICES = ("all-to-all", "line:16", "iqm-garnet", "google-willow", "ibm-fez")
CELLS_FOR_A_CODE = 4 * len(DEVICES)  # The four default methods.
QCOMPILE = (sys.executable, "-c", "from qcompile.cli.app import main; raise SystemExit(main())")


def time_sweep(arguments: list[str], jobs: int) -> tuple[float, list[dict[str, Any]]]:
    """The wall-clock seconds of a sweep into an empty folder, and its rows without their own seconds."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*QCOMPILE, "compare", *arguments, f"--jobs={jobs}", f"--results={folder}", "--format=json"]
        started = time.perf_counter()
        printed = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
        return time.perf_counter() - started, [row | {"seconds": None} for row in json.loads(printed)]


def main() -> int:
    most = CELLS_FOR_A_CODE * len(CODES)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cells", type=int, default=most, choices=range(CELLS_FOR_A_CODE, most + 1, CELLS_FOR_A_CODE))
    parser.add_argument("--effort", default="normal", choices=("fast", "normal", "high"))
    parser.add_argument("--repeats", type=int, default=2, help="the least time of this many runs counts")
    parser.add_argument("--limit", type=float, default=1.7, help="exit with status 1 below this speed-up")
    settings = parser.parse_args()

    arguments = [*CODES[: settings.cells // CELLS_FOR_A_CODE], f"--effort={settings.effort}"]
    arguments += (f"--device={device}" for device in DEVICES)
    time_sweep(["steane", "--device=line:7", "--effort=fast"], jobs=1)
    runs = [(jobs, *time_sweep(arguments, jobs)) for _ in range(settings.repeats) for jobs in (1, 2)]
    rows = runs[0][2]
    if any(other != rows for _, _, other in runs) or any(row["status"] != "ok" for row in rows):
        sys.exit("The runs gave different rows, or a cell has no circuit.")

    one, two = (min(seconds for jobs, seconds, _ in runs if jobs == wanted) for wanted in (1, 2))
    print(f"{len(rows)} cells: {one:.1f} s with one job, {two:.1f} s with two, {one / two:.2f} times as fast")
    return int(one / two < settings.limit)


if __name__ == "__main__":
    sys.exit(main())
