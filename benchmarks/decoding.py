"""How long does `simulate` take beside sinter, on the same noisy circuit and with the same decoder?

    python benchmarks/decoding.py

Stim's surface-code memory is placed on Willow. Each tool runs as a whole command on one core, start-up included, and
is judged by its processor time. Further runs show how time and memory grow with the shots and the rounds.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import sinter
import stim

import qcompile

QCOMPILE = (sys.executable, "-c", "from qcompile.cli.app import main; raise SystemExit(main())")
SINTER = "from importlib.metadata import entry_points; entry_points(group='console_scripts')['sinter'].load()()"
MOST_SECONDS, MOST_MEGABYTES = 30, 500


class Run(NamedTuple):
    seconds: float
    megabytes: float
    logical_error: float


def measured(command: list[str], output: Path) -> tuple[float, float]:
    """The processor seconds of a command and its workers, and the most memory that one of them held."""
    with output.open("w") as file:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=file).pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def placed_memory(folder: Path, distance: int, rounds: int) -> Path:
    circuit = stim.Circuit.generated("surface_code:rotated_memory_z", distance=distance, rounds=rounds)
    qcompile.place_circuit(circuit, "google-willow").save(path := folder / f"memory-{rounds}.json")
    return path


def run_qcompile(result: Path, shots: int, jobs: int = 1) -> Run:
    output = result.with_suffix(".out")
    cost = measured([*QCOMPILE, "simulate", str(result), f"--shots={shots}", f"--jobs={jobs}", "--format=json"], output)
    return Run(*cost, json.loads(output.read_text())["logical_error"]["value"])


def run_sinter(result: Path, shots: int) -> Run:
    circuit, output = result.with_suffix(".stim"), result.with_suffix(".csv")
    qcompile.noisy_circuit(qcompile.load_result(result)).to_file(circuit)
    command = [sys.executable, "-c", SINTER, "collect", "--circuits", str(circuit), "--quiet", "--processes", "1"]
    cost = measured([*command, "--decoders", "pymatching-correlated", "--max_shots", str(shots)], output)
    (stats,) = sinter.read_stats_from_csv_files(output)
    return Run(*cost, stats.errors / stats.shots)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--distance", type=int, default=5)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--shots", type=int, default=1_000_000)
    parser.add_argument("--limit", type=float, default=1.3, help="exit with status 1 above this ratio to sinter")
    settings = parser.parse_args()
    rounds, shots = settings.rounds, settings.shots

    def show(tool: str, rounds: int, shots: int, run: Run) -> Run:
        figures = f"{run.seconds:.1f} | {run.megabytes:.0f} | {run.logical_error:.4f}"
        print(f"| {tool} | {rounds} | {shots:,} | {figures} |", flush=True)
        return run

    print("| Tool | Rounds | Shots | Seconds | MB | Logical error |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        result = placed_memory(Path(folder), settings.distance, rounds)
        peer = show("sinter", rounds, shots, run_sinter(result, shots))
        ours = show("qcompile", rounds, shots, run_qcompile(result, shots))
        show("qcompile", rounds, shots // 10, run_qcompile(result, shots // 10))
        longer = placed_memory(Path(folder), settings.distance, 10 * rounds)
        show("qcompile", 10 * rounds, shots // 10, run_qcompile(longer, shots // 10))
    ratio = ours.seconds / peer.seconds
    print(f"\nqcompile takes {ratio:.2f} times sinter's time.")
    return int(ratio > settings.limit or ours.seconds > MOST_SECONDS or ours.megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
