"""Fault-tolerant Bell and GHZ states of several blocks: two-qubit gates, beside the textbook circuit's on all-to-all.

    python benchmarks/blocks.py [--effort fast] [--seed N]

The textbook circuit is our own flagged |+> on one block and |0> on the others, and then transversal CNOTs.
"""

from __future__ import annotations

import argparse
import time

from qcompile import compile_encoder, load_code

DEVICES = ("all-to-all", "google-willow", "ibm-boston")
STATES = (("steane", 2, "bell"), ("steane", 3, "ghz"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--effort", choices=["fast", "normal", "high"], default="normal")
    parser.add_argument("--seed", type=int, default=0)
    options = vars(parser.parse_args()) | {"fault_tolerant": 1, "jobs": 1}
    print(f"| Code | Blocks | State | Textbook | {' | '.join(DEVICES)} | Our longest CPU time |")
    print("|---" * (5 + len(DEVICES)) + "|")
    for code, blocks, state in STATES:
        plus, zero = (compile_encoder(code, state=symbol, **options).circuit.two_qubit_gates for symbol in "+0")
        cells, longest = [plus + (blocks - 1) * (zero + load_code(code).n)], 0.0
        for device in DEVICES:
            began = time.process_time()
            cells.append(compile_encoder(code, device, blocks=blocks, state=state, **options).circuit.two_qubit_gates)
            longest = max(longest, time.process_time() - began)
        print(f"| {code} | {blocks} | {state} | {' | '.join(map(str, cells))} | {longest:.0f} s |", flush=True)


if __name__ == "__main__":
    main()
