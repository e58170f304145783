"""Memories of large codes on one core: the proven distance, the size of the cycle, and the CPU time with all checks.

    python benchmarks/memory_scale.py [--only REGEX] [--effort fast]

A first run also compiles the kernels, so a small code goes ahead of the timed ones.
"""

from __future__ import annotations

import argparse
import re
import time
from pathlib import Path

from qcompile import compile_memory
from qcompile.ir.placed import two_qubit_gates

CELLS = (("surface-11", "grid:23x23"), ("bivariate-bicycle-72", "all-to-all"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default="", help="a regular expression over the codes' names")
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    args = parser.parse_args()
    compile_memory("iceberg-4", "grid:3x3", effort="fast", jobs=1)
    print("| Code | Device | Distance kept | Qubits | Two-qubit gates a round | Layers a round | CPU seconds |")
    print("|---" * 7 + "|")
    for name, device in CELLS:
        if not re.search(args.only, name):
            continue
        file, began = Path(__file__).parent / "codes" / f"{name}.json", time.process_time()
        memory = compile_memory(file if file.exists() else name, device, effort=args.effort, jobs=1)
        seconds, rounds = time.process_time() - began, memory.rounds_per_cycle
        gates = sum(times for _, times in two_qubit_gates(memory.cycle_program().body))
        print(
            f"| {name} | {device} | {memory.distance} | {len(memory.cycle.wires)} | {gates / rounds:g} "
            f"| {len(memory.cycle.layers) / rounds:g} | {seconds:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
