"""How far whole processes overrun a time limit and Ctrl-C, and what it costs to write a code in another way.

    python benchmarks/limits.py [WORD]

An overrun is set beside the time that a process takes to load and verify the same result, which no limit can save.
With a WORD, only the requests that contain it are run.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

import stim

from qcompile import Code, load_code

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.any_basis import disguise

SECONDS = 3
STOPPED = (
    "golay -d ibm-fez --state 0 --fault-tolerant 3",
    "surface-7 -d ibm-fez --state 0 --fault-tolerant 3",
    "color-17 -d ibm-fez --state 0 --fault-tolerant 2 --objective logical",
    "bivariate-bicycle-144 -d ibm-fez --objective error",
    "bivariate-bicycle-144 -d ibm-fez --method standard-form --effort high",
    "dense-300.json -d grid:20x20",
    "surface-21 -d heavy-hex:21 --effort high",
    "iceberg-4000 -d grid:70x70",
)
REWRITTEN = (("bacon-shor-23", "grid:23x23"), ("surface-23", "grid:23x23"), ("iceberg-2000", "grid:45x45"))


def run(*arguments: str, interrupt_after: float | None = None) -> tuple[int, float, float]:
    """The exit status of a command, its seconds, and its peak megabytes."""
    began, quiet = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen([sys.executable, "-m", "qcompile", *arguments], stdout=quiet, stderr=quiet) as process:
        if interrupt_after:
            time.sleep(interrupt_after)
            os.kill(process.pid, signal.SIGINT)
        _, status, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return os.waitstatus_to_exitcode(status), time.perf_counter() - began, megabytes


def gates_of_result() -> int:
    return json.loads(Path("result.json").read_text())["metrics"]["two_qubit_gates"]


def overruns(word: str) -> None:
    print("| Request | Stop | Gates | Overrun, seconds | Verifying, seconds | Ratio | MB |\n" + "|---" * 7 + "|")
    rows = stim.Tableau.random(300).to_stabilizers()[:-2]
    Path("dense-300.json").write_text(json.dumps(Code(rows).to_dict()))
    for request in (request for request in STOPPED if word in request):
        command = ["compile", *request.split(), "-o", "result.json"]
        run(*command, "--time-limit", "1")  # This fills the kernels' cache.
        for stop, options, after in (("limit", ["--time-limit", str(SECONDS)], None), ("Ctrl-C", [], SECONDS)):
            status, seconds, megabytes = run(*command, *options, interrupt_after=after)
            overrun, peer = seconds - SECONDS, run("verify", "result.json")[1] if status == 0 else None
            figures = f"{gates_of_result()} | {overrun:.1f} | {peer:.1f} | {overrun / peer:.1f}" if peer else None
            print(f"| {request} | {stop} | {figures or f'none | {overrun:.1f} | | '} | {megabytes:.0f} |", flush=True)


def disguises(word: str) -> None:
    print("\n| Code | Device | Gates | Disguised: gates, ratio | Time, ratio | Memory, ratio |\n" + "|---" * 6 + "|")
    for name, device in (case for case in REWRITTEN if word in case[0]):
        figures = []
        for code in (load_code(name), disguise(load_code(name))):
            Path("code.json").write_text(json.dumps(code.to_dict()))
            _, seconds, megabytes = run("compile", "code.json", "-d", device, "--effort", "fast", "-o", "result.json")
            figures.append((gates_of_result(), seconds, megabytes))
        ratios = " | ".join(f"{disguised / tidy:.2f}" for tidy, disguised in zip(*figures, strict=True))
        print(f"| {name} | {device} | {figures[0][0]} | {ratios} |", flush=True)
    if word in "one all-X row":
        ours, peer = (run("codes", name)[1] for name in ("X" * 5000, "iceberg-5000"))
        print(f"\nOne all-X row on 5,000 qubits loads in {ours:.1f} s: {ours / peer:.1f} times iceberg-5000.")


def main(word: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        overruns(word)
        disguises(word)


if __name__ == "__main__":
    main(*sys.argv[1:])
